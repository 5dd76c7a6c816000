"""Equality graphs, which name the faces of P(X).

The equality graph of f joins x and y where f(x) + f(y) = d(x, y), with a loop where f(x) = 0. Here
a set of points is a bit mask, and a graph is its adjacency matrix in one integer, row after row.
The face is bounded when no point is isolated. Its dimension is the number of bipartite components.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from operator import or_

from kserver.spaces.numbers import Array
from kserver.ttheory.masks import masks_of, members


def encode(adjacent: Array) -> list[int]:
    """The graphs of a stack of square boolean arrays."""
    return masks_of(adjacent.reshape(-1, adjacent.shape[-1] ** 2))


def neighbours(graph: int, size: int) -> list[int]:
    """Each point's neighbours."""
    everything = (1 << size) - 1
    return [graph >> shift & everything for shift in range(0, size * size, size)]


def edge_count(graph: int, size: int) -> int:
    """The number of equalities, loops included."""
    return sum((row >> x).bit_count() for x, row in enumerate(neighbours(graph, size)))


def bipartite_components(around: list[int], within: int) -> Iterator[int]:
    """The components with no odd cycle, in the subgraph on the points `within`."""
    while within:
        layer = component = within & -within
        odd = 0
        while layer:
            reached, rest = 0, layer
            while rest:
                bit = rest & -rest
                reached |= around[bit.bit_length() - 1]
                rest ^= bit
            odd |= reached & layer  # an edge inside a layer closes an odd cycle
            layer = reached & within & ~component
            component |= layer
        within &= ~component
        if not odd:
            yield component


def dimension(graph: int, size: int) -> int | None:
    """The dimension of the face with this graph, or `None` if the face is unbounded."""
    around = neighbours(graph, size)
    return sum(1 for _ in bipartite_components(around, (1 << size) - 1)) if all(around) else None


def boundedness_test(size: int) -> Callable[[int], bool]:
    """A test that no row is empty: one addition carries into the top bit of every row."""
    tops = sum(1 << shift for shift in range(size - 1, size * size, size))
    rest = (1 << size * size) - 1 - tops
    return lambda graph: ((graph & rest) + rest | graph) & tops == tops


def bounded_directions(around: list[int], spend: Callable[[], None]) -> Iterator[tuple[int, int]]:
    """The bounded edges at a vertex, each as the points where f falls and those where it rises.

    The falling points are independent, their neighbours must rise, and the two sets form one
    component. That is an edge if the other points are still held by odd cycles. If not, a loose
    component must be drawn in as well, which leaves few choices even at a degenerate vertex.
    Each pair of sets that is tried points into some cell, and calls `spend`.
    """
    everything = (1 << len(around)) - 1
    free = sum(1 << x for x, row in enumerate(around) if not row >> x & 1)  # f(x) > 0
    two_steps = [reduce(or_, [around[y] for y in members(row)], 0) for row in around]
    stack = [(1 << x, around[x], two_steps[x]) for x in members(free)]
    seen = set()
    while stack:
        falling, rising, reached = stack.pop()
        if rising in seen:
            continue
        seen.add(rising)
        spend()
        touching = reached & free & ~rising & ~falling
        for x in members(touching):
            if not around[x] & ~rising:
                falling |= 1 << x  # it has nothing else to hold on to
        touching &= ~falling
        loose = next(bipartite_components(around, everything & ~falling & ~rising), 0)
        if not loose:
            yield falling, rising
        for x in members(touching & loose if loose else touching):
            stack.append((falling | 1 << x, rising | around[x], reached | two_steps[x]))
