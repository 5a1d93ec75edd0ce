"""Every page in every kind of state, without a browser."""

import json
import shutil

import pytest
from paging import go, maps, press, tab, upload, visit, words
from support import ALDER, NATIONAL, source

from core import build_grid
from core.paths import DATA
from core.project import Draft, Project, Readings
from ui import sources
from ui.session import Choices, links

PAGES = ("holdings", "option1", "option2", "footprint", "decide", "band", "inspector", "data")
SETTINGS = ("seed", "overlap", "edge", "decimals")


@pytest.mark.parametrize("incumbent", range(9))
def test_every_page_answers_for_every_sample_incumbent(sample, incumbent):
    app = visit("holdings", incumbent=sample.incumbents[incumbent])
    for page in PAGES:
        assert not go(app, page).error
        assert "Fictional licenses" in words(app)
        assert app.sidebar.selectbox[0].value == sample.incumbents[incumbent]


def test_empty_cases_say_what_they_mean(national):
    assert "nothing moves" in words(app := visit("option1", incumbent="Fictional Cedar Microwave"))
    assert "no alternative to plan" in words(go(app, "option2"))
    assert "no boundary to draw" in words(go(app, "footprint"))


def test_a_holdings_file_and_an_incumbent_with_nothing(national, monkeypatch, write):
    monkeypatch.setenv("RECONFIG39_HOLDINGS", str(DATA / "templates/holdings.csv"))
    assert "gives totals only" in words(app := visit("holdings"))
    assert "has no geography" in words(go(app, "footprint"))
    monkeypatch.setenv(
        "RECONFIG39_HOLDINGS", str(write("h.csv", "incumbent,pea,mhz_pops\nA,416,0"))
    )
    assert "holds no spectrum" in words(go(app, "holdings"))
    assert not any(go(app, page).error for page in PAGES)


def test_a_url_reproduces_its_choices():
    draft = Draft(frozenset({1, 20}), frozenset({16}), frozenset({1}), relinquish=True)
    choices = Choices("A & B", pea=7, follow="proposal", ring=0)
    project = Project(readings=Readings("sum", "keep", 4), drafts={"A & B": draft}, seed=3)
    query = links.query(choices, project, Project())
    assert query == {  # as released
        "incumbent": "A & B",
        "pea": "7",
        "follow": "proposal",
        "ring": "0",
        "seed": "3",
        "overlap": "sum",
        "edge": "keep",
        "decimals": "4",
        "up": "1.20",
        "partial": "16",
        "pinned": "1",
        "relinquish": "yes",
    }
    assert links.choices_in(query) == choices
    assert links.follow(Project(), query).project == project


def test_nonsense_in_a_url_is_passed_over(national):
    nonsense = dict.fromkeys([*vars(Choices()), *SETTINGS], "<b>9999999999999") | {
        "up": "1.x.999",
        "pea": "416",
        "ring": "777",
    }
    app = visit("holdings", **nonsense)
    assert not any(go(app, page).error for page in PAGES)


def test_another_tie(national):
    app = tab(visit("option1", incumbent=NATIONAL), "option1.tab", "By PEA")
    before = app.dataframe[0].value.blocks_after.tolist()
    press(app, "Show another tied result")
    tab(app, "option1.tab", "By PEA")
    assert app.dataframe[0].value.blocks_after.tolist() != before
    assert "seed 1" in words(app)


@pytest.mark.parametrize(
    ("name", "word", "step"),
    [
        (ALDER, "Firm", "load the FCC's weights"),
        ("Fictional Ironwood Links", "Tied", "choose under Option 2"),
        ("Fictional Ginkgo Partners", "Fragile", "census blocks for Los Angeles"),
    ],
)
def test_option_1_says_what_how_sure_and_what_next(national, name, word, step):
    app = visit("option1", incumbent=name)
    assert name in app.get("html")[0].proto.body
    (box,) = [*app.info, *app.warning]
    assert box.value.startswith(word)
    assert step in box.value.split("Next:")[1]
    assert "The result stands while" in words(tab(app, "option1.tab", "The margin"))


def test_the_odds_are_a_map_and_a_chart(national):
    app = visit("option1", incumbent="Fictional Ironwood Links", show="odds")
    assert "came out in 50% of 200 trials" in words(app)
    assert "Partial block: 50%" in json.dumps(maps(app))
    assert tab(app, "option1.tab", "The odds by PEA").get("vega_lite_chart")


def test_official_totals_beside_licenses(national):
    totals = f"incumbent,pea,mhz_pops\n{ALDER},20,418450350\n"  # a block and a half
    licenses = f"incumbent,pea,channels\n{ALDER},20,1-A 1-B\n"
    app = upload(
        upload(visit("data"), "Licenses", ("l.csv", licenses)), "Holdings", ("h.csv", totals)
    )
    assert "most in Denver, CO, by 0.5 of a block" in words(go(app, "holdings"))
    tab(app, "holdings.tab", "Official against measured")
    assert "exactly one channel" in app.dataframe[0].value.likely_cause[0]
    assert not tab(app, "holdings.tab", "On the map").error


def test_maps_open_on_their_subject_across_the_180th_meridian(national):
    (chart,) = maps(visit("inspector", pea="264"))
    view = chart["initialViewState"]
    assert -170 < view["longitude"] < -160
    assert 55 < view["latitude"] < 60
    cells = next(layer for layer in chart["layers"] if layer["id"].startswith("cells"))["data"]
    assert max(x for row in cells if isinstance(row["p"], list) for x in row["p"][::2]) < -140


def test_a_place_in_no_pea(national):
    assert "Longitudes in the Americas are negative" in words(
        visit("inspector", lat="39.7", lon="105")
    )


def test_a_running_dashboard_follows_the_grid(national, monkeypatch, tmp_path):
    shutil.copy(national, grid := tmp_path / "g.duckdb")
    monkeypatch.setenv("RECONFIG39_GRID", str(grid))
    app = visit("holdings", incumbent="Fictional Fir Island Telecom", pea="414")
    assert "106,405 people" in words(app)
    build_grid(grid, census=[source("pop,lat,lon\n4321,17.72,-64.8")], peas=[414])
    assert "4,321 people" in words(app.run())
    assert "differs from the official figure" in words(app)
    grid.write_bytes(b"damaged")
    assert "Rebuild it with" in words(app.run())
    assert "Download and rebuild" in [button.label for button in go(app, "data").button]


@pytest.mark.parametrize(
    ("address", "offered"), [("127.0.0.1", True), ("::1", True), ("0.0.0.0", False), (None, False)]
)
def test_rebuilding_is_offered_only_on_loopback(national, monkeypatch, address, offered):
    real = sources.st.get_option
    monkeypatch.setattr(
        sources.st, "get_option", lambda key: address if key == "server.address" else real(key)
    )
    assert any(button.label == "Download and rebuild" for button in visit("data").button) is offered


def test_footprint_does_not_state_a_fragile_result_as_fact(national):
    said = words(visit("footprint", incumbent="Fictional Ginkgo Partners"))
    assert "In one possible result, " in said
    assert "no boundary to draw" in said


def test_a_legend_that_counts_one_region_of_several_names_it(national):
    said = words(visit("option1", incumbent="Fictional Fir Island Telecom"))
    assert "Against today, in Puerto Rico &amp; USVI" in said
