"""PHYLIP distance files. They declare neither layout nor kind of name, so each is tried."""

import re
from collections.abc import Iterator
from itertools import islice, product, takewhile

from kserver.errors import KServerError
from kserver.formats.cells import is_data, is_diagonal, is_number, is_value, is_zero, rough_value
from kserver.formats.rows import Layout, Row, check_width, diagonal, fault, read_size
from kserver.formats.text import numbered_lines

_LAYOUTS = [  # those with a diagonal come first, because its zeros confirm a reading
    *(Layout(half, True) for half in ("both", "lower", "upper")),
    *(Layout(half, False) for half in ("lower", "upper")),
]
_NAMES = [
    re.compile(r"\s*(\S+)"),  # one word
    re.compile(r"\s*(.+?)(?=\t|  |$)"),  # up to a wide gap
    re.compile(r"(.{1,10})"),  # ten characters
    re.compile(r"\s*(\S+(?: [^\d\s]\S*)*)"),  # up to the first number
    re.compile(r"()"),  # none
]


def find_count(text: str) -> tuple[int, str] | None:
    """The line and the text of a count that stands above the distances, if there is one."""
    opening = islice(((n, line) for n, line in numbered_lines(text) if line.strip()), 100)
    lines = [(n, line.split(maxsplit=20)[:20]) for n, line in opening]
    for i, (n, words) in enumerate(lines):
        below = [words for _, words in lines[i + 1 : i + 10]]
        twice = i == 0 and words == words[:1] * 2 and any(len(row) > 1 for row in below)  # by AAF
        if (len(words) == 1 or twice) and re.fullmatch(r"0*[1-9][0-9]*", words[0]):
            return None if _is_bare_triangle([words, *below]) else (n, words[0])
        if is_data(words) and not words[0].startswith("#"):
            break
    return None


def _is_bare_triangle(lines: list[list[str]]) -> bool:
    """Whether the lone number is a cell of a triangle, above lines of two, three, ... more."""
    stairs = list(takewhile(lambda words: all(map(is_number, words)), lines))
    is_triangle = len(stairs) > 1 and all(len(words) == n for n, words in enumerate(stairs, 1))
    ends = [words[-1] for words in stairs]
    return is_triangle and (len(set(map(rough_value, ends))) == 1 or not is_diagonal(ends[1:]))


def read_rows(text: str, top: int, count: str, limit: int) -> list[Row]:
    """The reading that accounts for every number, or the fault of the one that got furthest."""
    size = read_size(top, count, limit)
    lines = [(n, line.rstrip()) for n, line in numbered_lines(text) if n > top and line.strip()]
    fitting, faults = [], []
    for layout, name in product(_LAYOUTS, _NAMES):
        rows: list[Row] = []
        try:
            rows.extend(_rows(iter(lines), top, size, layout, name))
        except KServerError as error:
            faults.append((_plausible(layout.place(rows), layout), error))
            continue
        fitting.append(layout.place(rows))
        if not layout.diagonal or _plausible(rows, layout) == size:
            return rows
    if fitting:
        return fitting[0]
    raise max(faults, key=lambda pair: pair[0])[1]


def _plausible(rows: list[Row], layout: Layout) -> int:
    """How many rows have 0 or a perfect similarity on the diagonal, or no 0 if there is none."""
    if layout.diagonal:
        return sum(is_zero(x) or bool(re.fullmatch(r"1\.0+|100\.?0*", x)) for x in diagonal(rows))
    return sum(not any(map(is_zero, row.cells)) for row in rows)


def _rows(
    lines: Iterator[tuple[int, str]], n: int, size: int, layout: Layout, name: re.Pattern[str]
) -> Iterator[Row]:
    """Read the rows after line `n`, on one assumption about layout and names."""
    for i in range(size):
        n, line = next(lines, (n, ""))
        if not (match := name.match(line)) or not line:
            raise fault(n, f"the file is cut short after {i} of its {size} rows.")
        row, width = Row(n, match[1].strip() or i), layout.width(i, size)
        row.extend(n, line[match.end() :].split())
        while len(row.cells) < width:
            n, line = next(lines, (n, ""))
            if not line or not is_value(line.split()[0]):
                break
            row.extend(n, line.split())
        advice = "Correct it, or the number of points." if line else "The file is cut short."
        check_width(row, width, advice)
        yield row
    for n, line in lines:
        if is_number(line.split()[-1]) and not line.startswith("#"):
            raise fault(n, f"numbers go on after the {size} rows announced; keep one whole matrix.")
