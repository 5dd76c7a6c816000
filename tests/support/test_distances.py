"""The Python of "Draw your distances". Each view must agree with the code that it ends with."""

import base64
import contextlib
import io
import re

import pytest

from _support.python.playground import distances


def draw(text, subset=None, **options):
    content = base64.b64encode(text.encode()).decode()
    request = {"content": content, "name": "a.csv", "options": options, "subset": subset}
    return distances.handle(request | {"width": 600}, lambda _: None)


def executed(code):
    """The names that a closing example defines, without the figures, which are slow."""
    names = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(re.sub(r"(?m)^\w+ = plot\..*", "", code), names)
    return names


@pytest.mark.parametrize(
    ("text", "options", "first"),
    [
        (",a,b,c\na,0,1,9\nb,1,0,1\nc,9,1,0", {"triangle": "repair"}, 1),
        (",a,b,c\na,0,3,4\nb,5,0,5\nc,4,5,0", {"symmetry": "average"}, 4),
        (",a,b,c\na,0,?,4\nb,3,0,5\nc,4,5,0", {"symmetry": "lower"}, 3),
        (",a,b,c\na,100,97,96\nb,97,100,95\nc,96,95,100", {"similarity": "100"}, 3),
        (",a,b,c\na,1,0.7,0.6\nb,0.7,1,0.5\nc,0.6,0.5,1", {"similarity": "1"}, 0.3),
    ],
)
def test_a_refusal_offers_its_remedy(text, options, first, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert draw(text)["remedies"][0][:2] == list(*options.items())
    assert '="' not in draw(text)["refused"]
    view = draw(text, **options)
    with pytest.warns(UserWarning) if "triangle" in options else contextlib.nullcontext():  # noqa: PT030
        names = executed(view["code"])
    assert names["X"].distance("a", "b") == first
    assert view["nexus"] == names["D"].to_nexus()


def test_identities_without_a_diagonal_raise_a_doubt(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "a\nb,97\nc,96,95"
    assert [doubt[:2] for doubt in draw(text)["doubts"]] == [["similarity", "100"]]
    assert "doubts" not in draw(text, similarity="100")
    assert "doubts" not in draw("a\nb,3\nc,4,5")


def test_long_names_give_way_to_numbers_on_a_phone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [letter * 50 for letter in "abc"]
    text = "{}\n{},30\n{},40,50".format(*names)
    request = {"content": base64.b64encode(text.encode()).decode(), "name": "a.csv"}
    request |= {"options": {}, "subset": None, "width": 343}
    view = distances.handle(request, lambda _: None)
    labels = {note["text"] for note in view["network"]["figure"]["layout"]["annotations"]}
    assert (view["key"], labels) == (names, {"1", "2", "3", "10", "20", "30"})
    assert view["nexus"] == draw(text)["nexus"]
    assert view["network"]["still"] == draw(text)["network"]["still"]
    assert "key" not in draw(text) | distances.handle(request | {"numbered": False}, print)


def test_a_refusal_shows_its_line():
    assert draw(",a,b,c\na,0,3,4\nb,3,0,oops\nc,4,5,0")["line"] == "3: b,3,0,oops"


def test_too_many_points_call_for_a_subset(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "\n".join(f"p{i}," + ",".join(str(abs(i - j)) for j in range(201)) for i in range(201))
    assert draw(text)["crowded"]
    view = draw(text, subset=[0, 7, 200])
    assert executed(view["code"])["X"].labels == ("p0", "p7", "p200")
    assert view["network"]["figure"]["titles"] == ["2 splits, fit 100%"]
