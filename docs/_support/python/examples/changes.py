"""Noticing that an example has changed a value in place."""

import io
import pickle
from types import FunctionType, ModuleType
from typing import Any

import kserver as ks
from kserver.plot import Sketch


class _Pickler(pickle.Pickler):
    def persistent_id(self, value: Any) -> int | None:
        """Pass over code, and over results, which change nothing but their own caches."""
        library = type(value).__module__.partition(".")[0]
        is_result = library in ("kserver", "sympy") and type(value) not in (Sketch, ks.Simulation)
        is_code = isinstance(value, type | FunctionType | ModuleType) or library == "functools"
        return id(value) if is_result or is_code else None


def fingerprint(values: list[Any]) -> object:
    """Equal fingerprints mean that nothing has changed. What cannot be read never has one."""
    file = io.BytesIO()
    try:
        _Pickler(file).dump(values)
    except Exception:
        return object()
    return file.getvalue()
