"""What the error model needs to know of an incumbent's licenses, read from the grid."""

from collections.abc import Iterable, Sequence

from ..grid.squares import squares
from ..rules.holdings import Claim
from ..rules.licenses import Area
from ..rules.model import Holding
from ..uncertainty.error_model import Estimate
from .ledger import Ledger


def estimates(ledger: Ledger, incumbent: str, holdings: Iterable[Holding]) -> list[Estimate]:
    """For those of these measured holdings where our count may differ from the FCC's."""
    held = {holding.pea: holding for holding in holdings}
    grid = ledger.grid
    cuts = {
        pea: areas
        for pea in sorted(held)
        if grid.peas[pea].method != "fcc"
        and grid.peas[pea].population
        and (areas := _cuts(ledger.claims(pea, incumbent)))
    }
    found = []
    for pea, cells in zip(cuts, squares(grid, list(cuts)), strict=True):
        khz = ledger.khz(incumbent, pea)
        if khz.min() < khz.max():
            by_county = _follow_county_lines(cuts[pea])
            found.append(Estimate.of(held[pea], grid.peas[pea].method, by_county, cells, khz))
    return found


def _cuts(claims: Sequence[Claim]) -> list[Area]:
    """The areas that cover a part of the PEA."""
    return [c.license.area for c in claims if c.cells is not None and not c.cells.all()]


def _follow_county_lines(areas: Sequence[Area]) -> bool:
    parts = [part for area in areas for part in (area, *area.without)]
    return not any(part.rectangle or part.polygon for part in parts)
