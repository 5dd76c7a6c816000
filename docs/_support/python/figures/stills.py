"""The opening step of a prepared sketch, drawn as plotly would draw it, but in SVG."""

import html
import re
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

import numpy as np

from _support.python.figures import svg
from _support.python.figures.motion import pieces
from _support.python.figures.spec import Part, plain_text, step_of
from kserver.plot.engine.viewport import screen_axes
from kserver.spaces.numbers import Array

_PHONE, _DESKTOP = 343, 688  # a figure's width in pixels
_INK, _FONT = "#20242b", "system-ui, Helvetica, Arial, sans-serif"
_LINE = 18  # pixels for a line of the title


class Still:
    """A sketch without its interaction. `Still.of` gives None for a chart."""

    def __init__(self, figure: Part) -> None:
        self._data, self._layout = step_of(figure, figure["shown"])
        self._title, self._shape = figure["titles"][figure["shown"]], figure["shape"]
        self._margin, self._scene = self._shape["margin"], self._layout.get("scene")
        self._project: Callable[[Array], Array] = lambda points: points
        if self._scene:  # an orthographic scene is two units high
            self._project, self._corners = _camera(self._scene), np.array([(-1, -1), (1, 1)])
        else:
            self._corners = np.transpose([self._layout[f"{a}axis"]["range"] for a in "xy"])

    @classmethod
    def of(cls, figure: Part) -> "Still | None":
        """The still of a prepared figure, if it is a sketch."""
        return cls(figure) if figure["shape"] else None

    def in_page(self) -> str:
        """HTML that lies exactly under what plotly will draw."""
        canvas = self._canvas()
        if "yaxis2" in self._layout:  # names in columns keep their height as the drawing shrinks
            for kind, width in ("narrow", _PHONE), ("wide", _DESKTOP):
                canvas.parts.append(svg.element("g", self._labels(width), class_=f"still-{kind}"))
        else:
            canvas.parts.append(self._labels(_DESKTOP))
        inset = " ".join(f"{self._margin[side]}px" for side in "trbl")
        entries = "".join(
            f'<span><svg viewBox="-20 -10 40 20">{mark}</svg>{html.escape(name)}</span>'
            for name, mark in self._legend()
        )
        legend = entries and f'<p class="still-legend" aria-hidden="true">{entries}</p>'
        return canvas.in_page(inset, "100cqh" if self._scene else "") + legend

    def file(self, width: int = _DESKTOP) -> str:
        """A file for a slide, with the title and the legend."""
        canvas, (across, down, height) = self._canvas(), self._sizes(width)
        canvas.parts.append(self._labels(width))
        top = _LINE * len(self._title.splitlines()) + 8 * bool(self._title)
        x = (width + self._margin["l"] - self._margin["r"] - across) / 2
        y = top + (height + self._margin["t"] - self._margin["b"] - down) / 2
        parts = [
            svg.element("rect", width="100%", height="100%", fill="white"),
            svg.text(self._title, width / 2, top / 2 + 2, 14, text_anchor="middle", fill=_INK),
            canvas.markup(x=x, y=y, width=across, height=down),
        ]
        for i, (name, mark) in enumerate(legend := list(self._legend())):
            where = f"translate({width / 2 + 100 * (i - len(legend) / 2) + 20},{top + height - 15})"
            parts.append(svg.element("g", mark + svg.text(name, 18, 0, 12), transform=where))
        size = {"width": width, "height": top + height, "viewBox": f"0 0 {width} {top + height}"}
        look = {"color": _INK, "font_family": _FONT}
        return svg.element(
            "svg", "".join(parts), xmlns="http://www.w3.org/2000/svg", **size, **look
        )

    def _sizes(self, width: int) -> tuple[float, float, int]:
        """The bare drawing's width and height, and the whole plot's height."""
        margin, aspect = self._margin, svg.Canvas(*self._corners).aspect
        room, ends = width - margin["l"] - margin["r"], margin["t"] + margin["b"]
        height = min(self._shape["height"], round(room * self._shape["aspect"]) + ends)
        across = height - ends if self._scene else min(room, (height - ends) / aspect)
        return across, across * aspect, height

    def _canvas(self) -> svg.Canvas:
        canvas = svg.Canvas(*self._corners)
        for trace in self._data:
            if trace["type"] == "mesh3d":
                self._mesh(canvas, trace)
            elif trace.get("fill") == "toself":
                canvas.regions(self._runs(trace), trace["fillcolor"])
            elif trace.get("mode") == "lines":
                line, dotted = trace["line"], trace["line"].get("dash") == "dot"
                width = line["width"] / (2 if self._scene else 1)
                canvas.lines(self._runs(trace), line["color"], width, dotted)
            else:
                self._points(canvas, trace)
        return canvas

    def _runs(self, trace: Part) -> list[Array]:
        return [self._project(np.array(run)) for run in pieces(trace)]

    def _axes(self) -> str:
        return "xyz" if self._scene else "xy"

    def _points(self, canvas: svg.Canvas, trace: Part) -> None:
        look = trace.get("marker", {})
        for run in self._runs(trace):
            if trace.get("mode") == "text":
                for at, words in zip(run, trace["text"], strict=False):
                    canvas.pin(at, svg.text(plain_text(words)))
            elif look.get("symbol") == "arrow":
                canvas.pin(run[-1], svg.arrowhead(run[0], run[-1], look["color"]))
            elif look.get("opacity") != 0:
                for at in run:
                    canvas.pin(at, self._marker(look))

    def _marker(self, look: Part, most: float = np.inf) -> str:
        size = min(most, look["size"] * (1.7 if self._scene else 1))
        return svg.marker(look["symbol"], size, look["color"])

    def _mesh(self, canvas: svg.Canvas, trace: Part) -> None:
        """Paint the polygons from far to near. Each is a fan of triangles from its first corner."""
        fans = groupby(zip(trace["i"], trace["k"], strict=True), lambda triangle: triangle[0])
        points = self._runs(trace)
        polygons = [points[0][first : max(fan)[1] + 1] for first, fan in fans]
        edge = {"stroke": "#e69f00", "stroke_width": 0.5, "vector_effect": "non-scaling-stroke"}
        look = {"opacity": trace["opacity"]} if trace["opacity"] < 1 else edge
        for polygon in sorted(polygons, key=lambda corners: corners[:, 2].mean()):
            canvas.regions([polygon], trace["color"], **look)

    def _legend(self) -> Iterator[tuple[str, str]]:
        for trace in self._data:
            if trace.get("showlegend") and self._layout.get("showlegend"):
                yield plain_text(trace["name"]), self._marker(trace["marker"], most=16)

    def _labels(self, width: int) -> str:
        canvas, (_, down, height) = svg.Canvas(*self._corners), self._sizes(width)
        middle = self._corners[:, 1].mean()
        stretch = (height - self._margin["t"] - self._margin["b"]) / down

        def place(at: list[Any], axis: str) -> Array:
            if axis == "y2":
                at[1] = middle + (at[1] - middle) * stretch
            return np.asarray(self._project(np.array([at]))[0])

        for shape in self._layout.get("shapes", ()):
            steps = re.findall(r"([ML])([^,]+),([^ML]+)", shape.get("path", ""))
            axes = shape["yref"] if isinstance(shape.get("yref"), list) else ["y"] * len(steps)
            paths: list[list[Array]] = []
            for (kind, x, y), axis in zip(steps, axes, strict=True):
                paths += [[]] * (kind == "M")
                paths[-1].append(place([float(x), float(y)], axis))
            canvas.lines(paths, shape.get("line", {}).get("color", "grey"), 0.8)
        for note in (self._scene or self._layout).get("annotations", ()):
            if note.get("visible", True):
                at = place([note[axis] for axis in self._axes()], note.get("yref", "y"))
                canvas.pin(at, _note(note))
        return "".join(canvas.parts)


def _note(note: Part) -> str:
    words, font = plain_text(note["text"]), note.get("font", {})
    size, pointer = font.get("size", 13), ""
    side = {"left": 1, "right": -1}.get(note.get("xanchor", ""), 0)
    dx, dy = note.get("xshift", 0) + 3 * side, -note.get("yshift", 0)
    if note.get("showarrow"):  # the pointer stops at the text's box
        dx, dy, lines = note["ax"], note["ay"], words.split("\n")
        half = 0.31 * size * max(map(len, lines)) + 2, 0.65 * size * len(lines) + 1
        reach = 1 - min(half[0] / max(abs(dx), 0.1), half[1] / max(abs(dy), 0.1), 1)
        pointer = svg.element("line", x2=dx * reach, y2=dy * reach, stroke=note["arrowcolor"])
    look = {
        "font_weight": 600 if font.get("weight") == 600 else None,
        "font_family": font.get("family"),
        "text_anchor": [None, "start", "end"][side],
    }
    return pointer + svg.text(words, dx, dy, size, **look)


def _camera(scene: Part) -> Callable[[Array], Array]:
    """From points in space to across, up and toward the eye."""
    ranges = np.array([scene[f"{axis}axis"]["range"] for axis in "xyz"])
    scales = [scene["aspectratio"][axis] for axis in "xyz"] / np.ptp(ranges, axis=1)
    screen = screen_axes(np.array([scene["camera"]["eye"][axis] for axis in "xyz"]))
    return lambda points: (points - ranges.mean(axis=1)) * scales @ screen.T
