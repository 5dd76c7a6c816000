"""A split network in the plane, by the equal-angle and convex hull methods of Dress and Huson.

A vertex is the set of splits that part it from the first point, as a bit mask. An edge joins two
vertices that differ in one split. Each split has one vector, and a vertex is drawn at the sum of
the vectors of its splits. So a split is a band of parallel edges, which a shortest path crosses
only if it must.
"""

from functools import reduce
from itertools import chain, combinations, compress
from operator import and_, or_
from typing import NamedTuple

import numpy as np

from kserver.errors import KServerError
from kserver.plot.layouts.daylight import opened
from kserver.spaces.inputs import fewer_points_or_raise
from kserver.spaces.numbers import Array
from kserver.ttheory.circular import are_arcs, circular_order
from kserver.ttheory.masks import masks_of, members
from kserver.ttheory.splits import crossing


class Network(NamedTuple):
    """A drawing, whose vertices are known by their rows in `points`."""

    points: Array
    labelled: list[int]  # the vertex of each of the metric's points
    bands: list[list[tuple[int, int]]]  # the edges of each split
    boxes: list[list[int]]  # the parallelograms in which two splits cross
    circular: Array  # whether each split is an arc of the circle that was chosen


def lay_out_splits(sides: Array, weights: Array, max_vertices: int) -> Network:
    """The network of some splits. A row of `sides` marks the side without the first point."""
    order = circular_order(sides, weights)
    circular = are_arcs(sides, order)
    homes, done = masks_of(sides.T), masks_of(circular[None])[0]
    crosses = crossing(sides)

    def admit(count: int) -> None:
        if count > max_vertices:
            raise KServerError(
                f"This split network has more than max_vertices={max_vertices} vertices, because "
                "so many splits cross.",
                remedy=fewer_points_or_raise("max_vertices"),
            )

    admit(1 + circular.sum() + crosses[circular][:, circular].sum() // 2)
    vertices = _sweep([homes[x] & done for x in order], sides.sum(axis=1))
    for s in np.flatnonzero(~circular).tolist():
        # Where the hulls of the two sides meet, the network is doubled and pulled apart.
        so_far = [home & done for home in homes]
        near, far = (_hull(vertices, [*compress(so_far, side)]) for side in (~sides[s], sides[s]))
        vertices, done = near | {v | 1 << s for v in far}, done | 1 << s
        admit(len(vertices))

    index = {v: i for i, v in enumerate(sorted(vertices))}
    paths = np.zeros((len(index), len(sides)))
    bands: list[list[tuple[int, int]]] = [[] for _ in sides]
    boxes = []
    for v, i in index.items():
        held = [*members(v)]
        paths[i, held] = weights[held]
        below = {s: u for s in held if (u := v ^ 1 << s) in index}
        for s, u in below.items():
            bands[s].append((index[u], i))
        boxes += [(v, a, a & b, b) for a, b in combinations(below.values(), 2) if a & b in index]
    angles = _angles(sides[:, order], circular, crosses)
    return Network(
        opened(paths, angles, np.array([*chain(*bands)])),
        [index[home] for home in homes],
        bands,
        [[index[v] for v in box] for box in boxes],
        circular,
    )


def _sweep(homes: list[int], sizes: Array) -> set[int]:
    """All the vertices of circular splits, from those of the points in circular order.

    A path from the first point swings round to each of the others in turn. To drop a split, it
    swaps that edge with each later one, and every swap passes over a box.
    """
    path, vertices = [0], {0}
    for home in [*homes[1:], 0]:
        for first in reversed(range(1, len(path))):
            if leaving := (path[first] ^ path[first - 1]) & ~home:
                path[first:] = [v ^ leaving for v in path[first + 1 :]]
                vertices.update(path[first:])
        for s in sorted(members(home & ~path[-1]), key=lambda s: -sizes[s]):
            path.append(path[-1] | 1 << s)
            vertices.add(path[-1])
    return vertices


def _hull(vertices: set[int], homes: list[int]) -> set[int]:
    """The vertices that no split parts from all of these points."""
    every, some = reduce(and_, homes), reduce(or_, homes)
    return {v for v in vertices if not every & ~v and not v & ~some}


def _angles(sides: Array, circular: Array, crosses: Array) -> Array:
    """A direction for each split, given columns in circular order.

    The points stand evenly round a circle, and a split heads for the mean of its side. One that is
    not circular then turns as little as it can to stand clear of the splits that it crosses.
    """
    size = sides.shape[1]
    angles = np.angle(sides @ np.exp(-2j * np.pi * np.arange(size) / size))
    turns, settled = np.radians(np.arange(-89, 90, 2)), circular.copy()
    for s in np.flatnonzero(~circular):
        apart = abs(np.sin(angles[s] + turns[:, None] - angles[crosses[s] & settled]))
        angles[s] += turns[(apart.min(axis=1, initial=1) * np.cos(turns)).argmax()]
        settled[s] = True
    return np.asarray(angles)
