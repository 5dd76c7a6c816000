"""What every analysis takes for granted: that a rule's answer follows from its state alone."""

import random
from collections.abc import Hashable

from kserver.algorithms.base import Algorithm, Servers, State, outcomes
from kserver.errors import KServerError
from kserver.spaces.base import Point, Space
from kserver.spaces.numbers import Number

_REPEATS = 40  # a fair coin gets past so many once in 10**12 tries


class Answers:
    """A rule's answers. The first few are kept, so that the questions can be put again."""

    def __init__(self, algorithm: Algorithm, space: Space) -> None:
        self._algorithm, self._space = algorithm, space
        self._kept: list[tuple[State, Point, set[tuple[Servers, Number]]]] = []

    def to(self, state: State, r: Point) -> list[tuple[State, Number]]:
        """The next states, with their probabilities."""
        found = outcomes(self._algorithm, self._space, state, r)
        if len(self._kept) < _REPEATS and r not in state.servers:
            self._kept.append((state, r, _moves(found)))
        return found

    def require_pure(self) -> None:
        """Refuse a rule that now answers differently. This is a test, and can miss a rare coin."""
        if not self._kept:
            return
        # In a shuffled order, so that a rule that takes turns does not stay in step.
        for state, r, moves in random.Random(0).choices(self._kept, k=_REPEATS):
            if _moves(outcomes(self._algorithm, self._space, state, r)) != moves:
                raise KServerError(
                    f"{self._algorithm!r} gave two answers to the request {r!r} in one state, with "
                    f"servers on {state.servers}. Draw no random numbers: yield every option with "
                    "its weight. And change nothing in self: keep it in the memory."
                )

    def situation(self, state: State) -> Hashable:
        """The key under which states are merged, checked to be usable as one."""
        key = self._algorithm.situation(self._space, state)
        try:
            hash(key)
        except TypeError:
            raise KServerError(
                f"The memory {state.memory!r} of {self._algorithm!r} is not hashable; "
                "use tuples, not lists."
            ) from None
        return key


def _moves(found: list[tuple[State, Number]]) -> set[tuple[Servers, Number]]:
    return {(after.servers, probability) for after, probability in found}
