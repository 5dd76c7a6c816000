"""Libraries that are fetched only when something imports them.

Python cannot wait for a download. So it gives up with `Missing`, and the worker fetches the library
and makes the same call again.
"""

import ast
import sys
from collections.abc import Iterable, Sequence
from importlib.abc import MetaPathFinder
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_ON_OFFER: set[str] = set()
# Other importers only look whether a library is there, and do without it.
_IN_EARNEST = "__main__", "networkx.", "plotly.data", "narwhals._utils"


class Missing(BaseException):
    """Names modules to fetch. It is no `Exception`, so that the reader's code lets it pass."""


class _Finder(MetaPathFinder):
    """The last finder, which is asked for whatever is not installed."""

    def find_spec(self, name: str, *_: Any) -> None:
        frame: Any = sys._getframe(1)
        while frame.f_globals.get("__name__", "").startswith("importlib"):
            frame = frame.f_back
        if name in _ON_OFFER and frame.f_globals.get("__name__", "").startswith(_IN_EARNEST):
            raise Missing(name)


def offer(modules: Iterable[str]) -> None:
    """Say which modules the worker can fetch."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.append(_Finder())
    _ON_OFFER.update(modules)


def prepare_for(sources: Sequence[str]) -> None:
    """Ask at once for all that some code imports at its top level, before any of it runs."""
    imported = {name.partition(".")[0] for source in sources for name in _imports(source)}
    if absent := [name for name in sorted(imported & _ON_OFFER) if not find_spec(name)]:
        raise Missing(*absent)
    is_mentioned = any("IPython" in source for source in sources)
    if is_mentioned and "IPython" not in sys.modules and not find_spec("IPython"):
        _stand_in_for_ipython()


def ask_if_due(error: BaseException) -> None:
    """Ask for plotly's own script, if its absence is what went wrong."""
    if isinstance(error, FileNotFoundError) and "package_data/plotly.min.js" in str(error.filename):
        raise Missing("plotly.js")


def _imports(source: str) -> list[str]:
    try:
        nodes = ast.parse(source).body
    except (SyntaxError, ValueError, RecursionError):
        return []
    whole = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return whole + [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]


class _Markdown:
    def __init__(self, data: str) -> None:
        self.data = data

    def _repr_markdown_(self) -> str:
        return self.data


def _stand_in_for_ipython() -> None:
    """The notebooks use IPython for `Markdown` alone, which is not worth its megabytes."""
    package, display = ModuleType("IPython"), ModuleType("IPython.display")
    vars(display).update(Markdown=_Markdown)
    vars(package).update(display=display, get_ipython=lambda: None)
    sys.modules.update({"IPython": package, "IPython.display": display})
