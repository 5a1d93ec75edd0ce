"""Every acceptable proposal, sorted into regions that are each one knapsack."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from ..rules.model import Holdings, Pins
from ..rules.option1.problem import Problem
from ..rules.preference import Rank, most_rounded, rank
from ..search.knapsack import Item, Knapsack, by_yield


class Region(NamedTuple):
    """The proposals that raise one PEA, if named, and have white space between two limits."""

    pea: int | None
    stays_partial: bool  # in that PEA
    least: int
    most: int
    skipped: int = 0  # this many of the largest free PEAs are not otherwise raised


class Candidate(NamedTuple):
    """An acceptable proposal."""

    loss: Fraction  # the score above the floors, negated
    rank: Rank
    partial_pea: int | None
    raised: frozenset[int]

    @property
    def place(self) -> tuple[Fraction, Rank]:
        """The lowest is the best."""
        return self.loss, self.rank


class _PartialPea(NamedTuple):
    block_value: int
    weight: Fraction


class Regions:
    """The choices that keep the pins and the clearance, in units that make all whole numbers."""

    def __init__(
        self,
        holdings: Holdings,
        gains: Mapping[int, int],
        by_fraction: bool,
        pins: Pins,
        clearance: Fraction,
    ) -> None:
        problem = Problem(holdings)
        self.clearance, parts = (clearance / problem.unit).as_integer_ratio()
        self.size = size = {pea: amount * parts for pea, amount in problem.size.items()}
        self.target = problem.target * parts
        self.holdings, self.gains, self.by_fraction, self.pins = holdings, gains, by_fraction, pins
        self.fixed = frozenset(pins.up if pins.partial is None else {*pins.up, pins.partial})
        self.free = sorted(size.keys() - self.fixed - set(pins.down), key=lambda p: (-size[p], p))
        self.room = self.target - sum(size[pea] for pea in self.fixed)
        self.fixed_gain = sum(gains[pea] for pea in self.fixed)
        # Any price on room gives true bounds. That of the PEA which fills it gives good ones.
        items = by_yield([Item(pea, size[pea], gains[pea]) for pea in self.free])
        filled = zip(items, accumulate(item.size for item in items), strict=True)
        last = next((item for item, total in filled if total >= self.room), Item(0, 1, 0))
        self.price, self.per = last.profit, last.size
        self.surplus = {p: gains[p] * self.per - self.price * size[p] for p in self.free}
        upside = (max(self.surplus[pea], 0) for pea in reversed(self.free))
        self.upside = list(accumulate(upside, initial=0))[::-1]

    def partial_in(self, pea: int, stays_partial: bool) -> Region:
        size, clearance = self.size[pea], self.clearance
        if stays_partial:
            return Region(pea, True, max(most_rounded(size) + 1, clearance), size - clearance - 1)
        return Region(pea, False, clearance, most_rounded(size) - clearance)

    def partial_peas(self, stays_partial: bool) -> list[int]:
        if self.pins.partial is not None:
            return [self.pins.partial]
        return self.free if stays_partial else [*self.free, *sorted(self.pins.up)]

    def all(self) -> list[Region]:
        partial = (self.partial_in(pea, True) for pea in self.partial_peas(True))
        return [region for region in (*self._whole(), *partial) if region.least <= region.most]

    def _whole(self) -> Iterator[Region]:
        """The proposals with no partial block, by the largest PEA that they raise."""
        if self.pins.partial is not None:
            yield self.partial_in(self.pins.partial, False)
            return
        # Every proposal raises a PEA at least this large, so small white space needs no name.
        sure, room = max((self.size[pea] for pea in self.fixed), default=0), self.room
        for pea in reversed(self.free):
            if room > 0:
                sure, room = max(sure, self.size[pea]), room - self.size[pea]
        small = Region(None, False, self.clearance, most_rounded(sure) - self.clearance)
        yield small
        for at, pea in enumerate(self.free, 1):
            least = max(small.least, small.most + 1)
            yield self.partial_in(pea, False)._replace(least=least, skipped=at)

    def _shortfall(self, pea: int, white_space: int) -> Fraction:
        """What the score loses because this block stays partial."""
        share = Fraction(white_space, self.size[pea]) if self.by_fraction else Fraction(1)
        return self.gains[pea] * share

    def quick_bound(self, region: Region) -> Fraction:
        pea = region.pea
        total = self.upside[region.skipped] + self.fixed_gain * self.per + self.price * self.room
        if pea in self.surplus:
            total += self.surplus[pea] if region.skipped else min(self.surplus[pea], 0)
        if pea is not None and region.stays_partial and self.by_fraction:
            size = self.size[pea]
            slope = self.price * size - self.gains[pea] * self.per
            most = total * size + max(slope * region.least, slope * region.most)
            return Fraction(most, self.per * size)
        lost = self.gains[pea] if pea is not None and region.stays_partial else 0
        return Fraction((total + self.price * region.most) // self.per - lost)

    def knapsack(self, region: Region, score: Fraction | None, beat: bool) -> Knapsack:
        """The region's proposals that beat this score, or else that reach it."""
        pea, size, gains = region.pea, self.size, self.gains
        taken = self.fixed if pea is None else self.fixed | {pea}
        excess = sum(size[p] for p in taken) - self.target
        base, toll, scale = Fraction(sum(gains[p] for p in taken)), 0, 1
        if pea is not None and region.stays_partial:
            base -= self._shortfall(pea, excess)
            if self.by_fraction:  # whatever else is raised comes out of the partial block
                toll, scale = Fraction(gains[pea], size[pea]).as_integer_ratio()
        free = (p for p in self.free[region.skipped :] if p != pea)
        items = tuple(Item(p, size[p], gains[p] * scale - toll * size[p]) for p in free)
        if score is None:
            need = sum(min(item.profit, 0) for item in items)
        else:
            exact = (score - base) * scale
            need = math.floor(exact) + 1 if beat else math.ceil(exact)
        low, high = region.least - excess, region.most - excess
        return Knapsack(items, low, high, need, taken, base, Fraction(1, scale))

    def candidate(self, raised: frozenset[int], partial_pea: int | None) -> Candidate | None:
        """The best proposal that raises just these PEAs, if any. Ties go to this partial PEA."""
        if not self.fixed <= raised or not raised.isdisjoint(self.pins.down):
            return None
        space = sum(self.size[pea] for pea in raised) - self.target
        loss = Fraction(-sum(self.gains[pea] for pea in raised))
        if not space and not self.clearance:
            return Candidate(loss, rank(0, None), None, raised)
        for stays_partial in (False, True):
            able = (self.partial_in(p, stays_partial) for p in self.partial_peas(stays_partial))
            choices = [
                Candidate(
                    loss + self._shortfall(r.pea, space) if stays_partial else loss,
                    self.rank(r.pea, space),
                    r.pea,
                    raised,
                )
                for r in able
                if r.pea in raised and r.least <= space <= r.most
            ]
            if choices:
                return min(choices, key=lambda c: (c.place, c.partial_pea != partial_pea))
        return None

    def rank(self, pea: int, white_space: int) -> Rank:
        return rank(white_space, _PartialPea(self.size[pea], self.holdings.by_pea[pea].weight))
