"""Tables, as rows of text with the header first."""

import math
import re
from collections.abc import Iterable


def cells(rows: Iterable[Iterable[object]]) -> list[list[str]]:
    """Write each cell of a list of rows."""
    return [["∞" if cell == math.inf else str(cell) for cell in row] for row in rows]


def table(*rows: list[object]) -> object:
    """A table for a notebook to show. The first row is the header."""
    from IPython.display import Markdown

    lines = [" | ".join(map(str, row)) for row in rows]
    lines.insert(1, "---" + " | --:" * (len(rows[0]) - 1))
    text = "\n".join(f"| {line} |" for line in lines)
    return Markdown(text)  # type: ignore[no-untyped-call]


def from_markdown(text: str) -> list[list[str]] | None:
    """The rows of a Markdown table, or None for any other text."""
    lines = text.strip().splitlines()
    if len(lines) < 2 or not re.fullmatch(r"[-:| ]+", lines.pop(1)):
        return None
    return [[cell.strip() for cell in line.strip().strip("|").split("|")] for line in lines]
