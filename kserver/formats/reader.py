"""From a file to a `Metric`."""

import re
from itertools import chain, islice
from typing import Literal

import numpy as np

from kserver.errors import KServerError, Remedy
from kserver.formats import delimited, mega, nexus, pairs, phylip, table
from kserver.formats.rows import Row
from kserver.formats.square import assemble, locate
from kserver.formats.text import Source, read_text
from kserver.spaces.inputs import one_of
from kserver.spaces.matrix import Symmetry, symmetrised
from kserver.spaces.metric import Metric, Triangle
from kserver.spaces.numbers import Packed, count, number, rounding_tolerance

_TSPLIB = re.compile(r"^[ \t]*(EDGE_WEIGHT_(TYPE|SECTION)|NODE_COORD_SECTION)\b", re.M)


def read_metric(
    path: Source,
    triangle: Triangle = "require",
    *,
    tol: float | None = None,
    symmetry: Symmetry = "require",
    similarity: float | None = None,
    negative: Literal["require", "zero"] = "require",
    column: str | int | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    block: int | None = None,
    max_points: int = 2000,
) -> Metric:
    """Read distances from a text file. The content tells the format, not the file's name.

    - **A table**, with commas, semicolons, tabs, bars or spaces between its cells. Labels may stand
      above the numbers, to their left or to their right, or be absent. Two columns of labels are
      joined. The diagonal and one whole half may be empty or hold a mark such as `-` or `NA`, and a
      triangle may leave out its empty row and column, as road charts do. Column names that R has
      altered give way to those of the rows. If the header only counts 1, 2, 3, a row called
      `1. ash` gets the label `ash`. Stars after a number are dropped, and `89%` is read as 89.
    - **A list of pairs**, with the same delimiters: two names and a distance on each line, in any
      order, one way or both. If several columns hold numbers, see `column`.
    - **PHYLIP**: the number of points, then a row for each. The matrix may be square or either
      triangle, with or without its diagonal. Rows may wrap, and names may be long or fill exactly
      ten characters.
    - **NEXUS**, which SplitsTree saves: a DISTANCES block with any `TRIANGLE`, with or without
      `DIAGONAL`, `LABELS` and `INTERLEAVE` (which needs labels). Underscores in labels are kept.
      Other blocks are skipped.
    - **MEGA**: a `.meg` file with either triangle of distances.

    Empty rows, titles and notes around a table are skipped, but a line that could be a row brings a
    refusal or a warning. To mark a line as a note, begin it with `#` and a space. Numbers in the
    first row and column are labels if their corner is empty or a word, and they are sorted, evenly
    spaced or plainly unlike the distances.

    Labels are strings, in the order of the rows, or 0, 1, ... if the file has none. Whole numbers
    give an exact metric; a single decimal makes every distance a float.

    Args:
        path: A path or an open file, which may be compressed with gzip, bz2 or xz.
        triangle: `"require"`, `"repair"` or `"ignore"` the triangle inequality, as in `Metric`.
        tol: The size of rounding noise, as in `Metric`. If the file has five or more decimals, and
            at least four significant digits, the default is at least two units of the last
            decimal. Shorter numbers are taken as they stand; if they were rounded, give such a
            value yourself.
        symmetry: `"require"` it, take the `"average"`, or read only the `"lower"` or `"upper"`
            half, as in `Metric`.
        similarity: For a table of similarities, the value that means identical: 100 for percent
            identity. Each distance is then this value minus the cell.
        negative: `"require"` that no distance is negative, or read each negative one as `"zero"`.
            Estimates such as Fst can fall just below 0.
        column: In a list of pairs, the column that holds the distances: its name in the header, or
            its index, counting all columns from 0. It is needed if several columns hold numbers,
            unless just one has the word `distance` or `dist` in its name, or `mash dist` wrote the
            file.
        encoding: UTF-8, UTF-16 and UTF-32 are recognised. Anything else is read as Windows-1252,
            with a warning, unless it is named here.
        decimal: The decimal mark; the other mark may then group thousands. It is needed only if
            the numbers leave it open, as when all are like `850` and `1,234`.
        block: Which DISTANCES block of a NEXUS file to read, counting from 1. It is needed only if
            the blocks differ.
        max_points: The most points to accept, since checking the triangles takes cubic time. The
            file may hold `32 * max_points**2` bytes, or 32 MB if that is more, once unpacked.

    Raises:
        KServerError: If the file is ambiguous, cut short, too large or not a distance matrix. For a
            fault in a row or a cell, the error's `line` says where it is. A lower triangle with
            neither a header nor a count cannot show that its last rows are lost.

    Examples:
        >>> import kserver as ks
        >>> import io
        >>> X = ks.read_metric(io.StringIO("km;inn;mill\\nmill;1,5\\nford;2;2,5\\n"))
        >>> X, X.distance("mill", "ford")
        (Metric(3 points: 'inn', 'mill', 'ford'), 2.5)
    """
    one_of(decimal or ".", "decimal", (".", ","))
    one_of(negative, "negative", ("require", "zero"))
    top = None if similarity is None else number(similarity, "similarity")
    limit = count(max_points, "max_points")
    blocks, usual, is_list = _read_blocks(read_text(path, encoding, limit), limit, column)
    if column is not None and not is_list:
        raise KServerError(f"column is {column!r}, but this file is not a list of pairs.")
    if block is not None and count(block, "block") > len(blocks):
        raise KServerError(f"block is {block}, but the file holds only {len(blocks)}.")
    rows, *others = blocks if block is None else [blocks[block - 1]]
    values, given = assemble(rows, decimal, usual, symmetry, top)
    labels = [row.label for row in rows]
    for other in others:
        theirs, _ = assemble(other, decimal, usual, symmetry, top)
        if [row.label for row in other] != labels or not np.array_equal(theirs, values):
            advice = f"Choose one, from block=1 to block={len(blocks)}."
            raise KServerError(
                f"The file holds {len(blocks)} DISTANCES blocks that are not all the same.",
                remedy=Remedy("block", range(1, len(blocks) + 1), advice),
            )
    if negative == "zero":
        values[values < 0] = 0
    tol = rounding_tolerance(values) if tol is None else tol

    def source(i: int, j: int) -> tuple[str, int]:
        return locate(rows, i, j) if given[i, j] else locate(rows, j, i)

    symmetrised(Packed(values), source, tol, symmetry)  # to refuse here, where lines are known
    return Metric(values, labels, triangle, tol, symmetry=symmetry)


def _read_blocks(
    text: str, limit: int, column: str | int | None
) -> tuple[list[list[Row]], str | None, bool]:
    """The rows of each matrix, the format's usual decimal mark, and whether it lists pairs."""
    opening = text[:100_000]
    if nexus.START.search(opening):
        return nexus.read_blocks(text, limit), ".", False
    if mega.START.search(opening):
        return [mega.read_rows(text, limit)], ".", False
    if _TSPLIB.search(opening):
        raise KServerError("This is a TSPLIB file, which cannot be read. Save the matrix as CSV.")
    delimiter = delimited.find_delimiter(text)
    if delimiter.isspace() and (start := phylip.find_count(text)):
        return [phylip.read_rows(text, *start, limit)], ".", False
    records = delimited.read_records(text, delimiter, limit)
    first, usual = list(islice(records, delimited.MARGIN)), None if delimiter in ";\t" else "."
    if columns := pairs.find_columns(first, column):
        return [pairs.read_rows(chain(first, records), *columns, limit)], usual, True
    if (plain := delimited.without_percent_signs(text)) != text:
        return _read_blocks(plain, limit, column)
    return [table.read_rows(chain(first, records), limit)], usual, False
