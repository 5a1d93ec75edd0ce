"""The three options side by side. Every expected amount is worked by hand."""

import csv
from fractions import Fraction

import pytest
from support import ALDER, HOSTILE, problems, source

from core import Study
from core.readers import bundle
from core.reports import decide as decide_words

PEOPLE = {pea: bundle.peas()[pea].population for pea in (16, 19, 20, 27)}
PRICES = {16: 1000, 19: 3000, 20: 2000, 27: 500}


def holdings_file(blocks, name="A"):
    rows = (f"{pea},{float(100 * PEOPLE[pea] * Fraction(n))}" for pea, n in blocks.items())
    return "incumbent,pea,mhz_pops\n" + "".join(f'"{name}",{row}\n' for row in rows)


# Each weight is the product of the other populations, so every block has the same worth.
ALIKE = {16: PEOPLE[19] * PEOPLE[20], 19: PEOPLE[16] * PEOPLE[20], 20: PEOPLE[16] * PEOPLE[19]}
WEIGHTS = "pea,weight\n" + "".join(f"{pea},{w}\n" for pea, w in {**ALIKE, 27: 1}.items())
# T is 1.5 blocks. Denver (20) has the fewest people, so the highest weight: its block is partial,
# and the draw gives the whole one to Seattle (16) or to Portland (19).
HELD = {16: "0.5", 19: "0.25", 20: "1.75", 27: "0.99"}
PROPOSAL = "pea,blocks,relinquish\n16,1,\n19,0,\n20,partial,yes\n27,1,\n"


@pytest.fixture(scope="module")
def study():
    assert min(PEOPLE[16], PEOPLE[19]) > PEOPLE[20]
    return Study(holdings=source(holdings_file(HELD)), weights=source(WEIGHTS))


@pytest.fixture
def flags(write):
    prices = "pea,price\n" + "".join(f"{pea},{price}\n" for pea, price in PRICES.items())
    files = {"holdings": holdings_file(HELD), "weights": WEIGHTS, "prices": prices}
    return [
        part for role, text in files.items() for part in (f"--{role}", write(f"{role}.csv", text))
    ]


def test_each_choice_by_hand(study):
    found = study.decide("A", PRICES, proposal=source(PROPOSAL))
    today = 500 + 750 + 3500 + 500  # the 0.99 of a block counts as a whole one
    assert (found.today.kept, found.today.payment, found.today.whole_blocks) == (today, 0, 2)
    assert (found.option3.kept, found.option3.payment, found.option3.markets_left) == (0, today, 4)
    own = found.option2
    assert (own.kept, own.payment, own.total) == (1000 + 2000 + 500, 1000, 4500)
    assert (own.whole_blocks, own.markets_kept, own.markets_left) == (3, 3, 1)
    assert own.people == PEOPLE[16] + PEOPLE[20] + PEOPLE[27]
    assert found.today.people is None  # totals do not say where the spectrum is
    assert found.round_zero.blocks == {16: 0, 19: 1, 20: Fraction(3, 2), 27: 1}
    assert (found.round_zero.payment, found.round_zero.gain) == (6500, 6500 - today)


def test_a_tied_option_1_has_its_range_whatever_the_seed(study):
    for seed in (0, 1):
        option1 = study.decide("A", PRICES, seed=seed).option1
        assert option1.ranges["kept"] == (1000 + 3000 + 500, 3000 + 3000 + 500)
        assert option1.ranges["people"][1] - option1.ranges["people"][0] == PEOPLE[16] - PEOPLE[19]
        assert "whole_blocks" not in option1.ranges
    given_up = study.decide("A", PRICES, relinquish=True).option1
    assert (given_up.payment, given_up.ranges["kept"]) == (1000, (3500, 5500))


def test_at_the_break_even_level_option_3_pays_what_keeping_does(study):
    values = {16: 4000, 19: 100, 20: 3000}  # and PEA 27 counts at its price
    found = study.decide("A", PRICES, values=values, proposal=source(PROPOSAL))
    # 4000 + 3000 + level * (500 + 1000) = level * 5250
    level = Fraction(7000, 3750)
    assert (found.option2.break_even, found.valued_at_price) == (level, (27,))
    scaled = {pea: price * Fraction(28, 15) * 15 for pea, price in PRICES.items()}
    values = {pea: 15 * value for pea, value in values.items()}
    there = study.decide("A", scaled, values=values, proposal=source(PROPOSAL))
    assert there.option2.total == there.option3.total == 15 * found.option2.total_at(level)
    assert "with your proposal at 187% of your prices" in decide_words.break_even(found)
    assert study.decide("A", PRICES).option1.break_even is None


def test_a_missing_price_is_never_zero(study):
    (problem,) = problems(study.decide, "A", {16: 1, 19: 1, 20: 1})
    assert "no price for PEA 27 (" in problem
    filled = study.decide("A", {16: 0, 19: 0, 20: 0}, price_per_mhz_pop=0.01)
    assert filled.option3.payment == PEOPLE[27]
    bare = study.decide("A")
    assert {(c.kept, c.payment, c.total) for c in bare.choices} == {(None, None, None)}
    assert (bare.round_zero, bare.option1.whole_blocks) == (None, 3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"price_per_mhz_pop": -1}, "negative"),
        ({"price_per_mhz_pop": float("nan")}, "must be a number"),
        ({"prices": {16: "x"}}, "not a number"),
        ({"proposal": source("pea,blocks\n16,5")}, "not acceptable"),
    ],
)
def test_bad_arguments_are_input_errors(study, options, cause):
    assert cause in problems(study.decide, "A", **options)[0]


def test_people_and_sites_on_the_grid(sample):
    # Birch has half a block across Dallas and across Houston, and Option 1 leaves Houston.
    sites = source("name,lat,lon\nDallas,32.78,-96.80\nHouston,29.76,-95.37\nBoston,42.36,-71.06")
    found = sample.decide("Fictional Birch Broadband", sites=sites)
    dallas, houston = (bundle.peas()[pea].population for pea in (8, 10))
    assert [c.people for c in found.choices] == [dallas + houston, dallas, 0]
    assert [c.sites_lost for c in found.choices] == [0, 1, 2]


def test_people_under_overlapping_licenses_count_once(national):
    box = "39.9,39.5,-105.2,-104.7"
    study = Study(
        licenses=source(f"incumbent,channels,north,south,west,east\nA,1-A,{box}\nA,2-A,{box}")
    )
    (holding,) = study.holdings("A").peas
    assert study.decide("A").today.people == holding.mhz_pops / 100 < holding.population


def test_a_fragile_option_1s_range_is_that_of_the_odds(sample):
    name = next(name for name in sample.incumbents if sample.firmness(name) == "fragile")
    option1, odds = sample.decide(name, price_per_mhz_pop=1).option1, sample.odds(name)
    blocks = option1.ranges.get("whole_blocks", (option1.whole_blocks,) * 2)
    assert blocks == odds.whole_blocks
    low, high = option1.ranges["total"]
    assert low <= option1.total <= high
    assert not sample.decide(ALDER, price_per_mhz_pop=1).option1.ranges


def test_the_command(cli, flags, write, tmp_path):
    line = "decide", *flags, "--proposal", write("p.csv", PROPOSAL)
    (record,) = cli(*line, "--json", "--out", table := tmp_path / "t.csv").records
    money = {c["choice"]: (c["kept"], c["payment"]) for c in record["choices"]}
    assert list(money) == ["today", "option1", "option2", "option3"]
    assert (money["option2"], money["option3"]) == (("3500", "1000"), ("0", "5250"))
    assert record["round_zero"]["payment"] == "6500"
    assert {row["pea"]: row["blocks"] for row in record["round_zero"]["peas"]}[20] == 1.5
    rows = {row["choice"]: row for row in csv.DictReader(table.open())}
    assert rows["option1, highest in our trials"]["total"] == "6500"
    assert "payments are estimates" in rows["option3"]["basis"]
    text = cli(*line).out
    assert "$4,500 to $6,500" in text
    assert "from Seattle and Denver to Portland" in text
    assert len(text.splitlines()[0].split()) < 90


def test_the_command_without_prices_or_with_a_rejected_proposal(cli, flags, write):
    assert "give your own forecast with --prices" in cli("decide", *flags[:4]).out
    assert cli("decide", *flags, "--proposal", write("p.csv", "pea,blocks\n16,5")).status == 1


def test_a_saved_study_keeps_its_prices(cli, flags, write, tmp_path):
    cli("save", saved := tmp_path / "s.zip", *flags)
    (record,) = cli("decide", "--study", saved, "--json").records
    assert record["choices"][-1]["payment"] == "5250"
    assert (
        cli("save", saved, *flags[:4], "--prices", write("bad.csv", "pea,price\n16,x")).status == 2
    )


def test_the_memo_has_the_table_the_map_the_assumptions_and_the_inputs(cli, flags, write, tmp_path):
    write("holdings.csv", holdings_file(HELD, HOSTILE.replace('"', '""')))
    cli("decide", *flags, "--out", out := tmp_path / "memo.html")
    page = out.read_text()
    for part in ("$4,500 to $6,500", "<svg", "we have not seen the FCC", "prices.csv", "&lt;img"):
        assert part in page
    assert "<img" not in page


@pytest.mark.parametrize(
    ("value", "said"),
    [
        (Fraction(1, 3), "$0.33"),
        (999_999, "$999,999"),
        (12_349_999, "$12.3 million"),
        (999_600_000, "$1 billion"),
    ],
)
def test_money_in_a_sentence(value, said):
    assert decide_words.roughly(Fraction(value)) == said


def test_the_command_says_that_values_are_dollars(cli, flags, write):
    values = write("v.csv", "pea,value\n16,9")
    assert "read as dollars" in cli("decide", *flags, "--values", values).err
