"""Draw your distances: from a file's bytes and some choices to figures, or to a refusal."""

import base64
import io
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import plotly.graph_objects as go

import kserver as ks
from _support.python.examples.output import Emit
from _support.python.figures.spec import prepare
from _support.python.figures.stills import Still
from _support.python.playground import listing
from kserver import plot
from kserver.formats.text import read_text
from kserver.ttheory.decomposition import SplitDecomposition

View = dict[str, Any]

MOST_READ, MOST_DRAWN, MOST_VERTICES = 1000, 200, 4000
_SLIDE, _NARROW = 1100, 500  # pixels
_LOW = 0.6  # the least share of identity that is taken for one
_MOST_LETTERS = 140  # of all the names together
# For an argument that a refusal names, the values to offer, and the words on their buttons.
_REMEDIES = {
    "triangle": {"repair": "Repair with shortest paths", "ignore": "Keep them, for a network only"},
    "symmetry": {
        "average": "Average",
        "lower": "Use the lower half",
        "upper": "Use the upper half",
    },
    "decimal": {".": "Decimal points", ",": "Decimal commas"},
    "similarity": {"100": "Use 100 − each value", "1": "Use 1 − each value"},
    "block": {"1": "Read the first block", "2": "Read the second"},
}


def handle(request: dict[str, Any], emit: Emit) -> View:
    """Read `content`, in base64, with `options`; keep the `subset` of indices; draw for `width`.

    `numbered` says whether the points get numbers and a key. Without it, that depends on the room.
    """
    options = {k: int(v) if v.isdigit() else v for k, v in request["options"].items()}
    try:
        whole, cautions = _read(request["content"], tuple(options.items()))
    except ks.KServerError as error:
        return _refusal(str(error), request["content"])
    subset, names = request["subset"], list(map(str, whole.labels))
    view: View = {"names": names, "cautions": cautions}
    if "similarity" not in options and (top := _likely_top(whole)):
        doubt = f"All values lie between {_LOW * top:g} and {top}. Are they similarities?"
        view["cautions"] = [*cautions, doubt]
        view["doubts"] = [_remedy("similarity", str(top))]
    metric = whole if subset is None else whole.subset([whole.labels[i] for i in subset])
    if len(metric) > MOST_DRAWN:
        words = f"There are {len(metric):,} points, and this page draws at most {MOST_DRAWN}."
        return view | {"refused": words, "remedies": [], "line": None, "crowded": True}

    emit({"doing": f"Finding the splits of {len(metric)} points"})
    decomposition, width = ks.split_decomposition(metric), max(340, request["width"])
    view["nexus"], shown, parts = decomposition.to_nexus(), metric, decomposition
    if _wants_numbers(request, metric):
        view["key"] = list(map(str, metric.labels))
        shown, parts = _numbered(metric, decomposition)
    try:
        view["network"] = _figure(plot.splits, parts, decomposition, width)
    except ks.KServerError as error:
        return view | {"refused": str(error), "remedies": [], "line": None, "crowded": True}
    emit({"doing": "Finding the tight span"})
    try:
        span = cache(partial(ks.tight_span, max_vertices=MOST_VERTICES, max_cells=100_000))
        view["span"] = _figure(plot.tight_span, span(shown), span(metric), width)
    except ks.KServerError as error:
        view |= _without_span(str(error))
    name = _keep(request["name"], request["content"])
    return view | {"code": _code(name, options, subset and metric.labels, "span" in view)}


@lru_cache(maxsize=1)
def _read(content: str, options: tuple[tuple[str, Any], ...]) -> tuple[ks.Metric, list[str]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        metric = ks.read_metric(_file(content), max_points=MOST_READ, **dict(options))
    return metric, [str(warning.message) for warning in caught]


def _likely_top(metric: ks.Metric) -> int | None:
    """100 or 1, if the values look like identities that came without their telltale diagonal."""
    values = np.asarray(metric, dtype=float)[np.triu_indices(len(metric), 1)]
    fits = (top for top in (1, 100) if ((_LOW * top <= values) & (values <= top)).all())
    return next(fits, None) if len(set(values)) > 1 else None


def _wants_numbers(request: dict[str, Any], metric: ks.Metric) -> bool:
    """The reader's choice; or else whether the names would crowd the picture off a phone."""
    if (chosen := request.get("numbered")) is not None:
        return bool(chosen)
    return request["width"] < _NARROW and len("".join(map(str, metric.labels))) > _MOST_LETTERS


def _numbered(metric: ks.Metric, parts: SplitDecomposition) -> tuple[ks.Metric, SplitDecomposition]:
    """The same metric and splits, on points that are called 1, 2 and so on."""
    number = {label: i for i, label in enumerate(metric.labels, 1)}
    splits = {
        ks.Split(*(map(number.get, side) for side in split.sides)): index
        for split, index in parts.splits.items()
    }
    shown, residue = (ks.Metric(x, number.values(), "ignore") for x in (metric, parts.residue))
    return shown, replace(parts, splits=splits, residue=residue)


def _file(content: str) -> io.BytesIO:
    return io.BytesIO(base64.b64decode(content))


def _keep(name: str, content: str) -> str:
    """Put the file in the browser's memory, where the page's closing example will look for it."""
    path = Path(Path(name).name[-100:].strip(".") or "distances.txt")
    path.write_bytes(_file(content).read())
    return path.name


def _refusal(message: str, content: str) -> View:
    """The message, the line that it names, and buttons in place of its advice on arguments."""
    line = None
    if number := re.search(r"\b[Ll]ine (\d+)", message):
        with suppress(ks.KServerError, IndexError), warnings.catch_warnings(action="ignore"):
            text = read_text(_file(content), None, MOST_READ).split("\n")[int(number[1]) - 1]
            line = f"{number[1]}: {text[:300]}"
    cause, *advice = re.split(r"(?<=\.) (?=[A-Z])", message)
    words = " ".join([cause, *(sentence for sentence in advice if not _remedies(sentence))])
    return {"refused": words, "line": line, "remedies": _remedies(message)}


def _remedies(message: str) -> list[list[str]]:
    """A remedy for each choice that a message names."""
    values = set(re.findall(r'"([^"]+)"', message) + re.findall(r"=([\d.]*\d)", message))
    values |= {"2"} if "block=" in message else set()  # it names only the first and the last
    named = (name for name in _REMEDIES if f"{name}=" in message)
    return [_remedy(name, v) for name in named for v in _REMEDIES[name] if v in values]


def _remedy(argument: str, value: str) -> list[str]:
    """The argument, its value and a button's words."""
    return [argument, value, _REMEDIES[argument][value]]


def _without_span(message: str) -> View:
    if "triangle=" in message:
        words = "These distances break the triangle inequality, so they have no tight span."
        return {"spanless": words, "remedies": _remedies(message)}
    if "max_" in message:
        return {"spanless": "The tight span is too large to draw here.", "crowded": True}
    return {"spanless": message}


def _figure(draw: Callable[..., go.Figure], shown: Any, named: Any, width: int) -> View:
    """A figure for this screen, and a still of one for a slide, which always has the names."""
    slide = Still(prepare(draw(named, min_width=_SLIDE))).file(_SLIDE)
    return {"figure": prepare(draw(shown, min_width=width)), "still": slide}


def _code(name: str, options: dict[str, Any], labels: Any, has_span: bool) -> str:
    given = "".join(f", {key}={value!r}" for key, value in options.items())
    return listing.script(
        f"X = ks.read_metric({name!r}{given})\n"
        + f"X = X.subset({list(labels or ())})\n" * bool(labels),
        "D = ks.split_decomposition(X)",
        "network = plot.splits(D)",
        *["span = plot.tight_span(ks.tight_span(X))"] * has_span,
    )
