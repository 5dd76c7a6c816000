"""The rules against each other, against their definitions and against their proved ratios."""

import math
import random
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, pairwise, permutations

import numpy as np
import pytest

import kserver as ks
from tests.samples import TRIANGLE, Hamming, random_metric, random_points, random_tree

SEEDS = pytest.mark.parametrize("seed", range(8))


def positions(algorithm, space, start, requests):
    return [step.servers for step in ks.serve(algorithm, space, start, requests).steps]


@pytest.mark.parametrize(
    ("algorithm", "cost"),
    [
        (ks.WorkFunction(), 19),
        (ks.Balance2(), 18),
        (ks.Handicap(), 21),
        (ks.Harmonic(), Fraction(585355, 27783)),
        (ks.RandomSlack(), Fraction(15697, 750)),
    ],
    ids=repr,
)
def test_reference_costs(algorithm, cost):
    assert ks.expected_cost(algorithm, TRIANGLE, [0, 1], [2, 0, 1, 2, 0, 2, 1, 0]) == cost


@SEEDS
def test_double_coverage_is_tree_on_a_path(seed):
    rng = random.Random(seed)
    start, requests = rng.choices(range(13), k=1 + seed % 4), rng.choices(range(13), k=30)
    expected = positions(ks.DoubleCoverage(), ks.Line(), start, requests)
    path = ks.Tree([(i, i + 1, 1) for i in range(12)])
    assert positions(ks.TreeAlgorithm(), path, start, requests) == expected
    assert positions(ks.TreeAlgorithm(), ks.Line(), start, requests) == expected


@SEEDS
def test_tree_matches_a_walk_in_unit_steps(seed):
    rng = random.Random(seed)
    tree = random_tree(rng, 10)
    d, servers, requests = (
        tree.distance,
        rng.choices(tree.nodes, k=4),
        rng.choices(tree.nodes, k=15),
    )
    for step in ks.serve(ks.TreeAlgorithm(), tree, servers, requests).steps:
        r = step.request
        while r not in servers:
            blocked = {
                i
                for (i, s), (j, t) in permutations(enumerate(servers), 2)
                if d(s, r) == d(s, t) + d(t, r) and (d(t, r) < d(s, r) or j < i)
            }
            servers = [s if i in blocked else tree.toward(s, r, 1) for i, s in enumerate(servers)]
        assert step.servers == tuple(servers)
        assert len(step.phases) <= 4
        assert step.phases[-1:] == ((step.servers,) if step.cost else ())


@SEEDS
def test_for_two_servers_the_general_rules_are_the_special_ones(seed):
    rng = random.Random(seed)
    metric, plane = random_metric(rng, 6), random_points(rng, 6, most=6)
    floats = [tuple(x / 10 for x in p) for p in plane]
    cases = (metric, metric.labels), (ks.Manhattan(), plane), (ks.Euclidean(), plane)
    for space, points in (*cases, (ks.Chebyshev(), plane), (ks.Manhattan(), floats)):
        case = space, rng.choices(points, k=2), rng.choices(points, k=25)
        assert positions(ks.Handicap(), *case) == positions(ks.BalanceSlack(), *case)
        if points is not floats:
            assert positions(ks.Equipoise(), *case) == positions(ks.TightSpanAlgorithm(), *case)


def test_slack_coverage_in_both_directions():
    case = ks.Euclidean(), [(0, 0), (3, 0)], [(0, 4)]  # the near server's slack is 1
    assert positions(ks.SlackCoverage(), *case) == [((0, 4), (Fraction(12, 5), Fraction(4, 5)))]
    assert positions(ks.SlackCoverage(toward="server"), *case) == [((0, 4), (2, 0))]


@SEEDS
def test_virtual_servers_stay_tight_and_pay_at_least_the_real_cost(seed):
    rng = random.Random(seed)
    words = ["".join(rng.choices("ab", k=7)) for _ in range(15)]
    algorithm, k = (ks.Equipoise(), 3) if seed % 2 else (ks.TightSpanAlgorithm(), 2)
    run = ks.serve(algorithm, Hamming(), words[:k], words[k:])
    seen = list(dict.fromkeys(words[:k]))
    span = ks.tight_span(ks.Metric.from_points(seen, Hamming(), seen))
    virtual, virtual_cost, real_cost = [span.point(word) for word in words[:k]], 0, 0
    for step in run.steps:
        seen = list(dict.fromkeys([*seen, step.request]))
        smaller, span = span, ks.tight_span(ks.Metric.from_points(seen, Hamming(), seen))
        assert all(f in span for f in step.virtual)
        for f, g in zip(virtual, step.virtual, strict=True):
            virtual_cost += span.distance(smaller.include(f, span), g)
        virtual, real_cost = step.virtual, real_cost + step.cost
        assert real_cost <= virtual_cost


def proved_ratios(rng):
    metric, tree, plane = random_metric(rng, 5, most=12), random_tree(rng, 7), random_points(rng, 5)
    yield ks.DoubleCoverage(), ks.Line(), rng.sample(range(30), 5), 3, 3
    yield ks.TreeAlgorithm(), tree, tree.nodes, 3, 3
    yield ks.TreeAlgorithm(), ks.Metric.from_graph(tree.edges), tree.nodes, 3, 3
    yield ks.SlackCoverage(), ks.Euclidean(), plane, 2, 3
    yield ks.SlackCoverage("server"), ks.Euclidean(), plane, 2, 3
    yield ks.TightSpanAlgorithm(), ks.Manhattan(), plane, 2, 2
    for algorithm, k, ratio in [
        (ks.TightSpanAlgorithm(), 2, 2),
        (ks.Equipoise(), 3, 11),
        (ks.Balance2(), 2, 10),
        (ks.BalanceSlack(), 2, 4),
        (ks.Handicap(), 3, 157),
        (ks.Harmonic(), 2, 3),
        (ks.RandomSlack(), 2, 2),
        (ks.WorkFunction(), 3, 5),
    ]:
        yield algorithm, metric, metric.labels, k, ratio


@pytest.mark.parametrize("seed", range(3))
def test_proved_ratios_hold_against_the_optimum(seed):
    for algorithm, space, points, k, ratio in proved_ratios(random.Random(seed)):
        start = points[:k]
        duel = ks.play(
            algorithm, space, start, "uncovered", 60, seed, points=points[: k + 1 + seed]
        )
        requests = [step.request for step in duel.run.steps]
        opening = sum(space.distance(p, q) for p, q in combinations(start, 2))
        best = ks.optimum(space, start, requests).cost
        assert ks.expected_cost(algorithm, space, start, requests) <= ratio * best + opening + 1e-9


def work_function_by_table(metric, start, requests):
    d, k, servers = metric.distance, len(start), list(start)
    w = {
        c: min(sum(map(d, start, order)) for order in permutations(c))
        for c in combinations_with_replacement(metric.labels, k)
    }

    def swap(c, i, r):
        return tuple(sorted([*c[:i], r, *c[i + 1 :]]))

    for r in requests:
        w = {c: min(w[swap(c, i, r)] + d(c[i], r) for i in range(k)) for c in w}
        scores = [(w[swap(servers, i, r)] + d(s, r), d(s, r), i) for i, s in enumerate(servers)]
        servers[min(scores)[2]] = r
        yield tuple(servers), w[tuple(sorted(servers))]


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("unit", [1, Fraction(1, 3), 10**30, 0.1])
def test_work_function_matches_its_table(seed, unit):
    rng = random.Random(seed)
    metric = random_metric(rng, 6, least=seed % 2, most=9)
    start, requests = rng.choices(range(6), k=1 + seed % 4), rng.choices(range(6), k=20)
    scaled = ks.Metric(np.asarray(metric).astype(object) * unit)
    steps = ks.serve(ks.WorkFunction(), scaled, start, requests).steps
    for step, (servers, value) in zip(
        steps, work_function_by_table(metric, start, requests), strict=True
    ):
        assert step.servers == servers
        assert step.memory == (pytest.approx(value * unit) if unit == 0.1 else value * unit)


def test_work_function_meets_new_denominators_on_the_way():
    points = [0, 5, 2, Fraction(7, 2), 1, Fraction(10, 3), 10**20, Fraction(1, 7), 2, 1, 2, 1]
    metric = ks.Metric.from_points(sites := sorted(set(points)), ks.Line(), sites)
    expected = [servers for servers, _ in work_function_by_table(metric, points[:2], points[2:])]
    assert positions(ks.WorkFunction(), ks.Line(), points[:2], points[2:]) == expected


@pytest.mark.parametrize("algorithm", [ks.Equipoise(), ks.Handicap(), ks.Balance2()], ids=repr)
def test_states_do_not_grow_on_a_finite_metric(algorithm):
    rng = random.Random(0)
    metric = random_metric(rng, 6, most=9)
    for step in ks.serve(algorithm, metric, [0, 1, 2], rng.choices(range(6), k=300)).steps:
        values = step.memory or [x for f in step.virtual for x in f]
        assert len(values) in (3, 18)
        assert all(2 * x % 1 == 0 and 0 <= x < 50 for x in values)


def test_exact_runs_in_the_plane_keep_short_numbers():
    points = random_points(random.Random(0), 250, most=10**6)
    run = ks.serve(ks.Equipoise(), ks.Manhattan(), points[:3], points[3:])
    coordinates = [x for step in run.steps for p in step.servers for x in p]
    assert max(Fraction(x).denominator.bit_length() for x in coordinates) < 2000


def test_a_readers_distance_from_a_point_to_itself_may_be_noisy():
    class Noisy:
        def distance(self, p, q):
            return abs(p - q) + 1e-9

    assert positions(ks.TightSpanAlgorithm(), Noisy(), [0, 0], [5, 1]) == [(5, 0), (5, 1)]


def test_equipoise_on_the_sphere():
    class Sphere:
        def distance(self, p, q):
            return 2 * math.asin(min(math.dist(p, q) / 2, 1))

    points = np.random.default_rng(0).normal(size=(60, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    run = ks.serve(ks.Equipoise(), Sphere(), points[:3], points[3:])
    assert [len(step.virtual[0]) for step in run.steps] == list(range(4, 61))
    assert all(len(set(a.servers) & set(b.servers)) == 2 for a, b in pairwise(run.steps))
