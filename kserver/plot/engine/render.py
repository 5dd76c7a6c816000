"""From lists of marks to plotly's data and layout, at one common scale."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from kserver.errors import KServerError
from kserver.plot.engine.lettering import letter
from kserver.plot.engine.marks import DEPTH, Mark
from kserver.plot.engine.style import LOOKS
from kserver.plot.engine.traces import trace

_LEGEND = {
    "orientation": "h",
    "x": 0.5,
    "xanchor": "center",
    "y": 0,
    "yanchor": "bottom",
    "yref": "container",
    "font": {"size": 12},
    "itemclick": False,
    "itemdoubleclick": False,
}


class Rendering(NamedTuple):
    """The same traces for every frame, each frame's own part of the layout, and the rest of it."""

    data: list[list[dict[str, Any]]]
    layouts: list[dict[str, Any]]
    layout: dict[str, Any]
    is_flattened: bool  # whether a third dimension had to go, to make room for names


def render(frames: Sequence[Sequence[Mark]], min_width: int) -> Rendering:
    """Draw some frames with equal scales on all axes."""
    every = [mark for frame in frames for mark in frame]
    if not every or len({mark.at.shape[1] for mark in every}) > 1:
        raise KServerError("Draw something, with two coordinates throughout or three throughout.")
    view, frames, lettered = letter(frames, min_width)

    layers = {(mark.kind, mark.role) for mark in every} | {("text", "point")}
    order = sorted(layers, key=lambda pair: (DEPTH[pair[0]], list(LOOKS).index(pair[1]), pair))
    names = max(sum(mark.is_name for mark in frame) for frame in frames)
    fine = float(np.interp(names, [12, 50], [1, 0.6]))
    data = [
        [trace(*layer, _of(layer, frame), view.solid, view.digits, fine) for layer in order]
        for frame in frames
    ]
    entries = sum(drawn["showlegend"] for drawn in data[0])
    boxes = np.concatenate([frame.boxes for frame in lettered])
    layout = view.layout(boxes, footer=0 if not entries else 30 + 20 * (entries > 3))
    layout |= {"template": "none", "font": {"size": view.font}, "showlegend": entries > 0}
    most = max(len(frame.notes) for frame in lettered)
    own = []
    for notes, shapes, _, _ in lettered:  # plotly's animation leaves surplus annotations in place
        part: dict[str, Any] = {"annotations": notes + [{"visible": False}] * (most - len(notes))}
        if shapes:
            part["shapes"] = shapes
        own.append({"scene": part} if view.solid else part)
    is_flattened = every[0].at.shape[1] == 3 and not view.solid
    return Rendering(data, own, layout | {"legend": _LEGEND}, is_flattened)


def _of(layer: tuple[str, str], frame: Sequence[Mark]) -> list[Mark]:
    """The marks in a layer. The invisible top layer also carries the hover text of lines."""
    extra = layer == ("text", "point")
    return [m for m in frame if m[:2] == layer or (extra and m.hover and m.kind != "point")]
