"""Mistakes in a reader's own rule, space or arguments are named."""

import random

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


class OwnCoin(ks.Trackless):
    def __init__(self):
        self.rng = random.Random(0)

    def choose(self, d, memory):
        yield ks.Choice(self.rng.choices([1, 0], d.to_request)[0])


class OwnAccounts(ks.Trackless):
    def __init__(self):
        self.travelled = [0, 0]

    def choose(self, d, memory):
        i = d.best(c + 2 * x for c, x in zip(self.travelled, d.to_request, strict=True))
        self.travelled[i] += d.to_request[i]
        yield ks.Choice(i)


class Returner(ks.Trackless):
    def choose(self, d, memory):
        if 0 in d.to_request:
            return [ks.Choice(d.to_request.index(0))]
        yield ks.Choice(0)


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
    "what it returns is lost": lambda: ks.serve(Returner(), TRIANGLE, [0], [0]),
    "pass its .run": lambda: plot.run(against("lazy")),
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


@pytest.mark.parametrize("rule", [OwnCoin, OwnAccounts])
@pytest.mark.parametrize(
    "analyse",
    [
        lambda rule: ks.competitive_ratio(rule, TRIANGLE, 2),
        lambda rule: ks.competitive_ratio(ks.Virtual(rule), TRIANGLE, 2),
        lambda rule: ks.expected_cost(rule, TRIANGLE, [0, 1], [2]),
        lambda rule: ks.check_potential(rule, TRIANGLE, [0, 1], ks.lazy_potential, 3),
        lambda rule: ks.find_hard_case(rule, 2, 3, rng=0),
    ],
)
def test_a_rule_with_secrets_gets_no_exact_answer_but_can_still_serve(rule, analyse):
    with pytest.raises(ks.KServerError, match="gave two answers"):
        analyse(rule())
    assert ks.serve(rule(), TRIANGLE, [0, 1], [2]).cost in (4, 5)


def test_a_memory_that_was_not_passed_on_is_pointed_out():
    class Careless(ks.Balance2):
        def choose(self, d, memory):
            return [ks.Choice(choice.server) for choice in super().choose(d, memory)]

    with pytest.raises(TypeError, match="last Choice had no memory="):
        ks.serve(Careless(), TRIANGLE, [0, 1], [2, 0])
