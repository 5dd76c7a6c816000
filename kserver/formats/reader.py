"""From a file to a `Metric`."""

import re
from itertools import chain, islice
from typing import Literal

import numpy as np

from kserver.errors import KServerError
from kserver.formats import delimited, mega, nexus, pairs, phylip, table
from kserver.formats.rows import Row
from kserver.formats.square import assemble
from kserver.formats.text import Source, read_text
from kserver.spaces.base import some
from kserver.spaces.inputs import one_of
from kserver.spaces.matrix import Symmetry
from kserver.spaces.metric import Metric, Triangle
from kserver.spaces.numbers import count, number

_TSPLIB = re.compile(r"^[ \t]*(EDGE_WEIGHT_(TYPE|SECTION)|NODE_COORD_SECTION)\b", re.M)


def read_metric(
    path: Source,
    triangle: Triangle = "require",
    *,
    tol: float | None = None,
    symmetry: Symmetry = "require",
    similarity: float | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    block: int | None = None,
    max_points: int = 2000,
) -> Metric:
    """Read distances from a text file. The content tells the format, not the file's name.

    - **A table**, with commas, semicolons, tabs, bars or spaces between its cells. Labels may head
      the columns, the rows, both or neither. The diagonal and one whole half may be empty or hold a
      mark such as `-` or `NA`, and a triangle may leave out its empty row and column, as road
      charts do. Column names that R has altered give way to those of the rows, and the
      `1:` before a row of Clustal's is dropped.
    - **A list of pairs**, with the same delimiters: two names and a distance on each line, in any
      order, one way or both. Of further columns, one whose header contains `dist` is preferred.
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
        tol: The size of rounding noise, as in `Metric`. For a table that was rounded to a few
            decimals, give a few units of the last one.
        symmetry: `"require"` it, take the `"average"`, or read only the `"lower"` or `"upper"`
            half, as in `Metric`.
        similarity: For a table of similarities, the value that means identical: 100 for percent
            identity. Each distance is then this less the cell.
        encoding: UTF-8, UTF-16 and UTF-32 are recognised. Anything else is read as Windows-1252,
            with a warning, unless it is named here.
        decimal: The decimal mark; the other mark may then group thousands. It is needed only if
            the numbers leave it open, as when all are like `850` and `1,234`.
        block: Which DISTANCES block of a NEXUS file to read, counting from 1. It is needed only if
            the blocks differ.
        max_points: The most points to accept, since checking the triangles takes cubic time. The
            file may hold `32 * max_points**2` bytes, or 32 MB if that is more, once unpacked.

    Raises:
        KServerError: If the file is ambiguous, cut short, too large or not a distance matrix. A
            fault in a row or a cell is named with its line. A lower triangle with neither a header
            nor a count cannot show that its last rows are lost.

    Examples:
        >>> import kserver as ks
        >>> import io
        >>> X = ks.read_metric(io.StringIO("km;inn;mill\\nmill;1,5\\nford;2;2,5\\n"))
        >>> X, X.distance("mill", "ford")
        (Metric(3 points: 'inn', 'mill', 'ford'), 2.5)
    """
    if decimal is not None:
        one_of(decimal, "decimal", (".", ","))
    top = None if similarity is None else number(similarity, "similarity")
    limit = count(max_points, "max_points")
    blocks, usual = _read_blocks(read_text(path, encoding, limit), limit)
    if block is not None:
        if count(block, "block") > len(blocks):
            raise KServerError(f"block is {block}, but the file holds only {len(blocks)}.")
        blocks = [blocks[block - 1]]
    labels = [[row.label for row in rows] for rows in blocks]
    tables = (assemble(rows, decimal, usual, tol, symmetry, top) for rows in blocks)
    first = next(tables)
    if labels.count(labels[0]) < len(labels) or not all(np.array_equal(first, t) for t in tables):
        raise KServerError(
            f"The file holds {len(blocks)} DISTANCES blocks that are not all the same, of "
            f"{some([len(rows) for rows in blocks])} points. Choose one, from block=1 to "
            f"block={len(blocks)}."
        )
    return Metric(first, labels[0], triangle, tol, symmetry=symmetry)


def _read_blocks(text: str, limit: int) -> tuple[list[list[Row]], str | None]:
    """The rows of each matrix in the text, and the decimal mark if its format has a usual one."""
    opening = text[:100_000]
    if nexus.START.search(opening):
        return nexus.read_blocks(text, limit), "."
    if mega.START.search(opening):
        return [mega.read_rows(text, limit)], "."
    if _TSPLIB.search(opening):
        raise KServerError("This is a TSPLIB file, which cannot be read. Save the matrix as CSV.")
    delimiter = delimited.find_delimiter(text)
    if delimiter.isspace() and (start := phylip.find_count(text)):
        return [phylip.read_rows(text, *start, limit)], "."
    records = delimited.read_records(text, delimiter, limit)
    first = list(islice(records, delimited.MARGIN))
    if columns := pairs.find_columns(first):
        rows = pairs.read_rows(chain(first, records), columns, limit)
    else:
        rows = table.read_rows(chain(first, records), limit)
    return [rows], None if delimiter in ";\t" else "."
