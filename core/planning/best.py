"""The acceptable proposal that serves one of the incumbent's goals best.

The method is branch and bound. regions.py divides the acceptable proposals into knapsacks. Each is
searched greedily, and then by beam searches of growing width, and every search leaves an upper
bound on what it did not see. A region is closed once it has been seen whole, or once its bound is
no higher than the best score found.

The regions hold every acceptable proposal, and their bounds are exact arithmetic. So when all are
closed, the score is proven best. The search can also end with regions open: at the time limit, or
once the widest beam has been tried. It then gives the best proposal so far, and the highest open
bound as the most that any could score.
"""

import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ..rules.model import BLOCK_MHZ, Holding, Holdings, Pins, Reconfiguration
from ..rules.option2 import verified
from ..rules.solvers import NO_PINS
from ..search.beam_search import Budget, OutOfBudget, beam_search, solve_subset_sum
from ..search.knapsack import reduced
from .regions import Candidate, Region, Regions

Goal = Literal["worth", "blocks", "markets", "mhz-pops", "values"]
WHOLE_ONLY = ("blocks", "markets")  # the other goals count a partial block by its fraction

GREEDY = 0  # in place of a beam's width
WIDTHS = (GREEDY, 1 << 9, 1 << 12, 1 << 14, 1 << 16, 1 << 18, 1 << 20, 1 << 21)
ITEM_WORK = 60  # of setting up one PEA for a search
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
    gains = {}
    for held in holdings.fractional:
        is_counted_already = goal == "markets" and held.whole_blocks > 0
        gains[held.pea] = Fraction(0) if is_counted_already else _block_score(held, goal, values)
    if any(gain < 0 for gain in gains.values()):
        raise ValueError("the bounds do not hold for a value below zero")
    denominator = math.lcm(*(gain.denominator for gain in gains.values()))
    return {pea: int(gain * denominator) for pea, gain in gains.items()}, denominator


class _Search:
    """Branch and bound whose subproblems are the regions."""

    def __init__(self, regions: Regions) -> None:
        self.regions = regions
        self.best: Candidate | None = None
        # For each open region, an upper bound on those of its proposals that beat the best score.
        self.bounds = {region: regions.quick_bound(region) for region in regions.all()}
        # The same for those that may equal it, which only the tie-break looks at.
        self.tie_bounds = dict(self.bounds)

    @property
    def score(self) -> Fraction | None:
        return self.best.score if self.best else None

    def consider(self, raised: frozenset[int] | None, partial_pea: int | None = None) -> None:
        """Keep this choice if it is acceptable and better. Among equals, the first stays."""
        found = None if raised is None else self.regions.candidate(raised, partial_pea)
        if found and (not self.best or found.order < self.best.order):
            self.best = found

    def explore(self, region: Region, width: int, budget: Budget, beat: bool) -> Fraction | None:
        """Search a region once, for proposals that beat the best score, or else that reach it.

        Gives an upper bound on those that it did not see, or None if it saw them all.
        """
        budget.spend(ITEM_WORK * (len(self.regions.free) - region.skipped + 10))
        sack = reduced(self.regions.knapsack(region, self.score, beat), lagrangian=width != GREEDY)
        if sack is None:
            return None
        if width == GREEDY:
            self.consider(sack.greedy())
            return sack.score(math.floor(sack.linear.bound))
        if beat and sack.is_subset_sum:
            raised, proven = solve_subset_sum(sack, budget.deadline)
            self.consider(raised)
            if not proven:
                raise OutOfBudget
            return None
        raised, discarded_bound = beam_search(sack, width, budget, prefer_small=not beat)
        self.consider(raised)
        if discarded_bound is None:
            return None
        return min(discarded_bound, *(sack.score(math.floor(r.bound)) for r in sack.relaxations()))

    def open_regions(self) -> list[Region]:
        """Those that may hold a higher score, the most promising first."""
        reached = self.score
        if reached is not None:
            self.bounds = {r: bound for r, bound in self.bounds.items() if bound > reached}
        return sorted(self.bounds, key=self.bounds.__getitem__, reverse=True)

    def maximize(self, budget: Budget) -> None:
        """Search every open region with each width in turn, until regions or widths run out."""
        for width in WIDTHS:
            for region in self.open_regions():
                reached = self.score
                if reached is not None and self.bounds[region] <= reached:
                    break
                unseen_bound = self.explore(region, width, budget, beat=True)
                if unseen_bound is not None:
                    self.bounds[region] = min(unseen_bound, self.bounds[region])
                    continue
                # Of its proposals above `reached`, the search gave the highest score with the least
                # white space. So the tie-break need come back only if `reached` stays the best.
                del self.bounds[region], self.tie_bounds[region]
                if reached is not None:
                    self.tie_bounds[region] = reached

    def break_ties(self, budget: Budget) -> bool:
        """Among equal scores, find the FCC's first. Gives whether all were seen."""
        assert self.best
        tied = [region for region, bound in self.tie_bounds.items() if bound >= self.best.score]
        if not self._exhaust(tied, self._with_less_white_space, budget):
            return False
        stays_partial, white_space, _ = self.best.rank
        peas = self.regions.partial_peas(stays_partial) if white_space else []
        by_pea = self.regions.holdings.by_pea
        heaviest_first = sorted(peas, key=lambda pea: by_pea[pea].weight, reverse=True)
        regions = [self.regions.partial_in(pea, stays_partial) for pea in heaviest_first]
        return self._exhaust(regions, self._with_a_higher_weight, budget)

    def _exhaust(
        self, regions: list[Region], narrow: Callable[[Region], Region | None], budget: Budget
    ) -> bool:
        """Search the part of each region that `narrow` leaves. Gives whether all were seen."""
        for width in WIDTHS[1:]:
            unfinished = []
            for region in regions:
                part = narrow(region)
                if not part or not self._can_tie(part):
                    continue
                if self.explore(part, width, budget, beat=False) is not None:
                    unfinished.append(region)
            regions = unfinished
        return not regions

    def _can_tie(self, region: Region) -> bool:
        assert self.best
        return region.least <= region.most and self.regions.quick_bound(region) >= self.best.score

    def _with_less_white_space(self, region: Region) -> Region | None:
        """The part that comes before the best so far by the 90% rule or by its white space."""
        assert self.best
        stays_partial, white_space, _ = self.best.rank
        if region.stays_partial == stays_partial:
            return region._replace(most=min(region.most, int(white_space) - 1))
        return region if stays_partial else None

    def _with_a_higher_weight(self, region: Region) -> Region | None:
        """The part with the same white space as the best so far, if its PEA's weight is higher."""
        assert self.best
        space = int(self.best.rank.white_space)
        if region.pea is None or self.regions.rank(region.pea, space) >= self.best.rank:
            return None
        return region._replace(least=max(region.least, space), most=min(region.most, space))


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
    gains, denominator = _gains(holdings, goal, values)
    clearance = Fraction(clearance if gains else 0)  # whole blocks alone have no T to be off
    search = _Search(Regions(holdings, gains, goal not in WHOLE_ONLY, pins, clearance))
    if start:
        search.consider(start.raised, start.partial_pea)
    settled = False
    with suppress(OutOfBudget):
        search.maximize(Budget(UNTIMED_WORK, deadline))
        if search.best and not search.open_regions():
            # The clock has no say here, so that a proven answer never depends on it.
            settled = search.break_ties(Budget(TIE_WORK))
    open_bounds = [search.bounds[region] for region in search.open_regions()]
    if not search.best:
        if open_bounds:
            raise NoneInTime
        return None
    result = verified(Reconfiguration(holdings, search.best.raised, search.best.partial_pea))
    reached = score(result, goal, values)
    gap = (max(open_bounds) - search.best.score) / denominator if open_bounds else 0
    return Best(result, goal, reached, reached + gap, not open_bounds, settled)
