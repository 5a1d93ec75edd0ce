"""A study's licenses, with any changes made, as a table that loads again."""

from collections.abc import Sequence

import shapely

from ..output.report import basis
from ..output.tables import Rows, Value
from ..readers import bundle
from ..rules.licenses import CHANNELS, Area, Band, License, Rectangle
from ..study import Study
from ..text import count, listing

# The reader refuses such a row, so that no partition is ever taken for an RSA or a whole PEA.
_NO_TABLE_HOLDS_IT = "a partition that only its ULS file describes"


def rows(study: Study) -> Rows:
    labels = basis(study.caveats)
    return [{**row(found), "basis": labels} for found in study.licenses]


def row(found: License) -> dict[str, Value]:
    area = found.area
    counties, geometry = _counties(area), ""
    corners = area.rectangle._asdict() if area.rectangle else dict.fromkeys(Rectangle._fields)
    if not _fits(area):
        counties, corners, geometry = [], dict.fromkeys(corners), _NO_TABLE_HOLDS_IT
    elif area.polygon:
        geometry = shapely.to_wkt(shapely.from_wkb(area.polygon), rounding_precision=-1)
    return {
        "incumbent": found.incumbent,
        "call_sign": found.call_sign,
        "frn": found.frn,
        "channels": _channels(found.bands),
        "pea": area.pea,
        "counties": " ".join(counties),
        **corners,
        "geometry": geometry,
    }


def warning(study: Study) -> str:
    """Empty if the whole table loads again."""
    unfit = dict.fromkeys(found.label for found in study.licenses if not _fits(found.area))
    if not unfit:
        return ""
    return (
        f"A table cannot hold the area of {count(len(unfit), 'license')} ({listing(unfit, 5)}), "
        "so those rows will not load. Save the study to keep them."
    )


def _fits(area: Area) -> bool:
    """A table's shapes are RSAs, and have no holes but counties."""
    if area.is_rsa:
        return not area.without
    if any(part.rectangle or part.polygon for part in (area, *area.without)):
        return False
    if any(hole.without or not hole.counties for hole in area.without):
        return False
    return not area.without or bool(_counties(area))


def _counties(area: Area) -> list[str]:
    if not area.without:
        return list(area.counties)
    every = area.counties or [c for c, pea in bundle.county_peas().items() if pea == area.pea]
    return sorted({*every} - {county for hole in area.without for county in hole.counties})


def _channels(bands: Sequence[Band]) -> str:
    """By name, unless one is only part of a channel: the reader takes names or ranges, not both."""
    if all(band in CHANNELS.values() for band in bands):
        return " ".join(map(str, bands))
    return ", ".join(f"{band.low / 1000:.8g}-{band.high / 1000:.8g}" for band in bands)
