"""TeX is rendered by KaTeX while building, so that it needs no script and a mistake is fatal."""

import html
import json
import re
from pathlib import Path

from _support.build import node
from _support.build.store import digest, kept

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_STAND_IN = re.compile(
    r'<(span|div) class="arithmatex" data-formula="(\d+)"[^>]*>(.*?)</\1>([.,;:)]*)', re.DOTALL
)
_UNBROKEN = 24  # symbols; a formula this short stays on one line, with its punctuation
_RENDER = """(formulas) => formulas.map(([tex, displayMode]) => {
  try { return require("katex").renderToString(tex, { displayMode, strict: "error" }); }
  catch (error) { return { error: `${error.message} (in ${tex})` }; }
})"""


def extract(page: str, shelf: Path) -> tuple[str, list[str]]:
    """Render a page's formulas, and leave plain text in their place for the search index."""
    formulas = [(html.unescape(tex), tag == "div") for tag, tex in _FORMULA.findall(page)]
    if not formulas:
        return page, []

    def render(folder: Path) -> None:
        (folder / "formulas.json").write_text(json.dumps(node.evaluate(_RENDER, formulas)))

    key = digest(json.dumps(formulas), _RENDER, node.LOCK.read_bytes())
    rendered = json.loads((kept(shelf, key, render) / "formulas.json").read_bytes())
    if errors := [result["error"] for result in rendered if isinstance(result, dict)]:
        raise ValueError("; ".join(errors))
    numbers = iter(range(len(rendered)))

    def stand_in(match: re.Match[str]) -> str:
        n = next(numbers)
        text = re.sub(r"<[^>]+>", "", rendered[n].partition("<annotation")[0])
        marks = f'data-formula="{n}"' + " data-search-exclude" * (match[1] == "div")
        return f'<{match[1]} class="arithmatex" {marks}>{text}</{match[1]}>'

    return _FORMULA.sub(stand_in, page), rendered


def restore(page: str, rendered: list[str]) -> str:
    """Put the rendered formulas into the finished page."""

    def formula(match: re.Match[str]) -> str:
        tag, number, text, punctuation = match.groups()
        element = f'<{tag} class="arithmatex">{rendered[int(number)]}</{tag}>{punctuation}'
        is_short = tag == "span" and len(text) <= _UNBROKEN
        return f'<span class="unbroken">{element}</span>' if is_short else element

    return _STAND_IN.sub(formula, page)
