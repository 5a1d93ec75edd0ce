"""The acceptable proposal that serves one of the incumbent's goals best."""

import math
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ..rules.model import BLOCK_MHZ, Holding, Holdings, Pins, Reconfiguration
from ..rules.option2 import verified
from ..search.beam_search import Meter, Spent, heaviest, search
from ..search.knapsack import reduced
from .pins import NO_PINS
from .regions import Candidate, Region, Regions

Goal = Literal["worth", "blocks", "markets", "mhz-pops", "values"]
WHOLE_ONLY = ("blocks", "markets")  # the other goals count a partial block by its fraction

WIDTHS = (0, *(1 << bits for bits in (9, 12, 14, 16, 18, 20, 21)))  # loads kept, by pass
ITEM_WORK = 60  # of setting up one PEA for a pass
UNTIMED_WORK = 1 << 18  # small problems finish under any time limit
TIE_WORK = 1 << 21  # spent on the tie-break once the score is proven


@dataclass(frozen=True)
class Best:
    result: Reconfiguration
    goal: Goal
    score: Fraction
    bound: Fraction  # no acceptable proposal scores more
    proven: bool  # the score is the bound
    settled: bool  # and no proposal with that score comes earlier in the FCC's order


class NoneInTime(Exception):
    """The search ended with no proposal, and without ruling one out."""


def _block_score(held: Holding, goal: Goal, values: Mapping[int, Fraction] | None) -> Fraction:
    if goal == "worth":
        return held.block_value
    if goal == "values":
        return Fraction((values or {}).get(held.pea, 0))
    return Fraction(BLOCK_MHZ * held.population if goal == "mhz-pops" else 1)


def score(
    result: Reconfiguration, goal: Goal, values: Mapping[int, Fraction] | None = None
) -> Fraction:
    """The total over all the incumbent's PEAs, after any rounding up."""
    peas = result.holdings.peas
    if goal == "markets":
        return Fraction(sum(result.whole_blocks(held.pea) > 0 for held in peas))
    blocks = result.whole_blocks if goal in WHOLE_ONLY else result.blocks
    return sum((blocks(h.pea) * _block_score(h, goal, values) for h in peas), Fraction(0))


def _gains(
    holdings: Holdings, goal: Goal, values: Mapping[int, Fraction] | None
) -> tuple[dict[int, int], int]:
    """What one more whole block adds in each PEA, as numerators and their common denominator."""
    gains = {
        h.pea: _block_score(h, goal, values) * (goal != "markets" or not h.whole_blocks)
        for h in holdings.fractional
    }
    if any(gain < 0 for gain in gains.values()):
        raise ValueError("the bounds do not hold for a value below zero")
    parts = math.lcm(*(gain.denominator for gain in gains.values()))
    return {pea: int(gain * parts) for pea, gain in gains.items()}, parts


class _Search:
    """Passes over the open regions, each wider than the last. The clock can only stop it."""

    def __init__(self, regions: Regions) -> None:
        self.regions = regions
        self.best: Candidate | None = None
        self.bounds = {region: regions.quick_bound(region) for region in regions.all()}
        self.unlisted = dict(self.bounds)  # the most that a region's ties could still score

    @property
    def score(self) -> Fraction | None:
        return -self.best.loss if self.best else None

    def offer(self, raised: frozenset[int] | None, partial_pea: int | None = None) -> None:
        """Among equals, the first stays."""
        choice = None if raised is None else self.regions.candidate(raised, partial_pea)
        if choice and (not self.best or choice.place < self.best.place):
            self.best = choice

    def explore(self, region: Region, width: int, meter: Meter, beat: bool) -> Fraction | None:
        """One pass. Gives a bound on the scores that it did not see, if there are any."""
        meter.spend(ITEM_WORK * (len(self.regions.free) - region.skipped + 10))
        sack = reduced(self.regions.knapsack(region, self.score, beat), counting=width > 0)
        if sack is None:
            return None
        if width and beat and sack.is_subset_sum:
            raised, proven = heaviest(sack, meter.deadline)
            self.offer(raised)
            if not proven:
                raise Spent
            return None
        if width:
            raised, unseen = search(sack, width, meter, lightly=not beat)
        else:
            raised, unseen = sack.greedy(), sack.score(math.floor(sack.plain.bound))
        self.offer(raised)
        if unseen is None or not width:
            return unseen
        return min(unseen, *(sack.score(math.floor(r.bound)) for r in sack.relaxations()))

    def open_regions(self) -> list[Region]:
        """Those that may hold a higher score, the most promising first."""
        reached = self.score
        if reached is not None:
            self.bounds = {r: bound for r, bound in self.bounds.items() if bound > reached}
        return sorted(self.bounds, key=self.bounds.__getitem__, reverse=True)

    def maximize(self, meter: Meter) -> None:
        for width in WIDTHS:
            for region in self.open_regions():
                reached = self.score
                if reached is not None and self.bounds[region] <= reached:
                    break
                unseen = self.explore(region, width, meter, beat=True)
                if unseen is not None:
                    self.bounds[region] = min(unseen, self.bounds[region])
                    continue
                del self.bounds[region], self.unlisted[region]
                if reached is not None:
                    self.unlisted[region] = reached

    def settle(self, meter: Meter) -> bool:
        """Among equal scores, find the least white space and then the heaviest partial PEA."""
        assert self.best
        reached = -self.best.loss
        regions = [region for region, bound in self.unlisted.items() if bound >= reached]
        if not self._exhaust(regions, meter, heavier=False):
            return False
        stays_partial, space, _ = self.best.rank
        partial_peas = self.regions.partial_peas(stays_partial) if space else []
        by_pea = self.regions.holdings.by_pea
        partial_peas = sorted(partial_peas, key=lambda pea: by_pea[pea].weight, reverse=True)
        regions = [self.regions.partial_in(pea, stays_partial) for pea in partial_peas]
        return self._exhaust(regions, meter, heavier=True)

    def _exhaust(self, regions: list[Region], meter: Meter, heavier: bool) -> bool:
        for width in WIDTHS[1:]:
            regions = [
                region
                for region in regions
                if (ahead := self._ahead(region, heavier))
                and self.explore(ahead, width, meter, beat=False) is not None
            ]
        return not regions

    def _ahead(self, region: Region, heavier: bool) -> Region | None:
        """The part of a region that could tie on score and come earlier in the FCC's order."""
        assert self.best
        stays_partial, space = self.best.rank.stays_partial, int(self.best.rank.white_space)
        if heavier:
            if region.pea is None or self.regions.rank(region.pea, space) >= self.best.rank:
                return None
            region = region._replace(least=max(region.least, space), most=min(region.most, space))
        elif region.stays_partial > stays_partial:
            return None
        elif region.stays_partial == stays_partial:
            region = region._replace(most=min(region.most, space - 1))
        if region.least > region.most or self.regions.quick_bound(region) < -self.best.loss:
            return None
        return region


def best(
    holdings: Holdings,
    goal: Goal,
    *,
    values: Mapping[int, Fraction] | None = None,
    pins: Pins = NO_PINS,
    clearance: Fraction = Fraction(0),
    start: Reconfiguration | None = None,
    time_limit: float,
) -> Best | None:
    """The best proposal that keeps the pins, or None if it is proven that none does.

    With a `clearance`, a proposal counts only if T can be off by that much either way, and it
    stays acceptable and loses no rounding up. The answer is `start`, if that counts and nothing
    beats it. Values are not below zero. Raises NoneInTime if the search ends undecided.
    """
    deadline = time.monotonic() + time_limit
    gains, parts = _gains(holdings, goal, values)
    clearance = Fraction(clearance if gains else 0)  # whole blocks alone have no T to be off
    regions = Regions(holdings, gains, goal not in WHOLE_ONLY, pins, clearance)
    found, settled = _Search(regions), False
    if start:
        found.offer(start.raised, start.partial_pea)
    with suppress(Spent):
        found.maximize(Meter(UNTIMED_WORK, deadline))
        if found.best and not found.open_regions():
            # The clock has no say here, so that a proven answer never depends on it.
            settled = found.settle(Meter(TIE_WORK))
    unseen = [found.bounds[region] for region in found.open_regions()]
    if not found.best:
        if unseen:
            raise NoneInTime
        return None
    result = verified(Reconfiguration(holdings, found.best.raised, found.best.partial_pea))
    reached = score(result, goal, values)
    gap = (unseen[0] + found.best.loss) / parts if unseen else 0
    return Best(result, goal, reached, reached + gap, not unseen, settled)
