"""The table of configurations makes the same moves as the network, which shares no code with it."""

import copy
import random
from fractions import Fraction

import numpy as np
import pytest

import kserver as ks
from kserver.solvers import work_table as table
from kserver.solvers.work_network import Network
from tests.samples import TRIANGLE, Hamming, cycle, random_metric, random_points


def scaled(rng, unit):
    metric = random_metric(rng, 7, least=rng.randrange(2), most=4)
    return ks.Metric(np.asarray(metric).astype(object) * unit), range(7)


SPACES = {
    "ties": lambda rng: scaled(rng, 1),
    "thirds": lambda rng: scaled(rng, Fraction(1, 3)),
    "float ties": lambda rng: scaled(rng, 0.1),
    "tiny floats": lambda rng: scaled(rng, 1e-9 / 3),
    "near the limit of int64": lambda rng: scaled(rng, 2**37),
    "huge": lambda rng: scaled(rng, 10**30),
    "grid": lambda rng: (ks.Manhattan(), random_points(rng, 9, most=3)),
    "roots": lambda rng: (ks.Euclidean(), random_points(rng, 9, most=3)),
    "mixed": lambda rng: (ks.Line(), [0, 5, 2, 9, Fraction(7, 2), Fraction(1, 7), 0.3, 2.7]),
    "own": lambda _: (Hamming(), ["cat", "cot", "dog", "dig", "bat", "bog", "cog"]),
}


@pytest.mark.parametrize("name", SPACES)
@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_table_network_and_a_switch_between_them_agree(monkeypatch, name, k):
    rng = random.Random(f"{name} {k}")
    space, points = SPACES[name](rng)
    start = rng.choices(points[:3], k=k)
    requests = rng.choices(points[:4], k=20) + rng.choices(points, k=30)
    runs = []
    for most_sites in 0, 5, 99:
        small = lambda sites, k, most=most_sites: sites <= most  # noqa: E731
        monkeypatch.setattr("kserver.solvers.work_memory.is_small", small)
        runs.append(ks.serve(ks.WorkFunction(), space, start, requests).steps)
    for steps in runs[1:]:
        for step, expected in zip(steps, runs[0], strict=True):
            value = expected.memory
            assert (step.servers, type(step.memory)) == (expected.servers, type(value))
            assert step.memory == (
                pytest.approx(value, 1e-12, 0) if type(value) is float else value
            )


def follow(space, start, requests):
    state = ks.WorkFunction().start(space, start)
    for request in requests:
        [(state, _)] = ks.WorkFunction().rule(space, state, request)
    return state


@pytest.mark.parametrize(("k", "sites"), [(2, 315), (3, 57), (5, 16)])
def test_the_table_lasts_as_long_as_the_docstring_says(k, sites):
    assert table.is_small(sites, k)
    assert not table.is_small(sites + 1, k)


def test_it_is_the_sites_requested_that_count():
    space, start = cycle(40), (0, 1, 2, 3, 4)
    assert isinstance(follow(space, start, range(16)).memory.work, table.Table)
    assert isinstance(follow(space, start, range(17)).memory.work, Network)


def test_a_state_is_a_value_however_long_its_history():
    state, same = (follow(ks.Line(), (0, 9), [1, 4, 7] * 400) for _ in range(2))
    for request in 2, 4:
        list(ks.WorkFunction().rule(ks.Line(), state, request))
    assert len({state, same, copy.deepcopy(state)}) == 1
    assert np.array_equal(state.memory.work.w.raw, same.memory.work.w.raw)
    assert [request for _, request in state.memory.moves()] == [1, 4, 7] * 400


def test_a_game_is_the_same_without_the_table(monkeypatch):
    case = ks.WorkFunction(), TRIANGLE, 2
    expected = ks.competitive_ratio(*case)
    monkeypatch.setattr("kserver.solvers.work_memory.is_small", lambda sites, k: False)
    ratio = ks.competitive_ratio(*case)
    assert (ratio.value, ratio.states) == (2, expected.states)
