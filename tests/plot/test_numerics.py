import random

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize

import kserver as ks
from kserver import plot
from kserver.plot.layouts import directions as layout
from kserver.plot.layouts.numerics import minimise, null_space
from tests import processes
from tests.samples import ROOT, cycle, random_metric

DRAW = """
import sys
import kserver as ks
from kserver import plot
X = ks.Metric.from_graph([(p, q) for p in "ab" for q in "xyz"])
plot.tight_span(ks.tight_span(X)).to_json()
run = ks.serve(ks.TightSpanAlgorithm(), X, "ab", "xyz")
plot.run(run).to_json(), plot.costs(run).to_json()
print("scipy" in sys.modules)
"""


def test_drawing_does_not_load_scipy():
    output = processes.python("-c", DRAW, cwd=ROOT)
    assert output == "False\n"


@pytest.mark.parametrize(("rows", "rank", "columns"), [(2, 2, 5), (9, 3, 4), (4, 4, 4), (3, 0, 3)])
def test_the_null_space_is_scipys(rows, rank, columns):
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=(rows, rank)) @ rng.normal(size=(rank, columns))
    ours, theirs = null_space(matrix), scipy.linalg.null_space(matrix)
    assert ours.shape == (columns, columns - rank)
    assert ours @ ours.T == pytest.approx(theirs @ theirs.T)


def test_the_minimum_of_rosenbrocks_valley():
    def energy(x):
        return scipy.optimize.rosen(x), scipy.optimize.rosen_der(x)

    assert minimise(energy, np.array([-1.2, 1, 0.5])) == pytest.approx([1, 1, 1], abs=1e-4)
    assert minimise(energy, np.ones(3)).tolist() == [1, 1, 1]


def test_layouts_relax_as_far_as_with_scipy(monkeypatch):
    ratios = []

    def both(energy, start):
        ours = minimise(energy, start)
        theirs = scipy.optimize.minimize(energy, start, jac=True, method="L-BFGS-B", tol=1e-11)
        ratios.append(energy(ours)[0] / theirs.fun)
        return ours

    monkeypatch.setattr(layout, "minimise", both)
    rng = random.Random(0)
    for metric in cycle(5), cycle(6), *(random_metric(rng, n, 5, 9) for n in [4, 5, 5, 6] * 2):
        plot.coordinates(ks.tight_span(metric))
    assert np.median(ratios) == pytest.approx(1)
    assert max(ratios) < 1.05  # the two may settle in different local minima
