"""What serving.md says is erased is gone from a real server's memory, and was never on its disk."""

import json
import os
import sys
import time

import pytest
import requests
from browsing import download, eventually, go, says, upload
from serving import TESTS, served

SERVED = "incumbent,pea,channels\nServed,20,1-A"
SHARED = 1  # the study of the server's own licenses
NOTHING = {"studies": SHARED, "marked": 0}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("probe")


@pytest.fixture(scope="module")
def site(national, folder):
    (folder / "licenses.csv").write_text(SERVED, "utf-8")
    (folder / "temporary").mkdir()
    command = [sys.executable, TESTS / "server/probe.py", folder]
    environment = {**os.environ, "TMPDIR": str(folder / "temporary")}
    with served(command, "--licenses", folder / "licenses.csv", env=environment) as url:
        yield url


@pytest.fixture
def held(folder):
    def held(mark):
        (folder / "asking").write_text(mark, "utf-8")
        (folder / "asking").replace(folder / "ask")
        while not (answer := folder / "answer").exists():
            time.sleep(0.05)
        found = json.loads(answer.read_text("utf-8"))
        answer.unlink()
        return found

    return held


def test_erasing_leaves_no_upload_result_or_download_in_any_tab(site, open_page, held, folder):
    page = open_page(f"{site}/data")
    padding = ("\n" + " " * 999) * 2_000  # Starlette would put over a megabyte on disk
    upload(page, "licenses", "l.csv", f"incumbent,pea,call_sign\nAcme,20,Zq7-1{padding}")
    says(page, "In use: l.csv")
    upload(page, "weights", "w.csv", "pea,weight\n20,Zq7 refused")
    says(page, "Not in use: w.csv")
    second = page.context.new_page()
    second.goto(f"{site}/decide")
    says(second, "Acme")
    table = download(second, "Download the table", "XLSX")
    memo = download(second, "Download the memo")
    page.reload()  # which leaves a closed tab behind
    says(page, "In use: l.csv")
    assert held("Zq7")["marked"]
    assert not list((folder / "temporary").iterdir())

    page.get_by_role("button", name="Undo or start afresh").click()
    page.get_by_role("button", name="Erase my work").click()
    eventually(page, lambda: held("Zq7") == NOTHING, "an empty server")
    assert {requests.get(file.url, timeout=60).status_code for file in (table, memo)} == {404}


def test_what_is_given_beside_the_servers_licenses_is_erased_too(site, open_page, held):
    page = open_page(f"{site}/decide")
    says(page, "Option 3 gives up every license")
    sites = "name,latitude,longitude\nYk4 roof,39.74,-104.99"
    go(page, "Footprint")
    page.get_by_role("tab", name="Your sites").click()
    file = {"name": "sites.csv", "mimeType": "text/csv", "buffer": sites.encode()}
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(file)
    says(page, "In use: sites.csv")
    assert held("Yk4")["marked"]
    page.get_by_role("button", name="Undo or start afresh").click()
    page.get_by_role("button", name="Erase my work").click()
    eventually(page, lambda: held("Yk4") == NOTHING, "an empty server")


def test_on_an_idle_server_results_go_after_the_last_tab_and_work_stays(site, open_page, held):
    page = open_page(f"{site}/data")
    upload(page, "licenses", "l.csv", "incumbent,pea,channels\nXw2 Wireless,20,1-A")
    says(page, "In use: l.csv")
    page.wait_for_timeout(6_000)  # longer than the probe's grace
    assert held("Xw2")["studies"] == SHARED + 1
    page.goto("about:blank")
    eventually(page, lambda: held("Xw2")["studies"] == SHARED, "its results gone")
    page.goto(f"{site}/data")
    says(page, "In use: l.csv")
