"""Finding a table among titles and notes.

- The table runs from the first line that is mostly numbers to the last such line.
- Its header is the nearest line above it that repeats a row's name, or is about as wide as it.
- A line without numbers is still a row if the header has its name or number, or if it is the
  lone name with which a triangle begins or ends.
- Every other line is a title or a note. If one is next to the table and could be a damaged row, the
  file is refused or a warning is given. Such a line is never dropped silently.
"""

from collections.abc import Iterable
from itertools import islice, pairwise

from kserver.errors import KServerError
from kserver.formats.cells import is_data, is_diagonal, is_number, is_value, is_zero, rough_value
from kserver.formats.delimited import COMMENT, MARGIN
from kserver.formats.header import is_header, is_numeric_header
from kserver.formats.rows import Row, fault, too_large
from kserver.spaces.inputs import warn


def trim(records: Iterable[Row], limit: int) -> list[Row]:
    """Drop an empty left margin, and whatever is above a header that names the row below it."""
    rows = list(islice(records, limit + MARGIN + 1))
    if len(rows) > limit + MARGIN:
        raise too_large(limit, line=rows[-1].line)
    for i, (row, below) in enumerate(pairwise(rows[:MARGIN])):
        name = next(filter(None, below.cells))
        if name in row.cells and not is_value(name) and not any(map(is_number, row.cells)):
            rows = rows[i:]
            break
    data = [row for row in rows if is_data(row.cells)]
    margin = min((row.indent for row in data), default=0)
    rows = [row for row in rows if len(row.cells) > margin]
    # An upper triangle, whose first row may reach into the margin.
    is_bare = bool(data) and not data[-1].cells[margin]
    for row in rows:
        if not (is_bare and any(row.cells[:margin])):
            del row.cells[:margin]
            row.room -= margin
    return rows


def separate(rows: list[Row]) -> tuple[Row | None, list[Row], list[Row], list[Row]]:
    """The header if there is one, titles if there is none, the body, and the notes below."""
    data = [i for i, row in enumerate(rows) if is_data(row.cells)]
    if not data:
        raise KServerError(
            "No distances were found: no line is mostly plain numbers. Give a matrix, a list of "
            "pairs, or a PHYLIP, NEXUS or MEGA file of distances."
        )
    above, body, below = rows[: data[0]], rows[data[0] : data[-1] + 1], rows[data[-1] + 1 :]
    if is_numeric_header(body):
        above, body = body[:1], body[1:]
    labels, width = {row.cells[0] for row in body} - {""}, max(len(row.cells) for row in body)
    for i in reversed(range(len(above))):
        if is_header(names := above[i].cells, labels, width):
            # The last row of an upper triangle may be "5. fir", under a header that ends in 5.
            last = f"{names[-1]}. ", f"{names[-1]} "
            more = [row for row in below if row.cells[0] in names or row.cells[0].startswith(last)]
            body = _unwrap(above[i], above[i + 1 :] + body + more)
            below = [row for row in below if row not in more]
            while len(body) >= len(names) and _is_note(body[-1], names, labels):
                below.insert(0, body.pop())
            return above[i], [], body, below
    # A triangle without a diagonal begins or ends with a line that holds a single cell.
    above = [row for row in above if not row.cells[0].startswith(COMMENT)]
    if above and _lacks_diagonal(body[:20], -1):
        body.insert(0, above.pop())
    elif below and _lacks_diagonal(body[::-1][:20], 0):
        body.append(below.pop(0))
    return None, above, body, below


def _is_note(row: Row, names: list[str], labels: set[str]) -> bool:
    """Whether a short last row, though it ends in a number, is no part of a labelled table."""
    return len(row.cells) <= 2 and row.cells[0] not in names and labels >= set(names[1:])


def _lacks_diagonal(rows: list[Row], end: int) -> bool:
    """Whether the rows have one, two, ... numbers after a first cell, with no diagonal at `end`."""
    numbers = [list(filter(is_number, pushed_left(row)[1:])) for row in rows]
    ends = [found[end] for found in numbers if found]
    grows = len(numbers[0]) == 1 and all(len(found) > 1 for found in numbers[1:2])
    if grows and len(ends) > 2 and set(map(rough_value, ends)) == {100}:
        warn("The 100s were read as distances. If they are a diagonal, begin any title with '# '.")
    return grows and not (is_zero(ends[0]) and is_diagonal(ends))


def pushed_left(row: Row) -> list[str]:
    """The cells from the first filled one."""
    return row.cells[row.indent :]


def _unwrap(header: Row, rows: list[Row]) -> list[Row]:
    """Join the blocks of columns, each with its header, in which R prints a wide table."""
    labels = [row.cells[0] for row in rows]
    height = labels.index(labels[-1]) + 1
    tops, names = range(height, len(rows), height + 1), labels[:height]
    repeats = all(labels[i + 1 :][:height] == names and {*rows[i].cells} <= {*names} for i in tops)
    if not repeats or len(set(names)) < max(height, 2):
        return rows
    for i in tops:
        header.cells += rows[i].cells
        for row, more in zip(rows[:height], rows[i + 1 :], strict=False):
            row.lines = row.lines or [row.line] * (len(row.cells) - 1)
            row.extend(more.line, more.cells[1:])
    return rows[:height]


def check_beside(
    body: list[tuple[int, int]], others: list[Row], could_grow: bool, is_open: bool
) -> None:
    """Refuse the next of the other lines if it may well be one more row; warn if it just could be.

    `body` has the line and the width of each row, from that side of the table inwards.
    """
    if not others:
        return
    other, cells, (line, width) = others[0], others[0].cells, body[0]
    spacing = abs(line - body[1][0]) if len(body) > 1 else 1
    adjoins = could_grow and abs(other.line - line) <= spacing
    fits = len(cells) > 1 and len(cells) - width in (0, 1)
    is_prose = len(cells) == 1 and " " in cells[0] and other.room <= width
    is_damaged = fits and any(map(is_value, cells[1:]))
    is_missed = is_open and could_grow and (fits or adjoins) and not is_prose
    if is_damaged or is_missed:
        raise fault(
            other.line,
            f"{cells[0][:40]!r} could begin a row, but its distances are missing or not numbers. "
            "Correct them, or if this is a title or a note, begin it with '# '.",
        )
    if fits or adjoins:
        warn(f"Line {other.line}, {cells[0][:40]!r}, was taken for a title or a note, not a row.")
