"""The elimination, against SciPy's components and the equations themselves."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from kserver.solvers.linear import Edges, expected_totals


def random_chain(seed, size):
    rng = np.random.default_rng(seed)
    sources = np.arange(size).repeat(rng.choice(4, size, p=[0.03, 0.57, 0.3, 0.1]))
    targets = (sources + rng.integers(-4, 5, len(sources))) % size
    weights = 10 ** rng.integers(0, 15, len(sources))
    sums = np.bincount(sources, weights, size)
    chances = [Fraction(int(w), int(sums[i])) for i, w in zip(sources, weights, strict=True)]
    return Edges(sources, targets, np.array(chances, object)), rng.integers(9, size=(size, 2))


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("size", [1, 7, 120])
def test_the_totals_solve_the_equations_and_each_closed_loop_has_one_end(seed, size):
    edges, gains = random_chain(seed, size)
    totals, is_end = expected_totals(edges, gains.astype(object))
    matrix = np.zeros((size, size), dtype=object)
    np.add.at(matrix, (edges.sources, edges.targets), edges.chances)
    assert (totals == gains + matrix @ totals)[~is_end].all()
    assert not totals[is_end].any()

    _, part = connected_components(matrix != 0, connection="strong")
    is_leaving = part[edges.sources] != part[edges.targets]
    assert sorted(part[is_end]) == sorted(set(part) - set(part[edges.sources[is_leaving]]))

    floats, ends = expected_totals(edges._replace(chances=edges.chances.astype(float)), gains / 1)
    if (ends == is_end).all():  # otherwise another state of some loop was chosen as its end
        assert floats == pytest.approx(totals.astype(float), rel=1e-12)
    assert sorted(part[ends]) == sorted(part[is_end])
