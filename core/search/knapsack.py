"""A knapsack whose load must land between two limits, and its fractional bounds."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

SLACK = -1  # in place of a PEA: the room left empty, of which any part may be taken


class Item(NamedTuple):
    pea: int
    size: int
    profit: int


@dataclass(frozen=True)
class Relaxation:
    """A bound that holds for every load: `peak`, less each cost that the load goes against.

    A load goes against a cost above zero by leaving the item, and one below zero by taking it.
    """

    items: tuple[Item, ...]  # with the slack, best first for their size; `profit` is the cost
    peak: int
    scale: int  # the costs and the peak are profits times this
    count: Fraction  # of the items in the best fractional load

    @property
    def bound(self) -> Fraction:
        return Fraction(self.peak, self.scale)


@dataclass(frozen=True)
class Knapsack:
    """Take items with a size from `low` to `high` in all, and a profit of at least `need`."""

    items: tuple[Item, ...]
    low: int
    high: int
    need: int
    taken: frozenset[int]  # already, and counted in `base`
    base: Fraction
    unit: Fraction  # of profit, as a score

    def score(self, profit: int) -> Fraction:
        return self.base + self.unit * profit

    @property
    def is_subset_sum(self) -> bool:
        """Only the load counts, so no bound can tell one item from another."""
        return all(item.profit == item.size for item in self.items)

    @cached_property
    def plain(self) -> Relaxation:
        return self.relax(Fraction(0), 0)

    def relax(self, toll: Fraction, count: int) -> Relaxation:
        """Allow fractions of items. Each item pays the toll, and `count` tolls are paid back."""
        top, bottom = toll.as_integer_ratio()
        items = [Item(pea, size, profit * bottom - top) for pea, size, profit in self.items]
        if self.high > self.low:
            items.append(Item(SLACK, self.high - self.low, 0))
        items = by_yield(items)
        room, whole, last = self.high, 0, Item(SLACK, 1, 0)
        for last in items:
            if last.size >= room:
                break
            room -= last.size
            whole += last.pea != SLACK
        costs = tuple(Item(p, s, profit * last.size - last.profit * s) for p, s, profit in items)
        peak = sum(cost for _, _, cost in costs if cost > 0)
        peak += last.profit * self.high + top * count * last.size
        part = Fraction(room * (last.pea != SLACK), last.size)
        return Relaxation(costs, peak, bottom * last.size, whole + part)

    @cached_property
    def counted(self) -> Relaxation | None:
        """A tighter bound, where the plain one takes more items than fit or fewer than will do."""
        sizes = sorted(item.size for item in self.items)
        profits = sorted((item.profit for item in self.items), reverse=True)
        most = sum(total <= self.high for total in accumulate(sizes))
        fewest = max(_fewest(sizes[::-1], self.low), _fewest(profits, self.need))
        if fewest <= self.plain.count <= most:
            return None
        count, sign = (most, 1) if self.plain.count > most else (fewest, -1)
        # The bound is convex in the toll. Cross its tangents until they meet at the lowest point.
        tolls = [Fraction(0), Fraction(sign * (1 + sum(map(abs, profits))))]
        ends = [self.plain, self.relax(tolls[1], count)]
        while sign * (count - ends[1].count) > 0:
            slopes = [count - end.count for end in ends]
            starts = [e.bound - s * t for e, s, t in zip(ends, slopes, tolls, strict=True)]
            toll = (starts[1] - starts[0]) / (slopes[0] - slopes[1])
            middle = self.relax(toll, count)
            if middle.bound == starts[0] + slopes[0] * toll:
                return middle
            side = sign * (count - middle.count) >= 0
            tolls[side], ends[side] = toll, middle
        return ends[1]

    def relaxations(self) -> list[Relaxation]:
        return [self.plain, self.counted] if self.counted else [self.plain]

    def greedy(self) -> frozenset[int]:
        """A fair load at once. It may fall short."""
        taken, load = set(self.taken), 0
        for pea, size, profit in by_yield(self.items):
            if load + size <= self.high and (profit > 0 or load < self.low):
                taken.add(pea)
                load += size
        return frozenset(taken)

    def decide(self, take: Iterable[int], leave: Iterable[int]) -> "Knapsack":
        take = frozenset(take)
        gone = take.union(leave)
        size = sum(item.size for item in self.items if item.pea in take)
        profit = sum(item.profit for item in self.items if item.pea in take)
        items = tuple(item for item in self.items if item.pea not in gone)
        low, high, need = self.low - size, self.high - size, self.need - profit
        return Knapsack(items, low, high, need, self.taken | take, self.score(profit), self.unit)

    def in_lowest_terms(self) -> "Knapsack":
        """Divide by the common divisors, which rounds each limit to what can be reached."""
        step = math.gcd(*(item.size for item in self.items)) or 1
        unit = math.gcd(*(item.profit for item in self.items)) or 1
        items = tuple(Item(pea, size // step, profit // unit) for pea, size, profit in self.items)
        low = max(-(-self.low // step), 0)
        high = min(self.high // step, sum(item.size for item in items))
        need = -(-self.need // unit)
        return Knapsack(items, low, high, need, self.taken, self.base, self.unit * unit)


def _fewest(largest_first: Sequence[int], total: int) -> int:
    sums = enumerate(accumulate(largest_first, initial=0))
    return next((count for count, reached in sums if reached >= total), len(largest_first))


def by_yield(items: Sequence[Item]) -> list[Item]:
    """Most profit for the size first, then the largest."""
    # Unequal ratios differ by at least one over the product of their sizes.
    bits = 2 * max((item.size for item in items), default=0).bit_length()
    return sorted(items, key=lambda item: ((-item.profit << bits) // item.size, -item.size))


def reduced(sack: Knapsack, counting: bool) -> Knapsack | None:
    """Decide each item that the bounds decide. None: no load will do."""
    while True:
        sack = sack.in_lowest_terms()
        if sack.low > sack.high:
            return None
        smaller = _within_limits(sack) or _within_bound(sack, sack.plain)
        if not smaller and counting and sack.counted:
            smaller = _within_bound(sack, sack.counted)
        if not smaller:
            return sack
        sack = smaller


def _within_limits(sack: Knapsack) -> Knapsack | None:
    spare = sum(item.size for item in sack.items) - sack.low
    take = [item.pea for item in sack.items if item.size > spare]
    leave = [item.pea for item in sack.items if item.size > sack.high]
    return sack.decide(take, leave) if take or leave else None


def _within_bound(sack: Knapsack, relaxation: Relaxation) -> Knapsack | None:
    """The same knapsack without the choices that cost too much; None if there are none."""
    spare = relaxation.peak - sack.need * relaxation.scale
    if spare < 0:
        return replace(sack, low=sack.high + 1)
    dear = {pea: cost for pea, _, cost in relaxation.items if abs(cost) > spare}
    if not dear:
        return None
    if cost := dear.pop(SLACK, 0):
        span = (sack.high - sack.low) * spare // abs(cost)
        low = sack.low if cost > 0 else sack.high - span
        sack = replace(sack, low=low, high=low + span)
    return sack.decide((pea for pea, cost in dear.items() if cost > 0), dear)
