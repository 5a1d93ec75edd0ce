"""The three options side by side. Every expected amount is worked by hand."""

import csv
import html
import math
import random
from dataclasses import replace
from fractions import Fraction

import pandas as pd
import pytest
from support import ALDER, HOSTILE, mentions, of_kind, problems, source, subsets

from core import Proposal, Study
from core.readers import bundle
from core.reports import decide as decide_words
from core.reports.notebook import REPORTS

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
    assert found.option2.break_even == level
    assert [market.pea for market in found.markets if not market.has_value] == [27]
    scaled = {pea: price * Fraction(28, 15) * 15 for pea, price in PRICES.items()}
    values = {pea: 15 * value for pea, value in values.items()}
    there = study.decide("A", scaled, values=values, proposal=source(PROPOSAL))
    assert there.option2.total == there.option3.total == 15 * found.option2.total_at(level)
    assert mentions(decide_words.break_even(found), "Option 2", "187%")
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
    rows = {row["choice"]: row for row in csv.DictReader(table.read_text("utf-8").splitlines())}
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
    page = out.read_text("utf-8")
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


def test_buying_back_by_hand(study):
    # Seattle's half and Denver's 1.75 round up. The other two are not valued above their price.
    found = study.decide("A", PRICES, values={16: 4000, 19: 100, 20: 3000})
    bid = found.buy_back
    assert (bid.blocks, bid.cost, bid.kept) == ({16: 1, 20: 2}, 1000 + 4000, 4000 + 6000)
    assert (bid.total, bid.markets_left, bid.people) == (10250, 2, PEOPLE[16] + PEOPLE[20])
    # At twice the prices only Seattle is worth buying, and at five times nothing is.
    assert [found.total_at(bid, level) for level in (1, 2, 5)] == [10250, 10500 + 2000, 26250]
    bare = study.decide("A", PRICES)
    assert (bare.buy_back, bare.cost_of_every_market) == (None, 1000 + 3000 + 4000 + 500)


@pytest.mark.parametrize("seed", range(25))
def test_the_markets_add_up_to_the_comparison(seed):
    rng = random.Random(seed)
    held = {pea: Fraction(rng.randint(1, 300), 100) for pea in rng.sample([*PEOPLE], 3)}
    weights = {pea: rng.randint(1, 9) for pea in PEOPLE}
    study = Study(holdings=source(holdings_file(held)), weights=weights)
    prices = {pea: rng.randint(0, 50) for pea in held}
    values = {pea: rng.randint(0, 50) for pea in rng.sample([*held], rng.randint(0, 3))}
    proposal = replace(study.best("A", "blocks").result, relinquished=rng.random() < 0.5)
    found = study.decide(
        "A", prices, values=values or None, proposal=proposal, relinquish=rng.random() < 0.5
    )
    rows = decide_words.market_rows(found)
    for choice in filter(None, (*found.choices, found.buy_back)):
        blocks = {market.pea: market.blocks[choice.choice] for market in found.markets}
        assert sum(n * values.get(pea, prices[pea]) for pea, n in blocks.items()) == choice.kept
        assert sum(map(bool, blocks.values())) == choice.markets_kept
        assert sum(market.dollars[choice.choice] for market in found.markets) == choice.total
        written = sum(row[f"{choice.choice}_dollars"] for row in rows)
        assert abs(written - choice.total) <= Fraction(len(rows), 200)  # each is to the cent
    if found.buy_back:  # no other choice of markets to buy comes to more
        wanted = {m.pea: math.ceil(m.blocks["today"]) * (m.value - m.price) for m in found.markets}
        best = max(sum(wanted[pea] for pea in some) for some in subsets([*wanted]))
        assert found.buy_back.total == found.option3.total + best


def test_the_command_has_buying_back_and_the_markets_in_each_output(cli, flags, write, tmp_path):
    line = "decide", *flags, "--values", write("v.csv", "pea,value\n16,4000\n19,100\n20,3000")
    (record,) = cli(*line, "--json", "--by-market", "--out", tmp_path / "m.csv").records
    bid = record["buy_back"]
    assert (bid["cost"], bid["kept"], bid["total"]) == ("5000", "10000", "10250")
    assert bid["peas"] == [{"pea": 16, "blocks": 1}, {"pea": 20, "blocks": 2}]
    assert [c["choice"] for c in record["choices"]] == ["today", "option1", "option3"]
    denver = next(market for market in record["markets"] if market["pea"] == 20)
    assert (denver["price"], denver["value"]) == ("2000", "3000")
    assert denver["blocks"] == {"today": "7/4", "option1": "3/2", "option3": "0"}
    assert pd.read_csv(tmp_path / "m.csv").buy_back_dollars.sum() == 10250
    cli(*line, "--out", tmp_path / "t.xlsx")
    comparison, markets = pd.read_excel(
        tmp_path / "t.xlsx", sheet_name=None, engine="openpyxl"
    ).values()
    assert (comparison.choice.iloc[-1], [*markets.pea]) == ("buy_back", [*PRICES])


def doubts(found):
    return of_kind("prices", REPORTS[type(found)](found).risks)


@pytest.mark.parametrize(
    ("rate", "prices", "values", "named"),
    [
        ("0.01", None, {16: 5 * 10**6, 19: 0}, None),
        ("0.0001", None, None, None),
        ("0.5", None, None, None),
        ("0.00009", None, None, "$0.00009"),
        ("0.51", None, None, "$0.51"),
        ("0.01", {19: 0}, None, "PEA 19"),
        ("0.01", None, {16: 5, 19: 3 * 10**6}, "PEA 16"),
        ("0.01", None, {20: 100 * PEOPLE[20]}, "PEA 20"),
    ],
)
def test_figures_that_may_be_in_another_unit_get_a_caution(study, rate, prices, values, named):
    money = {"prices": prices, "price_per_mhz_pop": rate, "values": values}
    found = study.decide("A", **money)
    assert [mentions(doubt.text, named) for doubt in doubts(found)] == [True] * bool(named)
    assert doubts(study.best("A", "values", **money)) == doubts(found)
    box = study.document(found).split('<div class="answer">')[1].split("</div>")[0]
    assert all(doubt.text in html.unescape(box) for doubt in doubts(found))
    assert prices or mentions(decide_words.report(found).sure, f"${rate}")


def test_a_series_name_is_its_header(study):
    at_a_cent = study.decide("A", price_per_mhz_pop="0.01").option3.payment
    for name, figure in (("price_per_mhz_pop", 0.01), ("Forecast, ¢/MHz-pop", 1)):
        rates = pd.Series(dict.fromkeys(PEOPLE, figure), name=name)
        assert study.decide("A", rates).option3.payment == at_a_cent
    for name in (None, "forecast", "pea", 0):
        assert study.decide("A", pd.Series(PRICES, name=name)).option3.payment == 5250


def test_the_planner_counts_a_pea_with_no_value_at_its_price(study, cli, flags, write):
    # Of T's 1.5 blocks, Seattle takes one at its value, and Portland the half at its price.
    values = write("v.csv", "pea,value\n16,4000")
    (record,) = cli("best", *flags, "--values", values, "--json").records
    assert record["score_exact"] == str(4000 + 1500 + 2000 + 500)
    plan = study.best("A", "values", values=values, prices=PRICES)
    found = study.decide("A", PRICES, values=values, proposal=plan)
    assert (found.option2.kept, plan.facts) == (plan.score, found.facts)
    assert mentions(of_kind("money", plan.facts)[-1].text, 3, "4 PEAs")


def test_sites_that_lose_capacity_are_counted(national):
    licenses = source("incumbent,pea,channels\nA,411,1-A 1-B 2-A\nA,410,1-A")
    study = Study(licenses=licenses, weights={410: 5874, 411: 11796})
    sites = source("name,lat,lon\nIn 411,31.04,-104.83\nIn 410,42.87,-100.55")
    found = study.decide("A", sites=sites, proposal=source("pea,blocks\n410,1\n411,1"))
    counts = [(c.sites_lost, c.sites_reduced) for c in (found.today, found.option2, found.option3)]
    assert counts == [(0, 0), (0, 1), (2, 0)]
    assert found.option1.ranges["sites_reduced"] == found.option1.ranges["sites_lost"] == (0, 1)


def test_a_sale_is_before_and_after_on_decide_and_in_compare(national, cli, write):
    rows = "incumbent,call_sign,pea,channels\nA,K1,411,1-A 1-B\nA,K2,410,1-A"
    files = {
        "licenses": write("l.csv", rows),
        "weights": write("w.csv", "pea,weight\n410,2\n411,1"),
        "prices": write("p.csv", "pea,price\n410,9000\n411,5000"),
        "values": write("v.csv", "pea,value\n410,20000"),
        "sites": write("s.csv", "name,lat,lon\nIn 411,31.04,-104.83\nIn 410,42.87,-100.55"),
    }
    line = [part for role, file in files.items() for part in (f"--{role}", file)]
    line += ["--transfer", "K2=Buyer", "--incumbent", "A"]
    expected = {
        "weighted_before": str(587_400 + 2 * 589_800),
        "weighted_after": "587400",
        "worth_before": "15000",
        "worth_after": "5000",
        "payment_before": "9500",
        "payment_after": "5000",
        "sites_lost": 1,
    }
    assert cli("decide", *line, "--json").records[0]["what_if"] == expected
    assert cli("compare", *line, "--json").records[0].items() >= expected.items()
    cli("decide", *line, "--out", memo := files["sites"].with_name("memo.html"))
    for text in (cli("compare", *line).out, cli("decide", *line).out, memo.read_text("utf-8")):
        assert "$9,500 → $5,000" in text
    assert "sites_lost" not in cli("compare", *line[:4], *line[-4:], "--json").records[0]


def test_relinquishing_says_what_it_does_to_each_option(study):
    kept = source(PROPOSAL.replace("yes", ""))
    found = study.decide("A", PRICES, proposal=kept, relinquish=True)
    assert mentions(of_kind("relinquish", found.facts)[0].text, "Option 2", "Denver")
    assert mentions(*decide_words.relinquished(found), "Option 1", "0.5", "Denver")


def test_a_break_even_that_runs_from_zero_is_left_out(study):
    found = study.decide("A", PRICES, values={19: 4000})  # in one draw it has no block there
    assert (found.option1.ranges["break_even"][0], decide_words.break_even(found)) == (0, "")


def test_a_proposal_is_taken_in_any_form_and_each_result_has_its_document(study, write):
    plan = study.best("A", "blocks")
    proposal = Proposal.of(plan.result)
    frame = plan.to_frame()
    forms = (proposal, plan, plan.result, study.repair(plan), study.option2(plan), frame)
    for form in (*forms, write("p.csv", frame.to_csv(index=False))):
        assert study.option2(form).result.licenses == plan.result.licenses
        assert study.decide("A", proposal=form).option2.result.licenses == plan.result.licenses
        assert study.band(form).incumbents[0].result.licenses == plan.result.licenses
    titles = {
        "Statement": (study.holdings("A"), study.statement("A")),
        "Proposed": (study.option1("A", seed=1), study.outlook("A")),
        "Option 2": (plan, study.option2(plan), proposal),
        "The three": (study.decide("A"),),
    }
    for title, results in titles.items():
        assert all(f"<title>{title}" in study.document(result) for result in results)
    assert mentions(problems(study.document, study.odds("A"))[0], "Odds")


def test_a_footprint_follows_a_proposal_in_any_form(sample):
    plan = sample.best(ALDER, partial=16)
    for form in (plan, Proposal.of(plan.result), plan.to_frame()):
        assert sample.footprint(form).pea == 16


def test_values_in_another_currency_get_a_notice(study):
    found = study.decide("A", PRICES, values=source("pea,value\n16,€900"))
    assert mentions(of_kind("reading", found.facts)[0].text, "file.csv", "dollars")


def test_the_band_passes_over_an_absent_proposal(study):
    assert study.band([None, ""]).incumbents == study.band().incumbents
