"""A rule that draws its own random numbers has no exact cost, wherever it keeps them."""

import random

import pytest

import kserver as ks
from tests.samples import TRIANGLE

ANALYSES = [
    lambda rule: ks.expected_cost(rule, TRIANGLE, [0, 1], [2, 2, 0, 1] * 100),
    lambda rule: ks.expected_cost(ks.Virtual(rule), TRIANGLE, [0, 1], [2, 2, 0, 1] * 100),
    lambda rule: ks.competitive_ratio(rule, TRIANGLE, 2, max_states=3000),
    lambda rule: ks.check_potential(rule, TRIANGLE, [0, 1], ks.lazy_potential, 9, max_states=3000),
]


class Remembering(ks.Trackless):
    """Greedy, with a memory that `remember` makes."""

    def __init__(self, remember=lambda d, memory: memory, first=lambda: 0):
        self.remember, self.first = remember, first

    def initial_memory(self, k):
        return self.first()

    def choose(self, d, memory):
        yield ks.Choice(d.best(d.to_request), memory=self.remember(d, memory))


class Box:
    def __init__(self, content):
        self.content = content


@pytest.mark.parametrize("analyse", ANALYSES)
@pytest.mark.parametrize(
    "make",
    [
        lambda rng: Remembering(first=lambda: rng.randrange(2)),
        lambda rng: Remembering(lambda d, memory: rng.randrange(2)),
        lambda rng: Remembering(lambda d, memory: rng.random()),
        lambda rng: Remembering(lambda d, memory: Box(rng.random())),
        lambda rng: Remembering(lambda d, memory: rng.random() if 0 in d.to_request else 0),
    ],
)
def test_a_random_memory_is_refused(make, analyse):
    with pytest.raises(ks.KServerError, match="Draw no random numbers"):
        analyse(make(random.Random(0)))


def test_a_draw_late_in_a_long_run_is_noticed():
    rng = random.Random(0)
    with pytest.raises(ks.KServerError, match="gave two answers"):
        ANALYSES[0](Remembering(lambda d, n: n + 1 if n < 300 else n + rng.random()))


def test_a_memory_that_only_compares_by_identity_is_not_taken_for_random():
    boxed = Remembering(lambda d, memory: Box(d.to_request), first=lambda: Box(0))
    assert ANALYSES[0](boxed) == ANALYSES[0](ks.Greedy())
