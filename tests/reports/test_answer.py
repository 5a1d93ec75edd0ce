"""The short answer is short, true, and at one with every other statement about its result."""

import random
import re
import sys
from fractions import Fraction

import pytest
from support import ALDER, NATIONAL, holdings, source

from core import Proposal, Reconfiguration, Study
from core.paths import SAMPLE
from core.readers import bundle
from core.reports import explain
from core.reports.option1 import assumptions, odds_report, option1_report, other_overlap
from core.reports.option2 import how_safe
from core.text import about_people

GINKGO, BIRCH = "Fictional Ginkgo Partners", "Fictional Birch Broadband"
HEADER = "incumbent,channels,pea,north,south,west,east\n"
DOWNTOWN_DENVER = "39.85,39.62,-105.10,-104.85"
DESERT = "34.93,34.85,-117.08,-116.95"  # a few people, in the PEA of Los Angeles
WEIGHTS = "pea,weight\n" + "".join(f"{n},{1 + n * 37 % 101 / 97:.3f}\n" for n in range(1, 416))


def study(rows, **more):
    return Study(licenses=source(HEADER + rows), weights=source(WEIGHTS), **more)


def said(found, name="A", **search):
    return option1_report(found.outlook(name, **search))


def test_a_holder_alone_is_told_that_no_other_rsa_was_seen(national):
    own = "A,1-A 1-B,20\nA,2-A,21\n"
    alone = study(own)
    assert alone.certainty("A").assumes == ("no_other_rsas",)
    assert said(alone).sure.startswith("Firm only if no other holder's RSA")
    assert "load the whole band" in said(alone).next
    verdict = alone.option2(Proposal.of(alone.option1("A")))
    assert "only if no other holder's RSA" in how_safe(alone.prospect(verdict))
    assert study(f"{own}B,9-A,,{DESERT}").certainty("A").assumes == ()
    assert study(f"{own}A,9-A,,{DESERT}").certainty("A").assumes == ("no_other_rsas",)
    assert study(own, overlap="sum").certainty("A").assumes == ()
    assert study(f"A,1-A,,{DOWNTOWN_DENVER}").certainty("A").assumes == ()


def test_a_margin_under_one_person_is_firm_only_on_exactly_these_figures(cli, write):
    rows = "".join(f"A,{n},{50 * bundle.peas()[n].population}\n" for n in range(1, 31))
    totals = write("h.csv", "incumbent,pea,mhz_pops\n" + rows)
    flags = ("--holdings", totals, "--weights", write("w.csv", WEIGHTS))
    (record,) = cli("option1", *flags, "--json").records
    assert min(Fraction(record["margin"][end]) for end in ("fall", "rise")) < 50
    assert (record["firmness"], record["assumes"]) == ("firm", ["exact_figures"])
    assert "Firm only if every figure is exact to the last digit" in cli("option1", *flags).out


def test_overlaps_are_mentioned_only_where_the_readings_differ(national):
    # The 0.99 rule makes Los Angeles whole again, whichever way the desert is counted.
    agree = study(f"A,1-A 1-B,2\nA,2-A,20\nB,1-A,,{DESERT}")
    assert agree.certainty("A").is_unconditional
    assert assumptions(agree.outlook("A"), "sum") == []
    differ = study(f"A,1-A 1-B,20\nB,1-A 1-B,,{DOWNTOWN_DENVER}")
    assert differ.certainty("A").assumes == ("overlap_reading",)
    (other,) = assumptions(differ.outlook("A"), "sum")
    assert other.endswith("gives a whole block more in Denver; no partial block.")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_estimates_stay_estimates_however_often_they_are_exported(cli, national, tmp_path, suffix):
    first, second = tmp_path / f"first{suffix}", tmp_path / f"second{suffix}"
    cli("holdings", "--out", first)
    cli("holdings", "--holdings", first, "--out", second)
    for file in (first, second):
        loaded = Study(holdings=file)
        found = loaded.certainty(GINKGO)
        assert (found.firmness, found.step) == ("fragile", "totals")
        assert (found.assumes, sorted(found.estimated)) == (("estimated_totals",), [2, 4, 26])
        assert loaded.firmness(GINKGO) == loaded.odds(GINKGO).firmness == "fragile"
        assert not loaded.prospect(loaded.option2(Proposal.of(loaded.option1(GINKGO)))).is_safe
        assert loaded.certainty(BIRCH).is_unconditional
        assert "estimated totals" not in loaded.holdings(BIRCH).caveats


def test_an_earlier_release_labeled_exact_rows_as_approximate_too():
    basis = "approximate population; not an FCC product"
    rows = f"A,20,{50 * 2_789_669},{basis}\nB,20,11356700,{basis}"
    loaded = Study(holdings=source("incumbent,pea,mhz_pops,basis\n" + rows))
    assert (loaded.firmness("A"), loaded.firmness("B")) == ("firm", "fragile")


def test_the_illustrative_weights_are_known_by_their_values():
    header, *rows = (SAMPLE / "weights.csv").read_text("utf-8").splitlines()

    def is_labeled(lines, end="\n", **more):
        totals = source("incumbent,pea,mhz_pops\nA,1,5")
        found = Study(holdings=totals, weights=source(end.join([header, *lines])), **more)
        return "illustrative weights" in found.holdings("A").caveats

    assert is_labeled(rows, "\r\n")
    assert is_labeled(rows[::-1], weight_decimals=1)
    assert is_labeled(rows[:10])
    assert not is_labeled(rows[:1])
    assert not is_labeled(WEIGHTS.splitlines()[1:])


def test_a_fragile_answer_leads_with_what_holds_over_the_draws(sample):
    outlook = sample.outlook(NATIONAL)
    short, (fewest, most) = option1_report(outlook), outlook.odds.whole_blocks
    assert outlook.result.holdings.whole_blocks < fewest < most
    assert short.headline.startswith(f"In all our trials, {NATIONAL} gets 1,")
    assert f"{outlook.result.total_whole_blocks:,}" not in short.headline
    assert short.detail.startswith("One possible result")
    assert "none of our trials" in short.sure


def test_the_reasons_wait_for_why(cli, national):
    short, long = (cli("option1", "--incumbent", ALDER, *why).out for why in ([], ["--why"]))
    assert len(short.split(" PEA ")[0].split()) < 90
    for reason in ("Least white space", "Proven for", "Not tied", "The result stands"):
        assert (reason in short, reason in long) == (False, True)


def test_leaving_a_market_is_not_holding_less():
    held = holdings((10, 1, "1.14"), (10, 1, "0.5"), (10, 1, "0.259"), (10, 1, 2))
    result = Reconfiguration(held, frozenset({3}), 3)  # T is 899 of P3's 1,000
    effects = [(change.holding.pea, change.effect) for change in explain.market_changes(result)]
    assert effects == [(2, "leaves"), (3, "more"), (1, "less"), (4, "same")]
    assert explain.gets(result) == "A would get 3 whole blocks and a partial block for 89% of P3."
    assert explain.changes(result) == (
        "It leaves P2, holds less in P1 (1.14 → 1 block), and gains in P3 (0.25 → 0.89 blocks)."
    )
    assert [row["change"] for row in explain.result_rows(result)] == [
        "rounded down: leaves the market",
        "partial: holds more",
        "rounded down: holds less",
        "unchanged",
    ]


def test_a_small_change_shows_the_digit_that_changes():
    held = holdings((10_000, 1, "0.5"), (10, 1, "1.2"))  # P2's fraction is 0.0002 of P1's block
    assert "P1 (0.5 → 0.5002 blocks)" in explain.changes(Reconfiguration(held, frozenset({1}), 1))


@pytest.mark.parametrize(
    ("number", "words"),
    [(1, "1 person"), (1_134, "about 1,100 people"), (1_492_942, "about 1.5 million people")],
)
def test_people_are_rounded_for_reading(number, words):
    assert about_people(number) == words


def random_band(rng, grid):
    """A few holders around a few cities, so that their licenses meet, tie and tip."""
    peas, rows = rng.sample(range(10, 60), 5), []
    for name in ("A", "The Fictional Wireless Company of the Greater Northwest"):
        for pea in rng.sample(peas, rng.randint(1, 5)):
            channels = rng.choice(["1-A", "1-A", "2-A", "1-A 1-B"])
            if rng.random() < 0.7:
                rows.append(f"{name},{channels},{pea}\n")
            if rng.random() < 0.3:
                cells = grid.cells(pea)
                at = rng.choices(range(len(cells)), cells.population.tolist())[0]
                y, x, half = cells.latitude[at], cells.longitude[at], rng.uniform(0.03, 0.3)
                rows.append(f"{name},{channels},,{y + half},{y - half},{x - half},{x + half}\n")
    flat = "pea,weight\n" + "".join(f"{n},1\n" for n in range(1, 416))
    weights = rng.choice([None, source(flat), source(WEIGHTS)])
    return Study(licenses=source(f"{HEADER}A,9-A,{peas[0]}\n{''.join(rows)}"), weights=weights)


def check_that_the_statements_agree(found, name):
    sure = found.certainty(name)
    held, margin = found.holdings(name), sure.margin
    assert (sure.step is not None) == (sure.firmness == "fragile")
    assert (margin is None) == (not held.fractional)
    if "exact_figures" in sure.assumes:
        assert min(margin.fall, margin.rise) < 1400 * max(h.weight for h in held.peas)
    for seed in (0, 1, 2):
        outlook, odds = found.outlook(name, seed=seed), found.odds(name, seed=seed, draws=200)
        result, short = outlook.result, option1_report(outlook)
        assert outlook.certainty == sure
        assert found.firmness(name, seed=seed) == odds.firmness == sure.firmness
        assert sure.tie_count == result.proof.tie_count
        assert (odds.same >= Fraction(95, 100)) == (sure.firmness == "firm")
        assert short.sure.startswith(sure.firmness.capitalize())
        assert short.sure == said(found, name).sure
        assert len(short.text.split()) < 90
        assert not re.search("accept", short.text, re.IGNORECASE)
        assert ("only if" in short.sure) == (sure.firmness == "firm" and bool(sure.assumes))
        assert ("possible result" in short.text) == (sure.firmness != "firm")
        assert ("no count here is estimated" in short.sure) <= (not sure.estimated)
        assert ("no other result is as good" in short.sure) <= ("Not tied" in explain.ties(result))
        assert ("band" in short.next) == ("no_other_rsas" in sure.assumes)
        assert ("overlaps" in short.sure) == bool(other_overlap(outlook, "sum"))
        leaves = any(not result.blocks(h.pea) for h in held.peas)
        assert ("leaves" in short.detail) == leaves
        if not sure.estimated:
            assert sure.firmness == ("tied" if result.proof.tied else "firm")
    return {sure.firmness, *sure.assumes}


def test_the_statements_about_one_result_agree(sample):
    rng, seen = random.Random(19), set()
    for found in (random_band(rng, sample.grid) for _ in range(12)):
        for name in found.incumbents:
            seen |= check_that_the_statements_agree(found, name)
    for name in sample.incumbents:
        if name != NATIONAL:
            seen |= check_that_the_statements_agree(sample, name)
    assert seen >= {"firm", "tied", "fragile", "no_other_rsas", "overlap_reading"}


def test_a_long_table_does_not_bury_the_answer(cli, write):
    rows = "".join(f"A,{n},{100 * bundle.peas()[n].population}\n" for n in range(1, 41))
    flags = (
        "option1",
        "--holdings",
        write("h.csv", f"incumbent,pea,mhz_pops\n{rows}A,411,5\nA,410,7"),
    )
    short, long = cli(*flags).out, cli(*flags, "--why").out
    assert (short.count("unchanged"), long.count("unchanged")) == (28, 40)
    assert "Valentine, NE" in short
    assert "These 30 of 42 PEAs" in short


def test_a_terminal_hears_each_caveat_once(cli, write, monkeypatch):
    totals = write("h.csv", "incumbent,pea,mhz_pops\nA,411,5")
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    run = cli("option1", "--holdings", totals)
    assert (run.out + run.err).lower().count("illustrative weights") == 1


def test_a_search_that_did_not_end_is_fragile_and_asks_for_time():
    rows = "".join(f"A,{n},{37 * bundle.peas()[n].population}\n" for n in range(1, 57))
    weights = "".join(f"{n},{1 + n**3 % 999_983 / 777_777:.6f}\n" for n in range(1, 57))
    found = Study(
        holdings=source("incumbent,pea,mhz_pops\n" + rows), weights=source("pea,weight\n" + weights)
    )
    outlook, short = found.outlook("A", time_limit=0), said(found, time_limit=0)
    assert (outlook.result.proof.proven, outlook.firmness, outlook.step) == (
        False,
        "fragile",
        "time",
    )
    assert short.headline.startswith("In one possible result")
    assert "did not prove" in short.sure
    assert "more time" in short.next


def test_a_mips_result_is_firm_only_because_the_exact_search_confirms_it(cli, write):
    totals = write("h.csv", "incumbent,pea,mhz_pops\nA,411,734250\nA,410,117960")
    out = cli("option1", "--holdings", totals, "--solver", "mip", "--why").out
    assert "The exact search confirms the solver's choice" in out
    assert "unknown" not in out


def test_a_partial_block_of_the_same_size_is_not_called_what_is_held_today(national):
    # 50 MHz over all of Denver becomes 100 MHz over half of its people.
    assert said(study("A,1-A,20\n")).detail == "That is as many MHz-pops as it holds today."
    assert said(study("A,1-A 1-B,20\n")).detail == "That is what it holds today."


def test_a_holding_that_the_099_rule_rounds_up_is_not_called_unchanged():
    # A block in Denver is 278,966,900 MHz-pops, so this is 0.9965 of one.
    found = Study(holdings=source("incumbent,pea,mhz_pops\nA,20,278000000"))
    assert said(found).detail.endswith("after rounding up by the 0.99 rule.")


def test_the_odds_are_firm_only_on_the_illustrative_weights(sample):
    assert odds_report(sample.odds(ALDER)).sure.startswith("Firm on these weights.")
