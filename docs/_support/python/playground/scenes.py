"""The picture of a game after its last request."""

from collections.abc import Sequence
from itertools import pairwise

from _support.python.figures import svg
from _support.python.playground import drawing
from _support.python.playground.boards import Board, Line, Plane
from kserver.algorithms.base import Servers
from kserver.plot import COLOURS
from kserver.plot.engine.style import server_name
from kserver.plot.stages import lives_in_span
from kserver.plot.tracks import Track
from kserver.serving.records import Run
from kserver.spaces.numbers import Array

_PAST = 10  # how many earlier steps the line shows


def scene(board: Board, run: Run) -> svg.Canvas:
    """The board, the last moves, and the servers, each with the route by which it came."""
    canvas, last = board.canvas(), run.steps[-1] if run.steps else None
    real = [run.start, *(step.servers for step in run.steps)]
    histories = {"server": (board.real, real[-2:])}
    if last and last.virtual:
        track, first = _virtual_track(board, run)
        earlier = run.steps[-2].virtual if len(run.steps) > 1 else first
        histories["virtual"] = track, [earlier or (), *last.phases[:-1], last.virtual]
    elif last:
        histories["server"] = board.real, [real[-2], *last.phases[:-1], last.servers]

    routes = {role: _routes(*history) for role, history in sorted(histories.items(), reverse=True)}
    if isinstance(board, Line):
        _draw_past(canvas, run)
    for role, found in routes.items():
        drawing.lines(canvas, found, role)
    if last:
        canvas.pin(board.real.place(last.request), drawing.marker("request"))
    for route in routes.get("virtual", ()):
        canvas.pin(route[-1], drawing.marker("virtual"), route)
    for i, route in enumerate(routes["server"]):
        here = [j for j, p in enumerate(run.servers) if p == run.servers[i]]
        names = ", ".join(map(server_name, here)) * (i == here[0])
        dx, dy = board.room.get(run.servers[i], [(16, -16)])[-1]
        label = svg.text(names, dx * (1 + 0.8 * (len(here) - 1)), dy)
        canvas.pin(route[-1], drawing.marker("server") + label, route)
    return canvas


def _virtual_track(board: Board, run: Run) -> tuple[Track, Servers]:
    """How virtual servers are drawn, and where they start."""
    if not lives_in_span(run):
        return board.real, run.start
    # In a tight span, a point is its distances to the points of the space, or to those seen.
    known = run.start if isinstance(board, Plane) else board.points
    start = tuple(tuple(board.space.distance(p, x) for x in known) for p in run.start)
    return board.virtual([*run.start, *(step.request for step in run.steps)]), start


def _routes(track: Track, history: Sequence[Servers]) -> list[list[Array]]:
    """Each server's way through some positions."""
    return [
        [track.place(own[0]), *(at for p, q in pairwise(own) if p != q for at in track.route(p, q))]
        for own in zip(*history, strict=True)
    ]


def _draw_past(canvas: svg.Canvas, run: Run) -> None:
    recent = run.steps[::-1][:_PAST]
    row = Line.HEIGHT / max(4, len(recent))
    histories = {
        "virtual": [step.virtual for step in run.steps if step.virtual],
        "server": [step.servers for step in run.steps],
    }
    for role, history in histories.items():
        rows = [run.start, *history][::-1][: _PAST + 1] if history else []
        paths = (
            [(float(x), row * t) for t, x in enumerate(own)] for own in zip(*rows, strict=True)
        )
        canvas.lines(paths, COLOURS[role], 1.5, dotted=role == "virtual")
    for t, step in list(enumerate(recent))[1:]:
        canvas.pin((step.request, row * t), svg.marker("circle-open", 9, COLOURS["request"], 1.5))
