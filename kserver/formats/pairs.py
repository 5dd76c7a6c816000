"""Lists with a line for each pair of points: two names, their distance, and perhaps more."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from kserver.errors import KServerError
from kserver.formats.cells import is_blank, is_number, is_value, parse
from kserver.formats.delimited import MARGIN, too_large
from kserver.formats.rows import Row, fault
from kserver.spaces.inputs import warn

_NO_PAIR = "in a list of pairs, this should be two names and then a number."


class Columns(NamedTuple):
    """Where a line of the list holds the first of its two names, and its distance."""

    names: int
    distance: int


def find_columns(opening: list[Row]) -> Columns | None:
    """The columns of a list of pairs, given its opening lines; `None` if it is no such list."""
    rows = [row for row in opening if any(map(is_number, row.cells[1:MARGIN]))]
    if 3 * len(rows) < len(opening) or not rows:
        return None
    margin = min(row.indent for row in rows)
    lines = [row.cells[margin:] for row in rows if len(row.cells) > margin + 2]
    if 2 * len(lines) <= len(rows):
        return None
    counted = all(cells[0].isdigit() and len(cells) > 3 for cells in lines)  # by R or pandas
    header = [[], *(row.cells[margin:] for row in opening if row.line < rows[0].line)][-1]
    if counted and len(header) == len(lines[0]) - 1:  # R gives its row numbers no header cell
        header = ["", *header]
    header = header if len(header) == len(lines[0]) else []
    first = int(counted and (header[:1] == [""] or _are_words(lines, 2)))
    if not _are_pairs([cells[first:] for cells in lines]):
        return None
    return Columns(margin + first, margin + _distance_column(header, lines[0], first + 2))


def _distance_column(header: list[str], sample: list[str], after_names: int) -> int:
    named = [j for j in range(after_names, len(header)) if "dist" in header[j].lower()]
    if len(named) == 1:
        return named[0]
    if header and sum(map(is_number, sample[after_names:])) > 1:
        warn(
            f"The distances were taken from the column {header[after_names]!r}. To choose one, "
            "make it the only column with 'dist' in its name."
        )
    return after_names


def _are_pairs(lines: list[list[str]]) -> bool:
    """Tell a list from a matrix, which has one name on a line and no more lines than columns."""
    widths, firsts = set(map(len, lines)), {cells[0] for cells in lines}
    is_tall = len(lines) > max(widths) + 1
    if _are_words(lines, 1):
        recur = len(firsts) < len(lines) or any(cells[1] in firsts for cells in lines)
        return is_tall or recur or (len(lines) == 1 and is_number(lines[0][2]))
    pairs = {frozenset(cells[:2]) for cells in lines if cells[0] != cells[1]}
    is_complete = 1 < len(lines) == len(pairs) == math.comb(len(frozenset().union(*pairs)), 2)
    has_names = any(cells[0].isdigit() or not is_value(cells[1]) for cells in lines)
    return len(widths) == 1 and has_names and (is_tall or is_complete)


def _are_words(lines: list[list[str]], column: int) -> bool:
    return 2 * sum(not is_value(cells[column]) for cells in lines) > len(lines)


def read_rows(records: Iterable[Row], columns: Columns, limit: int) -> list[Row]:
    """A row for each point, in order of appearance. A pair may be listed either way, or both."""
    rows: list[Row] = []
    index: dict[str, int] = {}
    skipped: list[tuple[int, list[str]]] = []
    for record in records:
        cells = record.cells + [""] * (columns.distance + 1 - len(record.cells))
        pair, cell = cells[columns.names : columns.names + 2], cells[columns.distance]
        known = pair[0] in index or pair[1] in index or pair[0] == pair[1] != ""
        if not known and not (cell and is_value(cell)):
            skipped.append((record.line, pair))
            if len(skipped) > MARGIN:
                raise fault(skipped[0][0], _NO_PAIR)
            continue
        for name in pair:
            if not name:
                raise fault(record.line, "a name is missing; give two names and a distance.")
            if index.setdefault(name, len(rows)) == len(rows):
                rows.append(Row(record.line, name))
        if len(rows) > limit:
            raise too_large(record.line, limit)
        _enter(rows[index[pair[0]]], index[pair[1]], cell, record.line)
    for line, pair in skipped:  # a title, a header or a note names no point
        if index.keys() & pair or not rows:
            raise fault(line, _NO_PAIR)
    return _mirror(rows)


def _enter(row: Row, j: int, cell: str, line: int) -> None:
    if j >= len(row.cells):
        row.extend(line, [""] * (j + 1 - len(row.cells)))
    old = row.cells[j]
    if old and old != cell and (parse(old, ".") or old) != (parse(cell, ".") or cell):
        raise fault(
            line, f"the list of pairs gives this pair {old} on line {row.lines[j]}; keep one."
        )
    row.cells[j], row.lines[j] = cell, line


def _mirror(rows: list[Row]) -> list[Row]:
    """Fill in the pairs that are listed only the other way round."""
    for row in rows:
        row.extend(row.line, [""] * (len(rows) - len(row.cells)))
    for i, row in enumerate(rows):
        for j, other in enumerate(rows):
            if i != j and is_blank(row.cells[j]):
                if is_blank(other.cells[i]):
                    raise KServerError(
                        f"The file is a list of pairs, but has no distance between {row.label!r} "
                        f"and {other.label!r}. Add it, or use Metric.from_graph for a network."
                    )
                row.cells[j], row.lines[j] = other.cells[i], other.lines[i]
    return rows
