"""Rounded files have the tight span and the splits of the exact numbers behind them."""

import io
from pathlib import Path

import numpy as np
import pytest

import kserver as ks


def read(table, form, **options):
    lines = (f"p{i} " + " ".join(format(x, form) for x in row) for i, row in enumerate(table))
    return ks.read_metric(io.StringIO("\n".join(lines)), **options)


@pytest.mark.parametrize("form", [".5f", ".6f", ".7f", ".6g", ".5e"])
@pytest.mark.parametrize("seed", range(8))
def test_shares_of_differing_sites(form, seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(5, 8), rng.integers(100, 1000)
    sequences = np.where(rng.random(shape) < 0.1, rng.integers(4, size=shape), 0)
    counts = (sequences[:, None] != sequences).sum(axis=2)
    X = read(counts / shape[1], form)
    exact = ks.Metric(counts, X.labels)
    assert ks.tight_span(X).f_vector == ks.tight_span(exact).f_vector
    assert ks.split_decomposition(X).splits.keys() == ks.split_decomposition(exact).splits.keys()


def test_a_sample_with_six_decimals():
    X = ks.read_metric(Path(__file__).with_name("files") / "six_decimals.phy")
    exact = ks.Metric((270 * np.asarray(X)).round().astype(int))
    assert ks.tight_span(X).f_vector == ks.tight_span(exact).f_vector == (41, 69, 33, 4)


def test_rounding_breaks_no_triangle():
    table = np.asarray(ks.Metric([1, 2, 1])) / 30
    assert read(table, ".6f").tol == 2e-6
    with pytest.raises(ks.KServerError, match="triangle inequality"):
        read(table, ".6f", tol=0)


@pytest.mark.parametrize(
    ("distances", "form"),
    [
        ([0.1234, 0.2345, 0.3456], ".4f"),
        ([0.1234, 0.2345, 0.3456], ".8f"),
        ([3e-5, 4e-5, 5e-5], ".5f"),
        ([3e-9, 4e-9, 5e-9], "g"),
        ([123.456789, 234.567891, 345.678912], ".6f"),
    ],
)
def test_short_or_large_numbers_keep_the_usual_tolerance(distances, form):
    X = ks.Metric(distances)
    assert read(np.asarray(X), form).tol == X.tol
