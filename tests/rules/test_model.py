from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from support import holdings

from core.rules.model import (
    Holdings,
    Pins,
    Proof,
    Proposal,
    Reconfiguration,
    reconfigurations,
    split_blocks,
)
from core.rules.preference import most_rounded, rank, rounds_up

# Blocks are worth 1,000, 6,000, 10,000 and 500. T = 200 + 1,500 = 1,700.
HELD = holdings((10, 1, "1.2"), (30, 2, "0.25"), (100, 1, "0.99"), (5, 1, "2"))


def test_totals_before_and_after_the_099_rule():
    assert (HELD.mhz_pops, HELD.whole_blocks) == (1_200 + 750 + 9_900 + 1_000, 4)
    assert (HELD.fractional_value, HELD.value) == (1_700, 1_700 + 1_000 + 10_000 + 1_000)


def test_the_099_rule_leaves_nothing_over():
    assert (split_blocks(299, 100), split_blocks(298, 100)) == ((3, 0), (2, 98))


def test_holding_nothing_is_exactly_zero():
    nothing = Holdings("A", ())
    amounts = (nothing.mhz_pops, nothing.value, Reconfiguration(nothing, frozenset(), None).value)
    assert [(type(amount), amount) for amount in amounts] == [(Fraction, 0)] * 3


def test_a_pea_with_no_people_has_no_blocks():
    (gulf,) = holdings((0, 1, 3)).peas
    assert (gulf.blocks, gulf.whole_blocks, gulf.fraction) == (0, 0, 0)


def test_another_total_can_be_supposed_twice():
    assert HELD.with_total(Fraction(900)).with_total(Fraction(40)).fractional_value == 40


def test_any_one_pin_counts():
    one = frozenset({1})
    assert all((Pins(up=one), Pins(down=one), Pins(partial=1)))
    assert not Pins()


def test_chances_follow_from_the_endings():
    seen = ["floor", "whole", "partial", "whole partial", "floor whole"]
    endings = {pea: frozenset(text.split()) for pea, text in enumerate(seen)}
    proof = Proof(True, Fraction(0), True, 0, endings=endings)
    assert " ".join(proof.chances.values()) == "never certain certain possible possible"
    assert " ".join(proof.partial_chances.values()) == "never never certain possible never"


def test_what_a_partial_result_gives():
    # PEA 1 takes 1,000 of the 1,700, and PEA 2 the other 700 of its 6,000.
    result = Reconfiguration(HELD, frozenset({1, 2}), 2)
    assert [result.blocks(pea) for pea in (1, 2, 3, 4)] == [2, Fraction(7, 60), 1, 2]
    assert (result.total_whole_blocks, result.value) == (5, 13_700)
    assert result.licenses == ({(1, 2), (3, 1), (4, 2)}, 2)
    given_up = replace(result, relinquished=True)
    assert Proposal.of(given_up) == Proposal("A", {1: 2, 2: None, 3: 1, 4: 2}, relinquish=True)


@pytest.mark.parametrize(
    ("second", "partial_pea", "share"), [("0.5", None, 1), ("0.45", 1, "0.95")]
)
def test_what_a_result_of_whole_blocks_gives(second, partial_pea, share):
    result = Reconfiguration(holdings((10, 1, "1.5"), (10, 1, second)), frozenset({1}), partial_pea)
    assert (result.total_whole_blocks, result.value) == (2, 2_000)
    assert (result.licenses, result.partial_fraction) == (({(1, 2)}, None), Fraction(share))


@pytest.mark.parametrize(
    ("total", "expected"),
    [
        (13_001, []),
        (13_000, [None]),
        ("12999.5", [2, 3, 1]),  # all round up, so the heaviest goes first
        (12_500, [3, 2, 1]),  # only the largest rounds up
        (11_500, [2, 3]),
        (11_000, [3]),  # PEA 2 would be left with nothing
    ],
)
def test_partial_peas_come_in_the_fccs_order(total, expected):
    # Blocks are worth 1,000, 2,000 and 10,000.
    held = holdings((10, 1, "0.5"), (5, 4, "0.5"), (50, 2, "0.5")).with_total(Fraction(total))
    assert [
        result.partial_pea for result in reconfigurations(held, frozenset({1, 2, 3}))
    ] == expected


def test_the_ninety_percent_rule_in_whole_numbers():
    for block in (9, 10, 19, 10**30 + 9):
        most = most_rounded(block)
        assert (rounds_up(block, most), rounds_up(block, most + 1)) == (True, False)
        assert isinstance(most, int)


def test_with_no_white_space_no_partial_pea_is_better_than_another():
    assert rank(0, HELD.peas[0]) == rank(0, HELD.peas[1]) == rank(0, None) == (False, 0, 0)


@pytest.mark.parametrize(
    ("blocks", "relinquish", "rows", "offered"),
    [
        ({1: None, 2: Decimal(1)}, True, (), {1}),
        ({1: Decimal("1.5"), 2: Decimal(1)}, True, (), {1}),
        ({1: None, 2: Decimal("0.5")}, True, (), set()),
        ({1: None}, True, (2,), {2}),
        ({1: None}, False, (1,), set()),
        ({1: None}, False, (), set()),
    ],
)
def test_an_offer_is_for_the_rows_that_say_so_or_the_one_partial(blocks, relinquish, rows, offered):
    assert Proposal("A", blocks, relinquish, relinquish_in=frozenset(rows)).offered == offered
