"""Rows of text, which every format is read into. Every fault is named with its line."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from kserver.errors import KServerError, Remedy
from kserver.formats.cells import is_blank, parse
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

    @property
    def filled(self) -> int:
        """The number of cells that are not blank."""
        return sum(not is_blank(cell) for cell in self.cells)

    def drop_empty_end(self) -> None:
        """Remove the empty cells at the end."""
        while self.cells and not self.cells[-1]:
            self.cells.pop()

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


def diagonal(rows: list[Row], start: int = 0) -> list[str]:
    """Cell `start` of the first row, the next cell of the second, and so on; empty if absent."""
    return [row.cells[j] if j < len(row.cells) else "" for j, row in enumerate(rows, start)]


def fault(line: int, message: str) -> KServerError:
    """An error about one line of the file."""
    return KServerError(f"Line {line}: {message}", line=line)


def too_large(limit: int, unit: str = "points", line: int | None = None) -> KServerError:
    """The error for a file that has more points, bytes or lines than `max_points` allows."""
    cause = f"{f'Line {line}: the' if line else 'The'} file is past the limit of {limit:,} {unit}."
    return KServerError(cause, line=line, remedy=Remedy("max_points", [], "Raise max_points."))


def read_size(line: int, text: str, limit: int) -> int:
    """A number of points, checked against the limit."""
    size = parse(text, ".")
    if not isinstance(size, int) or size < 1:
        raise fault(line, f"the number of points is {text[:40]!r}; give a positive whole number.")
    if size > limit:
        raise too_large(limit, line=line)
    return size


def check_width(row: Row, width: int, advice: str) -> None:
    """Refuse a row with the wrong number of cells."""
    if len(row.cells) != width:
        problem = f"the row {row.label!r} has {len(row.cells)} distances, but should have {width}"
        raise fault(row.line, f"{problem}. {advice}")


def check_labels(labels: Iterable[tuple[int, Point]]) -> None:
    """Refuse a label that is repeated. Each comes with its line."""
    seen: dict[Point, int] = {}
    for line, label in labels:
        if label in seen:
            message = f"the name {label!r} is repeated from line {seen[label]}"
            raise fault(line, f"{message}; make names distinct.")
        seen[label] = line
