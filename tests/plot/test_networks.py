import math
import random
import re
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import kserver as ks
from kserver import plot
from tests.plot.drawings import (
    MATRICES,
    crossing,
    edges,
    places,
    published,
    sum_of_splits,
    tangled_tree,
)
from tests.samples import TRIANGLE, cycle, random_metric

OCTAHEDRAL = sum_of_splits([{0, 1, 2}, {1, 2, 3}, {2, 3, 4}, {0, 2, 4}], [1] * 4, "abcdef")


def drawn(metric):
    """The figure, once its shortest paths are seen to be the sums of the separating splits."""
    found = ks.split_decomposition(metric)
    figure, graph = plot.splits(found), nx.Graph()
    graph.add_nodes_from(places(figure))
    graph.add_weighted_edges_from((p, q, math.dist(p, q)) for p, q in edges(figure))
    at, error = dict(zip(metric.labels, places(figure), strict=True)), 1e-4 * np.max(metric)
    for x in metric.labels:
        lengths = nx.single_source_dijkstra_path_length(graph, at[x])
        sums = [sum(w * s.distance(x, y) for s, w in found.splits.items()) for y in at]
        assert [lengths[at[y]] for y in at] == pytest.approx(np.array(sums, float), abs=error)
    assert {trace.type for trace in figure.data} == {"scatter"}
    return figure


def hovers(figure):
    """The middle of each edge, and what hover says there."""
    top = figure.data[-1]
    return {(x, y): text for x, y, text in zip(top.x, top.y, top.hovertext, strict=True)}


@pytest.mark.parametrize("seed", range(12))
def test_circular_splits_are_drawn_without_crossings(seed):
    rng, size = random.Random(seed), 4 + seed
    order = rng.sample(range(size), size)
    arcs = [order[i:j] for i, j in combinations(range(size), 2) if rng.random() < 4 / size]
    weights = [rng.choice([1, 3, 10, 50]) for _ in arcs]
    for metric in sum_of_splits(arcs, weights, range(size)), tangled_tree(range(size), seed):
        figure = drawn(metric)
        assert crossing(edges(figure)) == []
        assert "Purple" not in figure.layout.title.text


def test_circular_splits_have_one_box_for_each_pair_that_crosses():
    splits = ks.split_decomposition(metric := tangled_tree(range(20))).splits
    boxes = sum(
        all(a & b for a, b in product(s.sides, t.sides)) for s, t in combinations(splits, 2)
    )
    figure = drawn(metric)
    assert figure.data[0].x.count(None) == boxes > 0
    assert len({end for edge in edges(figure) for end in edge}) == 1 + len(splits) + boxes


@pytest.mark.parametrize("seed", range(8))
def test_splits_that_are_not_circular_are_all_drawn(seed):
    rng, size = random.Random(seed), 6 + seed // 2
    sides = [{0, 1}, {0, 2}, {0, 3}] if seed % 2 else [{0, 1, 2}, {1, 2, 3}, {2, 3, 4}, {0, 2, 4}]
    for _ in range(30):
        more = [*sides, set(rng.sample(range(size), rng.randint(1, size // 2)))]
        if ks.is_weakly_compatible([(side, set(range(size)) - side) for side in more]):
            sides = more
    metric = sum_of_splits(sides, [rng.randint(1, 9) for _ in sides], range(size))
    figure = drawn(metric)
    shown = {text for text in hovers(figure).values() if "index" in text}
    assert len(shown) == len(ks.split_decomposition(metric).splits)


def test_a_split_outside_the_circle_is_marked():
    figure = drawn(OCTAHEDRAL)  # with equal weights, where vertices could easily coincide
    assert "Purple" in figure.layout.title.text
    assert "accent3" in {trace.name for trace in figure.data}


@pytest.mark.parametrize("name", MATRICES)
def test_published_matrices(name):
    figure = drawn(published(name))
    assert "Purple" in figure.layout.title.text or crossing(edges(figure)) == []


def test_a_band_is_parallel_and_hover_names_its_sides():
    figure = drawn(sum_of_splits([{0, 1}, {1, 2}], [3, 5], "wxyz"))
    bands = {}
    for p, q in edges(figure):
        _, text = min(hovers(figure).items(), key=lambda it: math.dist(it[0], np.add(p, q) / 2))
        bands.setdefault(text, []).append(np.subtract(q, p))
    assert set(bands) == {"w, x<br>— index 3 —<br>y, z", "w, z<br>— index 5 —<br>x, y"}
    for text, (one, other) in bands.items():
        assert one == pytest.approx(other, abs=1e-4)
        assert f"index {np.hypot(*one):.3g}" in text


def test_hover_counts_the_names_that_it_has_no_room_for():
    figure = plot.splits(ks.split_decomposition(tangled_tree([f"taxon{i:05}" for i in range(30)])))
    texts = [text.replace("<br>", " ") for text in hovers(figure).values()]
    assert any(text.count("taxon") == 21 and text.endswith("and 9 more") for text in texts)


@pytest.mark.parametrize(
    ("stalk", "title"),
    [
        (0, "0 splits, fit 0.0%<br>Low fit: 100.0% of all distance is left out"),
        (2, "1 split, fit 36.4%<br>Low fit: 63.6% of all distance is left out"),
        (31.5, "1 split, fit 90.0%"),
        (10**6, "1 split, fit 99.9%"),
    ],
)
def test_the_title_gives_the_fit(stalk, title):
    graph = [(p, q, 1 + stalk * (q == "z")) for p in "ab" for q in "xyz"]
    assert drawn(ks.Metric.from_graph(graph)).layout.title.text.split(",<br>")[0] == title


def test_the_scale_bar_is_as_long_as_it_says():
    figure = plot.splits(ks.split_decomposition(tangled_tree(range(10))))
    (bar,) = (trace for trace in figure.data if trace.name == "guide")
    (number,) = (note.text[5:] for note in figure.layout.annotations if note.text[:5] == " <br>")
    assert bar.x[2] - bar.x[1] == pytest.approx(float(number), rel=1e-4)


@pytest.mark.parametrize(
    "metric",
    [
        ks.Metric([[0]]),
        ks.Metric([0], "ab"),
        ks.Metric([7]),
        ks.Metric.from_points([0, 2, 2, 5], ks.Line(), labels="abcd"),
        ks.Metric([1, 1, 5], triangle="ignore"),
        cycle(12),
        random_metric(random.Random(0), 7),
        *(ks.Metric([3 * unit, 4 * unit, 5 * unit]) for unit in (1e-9, 10**30, Fraction(1, 3))),
    ],
)
def test_odd_metrics(metric):
    assert len(places(drawn(metric))) == len(metric)


@pytest.mark.parametrize(
    ("metric", "options", "message"),
    [
        (None, {}, r"not a Metric; use split_decomposition\(X\)"),
        (TRIANGLE, {"min_width": 100}, "min_width is 100; give a whole number, 340 or more"),
        (TRIANGLE, {"max_vertices": 0}, "max_vertices is 0"),
        (cycle(6), {"max_vertices": 6}, "more than max_vertices=6 vertices"),
        (OCTAHEDRAL, {"max_vertices": 7}, "more than max_vertices=7 vertices"),
    ],
)
def test_refusals(metric, options, message):
    with pytest.raises(ks.KServerError, match=message):
        plot.splits(ks.split_decomposition(metric) if metric else TRIANGLE, **options)


@pytest.mark.parametrize(
    ("distances", "lengths"),
    [
        ([1000, 995, 800], {"597.5", "402.5", "397.5"}),
        ([10**7 + 1, 10**7, 2], {"9999999.5", "1.5", "0.5"}),
        ([1, 1, Fraction(2, 3)], {"2/3", "1/3"}),
    ],
)
def test_halves_of_whole_distances_are_written_as_decimals(distances, lengths):
    X = ks.Metric(distances, "xyz")
    for figure in plot.splits(ks.split_decomposition(X)), plot.tight_span(ks.tight_span(X)):
        text = figure.to_json().replace("\\u002f", "/")
        assert all(length in text for length in lengths)
        assert not re.search(r"\d/2\b", text)
