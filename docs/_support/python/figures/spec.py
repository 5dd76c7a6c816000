"""A plotly figure, prepared for the site's script. The build and the browser both use this."""

import html
import json
import re
from itertools import count, pairwise
from typing import Any

import plotly.graph_objects as go

from _support.python.figures import motion
from kserver.plot import COLOURS

Part = dict[str, Any]

# A partial bundle draws a trace type that it lacks as a scatter, without a word.
BUNDLES = {
    "cartesian": {"scatter", "bar", "box", "heatmap", "histogram", "contour", "violin"},
    "gl3d": {"scatter3d", "mesh3d", "surface", "cone"},
}
_CYCLE = "server", "request", "virtual", "accent", "accent3", "adversary", "accent2"
_CHART_HEIGHT = 340
_MARKUP = re.compile(r"</?(?:b|i|em|sub|sup|span)\b[^<>]*>")


def prepare(figure: go.Figure) -> Part:
    """The data, layout and frames, with the rest of the `Spec` in js/figures/plotly.js.

    The title and the controls move out of plotly into HTML, where they wrap and take the keyboard.
    """
    spec: Part = json.loads(figure.to_json())
    layout, frames = spec["layout"], spec.get("frames", [])
    kinds = {trace.get("type", "scatter") for trace in spec["data"]}
    bundle = next((name for name, known in BUNDLES.items() if kinds and kinds <= known), None)
    if bundle is None:
        known = ", or else ".join(", ".join(sorted(types)) for types in BUNDLES.values())
        found = " and ".join(sorted(kinds)) or "no"
        raise ValueError(f"This figure has {found} traces. The site can draw {known}.")
    title = _title(layout)
    titles = [_title(frame.get("layout", {})) or title for frame in frames] or [title]
    shown = layout.pop("sliders", [{}])[0].get("active", 0) % len(titles)
    if facets := _facets(frames):
        spec["facets"] = facets
    for key in "template", "updatemenus", "width":
        layout.pop(key, None)
    meta = layout.pop("meta", None)
    shape = meta if isinstance(meta, dict) and "aspect" in meta else None  # only a sketch has one
    spec["height"] = shape["height"] if shape else layout.pop("height", _CHART_HEIGHT)
    height = f"{spec['height']}px*var(--grow,1)"  # a wide screen sets --grow
    style = _drawing_size(layout, shape, height) if shape else _chart_size(layout, height)
    for axis in sorted(key for key in {"xaxis", "yaxis", *layout} if key[1:5] == "axis"):
        layout[axis] = {"automargin": True} | layout.get(axis, {}) | {"fixedrange": True}
    spec |= {"bundle": bundle, "style": style, "shape": shape, "titles": titles, "shown": shown}
    steps = [step_of(spec, step) for step in range(len(frames))] if shape else []
    spec["moves"] = [[]] + [
        motion.moves(before, after, own.get("scene", own).get("annotations", []))
        for (before, _), (after, own) in pairwise(steps)
    ]
    return spec


def step_of(spec: Part, step: int) -> tuple[list[Part], Part]:
    """The data and the layout at one step."""
    frame = (spec.get("frames") or [{}])[step]
    data = list(spec["data"])
    for index, trace in zip(frame.get("traces") or count(), frame.get("data", ()), strict=False):
        data[index] = _merged(data[index], trace)
    return data, _merged(spec["layout"], frame.get("layout", {}))


def plain_text(markup: str) -> str:
    """What plotly shows for some text."""
    return html.unescape(_MARKUP.sub("", markup.replace("<br>", "\n")))


def _merged(base: Part, extra: Part) -> Part:
    both = (
        key for key in extra if isinstance(extra[key], dict) and isinstance(base.get(key), dict)
    )
    return base | extra | {key: _merged(base[key], extra[key]) for key in both}


def _title(layout: Part) -> str:
    """Take the title out."""
    return plain_text(str(layout.pop("title", {}).get("text", "")))


def _facets(frames: list[Part]) -> dict[str, list[int]]:
    """Take out what the steps can be filtered by.

    A frame gives it as `layout.meta = {"facets": [(name, count), ...]}`. A dict would lose its
    order in a notebook.
    """
    metas = [frame.get("layout", {}).get("meta") for frame in frames]
    given: list[Any] = [meta.pop("facets", []) if isinstance(meta, dict) else [] for meta in metas]
    facets: dict[str, list[int]] = {}
    for step, own in enumerate(given, 1):
        for pair in own if isinstance(own, list) else [own]:
            match pair:
                case [str(name), int(value)]:
                    facets.setdefault(name, []).append(value)
                case _:
                    raise ValueError(f"Step {step} has the facet {pair!r}; give (name, count).")
    if uneven := [name for name, values in facets.items() if len(values) != len(frames)]:
        raise ValueError(f"Every step needs one count for the facet {uneven[0]!r}.")
    return facets


def _chart_size(layout: Part, height: str) -> str:
    """CSS for a chart's height, which is the same at any width."""
    legend = {"orientation": "h", "y": 1.02, "yanchor": "bottom"}
    layout.setdefault("margin", {"l": 10, "r": 14, "t": 10, "b": 10})
    layout.setdefault("colorway", [COLOURS[role] for role in _CYCLE])
    layout["legend"] = legend | layout.get("legend", {})
    return f"height:calc({height})"


def _drawing_size(layout: Part, shape: Part, height: str) -> str:
    """CSS for a drawing's height, which keeps its shape at any width."""
    margin = layout["margin"] = shape["margin"]
    across, down = margin["l"] + margin["r"], margin["t"] + margin["b"]
    fitted = f"(100cqw - {across}px)*{shape['aspect']} + {down}px"
    return f"height:{shape['height']}px;height:min({height},{fitted})"
