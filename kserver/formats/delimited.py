"""Lines with a delimiter between their cells, as spreadsheets, pandas and R write them.

The delimiter is the first of tab, semicolon, bar, comma and space that turns most of the opening
lines into numbers. Percent signs are dropped if most of those lines end in a percentage.
"""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, takewhile

from kserver.formats.cells import is_data, is_number
from kserver.formats.rows import Row, fault, too_large
from kserver.formats.text import numbered_lines

MARGIN = 100  # room for titles, notes and empty columns around a table
COMMENT = "# "
_ROW_NUMBER = re.compile(r"\A[0-9]+: (?=\S*[A-DF-Za-df-z_])")  # Clustal's, before a name
_SPACED_PAIR = re.compile(r"[^\s,;|]+ [^\s,;|]+\s+[-+\d.,eE]+\s*")  # RAxML's, which has a tab too
_PLAIN_SHARE = re.compile(r"(?<![\d.])(0\.|(?<=[;\t])0,)0*[1-9]\d*+(?!\s?%)")


def without_percent_signs(text: str) -> str:
    """The text of a table of percentages, as plain numbers. Any other text stays as it is."""
    # A percentage that begins its line is left out of the count, since it may be a name.
    ends = ["%" in re.split(r"^\W*[\d.]+%|[1-9]", line)[-1] for line in _opening_lines(text)]
    if 2 * sum(ends) <= len(ends):
        return text
    if share := _PLAIN_SHARE.search(text):  # 0.5 could be 50% as well as 0.5%
        line = text.count("\n", 0, share.start()) + 1
        raise fault(line, f"{share[0]} has no % sign, but other cells do. Write all the same way.")
    return re.sub(r"(?<=\d)[ \xa0\u202f]?%(?!\w)", "", text)


def _opening_lines(text: str) -> list[str]:
    lines = (line for _, line in numbered_lines(text) if re.search("[0-9]", line))
    return [line for line in islice(lines, MARGIN) if not line.startswith(COMMENT)]


def find_delimiter(text: str) -> str:
    """The first delimiter that turns a good share of the opening lines into numbers."""
    lines = [line[:2000] for line in _opening_lines(text)]
    if sum(bool(_SPACED_PAIR.fullmatch(line)) for line in lines) > max(0.8 * len(lines), 2):
        return " "
    scores = {mark: sum(_shows_numbers(line, mark) for line in lines) for mark in "\t;|, "}
    return next(mark for mark, score in scores.items() if score >= 0.6 * max(scores.values()))


def _shows_numbers(line: str, delimiter: str) -> bool:
    """Whether the delimiter makes the line a row of a matrix, or a pair and its distance."""
    cells = list(map(str.strip, _split([line], delimiter)))[: -1 if len(line) == 2000 else None]
    if len(cells) > 1 and is_data(cells):
        return True
    # "a 0,1 0,2" is no pair, but has decimal commas.
    is_pair = len(cells) > 2 and any(is_number(c) and c[-1] != "." for c in cells[:4])
    return is_pair and not re.fullmatch(r"\d+\s+\d+", cells[1])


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
            raise too_large(limit, line=n)
        rest = chain([line], (more for _, more in lines))  # a quoted cell may span lines
        try:
            record = _split(rest, delimiter) if '"' in line else line.split(delimiter)
        except csv.Error:
            raise fault(n, "a cell is far too long; look for a quote that is not closed.") from None
        row = Row(n, None, list(map(str.strip, record)), room=len(record))
        row.drop_empty_end()
        if row.cells:
            yield row


def _split(lines: Iterable[str], delimiter: str) -> list[str]:
    return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
