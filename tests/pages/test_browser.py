"""The three users' journeys, in Chromium."""

import csv
import hashlib
import io
import re
import sys
import zipfile

import geopandas
import pytest
from browsing import (
    chart,
    choose,
    click_cell,
    click_map,
    colored,
    download,
    edit_cell,
    eventually,
    go,
    painted,
    press,
    says,
    tab,
    tooltip,
    upload,
)
from playwright.sync_api import expect
from readers.geography import test_download
from serving import served
from support import ALDER, HOSTILE, NATIONAL

from core.paths import ROOT, SAMPLE

bureau = test_download.bureau
COMMAND = [sys.executable, "-m", "core.cli"]
ONE_BLOCK, MORE, LESS = (122, 209, 81), (0, 114, 178), (253, 190, 140)
LAPTOP = {"width": 1366, "height": 768}


@pytest.fixture(scope="module")
def site(national):
    with served(COMMAND, cwd=ROOT) as url:
        yield url


def test_an_incumbent_previews_option1(site, open_page):
    page = open_page(site)
    says(page, f"{ALDER} has spectrum in 4 PEAs")
    tab(page, "All PEAs")
    click_cell(page, page.get_by_test_id("stDataFrame"), 2, 150)
    expect(page).to_have_url(re.compile("pea=20"))
    tab(page, "From licenses to blocks")
    says(page, "100 MHz × 2,789,669 people")

    go(page, "Option 1")
    says(page, "and a partial block")
    seattle = painted(chart(page), LESS)
    assert re.match(r"PEA 16 \(Seattle, WA\)\s+Blocks: 1\.\S+ → 1,", tooltip(chart(page), seattle))
    saved = download(page, "Download as a proposal", "CSV")
    assert '20,"Denver, CO",partial' in saved.path().read_text("utf-8")

    go(page, "Footprint")
    says(page, "the area grows from 326,327 people to 1,296,728 people")
    for color in ((0, 114, 178), (86, 180, 233), (0, 158, 115)):  # today, added, last ring
        painted(chart(page), color)
    layer = geopandas.read_file(download(page, "Boundary", "GeoJSON").path())
    assert (layer.pea[0], layer.is_valid[0]) == (20, True)
    page.get_by_role("slider").press("ArrowLeft")
    says(page, re.compile(r"After ring 5 of 6"))
    expect(page).to_have_url(re.compile("ring=5"))
    says(open_page(page.url), "After ring 5 of 6")

    assert not page.outside
    with page.expect_request(re.compile("basemaps.cartocdn.com")):  # which open_page blocks
        page.get_by_text("Streets").click()


def test_a_click_on_a_pea_keeps_the_view(site, open_page):
    page = open_page(site)
    map_ = chart(page)
    spot = painted(map_, ONE_BLOCK)  # Seattle
    opening, box = colored(map_, ONE_BLOCK), map_.bounding_box()

    def overlap(before):
        now = colored(map_, ONE_BLOCK)
        return (now & before).sum() / (now | before).sum()

    def zoomed():
        before = colored(map_, ONE_BLOCK)
        page.wait_for_timeout(500)
        return overlap(before) == 1 and overlap(opening) < 0.5

    page.mouse.move(box["x"] + spot["x"], box["y"] + spot["y"])
    page.mouse.wheel(0, -500)
    eventually(page, zoomed, "a closer view")
    closer, canvas = colored(map_, ONE_BLOCK), map_.locator("canvas").first.element_handle()
    ink = colored(map_, (25, 25, 25)).sum()
    click_map(map_, spot)
    expect(page).to_have_url(re.compile("pea=16"))
    page.mouse.move(0, 0)

    def outlined_in_place():
        return colored(map_, (25, 25, 25)).sum() > ink + 300 and overlap(closer) > 0.85

    eventually(page, outlined_in_place, "Seattle outlined in the same view")
    assert canvas.evaluate("canvas => canvas.isConnected")


def test_a_laptop_shows_each_answer_and_the_top_of_its_map(site, open_page):
    page = open_page(f"{site}/?incumbent={NATIONAL}")  # it has the most to say
    page.set_viewport_size(LAPTOP)
    for name, answer in (
        ("Holdings", "has spectrum in"),
        ("Option 1", "whole blocks"),
        ("Option 2", "whole blocks"),
        ("Band", "14 blocks"),
        ("Map inspector", "people in"),
        ("Footprint", "the area"),
    ):
        go(page, name)
        says(page, answer)
        expect(page.locator("[data-testid=stHtml] h3").first).to_be_in_viewport(ratio=1)
        assert chart(page).bounding_box()["y"] < LAPTOP["height"] - 80, name


def test_an_incumbent_plans_option2(site, open_page):
    page = open_page(f"{site}/option2")
    says(page, "46% of Denver.")
    seattle = painted(chart(page), LESS)
    click_map(chart(page), seattle)
    says(page, "Not acceptable")
    painted(chart(page), MORE)
    click_map(chart(page), seattle)  # a second click on one PEA counts too
    says(page, "and a partial block")
    press(page, "Undo")
    says(page, "Not acceptable")
    press(page, "Undo")
    says(page, "and a partial block")
    expect(page).not_to_have_url(re.compile("pinned"))

    tab(page, "Edit by PEA")
    editor = page.get_by_test_id("stDataFrame")
    edit_cell(page, editor, 4, "Enter")
    page.get_by_role("option", name="Partial").click()
    says(page, "2 PEAs are partial")
    edit_cell(page, editor, 5, "Space")
    expect(page).to_have_url(re.compile("pinned=16"))
    press(page, "Complete around the pins")
    says(page, in_seattle := re.compile(r"a partial block for .* of Seattle"))
    saved = download(page, "Download proposal", "CSV").path().read_text("utf-8")
    blocks = [row["blocks"] for row in csv.DictReader(saved.splitlines())]
    assert blocks == ["partial", "1", "1", "1"]

    tab(page, "How it stands")
    press(page, "See it on the ground")
    says(page, "In PEA 16 (Seattle, WA), the area grows")
    go(page, "Option 2")
    says(page, in_seattle)
    tab(page, "Which PEA should be partial?")
    click_cell(page, page.get_by_test_id("stDataFrame"), 1, 300)
    says(page, "PEA 16 (Seattle, WA) is pinned as")
    press(page, "Clear the pins and go on")
    says(page, re.compile(r"a partial block for .* of Portland"))


def test_the_planners_table_fits_a_narrow_window(site, open_page):
    page = open_page(f"{site}/option2?incumbent=Fictional Ginkgo Partners")
    page.set_viewport_size({"width": 1024, "height": 768})
    says(page, "Your draft")
    table = page.locator(".st-key-comparison")
    overflows = "e => e.scrollWidth > e.clientWidth + 1"
    assert not any(table.locator("[title]").evaluate_all(f"all => all.map({overflows})"))
    assert table.evaluate("e => e.scrollHeight") == table.bounding_box()["height"]
    press(page, "Most blocks")
    says(page, "would get 8 whole blocks")
    assert table.evaluate("e => e.scrollHeight") == table.bounding_box()["height"]


def test_a_saved_study_opens_for_someone_else(site, open_page):
    page = open_page(f"{site}/option2?incumbent={ALDER}&up=none&partial=19")
    says(page, "% of Portland.")
    page.get_by_text("Relinquish the partial block").click()
    says(page, "relinquish a partial block")
    expect(page.get_by_text("Unsaved work").first).to_be_visible()
    saved = download(page, "Save study")
    expect(page.get_by_text("Unsaved work").first).to_be_hidden()
    file = {"name": "s.zip", "mimeType": "application/zip", "buffer": saved.path().read_bytes()}
    page.close()

    other = open_page(f"{site}/option2")
    says(other, "46% of Denver.")
    other.get_by_test_id("stSidebar").get_by_test_id("stPopoverButton").click()
    other.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(file)
    says(other, re.compile(r"relinquish a partial block .*Portland"))


def test_staff_check_submissions(site, open_page, write):
    page = open_page(f"{site}/option2?role=review")
    says(page, "two fictional submissions")
    files = [
        SAMPLE / "proposal_faulty.csv",
        write("mine.csv", "pea,blocks\n19,partial"),
        write("bad.csv", "pea,blocks\n19,x"),
    ]
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(files)
    says(page, "mine.csv: acceptable")
    says(page, "proposal_faulty.csv: not acceptable")
    says(page, 'bad.csv, row 2, column blocks: "x" is not a number')
    expect(page.get_by_role("button", name="Download determination")).to_have_count(2)
    report = download(page, "Download determination").path().read_text("utf-8")
    assert hashlib.sha256(files[0].read_bytes()).hexdigest() in report
    assert "breaks 5 of the 5 rules" in report
    page.get_by_role("button", name="See its footprint").click()
    says(page, "In PEA 19 (Portland, OR)")
    go(page, "Submissions")
    says(page, "mine.csv: acceptable")


def test_staff_download_the_docket(site, open_page):
    page = open_page(f"{site}/data")
    upload(page, "licenses", "l.csv", "incumbent,pea,channels\nA,411,1-A 1-B\nB,411,2-A")
    says(page, "2 incumbents")
    go(page, "Band")
    says(page, "No PEA is over")
    with zipfile.ZipFile(download(page, "Download the docket").path()) as docket:
        assert {"README.txt", "band.xlsx", "modified-licenses.gpkg"} < set(docket.namelist())
        assert sum(name.startswith("determinations/") for name in docket.namelist()) == 2


def test_an_engineer_finds_a_place_in_the_dark(site, open_page):
    page = open_page(f"{site}/inspector", color_scheme="dark")
    for label, text in (("Latitude", "39°44'21\"N"), ("Longitude", "-104.99")):
        page.get_by_label(label).fill(text)
        page.get_by_label(label).press("Enter")
    says(page, "That place is in PEA 20 (Denver, CO)")
    spot = painted(chart(page), (65, 68, 135))
    assert re.match(r"Row \d+, col \d+\s+[\d,]+ people", tooltip(chart(page), spot))


def test_a_place_west_of_180_degrees_is_drawn(site, open_page):
    page = open_page(f"{site}/inspector?lat=52.84&lon=173.18")
    says(page, "That place is in PEA 264")
    eventually(page, lambda: colored(chart(page), (140, 90, 190)).sum() > 300, "Attu's shore")


def test_a_hostile_name_stays_text_everywhere(site, open_page):
    page = open_page(f"{site}/data")
    expect(page.get_by_role("button", name="Template")).to_have_count(4)
    assert download(page, "Template for licenses").suggested_filename == "licenses.csv"
    upload(page, "licenses", "<b>x.csv", "incumbent,pea\nA,<img src=x>")
    says(page, '<b>x.csv, row 2, column pea: "<img src=x>" is an unknown PEA')
    csv.writer(text := io.StringIO()).writerows(
        [("incumbent", "call_sign", "pea"), (HOSTILE, "<i>K", 411)]
    )
    upload(page, "licenses", "mine.csv", text.getvalue())
    says(page, "1 incumbent, from 1 license")
    for name in ("Holdings", "Option 1", "Option 2", "Footprint"):
        go(page, name)
        says(page, HOSTILE)
        assert page.locator("img[src=x], a[href*='x.invalid']").count() == 0
        assert re.fullmatch(r"[^?]*(\?tab=[0-9a-f]{8})?", page.url)
        if name == "Option 1":
            saved = download(page, "Download as a proposal", "XLSX")
            assert re.fullmatch(r"[a-z0-9-]+\.xlsx", saved.suggested_filename)
    go(page, "Holdings")
    says(page, "100 MHz × 5,874 people")
    tab(page, "On the map")
    assert HOSTILE[:60] in tooltip(chart(page, 1), {"x": 420, "y": 170})

    go(page, "Submissions")
    says(page, "Upload one or many")
    file = {
        "name": "back.xlsx",
        "mimeType": "application/octet-stream",
        "buffer": saved.path().read_bytes(),
    }
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(file)
    says(page, "back.xlsx: acceptable")


def test_several_visitors_keep_their_own_uploads_while_commands_run(site, open_page, cli):
    pages = [open_page(f"{site}/data") for _ in range(5)]
    for number, page in enumerate(pages, 1):
        # One file name and one incumbent name, so that only the content tells them apart.
        upload(
            page, "holdings", "h.csv", f"incumbent,pea,mhz_pops\nSame,411,{587_400 * number + 1}"
        )
    assert cli("footprint", "--incumbent", ALDER, "--json").records[0]["pea"] == 20
    for page in pages:
        says(page, "from a holdings file")
    for page in pages:
        go(page, "Footprint")  # with a holdings file it draws no map, and five would be slow
    for number, page in enumerate(pages, 1):
        says(page, f"Same would get {number} whole block")
        page.close()
    says(open_page(f"{site}/data"), "9 incumbents")


def test_a_first_run_builds_in_the_page_and_one_button_refines(bureau, open_page):
    with served(COMMAND, cwd=ROOT) as url:
        page = open_page(f"{url}/data")
        expect(page.get_by_text("Building the grid…")).to_be_visible()
        says(page, "The grid has 2,4")
        choose(page, "PEAs", "Van Horn", "PEA 411")
        page.keyboard.press("Escape")
        page.get_by_role("button", name="Download and rebuild").click()
        says(page, "Rebuilt 1 PEA")
        says(page, "PEA 411, from tx2010.pl.zip: 5,874 people")


def test_band_works_by_keyboard_and_each_remove_button_has_its_own_name(site, open_page):
    page = open_page(f"{site}/band")
    says(page, "14 blocks")
    page.locator("summary").filter(has_text="Commitments").press("Enter")
    expect(page.get_by_text("a table with columns incumbent, option")).to_be_visible()
    page.keyboard.press("Tab")
    assert "Commitments:" in page.evaluate(
        "document.activeElement.closest('[data-testid=stFileUploader]').innerText"
    )
    names = ("*a*.csv", "b.csv")
    files = [{"name": name, "mimeType": "text/csv", "buffer": name.encode()} for name in names]
    page.get_by_test_id("stMain").locator("input[type=file]").last.set_input_files(files)
    for name in names:
        expect(page.get_by_role("button", name=f"Remove {name}", exact=True)).to_have_count(1)
