"""What a reader sees first, and what they see after turning a solid."""

import numpy as np
import pytest

import kserver as ks
from kserver import plot
from tests.samples import TRIANGLE, cycle


def test_a_run_opens_on_its_first_request_before_any_server_moves():
    run = ks.serve(ks.TightSpanAlgorithm(), ks.Manhattan(), [(0, 0), (8, 1)], [(3, 7), (1, 1)])
    figure = plot.run(run)
    shown = {t.name: list(zip(t.x, t.y, strict=True)) for t in figure.data if t.showlegend}
    assert shown["server"] == [(0, 0), (8, 1)]
    assert shown["request"] == [(3, 7)]
    assert plot.run(ks.serve(ks.Greedy(), TRIANGLE, [0], [])).layout.title.text == "Start"


def solids():
    rng = np.random.default_rng(0)
    for shape in (9, 1, 1), (1, 9, 1), (1, 1, 9), (9, 9, 1), (5, -9, 4.5):
        yield plot.Sketch().line(rng.random((12, 3)) * shape).figure()
    yield plot.Sketch().line([(0, 0, 0), (10, -17, 9), (10, -16, 9)]).figure()  # seen end on
    yield plot.tight_span(ks.tight_span(cycle(6)))
    cities = ["Amsterdam", "Barcelona", "Cambridge", "Dusseldorf", "Edinburgh", "Frankfurt"]
    yield plot.tight_span(ks.tight_span(ks.Metric(np.asarray(cycle(6)), cities)))


@pytest.mark.parametrize("figure", list(solids()))
def test_a_solid_stays_in_a_phones_frame_however_it_is_turned(figure):
    scene, meta, width = figure.layout.scene, figure.layout.meta, 340
    ranges = np.array([scene[f"{axis}axis"].range for axis in "xyz"])
    points = [p for t in figure.data for p in zip(t.x, t.y, t.z, strict=True) if None not in p]
    reach = np.linalg.norm(points - ranges.mean(axis=1), axis=1).max()
    margin = figure.layout.margin
    on_the_site = min(meta["height"] - meta["margin"]["b"], width * meta["aspect"])
    for height in on_the_site, figure.layout.height - margin.t - margin.b:
        # Plotly's orthographic camera shows two units from top to bottom.
        pixels = reach / np.ptp(ranges[0]) * scene.aspectratio.x * height / 2
        assert min(width, height) / 4 < pixels < min(width, height) / 2 - 10
