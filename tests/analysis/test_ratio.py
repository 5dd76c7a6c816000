import ast
import math
import random
from fractions import Fraction

import numpy as np
import pytest

import kserver as ks
from kserver.spaces.metric import packed
from kserver.ttheory import isolation
from tests.benchmarks.peers import ratio_by_linear_program
from tests.samples import TRIANGLE, cycle, on_line, random_metric

COLUMNS = ks.Harmonic(), ks.RandomSlack(), ks.Handicap(), ks.Balance2()
TABLE = [  # by linear programming, independently of this package
    (TRIANGLE, 2, "9/4 2 2 9/4"),
    (on_line(0, 1, 3, 7, 12), 2, "23/8 2 2 29/10"),
    (on_line(0, 1, 100), 2, "597/200 2 - -"),
    (cycle(6), 2, "5/2 2 8/3 3"),
    (ks.Metric([1] * 10), 3, "3 - 3 3"),
    (cycle(6), 3, "17/4 - 33/7 27/5"),
    (cycle(8), 3, "93/20 - - -"),
]


class PrintedRandomSlack(ks.Trackless):
    def choose(self, d, memory):
        e = d.slack(0, 1), d.slack(1, 0)
        return [ks.Choice(i, e[i] if any(e) else 1) for i in (0, 1)]


class Counting(ks.Trackless):
    def choose(self, d, served):
        yield ks.Choice(0, memory=(served or 0) + 1)


@pytest.mark.parametrize(
    ("algorithm", "metric", "k", "expected"),
    [
        (algorithm, metric, k, Fraction(value))
        for metric, k, row in TABLE
        for algorithm, value in zip(COLUMNS, row.split(), strict=True)
        if value != "-"
    ],
)
def test_reference_table(algorithm, metric, k, expected):
    value = ks.competitive_ratio(algorithm, metric, k).value
    assert (value, type(value)) == (expected, int if expected.denominator == 1 else Fraction)


def test_random_slack_as_printed():
    class Printed(PrintedRandomSlack):
        def choose(self, d, memory):
            covered = 0 in d.to_request
            return [ks.Choice(d.to_request.index(0))] if covered else super().choose(d, memory)

    assert ks.competitive_ratio(Printed(), TRIANGLE, 2).value == 4
    assert ks.competitive_ratio(Printed(), on_line(0, 1, 3), 2).value == math.inf


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("algorithm", [*COLUMNS, ks.Greedy(), PrintedRandomSlack()], ids=repr)
def test_the_plain_linear_program_agrees(algorithm, seed):
    metric = random_metric(random.Random(seed), 4, least=int(seed > 1), most=5)
    expected = ratio_by_linear_program(algorithm, metric, 2)
    assert float(ks.competitive_ratio(algorithm, metric, 2).value) == pytest.approx(expected)


@pytest.mark.parametrize("adversary", ["adaptive", "lazy"])
@pytest.mark.parametrize(
    "algorithm",
    [ks.Balance2(), ks.Handicap(), ks.WorkFunction(), ks.Virtual(ks.TightSpanAlgorithm())],
    ids=repr,
)
def test_both_certificates_stand_up(algorithm, adversary):
    metric = ks.Metric([2, 3, 3, 3, 4, 2])
    ratio = ks.competitive_ratio(algorithm, metric, 2, adversary)
    case = algorithm, metric, ratio.start
    assert ks.check_potential(*case, ratio.potential, ratio.value, adversary)

    short, long = (ratio.prefix + ratio.cycle * times for times in (12, 24))
    paid = ks.serve(*case, long).cost - ks.serve(*case, short).cost
    best = ks.optimum(metric, ratio.start, long).cost - ks.optimum(metric, ratio.start, short).cost
    assert paid == ratio.value * best if adversary == "adaptive" else paid >= ratio.value * best


@pytest.mark.parametrize("algorithm", [ks.Balance2(), ks.Handicap(), ks.Harmonic()], ids=repr)
@pytest.mark.parametrize("order", ["xyz", "xzy", "zyx"])
def test_a_start_is_as_good_as_putting_those_points_first(algorithm, order):
    metric = ks.Metric([3, 4, 5], labels="xyz")
    ratio = ks.competitive_ratio(algorithm, metric, 2, start=iter(order[:2]))
    expected = ratio_by_linear_program(algorithm, ks.Metric(np.asarray(metric.subset(order))), 2)
    assert (float(ratio.value), ratio.start) == (pytest.approx(expected), tuple(order[:2]))


def test_servers_may_start_together():
    ratio = ks.competitive_ratio(ks.Balance2(), TRIANGLE, 2, start=[2, 2])
    assert ks.check_potential(ks.Balance2(), TRIANGLE, [2, 2], ratio.potential, ratio.value)
    short, long = ((TRIANGLE, [2, 2], ratio.prefix + ratio.cycle * laps) for laps in (4, 8))
    paid = ks.serve(ks.Balance2(), *long).cost - ks.serve(ks.Balance2(), *short).cost
    assert paid == ratio.value * (ks.optimum(*long).cost - ks.optimum(*short).cost) > 0


@pytest.mark.parametrize(
    ("start", "message"), [([0], "but k is 2"), ([0, 7], "7 is not one"), (0, "a collection")]
)
def test_a_bad_start(start, message):
    with pytest.raises(ks.KServerError, match=message):
        ks.competitive_ratio(ks.Balance2(), TRIANGLE, 2, start=start)


def test_the_worst_strategy_against_a_randomized_rule():
    ratio = ks.competitive_ratio(ks.Harmonic(), metric := on_line(0, 1, 4), 2)
    duel = ks.play(ks.Harmonic(), metric, ratio.start, ratio.strategy, 6000, rng=0)
    assert ratio.cycle is None
    assert duel.run.cost / duel.adversary_cost == pytest.approx(float(ratio.value), rel=0.07)


def test_theorems_about_the_lazy_adversary():
    assert ks.competitive_ratio(ks.Handicap(), cycle(6), 2, "lazy").value == 2
    assert ks.competitive_ratio(ks.Handicap(), cycle(5), 3, "lazy").value == 3
    assert ks.competitive_ratio(ks.Harmonic(), on_line(0, 1, 30, 900), 3, "lazy").value < 6


def test_an_infinite_ratio_comes_with_a_free_cycle():
    ratio = ks.competitive_ratio(ks.Greedy(), TRIANGLE, 2)
    requests = ratio.prefix + ratio.cycle * 100
    assert ratio.value == math.inf
    assert ks.serve(ks.Greedy(), TRIANGLE, [0, 1], requests).cost >= 600
    assert ks.optimum(TRIANGLE, [0, 1], requests).cost < 20


@pytest.mark.parametrize(("k", "expected"), [(1, 1), (3, 0), (5, 0)])
def test_the_extremes_of_k(k, expected):
    assert ks.competitive_ratio(ks.Harmonic(), TRIANGLE, k).value == expected


@pytest.mark.parametrize("unit", [10**400, Fraction(1, 7), 0.1, 1e-9, 1 / 3])
def test_scale_does_not_matter(unit):
    metric = ks.Metric([3 * unit, 4 * unit, 5 * unit])
    for algorithm in ks.Harmonic(), ks.Balance2():
        value = ks.competitive_ratio(algorithm, metric, 2).value
        assert isinstance(value, float) == isinstance(unit, float)
        assert value == pytest.approx(2.25)


def test_float_probabilities_give_a_float():
    class FloatHarmonic(ks.Harmonic):
        def choose(self, d, memory):
            return [ks.Choice(i, float(weight)) for i, weight, _ in super().choose(d, memory)]

    value = ks.competitive_ratio(FloatHarmonic(), TRIANGLE, 2).value
    assert (value, type(value)) == (pytest.approx(2.25), float)


@pytest.mark.parametrize("tiny", [1e-30, Fraction(1, 10**30)])
def test_a_tiny_chance_of_moving_for_a_covered_request_makes_the_ratio_infinite(tiny):
    class AlmostHarmonic(ks.Trackless):
        def choose(self, d, memory):
            return [ks.Choice(i, Fraction(1) / (x or tiny)) for i, x in enumerate(d.to_request)]

    assert ks.competitive_ratio(AlmostHarmonic(), TRIANGLE, 2).value == math.inf


def test_a_float_tree_stays_a_tree():
    legs = [1, 2**0.5, math.pi, 11**0.5]
    star = ks.Metric.from_graph([("hub", i, leg) for i, leg in enumerate(legs)]).subset(range(4))
    assert ks.competitive_ratio(ks.TreeAlgorithm(), star, 1).value == 1


def test_refusals():
    with pytest.raises(ks.KServerError, match="max_states=50000 "):
        ks.competitive_ratio(ks.WorkFunction(), cycle(66), 3)
    with pytest.raises(ks.KServerError, match="max_states=500 "):
        ks.competitive_ratio(Counting(), TRIANGLE, 2, max_states=500)
    with pytest.raises(ks.KServerError, match="max_states=50000 "):
        ks.competitive_ratio(ks.Harmonic(), cycle(60), 8)
    with pytest.raises(ks.KServerError, match="needs a Metric"):
        ks.competitive_ratio(ks.Harmonic(), ks.Line(), 2)


def test_the_four_point_condition_is_tested_once(monkeypatch):
    tested = []
    monkeypatch.setattr(isolation, "packed", lambda metric: tested.append(metric) or packed(metric))
    star = ks.Metric.from_graph([("hub", x, math.sqrt(x)) for x in (2, 3, 5)])
    assert ks.competitive_ratio(ks.TreeAlgorithm(), star, 1).value == 1
    with pytest.raises(ks.KServerError, match="break the four point condition"):
        ks.competitive_ratio(ks.TreeAlgorithm(), cycle(4), 2)
    assert tested == [star, cycle(4)]


def test_an_infinite_ratio_says_how():
    ratio = ks.competitive_ratio(ks.Greedy(), TRIANGLE, 2)
    assert f"stays on {tuple(sorted(ratio.cycle))}" in repr(ratio)
    assert f"repeating the requests {ratio.cycle}" in repr(ratio)
    assert "infinite" in repr(ratio.potential)
    by_chance = ks.competitive_ratio(PrintedRandomSlack(), on_line(0, 1, 3), 2)
    assert "pays nothing" in repr(by_chance)


def test_the_potential_displays_as_a_table_of_its_own_values():
    ratio = ks.competitive_ratio(ks.Balance2(), TRIANGLE, 2)
    _, *rows = repr(ratio.potential).splitlines()
    assert len(rows) == ratio.states
    for *cells, value in (row.replace(", ", ",").split() for row in rows):
        servers, memory, own = map(ast.literal_eval, cells)
        assert ratio.potential(TRIANGLE, ks.State(servers, memory), own) == Fraction(value)
    large = ks.competitive_ratio(ks.Harmonic(), cycle(6), 2)
    assert repr(large.potential).endswith(f"and {large.states - 30} more positions")
