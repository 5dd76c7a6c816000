"""Run every Python example in the pages, the README and the docstrings as a test."""

import doctest

from sybil import Region, Sybil
from sybil.evaluators.doctest import DocTestEvaluator
from sybil.evaluators.python import PythonEvaluator
from sybil.parsers.abstract.doctest import DocTestStringParser
from sybil.parsers.rest import DocTestParser

from _support.build.examples import FENCES, is_session

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
_sessions = DocTestStringParser(DocTestEvaluator(FLAGS))


def python_fences(document):
    """Sybil's own Markdown parser would skip `pycon`, `py` and any fence with attributes."""
    for fence in FENCES(document):
        source = fence.lexemes["source"]
        if not is_session(source):
            yield Region(fence.start, fence.end, source, PythonEvaluator())
            continue
        # The block is dedented, so each example is found again by its line.
        lines = document.text[fence.start : fence.end].splitlines(keepends=True)
        for region in _sessions(source, document.path):
            start = fence.start + len("".join(lines[: region.parsed.lineno + 1]))
            yield Region(start, start + 1, region.parsed, region.evaluator)


pages = Sybil([python_fences], patterns=["*.md"])
docstrings = Sybil([DocTestParser(FLAGS)], patterns=["*.py"], path="kserver")
pytest_collect_file = (pages + docstrings).pytest()
