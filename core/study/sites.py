"""A file of sites, placed on a study's grid and under its licenses."""

from ..errors import InputError
from ..grid.places import Places
from ..planning.sites import PlacedSites
from ..readers.source import Loaded, Source
from ..rules.holdings import Claim, khz_by_cell
from ..text import count
from .inputs import Inputs


def place_sites(inputs: Inputs, incumbent: str, source: Source) -> Loaded[PlacedSites]:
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
