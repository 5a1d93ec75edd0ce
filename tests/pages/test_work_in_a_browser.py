"""What only a browser shows: reloads, double clicks, typing, and downloads that fail."""

import re
import sys

import pytest
from browsing import at_rest, choose, download, edit_cell, go, press, says, tab, upload
from playwright.sync_api import expect
from serving import served

from core import Study
from core.paths import ROOT

WEIGHTS = "pea,weight\n20,1\n21,1\n22,1"


@pytest.fixture(scope="module")
def weights(tmp_path_factory):
    path = tmp_path_factory.mktemp("server") / "weights.csv"
    path.write_text(WEIGHTS, "utf-8")
    return path


@pytest.fixture(scope="module")
def site(national, weights):
    (licenses := weights.with_name("licenses.csv")).write_text("incumbent,pea\nServed,20", "utf-8")
    flags = ("--licenses", licenses, "--weights", weights)
    with served([sys.executable, "-m", "core.cli"], *flags, cwd=ROOT) as url:
        yield url


def test_work_outlives_slips_and_a_reload(site, open_page, weights):
    page = open_page(f"{site}/data")
    for name, pea in (("a.csv", 20), ("b.csv", 21), ("c.csv", 22)):
        upload(page, "licenses", name, f"incumbent,call_sign,pea,channels\nAcme,K{pea},{pea},1-A")
        says(page, f"In use: {name}")
    box = page.get_by_role("button", name="Remove").first.bounding_box()
    page.mouse.dblclick(box["x"] + 9, box["y"] + 9, delay=75)
    says(page, "Removed a.csv")
    expect(page.get_by_text("In use:")).to_have_text(["In use: b.csv", "In use: c.csv"])

    page.reload()
    says(page, "1 incumbent, from 2 licenses")
    says(open_page(page.url), "1 incumbent, from 1 license")

    weights.rename(away := weights.with_name("away.csv"))  # so that the save must fail
    page.get_by_role("button", name="Save study").first.click()
    says(page, "weights.csv cannot be read")
    expect(page.get_by_text("Unsaved work").first).to_be_visible()
    away.rename(weights)
    page.reload()
    says(page, "from 2 licenses")
    saved = Study.open(download(page, "Save study").path())
    assert [file.name for file in saved.project.files("licenses")] == ["b.csv", "c.csv"]
    expect(page.get_by_text("Unsaved work")).to_have_count(0)


def test_typed_licenses_values_and_a_sale_are_kept(site, open_page):
    page = open_page(f"{site}/data?show=typed")
    page.get_by_label("Holder").fill("Acme")
    for number, pea in enumerate((20, 21), 1):
        choose(page, "Channels", "1-A", "1-A")
        page.keyboard.press("Escape")
        choose(page, re.compile("^PEA"), f"PEA {pea} ", f"PEA {pea} (")
        at_rest(page)
        press(page, "Add the license")
        says(page, f"TYPED-{number}: Acme holds 1-A in PEA {pea}")

    go(page, "Option 2")
    tab(page, "Enter values")
    page.get_by_role("textbox", name="PEA 20").fill("1500")
    page.keyboard.press("Enter")
    says(page, "Still needed: a value for PEA 21")
    tab(page, "Details")
    says(page, "In whole blocks")
    tab(page, "Enter values")
    says(page, "Still needed: a value for PEA 21")

    go(page, "Data")
    page.get_by_text("What if…").click()
    says(page, "type a buyer")
    edit_cell(page, page.get_by_test_id("stDataFrame").first, 0, "Space")
    says(page, "This affects 1 incumbent: Acme")
    page.reload()
    says(page, "Not as loaded")
