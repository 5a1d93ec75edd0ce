"""The counties in a footprint: in words, in a table and in its map file."""

from collections.abc import Sequence

from ..readers import bundle
from ..rules.footprint import Footprint
from ..rules.model import Holdings
from ..study import County, Study
from . import map_files
from .tables import Rows

MOST_NAMES = 5


def county_rows(counties: Sequence[County]) -> Rows:
    return [
        {
            "county": county.name,
            "fips": county.fips,
            "population": county.population,
            "people_before": county.before,
            "people_after": county.after,
            "in_the_block": "all" if county.is_whole else "part" if county.after else "no one",
        }
        for county in counties
    ]


def counties_text(counties: Sequence[County]) -> str:
    """For one field of a map file."""
    return "; ".join(f"{c.name}: {c.before:,} people before, {c.after:,} after" for c in counties)


def counties_summary(counties: Sequence[County]) -> str:
    whole = [county.name for county in counties if county.is_whole]
    part = [county.name for county in counties if county.after and not county.is_whole]
    sentences = []
    for extent, names in (("all", whole), ("part", part)):
        if len(names) > MOST_NAMES:
            names[MOST_NAMES:] = [f"and {len(names) - MOST_NAMES:,} more"]
        if names:  # a county's name has a comma of its own
            sentences.append(f"The block covers {extent} of {'; '.join(names)}.")
    return " ".join(sentences)


def footprint_file(
    study: Study, held: Holdings, drawn: Footprint, suffix: str, note: str, *, cells: bool
) -> bytes:
    """One shape lists its counties, and each cell names its own."""
    codes = study.county_codes(drawn.pea)[drawn.final].tolist()
    return map_files.footprint_file(
        study.grid,
        held,
        drawn,
        suffix,
        note,
        cells=cells,
        extra={"covers": counties_text(study.counties(drawn))},
        by_cell={"in_county": [bundle.county_names()[f"{code:05}"] for code in codes]},
    )
