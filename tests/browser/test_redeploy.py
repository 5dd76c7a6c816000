"""A tab that stays open while the site is published again. Each build is of a small copy."""

import re
import shutil

from playwright.sync_api import expect

from tests import processes
from tests.browser.live import Example
from tests.site.conftest import project  # noqa: F401
from tests.site.pages import every_page, serving

PAGE = "# {}\n\n[Onwards]({}.md)\n\n```python\nimport kserver\nprint(kserver.__version__)\n```\n"


@every_page
def test_every_script_and_style_has_a_hash_in_its_address(site, path):
    page = (site / path / "index.html").read_text()
    addresses = re.findall(r'(?:src|href)="([^"]+\.(?:js|css)\b[^"]*)"', page)
    assert len(addresses) >= 4
    assert [address for address in addresses if not re.search("[0-9a-f]{8}", address)] == []


def test_an_open_tab_is_offered_a_reload(browser, project):  # noqa: F811
    def build():
        processes.python("-m", "mkdocs", "build", "--strict", cwd=project)

    def change(name, text):
        (project / name).write_text((project / name).read_text() + text)

    (project / "docs/index.md").write_text(PAGE.format("First", "second"))
    (project / "docs/second.md").write_text(PAGE.format("Second", "index"))
    build()
    with serving(project / "site") as (root, _), browser.new_context() as context:
        idle, editing, running = (context.new_page() for _ in range(3))
        for page in idle, editing, running:
            page.goto(root)
            page.wait_for_load_state("networkidle")
        old_version = Example.on(running).run()
        shutil.copy(project / "site/index.html", project / "old.html")
        change("kserver/errors.py", "# changed\n")
        change("docs/_support/js/site.js", "document.body.dataset.build = 'second';\n")
        build()

        Example.on(idle).run()
        Example.on(editing).button("Edit").click()
        for page in idle, editing:
            expect(Example.on(page).status).to_contain_text("Reload the page")
            expect(page.get_by_role("alert")).to_contain_text("has been updated")
        idle.get_by_role("button", name="Reload").click()
        expect(idle.locator("body")).to_have_attribute("data-build", "second")
        new_version = Example.on(idle).run()
        assert new_version != old_version
        expect(idle.locator(".md-copyright")).to_contain_text(new_version.strip())

        running.get_by_role("link", name="Onwards").click()  # the old Python must not serve it
        expect(running.locator("body")).to_have_attribute("data-build", "second")
        assert Example.on(running).run() == new_version

        shutil.copy(project / "old.html", project / "site")  # as a browser's cache would keep it
        editing.goto(root + "old.html")
        expect(editing.get_by_role("button", name="Reload")).to_be_visible()
