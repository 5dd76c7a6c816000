"""At a desk, the code of the longest listings needs no sideways scrolling, folded or not."""

import pytest

from tests.browser.visits import DESKTOP
from tests.site.pages import SOURCES, address

PATHS = [address(source) for source in SOURCES if source.suffix == ".py"]
OVERFLOWING = """() => {
  document.querySelectorAll("details").forEach((fold) => (fold.open = true));
  return [...document.querySelectorAll("article pre > code")]
    .filter((code) => code.scrollWidth > code.clientWidth)
    .map((code) => code.textContent.split("\\n").sort((a, b) => b.length - a.length)[0]);
}"""


@pytest.mark.parametrize("path", [*PATHS, "t-theory/small-spans/"])
def test_code_fits(visit, path):
    assert visit(path, java_script_enabled=False, **DESKTOP).page.evaluate(OVERFLOWING) == []
