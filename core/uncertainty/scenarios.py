"""Holdings under each draw of the counts, in integers, so that hundreds are cheap."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..rules.model import BLOCK_MHZ, Holding, Holdings, split_blocks
from ..rules.option1.ties import Choice

Counts = Mapping[int, Sequence[int]]  # kHz-pops in each draw, for each uncertain PEA


def as_drawn(held: Holding, counts: Counts, draw: int) -> Holding:
    if held.pea not in counts:
        return held
    return replace(held, mhz_pops=Fraction(counts[held.pea][draw], 1000))


class Scenario(NamedTuple):
    peas: tuple[int, ...]  # S, smallest block first
    target: int  # T
    floors: tuple[int, ...]  # whole blocks in the uncertain PEAs


@dataclass(frozen=True)
class Optima:
    """What the FCC draws from in one scenario: every best choice, or an even sample of them."""

    choices: Sequence[Choice]
    stays_partial: bool
    listed: bool
    exact: bool  # otherwise they may only be near the best, or be an uneven sample


class Scenarios:
    """`holdings` has a PEA for each of `counts`, even if nothing is held there.

    Amounts are whole numbers of `unit`. `size` has the M of each PEA that is in S in any draw,
    `counted` is the scenario of our own counts, and `drawn` has one for each draw.
    """

    def __init__(self, holdings: Holdings, counts: Counts, draws: int) -> None:
        self.holdings, self.uncertain = holdings, tuple(counts)
        moving = [h for h in holdings.peas if h.fraction or h.pea in counts]
        khz_pops = np.array([*counts.values()], np.int64).reshape(len(counts), draws)
        step = math.gcd(1000, int(np.gcd.reduce(khz_pops, axis=None, initial=0)))
        parts = math.lcm(1000 // step, *(h.mhz_pops.denominator for h in moving))
        self.unit = Fraction(1, parts * math.lcm(*(h.weight.denominator for h in moving)))
        self.size = {h.pea: _times(h.block_value, self.unit.denominator) for h in moving}
        self.peas = tuple(sorted(self.size, key=lambda pea: (self.size[pea], pea)))

        uncertain = [holdings.by_pea[pea] for pea in counts]
        fractions = {h.pea: _times(h.fraction, self.size[h.pea]) for h in moving}
        self.counted = Scenario(
            tuple(filter(fractions.__getitem__, self.peas)),
            sum(fractions.values()),
            tuple(h.whole_blocks for h in uncertain),
        )

        # A row for each uncertain PEA, and a column for each draw. Worth may pass 64 bits.
        blocks = np.array([1000 // step * BLOCK_MHZ * h.population for h in uncertain], np.int64)
        floors, over = split_blocks(khz_pops // step, blocks[:, None])
        worth = np.array(
            [self.size[p] // n for p, n in zip(counts, blocks.tolist(), strict=True)], object
        )
        certain = sum(fractions[pea] for pea in fractions.keys() - counts.keys())

        @cache
        def fractional(is_whole: tuple[bool, ...]) -> tuple[int, ...]:
            whole = set(compress(counts, is_whole))
            return tuple([pea for pea in self.peas if pea not in whole])

        wholes = (over == 0).T.tolist()
        targets = (certain + worth @ over).tolist()
        self.drawn = [
            Scenario(fractional(tuple(is_whole)), target, tuple(floor))
            for is_whole, target, floor in zip(wholes, targets, floors.T.tolist(), strict=True)
        ]

    def floors(self, scenario: Scenario) -> dict[int, int]:
        """In the uncertain PEAs. The others' never change."""
        return dict(zip(self.uncertain, scenario.floors, strict=True))


def _times(amount: Fraction, multiple: int) -> int:
    """A product that is known to be whole."""
    return amount.numerator * multiple // amount.denominator
