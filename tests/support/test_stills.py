"""Stills and motion. A browser test compares the stills with plotly's own drawing."""

from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import plotly.graph_objects as go
import pytest

import kserver as ks
from _support.python.figures.spec import prepare, step_of
from _support.python.figures.stills import Still
from kserver import plot
from tests.samples import uniform

HOSTILE = '<script>alert("&")</script>'
TOWNS = ks.Metric([8, 15, 10, 11, 14, 9])


@pytest.mark.parametrize("at", [(1, 1), (1, 1, 1)], ids=["flat", "solid"])
def test_labels_stay_text(at):
    sketch = plot.Sketch(HOSTILE).text(at, HOSTILE + "\x00").point(np.zeros(len(at)), role="server")
    still = Still.of(prepare(sketch.figure()))
    for markup, wanted in (still.file(), 2), (f"<p>{still.in_page()}</p>", 1):
        root = ElementTree.fromstring(markup)
        assert "".join(root.itertext()).count(HOSTILE) == wanted
        assert not any("script" in element.tag for element in root.iter())


def test_names_in_columns_are_all_there():
    names = [f"A rather long name {i}" for i in range(30)]
    still = Still.of(prepare(plot.splits(ks.split_decomposition(uniform(names)), min_width=1100)))
    assert set(names) <= set(ElementTree.fromstring(still.file(1100)).itertext())


def test_a_chart_has_none():
    assert Still.of(prepare(go.Figure(go.Bar(y=[1])))) is None


@pytest.mark.parametrize(
    "run",
    [
        ks.serve(ks.TightSpanAlgorithm(), TOWNS, [0, 1], [2, 3, 0, 1, 2]),
        ks.serve(ks.TreeAlgorithm(), ks.Tree([(0, 1, 2), (1, 2, 3), (1, 3, 4)]), [0, 2], [3, 0, 1]),
        ks.serve(ks.Equipoise(), ks.Manhattan(), [(0, 0), (4, 0), (0, 4)], [(3, 3), (1, 0)]),
    ],
    ids=["span", "tree", "plane"],
)
def test_every_server_that_moves_has_a_route_from_its_old_place_to_its_new(run):
    spec = prepare(plot.run(run))
    steps = [step_of(spec, step)[0] for step in range(len(spec["titles"]))]
    travelled = 0
    for (before, after), moves in zip(pairwise(steps), spec["moves"][1:], strict=True):
        wanted = {
            (index, i): (p, q)
            for index, (old, new) in enumerate(zip(before, after, strict=True))
            if new["showlegend"] and new["name"] != "request"
            for i, (p, q) in enumerate(zip(zip(old["x"], old["y"]), zip(new["x"], new["y"])))  # noqa: B905
            if p != q
        }
        assert {(m["trace"], m["point"]): (m["route"][0], m["route"][-1]) for m in moves} == wanted
        real = (np.diff(m["route"], axis=0) for m in moves if after[m["trace"]]["name"] == "server")
        travelled += sum(np.hypot(*pieces.T).sum() for pieces in real)
    if isinstance(run.space, ks.Tree):  # it is drawn to scale, so a short cut would show
        assert travelled == pytest.approx(run.cost, rel=1e-3)


def test_on_the_line_a_server_follows_its_path_down_the_page():
    spec = prepare(plot.run(ks.serve(ks.DoubleCoverage(), ks.Line(), [0, 10], [3, 8])))
    across = [[[at[0] for at in move["route"]] for move in moves] for moves in spec["moves"]]
    assert [sorted(routes) for routes in across] == [[], [[0, 3], [10, 7]], [[3, 3], [7, 8]]]


def test_a_move_may_be_drawn_before_it_is_made_and_without_a_line_it_is_a_jump():
    path = [(0, 0), (0, 2), (3, 2)]
    places = plot.Sketch().line(path, role="server").point(path[0], role="server")
    later = (plot.Sketch().point(at, role="server") for at in [path[-1], (1, 1)])
    moves = prepare(plot.steps([places, *later]))["moves"]
    assert [[move["route"] for move in step] for step in moves] == [[], [path], []]
