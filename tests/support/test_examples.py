"""The browser's runner, under the ordinary interpreter. A plain script is the reference."""

import random
import sys

import pytest

from _support.python.examples import output, session
from tests import processes
from tests.support.running import of, page, run  # noqa: F401

SKETCH = "from kserver import plot\nsketch = plot.Sketch({!r}).point((0, 0))\n"


def printed(events):
    assert of("error", events) == []
    return "".join(of("text", events))


def printed_by_a_script(examples, folder):
    """What each example prints when they all run as one file, in a new interpreter."""
    (folder / "script.py").write_text("\nprint(end='@')\n".join(examples))
    return processes.python("script.py", cwd=folder).split("@")


@pytest.mark.parametrize(
    "examples",
    [
        ["import bisect\ndeck = [700, 41]", "bisect.insort(deck, 9000)", "print(sum(deck))"],
        ["a = 1", "a += 1\nprint(a)", "b = a", "a = 9", "print(a, b)"],
        ["a = []\nb = a", "b.append(1)\nprint(a)", "print(a)"],
        ["a = []\ndef add():\n    a.append(1)", "add()\nprint(a)", "print(a)"],
        ["def f(seen=[]):\n    seen.append(1)\n    return seen", "print(f())", "print(f())"],
        ["def f():\n    return g", "g = 1\nprint(f())", "g = 2", "print(f())"],
        ["class C:\n    n = 0", "C.n += 1\nprint(C.n)", "print(C().n)"],
        [
            "def make(n=0):\n  def f():\n    nonlocal n\n    n += 1\n    return n\n  return f",
            "f = make()",
            "print(f())",
            "print(f())",
        ],
        ["import functools\n@functools.cache\ndef f():\n    print('once')", "f()", "f()"],
        ["a = iter([1, 2])\nb = (x for x in 'ab')", "print(next(a))", "print(next(a), next(b))"],
        ["import random\nrandom.seed(1)", "print(random.random())", "print(random.random())"],
        ["import numpy as np\nnp.random.seed(1)", "print(np.random.rand())"],
        ["import numpy as np\na = np.ones(2) / 3", "a *= 2\nprint(a)", "print(a)"],
        ["import numpy as n", "print(n.ones(1) / 3)", "n.set_printoptions(precision=2)"],
        ["import decimal as d", "print(d.Decimal(1) / 3)", "d.getcontext().prec = 3"],
        ["f = open('a', 'w').close()", "print(1, file=open('a', 'a'))\nprint(open('a').read())"],
        ["import warnings\nwarnings.simplefilter('ignore')", "warnings.warn('no')\nprint(1)"],
        [
            "import kserver as ks\ngame = ks.Simulation(ks.Greedy(), ks.Line(), [0])",
            "print(game.request(3).cost)",
            "print(game.request(5).cost)",
        ],
        ["import kserver as ks", "print(ks.Greedy())", "ks.Greedy.__repr__ = lambda _: 'mine'"],
        ["from __future__ import annotations\ndef f(x: A): ...", "def g(x: B): ...\nprint(1)"],
        ["import pickle\nclass A: n = 1", "print(pickle.loads(pickle.dumps(A())).n, __name__)"],
        ["from dataclasses import *\n@dataclass\nclass A:\n    n: 'int'", "print(A(1))"],
    ],
    ids=lambda examples: examples[0][:30],
)
def test_clicks_in_any_order_print_what_a_script_prints(examples, tmp_path):
    expected, indices = printed_by_a_script(examples, tmp_path), range(len(examples))
    for index in -1, -1, *indices, *random.Random(0).choices(indices, k=12):
        assert printed(run(*examples, index=index)) == expected[index]


def test_a_failing_doctest_is_reported():
    code = 'import doctest\ndef f():\n    """\n    >>> f()\n    2\n    """\n    return 1\n'
    assert "failed=1, attempted=1" in printed(run(code + "doctest.testmod(verbose=False)"))


def test_without_a_seed_each_run_draws_new_numbers():
    assert len({printed(run("import random", "random.random()")) for _ in range(3)}) == 3


def test_an_earlier_example_runs_again_only_after_an_edit():
    assert of("running", run("a = [1]", "b = a * 2", "b")) == [0, 1, 2]
    assert of("running", run("a = [1]", "b = a * 2", "b * 2")) == [2]
    assert of("running", run("a = [1]", "b = a * 2", "b * 2", "a")) == [3]
    events = run("a = [5]", "b = a * 2", "b")
    assert (of("running", events), printed(events)) == ([0, 1, 2], "[5, 5]\n")


def test_a_slow_example_is_not_run_twice(monkeypatch):
    monkeypatch.setattr(session, "_SLOW_SECONDS", -1)
    run("a = 1", "b = 2", "c = 3", "d = 4")
    assert of("running", run("a = 1", "b = 7", "c = 3", "d = 4")) == [1, 2, 3]


def test_a_skippable_example_runs_only_if_a_later_one_asks_for_its_names():
    assert of("running", run("a = b = 1", "a = 2", "b", skippable=[1])) == [0, 2]
    assert printed(run("a = b = 1", "a = 2", "a", skippable=[1])) == "2\n"
    assert printed(run("a = b = 1", "a = 2\na", skippable=[1])) == "2\n"


def test_a_name_that_the_reader_removed_is_gone():
    run("a = 1", "a")
    (error,) = of("error", run("b = 1", "a"))
    assert error["message"] == "NameError: name 'a' is not defined"


def test_the_next_page_finds_nothing_of_this_one():
    limit = sys.getrecursionlimit()
    run("import kserver, sys\nkserver.serve = open('a', 'w').close()\nsys.setrecursionlimit(4321)")
    session.handle(None, print)
    code = "import kserver as ks, os, sys\nos.listdir(), callable(ks.serve), 'kserver' in dir()"
    assert printed(run(code + "\nsys.getrecursionlimit()")) == f"([], True, False)\n{limit}\n"


@pytest.mark.parametrize(
    ("code", "shown", "notes"),
    [
        (">>> a = 1\n>>> a + 1\n7\n\nprint(a)", "2\n1\n", 1),
        ("a = 2\n    >>> for i in range(a):\n    ...     print(i)\n    ...", "0\n1\n", 0),
        ('a = """\n>>> 1\n"""\nprint(a.split())', "['>>>', '1']\n", 0),
    ],
)
def test_pasted_prompts(code, shown, notes):
    events = run(code)
    assert (printed(events), len(of("note", events))) == (shown, notes)


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("%pip install numpy", "nothing can be installed"),
        ("!pip install numpy", "nothing can be installed"),
        ("%time sum(range(9))", "perf_counter"),
        ("%%timeit", "perf_counter"),
        ("%matplotlib inline", "only in Jupyter"),
        ("a = input('k? ')", "Write the value in the code"),
    ],
)
def test_what_cannot_work_here_gets_advice(line, advice):
    (error,) = of("error", run(f"a = 1\n{line}"))
    assert advice in error["message"]
    assert [place["line"] for place in error["places"]] == [2]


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


def test_a_mistake_in_an_earlier_example_stops_the_run_as_in_a_script():
    events = run("a = 1", "1 / 0", "a")
    assert (of("text", events), of("error", events)[0]["places"][0]["example"]) == ([], 1)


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
    for _ in range(2):
        events = run("import warnings\nwarnings.warn('careful')")
        assert printed(events) == "UserWarning: careful\n"


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("a = sketch.figure()", [["a"]]),
        ("a = sketch.figure()\na.show()\na", [["a"]]),
        ("sketch.figure()", [[]]),
        ("a = sketch.figure()\n@@a.layout.height = 300", [["a"]]),
        ("a = sketch.figure()\n@@len(a.data)\nb = sketch.figure()", [["b"]]),
        ("for _ in range(99): sketch.figure().show()", [[]] * output.MOST_PICTURES),
    ],
)
def test_a_figure_that_is_defined_or_shown_is_sent_once(code, names):
    events = run(SKETCH.format("A <b> & $1"), *code.split("@@"))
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


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("a = 3\na + 1", "Correct. Well found."),
        ("4\n5", "Not yet. Too large."),
        ("print(4)", "Not yet. End your code with"),
        ("4\na = 4", "Not yet. End your code with"),
        ("'four'", "Not yet. Your answer does not have the form"),
        ("'4'", "Not yet. Give a number. Write numbers without quotes."),
        ("1 / 0", "Not yet. The code stopped with an error."),
        ("ks = answer = None\n4", "Correct"),
    ],
)
def test_the_last_expression_is_the_answer(code, words):
    check = "assert answer != '4', 'Give a number.'\n"
    check += "assert answer <= ks.Line().distance(1, 5), 'Too large.'\nremark = 'Well found.'"
    (verdict,) = of("verdict", run(code, check=check))
    assert verdict["words"].startswith(words)
    assert verdict["isCorrect"] == words.startswith("Correct")
