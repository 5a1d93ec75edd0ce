"""The data of the guide's program (section 3) as integers, and the search on them."""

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
    """The guide's S, M and T, in a unit of weighted MHz-pops that makes them whole numbers."""

    def __init__(self, holdings: Holdings) -> None:
        values = {held.pea: held.block_value for held in holdings.fractional}
        total = holdings.fractional_value
        scale = math.lcm(total.denominator, *[value.denominator for value in values.values()])

        def scaled(amount: Fraction) -> int:
            return amount.numerator * (scale // amount.denominator)

        self.holdings = holdings
        self.unit = Fraction(1, scale)
        self.size = {pea: scaled(value) for pea, value in values.items()}  # M, for each PEA of S
        self.target = scaled(total)  # T
        self.largest_first = _largest_first(self.size)

    def replaced(self, size: dict[int, int], target: int, unit: Fraction) -> "Problem":
        """The same weights with another S and T, which is far quicker than making new holdings."""
        other = copy(self)
        other.size, other.target, other.unit = size, target, unit
        other.largest_first = _largest_first(size)
        return other

    def shifted(self, by: int) -> "Problem":
        return self.replaced(self.size, self.target + by, self.unit)

    @property
    def most_ties(self) -> int:
        return max(FEWEST_TIES, TIE_STEPS // max(len(self.size), 1))

    def total(self, peas: Iterable[int]) -> int:
        return sum(self.size[pea] for pea in peas)

    def rounds_up(self, pea: int, white_space: int) -> bool:
        return rounds_up(self.size[pea], white_space)

    def rank(self, pea: int, white_space: int) -> Rank:
        """Comparable only with this problem's other ranks."""
        return rank(white_space, _PartialPea(self.size[pea], self.holdings.by_pea[pea].weight))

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


def _largest_first(size: dict[int, int]) -> list[int]:
    return sorted(size, key=lambda pea: (-size[pea], pea))
