"""Submissions, the band, and saved studies."""

import pytest
from paging import download, go, maps, press, tab, upload, visit, words
from support import ALDER, source

from core import Draft, Study, Work

pytestmark = pytest.mark.usefixtures("national")
# In Denver, A has 13 blocks, and B and C half a block each: 15 blocks are taken.
CROWDED = "incumbent,pea,channels\nB,20,14-A\nC,20,14-B\n" + "".join(
    f"A,20,{n}-A {n}-B\n" for n in range(1, 14)
)


@pytest.mark.parametrize("where", [("submissions", {}), ("option2", {"role": "review"})])
def test_a_submission_opens_in_the_planner(where):
    app = visit(where[0])
    app.session_state.tab.choose("role", where[1].get("role", "plan"))
    assert "1 of 2 acceptable" in words(app.run())
    press(app, "Open in the planner")
    assert "of Seattle." in words(app)
    assert "Most worth" in [button.label for button in app.button]


def test_a_pea_that_is_over_and_a_commitment_that_mends_it():
    app = go(upload(visit("data"), "Licenses", ("l.csv", CROWDED)), "band")
    assert "PEA 20 (Denver, CO) is over its 14 blocks" in words(app)
    tab(app, "band.tab", "One PEA")
    assert "The footprints of B and C overlap in" in words(app)
    assert (len(app.get("vega_lite_chart")), len(maps(app))) == (2, 2)
    upload(app, "Commitments", ("c.csv", "incumbent,option\nC,9"))
    assert "c.csv, row 2, column option" in words(app)
    upload(app, "Commitments", ("c.csv", "incumbent,option\nC,3"))
    assert "No PEA is over" in words(app)


def test_two_proposals_for_one_incumbent_can_be_taken_back():
    text = f"incumbent,pea,blocks\n{ALDER},19,partial"
    app = go(upload(visit("submissions"), "Proposals", ("a.csv", text), ("b.csv", text)), "band")
    assert "has 2 proposals: a.csv and b.csv" in words(app)
    assert "blocks are free, not counting 1 unresolved incumbent" in words(app)
    assert "no acceptable proposal" not in words(app)
    assert "also has a proposal in b.csv" in words(go(app, "submissions"))
    go(app, "band")
    press(app, "Remove")
    table = tab(app, "band.tab", "Incumbents").dataframe[0].value
    assert table.set_index("incumbent").status[ALDER] == "accepted"
    assert list(app.query_params) == ["tab"]


@pytest.fixture(scope="module")
def saved(national):
    work = Work(
        commitments=source("incumbent,option\nC,3", "c.csv"),
        drafts={"B": Draft(partial=frozenset({20}), relinquish=True)},
        seed=4,
    )
    return Study(licenses=source(CROWDED), edge="keep").to_bytes(work)


def test_opening_a_study_and_then_changing_it(saved):
    app = visit("option2")
    upload(app, "A saved study", ("s.zip", saved[:-30]))
    assert ("not a whole" in words(app), ALDER in words(app)) == (True, True)
    upload(app, "A saved study", ("s.zip", saved))
    assert "B would get no whole block, and relinquish" in words(app)
    assert ("PEA edge kept" in words(app), "Unsaved work" in words(app)) == (True, False)
    assert list(app.query_params) == ["tab"]
    press(app, "Option 1")
    assert "Unsaved work" in words(app)
    assert "No PEA is over" in words(go(app, "band"))
    assert ALDER in words(visit("holdings"))  # another visitor


def test_serving_a_study(saved, write, monkeypatch):
    monkeypatch.setenv("RECONFIG39_STUDY", str(write("s.zip", saved)))
    app = visit("option2", incumbent="B")
    assert "relinquish a partial block" in words(app)
    assert "Unsaved work" not in words(app)
    assert "No PEA is over" in words(go(app, "band"))


def test_own_files_replace_the_sample_in_an_opened_study(sample):
    app = upload(visit("data"), "A saved study", ("s.zip", sample.to_bytes()))
    upload(app, "Holdings", ("h.csv", "incumbent,pea,mhz_pops\nAcme,20,5"))
    assert app.sidebar.selectbox[0].options == ["Acme"]


def test_another_incumbents_submission_of_the_same_name_replaces_nothing():
    alder = "p.csv", f"incumbent,pea,blocks\n{ALDER},19,partial"
    birch = "p.csv", "incumbent,pea,blocks\nFictional Birch Broadband,8,partial"
    app = upload(upload(visit("submissions"), "Proposals", alder), "Proposals", birch)
    assert "2 of 2 acceptable" in words(app)
    upload(app, "Proposals", ("p.csv", f"incumbent,pea,blocks\n{ALDER},19,9"))
    assert "1 of 2 acceptable" in words(app)


def test_a_download_gives_no_advice_about_flags():
    good = "good.csv", f"incumbent,pea,blocks\n{ALDER},19,partial"
    app = upload(visit("submissions"), "Proposals", good, ("odd.csv", "Mkt,Qty\n19,1"))
    page = download(app, "Download all determinations").decode()
    assert "odd.csv, row 1: no column for pea" in page
    assert "--column" not in page
