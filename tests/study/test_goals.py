"""The best proposal, through the command line. Blocks are worth 100 x people x weight."""

import random
from fractions import Fraction

import pytest
from support import ALDER, NATIONAL, holdings, problems, source

from core import Proposal, Reconfiguration, Study
from core.readers.plans import read_values
from core.reports.option2 import how_safe
from core.study import GOALS
from core.uncertainty.prospect import risk

# PEAs 409, 410 and 411 have 14,772, 11,796 and 5,874 people. Half of each makes T = 1,622,100.
HALVES = "incumbent,pea,mhz_pops\nA,409,738600\nA,410,589800\nA,411,293700\n"
WEIGHTS = "pea,weight\n409,1\n410,1\n411,1\n"


@pytest.fixture
def best(cli, write):
    files = ("--holdings", write("h.csv", HALVES), "--weights", write("w.csv", WEIGHTS))
    return lambda *flags: cli("best", *files, *flags)


def test_values_decide_and_count_the_partial_block_by_its_fraction(best, write):
    values = write("v.csv", "PEA,Value\n409,$100\n410,0\n411,1")
    (found,) = best("--goal", "values", "--values", values, "--json").records
    # PEA 409 takes 1,477,200, and leaves 144,900 of PEA 411's 587,400.
    assert (found["partial"]["pea"], found["proven"]) == (411, True)
    assert Fraction(found["score_exact"]) == 100 + Fraction(144_900, 587_400)
    assert found["score"] == found["bound"] == "100.246680286006"
    # Option 1 raises PEAs 410 and 411, and one of them bears 144,900 of white space.
    assert found["option1_score"] in ("1", "0.753319713993")


def test_pins_apply_and_the_gain_is_worded(best):
    run = best("--goal", "blocks", "--up", 409, "--why")
    assert "Most blocks: 1 whole block, the same as one possible result of Option 1." in run.out
    assert "Against Option 1, it has a whole block more in" in run.out
    assert "no acceptable proposal that keeps the pins scores more" in run.out
    refused = best("--goal", "blocks", "--up", 409, 410)
    assert (refused.status, "pinned up already take" in refused.err) == (2, True)


def test_the_proposal_that_is_written_is_acceptable(best, cli, tmp_path):
    assert best("--out", out := tmp_path / "p.xlsx").status == 0
    files = ("--holdings", tmp_path / "h.csv", "--weights", tmp_path / "w.csv")
    assert cli("option2", out, *files).status == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("409,1\n410,1", "v.csv: there is no value for PEA 411 (Van Horn, TX)"),
        ("409,1\n410,-1\n411,1", 'v.csv, row 3, column value: "-1" is negative'),
        ("409,1\n410,\n411,1", "no value for PEA 410"),
        ("409,1\n410,1\n411,1\n409,2", "v.csv, row 5, column pea: PEA 409 is repeated"),
    ],
)
def test_bad_values(best, write, text, words):
    run = best("--goal", "values", "--values", write("v.csv", f"pea,value\n{text}"))
    assert (run.status, words in run.err) == (2, True)


def test_a_goal_needs_what_it_needs():
    study = Study(holdings=source(HALVES), weights=source(WEIGHTS))
    assert "needs a values file" in problems(study.best, "A", "values")[0]
    assert "There is no goal" in problems(study.best, "A", "money")[0]
    assert "negative" in problems(study.best, "A", "values", values={409: -1})[0]


@pytest.mark.parametrize(
    ("blocks", "error", "expected"),
    [
        ("0.92", 0, None),
        ("0.92", 200, None),  # a block is worth 10,000, so it falls to exactly 90%
        ("0.92", 201, "rounding"),
        ("0.98", 300, "acceptance"),
        ("0.89", 200, None),  # tipping upward is no loss
        ("0.01", 200, "acceptance"),
    ],
)
def test_what_an_error_puts_at_risk(blocks, error, expected):
    result = Reconfiguration(holdings((100, 1, blocks)), frozenset({1}), 1)
    assert risk(result, Fraction(error)) == expected


def test_a_best_proposal_on_the_line_comes_with_a_safe_one(sample, cli):
    plan = sample.best("Fictional Ginkgo Partners", "worth")
    assert (plan.risk, plan.safer.risk) == ("rounding", None)
    assert plan.safer.score < plan.score
    prospect = sample.prospect(sample.option2(Proposal.of(plan.safer.result)))
    assert prospect.accepted >= Fraction(95, 100)
    assert "so near the 90% line" in cli("best", "--incumbent", "Ginkgo").out
    (safe,) = cli("best", "--incumbent", "Ginkgo", "--safe", "--json").records
    assert Fraction(safe["score"]) == plan.safer.score


@pytest.mark.parametrize("name", [ALDER, "Fictional Cedar Microwave", NATIONAL])
@pytest.mark.parametrize("goal", GOALS[:4])
def test_no_goal_does_worse_than_option_1(sample, name, goal):
    plan = sample.best(name, goal, search_limit=0.2)
    assert plan.option1_score <= plan.score <= plan.bound
    assert sample.option2(Proposal.of(plan.result)).acceptable


@pytest.mark.parametrize("sign", ["${}", "$ {}", "{} €", "£{}"])
def test_money_is_read_in_the_notation_of_its_column(sign):
    rows = "".join(f'{pea},"{sign.format(n)}"\n' for pea, n in ((1, "1,000,000"), (2, "950,000")))
    assert read_values(source(f"pea,value\n{rows}")).value[""] == {1: 1_000_000, 2: 950_000}


# The rectangle is in Phoenix, but for a sliver of Casa Grande (PEA 126) with next to nobody.
SLIVER = (
    "incumbent,channels,pea,north,south,west,east\n"
    "A,1-A,20,,,,\nA,6-A 6-B,,33.7,33.3,-112.3,-111.9\n"
)


def test_rounding_up_a_pea_that_the_fcc_may_find_empty_is_a_risk(national, cli, write):
    study = Study(licenses=source(SLIVER))
    plan = study.best("A", "blocks")
    assert (126 in plan.result.raised, plan.risk, plan.shaky) == (True, "acceptance", (126,))
    assert (126 in plan.safer.result.raised, plan.safer.proven) == (False, True)
    risky, safe = (study.prospect(study.option2(Proposal.of(p.result))) for p in (plan, plan.safer))
    assert (risky.is_safe, safe.is_safe) == (False, True)
    assert "Casa Grande" in how_safe(risky)
    said = cli("best", "--goal", "blocks", "--licenses", write("l.csv", SLIVER)).out
    assert "The FCC may find no fraction in Casa Grande to round that way" in said
    assert study.best("A", "blocks", up=[126]).safer is None


@pytest.mark.parametrize("seed", range(6))
def test_what_has_no_risk_passes_the_trials_of_a_verdict(sample, seed):
    rng, rows = random.Random(seed), ["incumbent,channels,north,south,west,east"]
    for cells in map(sample.grid.cells, rng.sample(range(20, 300), 4)):
        at = rng.randrange(len(cells))
        x, y = cells.longitude[at], cells.latitude[at]
        rows.append(f"A,1-A 1-B,{y + 0.4},{y - 0.4},{x - 0.4},{x + 0.4}")
    study = Study(licenses=source("\n".join(rows)))
    for goal in GOALS[:4]:
        plan = study.best("A", goal)
        if safe := plan.safer if plan.risk else plan:
            assert study.prospect(study.option2(Proposal.of(safe.result))).is_safe
