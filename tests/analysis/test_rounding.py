"""Floats must give the answer that exact arithmetic gives, or a refusal."""

import math
import random
from fractions import Fraction
from itertools import product

import pytest

import kserver as ks
from tests.samples import TRIANGLE, on_line, random_metric


class Weighted(ks.Trackless):
    def __init__(self, weight):
        self.weight = weight

    def choose(self, d, memory):
        if 0 in d.to_request:
            return [ks.Choice(d.to_request.index(0))]
        return [ks.Choice(i, self.weight(x)) for i, x in enumerate(d.to_request)]


def both_ways(weight, metric, k):
    """The ratio with float weights, and with the fractions that are equal to them."""
    rules = Weighted(weight), Weighted(lambda x: Fraction(weight(x)))
    return [ks.competitive_ratio(rule, metric, k).value for rule in rules]


@pytest.mark.parametrize(
    ("weight", "far", "expected"),
    [(lambda d: math.exp(-d), 40, 5.97e14), (lambda d: 1 / d**4, 10**4, 5e11)],
)
def test_lopsided_weights_on_three_points(weight, far, expected):
    rounded, exact = both_ways(weight, on_line(0, 1, far), 2)
    assert rounded == pytest.approx(exact, rel=1e-8)
    assert rounded == pytest.approx(expected, rel=1e-2)


@pytest.mark.parametrize("seed", range(30))
def test_float_weights_agree_with_fractions_at_any_scale(seed):
    rng = random.Random(seed)
    unit, power = Fraction(10) ** rng.randint(-9, 9), rng.choice([-1, 0.5, 1, 2, 4, 9])
    places = {0, *(round(10 ** rng.uniform(0, rng.choice([1, 6]))) for _ in range(3)), 2}
    metric = on_line(*(unit * x for x in sorted(places)[:4]))
    rounded, exact = both_ways(lambda d: float(d) ** -power, metric, 2)
    assert type(rounded) is float
    assert rounded == pytest.approx(exact, rel=1e-8)


def test_a_ratio_too_large_for_a_float_is_refused():
    with pytest.raises(ks.KServerError, match="too large for a float"):
        ks.competitive_ratio(Weighted(lambda d: math.exp(-d)), on_line(0, 1, 740), 2)


@pytest.mark.parametrize("far", [1e3, 1e7, 1e11, 1e14])
@pytest.mark.parametrize("unit", [1e-9, 1.0, 1e9])
def test_a_short_float_distance_is_not_lost_beside_a_long_one(unit, far):
    floats = ks.Metric([unit, unit * far, unit * far])
    exact = ks.Metric([1, int(far), int(far)])
    for rule in ks.Harmonic(), ks.Greedy(), Weighted(lambda d: Fraction(1) / d**2):
        found, expected = (ks.competitive_ratio(rule, X, 2).value for X in (floats, exact))
        assert found == pytest.approx(expected, rel=1e-8)


def test_a_large_potential_does_not_hide_a_violation():
    case = ks.Greedy(), TRIANGLE, [0, 1]
    assert ks.check_potential(*case, lambda *_: 1e10, 2).violation.cost == 3
    with pytest.raises(ks.KServerError, match="Rounding cannot decide"):
        ks.check_potential(*case, lambda *_: 1e20, 2)


@pytest.mark.parametrize("seed", range(12))
def test_a_float_potential_gets_the_exact_verdict_or_a_refusal(seed):
    rng = random.Random(seed)
    unit, whole = Fraction(10) ** rng.randint(-9, 9), random_metric(rng, 4, most=20)
    lengths = [unit * whole.distance(p, q) for p in range(4) for q in range(p + 1, 4)]
    exact, floats = ks.Metric(lengths), ks.Metric(list(map(float, lengths)))
    for ratio, offset in product([2, Fraction(1999, 1000)], [0, 10**3, 10**10, 10**18]):

        def check(metric, shift=offset * unit, ratio=ratio):
            def potential(*position):
                return ks.cdrs_potential(*position) + shift

            return ks.check_potential(ks.RandomSlack(), metric, [0, 1], potential, ratio).holds

        try:
            found = check(floats)
        except ks.KServerError:
            assert offset > 10**3
        else:
            assert found == check(exact) == (ratio == 2)
