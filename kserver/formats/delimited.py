"""Lines with a delimiter between their cells, as spreadsheets, pandas and R write them."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, takewhile

from kserver.errors import KServerError
from kserver.formats.cells import is_data, is_number
from kserver.formats.rows import Row, fault
from kserver.formats.text import numbered_lines

MARGIN = 100  # room for titles, notes and empty columns around a table
COMMENT = "# "
_ROW_NUMBER = re.compile(r"\A[0-9]+: (?=\S*[A-DF-Za-df-z_])")  # Clustal's, before a name


def find_delimiter(text: str) -> str:
    """The first delimiter that turns a good share of the opening lines into numbers."""
    filled = (line for _, line in numbered_lines(text) if line.strip())
    lines = [line[:2000] for line in islice(filled, MARGIN) if not line.startswith(COMMENT)]
    scores = {mark: sum(_shows_numbers(line, mark) for line in lines) for mark in "\t;|, "}
    return next(mark for mark, score in scores.items() if score >= 0.6 * max(scores.values()))


def _shows_numbers(line: str, delimiter: str) -> bool:
    """Whether the delimiter makes the line a row of a matrix, or a pair and its distance."""
    cells = list(map(str.strip, _split([line], delimiter)))[: -1 if len(line) == 2000 else None]
    if len(cells) > 1 and is_data(cells):
        return True
    # "a 0,1 0,2" is no pair, but has decimal commas.
    return any(map(is_number, cells[2:4])) and not re.fullmatch(r"\d+\s+\d+", cells[1])


def read_records(text: str, delimiter: str, limit: int) -> Iterator[Row]:
    """The lines that are neither empty nor comments, without the empty cells at their ends."""
    # The last of the opening comments may be a header, as numpy.savetxt writes it.
    opening = takewhile(lambda pair: pair[1].startswith(COMMENT), numbered_lines(text))
    header = sum(1 for _ in opening) * (delimiter != " ")
    lines = numbered_lines(text)
    for n, line in lines:
        is_comment = line.startswith(COMMENT) or line == "#\n"
        if is_comment and not (n == header and delimiter in line):
            continue
        line = _ROW_NUMBER.sub("", " ".join(line.split())) if delimiter == " " else line
        if line.rstrip(delimiter + "\n").count(delimiter) > 4 * (limit + MARGIN):
            raise too_large(n, limit)
        rest = chain([line], (more for _, more in lines))  # a quoted cell may span lines
        try:
            record = _split(rest, delimiter) if '"' in line else line.split(delimiter)
        except csv.Error:
            raise fault(n, "a cell is far too long; look for a quote that is not closed.") from None
        cells = list(map(str.strip, record))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(n, None, cells, room=len(record))


def _split(lines: Iterable[str], delimiter: str) -> list[str]:
    return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))


def too_large(line: int, limit: int) -> KServerError:
    """The error for a table that has too many rows, columns or names."""
    return fault(line, f"the table is past the limit of {limit:,} points; raise max_points.")
