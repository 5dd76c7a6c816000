"""Reading the text of an example: prompts that were pasted with it, and the names that it binds."""

import ast
import re
import symtable
from functools import lru_cache

_PROMPT = re.compile(r" *>>>( |$)")
_CONTINUATION = re.compile(r" *\.\.\.( |$)")


@lru_cache(maxsize=256)
def without_prompts(code: str) -> tuple[str, bool]:
    """Plain code with the same line numbers, and whether any lines were dropped as output.

    As in a doctest, the output of a prompt ends at the next prompt or blank line. Valid Python is
    left alone, since its prompts can only be inside a string.
    """
    if _is_valid(code):
        return code, False
    lines, after_prompt, has_output = [], False, False
    for line in code.split("\n"):
        if prompt := _PROMPT.match(line) or (after_prompt and _CONTINUATION.match(line)):
            lines.append(line[prompt.end() :])
            after_prompt = True
        elif after_prompt and line.strip():
            lines.append("")
            has_output = True
        else:
            lines.append(line)
            after_prompt = False
    return "\n".join(lines), has_output


@lru_cache(maxsize=256)
def bound_names(code: str) -> frozenset[str]:
    """The names that the code assigns, imports or defines at its top level."""
    try:
        symbols = symtable.symtable(code, "", "exec").get_symbols()
    except (SyntaxError, ValueError, RecursionError):
        return frozenset()
    return frozenset(s.get_name() for s in symbols if s.is_assigned() or s.is_imported())


def _is_valid(code: str) -> bool:
    try:
        ast.parse(code)
    except (SyntaxError, ValueError, RecursionError):
        return False
    return True
