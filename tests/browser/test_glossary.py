"""A term's definition opens by mouse, keyboard and touch. Moved sections are still found."""

import pytest
from playwright.sync_api import expect

from tests.browser.visits import DESKTOP, PHONE, serious_violations

PAGE = "t-theory/why-servers-care/"


def test_hover_and_keyboard(visit):
    page = visit(PAGE, **DESKTOP).page
    term, popup = page.locator("[popovertarget=term-metric]"), page.locator("#term-metric")
    expect(popup).to_be_hidden()
    term.hover()
    expect(popup).to_be_visible()
    popup.hover()
    expect(popup).to_be_visible()
    page.mouse.move(0, 0)
    expect(popup).to_be_hidden()
    term.press("Enter")
    expect(popup).to_be_visible()
    assert serious_violations(page) == []
    page.emulate_media(media="print")
    expect(popup).to_be_hidden()
    page.emulate_media(media="screen")
    term.press("Escape")
    expect(popup).to_be_hidden()
    for key in "Enter", "Tab", "Enter":
        page.keyboard.press(key)
    page.wait_for_url("**/reference/glossary/#metric")


def test_on_a_phone_each_definition_opens_whole_beside_its_term(visit):
    page = visit(PAGE, **PHONE).page
    terms = page.locator(".term").all()
    assert terms
    for term in terms:
        button, popup = term.get_by_role("button"), term.locator("[popover]")
        button.tap()
        expect(popup).to_be_in_viewport(ratio=1)
        word, box = button.bounding_box(), popup.bounding_box()
        gaps = box["y"] - word["y"] - word["height"], word["y"] - box["y"] - box["height"]
        assert max(gaps) == pytest.approx(0, abs=2)
        page.touchscreen.tap(2, 300)
        expect(popup).to_be_hidden()


@pytest.mark.parametrize("anchor", ["benevolent", "oblivious-or-adaptive"])
def test_an_old_anchor_leads_to_the_moved_section(visit, root_url, anchor):
    page = visit("reference/glossary/", **DESKTOP).page
    page.goto(f"{root_url}start/k-server-problem/#{anchor}", wait_until="commit")
    page.wait_for_url(f"**/proofs/adversaries/#{anchor}")
    expect(page.locator(f"#{anchor}")).to_be_in_viewport()
