"""Blocks in dollars, exactly. We have not seen the FCC's formula, so these readings are ours.

◆ A price is what one block in a PEA would fetch, and a value is what one is worth to its holder.
◆ What is kept is Σ blocks * value, and the payment is Σ blocks given up * price. A partial block
  counts by its fraction, and today's blocks count after the 0.99 rule.
◆ In Round Zero, T may be spread over S at will, with each fraction from 0 to 1.
◆ Under Option 3 the incumbent may buy back today's blocks, rounded up, at the same prices. It does
  so wherever its own value is above the price.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..facts import Notice
from ..rules.model import BLOCK_MHZ, Holding, Holdings, sum_of_products
from ..rules.preference import Exact

Blocks = Mapping[int, Exact]  # by PEA
PerBlock = Mapping[int, Fraction]  # dollars, by PEA

LIKELY_RATES = (Fraction(1, 10_000), Fraction(1, 2))  # dollars for a MHz-pop
FAR_OFF = 100  # times, between a value and its price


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


@dataclass(frozen=True)
class Money:
    """One incumbent's prices and values, with what was noticed of them."""

    prices: Prices = Prices()
    values: PerBlock = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    origin: str = "The values"  # their file's name, if they have one

    def worth(self, holdings: Holdings) -> dict[int, Fraction]:
        """Of one block to the incumbent. A PEA with no value counts at its price."""
        return {**self.prices.of_blocks(holdings), **self.values}


def blocks_today(holdings: Holdings) -> dict[int, Fraction]:
    return {h.pea: h.whole_blocks + h.fraction for h in holdings.peas if h.blocks}


def in_dollars(blocks: Blocks, per_block: PerBlock) -> Fraction | None:
    """None if a PEA has no figure: what is missing is never taken as zero."""
    if not blocks.keys() <= per_block.keys():
        return None
    return sum_of_products((amount, per_block[pea]) for pea, amount in blocks.items())


def average_rate(holdings: Holdings, prices: PerBlock) -> Fraction | None:
    """Dollars for a MHz-pop, over today's blocks that have a price."""
    priced = {pea: n for pea, n in blocks_today(holdings).items() if pea in prices}
    mhz_pops = sum(n * BLOCK_MHZ * holdings.by_pea[pea].population for pea, n in priced.items())
    dollars = in_dollars(priced, prices)
    return dollars / mhz_pops if priced and dollars is not None else None


def far_off(prices: PerBlock, values: PerBlock) -> list[int]:
    """The PEAs where the two can hardly be in one unit. A zero is in any."""
    both = {pea: (prices[pea], values[pea]) for pea in sorted(prices.keys() & values.keys())}
    return [pea for pea, pair in both.items() if max(pair) >= FAR_OFF * min(pair) > 0]


def bought_back(today: Blocks, prices: PerBlock, values: PerBlock) -> dict[int, int]:
    return {pea: math.ceil(n) for pea, n in today.items() if values.get(pea, 0) > prices[pea]}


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
