"""What the playgrounds' pictures share. They are redrawn at each touch, so labels go in simply."""

from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np

from _support.python.figures import svg
from kserver.plot import COLOURS
from kserver.plot.engine.style import LOOKS
from kserver.spaces.numbers import Array

INSET = "32px 24px"  # round the drawing, for labels
FORMER_PLACE = svg.marker("circle-open", 13, COLOURS["server"], 2)  # where a server came from
_TURNS = np.linspace(0, np.pi, 12, endpoint=False)
# A norm's length is the longest shadow on these directions, nearly so for the Euclidean.
DIRECTIONS = {
    "chebyshev": np.eye(2),
    "manhattan": np.array([(1.0, 1), (1, -1)]),
    "euclidean": np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]),
}


def among(points: Array, functions: Array, norm: str) -> Array:
    """Places for points of a tight span, given by their distances to some `points` of a plane.

    Along each direction, a place is the middle of the interval that the distances allow. That is
    continuous, and for the Manhattan and Chebyshev norms it keeps every distance.
    """
    shadows, reach = points @ DIRECTIONS[norm].T, functions[:, :, None]
    middles = ((shadows - reach).max(axis=1) + (shadows + reach).min(axis=1)) / 2
    return np.asarray(middles @ np.linalg.pinv(DIRECTIONS[norm]).T)


def marker(role: str) -> str:
    """A role's marker."""
    return svg.marker(LOOKS[role].symbol, LOOKS[role].size, COLOURS[role])


def lines(canvas: svg.Canvas, paths: Iterable[Iterable[svg.Place]], role: str) -> None:
    """Lines in a role's colour."""
    canvas.lines(paths, COLOURS[role], LOOKS[role].width, dotted=role == "virtual")


def grid(canvas: svg.Canvas, width: int, height: int) -> None:
    """Rule the whole numbers."""
    down = [[(x, 0), (x, height)] for x in range(width + 1)]
    lines(canvas, down + [[(0, y), (width, y)] for y in range(height + 1)], "grid")


def lengths(
    canvas: svg.Canvas,
    edges: Iterable[tuple[Array, str]],
    taken: Iterable[Array],
    gap: float = 0,
    shares: Sequence[float] = (0.5,),
) -> None:
    """Write each edge's length beside it, longest first, where nothing else is.

    A thick line needs a `gap` of some more pixels. `shares` says how far along the edge to try.
    """
    per_pixel = canvas.width / 295  # on a phone
    spots = [np.asarray(at, dtype=float) / per_pixel for at in taken]
    for (start, end), words in sorted(edges, key=lambda e: -np.hypot(*(e[0][1] - e[0][0]))):
        dx, dy = (end - start) / per_pixel
        if (size := np.hypot(dx, dy)) < 16:
            break
        aside = np.array([-dy * (7 + gap + 3.6 * len(words)), dx * (10 + gap)]) / size
        for share, shift in product(shares, (aside, -aside)):
            place = start + share * (end - start)
            spot = place / per_pixel + shift
            if (abs(np.array(spots) - spot) > (14 + 3 * len(words), 14)).any(axis=1).all():
                spots.append(spot)
                canvas.pin(place, svg.text(words, shift[0], -shift[1], 12))
                break


def bow(start: Array, end: Array, away_from: Array, height: float = 0.2) -> Array:
    """An arc that bends away from a place. Its `height` is a share of its width."""
    across = (end - start)[::-1] * (height, -height)
    if across @ ((start + end) / 2 - away_from) < 0:
        across = -across
    t = np.linspace(0, 1, 13)[:, None]
    return np.asarray(start + t * (end - start) + 4 * t * (1 - t) * across)


def outward(at: Array, centre: Array, reach: float) -> tuple[float, float]:
    """A shift in pixels that leads away from the centre of the drawing."""
    angle = np.arctan2(*(at - centre)[::-1])
    return float(reach * np.cos(angle)), float(-reach * np.sin(angle))


def gaps(ways: list[Array]) -> list[tuple[float, float]]:
    """Two shifts in pixels that keep clear of each other, and of some ways that leave a point."""
    taken, shifts = [complex(*way) / np.hypot(*way) for way in ways], []
    for angles in [270, 225, 315, 180, 0, 135, 45, 90], [45, 135, 90, 0, 180, 315, 225, 270]:
        options = np.exp(1j * np.radians(angles))
        room = abs(options[:, None] - np.array(taken)).min(axis=1).clip(max=0.75).round(2)
        taken.append(best := options[room.argmax()])
        shifts.append((23 * best.real, -22 * best.imag))
    return shifts
