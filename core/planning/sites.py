"""What a result means for an incumbent's sites: the places where it has radios."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..results import Tabular
from ..rules.footprint import Edge, Footprint, draw
from ..rules.model import BLOCK_MHZ, Firmness, Holdings, Pins, Reconfiguration
from ..search.arrays import Ints, Mask
from ..uncertainty.prospect import Safety

DRIFT = Fraction(1, 10)  # of a PEA's people: how far a boundary may move on better counts

DrawFootprint = Callable[[Reconfiguration], Footprint | None]


@dataclass(frozen=True)
class Site:
    name: str
    latitude: float
    longitude: float


@dataclass(frozen=True)
class SiteOutcome:
    name: str
    latitude: float
    longitude: float
    pea: int | None
    mhz_before: Fraction
    mhz_after: int
    near_boundary: bool = False  # the FCC's footprint may put it on the other side

    @property
    def loses_all(self) -> bool:
        return bool(self.mhz_before) and not self.mhz_after


@dataclass(frozen=True, repr=False)
class Survey(Tabular):
    """Sites under a result. Those that lose all come first, and then those that lose some."""

    result: Reconfiguration
    sites: tuple[SiteOutcome, ...]
    notices: tuple[str, ...]
    holdings: Holdings  # with the labels of the grid that places the sites
    pins: Pins | None = None  # where the result was chosen to keep the sites
    keeps_most: bool = False  # and it is proven that no proposal keeps more
    safety: Safety | None = None  # of such a result

    @property
    def lost(self) -> list[SiteOutcome]:
        return [site for site in self.sites if site.loses_all]

    def exposed(self, firmness: Firmness) -> list[SiteOutcome]:
        """Those that Option 1 keeps here, but could leave with nothing by another draw or count."""
        if firmness == "firm":
            return []
        proof = self.result.proof
        endings = proof.endings if proof and firmness == "tied" else None
        at_risk = {
            h.pea
            for h in self.result.holdings.fractional
            if not h.whole_blocks and not (endings and len(endings[h.pea]) == 1)
        }
        return [s for s in self.sites if s.pea in at_risk and s.mhz_before and s.mhz_after]


@dataclass(frozen=True, eq=False)
class PlacedSites:
    """Sites on the grid, with what one incumbent holds at each today."""

    sites: Sequence[Site]
    peas: Ints  # zero for a site in none
    khz: Ints
    cells: Callable[[int], Ints]  # of the sites in a PEA, in their order

    def inside(self, pea: int, cells: Mask) -> Mask:
        """The sites that lie in these cells of a PEA."""
        found = np.zeros(len(self.sites), bool)
        found[self.peas == pea] = cells[self.cells(pea)]
        return found

    def footprint(self, result: Reconfiguration, draw_footprint: DrawFootprint) -> Footprint | None:
        """The partial block's, which is drawn only if a site is in its PEA."""
        partial = result.kept_partial
        return draw_footprint(result) if partial and partial.pea in self.peas else None

    def blocks(self, result: Reconfiguration, footprint: Footprint | None) -> Ints:
        """How many blocks cover each site under a result."""
        whole = {pea: result.whole_blocks(pea) for pea in result.holdings.by_pea}
        blocks = np.array([whole.get(pea, 0) for pea in self.peas.tolist()], np.int64)
        if footprint:
            blocks[self.inside(footprint.pea, footprint.final)] += 1
        return blocks

    def outcomes(
        self, result: Reconfiguration, footprint: Footprint | None, unsure_cells: Mask | None
    ) -> tuple[SiteOutcome, ...]:
        """In a survey's order. `unsure_cells` are those near the footprint's boundary."""
        near = np.zeros(len(self.sites), bool)
        if footprint and unsure_cells is not None:
            near = self.inside(footprint.pea, unsure_cells)
        columns = (self.peas, self.khz, BLOCK_MHZ * self.blocks(result, footprint), near)
        rows = zip(self.sites, *(column.tolist() for column in columns), strict=True)
        found = [
            SiteOutcome(
                site.name,
                site.latitude,
                site.longitude,
                pea or None,
                Fraction(khz, 1000),
                mhz_after,
                is_near,
            )
            for site, pea, khz, mhz_after, is_near in rows
        ]
        found.sort(key=lambda site: (not site.loses_all, site.mhz_after >= site.mhz_before))
        return tuple(found)


def near_boundary(drawn: Footprint, error: Fraction, edge: Edge) -> Mask:
    """Cells that the FCC's boundary may put on the other side. `error` is in blocks."""
    fraction = drawn.target_population / int(drawn.cells.population.sum())
    small = draw(drawn.cells, drawn.start, max(fraction - DRIFT - error, Fraction(0)), edge)
    large = draw(drawn.cells, drawn.start, min(fraction + DRIFT + error, Fraction(1)), edge)
    near = small.final != large.final
    for end in (small, large):
        near |= (end.ring == end.rings) & (end.ring > 0)
    return near
