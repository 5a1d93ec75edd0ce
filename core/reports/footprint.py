"""Where a partial block lies, and the counties that it covers."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

import numpy as np

from ..output import map_files
from ..output.spreadsheets import FORMATS as TABLE_FORMATS
from ..output.tables import Rows, Value
from ..readers import bundle
from ..rules.footprint import Footprint
from ..rules.model import Holdings, Reconfiguration
from ..study import (
    County,
    Study,
)
from ..text import count, people
from . import explain

if TYPE_CHECKING:
    from ..grid.store import Grid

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
    return _file(
        study.grid,
        held,
        drawn,
        suffix,
        note,
        cells=cells,
        extra={"covers": counties_text(study.counties(drawn))},
        by_cell={"in_county": [bundle.county_names()[f"{code:05}"] for code in codes]},
    )


def no_footprint(result: Reconfiguration) -> str:
    if result.relinquished:
        return "The partial block is relinquished, so there is no boundary to draw."
    if result.outcome == "rounded_up":
        return "The 90% rule makes the partial block whole, so there is no boundary to draw."
    return "Every block is whole and covers its entire PEA, so there is no boundary to draw."


def footprint_summary(footprint: Footprint, label: str) -> str:
    today = people(footprint.cells.people(footprint.start))
    if footprint.direction == "none":
        return f"In {label}, today's area already has the target of {today}, and stays as it is."
    return (
        f"In {label}, the area {footprint.direction}s from {today} to "
        f"{people(footprint.population)}, in {count(footprint.rings, 'ring')}."
    )


def _file(
    grid: "Grid",
    holdings: Holdings,
    footprint: Footprint,
    suffix: str,
    note: str,
    *,
    cells: bool,
    extra: Mapping[str, Value] | None = None,
    by_cell: Mapping[str, Sequence[Value]] | None = None,
) -> bytes:
    """One dissolved shape, with any `extra` fields, or its cells. A table is always of cells."""
    from ..grid.edges import outline

    labels = {"incumbent": holdings.incumbent, "basis": explain.basis(holdings, note)}
    if cells or suffix in TABLE_FORMATS:
        return map_files.cells_file(grid, footprint.pea, suffix, labels, footprint.final, by_cell)
    fields: dict[str, Value] = {
        "pea": footprint.pea,
        "direction": footprint.direction,
        "target": float(footprint.target_population),
        "population": footprint.population,
        "rings": footprint.rings,
        "cells": int(footprint.final.sum()),
        **labels,
        **(extra or {}),
    }
    columns = {key: [value] for key, value in fields.items()}
    title = f"{holdings.incumbent}: partial block in PEA {footprint.pea}"
    return map_files.layer_file(
        "footprint", columns, [outline(grid, footprint.pea, footprint.final)], suffix, [title]
    )


def footprint_record(
    held: Holdings,
    drawn: Footprint | None,
    result: Reconfiguration | None,
    counties: Sequence[County],
) -> explain.Record:
    fields: explain.Record = {
        "pea": None,
        "direction": "none",
        "target_population": 0,
        "population": 0,
    }
    fields |= {"rings": 0, "cells": []}
    notices = explain.warnings(result)
    if drawn:
        fields = {
            "pea": drawn.pea,
            "direction": drawn.direction,
            "target_population": explain.number(drawn.target_population),
            "target_exact": str(drawn.target_population),
            "population": drawn.population,
            "rings": drawn.rings,
            "cells": np.column_stack((drawn.cells.row, drawn.cells.col))[drawn.final].tolist(),
        }
    elif result:
        notices.append(no_footprint(result))
    fields["counties"] = [asdict(county) for county in counties]
    return explain.record(held, fields, *notices)


def other_edge(cells: int, reading: str) -> str:
    return (
        f"This boundary depends on how the PEA's edge is read. {explain.READINGS[reading]} "
        f'(the reading "{reading}") changes {count(cells, "cell")}.'
    )
