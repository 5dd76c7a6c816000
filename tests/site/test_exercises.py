"""Each exercise's solution passes its check, and each of its plausible mistakes fails."""

import ast

import pytest
from bs4 import BeautifulSoup

from _support.build import exercises
from tests.site.pages import DOCS, address
from tests.support.running import of, page, run  # noqa: F401

FOLDERS = "start", "t-theory", "algorithms", "proofs"
LESSONS = [path for folder in FOLDERS for path in sorted((DOCS / folder).glob("*.md"))]
LESSONS = [
    path for path in LESSONS if path.parent.name != "start" or "\n## Exercise" in path.read_text()
]


@pytest.mark.parametrize("source", LESSONS, ids=address)
def test_a_lessons_exercises(source):
    found = exercises.on_page(source.read_text())
    assert len(found) == source.read_text().count('??? success "Solution') > 0
    for exercise in found:

        def verdict(code, exercise=exercise):
            events = run(*exercise.earlier, code, check=exercise.check)
            return of("verdict", events)[0]["words"], of("error", events)

        asserts = [n for n in ast.walk(ast.parse(exercise.check)) if isinstance(n, ast.Assert)]
        assert all(node.msg for node in asserts), "each assert gives the reader a reason"
        assert verdict(exercise.solution)[0].startswith("Correct")
        assert exercise.mistakes
        for mistake in exercise.mistakes:
            words, errors = verdict(mistake)
            assert words.startswith("Not yet"), mistake
            assert not errors, mistake
            assert "does not have the form" not in words
        for nonsense in "pass", "object()", "[]":
            assert verdict(nonsense)[0].startswith("Not yet"), nonsense


def test_the_lecturers_index_lists_every_exercise(site):
    table = BeautifulSoup((site / "teach/index.html").read_text(), "html.parser")
    listed = [link["href"] for link in table.select("article td a[href$='#exercise']")]
    with_checks = [p for p in site.rglob("index.html") if "data-check=" in p.read_text()]
    assert sorted(listed) == sorted(
        f"../{p.parent.relative_to(site)}/#exercise" for p in with_checks
    )
