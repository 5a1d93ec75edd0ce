"""A Monte Carlo sample of the FCC's counts, which every test of a result shares."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from operator import mul

import numpy as np

from ..rules.model import Holdings
from ..rules.option2 import Ruling
from . import acceptance
from .error_model import Estimate
from .scenarios import Counts

DRAWS = 200
FIRM = Fraction(95, 100)  # the share of the draws in which a statement must hold


@dataclass(frozen=True)
class CountSample:
    holdings: Holdings  # with each PEA of `counts`, even where we count nobody
    counts: Counts
    draws: int = DRAWS

    @classmethod
    def of(
        cls, holdings: Holdings, estimates: Sequence[Estimate], draws: int = DRAWS
    ) -> "CountSample":
        uncertain = [estimate for estimate in estimates if estimate.has_error]
        counts = {estimate.holding.pea: estimate.draw(draws) for estimate in uncertain}
        if empty := [e.holding for e in uncertain if e.holding.pea not in holdings.by_pea]:
            peas = sorted((*holdings.peas, *empty), key=lambda h: h.pea)
            holdings = replace(holdings, peas=tuple(peas))
        return cls(holdings, dict(sorted(counts.items())), draws)

    @cached_property
    def estimated(self) -> tuple[int, ...]:
        """The PEAs whose counts are estimates, by how much they can move T.

        Those that were drawn come first. The rest are estimated totals, or were not needed.
        """
        errors = {pea: self._mean_error(pea) for pea in self.counts}
        drawn = sorted((pea for pea in errors if errors[pea]), key=lambda p: (-errors[p], p))
        return (*drawn, *(pea for pea in most_divided(self.holdings) if pea not in errors))

    def _mean_error(self, pea: int) -> float:
        held = self.holdings.by_pea[pea]
        errors = np.abs(np.array(self.counts[pea]) / 1000 - float(held.mhz_pops))
        return float(held.weight) * math.fsum(errors.tolist()) / self.draws

    @cached_property
    def error(self) -> Fraction:
        """T is off by no more than this in 95 draws of 100."""
        if not self.counts:
            return Fraction(0)
        held = [self.holdings.by_pea[pea] for pea in self.counts]
        scale = math.lcm(*(h.weight.denominator for h in held))
        weights = [int(h.weight * scale) for h in held]
        counted = sum(h.mhz_pops * h.weight for h in held) * 1000 * scale
        totals = (sum(map(mul, weights, draw)) for draw in zip(*self.counts.values(), strict=True))
        errors = sorted(abs(total - counted) for total in totals)
        return Fraction(errors[math.ceil(FIRM * self.draws) - 1], 1000 * scale)

    @cached_property
    def failures(self) -> Mapping[int, acceptance.Failures]:
        return acceptance.failures(self.holdings, self.counts)

    def shaky(self, ruling: Ruling) -> tuple[int, ...]:
        """The PEAs whose own counts may break their rows of a proposal, the worst first."""
        draws = acceptance.shaky(ruling, self.failures)
        return tuple(sorted(draws, key=lambda pea: (-draws[pea], pea)))

    def accepted(self, ruling: Ruling) -> Fraction:
        """The share of the draws in which a proposal is acceptable as written."""
        return acceptance.share_accepted(ruling, self.holdings, self.counts, self.draws)


def most_divided(holdings: Holdings) -> list[int]:
    """The estimated PEAs, by the worth inside the areas that divide them. This needs no cells."""
    worth = {}
    for held in holdings.peas:
        if held.is_estimate:
            parts = held.contributions
            inside = sum(c.counted for c in parts if c.covered_population < held.population)
            worth[held.pea] = held.weight * (inside + sum(c.encumbered for c in parts))
    return sorted(worth, key=lambda pea: (-worth[pea], pea))
