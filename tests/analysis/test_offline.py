import random
import re
from fractions import Fraction

import numpy as np
import pytest

import kserver as ks
from tests.benchmarks.peers import dense_assignment
from tests.samples import (
    TRIANGLE,
    Hamming,
    public_file,
    random_metric,
    random_points,
    random_tree,
    uniform,
)


def brute_force(space, start, requests):
    costs = {tuple(start): 0}
    for r in requests:
        options = {}
        for servers, cost in costs.items():
            for i, server in enumerate(servers):
                after = (*servers[:i], r, *servers[i + 1 :])
                options.setdefault(after, []).append(cost + space.distance(server, r))
        costs = {servers: min(found) for servers, found in options.items()}
    return min(costs.values())


def spaces(rng):
    yield (metric := random_metric(rng, 6, least=0, most=9)), metric.labels
    yield (tree := random_tree(rng, 6)), tree.nodes
    yield ks.Line(), [Fraction(rng.randint(0, 50), rng.randint(1, 9)) for _ in range(6)]
    yield ks.Line(), [rng.randint(0, 2) * 10**400 + rng.randint(0, 9) for _ in range(6)]
    yield ks.Manhattan(), [(x + 2**62 * (x % 2), y) for x, y in random_points(rng, 6)]
    yield ks.Chebyshev(), random_points(rng, 6, 3)
    yield ks.Euclidean(), random_points(rng, 6)
    yield ks.Euclidean(), [(rng.random() * 1e-170, rng.random() * 1e-170) for _ in range(6)]
    yield ks.Euclidean(), [(x + 10**15 * (x % 2), y) for x, y in random_points(rng, 6)]
    yield Hamming(), ["".join(rng.choices("ab", k=6)) for _ in range(6)]


@pytest.mark.parametrize("seed", range(24))
def test_brute_force(seed):
    rng = random.Random(seed)
    for space, points in spaces(rng):
        start, requests = rng.choices(points, k=1 + seed % 4), rng.choices(points, k=seed)
        run, expected = (
            ks.optimum(space, start, iter(requests)),
            brute_force(space, start, requests),
        )
        rounded = isinstance(space, ks.Euclidean)
        assert run.cost == (pytest.approx(expected, rel=1e-9, abs=0) if rounded else expected)
        before = start
        for step, request in zip(run.steps, requests, strict=True):
            assert request in step.servers
            assert step.cost == sum(map(space.distance, before, step.servers))
            before = step.servers


@pytest.mark.parametrize(("sites", "k"), [(8, 3), (40, 12), (600, 5)])
def test_scipys_assignment(sites, k):
    rng = random.Random(sites)
    points = rng.choices(random_points(rng, sites, most=1000), k=600)
    assert ks.optimum(ks.Manhattan(), points[:k], points[k:]).cost == dense_assignment(points, k)


def test_a_search_that_spans_many_blocks(monkeypatch):
    rng = random.Random(0)
    for sites in 6, 200:
        points = rng.choices(random_points(rng, sites, most=1000), k=200)
        monkeypatch.setattr("kserver.solvers.paths._BLOCK", 7)
        assert ks.optimum(ks.Manhattan(), points[:4], points[4:]).cost == dense_assignment(
            points, 4
        )


def test_reference_cost():
    assert ks.optimum(TRIANGLE, [0, 1], [2, 0, 1, 2, 0, 2, 1, 0]).cost == 16


@pytest.mark.parametrize(
    "name", ["N200_OPT221", "N200_OPT5166", "N300_OPT6260", "N400_OPT377", "N400_OPT3683"]
)
def test_published_instances(name):
    text = public_file(f"requests/instance_{name}.inst").read_text()
    (best,), (k,), sites, order = (list(map(int, s.split())) for s in re.split(r"#.*", text)[1:])
    requests = np.reshape(sites, (-1, 2))[order]
    assert ks.optimum(ks.Manhattan(), [(0, 0)] * k, requests).cost == best


def test_citi_bike():
    stations = public_file("requests/citi01.txt").read_text().split()
    metric = uniform([*range(10), *set(stations)])
    assert ks.optimum(metric, range(10), stations).cost == 17_741
