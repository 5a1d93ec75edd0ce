"""The acceptable proposal that leaves spectrum at the most sites.

A site is at stake if it has spectrum today, in a PEA that holds no whole block and is not pinned
down. It keeps some if its PEA gets a whole block, or if the partial block's footprint covers it.

1. Pin all those PEAs up. If a proposal keeps these pins, no site at stake is lost.
2. Otherwise maximize the sites in whole blocks, as a knapsack, with each of a few PEAs as the
   partial one. This is a heuristic, since a footprint's sites are not linear in its size.
3. With few fractional PEAs, go through every proposal.

The answer is proven if it loses no site at stake, or if step 3 ran to its end. The time limit cuts
short only steps 1 and 2.

Given a draft, the answer is then the repair of it that keeps as many sites with the fewest changes,
among the repairs to a few sets of pins. A draft that already keeps as many is its own repair.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ..rules import solvers
from ..rules.model import Pins, Proposal, Reconfiguration, reconfigurations
from ..rules.option1.exact import Impasse
from ..rules.solvers import keeps
from .best import NoneInTime, best
from .repair import NoRepair, repair
from .sites import DrawFootprint, PlacedSites

PARTIALS_TRIED = 12  # PEAs, those with the most sites
MOST_LISTED = 12  # fractional PEAs, up to which every proposal is looked at
MOST_FOOTPRINTS = 300  # a count, so that the answer is the same on every machine


class Kept(NamedTuple):
    result: Reconfiguration
    pins: Pins  # the user's, and those that keep the sites
    proven: bool  # that no proposal with the user's pins keeps more


def keep_sites(
    placed: PlacedSites,
    start: Reconfiguration,
    pins: Pins,
    draw_footprint: DrawFootprint,
    seed: int,
    time_limit: float,
    draft: Proposal | None = None,
) -> Kept:
    """`start` is any proposal that keeps the pins."""
    search = _Search(placed, start, pins, draw_footprint)
    at_stake = search.at_stake
    tried = search.proposals_to_try(seed, time_limit)
    result = min(tried, key=lambda result: (-search.sites_kept(result), result.rank))
    proven = search.sites_kept(result) == at_stake.total()
    if not proven and len(start.holdings.fractional) <= MOST_LISTED:
        result, proven = search.best_of_all(result)
    if draft:
        result = search.nearest(draft, result)
    return Kept(result, search.pins_for(result), proven)


class _Search:
    def __init__(
        self, placed: PlacedSites, start: Reconfiguration, pins: Pins, draw: DrawFootprint
    ) -> None:
        self.placed, self.start, self.pins, self.draw = placed, start, pins, draw
        self.holdings = start.holdings
        exposed = {h.pea for h in self.holdings.fractional if not h.whole_blocks} - pins.down
        served = placed.peas[placed.khz > 0].tolist()
        self.at_stake = Counter(pea for pea in served if pea in exposed)  # sites, by PEA

    def sites_kept(self, result: Reconfiguration) -> int:
        """Of those at stake."""
        in_footprint = self._in_footprint(result)[0] if self._partial_at_stake(result) else 0
        return self._in_whole_blocks(result) + in_footprint

    def pins_for(self, result: Reconfiguration) -> Pins:
        """The user's, and those that keep the sites which this result keeps."""
        pins, partial = self.pins, result.kept_partial.pea if result.kept_partial else None
        up = pins.up.union(filter(result.whole_blocks, self.at_stake)) - {pins.partial}
        return Pins(up, pins.down, partial if partial in self.at_stake else pins.partial)

    def nearest(self, draft: Proposal, found: Reconfiguration) -> Reconfiguration:
        """Repairs to the user's pins, to `found`'s, and to those with the draft's own partial."""
        needed = self.pins_for(found)
        tries = [self.pins, needed]
        for pea, blocks in draft.blocks.items():
            if blocks is None and pea in needed.up - self.pins.up and not self.pins.partial:
                up = (needed.up | set(filter(None, [needed.partial]))) - {pea}
                tries.append(Pins(up, needed.down, pea))
        repairs = []
        for pins in tries:
            with suppress(NoRepair):
                repairs.append(repair(self.holdings, draft, pins))
        enough = [
            each for each in repairs if self.sites_kept(each.result) >= self.sites_kept(found)
        ]
        return min(enough, key=lambda each: len(each.changed)).result if enough else found

    def _partial_at_stake(self, result: Reconfiguration) -> int | None:
        partial = result.kept_partial
        return partial.pea if partial and partial.pea in self.at_stake else None

    def _in_whole_blocks(self, result: Reconfiguration) -> int:
        return sum(self.at_stake[pea] for pea in result.raised if result.whole_blocks(pea))

    def _in_footprint(self, result: Reconfiguration) -> tuple[int, int]:
        """The served sites in a footprint, and the most that any smaller one there can have."""
        drawn, placed = self.draw(result), self.placed
        assert drawn
        cells = placed.cells(drawn.pea)[placed.khz[placed.peas == drawn.pea] > 0]
        inside = drawn.final[cells]
        # Footprints are nested, except for which cells they take of a ring that is split.
        on_the_split = (drawn.ring[cells] == drawn.rings) & drawn.split
        return int(inside.sum()), int((inside | on_the_split).sum())

    def proposals_to_try(self, seed: int, time_limit: float) -> Iterator[Reconfiguration]:
        """Steps 1 and 2."""
        held, pins, at_stake = self.holdings, self.pins, self.at_stake
        all_up = replace(pins, up=pins.up.union(at_stake) - {pins.partial})
        with_all_up = solvers.complete(held, all_up, seed, time_limit)
        if not isinstance(with_all_up, Impasse):
            yield with_all_up
            if pins.partial not in at_stake:
                return
        yield self.start
        busiest = [pea for pea, _ in at_stake.most_common(PARTIALS_TRIED) if pea not in pins.up]
        partials = [pins.partial] if pins.partial else [None, *busiest]
        share = time_limit / (2 * len(partials))
        for partial in partials:
            with suppress(NoneInTime):
                yield from self._with_partial(partial, seed, share)

    def _with_partial(
        self, partial: int | None, seed: int, time_limit: float
    ) -> Iterator[Reconfiguration]:
        """The partial block first takes what the other sites leave, and then all that it can."""
        values = {pea: Fraction(sites) for pea, sites in self.at_stake.items() if pea != partial}
        pins = replace(self.pins, partial=partial)
        found = best(self.holdings, "values", values=values, pins=pins, time_limit=time_limit)
        if not found:
            return
        yield found.result
        whole = found.result.raised - {found.result.partial_pea, partial}
        pins = replace(pins, up=pins.up | whole.intersection(self.at_stake))
        fuller = solvers.complete(self.holdings, pins, seed, time_limit)
        if not isinstance(fuller, Impasse):
            yield fuller

    def best_of_all(self, chosen: Reconfiguration) -> tuple[Reconfiguration, bool]:
        """Step 3, and whether it ran to its end. A footprint is drawn only where it could win.

        The largest partial blocks come first, so each footprint bounds the later ones in its PEA.
        """
        peas = [h.pea for h in self.holdings.fractional]
        subsets = (frozenset(s) for n in range(len(peas) + 1) for s in combinations(peas, n))
        every = (result for raised in subsets for result in reconfigurations(self.holdings, raised))
        allowed = [result for result in every if keeps(self.pins, result)]
        most_kept = self.sites_kept(chosen)
        footprint_bound = self.at_stake.copy()
        footprints_drawn = 0
        for result in sorted(allowed, key=lambda result: result.partial_fraction, reverse=True):
            kept = self._in_whole_blocks(result)
            pea = self._partial_at_stake(result)
            if pea and kept + footprint_bound[pea] > most_kept:
                footprints_drawn += 1
                if footprints_drawn > MOST_FOOTPRINTS:
                    return chosen, False
                in_footprint, footprint_bound[pea] = self._in_footprint(result)
                kept += in_footprint
            if kept > most_kept:
                chosen, most_kept = result, kept
        return chosen, True
