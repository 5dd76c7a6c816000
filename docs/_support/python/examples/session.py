"""Running one example, after the earlier ones that it needs.

Each run starts from an empty namespace, so what it shows does not depend on earlier clicks. To be
quick, an earlier example's values are kept for as long as its code and its inputs are the same.
"""

import ast
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from _support.python import errors, libraries, tables
from _support.python.examples.changes import fingerprint
from _support.python.examples.needs import Page, Step
from _support.python.examples.output import Emit, Output


@dataclass(eq=False)
class _Kept:
    """The names that a step bound, and the results that it was run on."""

    basis: list["_Kept"]
    values: dict[str, Any]


class Session:
    """The examples that have run on one page."""

    def __init__(self) -> None:
        self._names: dict[str, Any] = {}  # always the same dict, since functions hold on to it
        self._kept: dict[Step, _Kept] = {}

    def run(self, request: dict[str, Any], emit: Emit) -> None:
        """Run `examples[index]`. `figures` and `tables` name those that the page shows."""
        page = Page(request["examples"])
        *earlier, own = plan = page.plan(request["index"])
        errors.remember(request["examples"])
        libraries.prepare_for(step.code for step in plan)
        self._kept = {step: kept for step, kept in self._kept.items() if step in page.needs}
        self._names.clear()
        self._names["__name__"] = "__main__"
        # A page shows the last value of a name, so an earlier value is another figure.
        later = set().union(*(page.writes[step] for step in page.steps[own.example + 1 :]))
        emit({"places": [name for name in request["figures"] if name not in later]})
        done: dict[Step, _Kept] = {}
        try:
            for step in earlier:
                done[step] = self._recall(step, page, done) or self._redo(step, page, done, emit)
            emit({"running": own.example})
            output = Output(emit, self._names)
            self._execute(own, page, done, output)
            self._show_results(page.writes[own], request["tables"], output)
        except libraries.Missing:
            raise
        except BaseException as error:
            libraries.ask_if_due(error)
            emit({"error": errors.describe(error)})

    def _recall(self, step: Step, page: Page, done: dict[Step, _Kept]) -> _Kept | None:
        kept = self._kept.get(step)
        basis = [done[need] for need in page.needs[step]]
        if not kept or kept.basis != basis or step in page.settings:
            return None
        self._names.update(kept.values)
        return kept

    def _redo(self, step: Step, page: Page, done: dict[Step, _Kept], emit: Emit) -> _Kept:
        emit({"running": step.example})
        return self._execute(step, page, done, Output(lambda _: None, {}))

    def _execute(self, step: Step, page: Page, done: dict[Step, _Kept], output: Output) -> _Kept:
        before = dict(self._names)
        inputs = [before[name] for name in page.reads[step] if name in before]
        untouched = fingerprint(inputs)
        try:
            with _showing_on(output):
                _interpret(step, self._names, output)
        finally:
            if fingerprint(inputs) != untouched:  # what was kept is no longer what was made
                for spoilt in done:
                    self._kept.pop(spoilt, None)
        values = {
            name: value
            for name, value in self._names.items()
            if name in page.writes[step] or name not in before or before[name] is not value
        }
        kept = _Kept([done[need] for need in page.needs[step]], values)
        self._kept[step] = kept
        return kept

    def _show_results(self, written: set[str], table_names: list[str], output: Output) -> None:
        for name, value in self._names.items():
            if name not in written:
                continue
            if isinstance(value, go.Figure) and not any(value is f for f in output.shown):
                output.figure(value)
            elif name in table_names and isinstance(value, list):
                output.table(tables.cells(value))


def _interpret(step: Step, names: dict[str, Any], output: Output) -> None:
    """Run the statements in turn, and show the value of each one that is an expression."""
    file = errors.file_name(step.example)
    compile(step.code, file, "exec", dont_inherit=True)  # refuse bad syntax before anything runs
    for statement in ast.parse(step.code).body:
        if not isinstance(statement, ast.Expr):
            exec(compile(ast.Module([statement], []), file, "exec", dont_inherit=True), names)
            continue
        value = eval(compile(ast.Expression(statement.value), file, "eval"), names)
        if not isinstance(value, go.Figure):
            output.value(value)
        elif not any(value is named for named in names.values()):  # those are shown at the end
            output.figure(value)


@contextmanager
def _showing_on(output: Output) -> Iterator[None]:
    """Send what is printed, warned of or shown to `output`."""
    go.Figure.show = lambda figure, *_, **__: output.figure(figure)
    try:
        with redirect_stdout(output), redirect_stderr(output), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "tqdm:disabling monitor")  # there are no threads
            warnings.showwarning = lambda text, kind, *_: print(f"{kind.__name__}: {text}")
            yield
    finally:
        del go.Figure.show


handle = Session().run
