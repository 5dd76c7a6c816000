"""The vertices and edges of a tight span, found by walking along its edges.

A vertex is known by its equality graph. At each one the graph gives the directions of the edges,
and sliding along an edge until a new equality appears leads to the next vertex.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from kserver.errors import KServerError, Remedy
from kserver.spaces.inputs import fewer_points_or_raise
from kserver.spaces.metric import Metric, noise_of, packed
from kserver.spaces.numbers import NOISE, Array, Packed
from kserver.ttheory import equality
from kserver.ttheory.masks import rows_of

_TRIAL_SIZE = 18  # a metric with more points is tried on a part of itself first
_TRIAL_PATIENCE = 3  # edges per vertex found; a trial that needs more is unlikely to show an excess
_TRIAL_GRACE = 3000  # vertices that a trial is credited with from the start
_BATCH = 200_000  # array entries to work on at once


class Limits(NamedTuple):
    """How large a complex may be."""

    vertices: int
    cells: int

    def too_many_vertices(self) -> KServerError:
        """The refusal for the first limit."""
        return KServerError(
            f"This tight span has more than max_vertices={self.vertices} vertices (n generic "
            "points have about 2**(n-1)).",
            remedy=fewer_points_or_raise("max_vertices"),
        )

    def too_many_cells(self) -> KServerError:
        """The refusal for the second limit."""
        return KServerError(
            f"Listing this tight span means examining more than max_cells={self.cells} cells.",
            remedy=fewer_points_or_raise("max_cells"),
        )


class Skeleton(NamedTuple):
    """The vertices in lexicographic order, with their equality graphs and their neighbours."""

    vertices: Packed
    graphs: list[int]
    neighbours: list[list[int]]


def skeleton(metric: Metric, limits: Limits, tick: Callable[[], object]) -> Skeleton:
    """Walk the tight span from its first point."""
    values, noise = packed(metric), 2 * noise_of(metric)  # an edge of length t has slack 2t
    d = 2 * values.raw if values.exact else values.raw  # vertices are half-integral
    # A subset never has more vertices than the whole, and shows an excess much sooner.
    size = _TRIAL_SIZE
    while size < len(d):
        _walk(d[:size, :size], noise, limits, lambda: None, _TRIAL_PATIENCE)
        size *= 2
    found, links = _walk(d, noise, limits, tick)

    if not values.exact and not _is_consistent(links, len(d)):
        raise inconsistent(metric)
    points = np.array(list(found.values()), dtype=d.dtype)
    order = np.lexsort([_ranks(column, noise) for column in points.T[::-1]])
    graphs = np.array(list(found), dtype=object)[order].tolist()
    index = {graph: i for i, graph in enumerate(graphs)}
    return Skeleton(
        Packed(points[order], 2 * values.scale if values.exact else 1),
        graphs,
        [sorted(index[other] for other in links[graph]) for graph in graphs],
    )


def inconsistent(metric: Metric) -> KServerError:
    """The error for a complex that the tolerance has broken."""
    advice = "Build the Metric with a smaller tol to keep them, or a larger tol to merge them."
    return KServerError(
        f"With tol={metric.tol:.3g} the cells do not fit together, because some features of this "
        "tight span are about that size.",
        remedy=Remedy("tol", [0], advice),
    )


def _walk(
    d: Array, noise: float, limits: Limits, tick: Callable[[], object], patience: float = math.inf
) -> tuple[dict[int, Array], dict[int, list[int]]]:
    """Every vertex and its neighbours, keyed by equality graph; or some, if `patience` runs out."""
    tried, followed = itertools.count(), 0

    def spend() -> None:
        if next(tried) > limits.cells:
            raise limits.too_many_cells()

    (graph,) = equality.encode(_equalities(d, d[:1], noise))
    found, stack = {graph: d[0]}, [graph]
    links: dict[int, list[int]] = {graph: []}
    while stack and followed < patience * (len(found) + _TRIAL_GRACE):
        batch = [stack.pop() for _ in range(min(len(stack), 1 + _BATCH // len(d) ** 3))]
        vertices = np.array([found[graph] for graph in batch], dtype=d.dtype)
        for source, graph, end in _edges(d, vertices, batch, noise, spend):
            followed += 1
            links[source].append(graph)
            if graph not in found:
                found[graph], links[graph] = end, []
                stack.append(graph)
                tick()
                if len(found) > limits.vertices:
                    raise limits.too_many_vertices()
    return found, links


def _edges(
    d: Array, vertices: Array, graphs: list[int], noise: float, spend: Callable[[], None]
) -> Iterator[tuple[int, int, Array]]:
    """Each edge that leaves some vertices: the graphs of its two ends, and the far end itself."""
    owners, directions = _directions(_equalities(d, vertices, noise), graphs, spend)
    at_once = 1 + _BATCH // d.size
    for first in range(0, len(owners), at_once):
        some = slice(first, first + at_once)
        ends = _slide(d, vertices[owners[some]], directions[some], noise)
        reached = equality.encode(_equalities(d, ends, noise))
        yield from zip([graphs[i] for i in owners[some]], reached, ends, strict=True)


def _equalities(d: Array, points: Array, noise: float) -> Array:
    """The adjacency matrix of each point's equality graph."""
    return np.asarray(points[:, :, None] + points[:, None, :] <= d + noise)


def _directions(equal: Array, graphs: list[int], spend: Callable[[], None]) -> tuple[Array, Array]:
    """The bounded edges at some vertices: which vertex each leaves, and its direction.

    A direction has -1, 0 or 1 for each point, as f falls, stays or rises there.
    """
    size = equal.shape[1]
    simple, rays = _simple_rays(equal)
    bounded = rays.min(axis=2) < 0  # if no value falls, the ray goes on for ever
    owners, directions = simple[bounded.nonzero()[0]].tolist(), [rays[bounded]]
    for i in sorted(set(range(len(graphs))) - set(simple.tolist())):
        edges = list(equality.bounded_directions(equality.neighbours(graphs[i], size), spend))
        owners += [i] * len(edges)
        moving = rows_of([*itertools.chain(*edges)], size).astype(np.int8)
        falling, rising = moving[::2], moving[1::2]
        directions.append(rising - falling)
    return np.array(owners, dtype=int), np.concatenate(directions).astype(np.int8)


def _simple_rays(equal: Array) -> tuple[Array, Array]:
    """Which vertices lie on exactly n hyperplanes, and the n directions that leave each of those.

    Such a direction leaves one hyperplane and stays on the rest: a column of the inverse matrix.
    """
    size = equal.shape[1]
    simple = np.flatnonzero(np.triu(equal).sum(axis=(1, 2)) == size)
    _, x, y = np.nonzero(np.triu(equal[simple]))
    normals = (np.eye(size)[x] + np.eye(size)[y]).reshape(-1, size, size)
    regular = abs(np.linalg.det(normals)) > 1  # it is 0, or a power of 2 from 2 up
    return simple[regular], np.sign(np.rint(2 * np.linalg.inv(normals[regular]))).transpose(0, 2, 1)


def _slide(d: Array, starts: Array, directions: Array, noise: float) -> Array:
    """Follow each direction until one more inequality of P(X) becomes an equality."""
    beyond = np.array(4 * d.max(), dtype=d.dtype)  # longer than any edge
    falling = directions < 0
    # room[edge, y] is the least f(x) + f(y) - d(x, y) over the falling points x.
    room = starts + (np.where(falling, starts, beyond)[:, :, None] - d).min(axis=1)
    # Room closes at speed 2 between two falling points, and at speed 1 if one stands still.
    twice_length = np.where(directions > 0, beyond, np.where(falling, room, 2 * room)).min(axis=1)
    if d.dtype.kind == "f":
        return _refitted(d, starts + directions * (twice_length[:, None] / 2), noise)
    return np.asarray(starts + directions * (twice_length[:, None] // 2))


def _refitted(d: Array, vertices: Array, noise: float) -> Array:
    """Fit floats to their equalities by least squares, so that errors do not add up on the walk."""
    equal = _equalities(d, vertices, noise)
    errors = ((vertices[:, :, None] + vertices[:, None, :] - d) * equal).sum(axis=2)
    normal_equations = equal + np.eye(len(d)) * (equal.sum(axis=2)[:, None] + NOISE)
    vertices = vertices - np.linalg.solve(normal_equations, errors[:, :, None])[:, :, 0]
    on_point = 2 * vertices.min(axis=1) <= noise  # a point of X is its own row of distances
    vertices[on_point] = d[vertices[on_point].argmin(axis=1)]
    return vertices


def _is_consistent(links: dict[int, list[int]], size: int) -> bool:
    """Whether every vertex is a vertex, and every edge is an edge when seen from either end."""
    return all(
        equality.dimension(graph, size) == 0
        and len(set(others)) == len(others)
        and all(graph in links[g] for g in others)
        and all(equality.dimension(graph & g, size) == 1 for g in others if g <= graph)
        for graph, others in links.items()
    )


def _ranks(column: Array, noise: float) -> Array:
    """Rank values, giving one rank to those that differ by noise."""
    order = column.argsort()
    ranks = np.zeros(len(column), dtype=int)
    ranks[order[1:]] = np.cumsum(np.diff(column[order]) > noise)
    return ranks
