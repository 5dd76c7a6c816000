"""The browser's runner, under the ordinary interpreter. Running a page whole is the reference."""

import contextlib
import io
import json

import pytest

from _support.python.examples import output
from _support.python.examples.needs import Page
from _support.python.examples.session import Session

SKETCH = "from kserver import plot\nsketch = plot.Sketch({!r}).point((0, 0))\n"


def run(*examples, index=-1, session=None, figures=(), tables=()):
    events = []
    request = {"examples": examples, "index": index % len(examples)}
    (session or Session()).run(request | {"figures": figures, "tables": tables}, events.append)
    return json.loads(json.dumps(events))


def of(kind, events):
    return [event[kind] for event in events if kind in event]


def printed(events):
    assert of("error", events) == []
    return "".join(of("text", events))


def printed_by_the_whole_page(examples):
    names = {"__name__": "__main__"}
    for code in examples:
        with contextlib.redirect_stdout(io.StringIO()) as last:
            exec(code, names)
    return last.getvalue()


@pytest.mark.parametrize(
    ("examples", "needed"),
    [
        (["a = 1", "b = 2", "print(a)"], [0]),
        (["a = 1", "a = 2", "print(a)"], [1]),
        (["a = 1", "a += 1", "b = a", "a = 9", "print(b)"], [0, 1, 2]),
        (["x = 1", "for x in 2, 3:\n    print(x)"], []),
        (["x = 1", "print([x for x in (2, 3)])"], []),
        (["x = 1", "y = [x + i for i in (2, 3)]\nx = 0\nprint(y)"], [0]),
        (["a = []", "a.append(1)", "print(a.count(1))", "print(a)"], [0, 1]),
        (["a = {}", "a[1] = 2", "a.pop(1)\na[3] = 4", "print(a)"], [0, 1, 2]),
        (["a = []", "def add(to):\n    to.append(1)", "add(a)", "print(a)"], [0, 1, 2]),
        (["a = []\ndef add():\n    a.append(1)", "b = add()", "print(a)"], [0, 1]),
        (["def f():\n    return g", "g = 1", "g = 2", "print(f())"], [0, 2]),
        (
            ["class C:\n    def f(self):\n        return g", "c = C()", "g = 3", "print(c.f())"],
            [0, 1, 2],
        ),
        (["def f():\n    global g\n    g = 4", "f()", "print(g)"], [0, 1]),
        (["a = iter([1, 2])", "b = next(a)", "print(next(a))"], [0, 1]),
        (["import math\nslow = 1", "print(math.pi)"], []),
        (["import math as m, cmath", "print(m.e, cmath.e)"], []),
        (["from math import *", "from os import *", "print(pi, sep)"], [0, 1]),
        (["import xml.dom", "import xml.sax", "print(xml.dom.Node, xml.sax.parse)"], [0, 1]),
        (["import random", "random.seed(1)", "print(random.random())"], [1]),
        (
            ["import random\nrng = random.Random(1)", "a = rng.random()", "print(rng.random())"],
            [0, 1],
        ),
        (["open('a.txt', 'w').write('b')", "print(open('a.txt').read())"], [0]),
        (
            [
                "import kserver as ks\ngame = ks.Simulation(ks.Greedy(), ks.Line(), [0])",
                "step = game.request(3)",
                "print(game.request(5).cost)",
            ],
            [0, 1],
        ),
    ],
)
def test_an_example_runs_what_it_needs_and_gives_the_same_every_time(
    examples, needed, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    plan = Page(examples).plan(len(examples) - 1)
    assert [step.example for step in plan[:-1] if not step.line] == needed
    session = Session()
    for index in -1, -1, *range(len(examples)), -1:
        events = run(*examples, index=index, session=session)
        if index == -1:
            assert printed(events) == printed_by_the_whole_page(examples)


def test_an_earlier_example_runs_again_only_when_it_has_changed():
    session = Session()
    assert of("running", run("a = [1]", "b = a * 2", "b", session=session)) == [0, 1, 2]
    assert of("running", run("a = [1]", "b = a * 2", "b * 2", session=session)) == [2]
    events = run("a = [5]", "b = a * 2", "b", session=session)
    assert (of("running", events), printed(events)) == ([0, 1, 2], "[5, 5]\n")


def test_a_name_that_the_reader_removed_is_gone():
    session = Session()
    run("a = 1", "a", session=session)
    (error,) = of("error", run("b = 1", "a", session=session))
    assert error["message"] == "NameError: name 'a' is not defined"


def test_only_the_examples_own_output_shows():
    assert printed(run("a = 'x'\nprint(a)", "a\nNone\nprint(a)\n1 + 1")) == "'x'\nx\n2\n"


@pytest.mark.parametrize(
    ("examples", "message", "places"),
    [
        (["1\n1 / 0"], "ZeroDivisionError: division by zero", [(0, 2, "1 / 0")]),
        (["print(1)\nx = = 1"], "SyntaxError: invalid syntax", [(0, 2, "x = = 1")]),
        (["a = (1", "a"], "SyntaxError: '(' was never closed", [(0, 1, "a = (1")]),
        (["def f():\n  [][0]", "f()"], "IndexError", [(1, 1, "f()"), (0, 2, "[][0]")]),
        (["def f():\n  f()\nf()"], "RecursionError", [(0, 3, "f()"), (0, 2, "f()")]),
        (
            ["import kserver\nkserver.Metric([-1])"],
            "KServerError: d(",
            [(0, 2, "kserver.Metric([-1])")],
        ),
        (["raise SystemExit"], "SystemExit", [(0, 1, "raise SystemExit")]),
        (["\nimport nothing", "nothing"], "ModuleNotFoundError", [(0, 2, "import nothing")]),
    ],
)
def test_an_error_names_the_readers_lines_alone(examples, message, places):
    (error,) = of("error", run(*examples))
    assert error["message"].startswith(message)
    assert [tuple(place.values()) for place in error["places"]] == places


def test_a_mistake_in_an_example_that_is_not_needed_does_no_harm():
    assert printed(run("a = 1", "b = (a", "1 / 0", "a")) == "1\n"


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("for i in range(5000): print(i)", "".join(f"{i}\n" for i in range(output.MOST_LINES))),
        ("print('x' * 10**6)", "x" * output.MOST_CHARACTERS),
        ("print('\\n' * 10**6)", "\n" * output.MOST_LINES),
    ],
    ids=["lines", "characters", "both"],
)
def test_long_output_is_cut_and_says_so(code, shown):
    events = run(code)
    assert printed(events) == shown
    assert ["cut" in note for note in of("note", events)] == [True]


def test_a_warning_shows_on_every_run():
    session = Session()
    for _ in range(2):
        events = run("import warnings\nwarnings.warn('careful')", session=session)
        assert printed(events) == "UserWarning: careful\n"


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("a = sketch.figure()", [["a"]]),
        ("a = sketch.figure()\na.show()\na", [["a"]]),
        ("sketch.figure()", [[]]),
        ("for _ in range(99): sketch.figure().show()", [[]] * output.MOST_PICTURES),
    ],
)
def test_a_figure_that_is_defined_or_shown_is_sent_once(code, names):
    events = run(SKETCH.format("A <b> & $1"), code)
    assert of("names", events) == names
    assert of("figure", events)[0]["titles"] == ["A <b> & $1"]


def test_only_the_last_value_of_a_name_is_the_pages_figure():
    examples = SKETCH.format(""), "a = sketch.figure()", "a = sketch.figure()"
    assert of("places", run(*examples, index=1, figures=["a"])) == [[]]
    assert of("places", run(*examples, index=2, figures=["a"])) == [["a"]]


def test_a_figure_that_the_site_cannot_draw_is_explained():
    (note,) = of("note", run("import plotly.graph_objects as go\ngo.Figure(go.Pie(values=[1]))"))
    assert "pie" in note
    assert "scatter" in note


def test_tables():
    markdown = "from IPython.display import Markdown\nMarkdown('| a | b |\\n|---|--:|\\n| 1 | 2 |')"
    assert of("table", run(markdown)) == [[["a", "b"], ["1", "2"]]]
    assert of("table", run("rows = [['a'], [1]]\nb = [[1]]", tables=["rows"])) == [[["a"], ["1"]]]
