"""What every algorithm must do, in every space that it accepts."""

import random
from fractions import Fraction

import numpy as np
import pytest

import kserver as ks
from kserver.serving.catalogue import BUILT_IN
from tests.samples import Hamming, random_metric, random_points, random_tree

RNG = random.Random(0)
TREE = random_tree(RNG, 8, least=0)
SPAN = ks.tight_span(random_metric(RNG, 5))
SPACES = {
    "line": (ks.Line(), [4, -3, 9, 0, Fraction(7, 2)]),
    "tree": (TREE, TREE.nodes),
    "tree-like": (ks.Metric.from_graph(TREE.edges).subset(range(3, 8)), range(3, 8)),
    "pseudo-metric": (ks.Metric([0, 2, 3, 3, 2, 3, 3, 3, 4, 2], "abcde"), "abcde"),
    "floats": (ks.Metric(1 + np.random.default_rng(0).random(10)), range(5)),
    "manhattan": (ks.Manhattan(), random_points(RNG, 6)),
    "manhattan-3": (ks.Manhattan(), random_points(RNG, 6, 3)),
    "chebyshev": (ks.Chebyshev(), random_points(RNG, 6, 3)),
    "euclidean": (ks.Euclidean(), random_points(RNG, 6, 3)),
    "own": (Hamming(), ["cat", "cot", "dog", "dig", "bat"]),
    "span": (SPAN, SPAN.vertices),
}
ALGORITHMS = [*BUILT_IN, ks.SlackCoverage(toward="server")]
ONLY_IN = {
    ks.DoubleCoverage: {"line"},
    ks.TreeAlgorithm: {"line", "tree", "tree-like"},
    ks.SlackCoverage: {"line", "euclidean"},
}
ONLY_TWO = ks.SlackCoverage, ks.TightSpanAlgorithm, ks.BalanceSlack, ks.RandomSlack


def validate(run, space, start, requests, exact):
    assert [step.request for step in run.steps] == requests
    before = tuple(start)
    for step in run.steps:
        assert step.request in step.servers
        moved = sum(space.distance(p, q) for p, q in zip(before, step.servers, strict=True))
        assert step.cost == (moved if exact else pytest.approx(moved))
        if exact:
            assert type(step.cost) is (int if step.cost % 1 == 0 else Fraction)
        if step.virtual:
            assert sum(p != q for p, q in zip(before, step.servers, strict=True)) <= 1
        before = step.servers
    assert run.servers == before
    paid = sum(step.cost for step in run.steps)  # from Python 3.12, sum() mends float rounding
    assert run.cost == (paid if exact else pytest.approx(paid, rel=1e-12))
    assert run.cost >= ks.optimum(space, start, requests).cost - (0 if exact else 1e-9)


@pytest.mark.parametrize("name", SPACES)
@pytest.mark.parametrize("algorithm", ALGORITHMS, ids=repr)
@pytest.mark.parametrize("wrap", [lambda a: a, ks.Virtual], ids=["plain", "virtual"])
def test_runs_are_valid(wrap, algorithm, name):
    space, points = SPACES[name]
    rng = random.Random(name)
    starts = [rng.sample(points, k) for k in (1, 2, 3)]
    for start in [*starts, [points[1]] * 2, rng.choices(points, k=7)]:
        fits = name in ONLY_IN.get(type(algorithm), SPACES)
        if not fits or (isinstance(algorithm, ONLY_TWO) and len(start) != 2):
            with pytest.raises(ks.KServerError, match=r"needs .* These do fit: .*Handicap"):
                ks.serve(wrap(algorithm), space, start, [])
            continue
        requests = [start[-1], *rng.choices(points, k=9 if len(start) < 7 else 3)]
        run = ks.serve(wrap(algorithm), space, start, iter(requests), rng=1)
        validate(run, space, start, requests, exact=name not in ("floats", "euclidean"))
        assert run.steps[0].cost == 0
        assert run == ks.serve(wrap(algorithm), space, start, requests, np.random.default_rng(1))
        empty = ks.serve(wrap(algorithm), space, start, [])
        assert (empty.cost, empty.servers, empty.steps) == (0, tuple(start), ())
