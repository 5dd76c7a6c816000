"""How a drawing falls on the screen: its scale, its shape and, in three dimensions, the camera."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from kserver.spaces.numbers import Array


def screen_axes(eye: Array) -> Array:
    """The directions across, up and toward an eye, for a camera that stands upright."""
    right = np.cross([0, 0, 1], eye)
    return np.array([axis / np.linalg.norm(axis) for axis in (right, np.cross(eye, right), eye)])


EYE = np.array([1.0, -1.7, 0.9])  # where a 3-D figure is first seen from
SCREEN = screen_axes(EYE)
PHONE, _DESKTOP = 340, 680  # widths in pixels
_CROWDED = 24_000  # square pixels of labels, which a phone cannot hold
MOST_BESIDE = 24  # names; more always go in columns
_WORDY = 40  # characters


def is_wordy(names: Iterable[str]) -> bool:
    """Whether names are many or long enough to need extra room, as those of real data do."""
    return sum(map(len, names)) > _WORDY


def posed(points: Array, named: Sequence[int], min_width: int) -> Array:
    """Turn a drawing on the screen so that it can be large, with room round its named points.

    A few names need room to their left and right. Many go in columns, and need it above and below.
    """
    axes = SCREEN if points.shape[1] == 3 else np.eye(2)
    seen = points @ axes.T
    turned = (seen[:, 0] + 1j * seen[:, 1]) * np.exp(1j * np.radians(range(0, 180, 5)))[:, None]
    aspect = 1.4 if min_width < _DESKTOP else 0.6
    size = np.maximum(aspect * np.ptp(turned.real, axis=1), np.ptp(turned.imag, axis=1))
    along = turned.real if len(named) <= MOST_BESIDE else turned.imag
    lopsided = abs(along.max(axis=1) + along.min(axis=1) - 2 * along[:, named].mean(axis=1))
    best = turned[(size + lopsided).argmin()]
    seen[:, 0], seen[:, 1] = best.real, best.imag
    return np.asarray(seen @ axes)


def flattened(points: Array) -> Array:
    """Points in the plane: as they are, or as a figure in three dimensions first shows them."""
    return points if points.shape[1] == 2 else points @ SCREEN[:2].T


class Viewport:
    """The drawing in the narrowest window that it must suit, which is the hardest case for labels.

    `label_sizes` has half the width and height of each label in the fullest frame. A `wordy`
    drawing gets more height, and a `zoom` that says how much larger a wide window may show it.
    """

    def __init__(
        self, corners: Array, label_sizes: Array, font: int, min_width: int, wordy: bool
    ) -> None:
        self.font, self.min_width, self.solid = font, min_width, corners.shape[1] == 3
        axes = SCREEN if self.solid else np.eye(2)
        seen = corners @ axes.T
        self._axes = axes[:2].T
        self._centre = (seen.max(axis=0) + seen.min(axis=0)) / 2 @ axes
        self._radius = float(np.linalg.norm(corners - self._centre, axis=1).max()) or 1.0
        self._extent = np.maximum(np.ptp(seen, axis=0)[:2], self._radius / 25)
        self.digits = 5 - math.floor(math.log10(self._radius))

        self.is_crowded = 4 * label_sizes.prod(axis=1).sum() > _CROWDED * min_width / PHONE
        width = max(min_width, _DESKTOP * self.is_crowded)
        self._tallest = 640 if width >= _DESKTOP else 560 if wordy else 400
        border, ends = min(20 + label_sizes[:, 0].max(initial=0), width / 5), 110 if wordy else 70
        if self.solid and wordy:
            border = min(border, width / 8)  # it cannot grow with the window, so it starts larger
        height = min(self._tallest, width) if self.solid and not wordy else self._tallest
        self._scale = float(min(np.array([width - 2 * border, height - ends]) / self._extent))
        drawn = self._extent[1] * self._scale + ends
        self.room = np.array(
            [width, max(drawn, 0.7 * min(width, _DESKTOP)) if self.solid else drawn]
        )
        largest = np.array([max(width, _DESKTOP), self._tallest + 40]) / self._extent / self._scale
        self.zoom = (1.3 if self.solid else max(1, float(largest.min()))) if wordy else 1

    def pixels(self, points: Array) -> Array:
        """Where points fall, measured from the middle of the picture."""
        return np.asarray((points - self._centre) @ self._axes * self._scale)

    def layout(self, boxes: Array, footer: int) -> dict[str, Any]:
        """Plotly's axes and margins, wide enough for the corners `boxes` of the labels."""
        layout: dict[str, Any] = {}
        if self.solid:
            layout["scene"] = self._scene()
            left, bottom, right, top, aspect = 0, 0, 0, 0, self.room[1] / self.room[0]
        else:
            half = np.tile(self._extent * self._scale / 2, 2)
            spill = np.append(-boxes.min(axis=0, initial=0), boxes.max(axis=0, initial=0)) - half
            left, bottom, right, top = (round(x) for x in np.clip(spill + 5, 18, 180))
            aspect = self._extent[1] / self._extent[0]
            for name, middle, span in zip("xy", self._centre, self._extent, strict=True):
                limits = [float(middle - span * 0.505), float(middle + span * 0.505)]
                layout[f"{name}axis"] = {"visible": False, "range": limits}
            layout["yaxis"]["scaleanchor"] = "x"
        margin = {"l": left, "r": right, "t": top, "b": bottom + footer}
        natural = round((max(self.room[0], _DESKTOP) - left - right) * aspect) + top + bottom
        height = min(self._tallest + 40 * self.solid, natural) + footer
        if self.solid and self.zoom > 1:
            height = min(height, round(self.zoom * self.room[1]) + footer)
        # `meta` tells a web page the bare drawing's shape, so that it can fit any width.
        meta = {"margin": dict(margin), "aspect": round(float(aspect), 4), "height": height}
        if self.solid:  # a scene's scale follows its height alone, so that must suit any window
            used = abs(boxes[:, 0]).max(initial=self._extent[0] * self._scale / 2 + 6)
            height = min(height, round(self.room[1] * (self.room[0] / 2 + 8) / used) + footer)
        return layout | {"margin": margin, "height": height, "meta": meta}

    def _scene(self) -> dict[str, Any]:
        scene: dict[str, Any] = {"aspectmode": "manual"}
        for name, middle in zip("xyz", self._centre.tolist(), strict=True):
            limits = [middle - self._radius * 1.01, middle + self._radius * 1.01]
            scene[f"{name}axis"] = {"visible": False, "showspikes": False, "range": limits}
        eye = dict(zip("xyz", (2 * EYE).tolist(), strict=True))
        scene["camera"] = {"eye": eye, "projection": {"type": "orthographic"}}
        # An orthographic scene is two units high.
        side = 4 * self._radius * self._scale / float(self.room[1])
        return scene | {"aspectratio": dict.fromkeys("xyz", side)}
