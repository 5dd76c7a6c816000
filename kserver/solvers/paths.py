"""Dijkstra's search with potentials, for the optimum and the work function algorithm."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from kserver.spaces.numbers import Array

_BLOCK = 4096  # the nearest node of each block is remembered, so that no step scans all nodes
_NEVER = {"f": np.inf, "i": 2**61, "O": Decimal("Infinity")}  # the key of a node not reached


class Search:
    """Shortest paths where arcs may be negative, but never fall faster than `potential`.

    Iterate to get nodes in order of length minus potential, and `offer` each one's arcs in turn.
    Arcs are thus computed only when they are needed, and never stored.
    """

    def __init__(self, potential: Array) -> None:
        size, dtype = len(potential), potential.dtype
        self._never: Any = _NEVER[dtype.kind]
        self._potential = potential
        self._floor = potential.copy()  # bottomless at a node already reached, so no offer wins
        self._waiting = np.full(size, self._never, dtype)
        self._step = np.zeros((), dtype)  # numpy adds this faster than it adds a plain number
        self._changed: list[tuple[int, int]] = []  # ranges of nodes
        self._nearest: dict[int, tuple[Any, int]] = {}
        self.key = self._waiting.copy()  # length minus potential, of the nodes reached
        self.via = np.full(size, -1, dtype=np.int32)

    def offer(self, nodes: slice | Array, costs: Array, so_far: Any = 0, via: int = -1) -> None:
        """Extend a path of length `so_far` from node `via` by arcs to nodes in increasing order."""
        self._step[()] = so_far
        keys, waiting = costs - self._floor[nodes], self._waiting[nodes]
        keys += self._step
        better = (keys < waiting).nonzero()[0]
        if not len(better):
            return
        if isinstance(nodes, slice):  # much quicker than a list of the same nodes
            np.minimum(waiting, keys, out=waiting)
            self.via[nodes][better] = via
            self._changed.append((nodes.start, nodes.stop - 1))
        else:
            nodes = nodes[better]
            self._waiting[nodes], self.via[nodes] = keys[better], via
            self._changed.append((nodes.item(0), nodes.item(-1)))

    def __iter__(self) -> Iterator[tuple[int, Any]]:
        """Each node that can be reached, with the length of its shortest path."""
        waiting, never = self._waiting, self._never
        nearest = waiting.argmin if len(waiting) <= _BLOCK else self._nearest_by_blocks
        while (key := waiting.item(node := int(nearest()))) != never:
            self.key[node], waiting[node], self._floor[node] = key, never, -2 * never
            self._changed = [(node, node)]
            yield node, key + self._potential.item(node)

    def _nearest_by_blocks(self) -> int:
        ranges = (range(first // _BLOCK, last // _BLOCK + 1) for first, last in self._changed)
        for block in set().union(*ranges):
            first = block * _BLOCK
            node = first + int(self._waiting[first : first + _BLOCK].argmin())
            self._nearest[block] = self._waiting.item(node), node
        return min(self._nearest.values())[1]

    def path(self, node: int) -> list[int]:
        """The nodes on the shortest path, from `node` back to the first."""
        nodes = [node]
        while self.via[nodes[-1]] >= 0:
            nodes.append(int(self.via[nodes[-1]]))
        return nodes

    def next_potential(self, end: int) -> Array:
        """A potential that is valid once the path to `end` has been reversed."""
        reached = self.key[end : end + 1]
        return np.asarray(self._potential + np.minimum(self.key, reached) - reached)
