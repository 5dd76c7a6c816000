"""The adversary's best strategy in a game, by policy iteration.

For a ratio c, let the potential of a position be the most that the adversary can expect to gain
from it, counting the algorithm's cost less c times its own, and stopping when it likes. Improve a
policy until no move does better. If a policy ever loops for good, the loop gains on average, so
its own ratio beats c and replaces it. At the end the loop shows that the ratio is at least c, and
the potential that it is at most c. Floats find the policy; exact arithmetic then has the last word.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kserver.analysis.game import Action
from kserver.analysis.payoffs import STOP, ActionArrays, ExactPayoffs, FloatPayoffs, Payoffs
from kserver.spaces.numbers import Array, Number, divide

_FLOAT_ROUNDS = 500  # rounding could make the float stage go in circles
_SMALL = 30  # positions; so few are solved exactly at once


class Solution(NamedTuple):
    """The ratio, a potential for it, and the action taken at each position of the worst loop."""

    ratio: Number
    potential: Sequence[Number]
    loop: dict[int, int]


def solve(actions: Sequence[Action], size: int) -> Solution:
    """Solve a game with `size` positions, whose actions are listed in order of position."""
    if not actions:
        return Solution(0, [0] * size, {})
    arrays, policy = ActionArrays(actions, size), np.full(size, STOP)
    if arrays.exact and size <= _SMALL:
        return _iterate(ExactPayoffs(arrays), policy, {})
    floats = FloatPayoffs(arrays)
    ratio, phi, loop = _iterate(floats, policy, {}, _FLOAT_ROUNDS)
    if arrays.exact:
        return _iterate(ExactPayoffs(arrays), policy, loop)
    return Solution(ratio, [x * floats.unit for x in phi], loop)


def _iterate(
    payoffs: Payoffs, policy: Array, loop: dict[int, int], rounds: float = math.inf
) -> Solution:
    """Improve the policy, in place, until nothing is better or the rounds run out."""
    ratio = _loop_ratio(payoffs, loop) if loop else 0
    while True:
        for found in _loops(payoffs.arrays, policy):
            if ratio < math.inf and (higher := _loop_ratio(payoffs, found)) > ratio:
                ratio, loop = higher, found
            policy[next(iter(found))] = STOP  # so that every total below is finite
        if ratio == math.inf:
            return Solution(ratio, [], loop)
        phi = payoffs.totals(np.arange(len(policy)), policy, 1, -ratio)
        if not rounds or not _improve(payoffs, policy, ratio, phi):
            return Solution(ratio, phi, loop)
        rounds -= 1


def _loops(arrays: ActionArrays, policy: Array) -> list[dict[int, int]]:
    """The sets of positions that the policy never leaves, with their actions."""
    from scipy.sparse.csgraph import connected_components

    graph = arrays.matrix[policy]
    _, part = connected_components(graph, connection="strong")
    source, target = graph.nonzero()
    leaky = np.append(part[source][part[source] != part[target]], part[policy == STOP])
    found: dict[int, dict[int, int]] = {}
    for position in np.flatnonzero(~np.isin(part, leaky)).tolist():
        found.setdefault(part[position], {})[position] = int(policy[position])
    return list(found.values())


def _loop_ratio(payoffs: Payoffs, loop: dict[int, int]) -> Number:
    """The algorithm's cost over the adversary's, between two visits to a position."""
    positions, chosen = np.array(list(loop)), np.array(list(loop.values()))
    if not payoffs.arrays.prices.raw[chosen].any():
        return math.inf if payoffs.arrays.rewards.raw[chosen].any() else 0
    reward = payoffs.totals(positions, chosen, 1, 0, end=positions.item(0))[0]
    price = payoffs.totals(positions, chosen, 0, 1, end=positions.item(0))[0]
    return divide(reward, price)


def _improve(payoffs: Payoffs, policy: Array, ratio: Number, phi: list[Number]) -> bool:
    """Switch to the best move wherever one breaks the update condition, and say if any did."""
    excess, margin = payoffs.excesses(ratio, phi)
    better, losing = np.flatnonzero(excess > margin), np.array(phi) < -margin
    better = better[excess[better].argsort(kind="stable")]
    policy[payoffs.arrays.owners[better]] = better  # the best is written last
    policy[losing] = STOP
    return bool(len(better) or losing.any())
