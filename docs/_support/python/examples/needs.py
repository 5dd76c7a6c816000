"""Which earlier examples an example needs: those that bind or change a name that it reads."""

import ast
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from _support.python.examples.names import Uses, examine

_BINDING = re.compile(r"^ *(?:([\w, ]+)=|(?:def|class|for|import|from \S+ import) ([\w, ]+))", re.M)
_DEFINITIONS = ast.FunctionDef, ast.ClassDef, ast.Lambda


class Step(NamedTuple):
    """Code to run: a whole example (line 0), or else one of its imports, without the rest."""

    example: int
    line: int
    code: str


class _Statement(NamedTuple):
    uses: Uses
    binds: set[str]
    defines: bool = False  # whether what it binds may hold code that runs later
    imports: tuple[tuple[str, int, str], ...] = ()  # a name, and the line and code that import it


class Page:
    """The examples of a page, as the reader has them now.

    Attributes:
        steps: Each example as a step.
        needs: For each step, the steps that it depends on directly.
        reads: For each step, the names that it reads.
        writes: For each step, the names that it binds or may change.
        settings: The steps that change a module or a class, which no namespace can record.
    """

    def __init__(self, examples: Sequence[str]) -> None:
        self.steps = [Step(index, 0, code) for index, code in enumerate(examples)]
        self.needs: dict[Step, list[Step]] = {}
        self.writes: dict[Step, set[str]] = {}
        self.settings: set[Step] = set()
        self.reads: dict[Step, set[str]] = {}
        self._makers: dict[str, list[Step]] = {}  # the steps behind each name's present value
        self._later: dict[str, Uses] = {}  # what calling a name would do
        self._modules: set[str] = set()
        for step in self.steps:
            self._read(step)

    def plan(self, index: int) -> list[Step]:
        """All that has to run for an example, in order, ending with the example."""
        wanted = [self.steps[index]]
        for step in wanted:  # the list grows meanwhile
            wanted += [need for need in self.needs[step] if need not in wanted]
        return sorted(wanted)

    def _read(self, step: Step) -> None:
        needs, reads, writes = set[Step](), set[str](), set[str]()
        for statement in _statements(step.code):
            uses = self._with_calls(statement.uses)
            for name in uses.reads | uses.sets:
                needs.update(s for s in self._makers.get(name, ()) if s.example != step.example)
            for name in uses.sets | (uses.changes - self._modules):
                self._makers[name] = [*self._makers.get(name, ()), step]
                writes.add(name)
            if uses.sets & self._modules:
                self.settings.add(step)
            holds_code = statement.defines or uses.reads & self._later.keys()
            for name in statement.binds:
                self._makers[name] = [step]
                self._modules.discard(name)
                self._later.pop(name, None)
                if holds_code:
                    self._later[name] = statement.uses if statement.defines else self._code_in(uses)
            for name, line, code in statement.imports:
                alone = Step(step.example, line, code)
                self.needs[alone], self.reads[alone], self.writes[alone] = [], set(), {name}
                self._makers[name] = [alone]
                self._modules.add(name)
            reads |= uses.reads
            writes |= statement.binds
        self.needs[step], self.reads[step], self.writes[step] = sorted(needs), reads, writes

    def _with_calls(self, direct: Uses) -> Uses:
        """Add what the page's own functions do, for each one that is mentioned."""
        uses, seen = Uses(), set[str]()
        uses.add(direct)
        while called := (uses.reads & self._later.keys()) - seen:
            seen |= called
            for name in called:
                uses.add(self._later[name])
        return uses

    def _code_in(self, uses: Uses) -> Uses:
        """A value made from the page's functions or classes may call them later."""
        return Uses(uses.reads & self._later.keys())


@lru_cache(maxsize=256)
def _statements(code: str) -> list[_Statement]:
    try:
        return [_statement(node) for node in ast.parse(code).body]
    except (SyntaxError, ValueError, RecursionError):
        # Guess what it was meant to bind, so that its mistake is shown in place of a NameError.
        heads = " ".join(map("".join, _BINDING.findall(code)))
        return [_Statement(Uses(), set(re.findall(r"\w+", heads)))]


def _statement(node: ast.stmt) -> _Statement:
    (uses, binds), imports = examine(node), []
    if isinstance(node, ast.Import | ast.ImportFrom):
        source = f"from {node.module} " if isinstance(node, ast.ImportFrom) else ""
        for alias in node.names:
            name = alias.asname or alias.name
            if name.isidentifier():
                code = "\n" * (node.lineno - 1) + f"{source}import {ast.unparse(alias)}"
                imports.append((name, node.lineno, code))
            else:  # `import a.b` and `import *` add to what is there
                binds.discard(top := name.partition(".")[0])
                uses.sets.add(top)
    defines = any(isinstance(part, _DEFINITIONS) for part in ast.walk(node))
    return _Statement(uses, binds, defines, tuple(imports))
