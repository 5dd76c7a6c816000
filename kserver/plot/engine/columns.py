"""Names in two columns beside a flat drawing, for when they do not fit next to their points.

The rows stay still when a narrow window shrinks the drawing, so names never overlap. Leaders are
uncrossed at full size. As the drawing shrinks, they keep their course inside it and bend outside.
"""

import math
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
import plotly.graph_objects as go

from kserver.plot.engine.geometry import meeting
from kserver.plot.engine.marks import Mark
from kserver.plot.engine.style import COLOURS, escape
from kserver.plot.engine.text import half_size, wrap
from kserver.plot.engine.viewport import Viewport, sizing
from kserver.spaces.numbers import Array

_FAMILY, _NARROWNESS = "Arial, Helvetica, sans-serif", 0.86  # a narrow face, and by how much
_FULL_WIDTH, _FULL_HEIGHT = 740, 620  # pixels
_GRAZE = 12  # pixels of leader that are worth one pixel more between it and another point


class Columns(Viewport):
    """A view of a flat drawing that has a row beside it for each of some names."""

    def __init__(self, corners: Array, frames: Sequence[Sequence[str]], min_width: int) -> None:
        names, most = list({*chain(*frames)}), max(map(len, frames))
        font = 11 if most > 40 or max(map(len, names)) > 28 else 12 if most > 20 else 13
        super().__init__(corners, font, min_width)
        widest = (min_width / 8 + 82) / _NARROWNESS  # leaves a phone 80 pixels for the drawing
        self._texts = dict(zip(names, wrap(names, widest, font), strict=True))
        half = np.max([half_size(text, font) for text in self._texts.values()], axis=0)
        self._margin, pitch = math.ceil(2 * half[0] * _NARROWNESS) + 7, 2.2 * half[1] + 1

        width, needed = max(min_width, _FULL_WIDTH) - 2 * self._margin, pitch * math.ceil(most / 2)
        self._scale = float(min((0.88 * width, max(needed, _FULL_HEIGHT) - 20) / self._extent))
        across, down = self._extent * self._scale
        self.room = np.array([min(width, 1.2 * across + 80), math.ceil(max(needed, down + 20))])
        count = int(self.room[1] / pitch + 1e-9)
        rows = (np.arange(count) - (count - 1) / 2) * self.room[1] / count
        self._slots = np.array([(x * self.room[0] / 2, y) for x in (-1, 1) for y in rows])
        self._stretch = max(1, self.room[0] / (min_width - 2 * self._margin))
        self._still = "y2" if mixes_axes() else "y"  # the axis of the rows

    def label(self, marks: Sequence[Mark]) -> tuple[list[Any], dict[str, Any], list[Array]]:
        """Annotations for some named points, one shape for the leaders, and those in pixels."""
        starts = self.pixels(np.reshape([mark.at[0] for mark in marks], (-1, 2)))
        ends = _assign(starts, self._slots)
        leaders = np.stack([starts, _bends(starts, ends, self._stretch), ends], axis=1)
        places = (leaders / self._scale + self._centre).round(self.digits).tolist()
        notes, path, axes = [], "", []
        for mark, leader, right in zip(marks, places, ends[:, 0] > 0, strict=True):
            (x, y), side = leader[-1], "left" if right else "right"
            # A bar beside a name of several lines holds them together.
            reach = self._texts[mark.label].count("\n") * 0.85 * self.font / self._scale
            bar = [(x, round(y + sign * reach, self.digits)) for sign in (1, -1)]
            path += "M{},{}L{},{}L{},{}M{},{}L{},{}".format(*chain(*leader, *bar))
            axes += ["y", "y", *[self._still] * 3]
            note = {"x": x, "y": y, "yref": self._still, "xanchor": side, "align": side}
            note |= {"text": escape(self._texts[mark.label]), "visible": True, "showarrow": False}
            notes.append(note | {"borderpad": 2, "font": {"size": self.font, "family": _FAMILY}})
        shape = {
            "type": "path",
            "path": path,
            "xref": "x",
            "yref": "y" if self._still == "y" else axes,
            "line": {"color": COLOURS["accent2"], "width": 1},
            "fillcolor": "rgba(0,0,0,0)",
            "opacity": 0.7 if len(marks) <= 80 else 0.45,
            "layer": "below",
        }
        return notes, shape, list(leaders)

    def layout(self, boxes: Array, footer: int) -> dict[str, Any]:
        """Plotly's axes and margins. The height is the same at any width."""
        half = self.room / 2 / self._scale * (1.001, 1)
        across, up = np.column_stack([self._centre - half, self._centre + half]).tolist()
        margin = {"l": self._margin, "r": self._margin, "t": 8, "b": 16 + footer}
        height = int(self.room[1]) + margin["t"] + margin["b"]
        aspect = height  # so steep that a web page never has cause to lower it
        return sizing(margin, aspect, height) | {
            "xaxis": {"visible": False, "range": across},
            "yaxis": {"visible": False, "range": up, "scaleanchor": "x"},
            "yaxis2": {"visible": False, "range": up, "overlaying": "y", "fixedrange": True},
        }


def mixes_axes() -> bool:
    """Whether this plotly lets the corners of one shape follow different axes."""
    try:
        go.layout.Shape(yref=["y", "y2"])
    except ValueError:
        return False
    return True


def _assign(points: Array, slots: Array) -> Array:
    """A slot for each point, such that leaders are short, miss other points and never cross."""
    cost = np.zeros((len(slots), len(slots)))  # the spare rows stand for empty slots
    for i, point in enumerate(points):
        leaders, others = (slots - point) @ (1, 1j), (points - point) @ (1, 1j)
        others = others[abs(others).argsort()[:40]]
        seen = others * (abs(leaders) / leaders)[:, None]  # along the leader, and across it
        grazes = ((7 - abs(seen.imag)).clip(0) * (seen.real > 1)).sum(axis=1)
        cost[i] = abs(leaders) + _GRAZE * grazes
    everyone, held, settled = np.arange(len(slots)), np.arange(len(slots)), False
    while not settled:
        settled = True
        for i in range(len(points)):
            gain = cost[i, held[i]] + cost[everyone, held] - cost[i, held] - cost[:, held[i]]
            if gain[j := gain.argmax()] > 1e-9:
                held[[i, j]], settled = held[[j, i]], False

    # Exchanging the ends of two leaders that cross makes them shorter, so this comes to an end.
    leaders, settled = np.stack([points, slots[held[: len(points)]]], axis=1), False
    while not settled:
        settled = True
        for i in range(len(points)):
            for j in np.flatnonzero(meeting(leaders[[i]], leaders))[:1]:
                leaders[[i, j], 1], settled = leaders[[j, i], 1], False
    return leaders[:, 1]


def _bends(starts: Array, ends: Array, stretch: float) -> Array:
    """Where each leader leaves a convex region that holds all the points.

    As the drawing sees it, a narrow window moves the rows apart, by up to `stretch` times. The
    outer parts of the leaders then stay in order, unless one swings back into the region. So a
    side of the region that would let that happen is removed.
    """
    angles = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    normals = np.array([np.cos(angles), np.sin(angles)])
    while True:
        bounds = (starts @ normals).max(axis=0, initial=-np.inf) + 4
        shares = (bounds - starts @ normals) / ((ends - starts) @ normals).clip(1e-9)
        sides = shares.argmin(axis=1)
        inside = ((ends * (1, stretch)) @ normals < bounds)[range(len(ends)), sides]
        if not inside.any():
            return np.asarray(starts + shares.min(axis=1, keepdims=True) * (ends - starts))
        normals = np.delete(normals, sides[inside], axis=1)
