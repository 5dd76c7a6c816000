"""How a drawing falls on the screen: which way it faces, and where its points are in pixels."""

import math
from abc import ABC, abstractmethod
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
PHONE, DESKTOP = 340, 680  # widths in pixels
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
    aspect = 1.4 if min_width < DESKTOP else 0.6
    size = np.maximum(aspect * np.ptp(turned.real, axis=1), np.ptp(turned.imag, axis=1))
    along = turned.real if len(named) <= MOST_BESIDE else turned.imag
    lopsided = abs(along.max(axis=1) + along.min(axis=1) - 2 * along[:, named].mean(axis=1))
    best = turned[(size + lopsided).argmin()]
    seen[:, 0], seen[:, 1] = best.real, best.imag
    return np.asarray(seen @ axes)


def flattened(points: Array) -> Array:
    """Points in the plane: as they are, or as a figure in three dimensions first shows them."""
    return points if points.shape[1] == 2 else points @ SCREEN[:2].T


class Viewport(ABC):
    """The drawing in the narrowest window that it must suit, which is the hardest for labels."""

    _scale: float  # pixels to the drawing's unit
    room: Array  # the picture's width and height, in pixels
    zoom: float = 1  # how much larger a wide window may show it, if labels must allow for that

    def __init__(self, corners: Array, font: int, min_width: int) -> None:
        self.font, self.min_width, self.solid = font, min_width, corners.shape[1] == 3
        axes = SCREEN if self.solid else np.eye(2)
        seen = corners @ axes.T
        self._axes = axes[:2].T
        self._centre = (seen.max(axis=0) + seen.min(axis=0)) / 2 @ axes
        self._radius = float(np.linalg.norm(corners - self._centre, axis=1).max()) or 1.0
        self._extent = np.maximum(np.ptp(seen, axis=0)[:2], self._radius / 25)
        self.digits = 5 - math.floor(math.log10(self._radius))

    def pixels(self, points: Array) -> Array:
        """Where points fall, measured from the middle of the picture."""
        return np.asarray((points - self._centre) @ self._axes * self._scale)

    @abstractmethod
    def layout(self, boxes: Array, footer: int) -> dict[str, Any]:
        """Plotly's axes and margins, wide enough for the corners `boxes` of the labels."""


def sizing(margin: dict[str, int], aspect: float, height: int) -> dict[str, Any]:
    """A layout's size. `meta` tells a web page the bare drawing's shape, to fit it to any width."""
    meta = {"margin": dict(margin), "aspect": round(aspect, 4), "height": height}
    return {"margin": margin, "height": height, "meta": meta}
