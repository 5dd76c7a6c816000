"""A notebook, written as an ordinary page.

mkdocs-jupyter's own HTML is heavy, leaves maths raw and hides links from the link check.
"""

import ast
import re
import textwrap
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import jupytext

from _support.build.examples import Block
from _support.build.store import SUPPORT

_SHARED = re.compile(r"^from _support\.python\.(\w+) import (\w+)$", re.MULTILINE)


def standalone(text: str) -> str:
    """A notebook with each function that it imports from `_support` written out in that place.

    So the notebooks can share a function, and a reader's copy still needs only the wheel.
    """

    def written_out(match: re.Match[str]) -> str:
        module = (SUPPORT / f"python/{match[1]}.py").read_text(encoding="utf-8")
        for node in ast.parse(module).body:
            if isinstance(node, ast.FunctionDef) and node.name == match[2]:
                return f"\n\n{ast.get_source_segment(module, node)}"
        raise ValueError(f"_support.python.{match[1]} has no function called {match[2]}")

    return _SHARED.sub(written_out, text)


@lru_cache(maxsize=16)
def cells(text: str) -> list[Any]:
    """The cells of a jupytext percent file."""
    return list(jupytext.reads(standalone(text), fmt="py:percent").cells)


def blocks(text: str) -> list[Block]:
    """The code of each cell."""
    code_cells = (cell for cell in cells(text) if cell.cell_type == "code")
    return [Block(cell.source, _is_skippable(cell)) for cell in code_cells]


def _is_skippable(cell: Any) -> bool:
    return bool(cell.metadata.get("skippable"))


def prose(text: str) -> str:
    """The Markdown between the code."""
    return "".join(cell.source + "\n\n" for cell in cells(text) if cell.cell_type != "code")


def as_page(text: str, outputs: Iterable[list[dict[str, str]]]) -> str:
    """Write out the cells, with what each code cell showed.

    Cells with the same summary share a fold, unless something is shown between them.
    """
    parts, remaining, open_fold = [], iter(outputs), None
    for cell in cells(text):
        if cell.cell_type != "code":
            parts.append(cell.source)
            open_fold = None
            continue
        own, summary = next(remaining), cell.metadata.get("fold")
        fences = [("{.python .skippable}" if _is_skippable(cell) else "python", cell.source)]
        fences += [("python", output["code"]) for output in own if "code" in output]
        shown = [_shown(output) for output in own if "code" not in output]
        if summary and summary != open_fold:
            parts.append(f'??? example "{summary}"')
        for info, source in fences:
            parts.append(textwrap.indent(f"```{info}\n{source}\n```", "    " if summary else ""))
        parts += shown
        open_fold = None if shown else summary
    return "\n\n".join(parts) + "\n"


def _shown(output: dict[str, str]) -> str:
    if "markdown" in output:  # a table of numbers, of no use in a search
        return f"<div data-search-exclude markdown>\n\n{output['markdown']}\n\n</div>"
    return f"```{{.text .no-copy .output}}\n{output['text'].rstrip()}\n```"
