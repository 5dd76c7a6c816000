import random
from itertools import permutations

import pytest

import kserver as ks
from kserver.solvers.matching import minimum_matching
from tests.samples import random_points


@pytest.mark.parametrize("seed", range(8))
def test_matching_is_the_first_of_the_cheapest(seed):
    rng, space = random.Random(seed), ks.Manhattan()
    a, b = random_points(rng, 5, most=3), random_points(rng, 5, most=3)
    best = min(permutations(range(5)), key=lambda p: sum(map(space.distance, a, [b[j] for j in p])))
    assert minimum_matching(space, a, b) == list(best)
