import itertools
import random
from fractions import Fraction

import pytest
from support import holdings, random_holdings, subsets

from core.planning.money import Prices, blocks_today, in_dollars, round_zero


def test_a_peas_own_price_comes_first():
    held = holdings((1000, 1, 1), (2000, 1, 1), (3000, 1, 1))
    prices = Prices({1: Fraction(7)}, {1: Fraction(9), 2: Fraction(1, 100)})
    assert prices.of_blocks(held) == {1: 7, 2: 2000}
    assert Prices({1: Fraction(0)}, {}, Fraction(1, 10)).of_blocks(held) == {
        1: 0,
        2: 20000,
        3: 30000,
    }


def test_todays_blocks_count_after_the_099_rule_and_need_every_price():
    today = blocks_today(holdings((10, 1, "1.99"), (10, 1, "0.989")))
    assert in_dollars(today, {1: Fraction(100), 2: Fraction(1000)}) == 200 + 989
    assert in_dollars(today, {1: Fraction(100)}) is None


def test_round_zero_by_hand():
    # M is 1000, 2000 and 4000, so T is 500 + 1000 + 1000. Price ÷ M is 3, 1 and 2.
    held = holdings((10, 1, "1.5"), (10, 2, "0.5"), (10, 4, "0.25"), (10, 1, 2))
    found = round_zero(
        held, {1: Fraction(3000), 2: Fraction(2000), 3: Fraction(8000), 4: Fraction(1)}
    )
    assert found.blocks == {1: 2, 2: 0, 3: Fraction(3, 8), 4: 2}
    assert (found.payment, found.gain) == (9002, 9002 - (4500 + 1000 + 2000 + 2))


def test_nothing_moves_for_no_gain():
    held = holdings((10, 1, "0.5"), (10, 2, "0.5"), (30, 1, "0.25"))
    found = round_zero(held, {h.pea: 3 * h.block_value for h in held.peas})
    assert (found.blocks, found.gain) == (blocks_today(held), 0)


@pytest.mark.parametrize("seed", range(3))
def test_round_zero_pays_what_the_best_vertex_does(seed):
    """A vertex of this linear program has every fraction at 0 or 1, but for one."""
    rng = random.Random(seed)
    for _ in range(20):
        held = random_holdings(rng, 5)
        prices = {h.pea: Fraction(rng.randint(0, 9)) for h in held.peas}
        size, total = {h.pea: h.block_value for h in held.peas}, held.fractional_value
        vertices = [
            sum(prices[pea] for pea in full) + prices[last] * share
            for full, last in itertools.product(subsets(size), size)
            if last not in full
            if 0 <= (share := (total - sum(size[pea] for pea in full)) / size[last]) <= 1
        ]
        found = round_zero(held, prices)
        assert found.payment == max(vertices) + sum(
            h.whole_blocks * prices[h.pea] for h in held.peas
        )
        assert sum(blocks * size[pea] for pea, blocks in found.blocks.items()) == held.value
        assert all(0 <= found.blocks[h.pea] - h.whole_blocks <= 1 for h in held.peas)
