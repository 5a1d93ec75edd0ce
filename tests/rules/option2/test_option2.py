import itertools
import random
import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from support import best_choices, holdings, mentions, problems, random_holdings

from core import Holding, InputError, Proposal
from core.planning.ranking import rank_partials
from core.planning.repair import repair
from core.rules import solvers
from core.rules.model import Pins
from core.rules.option1.exact import Impasse
from core.rules.option2 import check
from core.study import verdicts
from core.study.proposals import checked_pins

# Blocks are worth 1,000, 3,000, 7,000 and 500. T = 200 + 600 + 700 = 1,500.
HELD = holdings((10, 1, "1.2"), (30, 1, "0.2"), (70, 1, "0.1"), (5, 1, "2"))
ELSEWHERE = {9: Holding(9, "P9", 4, Fraction(1), Fraction(0))}


def judged(held, asked):
    ruling = check(held, asked, ELSEWHERE)
    return verdicts.verdict(ruling, None if ruling.result else repair(held, asked))


def proposal(text, relinquish=False):
    pairs = (pair.split("=") for pair in text.split())
    return Proposal(
        "A", {int(p): None if n == "partial" else Decimal(n) for p, n in pairs}, relinquish
    )


@pytest.mark.parametrize(
    ("text", "broken"),
    [
        ("1=1 2=partial 3=0 4=2", []),
        ("1=2 2=partial 9=0", []),
        ("2=0.5", []),
        ("3=0.214", []),  # 3/14 = 0.2142…
        ("3=0.2", []),
        ("3=0.215", [("total", 3)]),
        ("3=0.20", [("total", 3)]),
        ("1=partial", [("total", 1)]),  # 1.5 blocks
        ("2=1 3=partial", [("total", 3)]),
        ("2=1", [("total", None)]),
        ("1=2", [("total", None)]),
        ("2=partial 9=1", [("not_held", 9)]),
        ("2=partial 4=3", [("whole_changed", 4)]),
        ("1=0 2=partial", [("out_of_range", 1)]),
        ("2=partial 3=partial", [("multiple_partials", None)]),
        (
            "1=5 2=partial 3=0.5 4=1 9=1",
            [
                ("out_of_range", 1),
                ("whole_changed", 4),
                ("not_held", 9),
                ("multiple_partials", None),
                ("total", None),
            ],
        ),
    ],
)
def test_each_rule(text, broken):
    ruling = check(HELD, proposal(text), ELSEWHERE)
    assert list(ruling.breaches) == broken
    assert (ruling.result is None) == bool(broken)


@pytest.mark.parametrize(
    ("exact", "good", "bad"),
    [
        ("0.43697", "0.4369 0.437 0.43 0.44 0.4 0.436970", "0.4368 0.4371 0.42 0.5 0.43698"),
        ("0.8502", "0.8 0.85", "0.9 0.86"),
        ("0.89996", "0.8999 0.89", "0.9 0.90 0.9000"),
        ("0.9", "0.9 0.90", "0.8 0.89 0.91"),
        ("0.96", "0.9 0.96 1.0", "0.95 0.97"),
        ("0.45", "0.4 0.5", "0.44 0.46"),
    ],
)
def test_a_decimal_is_rounded_or_cut_off_and_on_its_side_of_ninety_percent(exact, good, bad):
    held = holdings((1000, 1, exact))
    passed = [n for n in f"{good} {bad}".split() if check(held, proposal(f"1={n}")).result]
    assert passed == good.split()


def test_messages_give_the_figures_and_a_fix():
    (violation,) = judged(HELD, proposal("1=2")).violations
    assert violation.message == (
        "The whole blocks come to 3,000 weighted MHz-pops, 500 less than the 3,500 held, and no "
        "PEA is partial to take the rest. To make the proposal acceptable, "
        "set PEA 2 (P2) to partial."
    )
    assert "(exactly 3/14), not 0.3" in judged(HELD, proposal("3=0.3")).violations[0].message
    assert "(exactly 3/14)" in judged(HELD, proposal("3=0.21")).notices[-1]


def test_advice_covers_the_rows_that_must_change():
    total = judged(HELD, proposal("2=1 4=0")).violations[-1]
    assert total.rule == "total"
    assert mentions(total.fault, "4,000", "3,500")
    assert "set PEA 2 (P2) to partial and PEA 4 (P4) to 2." in total.message


def test_left_out_peas_stay_at_their_floor_with_a_notice():
    verdict = judged(HELD, proposal("2=partial"))
    assert [verdict.result.whole_blocks(pea) for pea in (1, 2, 3, 4)] == [1, 0, 0, 2]
    assert "PEAs 1, 3 and 4" in verdict.notices[0]


@pytest.mark.parametrize(("blocks", "acceptable"), [("0.9", True), ("0.89", False)])
def test_whole_numbers_pass_by_the_ninety_percent_rule(blocks, acceptable):
    assert check(holdings((10, 1, blocks)), proposal("1=1")).breaches == (
        () if acceptable else (("total", None),)
    )


@pytest.mark.parametrize(("text", "blocks"), [("1=partial 2=1", [0, 1]), ("2=partial", [0, 1])])
def test_a_partial_of_nothing_or_everything_is_whole(text, blocks):
    result = check(holdings((10, 1, "0.5"), (20, 1, "0.75")), proposal(text)).result
    assert (result.outcome, [result.whole_blocks(pea) for pea in (1, 2)]) == ("whole", blocks)


def test_relinquishing_gives_up_only_the_partial_block():
    result = check(HELD, proposal("1=2 2=partial", relinquish=True)).result
    assert (result.kept_partial, result.value) == (None, 3000)
    rounded = judged(holdings((10, 1, "0.95")), proposal("1=partial", relinquish=True))
    assert (rounded.result.relinquished, rounded.result.whole_blocks(1)) == (False, 1)
    assert "no partial block to relinquish" in rounded.notices[0]


def test_completion_agrees_with_brute_force():
    rng = random.Random(4)
    impossible = 0
    for seed in range(400):
        held = random_holdings(rng, 7)
        roles = {h.pea: rng.choice("ud....") for h in held.peas}
        partial = rng.choice([None, rng.choice(list(roles))])
        up, down = ([p for p, r in roles.items() if r == role and p != partial] for role in "ud")
        result = solvers.complete(held, Pins(frozenset(up), frozenset(down), partial), seed, 60)
        if expected := best_choices(held, up, down, partial):
            assert (result.outcome, result.white_space) == expected[:2]
            assert (result.raised, result.partial_pea) in expected[2]
        else:
            impossible += 1
            assert isinstance(result, Impasse)
            assert result.proven
    assert 20 < impossible < 380


@pytest.mark.parametrize(
    ("pins", "cause"),
    [
        (([], [2, 3], None), "gives 1,000 weighted MHz-pops, less than the 1,500"),
        (([3], [], None), "already take 7,000"),
        (([], [], 1), "between nothing and one block for PEA 1"),
        (([4], [], None), "no fractional block"),
        (([1], [1], None), "only one of"),
    ],
)
def test_says_why_no_completion_exists(pins, cause):
    def complete():
        checked = checked_pins(HELD, *pins)
        raise InputError(verdicts.impasse(solvers.complete(HELD, checked, 0, 1), HELD, checked))

    assert cause in problems(complete)[0]


def test_ranking_agrees_with_brute_force():
    rng = random.Random(5)
    for _ in range(80):
        held = random_holdings(rng, 7)
        ranked = rank_partials(held, 60)
        assert sorted(choice.holding.pea for choice in ranked) == list(held.by_pea)
        order = []
        for choice in ranked:
            best = best_choices(held, partial=choice.holding.pea)
            assert choice.proven
            assert (choice.result and (choice.result.outcome, choice.result.white_space)) == (
                best and best[:2]
            )
            order.append((best[0] == "partial", best[1]) if best else (2, 0))
        assert order == sorted(order)


def test_repair_changes_the_fewest_rows_and_its_advice_leads_there():
    rng = random.Random(6)
    counts = set()
    for _ in range(120):
        held = random_holdings(rng, 5)
        options = {
            h.pea: [Decimal(h.whole_blocks), Decimal(h.whole_blocks + 1), None] for h in held.peas
        }
        asked = {
            pea: rng.choice([*some, *some, Decimal(9), some[0] + Decimal(rng.randint(1, 9)) / 10])
            for pea, some in options.items()
        }
        fewest = min(
            sum(a != b for a, b in zip(rows, asked.values(), strict=True))
            for rows in itertools.product(*({*some, asked[pea]} for pea, some in options.items()))
            if check(held, Proposal("A", dict(zip(options, rows, strict=True)))).result
        )
        offer = repair(held, Proposal("A", asked))
        assert (len(offer.changed), offer.proven) == (fewest, True)
        advice = " ".join(v.message for v in judged(held, Proposal("A", asked)).violations)
        told = re.findall(r"PEA (\d+) \(\w+\) to (\w+)", advice)
        followed = asked | proposal(" ".join(map("=".join, told))).blocks
        assert check(held, Proposal("A", followed)).result == offer.result
        counts.add(fewest)
    assert counts >= {0, 1, 2, 3}


def test_repair_leaves_right_rows_alone():
    assert repair(HELD, proposal("2=0.5 4=3 9=1")).changed == (4, 9)
    assert repair(HELD, proposal("2=0.4")).changed == (2,)


@pytest.mark.parametrize("blocks", [0, 1])
def test_a_national_repair_is_as_short_as_the_largest_blocks_allow(blocks):
    held = holdings(*((1000 + 7 * n, 1, "0.5") for n in range(400)))
    offer = repair(held, Proposal("A", dict.fromkeys(held.by_pea, Decimal(blocks))))
    largest = itertools.accumulate(h.block_value for h in held.peas[::-1])
    needed = next(n for n, total in enumerate(largest, 1) if total >= held.fractional_value)
    assert (len(offer.changed), offer.proven) == (needed, True)


def test_a_repair_that_runs_out_of_steps_says_so(monkeypatch):
    monkeypatch.setattr("core.planning.repair.PROOF_STEPS", 0)
    # Every row must change but the first, whose four decimals leave it little room.
    held = holdings(*((1000 + n * n, 1, "0.5") for n in range(14)))
    offer = repair(
        held, Proposal("A", dict.fromkeys(held.by_pea, Decimal(7)) | {1: Decimal("0.1234")})
    )
    assert (len(offer.changed), offer.proven) == (14, False)
    assert "fewer changes may exist" in verdicts.repair_notices(offer)[0]


def test_an_offer_to_relinquish_never_moves_to_another_pea():
    moved = repair(HELD, proposal("1=partial", relinquish=True))
    assert (moved.result.kept_partial.pea, moved.withdrawn) == (2, (1,))
    assert mentions(verdicts.repair_notices(moved)[0], "PEA 1", "PEA 2", "kept")
    stayed = repair(HELD, proposal("2=partial 4=3", relinquish=True))
    assert (stayed.result.relinquished, stayed.withdrawn) == (True, ())
    both = proposal("1=partial 3=partial", relinquish=True)
    assert repair(HELD, replace(both, relinquish_in=frozenset({3}))).result.relinquished
    assert not repair(HELD, replace(both, relinquish_in=frozenset({1}))).result.relinquished
    assert not repair(HELD, both).result.relinquished


def test_advice_says_to_take_back_an_offer_that_would_lapse():
    asked = proposal("1=partial", relinquish=True)
    found = verdicts.verdict(check(HELD, asked), repair(HELD, asked))
    assert found.violations[-1].message.endswith("Take back the offer to relinquish in PEA 1.")
