"""How the servers get from one step of an animation to the next.

A move is drawn as a line, in the step after it or the one before. So a route is such a line from
where a server was to where one now is. Without one it jumps, since its path is unknown.
"""

from itertools import groupby
from typing import Any

Part = dict[str, Any]
Point = tuple[float, ...]

_MOVERS = "server", "virtual", "adversary"


def moves(before: list[Part], after: list[Part], notes: list[Part]) -> list[Part]:
    """For each marker that moves: its trace, its index there, its route, and its label's index."""
    found = []
    for index, trace in enumerate(after):
        if trace.get("name") not in _MOVERS or not trace.get("showlegend"):
            continue
        old, new = _rows(before[index]), _rows(trace)
        routes = [line for line in _new_lines(before, after, trace["name"]) if line[0] in old]
        announced = _new_lines(after, before, trace["name"])
        # Servers keep their order, so one that has changed its place has the first claim.
        for point in sorted(range(len(new)), key=lambda i: old[i : i + 1] == [new[i]]):
            fitting = [line for line in routes if line[-1] == new[point]]
            own = [
                line for line in announced if [line[0], line[-1]] == [*old[point:][:1], new[point]]
            ]
            if fitting or own:
                route = min(fitting + own, key=lambda line: [line[0]] != old[point:][:1])
                routes = [line for line in routes if line is not route]
                label = _label(notes, new[point], trace["hovertext"][point])
                found.append({"trace": index, "point": point, "route": route, "label": label})
    return found


def _rows(trace: Part) -> list[Point]:
    return list(zip(*(trace[axis] for axis in "xyz" if axis in trace), strict=True))


def pieces(trace: Part) -> list[list[Point]]:
    """The runs of points in a trace, which gaps divide."""
    runs = groupby(_rows(trace), lambda row: row[0] is None)
    return [list(run) for is_gap, run in runs if not is_gap]


def _new_lines(before: list[Part], after: list[Part], role: str) -> list[list[Point]]:
    """The lines in the role's own colour, or in an accent, that only `after` has."""
    found = []
    for old, new in zip(before, after, strict=True):
        if new.get("mode") == "lines" and new.get("name", "").startswith((role, "accent")):
            known = pieces(old)
            found += [line for line in pieces(new) if line[0] != line[-1] and line not in known]
    return found


def _label(notes: list[Part], at: Point, hover: str) -> int | None:
    """The annotation that names a marker, unless it is shared with another."""
    for index, note in enumerate(notes):
        place = tuple(note.get(axis) for axis in "xyz"[: len(at)])
        if place == at and note.get("text") in (hover, hover.partition(" ")[0]):
            return index
    return None
