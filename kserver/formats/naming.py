"""Matching the names in a header to the rows of its table."""

import re

from kserver.formats.cells import is_blank, is_nothing, is_value
from kserver.formats.header import are_increasing, are_numbered
from kserver.formats.rows import Row, check_labels, diagonal, fault
from kserver.spaces.base import some


def match_columns(header: Row, rows: list[Row]) -> None:
    """Give every point one row, and put the columns in the order of the rows."""
    names, labels = _names(header, rows), [row.label for row in rows]
    check_labels((header.line, name) for name in names)
    check_labels((row.line, row.label) for row in rows if row.label is not None)
    are_shared = set(names) == set(labels) or (len(rows) > 1 and names[:-1] == labels[1:])
    are_positions = are_numbered(labels) and not (are_numbered(names) or are_shared)
    if len(names) == len(rows) and (labels[0] is None or are_positions):
        for row, name in zip(rows, names, strict=True):
            row.label = name
    elif labels[0] is not None:
        names = _complete_triangle(header.line, _respelled(names, rows), rows)
    _check_count(names, rows)
    _order_columns(header.line, names, rows)


def _check_count(names: list[str], rows: list[Row]) -> None:
    labels = [row.label for row in rows]
    if len(rows) < len(names):
        absent = [name for name in names if name not in labels] if labels[0] else names[len(rows) :]
        raise fault(
            rows[-1].line,
            f"the table is cut short at {len(rows)} rows for {len(names)} columns. "
            f"Add a row for {some(absent)}, or delete the column.",
        )
    if len(rows) > len(names):
        extra = rows[len(names)]
        raise fault(extra.line, f"there are more rows than the {len(names)} columns; delete some.")


def _order_columns(line: int, names: list[str], rows: list[Row]) -> None:
    labels, column = [row.label for row in rows], {name: j for j, name in enumerate(names)}
    if names == labels:
        return
    if column.keys() == set(labels):
        for row in rows:
            cells = row.cells + [""] * len(names)
            row.cells[: len(names)] = [cells[column[label]] for label in labels]
    elif not are_numbered(names):
        row = next(row for row in rows if row.label not in column)
        raise fault(
            row.line,
            f"the row {row.label!r} has no column among {some(names)} on line {line}. "
            "Use the same labels for both.",
        )


def _names(header: Row, rows: list[Row]) -> list[str]:
    """The header without its corner cell."""
    first, *rest = header.cells
    if rows[0].label is None:
        names = [first.removeprefix("# "), *rest]  # as numpy.savetxt writes a header
        _check_above_triangle(header, rows)
    elif not first or (first in rest and len(rest) == len(rows)):
        names = rest
    else:
        spare = len(rest) >= min(len(rows), max(len(row.cells) for row in rows))
        is_label = _key(first) in {_key(row.label) for row in rows} - set(map(_key, rest))
        names = rest if spare and not is_label else header.cells
    if not names or "" in names:
        raise fault(header.line, "a column has no name; give it one, or delete it.")
    return names


def _check_above_triangle(header: Row, rows: list[Row]) -> None:
    """Above an upper triangle without labels, a damaged first row has the shape of a header."""
    has_value = any(is_value(cell) and cell.lower() != "x" for cell in header.cells)
    are_sorted = are_increasing(["0", *header.cells]) or are_numbered(header.cells)
    if has_value and not are_sorted and _is_upper(rows):
        raise fault(
            header.line,
            "this could be a header or a damaged row. Correct it, or put labels before the rows.",
        )


def _key(name: str) -> str:
    """A name without its case, and without what R changes in the name of a column."""
    return re.sub(r"[\W_]", ".", re.sub(r"^x(?![^\W\d_])", "", name.casefold()))


def _respelled(names: list[str], rows: list[Row]) -> list[str]:
    """The names of the columns, as the rows spell them."""
    labels = [row.label for row in rows]
    if len(names) == len(rows) - 1 and are_numbered(names) and not are_numbered(labels):
        return labels[:-1] if _is_empty(rows[0]) else labels[1:]
    if list(map(_key, names)) == list(map(_key, labels)) and set(names) != set(labels):
        return labels
    shared = set(labels) & set(names)
    spelling = {_key(label): label for label in labels if label not in shared}
    return [name if name in shared else spelling.pop(_key(name), name) for name in names]


def _complete_triangle(line: int, names: list[str], rows: list[Row]) -> list[str]:
    """Put back the empty row or column that a triangle may leave out, as road charts do."""
    labels = [row.label for row in rows]
    is_shifted = not all(map(is_nothing, diagonal(rows)))
    lacks_first_row = is_shifted and names[1:] in (labels, labels[:-1])
    lacks_last_row = is_shifted and names[:-1] == labels[1:]
    lacks_last_row |= names[:-1] == labels and _is_upper(rows)
    if lacks_first_row and names[0] not in labels:
        rows.insert(0, Row(line, names[0]))
    elif lacks_last_row and names[-1] not in labels:
        rows.append(Row(line, names[-1]))
    labels = [row.label for row in rows]
    if names == labels[1:] and _is_empty(rows[-1]):
        if len(rows[1].cells) == len(names):  # or else the rows are pushed to the left
            for row in rows[:-1]:
                row.cells.insert(0, "")
        return labels
    return labels if names == labels[:-1] and _is_empty(rows[0]) else names


def _is_upper(rows: list[Row]) -> bool:
    return len(rows) > 1 and max(_filled(rows[1]), _filled(rows[-1])) < _filled(rows[0])


def _filled(row: Row) -> int:
    return sum(not is_blank(cell) for cell in row.cells)


def _is_empty(row: Row) -> bool:
    return not _filled(row)
