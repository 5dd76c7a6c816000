"""Rows of text, which every format is read into. Every fault is named with its line."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from kserver.errors import KServerError
from kserver.formats.cells import parse
from kserver.spaces.base import Point


@dataclass
class Row:
    """One point's label and cells. `lines` has each cell's line, where a row can take several."""

    line: int
    label: Point
    cells: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    room: int = 0  # in a table, how many cells its line had, with the empty ones at the end

    @property
    def indent(self) -> int:
        """The number of empty cells at the start."""
        return next(j for j, cell in enumerate(self.cells) if cell)

    def extend(self, line: int, cells: list[str]) -> None:
        """Add the cells of one line."""
        self.cells += cells
        self.lines += [line] * len(cells)


class Layout(NamedTuple):
    """Which cells a file holds: the "lower" triangle, the "upper" or "both"."""

    half: str
    diagonal: bool

    def width(self, i: int, size: int) -> int:
        """The number of cells in row i."""
        return {"lower": i, "upper": size - 1 - i, "both": size - 1}[self.half] + self.diagonal

    def widths(self, size: int) -> list[int]:
        """The number of cells in each row."""
        return [self.width(i, size) for i in range(size)]

    def place(self, rows: list[Row]) -> list[Row]:
        """Move each cell to its column, by filling in blanks before it."""
        for i, row in enumerate(rows):
            blanks = i * (self.half == "upper") + (not self.diagonal)
            at = 0 if self.half == "upper" else i
            row.cells[at:at], row.lines[at:at] = [""] * blanks, [row.line] * blanks
        return rows


def diagonal(rows: list[Row]) -> list[str]:
    """The i-th cell of each row i, which is empty where the row is shorter."""
    return [row.cells[i] if i < len(row.cells) else "" for i, row in enumerate(rows)]


def fault(line: int, message: str) -> KServerError:
    """An error about one line of the file."""
    return KServerError(f"Line {line}: {message}")


def read_size(line: int, text: str, limit: int) -> int:
    """A number of points, checked against the limit."""
    size = parse(text, ".")
    if not isinstance(size, int) or size < 1:
        raise fault(line, f"the number of points is {text[:40]!r}; give a positive whole number.")
    if size > limit:
        raise fault(line, f"{size:,} points are past the limit of {limit:,}; raise max_points.")
    return size


def check_widths(rows: list[Row], widths: list[int], source: str) -> None:
    """Refuse a row with the wrong number of cells. `source` is what declares the layout."""
    for row, width in zip(rows, widths, strict=False):
        if len(row.cells) != width:
            raise fault(
                row.line,
                f"the row {row.label!r} has {len(row.cells)} distances, but {source} call for "
                f"{width}. Correct the row or those.",
            )


def check_labels(labels: Iterable[tuple[int, Point]]) -> None:
    """Refuse a label that is repeated. Each comes with its line."""
    seen: dict[Point, int] = {}
    for line, label in labels:
        if label in seen:
            message = f"the name {label!r} is repeated from line {seen[label]}"
            raise fault(line, f"{message}; make names distinct.")
        seen[label] = line
