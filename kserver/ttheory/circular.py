"""An order of points round a circle, in which splits are arcs.

Cut the circle at point 0. A split is then an arc when its side without that point is an interval.
A PQ-tree holds all the orders in which some sets are intervals, and takes in one
more set at a time. Here a set of points is a bit mask.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from kserver.spaces.numbers import Array
from kserver.ttheory.masks import masks_of

_RETRIES = 16  # of each kind


def circular_order(sides: Array, weights: ArrayLike) -> list[int]:
    """An order of the points, from 0, in which every split is an arc if any order allows that.

    If none does, splits are taken heaviest first, each unless it conflicts with those before it.
    That is then retried with a heavy loser first, or a heavy winner last, to keep more weight.

    Args:
        sides: A row of booleans for each split, with a column for each point.
        weights: A number for each split.
    """
    sides, weights = np.asarray(sides, dtype=bool), np.asarray(weights, dtype=float)
    masks = masks_of(sides != sides[:, :1])

    def attempt(queue: list[int]) -> tuple[_Node, list[int]]:
        leaves = [_Node(1 << x, []) for x in range(1, sides.shape[1])]
        root = _Node(sum(leaf.points for leaf in leaves), leaves)
        return root, [i for i in queue if not _gather(root, masks[i])]

    heaviest = np.argsort(-weights, kind="stable").tolist()
    queue = [i for i in heaviest if 1 < masks[i].bit_count() < sides.shape[1] - 1]
    root, lost = attempt(queue)
    for moved in lost[:_RETRIES] + queue[:_RETRIES] if lost else ():
        rest = [i for i in queue if i != moved]
        other = [moved, *rest] if moved in lost else [*rest, moved]
        tree, missing = attempt(other)
        if weights[missing].sum() < weights[lost].sum():
            queue, root, lost = other, tree, missing

    order, stack = [0], root.children[::-1]
    while stack:
        node = stack.pop()
        stack += node.children[::-1]
        if not node.children:
            order.append(node.points.bit_length() - 1)
    return order


def are_arcs(sides: Array, order: list[int]) -> Array:
    """Whether each split is an arc of the circle that has the points in this order."""
    around = sides[:, order]
    return np.asarray((around != np.roll(around, 1, axis=1)).sum(axis=1) <= 2)


@dataclass
class _Node:
    """Points that stay together. The children may be shuffled or, if `rigid`, only reversed."""

    points: int
    children: list["_Node"]
    rigid: bool = False

    def share(self, chosen: int) -> int:
        """0, 1 or 2, as none, some or all of the points are chosen."""
        return bool(self.points & chosen) + (not self.points & ~chosen)


def _bundle(nodes: list[_Node], rigid: bool = False) -> list[_Node]:
    """The same points in at most one node."""
    return [_Node(sum(node.points for node in nodes), nodes, rigid)] if len(nodes) > 1 else nodes


def _gather(node: _Node, chosen: int) -> bool:
    """Keep the orders in which the chosen points are an interval, unless there are none."""
    while inner := [child for child in node.children if not chosen & ~child.points]:
        (node,) = inner
    if node.points == chosen:
        return True
    if node.rigid:
        touched = [i for i, child in enumerate(node.children) if child.points & chosen]
        before, after = node.children[: touched[0]], node.children[touched[-1] + 1 :]
        row = node.children[touched[0] : touched[-1] + 1]
    else:
        before, some, whole = _by_share(node, chosen)
        row, after = some[:1] + _bundle(whole) + some[1:], []
    if len(row) > 1:
        left, right = _unfold(row[0], chosen), _unfold(row[-1], chosen)
        if not left or not right or any(child.share(chosen) < 2 for child in row[1:-1]):
            return False
        row = left + row[1:-1] + right[::-1]
    if node.rigid or not before:
        node.children, node.rigid = before + row + after, True
    else:
        node.children = before + _bundle(row, rigid=True)
    return True


def _unfold(node: _Node, chosen: int) -> list[_Node]:
    """A node as a row of subtrees with the chosen points at its end; empty if that cannot be."""
    left: list[_Node] = []
    right: list[_Node] = []
    middle = [node]
    while middle and middle[0].share(chosen) == 1:
        node = middle[0]
        none, middle, whole = _by_share(node, chosen)
        if len(middle) > 1:
            return []
        shares = [child.share(chosen) for child in node.children]
        if not node.rigid:
            none, whole = _bundle(none), _bundle(whole)
        elif all(a >= b for a, b in pairwise(shares)):
            none, whole = none[::-1], whole[::-1]
        elif shares != sorted(shares):
            return []
        left, right = left + none, whole + right
    return left + middle + right


def _by_share(node: _Node, chosen: int) -> list[list[_Node]]:
    """The children with none, with some and with all of their points chosen."""
    return [[child for child in node.children if child.share(chosen) == s] for s in range(3)]
