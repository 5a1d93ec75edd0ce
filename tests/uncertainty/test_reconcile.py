"""Official totals beside licenses."""

import pytest
from support import mentions, problems, source

from core import Study

DENVER, TAMPA = 2_789_669, 2_783_243
HEADER = "incumbent,call_sign,channels,pea,north,south,west,east\n"
RSA = "39.78,39.68,-105.05,-104.92"


@pytest.fixture
def reconciled(cli, national, write):
    def run(licenses, totals, *flags):
        files = (
            *("--licenses", write("l.csv", HEADER + licenses)),
            *("--holdings", write("h.csv", "incumbent,pea,mhz_pops\n" + totals)),
        )
        return cli("reconcile", *files, "--json", *flags)

    return run


def test_the_largest_difference_comes_first_with_its_cause_and_licenses(reconciled):
    run = reconciled(
        "A,W1,1-A 1-B,20\nA,W2,1-A,21\nA,W3,1-A,411",
        f"A,20,{150 * DENVER}\nA,21,{50 * TAMPA}\nA,22,1000",
    )
    (record,) = run.records
    assert [(p["pea"], p["official"], p["measured"], p["difference"]) for p in record["peas"]] == [
        (20, 150 * DENVER, 100 * DENVER, 50 * DENVER),
        (411, 0, 50 * 5_874, -50 * 5_874),
        (22, 1000, 0, 1000),
        (21, 50 * TAMPA, 50 * TAMPA, 0),
    ]
    denver, unlisted, unlicensed, equal = record["peas"]
    assert denver["cause"] == "exactly one channel over the whole PEA, which we lack"
    assert denver["licenses"] == ["W1"]
    assert "official totals have nothing here" in unlisted["cause"]
    assert (unlicensed["cause"], equal["cause"]) == ("no loaded license reaches this PEA", "")


def test_a_difference_that_vanishes_under_the_other_reading(reconciled):
    licenses, totals = f"A,W1,1-A,20\nB,W2,1-A,,{RSA}", f"A,20,{50 * DENVER}"
    run = reconciled(licenses, totals)
    assert mentions(run.records[0]["peas"][0]["cause"], "overlap", "sum")
    assert mentions(run.err, '"B"')
    (summed,) = reconciled(licenses, totals, "--overlap", "sum").records
    assert (summed["peas"][0]["difference"], summed["overlap"]) == (0, "sum")


def test_it_needs_both_files(cli, national):
    run = cli("reconcile")
    assert run.status == 2
    assert "give both the official totals" in run.err


def test_totals_decide_option1_and_licenses_give_the_area(national):
    totals = source(f"incumbent,pea,mhz_pops\nA,20,{40 * DENVER}")
    study = Study(licenses=source(f"{HEADER}A,W1,1-A,,{RSA}"), holdings=totals)
    outlook = study.outlook("A")
    assert (outlook.firmness, outlook.estimated) == ("firm", ())
    footprint = study.footprint(outlook.result)
    assert (footprint.direction, footprint.target_population * 5) == ("grow", 2 * DENVER)
    assert "approximate population" not in outlook.result.holdings.caveats
    assert "approximate population" in study.on_the_grid(outlook.result.holdings).caveats


def test_a_total_with_no_license_behind_it_has_no_footprint(national):
    totals = source(f"incumbent,pea,mhz_pops\nA,20,{40 * DENVER}")
    study = Study(licenses=source(f"{HEADER}A,W1,1-A,21"), holdings=totals)
    assert "no area to start from" in problems(study.footprint, study.option1("A"))[0]


def test_a_pea_that_the_099_rule_made_whole_has_no_footprint(national):
    totals = source(f"incumbent,pea,mhz_pops\nA,20,{99 * DENVER}")
    study = Study(licenses=source(f"{HEADER}A,W1,1-A 1-B,20"), holdings=totals)
    assert mentions(problems(study.footprint_at, "A", 20, "0.5")[0], "PEA 20", "0.99")


@pytest.mark.parametrize(
    ("people", "cause"),
    [
        (2_000, "within the error of our estimated count"),
        (1_000_000, "more than the usual error of our estimated count: 0.1792… of a block"),
    ],
)
def test_a_gap_is_weighed_against_the_error_of_our_own_count(reconciled, people, cause):
    licenses = f"A,W1,1-A,,{RSA}"
    measured = Study(licenses=source(HEADER + licenses)).holdings("A").mhz_pops
    (record,) = reconciled(licenses, f"A,20,{measured + 50 * people}").records
    assert record["peas"][0]["cause"] == cause


def test_a_whole_pea_has_no_error_to_blame(reconciled):
    (record,) = reconciled("A,W1,1-A,20", f"A,20,{50 * (DENVER + 2_000)}").records
    assert record["peas"][0]["cause"].startswith("none found")
