"""The planner, and sites on the Footprint page."""

import json
import re

import pytest
from paging import go, maps, press, tab, upload, visit, words
from support import ALDER, NATIONAL

from core.paths import SAMPLE

GINKGO, BIRCH = "Fictional Ginkgo Partners", "Fictional Birch Broadband"
pytestmark = pytest.mark.usefixtures("national")


def headline(app):
    return next(e.proto.body for e in app.get("html") if e.proto.body.startswith("<h3"))


def compared(app):
    """The comparison's cells, by the names that share them."""
    rows = {}
    for row in app.container(key="comparison").children.values():
        if row.type == "html":  # a rule between rows
            continue
        *own_name, cells = (re.findall(r">([^<>]+)<", e.proto.body) for e in row.get("html"))
        names = [button.label for button in row.button] or own_name[0]
        rows[" + ".join(names)] = cells
    return rows


def test_goals_with_one_result_share_a_row_and_any_can_be_taken():
    # Half a block each of PEAs 20 and 411, at equal weights. They hold 2,789,669 and 5,874 people,
    # so a whole block in 411 leaves (2,789,669 - 5,874) / 2 for Denver: 49.9% of it.
    # Option 1 puts all in Denver, at 50.1%, which leaves less white space.
    app = upload(visit("data"), "Weights", ("w.csv", "pea,weight\n20,1\n411,1"))
    upload(app, "Licenses", ("l.csv", "incumbent,pea,channels\nA,20,1-A\nA,411,1-A"))
    rows = compared(go(app, "option2"))
    option1 = ["0", "0", "1", "100%", "100%", "50% of Denver"]
    most_blocks = ["1", "1", "0", "100%", "100%", "49% of Denver"]
    assert rows["Option 1 + Most worth + Most MHz-pops"] == rows["Your draft"] == option1
    assert rows["Most blocks + Most markets"] == most_blocks
    press(app, "Most markets")
    assert compared(app) == rows | {"Your draft": most_blocks}
    assert list(compared(app)) == list(rows)  # no row moves under the pointer
    press(app, "Most worth")
    assert compared(app) == rows


def test_pins_repair_and_relinquishing():
    app = visit("option2", incumbent=ALDER, up="none", pinned="19.20")
    assert "Not acceptable" in words(app)
    press(app, "Complete around the pins")
    assert "of Seattle." in words(app)
    app.toggle(key="relinquish").set_value(True).run()
    assert "relinquish a partial block" in words(app)
    press(app, "Clear the pins")
    press(app, "Option 1")  # the offer was for Seattle's block
    assert "and a partial block for 46% of Denver." in words(app)

    app = visit("option2", incumbent=ALDER, up="16", pinned="16")
    assert "None found that keeps the pins" in words(app)
    press(app, "Complete around the pins")
    assert "No completion: the PEAs pinned up already take" in words(app)
    press(app, "Fix with few changes")
    assert "Seattle" in words(app) and "Not acceptable" in words(app)
    press(app, "Clear the pins")
    press(app, "Fix with few changes")
    assert "Not acceptable" not in words(app)


def test_a_goal_is_taken_with_its_warning_and_undone():
    app = visit("option2", incumbent=GINKGO)
    first = headline(app)
    press(app, "Most worth")
    assert "so near the 90% line" in words(app)
    assert "more than one possible result of Option 1" in words(app)
    press(app, "Use a safe one")
    assert "so near the 90% line" not in words(app)
    press(app, "Undo")
    press(app, "Undo")
    assert headline(app) == first


def test_values_search_and_changed_rows():
    app = visit("option2", incumbent=ALDER)
    for rows, said in [
        ("16,x", "v.csv, row 2, column value"),
        ("16,0\n19,5", "Still needed: a value for PEA 20"),
        ("16,0\n19,5\n20,0", "By my values"),
    ]:
        upload(
            tab(app, "planner.tab", "Enter values"), "Your values", ("v.csv", f"pea,value\n{rows}")
        )
        assert said in words(tab(app, "planner.tab", "Enter values") if "x" not in rows else app)
    press(app, "My values")
    assert "of Portland." in words(app)
    assert list(app.query_params) == ["tab"]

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
    assert "Option 1 is fragile" in words(app)
    assert words(app).count("it may be rejected on the FCC's") == 1


def test_the_draft_and_its_undo_outlive_a_change_of_files():
    app = visit("option2", incumbent=ALDER, up="none", pinned="19.20")
    press(app, "Complete around the pins")
    upload(go(app, "data"), "Weights", ("w.csv", (SAMPLE / "weights.csv").read_text("utf-8")))
    assert "of Seattle." in words(go(app, "option2"))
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
    assert "only if the FCC reads overlaps as we do" in app.warning[0].value
    assert 'Counting every license in full (the reading "sum") gives a whole block more' in words(
        app
    )
