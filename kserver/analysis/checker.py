"""Checking the update condition of a potential, on every move that can arise."""

import reprlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from kserver.algorithms.base import Algorithm, Servers, State
from kserver.algorithms.virtual import span_of
from kserver.analysis.adversaries import Move, arena, moves_of
from kserver.analysis.game import Game
from kserver.errors import KServerError
from kserver.serving.catalogue import set_up
from kserver.spaces.base import Point, Space
from kserver.spaces.numbers import Number, count, gap, number, show, total

Potential: TypeAlias = Callable[[Any, State, Servers], Number]
_FLOAT_MARGIN = 1e-9


class Violation(NamedTuple):
    """A move on which `cost + after - before` exceeds the ratio times `adversary_cost`.

    Attributes:
        state: The algorithm's state before the move.
        adversary: The adversary's servers before the move.
        move: The move.
        cost: The algorithm's expected cost.
        adversary_cost: The length of the move.
        before: The potential before.
        after: The expected potential after.

    Examples:
        >>> import kserver as ks
        >>> X = ks.Metric([3, 4, 5])
        >>> check = ks.check_potential(ks.Greedy(), X, [0, 1], lambda *_: 0, 2)
        >>> check.violation.move, check.violation.cost
        (Move(kind='lazy', source=0, target=0), 3)
    """

    state: State
    adversary: Servers
    move: Move
    cost: Number
    adversary_cost: Number
    before: Number
    after: Number

    def __repr__(self) -> str:
        kind, source, target = self.move
        move = f"request at {target!r}" if kind == "lazy" else f"move from {source!r} to {target!r}"
        memory = "" if self.state.memory is None else f", memory {reprlib.repr(self.state.memory)}"
        return (
            f"Violation(servers {self.state.servers}{memory}, adversary {self.adversary}, "
            f"{kind} {move}: cost {show(self.cost)}, "
            f"potential {show(self.before)} -> {show(self.after)})"
        )


@dataclass(frozen=True)
class Check:
    """What `check_potential` returns. It is true if the condition holds.

    Attributes:
        holds: Whether every move met the condition.
        moves: How many moves were checked.
        violation: The first move that failed, or `None`.
        cut_short: Whether `depth` left positions unvisited, so that a pass proves nothing.

    Examples:
        >>> import kserver as ks
        >>> X = ks.Metric([3, 4, 5])
        >>> ks.check_potential(ks.Greedy(), X, [0, 1], lambda *_: 0, 2, depth=1)
        Check(holds=True, moves=6, violation=None, cut_short=True)
        >>> bool(ks.check_potential(ks.Harmonic(), X, [0, 1], ks.lazy_potential, 3))
        True
    """

    holds: bool
    moves: int
    violation: Violation | None
    cut_short: bool = False

    def __repr__(self) -> str:
        found = f"holds={self.holds}, moves={self.moves}, violation={self.violation}"
        return f"Check({found}{', cut_short=True' * self.cut_short})"

    def __bool__(self) -> bool:
        return self.holds


def check_potential(
    algorithm: Algorithm,
    space: Space,
    start: Iterable[Point],
    potential: Potential,
    ratio: Number,
    adversary: str = "adaptive",
    *,
    points: Iterable[Point] | None = None,
    depth: int | None = None,
    max_states: int = 50_000,
) -> Check:
    """Check that cost plus the rise of the potential is at most `ratio` times the adversary's cost.

    Every active, lazy and cryptic move from every reachable position is checked, in expectation,
    and exactly unless floats are involved. Where the algorithm needs virtual servers, it is their
    moves that are checked, and the potential is handed the tight span and points of it. Pass
    `Virtual(algorithm)` to check the real servers.

    Args:
        algorithm: As for `serve`, and so are `space` and `start`.
        potential: A function of the space, the algorithm's `State` and the adversary's servers.
            It must not depend on the order in which the adversary's servers are listed.
        ratio: The competitive ratio that the potential should prove.
        adversary: One of the names that `play` knows.
        points: Where the adversary may go; by default, every label or node.
        depth: Follow only this many moves from the start, where the states have no end.
        max_states: Refuse to visit more positions than this.

    Examples:
        >>> import kserver as ks
        >>> game = ks.DoubleCoverage(), ks.Line(), [0, 1]
        >>> ks.check_potential(*game, ks.cdrs_potential, 2, points=range(5)).holds
        True
    """
    rule, inner, state = set_up(algorithm, space, start)
    allowed, ratio = arena(inner, state.servers, points), number(ratio, "ratio")
    if not callable(potential):
        raise KServerError(
            f"potential is {potential!r}; give a function (space, state, adversary)."
        )
    if rule is not algorithm:
        inner = span = span_of(inner, allowed)
        allowed = tuple(dict.fromkeys(map(span.point, allowed)))
        state = algorithm.start(span, tuple(map(span.point, state.servers)))
    game = Game(algorithm, inner, allowed, moves_of(adversary), max_states)
    phi = cache(lambda position: number(potential(inner, *game[position]), "The potential"))
    depth = None if depth is None else count(depth, "depth")
    checked, violation = 0, None
    for position, move, price, cost, targets, odds in game.explore(state, state.servers, depth):
        before, checked = phi(position), checked + 1
        after = total(p * phi(target) for target, p in zip(targets, odds, strict=True))
        excess = cost + after - before - ratio * price
        margin = _FLOAT_MARGIN * (gap(before, 0) + cost + price) if isinstance(excess, float) else 0
        if excess > margin:
            violation = Violation(*game[position], move, cost, price, before, after)
            break
    game.answers.require_pure()
    return Check(violation is None, checked, violation, game.is_cut_short)
