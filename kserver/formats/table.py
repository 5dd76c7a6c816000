"""A matrix in a delimited file: its labels, and the columns that its cells belong in."""

from collections.abc import Iterable

from kserver.formats.cells import is_blank, is_diagonal, is_value, is_zero
from kserver.formats.delimited import too_large
from kserver.formats.header import are_increasing, are_unlike_distances
from kserver.formats.naming import match_columns
from kserver.formats.rows import Layout, Row, diagonal, fault
from kserver.formats.surroundings import check_beside, pushed_left, separate, trim
from kserver.spaces.inputs import warn


def read_rows(records: Iterable[Row], limit: int) -> list[Row]:
    """The labelled rows of the table, with their cells in the order of the rows."""
    header, above, rows, below = separate(trim(records, limit))
    body = [(row.line, len(row.cells)) for row in rows]
    if _has_row_labels(header, rows):
        for row in rows:
            row.label = row.cells.pop(0)
            if not row.label:
                raise fault(row.line, "the row has no name; give it one, or delete it.")
    else:
        _complete_bare_triangle(rows, header)
    if header is not None:
        match_columns(header, rows)
    elif rows[0].label is None:
        for i, row in enumerate(rows):
            row.label = i
    if len(rows) > limit:
        raise too_large(rows[limit].line, limit)
    _place(rows, header)
    # Where a triangle is widest, only a header with every name can tell that it ends there.
    is_open = header is None or len(rows) > len(body)
    is_lower = all(map(is_blank, rows[0].cells[1:]))
    is_upper = all(map(is_blank, rows[-1].cells[: len(rows) - 1]))
    check_beside(body[::-1], below, could_grow=is_lower, is_open=is_open)
    check_beside(body, above[::-1], could_grow=is_upper, is_open=is_open)
    return rows


def _has_row_labels(header: Row | None, rows: list[Row]) -> bool:
    firsts = [row.cells[0] for row in rows]
    if sum(not is_value(cell) for cell in firsts) > len(rows) / 2:
        return True
    if header is not None and (not header.cells[0] or set(firsts) <= set(header.cells[1:])):
        return True
    if header is not None and len(firsts) > 1 and firsts[:-1] == header.cells[1:]:
        return True
    wide = all(len(row.cells) == len(rows) + 1 for row in rows)
    return wide and all(is_zero(row.cells[i + 1]) for i, row in enumerate(rows))


def _complete_bare_triangle(rows: list[Row], header: Row | None) -> None:
    """Add the empty row of a triangle that has neither labels nor a diagonal."""
    stairs, pushed = range(1, len(rows) + 1), [pushed_left(row) for row in rows]
    lower = [len(row.cells) for row in rows] == [*stairs]
    upper = header is None and [len(cells) for cells in pushed] == [*stairs[::-1]]
    if not (lower or upper) or is_diagonal([cells[-1 if lower else 0] for cells in pushed]):
        return
    firsts = [cells[0] for cells in pushed]
    if header is None and are_unlike_distances([Row(0, None, cells) for cells in pushed]):
        raise fault(
            rows[0].line,
            "the first column of this triangle could be labels or distances. Add a header that "
            "names the points.",
        )
    if header is None and len(firsts) > 2 and are_increasing(firsts):
        warn("The first column was taken for distances. If it holds labels, add a header of them.")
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
    for row in rows:
        if len(row.cells) > len(rows):
            raise fault(
                row.line,
                f"the row {row.label!r} has {len(row.cells)} cells, but there are {len(rows)} "
                "rows. The file is cut short, or is not a square table of distances.",
            )
