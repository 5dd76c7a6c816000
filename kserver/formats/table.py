"""A matrix in a delimited file, and the columns that its cells belong in.

A cell stays in its column, unless the rows are exactly as wide as those of an upper triangle that
is pushed to the left, or of a square without its diagonal. A triangle without names has one more
point than rows, unless its edge is a diagonal: zeros, blanks, or all 1 or all 100.
"""

from collections.abc import Iterable

from kserver.formats.cells import is_blank, is_diagonal, is_value
from kserver.formats.header import are_increasing, are_numbered, are_unlike_distances
from kserver.formats.naming import is_upper, match_columns
from kserver.formats.row_names import gather_names, take_names
from kserver.formats.rows import Layout, Row, check_width, diagonal, fault, too_large
from kserver.formats.surroundings import check_beside, pushed_left, separate, trim
from kserver.spaces.inputs import warn


def read_rows(records: Iterable[Row], limit: int) -> list[Row]:
    """The labelled rows of the table, with their cells in the order of the rows."""
    header, above, rows, below = separate(gather_names(trim(records, limit)))
    body = [(row.line, len(row.cells)) for row in rows]
    take_names(header, rows)
    if rows[0].label is None:
        _complete_bare_triangle(rows, header)
    if header is not None:
        _check_above_triangle(header, rows)
        match_columns(header, rows)
    elif rows[0].label is None:
        for i, row in enumerate(rows):
            row.label = i
    if len(rows) > limit:
        raise too_large(limit, line=rows[limit].line)
    _place(rows, header)
    # Where a triangle is widest, only a header with every name can tell that it ends there.
    is_open = header is None or len(rows) > len(body)
    grows_down = all(map(is_blank, rows[0].cells[1:]))
    grows_up = all(map(is_blank, rows[-1].cells[: len(rows) - 1]))
    check_beside(body[::-1], below, could_grow=grows_down, is_open=is_open)
    check_beside(body, above[::-1], could_grow=grows_up, is_open=is_open)
    return rows


def _check_above_triangle(header: Row, rows: list[Row]) -> None:
    """Above an upper triangle without labels, a damaged first row has the shape of a header."""
    has_value = any(is_value(cell) and cell.lower() != "x" for cell in header.cells)
    are_sorted = are_increasing(["0", *header.cells]) or are_numbered(header.cells)
    if rows[0].label is None and has_value and not are_sorted and is_upper(rows):
        raise fault(header.line, "this could be a header or a damaged row. Give each row a name.")


def _complete_bare_triangle(rows: list[Row], header: Row | None) -> None:
    """Add the empty row of a triangle that has neither labels nor a diagonal."""
    stairs, pushed = range(1, len(rows) + 1), [pushed_left(row) for row in rows]
    lower = [len(row.cells) for row in rows] == [*stairs]
    upper = header is None and [len(cells) for cells in pushed] == [*stairs[::-1]]
    if not (lower or upper) or is_diagonal([cells[-1 if lower else 0] for cells in pushed]):
        return
    firsts = [cells[0] for cells in pushed]
    if header is None and are_unlike_distances([Row(0, None, cells) for cells in pushed]):
        doubt = "the first column of this triangle could be labels or distances"
        raise fault(rows[0].line, f"{doubt}. Add a header that names the points.")
    if len(firsts) > 2 and (are_increasing(firsts) or (upper and are_numbered(pushed[0]))):
        warn("All numbers were taken for distances. If some are labels, put a letter before each.")
    for row, cells in zip(rows, pushed, strict=True):
        row.cells = cells if upper else row.cells
    rows.insert(0 if lower else len(rows), Row(rows[0 if lower else -1].line, None))


def _place(rows: list[Row], header: Row | None) -> None:
    """Put cells in their columns, if spaces or a push to the left have hidden the empty ones."""
    layouts = [Layout("upper", False)]
    if any(rows[0].cells[:1]):  # or else the diagonal is empty, and no row is known by its width
        layouts.insert(0, Layout("upper", True))
    if header and not is_diagonal(diagonal(rows)):
        layouts.append(Layout("both", False))
    for layout in layouts:
        if [len(row.cells) for row in rows] == layout.widths(len(rows)):
            layout.place(rows)
            return
    if too_wide := [row for row in rows if len(row.cells) > len(rows)]:
        check_width(too_wide[0], len(rows), "Correct it, or add the rows that are missing.")
