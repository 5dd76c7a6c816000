"""The labels of a figure as plotly's annotations: beside their marks, or else in columns."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from kserver.plot.engine import labels
from kserver.plot.engine.columns import Columns
from kserver.plot.engine.marks import DEPTH, Mark
from kserver.plot.engine.style import COLOURS, FONT_SIZE, LOOKS, escape
from kserver.plot.engine.text import half_size, wrap
from kserver.plot.engine.viewport import MOST_BESIDE, Viewport, flattened, is_wordy
from kserver.plot.engine.views import Flat, Solid
from kserver.spaces.numbers import Array

_SHORTEST_LABELLED = 15  # pixels; beside a shorter edge, a length would seem to be another's


class Lettering(NamedTuple):
    """A frame's annotations and leaders, and the corners of its labels on the screen."""

    notes: list[dict[str, Any]]
    shapes: list[dict[str, Any]]
    boxes: Array
    clear: bool  # whether every name is whole and in the clear


def letter(
    frames: Sequence[Sequence[Mark]], min_width: int
) -> tuple[Viewport, Sequence[Sequence[Mark]], list[Lettering]]:
    """Choose a view and label each frame. Columns need a flat drawing, so frames may change."""
    fullest = max(([m for m in f if m.label and not m.optional] for f in frames), key=len)
    font = FONT_SIZE - 2 * (len(fullest) > 20)
    corners = np.concatenate([mark.at for frame in frames for mark in frame])
    shown = _labelled(fullest, 1e-6 * np.ptp(corners, axis=0).max(), font, min_width)
    sizes = np.reshape([half_size(mark.label, font) for mark in shown], (-1, 2))
    wordy = is_wordy(mark.label for mark in fullest if mark.is_name)
    view = (Flat if corners.shape[1] == 2 else Solid)(corners, sizes, font, min_width, wordy)
    zoom = view.zoom if len(frames) == 1 else 1  # an animation cannot wait for the longer search

    habits: labels.Habits = {}
    if not wordy or not (view.is_crowded or sum(m.is_name for m in shown) > MOST_BESIDE):
        first = _beside(frames[0], view, zoom, habits)
        if first.clear or not wordy:
            rest = [_beside(frame, view, zoom, habits) for frame in frames[1:]]
            return view, frames, [first, *rest]
    frames = [[mark._replace(at=flattened(mark.at)) for mark in frame] for frame in frames]
    names = [[mark.label for mark in frame if mark.is_name] for frame in frames]
    columns = Columns(flattened(corners), names, min_width)
    return columns, frames, [_in_columns(frame, columns) for frame in frames]


def _in_columns(frame: Sequence[Mark], columns: Columns) -> Lettering:
    """Names go to the columns and lengths go altogether, as a phone has no room. Others stay."""
    notes, shape, leaders = columns.label([mark for mark in frame if mark.is_name])
    rest = [m._replace(label="") if m.is_name or m.optional else m for m in frame]
    beside = _beside(rest, columns, 1, {}, leaders)
    return beside._replace(notes=notes + beside.notes, shapes=[shape])


def _labelled(frame: Sequence[Mark], speck: float, font: float, min_width: int) -> list[Mark]:
    """The marks that have labels. Points of one role at one place share one, and names wrap."""
    merged: dict[object, Mark] = {}
    for i, mark in enumerate(frame):
        if mark.label:
            key = (mark.role, *(mark.at[0] / (speck or 1)).round()) if mark.kind == "point" else i
            earlier = merged[key].label + ", " if key in merged else ""
            merged[key] = mark._replace(label=earlier + mark.label)
    return [
        m._replace(label=wrap([m.label], min_width / 3, font)[0]) if m.is_name else m
        for m in merged.values()
    ]


def _beside(
    frame: Sequence[Mark],
    view: Viewport,
    zoom: float,
    habits: labels.Habits,
    leaders: Sequence[Array] = (),
) -> Lettering:
    points = [mark for mark in frame if mark.kind == "point"]
    dots = [[*view.pixels(m.at[0]).tolist(), LOOKS[m.role].size / 2 + 1] for m in points]
    strokes = [m for m in frame if DEPTH[m.kind] == DEPTH["line"] and m.role != "grid"]
    lines = [*(view.pixels(mark.at) for mark in strokes), *leaders]

    marks, wanted = [], []
    for mark in _labelled(frame, 10.0**-view.digits, view.font, view.min_width):
        if mark.optional and math.dist(*view.pixels(mark.at)) < _SHORTEST_LABELLED:
            continue
        at = view.pixels(mark.anchor)
        here = [radius for *centre, radius in dots if math.dist(centre, at.tolist()) < 2]
        clearance = 0 if mark.kind in ("region", "text") else max([3.5, *here]) + 1.5
        marks.append(mark)
        wanted.append(labels.Label(mark.label, at, clearance, mark.optional, mark.is_name))
    ink = labels.trace_out(lines if any(label.clearance for label in wanted) else [])
    around = labels.Surroundings(ink, np.reshape(dots, (-1, 3)), view.room / 2)
    placed = labels.place(wanted, around, view.font, zoom, habits)

    notes, boxes, clear = [], [], True
    for mark, label, spot in zip(marks, wanted, placed, strict=True):
        if spot:
            notes.append(_note(mark, spot, view))
            boxes += [label.at + spot.shift - spot.half, label.at + spot.shift + spot.half]
            clear &= not mark.is_name or (spot.clear and "…\n" not in mark.label)
    return Lettering(notes, [], np.reshape(boxes, (-1, 2)), clear)


def _note(mark: Mark, spot: labels.Placement, view: Viewport) -> dict[str, Any]:
    dx, dy = (round(shift) for shift in spot.shift.tolist())
    note = dict(zip("xyz", mark.anchor.round(view.digits).tolist(), strict=False))
    note |= {"text": escape(mark.label), "visible": True, "showarrow": spot.pointer}
    # Names are bold and lengths small, so that a point called 1 is not taken for a length.
    note["font"] = {"size": view.font - mark.optional, "weight": 600 if mark.is_name else 400}
    if not spot.pointer:
        return note | {"xshift": dx, "yshift": dy}
    note |= {"ax": dx, "ay": -dy, "xshift": 0, "yshift": 0, "standoff": 4}
    return note | {"arrowwidth": 0.8, "arrowhead": 0, "arrowcolor": COLOURS["guide"]}
