"""One colour and one marker for each role, and how values are written in figures."""

import html
import textwrap
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from types import MappingProxyType
from typing import Any, NamedTuple

from kserver.spaces.numbers import Number, show

COLOURS: Mapping[str, str] = MappingProxyType(
    {
        "server": "#1f83d0",
        "virtual": "#009e73",
        "adversary": "#cc79a7",
        "request": "#e2571e",
        "point": "#79818d",
        "vertex": "#8d95a1",
        "edge": "#8d95a1",
        "guide": "#8d95a1",
        "grid": "#8d95a1",
        "cell": "#e69f00",
        "accent": "#e69f00",
        "accent2": "#56b4e9",
        "accent3": "#9a6fd6",
    }
)
"""The colour of each role, after Okabe and Ito's palette, for light and dark pages alike.

Examples:
    >>> from kserver import plot
    >>> plot.COLOURS["server"]
    '#1f83d0'
"""


class Look(NamedTuple):
    """How a role is drawn. The open markers nest, so that all can share one point."""

    symbol: str = "circle"
    size: float = 10
    width: float = 3
    legend: str = ""


LOOKS = {  # from the bottom layer to the top
    "grid": Look(width=0.35),
    "cell": Look(width=1.5),
    "guide": Look(size=5, width=1.2),
    "edge": Look(width=2.2),
    "vertex": Look(size=5),
    "point": Look(),
    "accent": Look(width=4),
    "accent2": Look(width=4),
    "accent3": Look(width=4),
    "adversary": Look("square-open", 19, 2.5, "adversary"),
    "request": Look("circle-open", 25, 2.5, "request"),
    "virtual": Look("diamond-open", 15, 3, "virtual"),
    "server": Look("circle", 14, 3, "server"),
}
FONT_SIZE = 13
_MOST_LISTED = 240  # characters


def escape(text: str) -> str:
    """Keep a reader's text from being read as plotly's markup or as TeX."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("\n", "<br>")


def written(value: Any) -> str:
    """A number, a tuple of numbers or a label, as a figure shows it."""
    if type(value) is tuple:
        return "(" + ", ".join(map(written, value[:12])) + (", …)" if len(value) > 12 else ")")
    if isinstance(value, Fraction) and value.denominator > 9999:
        return "≈" + show(float(value))
    return show(value) if isinstance(value, float) else str(value)


def brief(value: Any) -> str:
    """The same in few digits, where room is short. Hover has the full value."""
    if isinstance(value, float) or (isinstance(value, Fraction) and value.denominator > 99):
        size = abs(float(value))  # years and latitudes differ only after the point
        digits = 3 if not 10 <= size < 10**6 else len(str(int(size))) + 2
        return f"{float(value):.{digits}g}"
    return "(" + ", ".join(map(brief, value)) + ")" if type(value) is tuple else written(value)


def prefer_decimal(length: Number) -> Number | Decimal:
    """A fraction as a decimal, if two places hold it exactly: 597.5 is plainer than 1195/2."""
    if isinstance(length, Fraction) and length.denominator in (2, 4, 5, 10, 20, 25, 50, 100):
        whole, hundredths = divmod(int(100 * length), 100)
        return Decimal(f"{whole}.{hundredths:02}".rstrip("0"))
    return length


def listed(names: Sequence[str]) -> str:
    """Some names on a few short lines, for hover."""
    shown = max(1, sum(total <= _MOST_LISTED for total in accumulate(len(n) + 2 for n in names)))
    rest = f" and {len(names) - shown} more" * (shown < len(names))
    return textwrap.fill(", ".join(names[:shown]) + rest, 42, break_on_hyphens=False)


def server_name(index: int) -> str:
    """The paper's name for a server: s₁ for index 0."""
    return "s" + str(index + 1).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
