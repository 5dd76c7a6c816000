"""What a statement does with the page's names, as far as its text shows."""

import ast
import dis
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import CodeType, MappingProxyType

import numpy as np

import kserver as ks
from kserver.plot import Sketch
from kserver.ttheory.span import TightSpan

_READ_ONLY = str, tuple, frozenset, MappingProxyType, np.ndarray, ks.Metric, ks.Tree, TightSpan
_HARMLESS = {name for kind in _READ_ONLY for name in dir(kind)} - {*dir(Sketch), "sort", "fill"}
_HARMLESS |= {"show", "to_html", "to_json", "to_nexus", "write_html"}  # ways out for a result
_SETTING = re.compile(r"seed|set_\w+|set\w*limit|simplefilter|filterwarnings|chdir")
_FILE = re.compile(r"[\w./-]*\w\.[a-z]\w{1,6}")


@dataclass
class Uses:
    """The names that some code reads, and those whose values it may change in place.

    `sets` are those of the second kind that count even for a module: `random.seed(1)`.
    """

    reads: set[str] = field(default_factory=set)
    changes: set[str] = field(default_factory=set)
    sets: set[str] = field(default_factory=set)

    def add(self, other: "Uses") -> None:
        """Count another's uses too."""
        self.reads |= other.reads
        self.changes |= other.changes
        self.sets |= other.sets


def examine(statement: ast.stmt) -> tuple[Uses, set[str]]:
    """A statement's uses, the bodies of its functions included, and the names that it binds."""
    uses, binds = Uses({"*"}), set[str]()  # any name may have come from an `import *`
    code = compile(ast.Module([statement], []), "", "exec", dont_inherit=True)
    for action, name, nested in _accesses(code, nested=False):
        if action != "STORE" and name not in binds:
            uses.reads.add(name)
        if action != "LOAD":
            (uses.sets if nested else binds).add(name)
    for node in ast.walk(statement):
        _note_changes(node, uses)
    uses.changes &= uses.reads  # the rest are local to a function
    return uses, binds


def _accesses(code: CodeType, nested: bool) -> Iterator[tuple[str, str, bool]]:
    """Each LOAD, STORE and DELETE of a global name, in order, and whether a function does it."""
    for instruction in dis.get_instructions(code):
        action, _, scope = instruction.opname.partition("_")
        if isinstance(instruction.argval, CodeType):
            yield from _accesses(instruction.argval, nested=True)
        elif action in ("LOAD", "STORE", "DELETE") and scope in ("NAME", "GLOBAL"):
            in_a_class = nested and scope == "NAME" and action != "LOAD"
            if not in_a_class:
                yield action, instruction.argval, nested


def _note_changes(node: ast.AST, uses: Uses) -> None:
    match node:
        case ast.Attribute(ctx=ast.Store() | ast.Del()):
            uses.sets |= _root(node) & uses.reads
        case ast.Subscript(ctx=ast.Store() | ast.Del()):
            uses.changes |= _root(node)
        case ast.Call(func=ast.Attribute(attr="shuffle") | ast.Name(id="next"), args=[first, *_]):
            uses.changes |= _root(first)
        case ast.Call(func=ast.Attribute(attr=method)) if _SETTING.fullmatch(method):
            uses.sets |= _root(node.func)
        case ast.Call(func=ast.Attribute(attr=method)) if method not in _HARMLESS:
            uses.changes |= _root(node.func)
        case ast.Expr(value=ast.Call(func=ast.Name(id=function), args=given)) if (
            function != "print"
        ):
            uses.changes.update(*map(_root, given))  # a call that is made for its effect
        case ast.Name(id=name) if "rng" in name:  # a generator changes when it is drawn from
            uses.changes.add(name)
        case ast.Constant(value=str(text)) if _FILE.fullmatch(text):  # one writes, another reads
            uses.reads.add(text)
            uses.changes.add(text)


def _root(node: ast.expr) -> set[str]:
    """The `a` of `a.b[c].d`, if there is one."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return {node.id} if isinstance(node, ast.Name) else set()
