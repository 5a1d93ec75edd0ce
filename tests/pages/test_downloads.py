"""A download holds what is on the screen, and stays to be fetched. Only a browser shows that."""

import re
import sys

import pytest
import requests
from browsing import at_rest, download, says, upload
from playwright.sync_api import expect
from serving import served

from core import Study
from core.paths import ROOT
from core.readers import bundle

LICENSES = "incumbent,call_sign,pea,channels\nAcme,K20,20,1-A 1-B"


@pytest.fixture(scope="module")
def site(national, tmp_path_factory):
    licenses = tmp_path_factory.mktemp("server") / "licenses.csv"
    licenses.write_text(LICENSES.replace("Acme", "Served"), "utf-8")
    with served([sys.executable, "-m", "core.cli"], "--licenses", licenses, cwd=ROOT) as url:
        yield url


def typed_and_clicked(page, rate, label, milliseconds):
    at_rest(page)
    page.get_by_role("textbox", name="Dollars per MHz-pop").fill(rate)
    with page.expect_download() as pending:
        page.get_by_role("button", name=label).first.click(delay=milliseconds)
    return pending.value.path()


def test_a_price_that_is_typed_with_no_enter_is_in_the_file(site, open_page):
    page = open_page(f"{site}/decide")
    says(page, "Option 3 gives up every license")
    people = bundle.peas()[20].population
    for dollars, milliseconds in enumerate((0, 60, 300, 900), 1):  # for one block of 100 MHz
        memo = typed_and_clicked(page, f"0.0{dollars}", "Download the memo", milliseconds)
        assert f"${dollars * people:,}" in memo.read_text("utf-8")
    saved = Study.open(typed_and_clicked(page, "0.07", "Save study", 60))
    assert saved.decide("Served", saved.work.prices).option3.payment == 7 * people


def test_a_second_tab_saves_what_is_in_force(site, open_page):
    first = open_page(f"{site}/data")
    upload(first, "licenses", "old.csv", LICENSES)
    says(first, "In use: old.csv")
    second = first.context.new_page()
    second.goto(f"{site}/decide")
    says(second, "Acme")
    upload(first, "licenses", "new.csv", LICENSES.replace("20", "21"))
    says(first, "In use: new.csv")
    saved = Study.open(download(second, "Save study").path())
    assert [file.name for file in saved.project.files("licenses")] == ["old.csv", "new.csv"]

    first.get_by_role("button", name="Undo or start afresh").click()
    first.get_by_role("button", name="Erase my work").click()
    says(second, "erased")  # with no click there
    assert Study.open(download(second, "Save study").path()).incumbents == ("Served",)


def test_a_file_outlasts_a_cut_transfer_other_visitors_and_a_reload(site, open_page):
    page = open_page(f"{site}/data")
    upload(page, "licenses", "mine.csv", LICENSES)
    says(page, "In use: mine.csv")
    cut = download(page, "Save study")
    cut.cancel()
    cut.delete()
    expect(page.get_by_text(re.compile("Handed over .*\\d:\\d\\d")).first).to_be_visible()

    other = open_page(f"{site}/decide")
    for _ in range(3):  # Streamlit drops a file two runs after the last one that showed it
        download(other, "Download the memo")
    page.reload()
    says(page, "In use: mine.csv")
    with page.expect_download() as again:
        page.get_by_role("link", name="reconfig39-study.zip").click()
    assert Study.open(again.value.path()).incumbents == ("Acme",)
    assert requests.get(cut.url, timeout=60).content == again.value.path().read_bytes()


def test_a_download_needs_no_open_sidebar(site, open_page):
    page = open_page(f"{site}/decide")
    page.set_viewport_size({"width": 600, "height": 900})
    page.reload()
    says(page, "Option 3 gives up every license")
    assert download(page, "Download the table", "CSV").suggested_filename == "served-options.csv"
