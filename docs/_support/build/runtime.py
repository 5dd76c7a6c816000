"""Python for the browser: Pyodide, the libraries and the package, and a manifest that lists them.

The manifest has an entry for each library. Its files are named by their contents, so a browser can
keep them for good. The entry "python" and all that it needs are fetched first.
"""

import gzip
import hashlib
import io
import json
import os
import re
import shutil
import sys
import sysconfig
import tarfile
from collections.abc import Iterable, Iterator
from importlib.metadata import distribution
from pathlib import Path
from typing import Any, NamedTuple

from _support.build import licences, wheels
from _support.build.package import Wheel
from _support.build.store import CACHE, SUPPORT, digest, digest_files, kept

_CORE = "pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip"
_PURE = {  # from the pinned environment; each library with those that it needs
    "plotly": ("plotly", "narwhals", "packaging", "tqdm"),
    "sympy": ("sympy", "mpmath"),
    "networkx": ("networkx",),
}
_TITLES = {"python": "Python", "scipy": "SciPy", "openblas": "OpenBLAS"}
_UNUSED = re.compile(r"^\.\.|/(tests|benchmarks|labextension|__pycache__)/|\.(js|pyi)$|/RECORD$")
_HELP = re.compile(rb'(\):\n +(?:return )?)""".*?"""', re.DOTALL)  # first in a function
_PLOTLY_JS = "plotly/package_data/plotly.min.js"  # only `write_html` reads it
_INSTALLED = Path(sysconfig.get_path("purelib"))

Manifest = dict[str, dict[str, Any]]


class Runtime(NamedTuple):
    """The manifest's path below `assets`, the folder of libraries, and the files made afresh."""

    manifest: str
    libraries: Path
    fresh: dict[str, bytes]

    def publish(self, assets: Path) -> list[licences.Notice]:
        """Copy it into the site, and return its licences."""
        shutil.copytree(self.libraries / "files", assets / "python", dirs_exist_ok=True)
        for name, content in self.fresh.items():
            (assets / "python" / name).write_bytes(content)
        pure = [name for names in _PURE.values() for name in names]
        files = [wheels.FOLDER / package["file_name"] for package in wheels.locked().values()]
        return [*licences.of_pyodide(files), *map(licences.of_distribution, pure)]


def assemble(wheel: Wheel, installed: str) -> Runtime | None:
    """The runtime, or None if the compiled wheels could not be had."""
    if absent := wheels.missing(wheels.locked(), wheels.FOLDER):
        words = (
            f"The browser's wheels of {', '.join(absent)} are missing, so examples cannot have "
            "Edit and Run. Try `make wheels`, or name a folder or an address in PYODIDE_WHEELS."
        )
        if os.environ.get("CI"):
            raise ValueError(words)
        print(f"WARNING -  {words}", file=sys.stderr)  # a logged warning would end a strict build
        return None
    key = digest(installed, digest_files([Path(__file__), wheels.PYODIDE / "pyodide-lock.json"]))
    libraries = kept(CACHE / "runtime", key, _write_libraries)
    manifest: Manifest = json.loads((libraries / "manifest.json").read_bytes())
    sources = [SUPPORT / "__init__.py", *SUPPORT.glob("python/**/*.py")]
    runner = ((p.relative_to(SUPPORT.parent).as_posix(), p.read_bytes()) for p in sources)
    fresh: dict[str, bytes] = {}
    own = [_file(wheel.name, wheel.content, fresh), _file("runner.tar", _tar(runner), fresh)]
    manifest["kserver"] = _entry("kserver", own)
    listing = json.dumps(manifest, separators=(",", ":")).encode()
    name = f"{digest(listing)}-manifest.json"
    return Runtime(f"python/{name}", libraries, fresh | {name: listing})


def _write_libraries(folder: Path) -> None:
    contents: dict[str, bytes] = {}
    locked = wheels.locked()
    lock = json.loads((wheels.PYODIDE / "pyodide-lock.json").read_bytes()) | {"packages": locked}
    core = [_file(name, (wheels.PYODIDE / name).read_bytes(), contents) for name in _CORE]
    core.append(_file("pyodide-lock.json", json.dumps(lock).encode(), contents))
    manifest = {"python": _entry("python", core, needs=["numpy", "plotly", "kserver"])}
    for name, package in locked.items():
        file = wheels.FOLDER / package["file_name"]
        files = [_file(file.name, file.read_bytes(), contents)]
        manifest[name] = _entry(name, files, package["depends"], package["imports"])
        manifest[name]["compiled"] = True
    for name, parts in _PURE.items():
        archive = _tar(member for part in parts for member in _members(part))
        manifest[name] = _entry(name, [_file(f"{name}.tar", archive, contents)], imports=parts)
    script = _tar([(_PLOTLY_JS, (_INSTALLED / _PLOTLY_JS).read_bytes())])
    files = [_file("plotly.js.tar", script, contents)]
    manifest["plotly.js"] = _entry("plotly.js", files, imports=["plotly.js"])
    (folder / "files").mkdir()
    for name, content in contents.items():
        (folder / "files" / name).write_bytes(content)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def _entry(
    name: str, files: list[dict[str, Any]], needs: Iterable[str] = (), imports: Iterable[str] = ()
) -> dict[str, Any]:
    title = _TITLES.get(name, name)
    return {"title": title, "files": files, "needs": list(needs), "imports": list(imports)}


def _file(name: str, content: bytes, contents: dict[str, bytes]) -> dict[str, Any]:
    """Add a file to `contents`, compressed here because a static host may not do it."""
    packed = gzip.compress(content, 6, mtime=0)
    sha256 = hashlib.sha256(packed).hexdigest()
    path = f"{sha256[:16]}-{name}.bin"  # a host might unpack a name that ends in .gz
    contents[path] = packed
    return {"name": name, "path": path, "bytes": len(packed), "sha256": sha256}


def _members(name: str) -> Iterator[tuple[str, bytes]]:
    """An installed library's files. Nine tenths of plotly's generated classes are help texts."""
    for file in distribution(name).files or []:
        path = file.as_posix()
        if not _UNUSED.search(path):
            content = (_INSTALLED / path).read_bytes()
            is_generated = path.startswith("plotly/graph_objs/")
            yield path, _HELP.sub(rb'\1""', content) if is_generated else content


def _tar(members: Iterable[tuple[str, bytes]]) -> bytes:
    whole = io.BytesIO()
    with tarfile.open(fileobj=whole, mode="w") as archive:
        for name, content in sorted(members):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return whole.getvalue()
