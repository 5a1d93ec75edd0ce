"""How firm a result is said to be."""

from fractions import Fraction

import pytest
from support import ALDER, NATIONAL, source

from core import Proposal, Study
from core.reports.option1 import option1_report
from core.study import analysis

DENVER, TAMPA, SACRAMENTO = 2_789_669, 2_783_243, 2_722_415
WEIGHTS = "pea,weight\n20,1\n21,1\n22,1\n410,0.5\n411,2"


@pytest.fixture
def totals(write):
    def flags(*rows):
        text = "incumbent,pea,mhz_pops\n" + "".join(f"A,{pea},{n}\n" for pea, n in rows)
        return "--holdings", write("h.csv", text), "--weights", write("w.csv", WEIGHTS)

    return flags


# Blocks are worth 1,174,800 (PEA 411) and 589,800 (PEA 410), and T is 352,680.
SMALL = ((411, 734_250), (410, 117_960))
# Two blocks are raised, in PEAs 21 and 22, and either may be the partial one.
HALVES = ((20, 50 * DENVER), (21, 50 * TAMPA), (22, 50 * SACRAMENTO))


def test_official_totals_are_firm_with_an_exact_margin(cli, totals):
    (record,) = cli("option1", *totals(*SMALL), "--json").records
    # PEA 410 stays partial from T = 0 until its block reaches 90%, at 530,820.
    assert record["margin"] == {"fall": "352680", "rise": "178140", "exact": True}
    assert (record["firmness"], record["estimated"]) == ("firm", [])
    text = cli("option1", *totals(*SMALL), "--why").out
    assert "Firm: no count here is estimated" in text.splitlines()[1]
    assert "Proven for the totals given and the weights given" in text
    assert "Just above that range: a whole block more in Valentine; no partial block" in text


def test_whole_blocks_have_no_margin(cli, totals):
    (record,) = cli("option1", *totals((20, 100 * DENVER)), "--json").records
    assert (record["margin"], record["firmness"]) == (None, "firm")


def test_a_tie_has_even_odds(cli, totals):
    (preview,) = cli("option1", *totals(*HALVES), "--json").records
    assert preview["firmness"] == "tied"
    assert [tie["partial"] for tie in preview["ties"]] == ["never", "possible", "possible"]
    (odds,) = cli("odds", *totals(*HALVES), "--draws", 50, "--json").records
    assert (odds["draws"], odds["same"], odds["outcomes"]["partial"]) == (50, 0.5, 1)
    assert odds["peas"] == [
        {"pea": 20, "whole_blocks": {"0": 1}, "partial": 0},
        {"pea": 21, "whole_blocks": {"0": 0.5, "1": 0.5}, "partial": 0.5},
        {"pea": 22, "whole_blocks": {"0": 0.5, "1": 0.5}, "partial": 0.5},
    ]


@pytest.mark.parametrize(
    ("rows", "is_option1", "why"),
    [
        ("21,1\n22,partial", True, "It is one of Option 1's best"),
        ("22,1\n21,partial", True, "It is one of Option 1's best"),
        ("20,1\n22,partial", False, "prefer less white space: 135,799,450"),
    ],
)
def test_a_published_result_is_compared_with_option1(cli, totals, write, rows, is_option1, why):
    arguments = ("option2", write("p.csv", f"pea,blocks\n{rows}"), *totals(*HALVES))
    assert cli(*arguments, "--json").records[0]["is_option1"] is is_option1
    assert why in cli(*arguments, "--why").out


def test_a_result_on_the_90_percent_line_is_fragile(national):
    rsa = source("incumbent,north,south,west,east\nA,39.78,39.68,-105.05,-104.92")
    covered = Study(licenses=rsa).holdings("A").by_pea[20].mhz_pops
    # Half of Tampa, at the weight that makes the two fractions 90% of Denver's block.
    weight = f"{float((90 * DENVER - covered) / (50 * TAMPA)):.6f}"
    both = source("incumbent,north,south,west,east,pea\nA,39.78,39.68,-105.05,-104.92\nA,,,,,21")
    study = Study(licenses=both, weights=source(f"pea,weight\n20,1\n21,{weight}"))
    outlook, odds = study.outlook("A"), study.odds("A")
    assert (outlook.firmness, odds.firmness, outlook.estimated) == ("fragile", "fragile", (20,))
    assert Fraction(1, 4) < odds.outcomes["partial"] < Fraction(3, 4)
    assert min(outlook.certainty.people.fewer, outlook.certainty.people.more) < 10
    assert "the FCC's totals" in option1_report(outlook).next
    assert odds.peas == study.odds("A", seed=1).peas


def test_a_named_partial_survives_count_errors_and_a_decimal_does_not(sample):
    result = sample.option1(ALDER)
    named = sample.prospect(sample.option2(Proposal.of(result)))
    blocks = f"{float(result.blocks(result.partial_pea)):.6f}"
    text = "".join(f"\n{p},{n or blocks}" for p, n in named_rows(result))
    (decimal,) = sample.read_proposals(source("pea,blocks" + text), ALDER)
    assert named.accepted == 1
    assert sample.prospect(sample.option2(decimal)).accepted < Fraction(1, 20)


def named_rows(result):
    return [(pea, n if n is None else str(n)) for pea, n in Proposal.of(result).blocks.items()]


def test_the_sample_is_firm_tied_and_fragile_and_always_an_illustration(sample):
    outlooks = {name: sample.outlook(name) for name in sample.incumbents}
    assert {outlook.firmness for outlook in outlooks.values()} == {"firm", "tied", "fragile"}
    for outlook in outlooks.values():
        if outlook.result.holdings.fractional:
            assert "load the FCC's weights" in option1_report(outlook).next


def test_the_national_incumbent_learns_about_every_pea(sample):
    odds = sample.odds(NATIONAL, draws=40)
    assert len(odds.peas) == 412
    assert sum(len(pea.whole_blocks) == 2 for pea in odds.peas) > 300
    assert all(sum(pea.whole_blocks.values()) == 1 for pea in odds.peas)


@pytest.mark.parametrize("size", [60, 200])
def test_the_shortcut_for_many_peas_agrees_with_drawing_them_all(national, monkeypatch, size):
    rows = "".join(f"A,1-A,{pea},,,,\n" for pea in range(1, size))
    text = f"incumbent,channels,pea,north,south,west,east\n{rows}B,1-A,,39.8,39.6,-105.1,-104.9\n"
    quick = Study(licenses=source(text)).certainty("A")
    monkeypatch.setattr(analysis, "MANY_PEAS", 999)
    assert quick == Study(licenses=source(text)).certainty("A")
    assert (quick.firmness, quick.estimated) == ("fragile", (20,))


def test_a_margin_never_names_more_people_than_the_pea_has(cli, totals):
    # A twentieth of Denver's block can grow by 85% of the block: 1.7 times its people at 50 MHz.
    said = cli("option1", *totals((20, 5 * DENVER)), "--why").out
    assert "or too low by any number" in said
