"""What releases have promised: the API reference's names and arguments, and the pages' addresses.

`python -m tests.released.record` adds what the built site promises now. No line is ever removed.
"""

import inspect
import pkgutil
import re
import zlib
from pathlib import Path

API, ADDRESSES = (Path(__file__).with_name(name) for name in ("api.txt", "addresses.txt"))


def signature(function):
    """A signature without its annotations."""
    full = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in full.parameters.values()]
    return inspect.Signature(bare)


def api(site):
    """A line for each name in the reference, with the arguments of whatever a reader calls."""
    inventory = zlib.decompress((site / "objects.inv").read_bytes().split(b"\n", 4)[4]).decode()
    for name, kind in re.findall(r"^(\S+) py:(\w+) 1 ", inventory, re.M):
        if kind == "attribute" or not callable(value := pkgutil.resolve_name(name)):
            yield name
            continue
        is_result = kind == "class" and name.count(".") > 1 + name.startswith("kserver.plot")
        is_error = kind == "class" and issubclass(value, Exception)
        yield name if is_result or is_error else f"{name}{signature(value)}"
        fields = re.search(r"^Attributes:\n((?:    .*\n)+)", f"{inspect.getdoc(value)}\n", re.M)
        yield from (
            f"{name}.{x}" for x in re.findall(r"^    (\w+):", fields[1] if fields else "", re.M)
        )


def addresses(site):
    """Each page, each of its headings, and each file that it offers to download."""
    for page in sorted(site.rglob("index.html")):
        path = page.relative_to(site).as_posix().removesuffix("index.html")
        html = page.read_text(encoding="utf-8")
        yield f"/{path}"
        yield from (f"/{path}#{x}" for x in re.findall(r'<h[2-6] id="([^"]+)"', html))
        yield from (f"/{path}{x}" for x in re.findall(r'href="([\w-]+\.(?:py|ipynb))"', html))


def recorded(file):
    return file.read_text(encoding="utf-8").splitlines()


def record(site):
    for file, lines in (API, api(site)), (ADDRESSES, addresses(site)):
        file.write_text("\n".join(sorted({*recorded(file), *lines})) + "\n", encoding="utf-8")


if __name__ == "__main__":
    record(Path(__file__).parents[2] / "site")
