"""Telling labels from distances, which is hard only when the labels are numbers.

A first line of numbers is a header if it repeats the first column, if it counts 1, 2, 3 above rows
with names, or if it is one line more than a square without names needs. A square without names also
repeats its first column in its first line, so there the corner must be a word or be empty.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from kserver.formats.cells import is_blank, is_nothing, is_number, is_value, is_zero, rough_value
from kserver.formats.rows import Row, diagonal, fault
from kserver.spaces.inputs import warn


def is_header(cells: list[str], labels: set[str], width: int) -> bool:
    """Whether a line above the numbers names their columns, rather than being a title."""
    if labels.intersection(cells[1:]):
        return True
    return len(cells) >= width - 1 and not all(map(is_blank, cells[1:]))


def is_numeric_header(rows: list[Row]) -> bool:
    """Whether the first row holds labels that are numbers, such as years or sample numbers."""
    if len(rows) < 2:
        return False
    top, second, names = rows[0].cells, rows[1].cells, [row.cells[0] for row in rows[1:]]
    if not is_value(names[0]) and _counts_columns(top, rows[1:]):
        return True
    if is_number(top[0]):  # no corner cell
        if len(set(top)) < len(top) or len(names) < len(top) or len(top) == 1 < len(names):
            return False
        if top == names[: len(top)]:
            return len(second) > 1 and is_zero(second[1])
        # In a road chart, the rows begin with the second name and one distance.
        chart = len(second) == 2 and len(top) > 1 and top[1:] == names[: len(top) - 1]
        return chart or (len(top) == len(names) and is_zero(second[0]))
    if top[1:] == names and len(second) == len(top) and all(map(is_value, names)):
        _check_corner(rows)  # a square without labels looks the same, but for its first cell
    shared = set(filter(is_number, names)).intersection(top[1:])
    return 2 * len(shared) + (not top[0]) > len(names)


def _counts_columns(top: list[str], rows: list[Row]) -> bool:
    """Whether a line above named rows numbers their columns, as "Species 1 2 3" does."""
    if not top[0] or is_number(top[0]):
        return are_numbered(top if top[0] else top[1:]) and top != ["1", "2"]
    # The first row of an upper triangle could look the same.
    is_no_row = rows[0].cells[0].startswith(("1. ", "1 ")) or rows[-1].filled >= rows[0].filled
    is_count = top[1:4] == ["1", "2", "3"] and are_numbered(top[1:]) and len(rows) > 2
    return is_count and is_no_row and all(map(is_nothing, diagonal(rows, 1)))


def _check_corner(rows: list[Row]) -> None:
    """Refuse a first cell that could be a damaged 0 as well as the corner of a header."""
    corner, *names = rows[0].cells
    is_word = re.match(r"(?!inf$|#.*[!?]$)\W*[^\W\d]", corner, re.I) and not is_blank(corner)
    if is_word or not (corner or is_blank(rows[1].cells[1])):
        if are_unlike_distances(rows[1:]):
            return
        if are_increasing(names):
            warn(f"Line {rows[0].line} was taken for labels. If it is a row, begin it with 0.")
            return
    raise fault(
        rows[0].line,
        f"these could be labels or distances. If they are distances, replace the first cell, "
        f"{corner!r}, with 0. If they are labels, put a letter before each.",
    )


def are_unlike_distances(rows: list[Row]) -> bool:
    """Whether the first cells are serial numbers, or of another kind or size than the rest."""
    firsts = [row.cells[0] for row in rows]
    numbers = sorted({int(cell) for cell in firsts if re.fullmatch("[0-9]{1,99}", cell)})
    if len(numbers) < len(rows):
        return False
    steps = {b - a for a, b in pairwise(numbers)}
    rest = [rough_value(c) for row in rows[:20] for c in row.cells[1:20]]
    if steps <= {1} or (len(steps) == 1 and len(rows) > 2) or float in map(type, rest):
        return True
    return not max(rest) / 2 <= max(map(int, firsts[:20])) <= 2 * max(rest)


def are_increasing(cells: list[str]) -> bool:
    """Whether each number is greater than the one before, as in a sorted list of labels."""
    return all(a < b for a, b in pairwise(map(rough_value, cells)))


def are_numbered(labels: Sequence[object]) -> bool:
    """Whether the labels only count: 0, 1, ... or 1, 2, ... or R's V1, V2, ..."""
    digits = [re.sub("^[VX]", "", str(label)) for label in labels]
    return any(digits == [str(i + start) for i in range(len(labels))] for start in (0, 1))
