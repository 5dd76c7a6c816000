"""The plotly trace that draws all the marks of one kind and role."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from kserver.plot.engine.marks import Mark
from kserver.plot.engine.style import COLOURS, LOOKS, Look, escape
from kserver.spaces.numbers import Array

Trace: TypeAlias = dict[str, Any]


def trace(
    kind: str, role: str, marks: Sequence[Mark], solid: bool, digits: int, fine: float
) -> Trace:
    """`solid` means three dimensions. The backdrop is drawn `fine` times its usual size."""
    look, colour = LOOKS[role], COLOURS[role]
    if fine < 1 and not look.legend:
        size, width = round(look.size * fine, 1), round(look.width * fine**0.5, 1)
        look = look._replace(size=size, width=width)
    result: Trace = {"type": "scatter3d" if solid else "scatter", "hoverinfo": "skip"}
    rows: list[Any]
    if kind in ("point", "text"):
        rows = [mark.anchor for mark in marks]
        result |= _markers(kind, marks, look, colour, solid)
    elif kind in ("region", "shell") and solid:
        rows = [corner for mark in marks for corner in mark.at]
        result |= _mesh(kind, marks, colour)
    else:
        paths = [_anticlockwise(m.at) if kind in ("region", "shell") else m.at for m in marks]
        rows = [corner for path in paths for corner in (*path.tolist(), None)]  # None lifts the pen
        result |= _lines(kind, marks, look, colour, solid)
    named = bool(kind == "point" and look.legend)
    for i, axis in enumerate("xyz" if solid else "xy"):
        values = [None if row is None else round(float(row[i]), digits) for row in rows]
        result[axis] = values or [None] * named  # an empty trace would drop out of the legend
    if not solid:
        result["cliponaxis"] = False
    return result | {"name": look.legend or role, "showlegend": named}


def _markers(kind: str, marks: Sequence[Mark], look: Look, colour: str, solid: bool) -> Trace:
    """Text is an annotation, and has an invisible marker only for hover."""
    ring = {"width": 2.5 if "open" in look.symbol else 0, "color": colour}
    size = look.size * (0.55 if solid else 1)
    marker = {"symbol": look.symbol, "size": size, "color": colour, "line": ring}
    return {
        "mode": "markers",
        "marker": marker if kind == "point" else {"opacity": 0, "color": COLOURS["point"]},
        "hoverinfo": "text",
        "hovertext": [escape(mark.hover or mark.label) for mark in marks],
    }


def _mesh(kind: str, marks: Sequence[Mark], colour: str) -> Trace:
    """Each polygon is a fan of triangles from its first corner."""
    starts = np.cumsum([0] + [len(mark.at) for mark in marks]).tolist()
    fans = [(a, t, t + 1) for a, b in pairwise(starts) for t in range(a + 1, b - 1)]
    mesh: Trace = {axis: [fan[i] for fan in fans] for i, axis in enumerate("ijk")}
    mesh |= {"type": "mesh3d", "flatshading": True}
    if kind == "shell":
        lighting = {"ambient": 0.82, "diffuse": 0.3, "specular": 0, "facenormalsepsilon": 0}
        return mesh | {"opacity": 1, "color": "#ffd57a", "lighting": lighting}
    lighting = {"ambient": 0.85, "diffuse": 0.4, "specular": 0}
    return mesh | {"opacity": 0.3, "color": colour, "lighting": lighting}


def _lines(kind: str, marks: Sequence[Mark], look: Look, colour: str, solid: bool) -> Trace:
    if kind in ("region", "shell"):
        fill = f"rgba({', '.join(str(byte) for byte in bytes.fromhex(colour[1:]))}, 0.22)"
        return {"mode": "lines", "fill": "toself", "fillcolor": fill, "line": {"width": 0}}
    width = 1 if kind == "seam" else look.width * (2 if solid else 1)
    line = {"color": colour, "width": width, "dash": "dot" if kind == "dashed" else "solid"}
    if kind == "arrowhead" and not solid:
        head = {"symbol": "arrow", "angleref": "previous", "standoff": 6, "color": colour}
        head |= {"line": {"width": 1.5, "color": colour}, "opacity": 1}
        return {"mode": "markers", "line": line, "marker": head | {"size": [0, 11, 0] * len(marks)}}
    return {"mode": "lines", "line": line}


def _anticlockwise(corners: Array) -> Array:
    """Regions must all wind one way, or where they overlap they cancel."""
    x, y = (corners - corners[0]).T
    return corners if x[:-1] @ y[1:] >= y[:-1] @ x[1:] else corners[::-1]
