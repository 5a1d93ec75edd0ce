"""Where a partial block lies, and the counties that it covers."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ..facts import Notice
from ..output import map_files
from ..output.report import Report
from ..output.spreadsheets import FORMATS as TABLE_FORMATS
from ..output.tables import Rows, Value
from ..readers import bundle
from ..rules.footprint import Footprint
from ..rules.model import Holdings, Reconfiguration
from ..study import Counties, County, LabeledFootprint, Study
from ..text import count, people
from . import explain
from .explain import Followed

if TYPE_CHECKING:
    pass

MOST_NAMES = 5
FOLLOWS = {
    "option1": "under Option 1",
    "option2": "under an Option 2 proposal",
    "size": "a size to try, and not a result",
}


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


def footprint_report(
    drawn: LabeledFootprint, followed: Followed | None = None, study: Study | None = None
) -> Report:
    """The `study` adds the counties, and the other reading of the PEA's edge."""
    held = drawn.holdings
    risks, gets = list(followed.risks) if followed else [], ""
    if followed:
        gets = explain.preview(followed.result, followed.firmness or "firm")
    counties = study.counties(drawn) if study else []
    if study and (cells := study.under_other_edge(held.incumbent, drawn)):
        risks.append(Notice("assumes", other_edge(cells, study.readings.other_edge)))
    summary = footprint_summary(drawn, held.by_pea[drawn.pea].label)
    return explain.report(
        held,
        f"What if, and not a result: i{summary[1:]}" if drawn.follows == "size" else summary,
        detail=gets,
        risks=risks,
        labels=[FOLLOWS[drawn.follows], explain.proof_label(followed.result) if followed else ""],
        tables=lambda: [county_rows(counties)],
        after=[counties_summary(counties)],
        rows=partial(_cell_rows, drawn),
    )


def no_footprint_report(followed: Followed, held: Holdings) -> Report:
    gets = explain.preview(followed.result, followed.firmness or "firm")
    return explain.report(held, gets, detail=no_footprint(followed.result), risks=followed.risks)


def counties_report(found: Counties) -> Report:
    return replace(footprint_report(found.footprint), rows=partial(county_rows, found))


def _cell_rows(drawn: LabeledFootprint) -> Rows:
    cells, codes = map_files.cell_rows(drawn.cells, drawn.final), drawn.county_codes[drawn.final]
    return [
        {
            **cell,
            "in_county": bundle.county_names()[f"{code:05}"],
            "incumbent": drawn.holdings.incumbent,
        }
        for cell, code in zip(cells, codes.tolist(), strict=True)
    ]


def footprint_file(
    study: Study, drawn: LabeledFootprint, report: Report, suffix: str, *, cells: bool
) -> bytes:
    """One dissolved shape that lists its counties, or each cell. A table is always of cells."""
    if cells or suffix in TABLE_FORMATS:
        return map_files.cells_file(study.grid, drawn.pea, suffix, report.file_rows(), drawn.final)
    fields: dict[str, Value] = {
        "pea": drawn.pea,
        "direction": drawn.direction,
        "target": float(drawn.target_population),
        "population": drawn.population,
        "rings": drawn.rings,
        "cells": int(drawn.final.sum()),
        "incumbent": report.incumbent,
        "basis": report.basis,
        "covers": counties_text(study.counties(drawn)),
    }
    columns = {key: [value] for key, value in report.labeled([fields])[0].items()}
    title = f"{report.incumbent}: partial block in PEA {drawn.pea}, {FOLLOWS[drawn.follows]}"
    return map_files.layer_file("footprint", columns, [study.shape(drawn)], suffix, [title])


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
