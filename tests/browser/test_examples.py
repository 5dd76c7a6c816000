"""Every example, under the browser's runtime, shows what its page shows.

All pages share one worker, which is sent the requests that their Run buttons would send.
"""

import doctest
import re

import pytest
from bs4 import BeautifulSoup

from _support.build import examples
from conftest import FLAGS
from tests import processes
from tests.site.pages import SOURCES, address, serving

# Drawing all 339 six-point types takes 20 seconds here, so that cell is left to the build.
TOO_SLOW = {"notebooks/six-points/": {"atlas"}}

RUN = """(argument) => new Promise((resolve, reject) => {
  const scripts = document.querySelector("script[src$='/site.js']").src, events = [];
  window.worker ??= new Worker(new URL("worker.js", scripts));
  worker.onmessage = ({ data }) => {
    const event = data.event && JSON.parse(data.event);
    if (event?.places) events.length = 0;  // it begins again after fetching a library
    if (event) events.push(event.figure ? { names: event.names } : event);
    if (data.failed) reject(new Error(data.failed));
    if ("done" in data) resolve(events);
  };
  const name = document.querySelector("meta[name=python-runtime]").content;
  const manifest = new URL(`../python/${name}`, scripts).href;
  worker.postMessage({ manifest, module: "examples.session", argument });
})"""


@pytest.fixture(scope="session")
def runtime(browser, site):
    with serving(site) as (root, _), browser.new_context() as context:
        page = context.new_page()
        page.goto(root)
        yield page


def expected(block):
    """What the page says that a block prints."""
    source = block.select_one(".highlight code").get_text()
    if examples.is_session(source):
        lines = doctest.DocTestParser().get_examples(source)
        return "".join(re.sub(r"^[\w.]+: ", "", x.exc_msg) if x.exc_msg else x.want for x in lines)
    if block.find_parent(class_="present"):  # a playground shows the same in its own way
        return processes.python("-c", source)
    if block.find_parent("details") and block.find_next_sibling(class_="live"):
        return ""  # what follows a shared fold comes from its last block
    after = (block.find_parent("details") or block).find_next_sibling()
    return after.get_text() if after and "output" in after.get("class", ()) else ""


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: address(source) or "home")
def test_a_pages_examples(site, runtime, source):
    path = address(source)
    page = BeautifulSoup((site / path / "index.html").read_text(), "html.parser").article
    if settings := page.find("template"):
        settings.extract()
    listings = ":is(.language-python, .language-pycon):not(.no-copy, .doc-signature)"
    blocks = [block for block in page.select(".live") if block["data-code"]]
    assert [listing.parent for listing in page.select(listings)] == blocks
    for solution in page.select("details.success"):
        assert solution.find_previous_sibling(class_="live")["data-check"]

    figures = [figure["id"].removeprefix("figure-") for figure in page.select(".figure")]
    codes = [block["data-code"] for block in blocks]
    marked = [i for i, block in enumerate(blocks) if block.select(".skippable")]
    request = {"examples": codes, "skippable": marked, "figures": figures, "tables": []}
    redrawn, skipped = set(), TOO_SLOW.get(path, set())
    runtime.evaluate(RUN, None)  # a new page
    # The marked blocks come last, to show that the others do without them.
    for index in sorted(range(len(blocks)), key=lambda i: i in marked):
        block = blocks[index]
        if codes[index].splitlines()[-1] in skipped:
            continue
        events = runtime.evaluate(RUN, request | {"index": index})
        assert not {event.get("running") for event in events} & (set(marked) - {index})
        if index in marked:  # it changed no earlier value, or the earlier blocks would run again
            again = request | {"examples": [*codes[:index], "pass"], "index": index}
            assert runtime.evaluate(RUN, again)[1:] == [{"running": index}]
        assert [event for event in events if "error" in event or "note" in event] == []
        shown, wanted = "".join(event.get("text", "") for event in events), expected(block)
        assert doctest.OutputChecker().check_output(wanted, shown, FLAGS), (wanted, shown)
        redrawn |= {
            n for event in events for n in event.get("names", ()) if n in events[0]["places"]
        }
        for rows in (event["table"] for event in events if "table" in event):
            table = block.find_next("table").select("tr")
            assert [row[1:] for row in rows] == [
                [c.text for c in r.select("th, td")][1:] for r in table
            ]
    assert redrawn == set(figures) - skipped
