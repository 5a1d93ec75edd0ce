"""What a result means for radios in the field."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from ..grid.places import Places
from ..planning.best import NoneInTime, best
from ..planning.pins import keeps
from ..readers.plans import read_sites
from ..readers.source import Source
from ..rules import solvers
from ..rules.cells import Mask
from ..rules.footprint import Footprint
from ..rules.holdings import Claim, khz_by_cell
from ..rules.model import BLOCK_MHZ, Holdings, Pins, Reconfiguration, reconfigurations
from ..rules.option1.exact import Impasse
from ..text import count
from .ground import SiteOutcome, Survey, near_boundary
from .inputs import Inputs
from .proposals import completed

PARTIALS_TRIED = 12  # PEAs, those with the most sites
MOST_LISTED = 12  # fractional PEAs, up to which every proposal is looked at
MOST_FOOTPRINTS = 300  # a count, so that the answer is the same on every machine


class Field:
    """One incumbent's sites, placed once and then tried under any result."""

    def __init__(
        self,
        inputs: Inputs,
        held: Holdings,
        source: Source,
        footprint: Callable[[Reconfiguration], Footprint | None],
        error: Callable[[], Fraction],
    ) -> None:
        """`error` gives the likely one in T."""
        self._inputs, self._error = inputs, error
        loaded = read_sites(source)
        self._held, self._sites, self._footprint = held, loaded.value, footprint
        longitudes, latitudes = zip(*((s.longitude, s.latitude) for s in self._sites), strict=True)
        self._places = places = Places(inputs.grid, longitudes, latitudes)
        # A site is served if it lies in a license's own area, wherever its cell's point is.
        bearing = (x for x in inputs.licenses if x.incumbent == held.incumbent or x.area.is_rsa)
        claims = [Claim(x, inside) for x in bearing if (inside := places.within(x.area)).any()]
        self._khz = khz_by_cell(claims, len(self._sites), held.incumbent, inputs.readings.overlap)
        self._notices = [*loaded.notices, *loaded.remarks]
        lost = (site for site, pea in zip(self._sites, places.peas, strict=True) if not pea)
        if eastern := [site for site in lost if site.longitude > 0]:
            self._notices.append(
                f"{source.name} has {count(len(eastern), 'site')} in no PEA with a longitude above "
                "zero. Longitudes in the Americas are negative."
            )

    def under(self, result: Reconfiguration) -> Survey:
        near: list[int] = []
        if drawn := self._drawn(result):
            error = self._error() / result.holdings.by_pea[drawn.pea].block_value
            if error or self._inputs.grid.peas[drawn.pea].method != "fcc":
                cells = near_boundary(drawn, error, self._inputs.readings.edge)
                near = self._sites_in(drawn.pea, cells)
        return self._survey(result, near)

    def _drawn(self, result: Reconfiguration) -> Footprint | None:
        """The partial block's footprint, if any site is in its PEA."""
        partial = result.kept_partial
        return self._footprint(result) if partial and partial.pea in self._places.peas else None

    def _sites_in(self, pea: int, cells: Mask) -> list[int]:
        here = (self._places.peas == pea).nonzero()[0]
        return here[cells[self._places.cells(pea)]].tolist()

    def _survey(self, result: Reconfiguration, near: Collection[int] = ()) -> Survey:
        peas = self._places.peas
        held = result.holdings.by_pea
        after = [result.whole_blocks(pea) if pea in held else 0 for pea in peas.tolist()]
        if drawn := self._drawn(result):
            for at in self._sites_in(drawn.pea, drawn.final):
                after[at] += 1
        found = [
            SiteOutcome(
                s.name, s.latitude, s.longitude, pea or None, Fraction(khz, 1000), BLOCK_MHZ * n
            )
            for s, pea, khz, n in zip(
                self._sites, peas.tolist(), self._khz.tolist(), after, strict=True
            )
        ]
        for at in near:
            found[at] = replace(found[at], near_boundary=True)
        found.sort(key=lambda site: (not site.loses_all, site.mhz_after >= site.mhz_before))
        return Survey(result, tuple(found), tuple(self._notices))

    def keep(self, pins: Pins, seed: int, time_limit: float) -> Survey:
        """The proposal that keeps the most sites, of those tried, with the pins that give it."""
        exposed = {h.pea for h in self._held.fractional if not h.whole_blocks} - pins.down
        served = self._places.peas[self._khz > 0].tolist()
        needed = Counter(pea for pea in served if pea in exposed)
        tries = self._tries(needed, pins, seed, time_limit)
        surveys = [self._survey(result) for result in tries]
        chosen = min(surveys, key=lambda survey: (len(survey.lost), survey.result.rank))
        proven = not any(site.pea in needed for site in chosen.lost)
        if not proven and len(self._held.fractional) <= MOST_LISTED:
            chosen, proven = self._best_of_all(needed, pins, chosen)
        result = chosen.result
        partial = result.kept_partial.pea if result.kept_partial else None
        up = (pins.up | needed.keys() & result.raised) - {partial, pins.partial}
        pins = Pins(up, pins.down, partial if partial in needed else pins.partial)
        return replace(self.under(result), pins=pins, keeps_most=proven)

    def _best_of_all(self, needed: Counter[int], pins: Pins, chosen: Survey) -> tuple[Survey, bool]:
        """Also whether it got through them. A footprint is drawn only where it could win."""
        peas = [h.pea for h in self._held.fractional]
        subsets = (frozenset(s) for n in range(len(peas) + 1) for s in combinations(peas, n))
        every = [result for raised in subsets for result in reconfigurations(self._held, raised)]
        every = [result for result in every if keeps(pins, result)]
        most = needed.total() - sum(site.pea in needed for site in chosen.lost)
        reach, drawn = needed.copy(), 0  # the most sites that the next partial block can cover
        for result in sorted(every, key=lambda result: result.partial_fraction, reverse=True):
            pea = result.kept_partial.pea if result.kept_partial else 0
            kept = sum(needed[other] for other in result.raised - {pea})
            if pea in needed and kept + reach[pea] > most:
                if (drawn := drawn + 1) > MOST_FOOTPRINTS:
                    return chosen, False
                covered, reach[pea] = self._covered(result)
                kept += covered
            if kept > most:
                chosen, most = self._survey(result), kept
        return chosen, True

    def _covered(self, result: Reconfiguration) -> tuple[int, int]:
        """The served sites in a footprint, and the most that any smaller one there can have."""
        drawn = self._footprint(result)
        assert drawn
        cells = self._places.cells(drawn.pea)[self._khz[self._places.peas == drawn.pea] > 0]
        inside = drawn.final[cells]
        on_the_split = (drawn.ring[cells] == drawn.rings) & drawn.split
        return int(inside.sum()), int((inside | on_the_split).sum())

    def _tries(
        self, needed: Counter[int], pins: Pins, seed: int, limit: float
    ) -> Iterator[Reconfiguration]:
        held = self._held
        all_up = replace(pins, up=pins.up.union(needed) - {pins.partial})
        every = solvers.complete(held, all_up, seed, limit)
        if not isinstance(every, Impasse):
            yield every
            if pins.partial not in needed:
                return
        yield completed(held, pins, seed, limit)
        busiest = [pea for pea, _ in needed.most_common(PARTIALS_TRIED) if pea not in pins.up]
        partials = [pins.partial] if pins.partial else [None, *busiest]
        for partial in partials:
            # The partial block first takes what the other sites leave, and then all that it can.
            values = {pea: Fraction(n) for pea, n in needed.items() if pea != partial}
            share, tried = limit / (2 * len(partials)), replace(pins, partial=partial)
            with suppress(NoneInTime):
                if found := best(held, "values", values=values, pins=tried, time_limit=share):
                    yield found.result
                    up = needed.keys() & found.result.raised - {found.result.partial_pea, partial}
                    fuller = solvers.complete(held, replace(tried, up=pins.up | up), seed, share)
                    if not isinstance(fuller, Impasse):
                        yield fuller
