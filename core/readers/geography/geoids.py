"""What kind of census unit a table's ids name, if any."""

import numpy as np
import shapely

from ...rules.cells import Floats, Ints, Mask
from .. import bundle
from . import boundaries
from .points import BLOCK, BLOCK_GROUP, COUNTY, TRACT, zip_areas

FAR_DEGREES = 1.0  # from a county or PEA: more than a loosely placed point explains
_LEVELS = {4: COUNTY, 5: COUNTY, 10: TRACT, 11: TRACT, 12: BLOCK_GROUP, 14: BLOCK, 15: BLOCK}


def levels(geoid: Ints) -> Ints:
    """Each GEOID's length with any leading zero, or 0 if no unit has that length."""
    digits = np.searchsorted(10 ** np.arange(16), geoid, "right")
    level = np.array([_LEVELS.get(n, 0) for n in range(17)])[digits]
    # Eleven digits are a tract, or a block group in a state whose code begins with zero.
    either = geoid[digits == TRACT]
    if _known(either // 10**7).sum() > _known(either // 10**6).sum():
        level[digits == TRACT] = BLOCK_GROUP
    return level


def counties(geoid: Ints, level: Ints) -> Ints:
    return geoid // 10 ** (level - COUNTY).clip(min=0)


def whole_counties(county: Ints, population: Floats, latitude: Floats, longitude: Floats) -> Mask:
    """Of the rows with only a county's code, those that are its total: it has no other such row."""
    distinct = np.unique(np.c_[county, population, latitude, longitude], axis=0)
    codes, rows = np.unique(distinct[:, 0], return_counts=True)
    return np.isin(county, codes[rows == 1])


def are_census_codes(county: Ints, doubtful: Mask, latitude: Floats, longitude: Floats) -> bool:
    """Whether at least half of the ids name counties. A doubtful one must be at its county too.

    Over a third of the county codes are also ZIP codes, nearly always of another state.
    """
    right = _known(county)
    if (check := right & doubtful).any():
        right[check] = _at_county(county[check], latitude[check], longitude[check])
    return bool(2 * right.sum() >= np.count_nonzero(county))


def _known(county: Ints) -> Mask:
    return np.isin(county, [int(code) for code in bundle.county_peas()])


def _at_county(county: Ints, latitude: Floats, longitude: Floats) -> Mask:
    """Near the county of that code, and no nearer to the ZIP area of that code."""
    codes, which = np.unique(county, return_inverse=True)
    shapes = [boundaries.county(f"{code:05}") for code in codes]
    west, south, east, north = shapely.bounds(shapes)[which].T
    beyond = np.max([west - longitude, longitude - east, south - latitude, latitude - north], 0)
    zips, places = zip_areas(), np.full((10**5, 2), np.inf)
    coded = np.isfinite(zips["zcta"])
    places[zips["zcta"][coded].astype(int)] = np.c_[zips["longitude"], zips["latitude"]][coded]
    from_zip = abs(places[county] - np.c_[longitude, latitude]).max(axis=1)
    return np.asarray(beyond <= from_zip.clip(max=FAR_DEGREES))
