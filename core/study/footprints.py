"""Footprints and sites on a study's grid, and the counties that a footprint covers."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Literal

import numpy as np

from ..errors import InputError
from ..planning.sites import PlacedSites
from ..readers import bundle
from ..readers.source import Loaded, Source
from ..results import Tabular
from ..rules.footprint import Edge, Footprint, draw
from ..rules.holdings import Claim, khz_by_cell
from ..rules.model import Holdings
from ..search.arrays import Ints
from ..text import count, pea_list
from .holdings import on_the_grid
from .inputs import Inputs

Follows = Literal["option1", "option2", "size"]  # the last is a block of a size that was asked for


@dataclass(frozen=True)
class County:
    """People in one county, by the cells whose internal points are in it."""

    fips: str
    name: str
    population: int
    before: int  # in today's partial holding
    after: int  # in the footprint
    is_whole: bool  # every cell of it is in the footprint


@dataclass(frozen=True, eq=False, repr=False)
class LabeledFootprint(Tabular, Footprint):
    """With what its table needs: whose it is, and where each cell lies."""

    holdings: Holdings
    county_codes: Ints
    follows: Follows


def labeled(inputs: Inputs, held: Holdings, drawn: Footprint, follows: Follows) -> LabeledFootprint:
    own = {field.name: getattr(drawn, field.name) for field in fields(Footprint)}
    codes = inputs.ledger.counties(drawn.pea)
    return LabeledFootprint(
        **own, holdings=on_the_grid(inputs, held), county_codes=codes, follows=follows
    )


def footprint(
    inputs: Inputs, held: Holdings, pea: int, fraction: Fraction, edge: Edge
) -> Footprint:
    name, holding = held.incumbent, held.by_pea.get(pea)
    if not holding or not holding.fraction:
        others = [h.pea for h in held.fractional]
        rounded = " (the 0.99 rule made it whole)" if holding and holding.blocks % 1 else ""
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


class Counties(Tabular, list[County]):
    def __init__(self, counties: Iterable[County], footprint: LabeledFootprint) -> None:
        super().__init__(counties)
        self.footprint, self.holdings = footprint, footprint.holdings


def place_sites(inputs: Inputs, incumbent: str, source: Source) -> Loaded[PlacedSites]:
    from ..grid.places import Places  # the GIS libraries are slow to load

    inputs.require_geography()
    loaded = inputs.own("sites", source, incumbent)
    if not (sites := [site for part in loaded.value for site in part]):
        raise InputError(*loaded.notices)
    places = Places(inputs.grid, [s.longitude for s in sites], [s.latitude for s in sites])
    # A site is served if it lies in a license's own area, wherever its cell's point is.
    bearing = (x for x in inputs.licenses if x.incumbent == incumbent or x.area.is_rsa)
    claims = [Claim(x, inside) for x in bearing if (inside := places.within(x.area)).any()]
    khz = khz_by_cell(claims, len(sites), incumbent, inputs.readings.overlap)
    notices = list(loaded.notices)
    nowhere = (site for site, pea in zip(sites, places.peas, strict=True) if not pea)
    if eastern := [site for site in nowhere if site.longitude > 0]:
        notices.append(
            f"{source.name} has {count(len(eastern), 'site')} in no PEA with a longitude above "
            "zero. Longitudes in the Americas are negative."
        )
    return Loaded(PlacedSites(sites, places.peas, khz, places.cells), tuple(notices))
