"""The DISTANCES blocks of a NEXUS file."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import TypeAlias

from kserver.errors import KServerError
from kserver.formats.cells import is_value
from kserver.formats.rows import Layout, Row, check_labels, check_width, fault, read_size

START = re.compile(r"\A\s*#nexus\b|^[ \t]*begin\s+(taxa|distances)\s*;", re.I | re.M)
_TOKEN = re.compile(
    r"""  '((?:[^']|'')*+)' | "([^"\n]*)"      # a quoted word
        | \#(?i:nexus) | [\n\[;=']
        | (?:(?![(),:]')[^\s\[;=])+ | [(),:]   # a plain word, which may hold an apostrophe
    """,
    re.VERBOSE,
)
_BRACKET = re.compile(r"[\[\]]")

Words: TypeAlias = list[tuple[int, str]]  # each with its line


def read_blocks(text: str, limit: int) -> list[list[Row]]:
    """The rows of each DISTANCES block."""
    blocks: list[list[Row]] = []
    taxa: list[tuple[str, list[str]]] = []  # each list of names, with the title of its block
    block, size = "", 0
    said: dict[str, str] = {}  # the words of the block's other commands
    for (line, command), *words in _commands(text):
        command = command.lower()
        if command in ("begin", "end", "endblock"):
            block, size, said = _options(words), 0, {}
        elif block not in ("taxa", "distances"):
            continue
        elif command == "dimensions" and (ntax := re.search(r"ntax=(\S*)", _options(words))):
            size = read_size(line, ntax[1], limit)
        elif command == "taxlabels":
            check_labels(words)
            taxa.append((said.get("title", ""), [name for _, name in words]))
        elif command == "matrix":
            names = _find_taxa(line, taxa, said.get("link", "").partition("taxa=")[2], size)
            if not size and not names:
                raise fault(line, "the number of points is not given; add DIMENSIONS NTAX=...;")
            size = read_size(line, str(size or len(names)), limit)
            blocks.append(_read_matrix(line, words, size, said.get("format", ""), names))
        else:
            said[command] = _options(words)
    if not blocks:
        raise KServerError(
            "This NEXUS file has no DISTANCES block with a MATRIX. Export the distances from the "
            "program that wrote it."
        )
    return blocks


def _find_taxa(line: int, taxa: list[tuple[str, list[str]]], link: str, size: int) -> list[str]:
    """The names that LINK points to, or else the latest list, preferring one of the right size."""
    linked = [names for title, names in taxa if not link or title == link or len(taxa) == 1]
    if taxa and not linked:
        raise fault(line, f"no TAXA block has the title {link!r} that LINK names; correct one.")
    return max(reversed(linked), key=lambda names: len(names) == size, default=[])


def _commands(text: str) -> Iterator[Words]:
    """The words up to each semicolon, without comments and quotes."""
    words: Words = []
    line, at = 1, 0
    while match := _TOKEN.search(text, at):
        token, at = match[0], match.end()
        if token == "[":
            at = end_of_comment(text, at)
        elif token == "'":
            raise fault(line, "a quote is never closed. The file may be cut short.")
        elif token.lower() in (";", "#nexus"):
            yield from [words] if words else []
            words = []
        elif match[1] is not None:
            words.append((line, match[1].replace("''", "'")))
        elif token != "\n":
            words.append((line, match[2] or token))
        line += text.count("\n", match.start(), at)
    if any(word.lower() == "matrix" for _, word in words[:1]):
        raise fault(words[-1][0], "the file is cut short, before the semicolon that ends MATRIX.")


def end_of_comment(text: str, at: int) -> int:
    """Where the comment ends that opens just before `at`. It may hold other comments."""
    depth = 1
    for bracket in _BRACKET.finditer(text, at):
        depth += 1 if bracket[0] == "[" else -1
        if depth == 0:
            return bracket.end()
    line = text.count("\n", 0, at) + 1
    raise fault(line, "a comment in brackets is never closed. The file may be cut short.")


def _options(words: Words) -> str:
    """The words in one spelling: `LABELS = NO` and `no labels` both become `nolabels`."""
    text = " ".join(word for _, word in words).lower().replace(" = ", "=")
    return re.sub(r"\bno ", "no", re.sub(r"(\w+)=(no|false)\b", r"no\1", text))


def _read_matrix(line: int, words: Words, size: int, form: str, taxa: list[str]) -> list[Row]:
    options = dict(option.partition("=")[::2] for option in form.split())
    layout = Layout(options.get("triangle", "lower"), "nodiagonal" not in options)
    labelled, interleaved = "nolabels" not in options, "interleave" in options
    if "triangle" not in options and len(words) == size * (size - 1 + layout.diagonal + labelled):
        layout = Layout("both", layout.diagonal)  # SplitsTree's default, though not the standard's
    known = layout.half in ("lower", "upper", "both") and options.get("labels") != "right"
    if not known or (interleaved and not labelled):
        raise fault(line, f"cannot read FORMAT {form}; save a square with labels on the left.")
    if not labelled and taxa and len(taxa) != size:
        raise fault(line, f"NTAX is {size} but there are {len(taxa)} TAXLABELS; make them agree.")
    widths = layout.widths(size)
    if interleaved or (labelled and len(words) != sum(widths) + size):
        rows = _by_line(words, interleaved)  # without interleaving, to find the row at fault
    else:
        rows = _in_sequence(line, words, widths, labelled)
    for row, width in zip(rows, widths, strict=False):
        check_width(row, width, "Correct it, or NTAX, or FORMAT.")
    if len(rows) != size:
        last = words[-1][0] if words else line
        raise fault(last, f"MATRIX ends after {len(rows)} rows, but NTAX is {size}; correct one.")
    numbered = {str(i): name for i, name in enumerate(taxa, 1)}  # a number may stand for a taxon
    by_number = {row.label for row in rows} <= numbered.keys() - set(taxa)
    for i, row in enumerate(rows):
        if taxa and (by_number or not labelled):
            row.label = numbered[str(row.label)] if labelled else taxa[i]
        if "missing" in options:
            row.cells = ["?" if cell.lower() == options["missing"] else cell for cell in row.cells]
    return layout.place(rows)


def _in_sequence(line: int, words: Words, widths: list[int], labelled: bool) -> list[Row]:
    """Rows that follow one another, with line ends anywhere."""
    rows, at = [], 0
    for i, width in enumerate(widths):
        line = words[at][0] if at < len(words) else line
        label = words[at][1] if labelled else i
        cells = words[at + labelled : at + labelled + width if i + 1 < len(widths) else None]
        rows.append(Row(line, label, [cell for _, cell in cells], [n for n, _ in cells]))
        at += labelled + width
    return rows


def _by_line(words: Words, interleaved: bool) -> list[Row]:
    """A line that begins with a name begins that row, or continues it if rows are interleaved."""
    rows: dict[str | int, Row] = {}
    for line, group in groupby(words, key=lambda pair: pair[0]):
        cells = [word for _, word in group]
        if interleaved or not rows or not is_value(cells[0]) or is_value(words[0][1]):
            name, *cells = cells
            row = rows.setdefault(name if interleaved else line, Row(line, name))
        row.extend(line, cells)
    return list(rows.values())
