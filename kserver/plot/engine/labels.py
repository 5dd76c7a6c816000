"""Placing labels so that they avoid each other and the drawing. Everything here is in pixels."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from kserver.plot.engine.geometry import meeting
from kserver.plot.engine.text import half_size
from kserver.spaces.numbers import Array

_ANGLES = np.radians([90, 270, 0, 180, 45, 135, 315, 225, 68, 112, 22, 158, 338, 202, 292, 248])
_COMPASS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_REACHES = np.array([0, 7, 18, 32, 50, 72, 100])  # beyond the marker; over 7, with a pointer
_PASSES = 8


class Label(NamedTuple):
    """Text to put near `at`, at least `clearance` away; or on it, if the clearance is 0."""

    text: str
    at: Array
    clearance: float
    optional: bool = False
    is_name: bool = False


class Placement(NamedTuple):
    """Where a label's centre lies from its anchor, and half its width and height."""

    shift: Array
    half: Array
    pointer: bool
    clear: bool  # of other labels, leaders, markers and lines


Habits = dict[tuple[object, ...], list[Placement]]  # by a label's text, anchor and clearance


def trace_out(paths: Sequence[Array]) -> Array:
    """Points every few pixels along some polylines."""
    ends = np.reshape([pair for path in paths for pair in pairwise(path.tolist())], (-1, 2, 2))
    counts = 2 + (np.hypot(*(ends[:, 1] - ends[:, 0]).T) / 4).astype(int)
    piece = np.repeat(np.arange(len(ends)), counts)
    share = (np.arange(len(piece)) - (counts.cumsum() - counts)[piece]) / (counts[piece] - 1)
    ink: Array = ends[piece, 0] + share[:, None] * (ends[piece, 1] - ends[piece, 0])
    return ink if len(ink) < 3000 else 5 * np.unique((ink / 5).round(), axis=0)


class Surroundings(NamedTuple):
    """What labels must avoid."""

    ink: Array  # points of lines
    markers: Array  # rows of x, y and radius
    limit: Array  # half the picture's width and height


Placed = Sequence[tuple[Label, Placement]]


def place(
    labels: Sequence[Label], around: Surroundings, font: float, zoom: float, habits: Habits
) -> list[Placement | None]:
    """Give each label, in turn, the least crowded of the spots around its anchor.

    An optional label that has no clear spot is left out. With a `zoom`, the spots must also suit
    the drawing at up to that many times its size, and names that find none go first in another
    pass. `habits` has the spots of earlier frames, which are kept while they are clear, so that
    labels stay still.
    """
    placed: dict[int, Placement] = {}

    def settle(index: int) -> None:
        label, others = labels[index], [(labels[i], spot) for i, spot in placed.items()]
        known = habits.setdefault((label.text, *label.at.tolist(), label.clearance), [])
        if spot := next((old for old in known if _is_clear(label, old, others, around)), None):
            placed[index] = spot
        elif spot := _best_spot(label, half_size(label.text, font), others, around, zoom):
            placed[index] = spot
            if zoom == 1 and not spot.pointer:
                known.append(spot)

    order = sorted(range(len(labels)), key=lambda i: labels[i].clearance > 0)
    for _ in range(1 if zoom == 1 else _PASSES):
        placed.clear()
        for index in (i for i in order if not labels[i].optional):
            settle(index)
        if not (stuck := [i for i, spot in placed.items() if labels[i].is_name and not spot.clear]):
            break
        order.sort(key=lambda i: (labels[i].clearance > 0, i not in stuck))
    for index in (i for i in order if labels[i].optional):
        settle(index)
    return [placed.get(index) for index in range(len(labels))]


def _best_spot(
    label: Label, half: Array, others: Placed, around: Surroundings, zoom: float
) -> Placement | None:
    """Try each heading at each reach. The weights of the faults were chosen by eye."""
    reach = np.repeat(_REACHES[: 2 if label.optional else None], len(_COMPASS))
    heading, pointers = np.tile(_COMPASS, (len(reach) // len(_COMPASS), 1)), reach > _REACHES[1]
    corner = np.clip(heading * 1.6, -1, 1) * half  # the near side touches the circle
    shifts = (heading * (label.clearance + reach)[:, None] + corner) * (label.clearance > 0)
    zooms = [1] if zoom == 1 else [1, zoom**0.5, zoom]
    faults = [_faults(label, shifts, half, pointers, others, around, z) for z in zooms]
    covered, crossed, brushed, tangled, vague = np.max(faults, axis=0)
    outside = np.clip(abs(label.at + shifts) + half - around.limit, 0, None).sum(axis=1)
    clear = (covered <= 8) & (crossed <= 2) & (tangled == 0)
    cost = 2 * covered + 7 * crossed + 0.3 * brushed + 12 * outside + reach + 8 * pointers
    cost += 150 * tangled + 30 * vague + 100 * (zoom > 1) * ~clear
    best = int((cost + 0.02 * np.arange(len(cost))).argmin())  # earlier headings win ties
    if label.optional and not clear[best]:
        return None
    fits = bool(clear[best] and outside[best] < 3)
    return Placement(shifts[best], half, bool(pointers[best]), fits)


def _is_clear(label: Label, own: Placement, others: Placed, around: Surroundings) -> bool:
    """A quick test of one spot, for a frame without leaders."""
    if any(spot.pointer for _, spot in others):
        return False
    (x, y), (across, up), ink = (label.at + own.shift).tolist(), own.half.tolist(), around.ink
    boxes = [(mx, my, 0.85 * r, 0.85 * r) for mx, my, r in around.markers.tolist()]
    boxes += [(*(other.at + spot.shift).tolist(), *spot.half.tolist()) for other, spot in others]
    if any(abs(x - u) < across + w - 1 and abs(y - v) < up + h - 1 for u, v, w, h in boxes):
        return False
    return bool(np.count_nonzero((abs(ink[:, 0] - x) < across) & (abs(ink[:, 1] - y) < up)) <= 2)


def _faults(
    label: Label,
    shifts: Array,
    half: Array,
    pointers: Array,
    others: Placed,
    around: Surroundings,
    zoom: float,
) -> list[Array]:
    """What is wrong with each spot for a label, when the drawing is enlarged.

    That is: the area that it covers, the ink that it crosses and comes near, the leaders that it
    tangles with, and whether it could be taken for the name of another point.
    """
    ink, markers, _ = around
    at, dots = zoom * label.at, zoom * markers[:, :2]
    spots = at + shifts
    rows = [[*zoom * other.at, *spot.shift, *spot.half, spot.pointer] for other, spot in others]
    anchors, offsets, halves, led = np.hsplit(np.reshape(rows, (-1, 7)), [2, 4, 6])
    centres = anchors + offsets

    apart = abs(spots[:, None] - np.vstack([dots, centres]))
    sizes = np.vstack([markers[:, [2, 2]] * 0.85, halves])
    covered = np.clip(half + sizes - apart, 0, 12).prod(axis=2).sum(axis=1)

    near = zoom * ink[(abs(zoom * ink - at) < abs(shifts).max(axis=0) + half + 6).all(axis=1)]
    offset = np.maximum(*(abs(spots[:, [i]] - near[:, i]) - half[i] for i in (0, 1)))
    crossed, brushed = zoom * (offset < 0.5).sum(axis=1), (offset < 6).sum(axis=1)

    leaders = np.stack([anchors, centres], axis=1)[led[:, 0] > 0]
    own = np.stack([np.broadcast_to(at, spots.shape), spots], axis=1)
    cut = meeting(own, leaders).sum(axis=1) + _pierced(own, centres, halves).sum(axis=1)
    tangled = pointers * cut + _pierced(leaders, spots, half).sum(axis=0)

    def distances(points: Array) -> Array:
        return np.asarray(np.linalg.norm((abs(spots[:, None] - points) - half).clip(0), axis=2))

    rivals = dots[(markers[:, 2] > 5) & (np.hypot(*(dots - at).T) > 1e-6) & label.is_name]
    vague = (distances(rivals) < distances(at[None]) + 4).any(axis=1)
    rival_hit = _pierced(own, rivals, np.full_like(rivals, 3)).any(axis=1)
    vague = np.where(pointers, rival_hit, vague)
    return [covered, crossed, brushed, tangled, vague]


def _pierced(segments: Array, centres: Array, halves: Array) -> Array:
    """Whether each segment cuts a diagonal of each box."""
    centres, halves = centres.reshape(-1, 2), halves.reshape(-1, 2)
    if not len(segments) * len(centres):
        return np.zeros((len(segments), len(centres)), dtype=bool)
    diagonals = (np.stack([centres - h, centres + h], axis=1) for h in (halves, halves * (1, -1)))
    return np.asarray(np.logical_or(*(meeting(segments, diagonal) for diagonal in diagonals)))
