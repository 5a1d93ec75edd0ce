"""The acceptable proposals, divided into regions that are each one knapsack.

A proposal raises a set A of the fractional PEAs. Its white space is Σ M over A, less T. It is
acceptable if that is zero, or if one PEA of A can bear it: within the 90% rule, so that the block
rounds up, or with a partial block left. So each acceptable proposal is in one of these regions:

1. All its blocks are whole, and the white space is so small that any possible A rounds it up.
2. All its blocks are whole, and the largest free PEA that it raises is p, which rounds up.
3. The block in p stays partial.

Kind 2 can leave out the PEAs that are pinned, since kind 1 has all that rounds up in them. Regions
may overlap, which costs only time.

Within a region the white space lies between two limits, and the score is linear in the choice of
the other PEAs. That is a knapsack with two capacities. Amounts are in a unit that makes them
all integers. A PEA is free if no pin names it. docs/algorithms.md says what a clearance is.
"""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from ..rules.model import Holdings, Pins
from ..rules.option1.problem import Problem
from ..rules.preference import Rank, most_rounded, rank
from ..search.knapsack import Item, Knapsack, by_efficiency


class Region(NamedTuple):
    """The proposals that raise one PEA, if named, and have white space between two limits."""

    pea: int | None
    stays_partial: bool  # in that PEA
    least: int
    most: int
    skipped: int = 0  # this many of the largest free PEAs are not otherwise raised


class Candidate(NamedTuple):
    """An acceptable proposal."""

    score: Fraction  # above that of the floors
    rank: Rank
    partial_pea: int | None
    raised: frozenset[int]

    @property
    def order(self) -> tuple[Fraction, Rank]:
        """The lowest is the best: by score, and then in the FCC's order of preference."""
        return -self.score, self.rank


class _PartialPea(NamedTuple):
    block_value: int
    weight: Fraction


class Regions:
    """The regions of one incumbent's proposals that keep the pins and the clearance.

    `gains` is what one more whole block adds to the score in each PEA. A partial block adds its
    fraction of that if `by_fraction`, and else nothing.
    """

    def __init__(
        self,
        holdings: Holdings,
        gains: Mapping[int, int],
        by_fraction: bool,
        pins: Pins,
        clearance: Fraction,
    ) -> None:
        self.holdings, self.gains, self.by_fraction, self.pins = holdings, gains, by_fraction, pins
        problem = Problem(holdings)
        self.clearance, scale = (clearance / problem.unit).as_integer_ratio()
        self.size = size = {pea: amount * scale for pea, amount in problem.size.items()}
        self.target = problem.target * scale
        self.fixed = frozenset(pins.up if pins.partial is None else {*pins.up, pins.partial})
        self.free = sorted(size.keys() - self.fixed - set(pins.down), key=lambda p: (-size[p], p))
        self.capacity = self.target - sum(size[pea] for pea in self.fixed)
        self.fixed_gain = sum(gains[pea] for pea in self.fixed)

        # For `quick_bound`. Its amounts are times the break item's size, to stay in integers.
        self._break_item = self._find_break_item()
        self._reduced_costs = {
            pea: gains[pea] * self._break_item.size - self._break_item.profit * size[pea]
            for pea in self.free
        }
        positive = (max(self._reduced_costs[pea], 0) for pea in reversed(self.free))
        self._positive_costs_from = list(accumulate(positive, initial=0))[::-1]

    def _find_break_item(self) -> Item:
        """The free PEA that fills the capacity, when they are raised in order of efficiency."""
        total = 0
        for item in by_efficiency([Item(p, self.size[p], self.gains[p]) for p in self.free]):
            total += item.size
            if total >= self.capacity:
                return item
        return Item(0, 1, 0)

    def partial_in(self, pea: int, stays_partial: bool) -> Region:
        size, clearance = self.size[pea], self.clearance
        if stays_partial:
            return Region(pea, True, max(most_rounded(size) + 1, clearance), size - clearance - 1)
        return Region(pea, False, clearance, most_rounded(size) - clearance)

    def partial_peas(self, stays_partial: bool) -> list[int]:
        """Those that may bear the white space. One that is pinned up may only round up."""
        if self.pins.partial is not None:
            return [self.pins.partial]
        return self.free if stays_partial else [*self.free, *sorted(self.pins.up)]

    def all(self) -> list[Region]:
        partial = (self.partial_in(pea, True) for pea in self.partial_peas(True))
        return [region for region in (*self._whole(), *partial) if region.least <= region.most]

    def _whole(self) -> Iterator[Region]:
        """The regions of kinds 1 and 2."""
        if self.pins.partial is not None:
            yield self.partial_in(self.pins.partial, False)
            return
        # Even a proposal of the smallest PEAs raises one this large before it reaches T.
        surely_raised = max((self.size[pea] for pea in self.fixed), default=0)
        left = self.capacity
        for pea in reversed(self.free):
            if left > 0:
                surely_raised = max(surely_raised, self.size[pea])
                left -= self.size[pea]
        any_pea = Region(None, False, self.clearance, most_rounded(surely_raised) - self.clearance)
        yield any_pea
        least = max(any_pea.least, any_pea.most + 1)
        for skipped, pea in enumerate(self.free, 1):
            yield self.partial_in(pea, False)._replace(least=least, skipped=skipped)

    def _shortfall(self, pea: int, white_space: int) -> Fraction:
        """What the score loses because this block stays partial."""
        share = Fraction(white_space, self.size[pea]) if self.by_fraction else Fraction(1)
        return self.gains[pea] * share

    def quick_bound(self, region: Region) -> Fraction:
        """An upper bound on a region's score, in constant time.

        It is the Lagrangian relaxation of the capacity. Any multiplier of zero or more gives a true
        bound, and the break item's efficiency gives a good one for all regions at once.
        """
        pea = region.pea
        multiplier, scale = self._break_item.profit, self._break_item.size
        total = self._positive_costs_from[region.skipped]
        total += self.fixed_gain * scale + multiplier * self.capacity
        if pea in self._reduced_costs:
            # The region's own PEA is raised. A cost above zero is in the sum, unless it is skipped.
            cost = self._reduced_costs[pea]
            total += cost if region.skipped else min(cost, 0)
        if pea is not None and region.stays_partial and self.by_fraction:
            # The bound is linear in the white space, so it is highest at one of the limits.
            size = self.size[pea]
            slope = multiplier * size - self.gains[pea] * scale
            most = total * size + max(slope * region.least, slope * region.most)
            return Fraction(most, scale * size)
        lost = self.gains[pea] if pea is not None and region.stays_partial else 0
        return Fraction((total + multiplier * region.most) // scale - lost)

    def knapsack(self, region: Region, score: Fraction | None, beat: bool) -> Knapsack:
        """The region's proposals that beat this score, or else that reach it."""
        pea, size, gains = region.pea, self.size, self.gains
        taken = self.fixed if pea is None else self.fixed | {pea}
        white_space = sum(size[p] for p in taken) - self.target  # before any other is raised
        base = Fraction(sum(gains[p] for p in taken))
        displaced, scale = 0, 1  # the score lost for each unit raised elsewhere, as a ratio
        if pea is not None and region.stays_partial:
            base -= self._shortfall(pea, white_space)
            if self.by_fraction:  # whatever else is raised comes out of the partial block
                displaced, scale = Fraction(gains[pea], size[pea]).as_integer_ratio()
        free = (p for p in self.free[region.skipped :] if p != pea)
        items = tuple(Item(p, size[p], gains[p] * scale - displaced * size[p]) for p in free)
        if score is None:
            min_profit = sum(min(item.profit, 0) for item in items)  # which every choice reaches
        else:
            exact = (score - base) * scale
            min_profit = math.floor(exact) + 1 if beat else math.ceil(exact)
        min_size, max_size = region.least - white_space, region.most - white_space
        return Knapsack(items, min_size, max_size, min_profit, taken, base, Fraction(1, scale))

    def candidate(self, raised: frozenset[int], partial_pea: int | None) -> Candidate | None:
        """The best proposal that raises just these PEAs, if any. Ties go to this partial PEA."""
        if not self.fixed <= raised or not raised.isdisjoint(self.pins.down):
            return None
        space = sum(self.size[pea] for pea in raised) - self.target
        all_whole = Fraction(sum(self.gains[pea] for pea in raised))
        if not space and not self.clearance:
            return Candidate(all_whole, rank(0, None), None, raised)
        for stays_partial in (False, True):
            found = []
            for pea in self.partial_peas(stays_partial):
                region = self.partial_in(pea, stays_partial)
                if pea in raised and region.least <= space <= region.most:
                    score = all_whole - self._shortfall(pea, space) if stays_partial else all_whole
                    found.append(Candidate(score, self.rank(pea, space), pea, raised))
            if found:
                return min(found, key=lambda c: (c.order, c.partial_pea != partial_pea))
        return None

    def rank(self, pea: int, white_space: int) -> Rank:
        return rank(white_space, _PartialPea(self.size[pea], self.holdings.by_pea[pea].weight))
