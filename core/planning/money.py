"""Blocks in dollars, exactly. We have not seen the FCC's formula, so these readings are ours.

◆ A price is what one block in a PEA would fetch, and a value is what one is worth to its holder.
◆ What is kept is Σ blocks * value, and the payment is Σ blocks given up * price. A partial block
  counts by its fraction, and today's blocks count after the 0.99 rule.
◆ In Round Zero, T may be spread over S at will, with each fraction from 0 to 1.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..rules.model import BLOCK_MHZ, Holding, Holdings, sum_of_products
from ..rules.preference import Exact

Blocks = Mapping[int, Exact]  # by PEA
PerBlock = Mapping[int, Fraction]  # dollars, by PEA


@dataclass(frozen=True)
class Prices:
    """A user's forecast. A PEA's own price comes before the one for everywhere."""

    per_block: PerBlock = field(default_factory=dict)
    per_mhz_pop: Mapping[int, Fraction] = field(default_factory=dict)
    everywhere: Fraction | None = None  # for one MHz-pop

    def __bool__(self) -> bool:
        return bool(self.per_block or self.per_mhz_pop) or self.everywhere is not None

    def of_block(self, holding: Holding) -> Fraction | None:
        if holding.pea in self.per_block:
            return self.per_block[holding.pea]
        rate = self.per_mhz_pop.get(holding.pea, self.everywhere)
        return None if rate is None else rate * BLOCK_MHZ * holding.population

    def of_blocks(self, holdings: Holdings) -> dict[int, Fraction]:
        """A PEA with no price is left out."""
        found = {holding.pea: self.of_block(holding) for holding in holdings.peas}
        return {pea: price for pea, price in found.items() if price is not None}

    def missing(self, holdings: Holdings) -> list[Holding]:
        """Where spectrum is held but has no price."""
        return [h for h in holdings.peas if h.blocks and self.of_block(h) is None]


def blocks_today(holdings: Holdings) -> dict[int, Fraction]:
    return {h.pea: h.whole_blocks + h.fraction for h in holdings.peas if h.blocks}


def in_dollars(blocks: Blocks, per_block: PerBlock) -> Fraction | None:
    """None if a PEA has no figure: what is missing is never taken as zero."""
    if not blocks.keys() <= per_block.keys():
        return None
    return sum_of_products((amount, per_block[pea]) for pea, amount in blocks.items())


@dataclass(frozen=True)
class RoundZero:
    """The most that Option 3 could pay once the fractions are moved."""

    payment: Fraction
    gain: Fraction  # over the payment for today's blocks
    blocks: Mapping[int, Fraction]  # in every PEA held, whole blocks included


def round_zero(holdings: Holdings, prices: PerBlock) -> RoundZero:
    """Fill the PEAs of S with T, in order of price ÷ M. Every PEA held must have a price.

    This is the continuous knapsack, for which the greedy order is optimal: moving any worth from
    an earlier PEA to a later one cannot raise the payment. Among PEAs of equal price ÷ M, the
    fractions that are already there stay, so nothing is moved for no gain.
    """
    today = blocks_today(holdings)
    equals: dict[Fraction, list[Holding]] = {}
    for holding in holdings.fractional:
        equals.setdefault(prices[holding.pea] / holding.block_value, []).append(holding)

    blocks = {pea: Fraction(holdings.by_pea[pea].whole_blocks) for pea in today}
    left = holdings.fractional_value
    for _, group in sorted(equals.items(), reverse=True):
        already_there = [(holding, holding.fraction) for holding in group]
        still_empty = [(holding, 1 - holding.fraction) for holding in group]
        for holding, room in already_there + still_empty:
            placed = min(room, left / holding.block_value)
            blocks[holding.pea] += placed
            left -= placed * holding.block_value

    payment = sum_of_products((amount, prices[pea]) for pea, amount in blocks.items())
    unmoved = sum_of_products((amount, prices[pea]) for pea, amount in today.items())
    return RoundZero(payment, payment - unmoved, blocks)
