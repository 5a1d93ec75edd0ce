"""Mistakes and changes of mind, none of which loses work."""

import io
import zipfile

import pytest
import streamlit as st
from paging import box, download, go, new_browser, press, tab, upload, visit, visit_as, words
from support import ALDER

from core import Draft, InputError, Source, Study
from ui import uploads
from ui.session import drafts
from ui.session import tab as tabs
from ui.session.store import STORE

pytestmark = pytest.mark.usefixtures("national")
TWO = "incumbent,call_sign,pea,channels\nA,K1,20,1-A\nA,K2,21,1-A\nB,K3,20,2-A"
WEIGHTS = "pea,weight\n20,1\n21,2"


def loaded(browser=None):
    app = visit_as(browser or new_browser(), "data")
    return upload(upload(app, "Licenses", ("l.csv", TWO)), "Weights", ("good.csv", WEIGHTS))


def in_use(app):
    return [text.value.removeprefix("In use: ") for text in app.text if "In use" in text.value]


def test_a_reload_brings_the_work_back_to_its_own_browser_alone():
    app = loaded(browser := new_browser())
    app.sidebar.selectbox[0].set_value("B").run()
    again = visit_as(browser, "data")
    assert (in_use(again), again.sidebar.selectbox[0].value) == (["l.csv", "good.csv"], "B")
    assert list(again.query_params) == ["tab"]
    assert in_use(visit_as(new_browser(), "data")) == []
    press(again, "Erase my work")
    assert in_use(visit_as(browser, "data")) == []
    assert "expired" not in words(app.run())


def test_expired_work_is_announced_on_a_reload_and_in_an_open_tab():
    app = loaded(browser := new_browser())
    assert f"{tabs._marker()}=yes; Path=/; Max-Age=2592000" in words(app)
    STORE.update(app.session_state.tab.key, lambda kept: None)
    assert "Your earlier work has expired" in words(app.run())
    assert "work has expired" in words(visit_as(browser | {tabs._marker(): "yes"}, "holdings"))
    assert "expired" not in words(visit_as(browser, "holdings"))


def test_with_no_cookie_a_reload_gives_that_as_the_reason():
    app = visit_as({tabs._marker(): "yes"}, "holdings")
    assert [warning.value for warning in app.warning] == [tabs.NO_COOKIE]


def test_two_tabs_share_the_work_and_neither_overwrites_the_other():
    first = loaded(browser := new_browser())
    second = visit_as(browser, "data")
    upload(first, "Weights", ("first.csv", WEIGHTS))
    upload(second, "Weights", ("second.csv", WEIGHTS))
    assert "Another tab of this browser has changed the same thing" in words(second)
    assert in_use(second) == ["l.csv", "first.csv"]
    upload(second, "Affiliates", ("a.csv", "licensee,incumbent\nB,A"))
    upload(first, "Weights", ("third.csv", WEIGHTS))  # which is another part
    assert in_use(first) == ["l.csv", "third.csv", "a.csv"]


def test_a_link_offers_its_draft_and_leaves_the_visitors_own():
    app = visit_as(browser := new_browser(), "option2", incumbent=ALDER)
    press(app, "Most worth")
    mine = app.session_state.tab.project.drafts
    linked = visit_as(browser, "holdings", incumbent=ALDER, up="none", partial="19")
    assert linked.session_state.tab.project.drafts == mine
    press(linked, "Use the link's")
    assert "of Portland." in words(go(linked, "option2"))


def test_affiliates_that_undo_a_commitment_are_refused_with_a_way_on():
    app = upload(go(loaded(), "band"), "Commitments", ("c.csv", "incumbent,option\nA,1\nB,3"))
    upload(go(app, "data"), "Affiliates", ("a.csv", "licensee,incumbent\nB,A"))
    assert "The commitments in c.csv would no longer fit" in words(app)
    assert "2 incumbents" in words(app)
    press(app, "Remove the commitments and go on")
    assert "1 incumbent," in words(app)
    assert Study.open(Source("s.zip", download(app, "Save study"))).incumbents == ("A",)


def test_the_badge_clears_only_after_a_real_save(monkeypatch):
    def fail(*arguments):
        raise InputError("l.csv has changed since it was loaded.")

    app = loaded()
    with monkeypatch.context() as patch:
        patch.setattr(Study, "to_bytes", fail)
        assert download(app, "Save study") is None
    assert "l.csv has changed" in words(app)
    assert "Unsaved work" in words(app)
    assert "study.json" in zipfile.ZipFile(io.BytesIO(download(app, "Save study"))).namelist()
    assert "Unsaved work" not in words(app)


def test_any_download_that_fails_says_so(monkeypatch):
    monkeypatch.setattr("core.output.spreadsheets.spreadsheet", lambda *given: 1 / 0)
    app = go(loaded(), "option1")
    assert download(app, "CSV") is None
    assert "That file could not be made" in words(app)
    assert "ZeroDivisionError" not in words(app)


def test_weights_that_lack_a_pea_are_reported_at_once_and_can_be_taken_back():
    app = upload(loaded(), "Weights", ("few.csv", "pea,weight\n20,1\n22,1"))
    assert "few.csv has no weight for PEA 21, held by A" in words(app)
    press(go(go(app, "option1"), "data"), "Go back to the earlier weights")
    assert (in_use(app), list(app.error)) == (["l.csv", "good.csv"], [])


@pytest.mark.parametrize("order", [1, -1])
def test_licenses_and_weights_can_be_replaced_in_either_order(order):
    app = loaded()
    new = [
        ("Licenses", ("l.csv", "incumbent,pea\nC,22")),
        ("Weights", ("w.csv", "pea,weight\n22,1")),
    ]
    for label, file in new[::order]:
        upload(app, label, file)
    assert not go(app, "option1").error
    assert app.sidebar.selectbox[0].options == ["C"]


def test_a_reading_that_would_erase_a_weight_is_refused():
    app = upload(loaded(), "Weights", ("w.csv", "pea,weight\n20,0.004\n21,1"))
    app.selectbox(key="reading.weight_decimals").set_value(2).run()
    assert "w.csv, row 2" in words(app)
    assert app.selectbox(key="reading.weight_decimals").value == 99
    assert not go(app, "option1").error


def test_a_server_file_that_turns_bad_does_not_hide_the_uploads(monkeypatch, write):
    monkeypatch.setenv("RECONFIG39_WEIGHTS", str(write("w.csv", "pea,weight\n20,x")))
    app = visit("data")
    assert "w.csv, row 2" in words(app)
    assert not upload(upload(app, "Weights", ("w.csv", WEIGHTS)), "Licenses", ("l.csv", TWO)).error


@pytest.mark.parametrize(("page", "label"), [("data", "Licenses"), ("submissions", "Proposals")])
def test_a_namesake_replaces_in_plain_words_and_both_can_be_kept(page, label):
    app = upload(visit(page), label, ("x.csv", "incumbent,pea\nA,20"))
    upload(app, label, ("x.csv", "incumbent,pea\nA,21"))
    assert "Loaded x.csv, in place of the earlier x.csv" in words(app)
    press(app, "Keep both")
    assert in_use(app) == ["x.csv", "x (2).csv"]


def test_a_corrected_copy_is_flagged_and_can_take_the_old_ones_place():
    app = upload(loaded(), "Licenses", ("fixed.csv", TWO.replace("K1,20,1-A", "K1,20,3-A")))
    assert "will count twice" in words(app)
    press(app, "Remove the earlier file")
    assert in_use(app) == ["fixed.csv", "good.csv"]


def test_a_double_click_removes_one_file_and_that_can_be_undone(monkeypatch):
    monkeypatch.setattr(uploads, "DOUBLE_CLICK_SECONDS", 600)
    app = upload(loaded(), "Licenses", ("m.csv", "incumbent,pea\nC,20"))
    press(app, "Remove")
    press(app, "Remove")
    assert in_use(app) == ["m.csv", "good.csv"]
    press(app, "Undo")
    assert in_use(app) == ["l.csv", "m.csv", "good.csv"]


def test_a_double_click_on_a_slow_server_still_offers_the_undo(monkeypatch):
    """Its second click is handled late, and by the button that the first one removed."""
    monkeypatch.setattr(uploads, "DOUBLE_CLICK_SECONDS", -1)
    real = st.button

    def clicked_twice(*arguments, on_click=None, **options):
        if arguments[0] != "Remove":
            return real(*arguments, on_click=on_click, **options)
        return real(*arguments, on_click=lambda: [on_click(), on_click()], **options)

    monkeypatch.setattr(st, "button", clicked_twice)
    app = upload(loaded(), "Licenses", ("m.csv", "incumbent,pea\nC,20"))
    for _ in range(2):
        press(app, "Remove")
        assert in_use(app) == ["m.csv", "good.csv"]
        press(app, "Undo")


def draft_of(app, name=ALDER):
    return app.session_state.tab.project.drafts.get(name)


def test_a_repair_keeps_the_pins():
    app = visit("option2", incumbent=ALDER, up="none", pinned="19.20")
    press(app, "Fix with few changes")
    draft = draft_of(app)
    assert (draft.pinned, draft.up, draft.partial) == ({19, 20}, set(), {16})


def test_the_planner_lists_the_pins_and_gives_no_advice_against_them():
    said = words(visit("option2", incumbent=ALDER, up="16", partial="20", pinned="16"))
    assert "Not acceptable" in said
    assert "set PEA 16" not in said
    assert "Pinned: Seattle." in said


def test_a_pin_in_the_way_is_named_and_nothing_changes():
    app = visit("option2", incumbent=ALDER, up="none", partial="16", pinned="20")
    before = draft_of(app)
    press(app, "Option 1")
    assert "PEA 20 (Denver, CO) is pinned as “Round down”" in words(app)
    assert draft_of(app) == before
    press(app, "Clear the pins and go on")
    assert (draft_of(app).partial, draft_of(app).pinned) == ({20}, set())


def test_keeping_sites_keeps_the_pins_and_the_planner_counts_the_sites():
    app = visit("footprint", incumbent=ALDER, up="none", partial="19", pinned="19")
    tab(app, "footprint.tab", "Your sites")
    upload(app, "Your sites", ("s.csv", "name,lat,lon\nRoof,39.74,-104.99"))
    press(app, "Keep my sites")
    assert (draft_of(app).partial, draft_of(app).pinned) == ({19}, {19})
    assert "Of 1 site, none loses all" in words(go(app, "option2"))


def test_typed_values_are_kept_cell_by_cell_and_a_bad_one_is_named():
    app = tab(visit("option2", incumbent=ALDER), "planner.tab", "Enter values")
    box(app, "PEA 16 (Seattle, WA)").set_value("$1,500")
    box(app, "PEA 19 (Portland, OR)").set_value("x").run()
    assert 'PEA 19 (Portland, OR): "x" is not a number' in words(app)
    tab(go(go(app, "data"), "option2"), "planner.tab", "Enter values")
    assert [found.value for found in app.text_input] == ["1500", "", ""]


def test_a_typed_value_can_be_undone_and_its_box_follows():
    app = tab(visit("option2", incumbent=ALDER), "planner.tab", "Enter values")
    for text in ("1", "2"):
        box(tab(app, "planner.tab", "Enter values"), "PEA 16 (Seattle, WA)").set_value(text).run()
    press(app, "Take it back")
    assert box(tab(app, "planner.tab", "Enter values"), "PEA 16 (Seattle, WA)").value == "1"


def test_looking_at_a_submission_changes_no_draft():
    app = visit("submissions", incumbent=ALDER, up="none", partial="19", pinned="19")
    before = draft_of(app)
    press(app, "See its footprint")
    assert "PEA 16 (Seattle, WA)" in words(app)
    assert draft_of(app) == before


def test_an_unreadable_submission_is_counted_and_the_band_adds_up_the_rest():
    good = "good.csv", f"incumbent,pea,blocks\n{ALDER},19,partial"
    app = upload(visit("submissions"), "Proposals", good, ("bad.csv", "pea,blocks\n19,x"))
    assert "1 of 2 acceptable, and 1 file cannot be read" in words(app)
    for page in ("submissions", "band"):
        assert in_use(go(app, page)) == ["good.csv", "bad.csv"]
        assert "It cannot be read:\nbad.csv, row 2" in words(app)
    assert "14 blocks" in words(app)
    assert "cannot be read in bad.csv" in words(app)


def test_going_back_skips_weights_that_did_not_fit_either():
    app = loaded()
    for name in ("few.csv", "fewer.csv"):
        upload(app, "Weights", (name, "pea,weight\n20,1"))
    press(app, "Go back to the earlier weights")
    assert (in_use(app), list(app.error)) == (["l.csv", "good.csv"], [])


def test_going_back_is_not_offered_if_no_earlier_weights_fit(monkeypatch, write):
    monkeypatch.setenv("RECONFIG39_WEIGHTS", str(write("w.csv", "pea,weight\n20,1")))
    app = upload(visit("data"), "Licenses", ("l.csv", TWO))
    upload(app, "Weights", ("few.csv", "pea,weight\n21,1"))
    assert app.error
    assert "Go back to the earlier weights" not in [button.label for button in app.button]


def test_opening_a_submission_says_that_it_replaces_a_draft_and_can_be_undone():
    app = visit("submissions", incumbent=ALDER, up="none", partial="19")
    before = draft_of(app)
    assert "would replace" in words(app)
    press(app, "Open in the planner")
    assert (draft_of(app).partial, "in place of the earlier draft" in words(app)) == ({16}, True)
    press(app, "Undo")
    assert draft_of(app) == before


def test_keeping_sites_leaves_a_draft_that_keeps_them():
    # Half a block in each of three PEAs of much the same worth: one is whole, and one partial.
    app = upload(visit("data"), "Licenses", ("l.csv", "incumbent,pea\nA,20\nA,21\nA,22"))
    upload(app, "Weights", ("w.csv", "pea,weight\n20,1\n21,1\n22,1"))
    tab(go(app, "footprint"), "footprint.tab", "Your sites")
    upload(app, "Your sites", ("s.csv", "name,lat,lon\nDenver,39.74,-104.99"))

    def kept(up, partial):
        app.session_state.tab.do("", drafts.edit, "A", Draft(frozenset([up]), frozenset([partial])))
        press(tab(app, "footprint.tab", "Your sites"), "Keep my sites")
        return {*draft_of(app, "A").up}, {*draft_of(app, "A").partial}

    for up, partial in ((20, 21), (20, 22), (21, 20), (22, 20)):
        assert kept(up, partial) == ({up}, {partial})
    up, partial = kept(21, 22)  # two rows must change, so the third stays
    assert 20 in up | partial
    assert up == {21} or partial == {22}


def test_each_tab_keeps_its_own_incumbent_over_a_reload():
    first = loaded(browser := new_browser())
    second = visit_as(browser, "data")
    second.sidebar.selectbox[0].set_value("B").run()
    for app, name in ((first, "A"), (second, "B")):
        query = {
            key: value[0] if isinstance(value, list) else value
            for key, value in app.query_params.items()
        }
        assert name not in query.values()
        assert visit_as(browser, "data", **query).sidebar.selectbox[0].value == name


def test_a_file_whose_run_was_cut_short_is_made_by_the_next_or_given_up_aloud():
    app = go(loaded(), "decide")
    tab = app.session_state.tab
    tab.notes["wanted"] = "download.Download the memo"  # as a second click leaves it
    app.run()
    assert [file.name for file in STORE.handed(tab.key)] == ["a-memo.html"]
    tab.notes["wanted"] = "download.Download the memo"
    assert len(go(app, "data").warning) == len(STORE.handed(tab.key)) == 1
