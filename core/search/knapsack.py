"""A 0-1 knapsack with a lower and an upper capacity: its upper bounds, and problem reduction.

    maximize    Σ profit[i] x[i]                         (1)
    subject to  min_size ≤ Σ size[i] x[i] ≤ max_size     (2)
                Σ profit[i] x[i] ≥ min_profit            (3)
                each x[i] is 0 or 1

Sizes are above zero, and a profit may have either sign. A solution that meets (2) and (3) is
feasible. Constraint (3) is how a caller asks only for solutions that beat one it already has.
All arithmetic is on integers and exact fractions, so every bound is a true one.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

# The key of an extra item, of no profit, that stands for the capacity left unused. Any part of it
# may be taken, which turns (2) into the equation: total size = max_size.
SLACK = -1


class Item(NamedTuple):
    key: int
    size: int
    profit: int


class ReducedCost(NamedTuple):
    """An item's profit, less what its size and its place in the count are worth in a relaxation."""

    key: int
    size: int
    cost: int


@dataclass(frozen=True)
class Relaxation:
    """An upper bound on the profit of every feasible solution, with its reduced costs.

    A solution that leaves out an item whose cost is above zero, or takes one whose cost is below,
    falls short of the bound by at least that much.
    """

    costs: tuple[ReducedCost, ...]  # with the slack, the most efficient item first
    scaled_bound: int
    scale: int  # the costs and `scaled_bound` are profits times this, which makes them integers
    cardinality: Fraction  # how many items the best fractional solution takes

    @property
    def bound(self) -> Fraction:
        return Fraction(self.scaled_bound, self.scale)


@dataclass(frozen=True)
class Knapsack:
    items: tuple[Item, ...]  # those not yet fixed
    min_size: int
    max_size: int
    min_profit: int
    taken: frozenset[int]  # the keys of the items fixed at 1
    # The caller's objective is `base + unit * profit`, however the problem has been reduced.
    base: Fraction
    unit: Fraction

    def score(self, profit: int) -> Fraction:
        return self.base + self.unit * profit

    @property
    def is_subset_sum(self) -> bool:
        """Each profit is its size, as proportional ones above zero are in lowest terms."""
        return all(item.profit == item.size for item in self.items)

    def relax(self, multiplier: Fraction, cardinality: int) -> Relaxation:
        """The linear relaxation, with a cardinality constraint moved into the objective.

        It maximizes Σ (profit[i] - multiplier) x[i] + multiplier * cardinality over 0 ≤ x ≤ 1.
        That is an upper bound if the multiplier is above zero and no feasible solution has more
        than `cardinality` items, or if it is below zero and none has fewer. Dantzig's rule solves
        it: take items in order of efficiency, up to the break item, which fills the capacity.
        """
        numerator, denominator = multiplier.as_integer_ratio()
        items = [
            Item(key, size, profit * denominator - numerator) for key, size, profit in self.items
        ]
        if self.max_size > self.min_size:
            items.append(Item(SLACK, self.max_size - self.min_size, 0))
        items = by_efficiency(items)

        room, taken = self.max_size, 0
        break_item = Item(SLACK, 1, 0)
        for break_item in items:
            if break_item.size >= room:
                break
            room -= break_item.size
            if break_item.key != SLACK:
                taken += 1
        part = Fraction(0) if break_item.key == SLACK else Fraction(room, break_item.size)

        # The break item's efficiency is the dual price of capacity. Everything is multiplied by
        # its size, to stay in integers.
        costs = tuple(
            ReducedCost(key, size, profit * break_item.size - break_item.profit * size)
            for key, size, profit in items
        )
        scaled_bound = (
            sum(item.cost for item in costs if item.cost > 0)
            + break_item.profit * self.max_size
            + numerator * cardinality * break_item.size
        )
        return Relaxation(costs, scaled_bound, denominator * break_item.size, taken + part)

    @cached_property
    def linear(self) -> Relaxation:
        return self.relax(Fraction(0), 0)

    @cached_property
    def lagrangian(self) -> Relaxation | None:
        """A tighter bound, where the linear one takes more items than fit or fewer than will do."""
        sizes = sorted(item.size for item in self.items)
        profits = sorted((item.profit for item in self.items), reverse=True)
        most = sum(total <= self.max_size for total in accumulate(sizes))
        fewest = max(_fewest(sizes[::-1], self.min_size), _fewest(profits, self.min_profit))
        beyond_any_profit = Fraction(1 + sum(map(abs, profits)))
        if self.linear.cardinality > most:
            return self._tightest(most, beyond_any_profit)
        if self.linear.cardinality < fewest:
            return self._tightest(fewest, -beyond_any_profit)
        return None

    def _tightest(self, cardinality: int, far: Fraction) -> Relaxation:
        """The lowest bound for a multiplier between zero and `far`, by Kelley's cutting planes.

        The bound is convex and piecewise linear in the multiplier. Its slope is `cardinality` less
        the number of items taken. Each step tries the point where the tangents at the two ends of
        the interval cross. If the bound lies on them there, that point is the minimum.
        """

        def is_past_minimum(relaxation: Relaxation) -> bool:
            return far * (cardinality - relaxation.cardinality) > 0

        def tangent(relaxation: Relaxation, multiplier: Fraction) -> tuple[Fraction, Fraction]:
            slope = cardinality - relaxation.cardinality
            return slope, relaxation.bound - slope * multiplier

        near_slope, near_intercept = tangent(self.linear, Fraction(0))
        at_far = self.relax(far, cardinality)
        far_slope, far_intercept = tangent(at_far, far)
        while is_past_minimum(at_far):
            multiplier = (far_intercept - near_intercept) / (near_slope - far_slope)
            middle = self.relax(multiplier, cardinality)
            if middle.bound == near_intercept + near_slope * multiplier:
                return middle
            if is_past_minimum(middle) or middle.cardinality == cardinality:
                at_far = middle
                far_slope, far_intercept = tangent(middle, multiplier)
            else:
                near_slope, near_intercept = tangent(middle, multiplier)
        return at_far

    def relaxations(self) -> list[Relaxation]:
        return [self.linear, self.lagrangian] if self.lagrangian else [self.linear]

    def greedy(self) -> frozenset[int]:
        """A quick solution, which may not be feasible."""
        taken, total = set(self.taken), 0
        for key, size, profit in by_efficiency(self.items):
            if total + size <= self.max_size and (profit > 0 or total < self.min_size):
                taken.add(key)
                total += size
        return frozenset(taken)

    def fix(self, take: Iterable[int], leave: Iterable[int]) -> "Knapsack":
        """The problem that is left once these items are fixed at 1, and those at 0."""
        take = frozenset(take)
        fixed = take.union(leave)
        size = sum(item.size for item in self.items if item.key in take)
        profit = sum(item.profit for item in self.items if item.key in take)
        return Knapsack(
            items=tuple(item for item in self.items if item.key not in fixed),
            min_size=self.min_size - size,
            max_size=self.max_size - size,
            min_profit=self.min_profit - profit,
            taken=self.taken | take,
            base=self.score(profit),
            unit=self.unit,
        )

    def in_lowest_terms(self) -> "Knapsack":
        """Divide by the common divisors, which rounds each limit to what can be reached."""
        size_unit = math.gcd(*(item.size for item in self.items)) or 1
        profit_unit = math.gcd(*(item.profit for item in self.items)) or 1
        items = tuple(
            Item(key, size // size_unit, profit // profit_unit) for key, size, profit in self.items
        )
        return replace(
            self,
            items=items,
            min_size=max(divide_up(self.min_size, size_unit), 0),
            max_size=min(self.max_size // size_unit, sum(item.size for item in items)),
            min_profit=divide_up(self.min_profit, profit_unit),
            unit=self.unit * profit_unit,
        )


def divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


def _fewest(largest_first: Sequence[int], total: int) -> int:
    """How many of these it takes to reach the total."""
    sums = enumerate(accumulate(largest_first, initial=0))
    return next((count for count, reached in sums if reached >= total), len(largest_first))


def by_efficiency(items: Sequence[Item]) -> list[Item]:
    """The highest profit per size first, then the largest."""
    # Unequal ratios differ by at least one over the product of their sizes, so this many binary
    # places keep them apart.
    bits = 2 * max((item.size for item in items), default=0).bit_length()
    return sorted(items, key=lambda item: ((-item.profit << bits) // item.size, -item.size))


def reduced(sack: Knapsack, *, lagrangian: bool) -> Knapsack | None:
    """Fix variables until no more can be. Every feasible solution survives; None: there is none."""
    while True:
        sack = sack.in_lowest_terms()
        if sack.min_size > sack.max_size:
            return None
        smaller = _fix_by_size(sack) or _fix_by_reduced_cost(sack, sack.linear)
        if not smaller and lagrangian and sack.lagrangian:
            smaller = _fix_by_reduced_cost(sack, sack.lagrangian)
        if not smaller:
            return sack
        sack = smaller


def _fix_by_size(sack: Knapsack) -> Knapsack | None:
    """Take what the rest cannot reach `min_size` without, and leave what cannot fit."""
    spare = sum(item.size for item in sack.items) - sack.min_size
    take = [item.key for item in sack.items if item.size > spare]
    leave = [item.key for item in sack.items if item.size > sack.max_size]
    return sack.fix(take, leave) if take or leave else None


def _fix_by_reduced_cost(sack: Knapsack, relaxation: Relaxation) -> Knapsack | None:
    """Fix each item whose other value would pull the bound under `min_profit`. None: no item."""
    gap = relaxation.scaled_bound - sack.min_profit * relaxation.scale
    if gap < 0:
        return replace(sack, min_size=sack.max_size + 1)  # infeasible
    decisive = {key: cost for key, _, cost in relaxation.costs if abs(cost) > gap}
    if not decisive:
        return None
    if slack_cost := decisive.pop(SLACK, 0):
        # The slack is divisible, so its cost narrows the range of sizes, from one end.
        width = (sack.max_size - sack.min_size) * gap // abs(slack_cost)
        min_size = sack.min_size if slack_cost > 0 else sack.max_size - width
        sack = replace(sack, min_size=min_size, max_size=min_size + width)
    take = [key for key, cost in decisive.items() if cost > 0]
    leave = [key for key, cost in decisive.items() if cost < 0]
    return sack.fix(take, leave)
