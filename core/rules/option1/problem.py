"""An incumbent's fractional holdings as a problem in integers."""

import math
from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ...search.subset_sum import Found, Subset, least_sum
from ..model import Holdings
from ..preference import Rank, rank, rounds_up

# Listing a tie costs one step for each PEA, so larger problems list fewer.
TIE_STEPS = 6000
FEWEST_TIES = 8


class _PartialPea(NamedTuple):
    block_value: int
    weight: Fraction


class Problem:
    """The guide's M and T, in a unit that makes them all whole numbers."""

    def __init__(self, holdings: Holdings) -> None:
        values = {h.pea: h.block_value for h in holdings.fractional}
        amounts = [holdings.fractional_value, *values.values()]
        scale = math.lcm(*[amount.denominator for amount in amounts])
        self.unit = Fraction(1, scale)
        self.target, *sizes = (a.numerator * (scale // a.denominator) for a in amounts)
        self.size = dict(zip(values, sizes, strict=True))
        self.holdings = holdings
        self.largest_first = sorted(self.size, key=lambda pea: (-self.size[pea], pea))
        self.most_ties = max(FEWEST_TIES, TIE_STEPS // max(len(values), 1))

    def total(self, peas: Iterable[int]) -> int:
        return sum(self.size[pea] for pea in peas)

    def rounds_up(self, pea: int, white_space: int) -> bool:
        return rounds_up(self.size[pea], white_space)

    def rank(self, pea: int, white_space: int) -> Rank:
        """Comparable only with this problem's other ranks."""
        return rank(white_space, _PartialPea(self.size[pea], self.holdings.by_pea[pea].weight))

    def shifted(self, by: int) -> "Problem":
        other = copy(self)
        other.target += by
        return other

    def gap_below(self, deadline: float) -> tuple[int, bool]:
        """From T down to the next lower sum, and whether that is proven. It may be less if not."""
        total = self.total(self.size)
        # What a subset below T leaves out is the least that is above the rest.
        found = least_sum(
            self.size, total - self.target + 1, total, keep=0, deadline=deadline, seed=0
        )
        return found.excess + 1, found.proven

    def search(
        self,
        raised: Subset,
        free: Iterable[int],
        slack: int,
        keep: int,
        deadline: float,
        seed: int,
    ) -> Found:
        """The least white space, at most `slack`, from `raised` and any of `free`."""
        sizes = {pea: self.size[pea] for pea in free if pea not in raised}
        need = self.target - self.total(raised)
        found = least_sum(sizes, need, slack, keep=keep, deadline=deadline, seed=seed)
        return replace(found, subsets=tuple(subset | raised for subset in found.subsets))
