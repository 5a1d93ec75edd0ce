from decimal import Decimal

import pytest
from support import holdings

from core.rules.model import Proposal, Reconfiguration
from core.rules.option2 import check, verified


def ruled(held, *blocks):
    stated = (None if n == "partial" else Decimal(n) for n in blocks)
    return check(held, Proposal("A", dict(enumerate(stated, 1))))


@pytest.mark.parametrize("floor", [1, 2, 3])
def test_a_decimal_counts_the_whole_blocks_too(floor):
    result = ruled(holdings((10, 1, f"{floor}.43")), f"{floor}.4").result
    assert (result.whole_blocks(1), result.white_space) == (floor, 570)


def test_two_more_blocks_are_out_of_range_even_where_the_total_is_kept():
    assert ruled(holdings((10, 1, "0.5"), (30, 1, "0.5")), 2, 0).breaches == (("out_of_range", 1),)


def test_a_partial_of_everything_bears_no_white_space():
    result = ruled(holdings((10, 1, "0.5"), (20, 1, "0.75")), 0, "partial").result
    assert (result.raised, result.partial_pea) == ({2}, None)


def test_with_nothing_raised_no_excess_rounds_away():
    # The block that is not held is worth 0.001.
    held = holdings((10, 1, 1), (1, "0.00001", 0))
    assert ruled(held, 1, 1).breaches == (("not_held", 2), ("total", None))


@pytest.mark.parametrize(
    ("raised", "partial_pea"), [({1}, None), ({1}, 1), ({1, 2}, None), ({2}, 1)]
)
def test_a_computed_result_that_the_checker_does_not_give_back_is_stopped(raised, partial_pea):
    # T = 2,900, of blocks worth 1,000 and 3,000.
    held = holdings((10, 1, "0.5"), (30, 1, "0.8"))
    with pytest.raises(RuntimeError, match=r"^a computed reconfiguration failed the Option 2"):
        verified(Reconfiguration(held, frozenset(raised), partial_pea))
