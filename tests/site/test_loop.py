"""A build keeps what has not changed, and nothing else. Each test edits a copy of the project."""

import os
import re
import socket
import sys
import time
import urllib.request

from tests import processes

# The table shows a new number whenever the code runs.
PAGE = """# Page

Some prose.

```python
import uuid
import kserver as ks
rows = [["Run"], [f"run-{uuid.uuid4()}"], [getattr(ks, "added", "nothing added")]]
```

<!-- table rows -->
"""


def append(file, text):
    file.write_text(file.read_text() + text)


def run_of(page):
    return re.search(r"<td>(run-[\w-]+)", page)[1]


def test_a_page_runs_again_only_when_its_result_could_change(project):
    (project / "docs/index.md").write_text(PAGE)

    def build():
        processes.python("-m", "mkdocs", "build", "--strict", cwd=project)
        return (project / "site/index.html").read_text()

    runs = [run_of(build())]
    append(project / "docs/index.md", "\nMore prose, and $x^2$.\n")
    page = build()
    assert "More prose" in page
    assert run_of(page) == runs[0]
    for name, text in {
        "docs/index.md": "\n```python\nmore = 1\n```\n",
        "kserver/errors.py": "# changed\n",
        "docs/_support/build/markers.py": "# changed\n",
        "requirements.txt": "# changed\n",
    }.items():
        append(project / name, text)
        runs.append(run_of(build()))
        assert runs[-1] not in runs[:-1], name


def test_serving_follows_edits_to_a_page_and_to_the_package(project):
    (project / "docs/index.md").write_text(PAGE)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"

    def page_with(words):
        for _ in range(600):
            try:
                with urllib.request.urlopen(f"http://{address}/", timeout=120) as response:
                    if words in (page := response.read().decode()):
                        return page
            except OSError:
                assert server.poll() is None
            time.sleep(0.2)
        raise AssertionError(f"the page never showed {words!r}")

    command = sys.executable, "-m", "mkdocs", "serve", "--livereload", "--dirty", "-a", address
    with processes.started(*command, cwd=project, env=os.environ | {"TMPDIR": project}) as server:
        first = page_with("<td>nothing added")
        append(project / "docs/index.md", "\nMore prose.\n\n<!-- install -->\n")
        second = page_with("More prose")
        assert run_of(second) == run_of(first)
        assert f"kserver[examples] @ http://{address}/assets/kserver.tar.gz" in second
        append(project / "kserver/__init__.py", 'added = "a new name"\n')
        assert "More prose" in page_with("<td>a new name")
