"""Licenses typed in, and sales tried, on the Data page."""

import csv

import pytest
from paging import download, edit, go, new_browser, press, upload, visit, visit_as, words

from core import Source, Study

pytestmark = pytest.mark.usefixtures("national")
# One channel across Denver is 139,483,450 MHz-pops, and half a block.
HELD = "incumbent,call_sign,pea,channels\nA,K1,20,1-A\nA,K2,20,1-B\nB,K3,21,2-A"


def show(app, name):
    app.session_state.tab.choose("show", name)
    return app.run()


def type_license(app, table, **fields):
    for name, value in fields.items():
        kind = {"channels": app.multiselect, "pea": app.selectbox, "area": app.radio}
        kind.get(name, app.text_input)(key=f"{table} licenses.{name}").set_value(value).run()
    press(app, "Add the license")


def test_an_incumbent_with_no_file_types_its_licenses():
    app = visit("holdings")
    assert "Until you load your own data" in words(app)
    show(go(app, "data"), "typed")
    type_license(app, "typed", incumbent="Acme", pea=20)
    assert "Channels: choose" in words(app)
    type_license(app, "typed", channels=["1-A"])
    assert "1 incumbent, from 1 license" in words(app)

    corners = {"north": "95", "south": "39.62", "west": "-105.10", "east": "-104.85"}
    type_license(app, "typed", channels=["3-A"], area="A rectangle (RSA)", **corners)
    assert 'North: "95"' in words(app)
    type_license(go(go(app, "holdings"), "data"), "typed", north="39.85")  # the rest is still there
    assert "TYPED-2: Acme holds 3-A in RSA: 39.62°N to 39.85°N" in words(app)
    assert "Until you load your own data" not in words(go(app, "holdings"))


def test_the_holder_need_not_be_typed_again_after_a_reload():
    app = show(visit_as(browser := new_browser(), "data"), "typed")
    type_license(app, "typed", incumbent="Acme", pea=20, channels=["1-A"])
    assert visit_as(browser, "data").text_input(key="typed licenses.incumbent").value == "Acme"


def test_a_sale_is_on_every_page_until_one_click_ends_it():
    app = upload(visit_as(browser := new_browser(), "data"), "Licenses", ("l.csv", HELD))
    edit(show(app, "what-if"), {1: {"to": "Buyer"}})
    assert "Under Option 1: 1 whole block → only a partial block for 50% of Denver." in words(app)
    assert "Under Option 1: nothing → only a partial" in words(app)
    assert app.sidebar.selectbox[0].options == ["A", "B", "Buyer"]
    rows = csv.DictReader(download(app, "CSV", last=True).decode("utf-8-sig").splitlines())
    assert [row["incumbent"] for row in rows] == ["A", "Buyer", "B"]
    saved = Study.open(Source("s.zip", download(app, "Save study")))
    assert (saved.changes.transfer, saved.project.file("licenses").data) == (
        (("K2", "Buyer"),),
        HELD.encode(),
    )

    app = visit_as(browser, "option1")  # a reload
    assert "(K2) to Buyer" in words(app)
    for page in ("holdings", "option2", "footprint", "decide", "option1"):
        assert words(go(app, page)).count("to Buyer") == 1
    press(app, "End the what-if")
    assert app.sidebar.selectbox[0].options == ["A", "B"]


def test_a_license_is_added_as_a_what_if():
    app = show(upload(visit("data"), "Licenses", ("l.csv", HELD)), "what-if")
    type_license(app, "what-if", incumbent="B", pea=21, channels=["2-B"])
    assert "This affects 1 incumbent: B." in words(app)


def test_a_change_by_row_does_not_pass_to_another_files_row():
    app = upload(visit("data"), "Licenses", ("l.csv", "incumbent,pea\nA,20\nA,21"))
    edit(show(app, "what-if"), {0: {"out": True}})
    upload(show(app, "files"), "Licenses", ("l.csv", "incumbent,pea\nA,22\nA,20\nA,21"))
    assert "Your what-if changes row 2" in words(app)
    press(app, "End the what-if and go on")
    assert "from 3 licenses" in words(app)
