"""The planner, and sites on the Footprint page."""

import json

import pytest
from paging import go, maps, press, tab, upload, visit, words
from support import ALDER, NATIONAL

from core.paths import SAMPLE

GINKGO, BIRCH = "Fictional Ginkgo Partners", "Fictional Birch Broadband"
pytestmark = pytest.mark.usefixtures("national")


def test_pins_repair_and_relinquishing():
    app = visit("option2", incumbent=ALDER, up="none", pinned="19.20")
    assert "Not acceptable" in words(app)
    press(app, "Complete around the pins")
    assert "of PEA 16 (Seattle, WA)" in words(app)
    app.toggle(key="relinquish").set_value(True).run()
    assert "relinquishes a partial block" in words(app)
    press(app, "Clear the pins")
    press(app, "Option 1")  # the offer was for Seattle's block
    assert "keeps a partial block for 46.48% of PEA 20" in words(app)

    app = visit("option2", incumbent=ALDER, up="16", pinned="16")
    assert "None keeps the pins" in words(app)
    press(app, "Complete around the pins")
    assert "No completion: the PEAs pinned up already take" in words(app)
    press(app, "Fix with few changes")
    assert "Seattle" in words(app) and "Not acceptable" in words(app)
    press(app, "Clear the pins")
    press(app, "Fix with few changes")
    assert "Not acceptable" not in words(app)


def test_a_goal_is_taken_with_its_warning_and_undone():
    app = visit("option2", incumbent=GINKGO)
    first = app.get("html")[0].proto.body
    press(app, "Most worth")
    assert "so near the 90% line" in words(app)
    assert "more than Option 1" in words(app)
    press(app, "Use the safe one")
    assert "so near the 90% line" not in words(app)
    press(app, "Undo")
    press(app, "Undo")
    assert app.get("html")[0].proto.body == first


def test_values_search_and_changed_rows():
    app = visit("option2", incumbent=ALDER)
    for rows, said in [
        ("16,x", "v.csv, row 2, column value"),
        ("16,0\n19,5", "Still needed: a value for PEA 20"),
        ("16,0\n19,5\n20,0", "Your value"),
    ]:
        upload(
            tab(app, "planner.tab", "Enter values"), "Or load them", ("v.csv", f"pea,value\n{rows}")
        )
        assert said in words(tab(app, "planner.tab", "Enter values") if "x" not in rows else app)
    press(app, "My values")
    assert "of PEA 19 (Portland, OR)" in words(app)
    assert app.query_params == {}

    def rows():
        return tab(app, "planner.tab", "Edit by PEA").dataframe[0].value.pea.tolist()

    assert rows() == [16, 19, 20]
    app.toggle[-1].set_value(True)
    assert rows() == [19, 20]
    app.text_input[0].set_value("denv")
    assert rows() == [20]


@pytest.mark.parametrize("name", ["Against Option 1", "Which PEA should be partial?"])
def test_the_other_tabs(name):
    assert tab(visit("option2", incumbent=ALDER), "planner.tab", name).dataframe


def test_sites_are_marked_and_counties_listed():
    app = tab(visit("footprint", incumbent=ALDER), "footprint.tab", "By county")
    assert app.dataframe[0].value.county[0] == "Denver County, CO"
    tab(app, "footprint.tab", "Your sites")
    upload(app, "Your sites", ("s.csv", "name,lat,lon\nRoof,39.74,-104.99"))
    assert "Roof\\n200 MHz before, 200 after" in json.dumps(maps(app))


def test_keep_my_sites():
    app = tab(visit("footprint", incumbent=BIRCH), "footprint.tab", "Your sites")
    upload(app, "Your sites", ("s.csv", "name,lat,lon\nHouston,29.76,-95.37"))
    assert "1 loses all its spectrum under Option 1: Houston" in words(app)
    assert "What if" not in words(app)
    press(app, "Keep my sites")
    assert "none loses all its spectrum" in words(app)
    assert "Clear the pins" in [button.label for button in go(app, "option2").button]


def test_a_draft_that_an_error_could_undo_is_marked():
    app = visit("option2", incumbent=NATIONAL)
    assert ":orange[Fragile]" in words(app)
    assert "It may be rejected on the FCC's figures" in app.warning[0].value


def test_the_draft_and_its_undo_outlive_a_change_of_files():
    app = visit("option2", incumbent=ALDER, up="none", pinned="19.20")
    press(app, "Complete around the pins")
    upload(go(app, "data"), "Weights", ("w.csv", (SAMPLE / "weights.csv").read_text()))
    assert "of PEA 16 (Seattle, WA)" in words(go(app, "option2"))
    press(app, "Undo")
    assert "Not acceptable" in words(app)

    # The draft now names PEAs that are not held.
    upload(go(app, "data"), "Licenses", ("l.csv", f"incumbent,pea\n{ALDER},21\n{ALDER},22"))
    press(go(app, "option2"), "Fix with few changes")
    assert "Not acceptable" not in words(app)


def test_a_firm_result_names_the_reading_that_it_rests_on():
    rows = "A,1-A 1-B,20,,,,\nB,1-A 1-B,,39.85,39.62,-105.10,-104.85"
    file = "l.csv", f"incumbent,channels,pea,north,south,west,east\n{rows}"
    app = go(upload(visit("data"), "Licenses", file), "option1")
    assert app.info[0].value.startswith("**Firm** if the FCC reads overlapping licenses as we do")
    assert 'Counting every license in full (the reading "sum") gives a block more' in words(app)
