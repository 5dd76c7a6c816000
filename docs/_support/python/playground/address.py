"""A playground's state as the query of its address. It holds names and numbers, and never code.

Version 1 is `v=1&key=value&...`. An address that has been shared must open in every later release,
so neither the keys nor the meaning of a name may change without a new version.
"""

import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from urllib.parse import parse_qsl

from kserver import KServerError

VERSION = "1"
LONGEST = 2000  # characters
_OTHERS = re.compile(r"utm_\w+|\w*clid|[hq]")  # added by mail programs, and by the site's search


def read(query: str, keys: Collection[str]) -> dict[str, str]:
    """The values in a query, which may be empty."""
    if len(query) > LONGEST:
        raise KServerError(f"It is longer than {LONGEST:,} characters.")
    pairs = [pair for pair in parse_qsl(query, True) if not _OTHERS.fullmatch(pair[0])]
    values = dict(pairs)
    if values and (version := values.pop("v", "")) != VERSION:
        raise KServerError(f"Its version is {version[:9] or 'missing'}; this page reads {VERSION}.")
    for key in values:
        if key not in keys or [given for given, _ in pairs].count(key) > 1:
            raise KServerError(f"It has an unknown or repeated part, {key[:20]!r}.")
    return values


def write(values: Mapping[str, object]) -> str:
    """The query, without the values that are empty."""
    return "&".join(f"{key}={x}" for key, x in {"v": VERSION, **values}.items() if x != "")


def choice(text: str, known: Collection[str], what: str) -> str:
    """Check one of some names."""
    if text not in known:
        raise KServerError(f"There is no {what} {text[:20]!r}.")
    return text


def distance(text: str) -> Decimal:
    """Read a distance, exactly."""
    if not re.fullmatch(r"[0-9]{1,3}(\.[0-9]{1,2})?", text.strip()):
        raise KServerError(
            f"{text[:20]!r} is not a distance from 0 to 999.99, with at most two decimals."
        )
    return Decimal(text)


def distances(text: str, sizes: range) -> tuple[Decimal, ...]:
    """Read the distances between all pairs of some points."""
    words, counts = text.replace(",", " ").split(), [n * (n - 1) // 2 for n in sizes]
    if len(words) not in counts:
        raise KServerError(f"Give {' or '.join(map(str, counts))} distances, not {len(words)}.")
    return tuple(map(distance, words))


def literal(values: Collection[Decimal]) -> str:
    """Python for a list of distances, which keeps them exact."""
    if all(x == int(x) for x in values):
        return str(list(map(int, values)))
    return f'[Decimal(x) for x in "{" ".join(map(str, values))}".split()]'
