"""Python starts once, and goes on running as the reader follows links."""

import pytest
from playwright.sync_api import expect

from tests.browser.live import Example
from tests.browser.visits import DESKTOP, FAULTS, PHONE, serious_violations


def follow(page, path, within="body"):
    page.locator(f"{within} a[href*='{path}']:visible").first.click()
    page.wait_for_url(f"**/{path}*")


def start_python(page):
    workers = []
    page.on("worker", lambda worker: workers.append(worker.url))
    example = Example.on(page)
    assert example.run("left_behind = 1\nleft_behind") == "1\n"
    page.evaluate("window.isSameDocument = true")
    return lambda: sum(url.endswith("/worker.js") for url in workers)


def test_pressing_edit_starts_python_but_reading_does_not(visit):
    seen = visit("algorithms/tree/", **DESKTOP)
    Example.on(seen.page).element.hover()
    follow(seen.page, "slack-coverage/")
    list(seen.figures())
    assert not [url for url in seen.requests if "/python/" in url or "navigation.js" in url]
    with seen.page.context.expect_event("request", lambda request: "numpy" in request.url):
        Example.on(seen.page).button("Edit").click()


def test_links_back_anchors_figures_and_edits_keep_working(visit):
    seen = visit("start/get-started/", permissions=["clipboard-read", "clipboard-write"], **DESKTOP)
    page = seen.page
    starts = start_python(page)
    link = page.locator("article a[href$='limits/#in-the-browser']")
    page.evaluate("scrollTo(0, 600)")
    link.dispatch_event("click")
    expect(page.locator("#in-the-browser")).to_be_in_viewport()
    assert page.title().startswith("Limits and speed")
    example = Example.on(page)
    assert example.run("print('left_behind' in dir())") == "False\n"
    page.get_by_role("link", name="Speed", exact=True).last.click()
    expect(page.locator("#speed")).to_be_in_viewport()

    page.go_back()
    page.go_back()
    expect(page.locator("h1")).to_contain_text("Get started")
    expect(Example.on(page).editor).to_contain_text("left_behind")
    assert page.evaluate("scrollY") == pytest.approx(600, abs=5)
    assert [figure.evaluate(FAULTS) for figure in seen.figures()] == [[], []]
    page.locator(".install").get_by_title("Copy to clipboard").click()
    assert "/assets/kserver.tar.gz" in page.evaluate("navigator.clipboard.readText()")

    follow(page, "playground/adversary/")
    page.get_by_role("button", name="Request 3", exact=True).click()
    page.wait_for_url("**requests=4,3,4,3")
    expect(page.locator(".playground-stage")).to_have_css("position", "relative")
    page.get_by_role("textbox", name="Search").press_sequentially("Gromov product")
    follow(page, "t-theory/splits/", ".md-search-result")
    expect(page.locator("#__search")).not_to_be_checked()
    page.wait_for_timeout(500)  # the search fades out
    assert serious_violations(page) == []
    page.go_back()
    expect(page.locator(".playground-thought")).to_contain_text("Request 4")
    assert page.evaluate("window.isSameDocument")
    assert starts() == 1

    page.reload()
    page.go_back()
    expect(page.locator("h1")).to_contain_text("Get started")


def test_leaving_a_page_stops_its_example_and_the_phones_menu_closes(visit):
    page = visit("reference/limits/", **PHONE).page
    start_python(page)
    example = Example.on(page)
    example.write("print('begun')\nwhile True: pass")
    example.button("Run").click()
    expect(example.output).to_contain_text("begun")
    page.locator(".md-header__button[for=__drawer]").click()
    follow(page, "corrections/", ".md-nav")
    expect(page.locator("#__drawer")).not_to_be_checked()
    assert Example.on(page).run("6 * 7") == "42\n"
    assert page.evaluate("window.isSameDocument")
