"""Driving pages in Chromium."""

import io

import numpy as np
from PIL import Image
from playwright.sync_api import expect


def at_rest(page):
    """A widget whose code arrives late moves what is below it, which closes any open list."""
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)


def says(page, text):
    expect(page.get_by_test_id("stMain").get_by_text(text).first).to_be_visible()
    at_rest(page)


def go(page, name):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=name).click()
    expect(page.get_by_role("heading", name=name, exact=True)).to_be_visible()
    at_rest(page)


def upload(page, role, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    page.locator(f".st-key-file-{role} input[type=file]").set_input_files(file)


def in_view(element):
    """Scroll to an element, and wait until the page has heard of it.

    Streamlit closes a list when the page scrolls. A browser reports a scroll with its next frame,
    so a click straight after one would open the list only for that report to close it.
    """
    element.evaluate(
        """element => new Promise(done => {
            element.scrollIntoViewIfNeeded();
            requestAnimationFrame(() => requestAnimationFrame(done));
        })"""
    )
    return element


def choose(page, label, typed, option):
    """From the list of a select box."""
    at_rest(page)
    in_view(page.get_by_role("combobox", name=label)).click()
    page.keyboard.type(typed)
    page.get_by_role("option", name=option).first.click()


def download(page, *labels):
    at_rest(page)
    for label in labels[:-1]:
        in_view(page.get_by_role("button", name=label)).click()
    button = page.get_by_role("button", name=labels[-1]).first
    with page.expect_download() as pending:
        button.click()
    page.keyboard.press("Escape")
    return pending.value


def press(page, label):
    """In the page itself, since the sidebar has an Undo too."""
    page.get_by_test_id("stMain").get_by_role("button", name=label).first.click()


def tab(page, name):
    """A run that is still under way would put its own tab back in front."""
    at_rest(page)
    page.get_by_role("tab", name=name).click()


def chart(page, at=0):
    return page.get_by_test_id("stDeckGlJsonChart").nth(at)


def colored(chart, color):
    """Which of a map's pixels are of a color."""
    pixels = np.asarray(Image.open(io.BytesIO(chart.screenshot())).convert("RGB")).astype(int)
    return abs(pixels - color).max(axis=2) < 14


def eventually(page, look, what):
    for _ in range(60):
        if found := look():
            return found
        page.wait_for_timeout(400)
    raise AssertionError(f"the page never showed {what}")


def painted(chart, color, least=300):
    """Wait until a map shows a color, and give a pixel amid its topmost patch."""

    def spot():
        like = colored(chart, color)
        solid = np.all([np.roll(like, by, axis) for by in (-4, 0, 4) for axis in (0, 1)], axis=0)
        if like.sum() < least or not solid.any():
            return None
        y, x = np.argwhere(solid)[solid.sum() // 50]
        return {"x": int(x), "y": int(y)}

    return eventually(chart.page, spot, color)


def tooltip(chart, spot):
    def tip():
        chart.hover(position={"x": spot["x"] + 1, "y": spot["y"]})
        chart.hover(position=spot)
        return (box := chart.locator(".deck-tooltip")).is_visible() and box.inner_text()

    return eventually(chart.page, tip, "a tooltip")


def click_map(chart, spot):
    """A busy machine can stretch a click into a press, which maps ignore, so their clock stops."""
    chart.page.evaluate("window.clock = Date.now; const t = clock(); void (Date.now = () => t)")
    chart.click(position=spot)
    chart.page.evaluate("void (Date.now = window.clock)")


def click_cell(page, table, row, x):
    """Tables are canvases with rows of 35 pixels."""
    table.locator("td").first.wait_for(state="attached")
    at_rest(page)
    in_view(table).click(position={"x": x, "y": 35 * row + 52}, delay=50)


def edit_cell(page, table, column, key):
    """In the first row, reached by the keyboard, since columns' widths vary."""

    def is_at(at):
        return table.locator("tbody td").nth(at).get_attribute("aria-selected") == "true"

    def reached():
        # A click or a key can be missed. A click on the chosen cell would open it, and take the
        # keys, so each try goes by way of the second row.
        for row in (1, 0):
            page.keyboard.press("Escape")
            click_cell(page, table, row, 30)
            page.wait_for_timeout(600)  # or the two would be a double click
        for _ in range(column):
            page.wait_for_timeout(150)
            page.keyboard.press("ArrowRight")
        page.wait_for_timeout(600)
        return is_at(column)

    eventually(page, reached, "that cell chosen")
    page.keyboard.press(key)
