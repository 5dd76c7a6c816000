"""Mistakes in a reader's own rule, space or arguments are named."""

import pandas as pd
import pytest

import kserver as ks
from kserver import plot
from tests.samples import TRIANGLE


class Forgetful(ks.Algorithm):
    def rule(self, space, state, r):
        yield state.move(0, r), 1

    def start(self, space, servers):
        return servers


class Hoarder(ks.Trackless):
    def choose(self, d, memory):
        return [ks.Choice(i, memory=([],)) for i in (0, 1)]


class Pessimist(ks.Algorithm):
    def rule(self, space, state, r):
        return [(state.move(0, r), 2), (state.move(1, r), -1)]


class OneWay:
    def distance(self, p, q):
        return q - p if p < q else 2 * (p - q)


def against(strategy):
    return ks.play(ks.Greedy(), TRIANGLE, [0, 1], strategy, 1)


def infinite():
    return ks.competitive_ratio(ks.Greedy(), TRIANGLE, 2)


def frame(rows, columns):
    return ks.Metric(pd.DataFrame(0, index=list(rows), columns=list(columns)))


REFUSALS = {
    "return State": lambda: ks.serve(Forgetful(), TRIANGLE, [0], []),
    "not hashable; use tuples": lambda: ks.expected_cost(Hoarder(), TRIANGLE, [0, 1], [2]),
    "negative probability -1": lambda: ks.serve(Pessimist(), TRIANGLE, [0, 1], [2]),
    "must be symmetric": lambda: ks.Metric.from_points([0, 1], OneWay()),
    "rng is 'x'": lambda: ks.serve(ks.Harmonic(), TRIANGLE, [0], [], rng="x"),
    "active, lazy or cryptic Move": lambda: against(lambda *_: 2),
    "needs a server on 2": lambda: against(lambda *_: ks.Move("lazy", 2, 2)),
    "without a request": lambda: against(lambda *_: ks.Move("cryptic", 0, 0)),
    "give a function": lambda: ks.check_potential(ks.Greedy(), TRIANGLE, [0], 0, 1),
    "there is no potential": lambda: infinite().potential(TRIANGLE, ks.State((0, 1)), (0, 1)),
    "2 rows and 3 columns": lambda: frame("ab", "abc"),
    "use the same labels": lambda: frame("ab", "xy"),
    "The subset is empty": lambda: TRIANGLE.subset([]),
    "on both sides": lambda: ks.Split("ab", "bc"),
    "on neither side": lambda: ks.Split("a", "b").distance("a", "c"),
    "is not a split": lambda: ks.is_weakly_compatible(["abc"]),
    "could be lowered": lambda: ks.tight_span(TRIANGLE).include((9, 9, 9), TRIANGLE),
    "Cannot draw a line": lambda: plot.Sketch().line(["ab", "cd"]),
    "results of serve": lambda: plot.costs([]),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_mistake_is_named(message):
    with pytest.raises(ks.KServerError, match=message):
        REFUSALS[message]()
