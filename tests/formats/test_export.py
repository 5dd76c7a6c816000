import io
import re
import shutil
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest
from commonnexus import Nexus
from commonnexus.tokenizer import iter_words_and_punctuation

import kserver as ks
from tests import processes
from tests.samples import cycle

# A ring whose points are out of order, and the octahedron, whose four splits fit no circle.
RING = cycle(8).subset([0, 5, 2, 7, 1, 4, 6, 3])
OCTAHEDRON = ks.Metric.from_points(
    [p for p in product([0, 1], repeat=4) if sum(p) == 2], ks.Manhattan()
)
PHANGORN = """
if (!requireNamespace("phangorn", quietly = TRUE)) quit(status = 77)
pdf(NULL)
for (file in commandArgs(TRUE)) {
  splits <- phangorn::read.nexus.splits(file)
  network <- phangorn::as.networx(splits)
  plot(network, type = "2D")
  cat(attr(splits, "labels"), "\\n")
  cat(attr(splits, "cycle"), "\\n")
  cat(as.matrix(cophenetic(splits)), "\\n")
  cat(as.matrix(phangorn::read.nexus.dist(file)), "\\n")
}
"""


def read_back(decomposition):
    """The names, and each split's weight by the positions on one side, as commonnexus sees them."""
    file = Nexus(decomposition.to_nexus())
    assert file.validate()
    names = [str(name) for name in file.TAXA.TAXLABELS.labels.values()]
    commands = {command.name: command for command in file.blocks["SPLITS"][0]}
    splits, row = {}, []
    for word in iter_words_and_punctuation(commands["MATRIX"].iter_payload_tokens()):
        if isinstance(word, str):
            row.append(word)
        else:
            assert word.text == ","
            splits[frozenset(int(n) - 1 for n in row[1:])], row = Fraction(row[0]), []
    assert not row
    assert f"NTAX={len(names)} NSPLITS={len(splits)};" in str(commands["DIMENSIONS"])
    return names, splits


@pytest.mark.parametrize("scale", [1, 10**30, 10**400, Fraction(1, 3), 1e-9, 1e20])
def test_splits_and_weights_come_back(scale):
    points = np.random.default_rng(0).integers(50, size=(7, 2)).tolist()
    X = ks.Metric.from_points([(x * scale, y * scale) for x, y in points], ks.Manhattan())
    D = ks.split_decomposition(X)
    names, splits = read_back(D)
    assert names == [f"t{i}" for i in range(7)]
    assert len(splits) == len(D.splits) > 0
    for split, weight in D.splits.items():
        error = abs(splits[split.sides[0]] - Fraction(weight))
        assert error <= (0 if isinstance(scale, int) else 1e-15 * weight)


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        (["it's", "'", '"a"'], ["it’s", "’", '"a"']),
        (["a b", "[c", "d]"], ["a_b", "(c", "d)"]),
        (["end;", "a_b", "(x,y)=-1"], ["end", "a_b", "(x_y)=-1"]),
        (["a\\n", "a/n", "R. aurora (Lassen)"], ["a/n", "a/n_2", "R._aurora_(Lassen)"]),
        (["Łódź", "東京", "α"], None),
        (["a\nb", "c\r\td", ""], ["a_b", "c_d", "unnamed"]),
        ([(1, 2), None, 2.5], ["(1_2)", "None", "2.5"]),
        ([1, "1", "t1 2"], ["t1", "t1_3", "t1_2"]),
        ([1998, 1999, 2000], ["1998", "1999", "2000"]),
        (["bicycle", "Cycle 2", "TaxLabels"], ["bicycle", "Cycle_2", "Tax_Labels"]),
        (["a b", "A B", "a_b"], ["a_b", "A_B_2", "a_b_3"]),
    ],
)
def test_any_labels_come_back(labels, names):
    found, splits = read_back(ks.split_decomposition(ks.Metric([3, 4, 5], labels)))
    assert found == (names or labels)
    assert splits == {frozenset({0}): 1, frozenset({0, 2}): 2, frozenset({0, 1}): 3}


@pytest.mark.parametrize("scale", [1, 10**30, Fraction(1, 8), 1e-9, 0.1])
def test_distances_come_back_as_they_were_given(scale):
    upper = [x * scale for x in np.random.default_rng(0).integers(1, 50, size=21).tolist()]
    X = ks.Metric(upper, ["a", "bicycle", "matrix", "d-1", "é", "f", "g"], "ignore")
    D = ks.split_decomposition(X)
    assert not D.is_total
    assert ks.read_metric(io.StringIO(D.to_nexus()), "ignore") == X
    theirs = Nexus(D.to_nexus()).DISTANCES.get_matrix()
    found = [[float(theirs[p][q]) for q in X.labels] for p in X.labels]
    assert np.array_equal(found, np.asarray(X, float))


@pytest.mark.parametrize("size", [1, 3])
def test_no_splits(size):
    names, splits = read_back(ks.split_decomposition(ks.Metric(np.zeros((size, size)))))
    assert (len(names), splits) == (size, {})


def is_arc(side, order):
    return any(set((order * 2)[i : i + len(side)]) == side for i in range(len(order)))


def test_the_cycle_of_a_ring_goes_round_it():
    text = ks.split_decomposition(RING).to_nexus()
    order = [RING.labels[int(n) - 1] for n in re.search(r"CYCLE (.*);", text)[1].split()]
    assert order in ([0, 1, 2, 3, 4, 5, 6, 7], [0, 7, 6, 5, 4, 3, 2, 1])
    assert "FIT=100.00 CYCLIC;" in text


def test_splits_that_fit_no_circle_are_not_called_cyclic():
    D = ks.split_decomposition(OCTAHEDRON)
    assert not any(all(is_arc(s.sides[0], o) for s in D.splits) for o in permutations(range(6)))
    assert "FIT=100.00 WEAKLY COMPATIBLE;" in D.to_nexus()
    assert sorted(re.search(r"CYCLE (.*);", D.to_nexus())[1].split()) == list("123456")


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_phangorn_reads_and_draws_the_splits(tmp_path):
    labels = ["Homo sapiens", "R. aurora (Lassen)", "a,b;c", "[x]", "a\\b", "matrix", "end;", "z"]
    names = ["Homo_sapiens", "R._aurora_(Lassen)", "a_b_c", "(x)", "a/b", "matrix", "end", "z"]
    # These contain every word that phangorn looks for.
    words = ["bicycle", "CYCLE", "taxlabels", "format", "dimensions", "splits;", "distances;", "#1"]
    renamed = [
        "bicycle",
        "CYCLE",
        "tax_labels",
        "format",
        "dimensions",
        "splits",
        "distances",
        "#1",
    ]
    metrics = [
        ks.Metric(np.asarray(RING) / 8, labels),
        ks.Metric(OCTAHEDRON, "abcdef"),
        ks.Metric(RING, words),
    ]
    texts = [ks.split_decomposition(X).to_nexus() for X in metrics]
    for i, text in enumerate(texts):
        (tmp_path / str(i)).write_text(text)
    (tmp_path / "read.R").write_text(PHANGORN)
    command = ["Rscript", "read.R", "0", "1", "2"]
    code, output, errors = processes.attempt(*command, cwd=tmp_path)
    if code == 77:
        pytest.skip("phangorn is not installed")
    assert code == 0, errors
    lines = (line.split() for line in output.splitlines())
    for X, text, expected in zip(metrics, texts, [names, list("abcdef"), renamed], strict=True):
        assert next(lines) == expected
        assert f"CYCLE {' '.join(next(lines))};" in text
        for _ in "from the splits", "from the DISTANCES block":
            assert np.array_equal(np.array(next(lines), float), np.ravel(X))
