"""The knapsack's bounds and its search, beside every solution."""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from support import subsets

from core.search.beam_search import Budget, OutOfBudget, _StateBounds, beam_search, solve_subset_sum
from core.search.knapsack import (
    SLACK,
    Item,
    Knapsack,
    ReducedCost,
    Relaxation,
    by_efficiency,
    reduced,
)

TAKEN, BASE, UNIT = frozenset({99}), Fraction(7, 2), Fraction(2, 3)
# Sizes and profits where one unit decides, that share a divisor, and that pass 30 and 64 bits.
SCALES = {
    "tiny": (4, 3, 1),
    "small": (20, 20, 1),
    "even": (8, 8, 6),
    "long": (2**45, 2**45, 1),
    "longest": (2**70, 2**70, 1),
}


def random_sack(rng, scale):
    longest, richest, step = SCALES[scale]
    sizes = [step * rng.randint(1, longest) for _ in range(rng.randint(1, 8))]
    profit = rng.choice(
        [
            lambda size: step * rng.randint(-richest // 3, richest),
            lambda size: size + step * (richest // 4),
            lambda size: size - step * (richest // 4) + rng.randint(0, 1),
            lambda size: -step * rng.randint(0, richest),
            lambda size: size,
            lambda size: 1,
        ]
    )
    items = tuple(Item(key, size, profit(size)) for key, size in enumerate(sizes, 1))
    some = [item for item in items if rng.random() < 0.5]
    size, gain = sum(item.size for item in some), sum(item.profit for item in some)
    low, high = (size + way * rng.choice([0, 0, 1, sum(sizes) // 4]) for way in (-1, 1))
    need = gain + rng.choice([0, 0, 1, -1, -richest])
    return Knapsack(items, low, high, need, TAKEN, BASE, UNIT)


def every_solution(sack):
    """Those that will do, with their scores and sizes."""
    found = {}
    for items in subsets(sack.items):
        size, profit = sum(item.size for item in items), sum(item.profit for item in items)
        if sack.min_size <= size <= sack.max_size and profit >= sack.min_profit:
            found[sack.taken | {item.key for item in items}] = sack.base + sack.unit * profit, size
    return found


def scores(found):
    return {keys: score for keys, (score, _) in found.items()}


@cache
def cases(scale):
    rng = random.Random(scale)
    return [(sack := random_sack(rng, scale), every_solution(sack)) for _ in range(120)]


def prepared(scale):
    """As the search takes them. They are made anew, since a knapsack remembers its bounds."""
    for sack, expected in cases(scale):
        sack = sack.fix([], [])
        if (
            expected
            and sack.min_size >= 0
            and sack.max_size <= sum(item.size for item in sack.items)
        ):
            yield sack, expected


@pytest.mark.parametrize("scale", SCALES)
def test_reducing_keeps_just_the_solutions_that_will_do(scale):
    for sack, expected in cases(scale):
        smaller = reduced(sack, lagrangian=True)
        assert scores(every_solution(smaller) if smaller else {}) == scores(expected)


@pytest.mark.parametrize("scale", SCALES)
def test_a_bound_holds_for_every_solution_less_the_costs_that_it_goes_against(scale):
    for sack, expected in prepared(scale):
        for bound in sack.relaxations():
            for keys, (score, _) in expected.items():
                items = (item for item in bound.costs if item.key != SLACK)
                paid = sum(abs(cost) for key, _, cost in items if (cost > 0) != (key in keys))
                assert score <= BASE + UNIT * (bound.bound - Fraction(paid, bound.scale))


def test_bounds_by_hand():
    # Room for 10 takes the first item and 4/5 of the second. But no two of them fit together.
    items = (Item(1, 6, 12), Item(2, 5, 9), Item(3, 7, 7))
    sack = Knapsack(items, 0, 10, 0, TAKEN, BASE, UNIT)
    assert [found.bound for found in sack.relaxations()] == [12 + Fraction(36, 5), 12]
    assert sack.greedy() == TAKEN | {1}


def test_efficiencies_that_differ_in_the_thirtieth_digit_are_in_order():
    big = 10**15
    items = [Item(1, big + 1, big + 2), Item(2, big, big + 1), Item(3, 2 * big, 2 * big + 2)]
    assert [item.key for item in by_efficiency(items)] == [3, 2, 1]


@pytest.mark.parametrize("scale", SCALES)
def test_a_full_beam_finds_the_smallest_of_the_best(scale):
    for sack, expected in prepared(scale):
        keys, discarded = beam_search(sack, 1000, Budget(10**9), prefer_small=False)
        assert discarded is None
        assert expected[keys] == max(expected.values(), key=lambda pair: (pair[0], -pair[1]))


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("scale", SCALES)
def test_a_narrow_beam_bounds_what_it_discards(scale, width, monkeypatch):
    monkeypatch.setattr("core.search.beam_search.NARROWEST", 1)
    for sack, expected in prepared(scale):
        keys, discarded = beam_search(sack, width, Budget(10**9), prefer_small=width == 1)
        known = [
            *([expected[keys][0]] if keys else []),
            *([] if discarded is None else [discarded]),
        ]
        assert max(known) >= max(scores(expected).values())


@pytest.mark.parametrize("bits", [2, 3])
def test_shortened_sizes_never_lower_the_bound_on_part_of_an_item(bits, monkeypatch):
    monkeypatch.setattr("core.search.beam_search.BITS", bits)
    sack = Knapsack((), 0, 0, 0, TAKEN, BASE, UNIT)
    for size, cost in product(range(1, 80), range(-17, 18)):
        relaxation = Relaxation((ReducedCost(1, size, cost),), max(cost, 0), 1, Fraction(0))
        bounds, capacities = _StateBounds(sack, relaxation, np.int64), np.arange(size + 1)
        assert all(bounds.surpluses(capacities) * bounds.step * size >= cost * capacities)


@pytest.mark.parametrize("scale", SCALES)
def test_the_largest_solution_of_a_subset_sum(scale):
    for sack, expected in cases(scale):
        if sack.is_subset_sum:
            keys, proven = solve_subset_sum(sack, math.inf)
            assert (expected.get(keys), proven) == (max(expected.values(), default=None), True)
            assert (keys is None) == (not expected)


def test_of_equal_profits_the_smallest_solution_is_found():
    rng = random.Random(0)
    for _ in range(60):
        sizes = [rng.randint(1, 30) for _ in range(7)]
        items = tuple(Item(key, size, rng.randint(0, 1)) for key, size in enumerate(sizes, 1))
        sack = Knapsack(items, sum(sizes) // 4, sum(sizes) // 2, 0, TAKEN, BASE, UNIT)
        expected, (keys, _) = (
            every_solution(sack),
            beam_search(sack, 1000, Budget(10**9), prefer_small=True),
        )
        assert expected[keys] == max(expected.values(), key=lambda pair: (pair[0], -pair[1]))


def test_a_budget_allows_its_work_and_then_only_its_time():
    budget = Budget(5)
    budget.spend(5)
    with pytest.raises(OutOfBudget):
        budget.spend(1)
    Budget(0, math.inf).spend(1)


def test_reducing_every_knapsack_of_two_tiny_items():
    pairs = combinations_with_replacement(product((1, 2), (-1, 0, 1)), 2)
    limits = list(combinations_with_replacement(range(5), 2))
    for (first, second), (low, high), need in product(pairs, limits, range(-2, 3)):
        sack = Knapsack((Item(1, *first), Item(2, *second)), low, high, need, TAKEN, BASE, UNIT)
        smaller = reduced(sack, lagrangian=True)
        assert scores(every_solution(smaller) if smaller else {}) == scores(every_solution(sack))
