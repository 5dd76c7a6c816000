"""The Python that a playground ends with."""

import textwrap


def script(*statements: str) -> str:
    """Some statements under their imports, with long ones broken inside their brackets."""
    imports = ["import kserver as ks", "from kserver import plot"]
    if any("Decimal(" in statement for statement in statements):
        imports.insert(0, "from decimal import Decimal")
    return "\n".join([*imports, "", *map(_fitted, statements)])


def _fitted(statement: str) -> str:
    if "\n" in statement or "Decimal(" in statement:
        return statement
    return textwrap.fill(
        statement, 72, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
