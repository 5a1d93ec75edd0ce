"""Results on the ground: footprints, and the counties and sites that they cover."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..errors import InputError
from ..readers import bundle
from ..rules.cells import Mask
from ..rules.footprint import Edge, Footprint, draw
from ..rules.model import Firmness, Holdings, Pins, Reconfiguration
from ..text import pea_list
from .inputs import Inputs

DRIFT = Fraction(1, 10)  # of a PEA's people: how far a boundary may move on better counts


@dataclass(frozen=True)
class County:
    """People in one county, by the cells whose internal points are in it."""

    fips: str
    name: str
    population: int
    before: int  # in today's partial holding
    after: int  # in the footprint
    is_whole: bool  # every cell of it is in the footprint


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


@dataclass(frozen=True)
class Survey:
    """Sites under a result. Those that lose all come first, and then those that lose some."""

    result: Reconfiguration
    sites: tuple[SiteOutcome, ...]
    notices: tuple[str, ...]
    pins: Pins | None = None  # where the result was chosen to keep the sites
    keeps_most: bool = False  # and it is proven that no proposal keeps more

    @property
    def lost(self) -> list[SiteOutcome]:
        return [site for site in self.sites if site.loses_all]

    def exposed(self, firmness: Firmness) -> list[SiteOutcome]:
        """Those that Option 1 keeps here, but could leave with nothing by another draw or count."""
        proof = self.result.proof
        endings = proof.endings if proof and firmness == "tied" else None
        loose = {
            h.pea
            for h in self.result.holdings.fractional
            if firmness != "firm"
            and not h.whole_blocks
            and not (endings and len(endings[h.pea]) == 1)
        }
        return [s for s in self.sites if s.pea in loose and s.mhz_before and s.mhz_after]


def footprint(
    inputs: Inputs, held: Holdings, pea: int, fraction: Fraction, edge: Edge
) -> Footprint:
    name, holding = held.incumbent, held.by_pea.get(pea)
    if not holding or not holding.fraction:
        others = [h.pea for h in held.fractional]
        rounded = " (the 0.99 rule made it whole)" * bool(holding and holding.blocks % 1)
        raise InputError(
            f"{name} holds no fractional block in PEA {pea}{rounded}, so there is no "
            f"area to start from. It has one in {pea_list(others) if others else 'no PEA'}."
        )
    inputs.grid.require([pea], name)
    if not (start := inputs.ledger.start(name, holding)).any():
        raise InputError(
            f"The official totals give {name} a fraction of a block in {holding.label}, but "
            "no loaded license gives it more than its whole blocks there, so there is no "
            "area to start from. Reconcile the two to see what is missing."
        )
    return draw(inputs.grid.cells(pea), start, fraction, edge)


def near_boundary(drawn: Footprint, error: Fraction, edge: Edge) -> Mask:
    """Cells that the FCC's boundary may put on the other side. `error` is in blocks."""
    fraction = drawn.target_population / int(drawn.cells.population.sum())
    ends = max(fraction - DRIFT - error, Fraction(0)), min(fraction + DRIFT + error, Fraction(1))
    small, large = (draw(drawn.cells, drawn.start, end, edge) for end in ends)
    near = small.final != large.final
    for end in (small, large):
        near |= (end.ring == end.rings) & (end.ring > 0)
    return near


def counties(inputs: Inputs, drawn: Footprint) -> list[County]:
    """Those that it touches before or after, the most people after first."""
    codes, people = inputs.ledger.counties(drawn.pea), drawn.cells.people
    found = []
    for code in np.unique(codes[drawn.start | drawn.final]).tolist():
        within, fips = codes == code, f"{code:05}"
        counts = (people(within), people(within & drawn.start), people(within & drawn.final))
        is_whole = bool(drawn.final[within].all())
        found.append(County(fips, bundle.county_names()[fips], *counts, is_whole))
    return sorted(found, key=lambda county: (-county.after, -county.before, county.fips))
