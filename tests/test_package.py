"""The package's shape: what it imports and what it exports."""

import ast
import inspect
import re
from graphlib import TopologicalSorter
from importlib import import_module

import pytest

import kserver as ks
from kserver import plot
from tests import processes
from tests.samples import ROOT

LAYERS = ["spaces", "formats", "ttheory", "solvers", "algorithms", "serving", "analysis", "plot"]
OLD_PATH = ROOT / "kserver/algorithms/serving.py"  # holds no code
PUBLIC = [(module, name) for module in (ks, plot) for name in module.__all__]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    allowed = {"errors", "progress", *LAYERS[: LAYERS.index(layer) + 1]}
    for path in set((ROOT / "kserver" / layer).rglob("*.py")) - {OLD_PATH}:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                top, _, rest = (getattr(node, "module", None) or node.names[0].name).partition(".")
                assert not getattr(node, "level", 0), path
                assert top != "kserver" or rest.partition(".")[0] in allowed, path
                assert top != "plotly" or layer == "plot", path


def offered(layer):
    """What a layer's docstring lets others use, as the text about each of its modules."""
    docstring = import_module(f"kserver.{layer}").__doc__
    return dict(re.findall(r"^- (\w+): (.*(?:\n  .*)*)", docstring, re.M))


def test_a_layer_is_used_only_as_its_docstring_says():
    reference = "".join(path.read_text() for path in ROOT.glob("docs/reference/api/*.md"))
    public = set(re.findall(r"^::: [\w.]+\.(\w+)$", reference, re.M))
    used = {layer: set() for layer in LAYERS[:-1]}
    for path in [*ROOT.glob("kserver/*/**/*.py"), *ROOT.glob("docs/_support/python/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_text())):
            top, layer, module, *_ = f"{getattr(node, 'module', '')}..".split(".")
            if top == "kserver" and layer in used and path.parent != ROOT / "kserver" / layer:
                used[layer] |= {(module, x.name) for x in node.names if x.name not in public}
    for layer, names in used.items():
        offer = offered(layer)
        listed = {(module, x) for module in offer for x in re.findall(r"`(\w+)`", offer[module])}
        whole = {module for module in offer if offer[module].startswith("all of it")}
        assert {name for name in names if name[0] not in whole} == {
            name for name in listed if name[0] not in whole and name[1] not in public
        }, layer


@pytest.mark.parametrize("folder", ["kserver", "docs/_support"])
def test_no_module_touches_the_underscore_names_of_another(folder):
    for path in (ROOT / folder).rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text())))
        dots = [node for node in nodes if isinstance(node, ast.Attribute)]
        own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        own |= {node.attr for node in dots if isinstance(node.ctx, ast.Store)}
        touched = {n.attr for n in dots if ast.unparse(n.value) not in ("self", "cls", "super()")}
        touched |= {node.name for node in nodes if isinstance(node, ast.alias)}
        strange = touched - own - {"_replace", "_asdict", "_getframe"}  # Python's own
        assert not [name for name in strange if re.fullmatch("_.*[^_]", name)], path


def test_importing_loads_nothing_heavy():
    code = "import sys, kserver; print({'plotly', 'scipy', 'tqdm'} & set(sys.modules))"
    assert processes.python("-c", code) == "set()\n"


@pytest.mark.parametrize(("module", "name"), PUBLIC, ids=[name for _, name in PUBLIC])
def test_a_public_name_is_documented_and_used(module, name):
    value = getattr(module, name)
    assert not callable(value) or ">>> " in (value.__doc__ or "")
    reference = "".join(path.read_text() for path in ROOT.glob("docs/reference/api/*.md"))
    assert f"::: {module.__name__}.{name}\n" in reference
    pages = [*ROOT.glob("docs/**/*.md"), *ROOT.glob("docs/notebooks/*.py")]
    assert any(re.search(rf"\b(ks|plot)\.{name}\b", path.read_text()) for path in pages)


@pytest.mark.parametrize("module", [ks, plot])
def test_nothing_else_is_exported(module):
    names = {n for n, v in vars(module).items() if n[0] != "_" and not inspect.ismodule(v)}
    assert names == set(module.__all__)


def test_no_modules_import_each_other_in_a_circle_and_the_engine_knows_no_figure():
    imports = {}
    for path in ROOT.glob("kserver/*/**/*.py"):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        nodes = [n for n in ast.walk(ast.parse(path.read_text())) if isinstance(n, ast.ImportFrom)]
        imports[name] = {
            f"{n.module}{end}" for n in nodes for a in n.names for end in ("", f".{a.name}")
        }
        if name.startswith("kserver.plot.engine"):
            assert not any(re.match(r"kserver\.plot\.(?!engine)", other) for other in imports[name])
    assert set(TopologicalSorter(imports).static_order()) >= set(imports)
