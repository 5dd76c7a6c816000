"""The one door between the worker's JavaScript and Python. All that passes is JSON."""

import importlib
import json
from collections.abc import Callable

from _support.python.libraries import Missing


def answer(module: str, request: str, send: Callable[[str], object]) -> str:
    """Give a request to the module's `handle`. Return its reply, or the modules to fetch first."""
    handle = importlib.import_module(f"_support.python.{module}").handle
    try:
        reply = handle(json.loads(request), lambda event: send(json.dumps(event)))
    except Missing as missing:
        return json.dumps({"missing": missing.args})
    return json.dumps({"reply": reply})
