"""An exception as the reader should see it: their own lines, and the message."""

import linecache
import re
import traceback
from typing import Any

_MOST_PLACES = 5
_MOST_CHARACTERS = 2000


def file_name(example: int) -> str:
    """What to compile an example as."""
    return f"<example {example + 1}>"


def remember(examples: list[str]) -> None:
    """Let the lines of the examples be looked up by their file names."""
    for index, code in enumerate(examples):
        lines = [line + "\n" for line in code.split("\n")]
        linecache.cache[file_name(index)] = len(code), None, lines, file_name(index)


def describe(error: BaseException) -> dict[str, Any]:
    """The message, and the lines of the examples that led to it, outermost first."""
    frames = traceback.walk_tb(error.__traceback__)
    stack = [(frame.f_code.co_filename, line) for frame, line in frames]
    if isinstance(error, SyntaxError):
        stack.append((error.filename or "", error.lineno or 1))
    places = [
        {"example": int(own[1]) - 1, "line": line, "code": linecache.getline(file, line).strip()}
        for file, line in dict.fromkeys(stack)
        if (own := re.fullmatch(r"<example (\d+)>", file))
    ]
    message = f"{type(error).__name__}: {_words(error)}".removesuffix(": ")
    if len(message) > _MOST_CHARACTERS:
        message = message[:_MOST_CHARACTERS] + "… (cut)"
    return {"message": message, "places": places[-_MOST_PLACES:]}


def _words(error: BaseException) -> str:
    if isinstance(error, SyntaxError):
        return str(error.msg)
    if isinstance(error, ModuleNotFoundError) and error.name:
        return (
            f"No module named {error.name!r}. In the browser there are kserver, numpy, plotly, "
            "SciPy, sympy, networkx, pandas, tqdm and most of the standard library."
        )
    try:
        return "\n".join([str(error), *getattr(error, "__notes__", ())])
    except Exception:
        return ""
