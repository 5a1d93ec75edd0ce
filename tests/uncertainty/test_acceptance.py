import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from support import best_choices, holdings, in_khz, random_holdings, solve, subsets

from core import Proposal
from core.rules.model import reconfigurations
from core.rules.option2 import check
from core.uncertainty import acceptance
from core.uncertainty.margin import Margin


def accepted_proposals(rounds):
    rng = random.Random(5)
    for _ in range(rounds):
        held = random_holdings(rng, 5)
        for raised in subsets(held.by_pea):
            for result in reconfigurations(held, raised):
                yield rng, held, check(held, Proposal.of(result))


def test_is_option1_agrees_with_brute_force():
    seen = set()
    for _, held, ruling in accepted_proposals(40):
        outcome, _, choices = best_choices(held)
        result = ruling.result
        expected = result.outcome == outcome and any(
            raised == result.raised and (outcome != "partial" or partial_pea == result.partial_pea)
            for raised, partial_pea in choices
        )
        assert acceptance.is_option1(result, solve(held, 0, 10)) is expected
        seen.add(expected)
    assert seen == {True, False}


def test_the_margin_ends_where_the_checker_starts_to_refuse():
    hair = Fraction(1, 10**9)
    for _, held, ruling in accepted_proposals(30):
        found = acceptance.margin(ruling)
        errors = (-found.fall - hair, -found.fall, found.rise, found.rise + hair)
        rulings = [check(replace(held, shift=error), ruling.proposal) for error in errors]
        assert [not r.breaches for r in rulings] == [False, True, True, False]


def test_the_share_accepted_is_that_of_checking_each_draw_in_full():
    shares = set()
    for rng, held, ruling in accepted_proposals(25):
        unsure = rng.sample(held.peas, min(2, len(held.peas)))
        counts = {
            h.pea: [h.mhz_pops * Fraction(rng.randint(70, 130), 100) for _ in range(6)]
            for h in unsure
        }
        passed = 0
        for draw in range(6):
            peas = [
                replace(h, mhz_pops=counts[h.pea][draw]) if h.pea in counts else h
                for h in held.peas
            ]
            passed += not check(replace(held, peas=tuple(peas)), ruling.proposal).breaches
        assert acceptance.share_accepted(ruling, held, in_khz(counts), 6) == Fraction(passed, 6)
        shares.add(passed)
    assert len(shares) > 4


def ruled(held, *blocks):
    return check(held, Proposal("A", {pea: Decimal(n) for pea, n in enumerate(blocks, 1)}))


def test_any_partial_pea_of_a_rounded_block_is_option1_once_that_is_proven():
    # Both are raised and either rounds up, but PEA 2 is the heavier.
    held = holdings((20, 1, "0.97"), (10, 2, "0.97"))
    lighter, best = ruled(held, "0.94", 1).result, solve(held, 0, 10)
    assert (lighter.partial_pea, best.partial_pea) == (1, 2)
    assert acceptance.is_option1(lighter, best) is True
    unproven = replace(best, proof=replace(best.proof, proven=False))
    assert acceptance.is_option1(lighter, unproven) is None


def test_the_margin_of_a_decimal_and_of_whole_numbers():
    # 0.43 stands for 425 to 440 of a block of 1,000, and 1 for 900 to 1,000.
    assert acceptance.margin(ruled(holdings((10, 1, "0.432")), "0.43")) == Margin(7, 8, True)
    assert acceptance.margin(ruled(holdings((10, 1, "0.93")), 1)) == Margin(30, 70, True)
    assert acceptance.margin(ruled(holdings((10, 1, 2)), 2)) is None


def test_the_largest_steady_pea_rounds_up_in_every_draw():
    # PEAs 1 and 2 take 11,000, so T may be from 10,000 to that. They hold 9,500 and 500.
    held = holdings((100, 1, "0.95"), (10, 1, "0.5"), (20, 1, "0.1"), (300, 1, "0.001"))
    ruling = ruled(held, 1, 1, 0, 0)
    counts = {3: [Fraction(n) for n in (0, 500, 970, 971)]}
    assert acceptance.share_accepted(ruling, held, in_khz(counts), 4) == Fraction(3, 4)
    assert acceptance.share_accepted(ruling, held, {}, 4) == 1


def test_a_partial_block_in_the_lighter_of_two_equal_peas_is_not_option1():
    held = holdings((20, 1, "0.75"), (10, 2, "0.75"))
    best = solve(held, 0, 10)
    assert acceptance.is_option1(ruled(held, "0.5", 1).result, best) is False


def test_a_draw_that_gives_a_left_out_pea_a_whole_block_leaves_it_there():
    held = holdings((10, 1, "0.5"), (10, 1, 1))
    counts = {2: [Fraction(1000), Fraction(2000)]}
    assert acceptance.share_accepted(ruled(held, "0.5"), held, in_khz(counts), 2) == 1
    assert acceptance.share_accepted(ruled(held, "0.5", 1), held, in_khz(counts), 2) == Fraction(
        1, 2
    )


def test_a_draw_that_empties_a_raised_pea_fails_though_the_total_stands():
    held = holdings((100, 1, "0.95"), (10, 1, "0.4"), (20, 1, "0.05"))
    counts = {2: [Fraction(0), Fraction(1)], 3: [Fraction(500), Fraction(500)]}
    assert acceptance.share_accepted(ruled(held, 1, 1, 0), held, in_khz(counts), 2) == Fraction(
        1, 2
    )


def test_one_steady_pea_rounds_up_whatever_the_unit():
    # T is 930 and PEA 2's part, and may be up to 1,000.
    held = holdings((10, 1, "0.93"), (30, Fraction(1, 3), "0.01"))
    counts = {2: [Fraction(30), Fraction(210), Fraction(211)]}
    assert acceptance.share_accepted(ruled(held, 1, 0), held, in_khz(counts), 3) == Fraction(2, 3)


def test_draws_in_which_a_peas_own_count_breaks_its_row():
    # A block is 1,000 MHz-pops, and 1,990 is two blocks by the 0.99 rule.
    held = holdings((10, 1, "1.5"), (10, 1, "0.5"), (10, 1, 1))
    counts = in_khz({1: [999, 1000, 1001, 1989, 1990], 2: [500] * 5, 3: [0] * 5})
    failures = acceptance.failures(held, counts)
    assert failures == {1: acceptance.Failures(up=2, down=1)}
    assert acceptance.failures(held, in_khz({2: [0, 500]})) == {
        2: acceptance.Failures(up=1, down=0)
    }
    rows = {Decimal(2): 2, Decimal(1): 1, None: 3}
    for stated, broken in rows.items():
        assert acceptance.shaky(check(held, Proposal("A", {1: stated})), failures) == {1: broken}
    assert acceptance.shaky(check(held, Proposal("A", {})), {1: acceptance.Failures(2, 0)}) == {}
