"""What a result does to each market: leaving one is not the same as holding less in it."""

import re
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from ..rules.model import Holding, Holdings, Reconfiguration

Effect = Literal["leaves", "less", "more", "same"]
WORDS: dict[Effect, str] = {
    "leaves": "leaves the market",
    "less": "holds less",
    "more": "holds more",
    "same": "holds the same",
}


def effect(before: Fraction, after: Fraction) -> Effect:
    if after == before:
        return "same"
    if after > before:
        return "more"
    return "less" if after else "leaves"


@dataclass(frozen=True)
class MarketChange:
    """In blocks, after the 0.99 rule."""

    holding: Holding
    before: Fraction
    after: Fraction

    @classmethod
    def of(cls, result: Reconfiguration, holding: Holding) -> "MarketChange":
        return cls(holding, holding.whole_blocks + holding.fraction, result.blocks(holding.pea))

    @cached_property
    def effect(self) -> Effect:
        return effect(self.before, self.after)

    @property
    def worth(self) -> Fraction:
        """The size of the change, in weighted MHz-pops."""
        return abs(self.after - self.before) * self.holding.block_value


def changes(result: Reconfiguration) -> list[MarketChange]:
    """For every PEA held: the markets left come first, and then the largest changes."""
    every = [MarketChange.of(result, holding) for holding in result.holdings.peas]
    return sorted(every, key=lambda c: (c.effect != "leaves", -float(c.worth), c.holding.pea))


def places(holdings: Holdings) -> dict[int, str]:
    """Each PEA's city, with its state only if the incumbent holds another of that name."""
    cities = {h.pea: re.sub(r", [A-Z]{2}\b", "", h.name) for h in holdings.peas}
    times = Counter(cities.values())
    return {h.pea: cities[h.pea] if times[cities[h.pea]] == 1 else h.name for h in holdings.peas}
