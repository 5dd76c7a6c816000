"""Arguments as a reader hands them over, and warnings that point at the reader's own line."""

import inspect
import warnings
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

from kserver.errors import KServerError, Remedy


def members(collection: Any, what: str) -> Iterable[Any]:
    """What a collection holds. A DataFrame holds its rows, or its values if it has one column."""
    if hasattr(collection, "columns") and hasattr(collection, "to_numpy"):
        pandas = hasattr(collection, "itertuples")
        rows = collection.itertuples(index=False, name=None) if pandas else collection.iter_rows()
        return [row[0] if len(row) == 1 else row for row in rows]
    if isinstance(collection, Mapping) and not isinstance(collection, Set):  # graph.nodes is both
        raise KServerError(
            f"{what} is a {type(collection).__name__}, which could mean its keys or its values; "
            "pass its .keys() or its .values()."
        )
    if not isinstance(collection, Iterable):
        raise KServerError(f"{what} must be a collection of points, such as [{collection!r}].")
    return collection


def in_order(collection: Any, what: str) -> Iterable[Any]:
    """The members of a collection whose order matters."""
    if isinstance(collection, set | frozenset) and len(collection) > 1:
        warn(f"{what} is a set, whose order is arbitrary and can change between runs; give a list.")
    return members(collection, what)


def one_of(value: object, what: str, options: Sequence[str]) -> None:
    """Refuse any other value."""
    if value not in options:
        *others, last = (f'"{option}"' for option in options)
        raise KServerError(f"{what} is {value!r}; choose {', '.join(others)} or {last}.")


def require(value: object, kind: type, what: str, advice: str) -> None:
    """Refuse a value of another type."""
    if not isinstance(value, kind):
        raise KServerError(f"Expected {what}, not a {type(value).__name__}; {advice}.")


def fewer_points_or_raise(limit: str) -> Remedy:
    """The remedy for work that is past the limit which the argument `limit` sets."""
    return Remedy(limit, [], f"Take a subset of the points, or raise {limit}.")


def warn(message: str) -> None:
    """Warn, from the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("kserver."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
