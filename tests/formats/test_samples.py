"""One small file of each kind that programs and people save. Most hold W, or V, or 1/100 of it."""

from pathlib import Path

import numpy as np
import pytest

import kserver as ks

pytestmark = pytest.mark.filterwarnings("error")

FOLDER = Path(__file__).with_name("files")
W = np.asarray(ks.Metric([8, 17, 15, 12, 13, 17, 14, 8, 13, 11]))
V = np.asarray(ks.Metric([11, 18, 20, 16, 15, 19, 17, 12, 21, 14]))
TREES, NUMBERS = ["ash", "birch", "cedar", "elm", "fir"], ["2301", "2302", "2417", "2550", "2551"]
READ = {
    "pairs.tsv": (W, TREES),
    "pairs_with_extra_columns.tsv": (W / 100, TREES),
    "road_chart.csv": (W, TREES),
    "r_printed_dist.txt": (W / 100, TREES),
    "bare_triangle.txt": (W / 100, None),
    "r_altered_header.csv": (W / 100, NUMBERS),
    "numeric_names.tsv": (W, NUMBERS),
    "two_counts.phy": (W, TREES),
    "linked_blocks.stree6": (W, TREES),
    "square_without_format.nex": (W, TREES),
    "mega.meg": (W / 100, TREES),
    "distance_first.csv": ([5, 7, 4], "abc"),
    "low_identity.csv": ([55, 48, 52, 71, 45, 50], "abcd"),
    "names_right.tsv": (V / 100, TREES),
    "names_right_emboss.txt": (V * 1.0, TREES),
    "nested_comments.meg": (V / 100, TREES),
    "numbered_columns.tsv": (V / 100, TREES),
    "numbered_triangle.txt": (V[:4, :4] / 100, "1234"),
    "space_then_tab.txt": (V / 100, TREES),
    "stars.tsv": (V / 100, TREES),
    "two_id_columns.mdist": (V / 100, TREES),
}
READ_WITH_A_CHOICE = {
    "district.csv": ("column", "km", [5, 7, 4], "abc"),
    "two_dist_columns.tsv": ("column", "SNP distance", [0.11, 0.18, 0.15], "abc"),
    "negative_fst.csv": ("negative", "zero", [0, 0.18, 0.2, 0.15, 0.19, 0.12], "abcd"),
    "triangle.mibs": ("similarity", 1, V / 100, None),
}
REFUSED = {
    "last_row_unreadable.csv": "Line 5: 'fir'",
    "last_row_missing.csv": "Line 5: 'fir'",
    "tsplib.tsp": "TSPLIB",
    "one_way_streets.csv": "symmetry=",
    "errors_above_diagonal.csv": "symmetry=",
}


@pytest.mark.parametrize("name", READ)
def test_files_that_read(name):
    X, expected = ks.read_metric(FOLDER / name), ks.Metric(*READ[name])
    assert (X, X.tol) == (expected, expected.tol)


@pytest.mark.parametrize("name", REFUSED)
def test_files_that_are_refused(name):
    with pytest.raises(ks.KServerError, match=REFUSED[name]):
        ks.read_metric(FOLDER / name)


@pytest.mark.parametrize("name", READ_WITH_A_CHOICE)
def test_a_refusal_offers_the_choice_that_reads_the_file(name):
    argument, value, *expected = READ_WITH_A_CHOICE[name]
    with pytest.raises(ks.KServerError, match=f"{argument}=") as caught:
        ks.read_metric(FOLDER / name)
    assert caught.value.remedy.argument == argument
    assert value in caught.value.remedy.values
    X = ks.read_metric(FOLDER / name, "ignore", **{argument: value})
    assert ks.Metric(*expected, "ignore") == X


def test_percent_identities():
    assert ks.read_metric(FOLDER / "percent_signs.csv", similarity=100) == ks.Metric(V, TREES)


def test_asymmetric_files_with_a_choice():
    streets = ks.read_metric(FOLDER / "one_way_streets.csv", symmetry="average")
    assert streets.distance("a", "b") == (480 + 610) / 2
    assert len(ks.split_decomposition(streets).splits) == 10
    errors = ks.read_metric(FOLDER / "errors_above_diagonal.csv", symmetry="lower")
    assert errors == ks.Metric(W / 100, TREES)
