"""Weighted splits as a NEXUS file, in the spelling that SplitsTree and phangorn both read."""

import re
from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np

from kserver.spaces.base import Point
from kserver.spaces.numbers import Array, Number

# Even within quotes, SplitsTree cannot take the first two, and phangorn removes the brackets.
_STAND_INS = str.maketrans("'\\[]", "’/()")


def write_splits(
    labels: Sequence[Point],
    sides: Array,
    weights: Sequence[Number],
    cycle: list[int],
    is_cyclic: bool,
    fit: Number,
) -> str:
    """A TAXA block and a SPLITS block, for weakly compatible splits.

    A row of `sides` marks one side of a split, and `cycle` is an order in which to draw the points.
    """
    kind = "CYCLIC" if is_cyclic else "WEAKLY COMPATIBLE"
    rows = [
        f"    [{n}]\t{_decimal(weight)}\t{_numbered(np.flatnonzero(side))},"  # phangorn needs tabs
        for n, (side, weight) in enumerate(zip(sides, weights, strict=True), 1)
    ]
    lines = [
        "#NEXUS",
        "",
        "BEGIN TAXA;",
        f"  DIMENSIONS NTAX={len(labels)};",
        "  TAXLABELS",
        *(f"    {word}" for word in _words(labels)),
        "  ;",
        "END;",
        "",
        "BEGIN SPLITS;",
        f"  DIMENSIONS NTAX={len(labels)} NSPLITS={len(sides)};",
        "  FORMAT LABELS=NO WEIGHTS=YES;",
        f"  PROPERTIES FIT={100 * float(fit):.2f} {kind};",
        f"  CYCLE {_numbered(cycle)};",
        "  MATRIX",
        *rows,
        "  ;",
        "END;",
    ]
    return "\n".join(lines) + "\n"


def _numbered(points: Array | list[int]) -> str:
    return " ".join(str(i + 1) for i in points)


def _words(labels: Sequence[Point]) -> list[str]:
    """A word for each label, distinct from the others as NEXUS compares them."""
    wanted = ["".join(c if c.isprintable() else " " for c in str(label)) for label in labels]
    wanted = [re.sub("[ ,;]+", " ", name.translate(_STAND_INS)).strip() for name in wanted]
    wanted = [name or "unnamed" for name in wanted]
    if {str(i + 1) for i in range(len(labels))}.intersection(wanted):
        wanted = ["t" + name if name.isdigit() else name for name in wanted]
    reserved, names = set(map(_key, wanted)), []
    used: set[str] = set()
    for base in wanted:
        name, copy = base, 1
        while _key(name) in (used if copy == 1 else reserved):
            copy += 1
            name = f"{base} {copy}"
        used.add(_key(name))
        reserved.add(_key(name))
        names.append(name)
    return list(map(_word, names))


def _word(name: str) -> str:
    """phangorn ends a name at any space. An underscore stands for one, but only outside quotes."""
    is_plain = re.fullmatch(r"[A-Za-z][A-Za-z0-9.]*( [A-Za-z0-9.]+)+", name)
    return (name if is_plain else f"'{name}'").replace(" ", "_")


def _key(name: str) -> str:
    return name.replace("_", " ").upper().casefold()


def _decimal(weight: Number) -> str:
    """The weight without an exponent, whose minus sign NEXUS would take for punctuation."""
    if isinstance(weight, Fraction):
        digits = Context(prec=17 + len(str(int(weight))))
        return f"{digits.divide(weight.numerator, weight.denominator):f}"
    return f"{Decimal(str(weight)):f}"
