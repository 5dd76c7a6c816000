"""The wheel, each way of installing it, and the files that a reader downloads."""

import json
import os
import shutil
import venv
import zipfile

import pytest

import kserver as ks
from _support.build import examples, notebooks
from tests import processes
from tests.samples import ROOT
from tests.site.installing import install, link, run
from tests.site.pages import SOURCES, address, unavailable


def code_of(path):
    return "\n".join(block.code for block in examples.blocks(path.read_text(), path.name))


README = code_of(ROOT / "README.md")
IN_A_KERNEL = """
import sys
from jupyter_client.manager import KernelManager
manager = KernelManager(transport="ipc", ip="kernel")
manager.start_kernel()
client = manager.client()
client.wait_for_ready(120)
client.execute_interactive(sys.argv[1], timeout=120, output_hook=lambda m: print(m["content"]))
manager.shutdown_kernel(now=True)
"""


@pytest.fixture(scope="module")
def wheel(site):
    (found,) = site.glob("assets/kserver-*.whl")
    return found


@pytest.fixture
def download(tmp_path_factory):
    """The package's files as they are now, with no history: what an archive of a clone holds."""
    folder = tmp_path_factory.mktemp("download")
    shutil.copytree(ROOT / "kserver", folder / "kserver", ignore=shutil.ignore_patterns("*.pyc"))
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, folder)
    return folder


def source_for(route, wheel, download):
    if route == "git":
        if not shutil.which("git"):
            unavailable("git is not on PATH")
        alone = {k: v for k, v in os.environ.items() if not k.startswith("GIT_")}
        alone |= {"GIT_CONFIG_GLOBAL": os.devnull, "EMAIL": "test@localhost"}
        for step in "init", "add .", "-c user.name=test commit --message=all":
            processes.run("git", *step.split(), cwd=download, env=alone, seconds=60)
        return f"git+{download.as_uri()}"
    if route == "sdist":
        processes.python("-m", "build", "--no-isolation", "--sdist", download)
        return next(download.glob("dist/*.tar.gz"))
    return wheel if route == "wheel" else download


def test_the_wheel_is_pure_and_typed_and_holds_only_the_package(wheel):
    archive = zipfile.ZipFile(wheel)
    names = {name for name in archive.namelist() if ".dist-info/" not in name}
    sources = {path.relative_to(ROOT).as_posix() for path in ROOT.glob("kserver/**/*.py")}
    assert wheel.name.endswith("-py3-none-any.whl")
    assert names == sources | {"kserver/py.typed"}
    assert [name for name in names if archive.read(name) != (ROOT / name).read_bytes()] == []


@pytest.mark.parametrize("route", ["wheel", "sdist", "folder", "git"])
def test_the_readme_example_runs_and_draws(wheel, download, tmp_path, route):
    source = source_for(route, wheel, download)
    python, _ = install(f'python -m pip install --no-build-isolation "{source}"', tmp_path)
    run(python, "-c", README + "figure.write_html('figure.html')", cwd=tmp_path)
    assert '"text":"x"' in (tmp_path / "figure.html").read_text()


def test_the_same_install_line_brings_changed_code(site, download, tmp_path):
    archive, ask = tmp_path / "kserver.tar.gz", "import kserver; print(kserver.__version__)"
    shutil.copy(site / "assets/kserver.tar.gz", archive)
    venv.create(tmp_path / "env", symlinks=True)
    (packages,) = tmp_path.glob("env/lib/python*/site-packages")
    for name in "hatchling", "numpy", "pip":
        link(name, packages)
    python, versions = tmp_path / "env/bin/python", []
    for _ in range(2):
        flags = "--no-index", "--no-deps", "--no-build-isolation"
        run(python, "-m", "pip", "install", *flags, f"kserver @ {archive.as_uri()}", cwd=tmp_path)
        versions.append(run(python, "-c", ask, cwd=tmp_path).strip())
        with (download / "kserver/errors.py").open("a") as file:
            file.write("# changed\n")
        shutil.copy(source_for("sdist", None, download), archive)
    assert versions[0] == ks.__version__ != versions[1]
    assert f"kserver {ks.__version__}" in (site / "index.html").read_text()


def test_a_figure_shows_in_a_bare_kernel(wheel, tmp_path):
    python, packages = install(f'python -m pip install "{wheel}"', tmp_path)
    link("ipykernel", packages)
    shown = run(python, "-c", IN_A_KERNEL, README + "figure.show()", cwd=tmp_path)
    assert "application/vnd.plotly.v1+json" in shown


@pytest.mark.parametrize(
    "source",
    [s for s in SOURCES if s.suffix == ".py" or examples.blocks(s.read_text(), s.name)],
    ids=lambda source: address(source) or "home",
)
def test_a_download_is_the_code_that_the_build_ran_and_says_what_it_needs(site, wheel, source):
    """The build ran this code on the wheel, in a fresh interpreter and an empty folder."""
    folder, text = site / address(source), source.read_text()
    name = source.name if source.suffix == ".py" else "example.py"
    assert f'href="{name}"' in (folder / "index.html").read_text()
    header, _, script = (folder / name).read_text().partition("\n\n")
    assert "python -m pip install" in header
    assert wheel.name in header or "kserver.tar.gz" in header
    if source.suffix == ".py":
        first = json.loads((folder / f"{source.stem}.ipynb").read_text())["cells"][0]
        assert first["source"][-1] == "%" + header.partition("python -m ")[2]
        assert script == notebooks.standalone(text)
        assert "_support" not in script
    else:
        code = script.partition("\n# To see a figure:")[0]
        assert code == code_of(source)
