"""Filtering the atlas of six-point types."""

from playwright.sync_api import expect

from tests.browser.visits import PHONE

CORNERS = "(figure) => JSON.stringify(figure.querySelector('.js-plotly-plot').data[0].x)"


def test_the_atlas_is_filtered_by_touch_and_keyboard_without_python(visit):
    seen = visit("notebooks/six-points/", **PHONE)
    figure = next(seen.figures())
    title, count = figure.locator(".figure-status p").first, figure.get_by_role("status")
    slider, number = figure.get_by_role("slider"), figure.get_by_role("spinbutton")
    corners, hexagons = (figure.get_by_role("combobox", name=n) for n in ("corners", "Hexagons"))
    expect(count).to_have_text("All 339")
    before = figure.evaluate(CORNERS)

    corners.press("ArrowDown")
    expect(corners.locator(":checked")).to_have_text("0 (12)")
    expect(count).to_have_text("12 of 339")
    expect(title).to_contain_text("Type 1: no solid")
    assert figure.evaluate(CORNERS) != before

    corners.press("ArrowDown")  # the 14 types with a tetrahedron come next
    slider.press("End")
    expect(title).to_contain_text("Type 26: a solid with 4 corners")
    expect(number).to_have_value("26")
    figure.get_by_role("button", name="Next match").tap()
    expect(title).to_contain_text("Type 13:")
    figure.get_by_role("button", name="Previous match").press("Enter")
    expect(title).to_contain_text("Type 26:")

    hexagons.select_option(label=hexagons.locator("option", has_text="none").first.inner_text())
    expect(count).to_have_text("No match")
    expect(title).to_be_hidden()
    expect(figure.locator("canvas").first).to_be_hidden()
    expect(slider).to_be_disabled()
    figure.get_by_role("button", name="Clear").tap()
    expect(count).to_have_text("All 339")
    expect(title).to_be_visible()

    corners.select_option("20")
    for typed, said in ("340", "Choose 1 to 339"), ("334", "6 of 339"), ("79", "All 339"):
        number.fill(typed)
        number.press("Enter")
        expect(count).to_have_text(said)
    expect(title).to_contain_text("Type 79:")
    assert not any("pyodide" in url for url in seen.requests)
