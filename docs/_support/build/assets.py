"""The site's scripts, bundled, and the browser libraries, copied from their npm packages."""

import json
import shutil
from pathlib import Path

from plotly.offline import get_plotlyjs_version

from _support.build import node
from _support.build.store import CACHE, SUPPORT, digest_files, kept

_SCRIPTS = SUPPORT / "js"
_ENTRIES = {
    "site": "./site.js",
    "filter": "./figures/filter.js",  # not published: figures.py adds it to a figure's own file
    "later/editor": "./examples/editor.js",
    "later/playground": "./playground/start.js",
    "later/worker": "./python/worker.js",
}
_BUNDLE = '(options) => Object.keys(require("esbuild").buildSync(options).metafile.inputs)'


def bundle() -> Path:
    """A folder of the bundled scripts, whose name changes whenever they do."""
    key = digest_files([*_SCRIPTS.rglob("*.js"), node.LOCK, Path(__file__)])
    return kept(CACHE / "scripts", key, _bundle)


def publish(bundled: Path, assets: Path) -> set[str]:
    """Fill the site's `assets` folder, and return the names of the npm packages that are in it."""
    shutil.copy(bundled / "site.js", assets)
    shutil.copytree(SUPPORT / "css", assets, dirs_exist_ok=True)
    shutil.copytree(bundled / "later", assets / bundled.name, dirs_exist_ok=True)
    packages = {"katex", *json.loads((bundled / "packages.json").read_bytes())}
    for kind in "cartesian", "gl3d":
        package = node.LIBRARIES / f"plotly.js-{kind}-dist-min"
        if json.loads((package / "package.json").read_bytes())["version"] != get_plotlyjs_version():
            raise ValueError(f"Set {package.name} to {get_plotlyjs_version()} in package.json.")
        shutil.copy(package / f"plotly-{kind}.min.js", assets)
        packages.add(package.name)
    katex, older = node.LIBRARIES / "katex/dist", shutil.ignore_patterns("*.ttf", "*.woff")
    shutil.copytree(katex / "fonts", assets / "katex/fonts", ignore=older, dirs_exist_ok=True)
    shutil.copy(katex / "katex.min.css", assets / "katex")
    return packages


def _bundle(folder: Path) -> None:
    common = {"bundle": True, "minify": True, "metafile": True, "target": "es2022"}
    where = {"entryPoints": _ENTRIES, "outdir": str(folder), "absWorkingDir": str(_SCRIPTS)}
    inputs = node.evaluate(_BUNDLE, common | where)
    paths = [path.rpartition("node_modules/")[2] for path in inputs if "node_modules/" in path]
    names = {"/".join(path.split("/")[: 1 + path.startswith("@")]) for path in paths}
    (folder / "packages.json").write_text(json.dumps(sorted(names)))
