"""A file with headers of its own, on the pages."""

import pytest
from paging import download, go, new_browser, press, upload, visit, visit_as, words
from support import ALDER, of_kind, source

from core import Study
from core.project import UNUSED

pytestmark = pytest.mark.usefixtures("national")
HELD = "Held by,Mkt,Amount\nOwn Co,411,734250\n"


def pick(app, *roles):
    """A role for each column, from the left."""
    boxes = [box for box in app.selectbox if box.label.startswith("Column ")]
    for box, role in zip(boxes, roles, strict=True):
        box.set_value(role)
    press(app, "Load with these columns")


def test_a_refused_upload_is_loaded_once_its_columns_are_named_and_a_study_keeps_them():
    app = upload(visit("data"), "Holdings", ("h.csv", HELD))
    assert "no column for incumbent" in words(app)
    assert "--column" not in words(app)
    (first_rows,) = (table.value for table in app.dataframe if "Held by" in table.value.columns[0])
    assert first_rows.to_numpy().tolist() == [["Own Co", "411", "734250"]]

    pick(app, "incumbent", "pea", "pea")
    assert "Choose only one column for PEA." in words(app)
    pick(app, "incumbent", "ignore", "mhz_pops")
    assert "no column for pea" in words(app)
    pick(app, "pea", "incumbent", "mhz_pops")
    assert "unknown PEA" in words(app)
    pick(app, "incumbent", "pea", "mhz_pops")
    assert "In use: h.csv" in words(app)

    saved = Study.open(source(download(app, "Save study")))
    assert saved.holdings("Own Co").by_pea[411].mhz_pops == 734_250


def test_files_with_the_same_headers_are_named_at_once():
    files = [(f"{pea}.csv", f"Held by,pea\nOwn Co,{pea}") for pea in (410, 411)]
    app = upload(visit("data"), "Licenses", *files)
    pick(app, "incumbent", "pea")
    assert "from 2 licenses" in words(app)


def test_a_kept_proposal_is_named_in_place():
    text = f"incumbent,Market,Ask\n{ALDER},16,partial\n{ALDER},19,2"
    app = upload(visit("submissions"), "Proposals", ("p.csv", text))
    assert "1 file cannot be read" in words(app)
    pick(app, "incumbent", "pea", "blocks")
    assert "p.csv: not acceptable" in words(app)
    assert "cannot be read" not in words(app)


def blocks(app):
    held = app.session_state.tab.study().holdings("Co")
    return {holding.pea: float(holding.blocks) for holding in held.peas}


def test_a_file_that_awaits_its_columns_outlasts_a_reload_another_upload_and_saving():
    app = visit_as(browser := new_browser(), "data")
    upload(app, "Licenses", ("l.csv", "Owner,Market,Ch.\nCo,20,1-A 1-B 2-A"))
    upload(app, "Weights", ("w.csv", "pea,weight\n20,1\n16,1"))
    app = visit_as(browser, "decide")
    assert f"l.csv {UNUSED}" in words(app)
    app = upload(visit("data"), "A saved study", ("s.zip", download(app, "Save study")))
    press(app, "Load with these columns")  # with the channels already chosen
    assert (blocks(app), UNUSED in words(app)) == ({20: 1.5}, False)

    upload(app, "Licenses", ("l.csv", "Owner,Market,Ch.\nCo,16,1-A 1-B"))  # a corrected copy
    assert blocks(app) == {16: 1}


def test_a_loaded_table_shows_how_it_was_read_and_that_can_be_changed():
    text = "Owner,Market,Zone,Channels\nCo,20,16,1-A 1-B"
    app = upload(visit("data"), "Licenses", ("l.csv", text), ("bad.csv", "Owner,Market\nCo,999"))
    assert '"Market" as PEA and "Channels" as Channels. Not used: "Zone".' in words(app)
    assert blocks(app) == {20: 1}
    app.button(key=next(b.key for b in app.button if "bad.csv" in (b.key or ""))).click().run()
    app.toggle[0].set_value(True).run()
    assert app.dataframe[0].value.area.tolist() == ["PEA 20 (Denver, CO)"]
    assert [box.value for box in app.selectbox[:4]] == ["incumbent", "pea", "ignore", "channels"]
    pick(app, "incumbent", "ignore", "pea", "ignore")
    assert blocks(app) == {16: 0.5}
    press(app, "Undo")
    assert blocks(app) == {20: 1}


def test_a_copy_is_in_doubt_on_every_page_until_it_is_said_to_add_up():
    app = visit("data")
    for name, channel in (("old.csv", "2-A"), ("new.csv", "3-A")):
        upload(app, "Licenses", (name, f"incumbent,pea,channels\nCo,20,1-A\nCo,16,{channel}"))
    (doubt,) = of_kind("copy", app.session_state.tab.study().facts)
    for page in ("holdings", "option1", "option2", "footprint", "decide", "band", "data"):
        assert doubt.text in words(go(app, page)), page
    press(app, "They add up")
    assert (doubt.text in words(go(app, "option1")), blocks(app)) == (False, {16: 1, 20: 0.5})


def test_counties_can_be_typed_and_a_slip_names_its_field():
    app = upload(visit("data"), "Licenses", ("typed licenses.csv", "Owner,Market\nCo,Denver"))
    app.session_state.tab.choose("show", "typed")
    app.run().radio[0].set_value("Counties").run()
    app.multiselect[0].set_value(["1-A"]).run()
    app.multiselect[1].set_value(["06037"]).run()
    press(app, "Add the license")
    assert "Holder: it is empty." in [text.value for text in app.text]
    app.text_input[0].set_value("Co").run()
    press(app, "Add the license")
    assert "Co holds 1-A in Los Angeles County, in PEA 2 (Los Angeles, CA)" in words(app)
    assert sorted(blocks(app)) == [2, 20]


def test_load_the_band_opens_the_upload_and_says_which_files():
    app = upload(visit("data"), "Licenses", ("l.csv", "incumbent,pea,channels\nCo,20,1-A"))
    app.session_state.tab.choose("show", "typed")
    press(go(app, "option1"), "Load the band")
    assert (app.session_state["choice.show"], "l_market.zip" in words(app)) == ("files", True)
