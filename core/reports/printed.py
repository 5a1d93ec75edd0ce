"""What several printed documents show. Each has a macro of the same name in parts.html."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..output import palette
from ..output.tables import Rows
from ..readers import bundle
from ..rules.model import Holdings, Reconfiguration
from ..rules.statement import Account, Statement
from ..study import Fingerprint, Study
from ..text import count, listing, pea_list, percent
from . import explain
from .footprint import county_rows, footprint_summary

if TYPE_CHECKING:
    from ..grid.store import Grid
    from ..output.drawings import Drawing

EXACTNESS = {
    "zip areas": "Approximate: ZIP areas spread over cells, scaled to each PEA's official total",
    "block groups": "Close: true counts, placed by block group",
    "points": "As exact as the points supplied",
    "blocks": "The FCC's method: census blocks",
    "fcc": "The FCC's own grid",
}
OVERLAP_READINGS = {
    "net": "A rectangular service area (RSA) takes its people out of the PEA license on its "
    "channel, whoever holds it, since 47 CFR 30.102 does not let that license operate there. One "
    "incumbent counts a person once on a channel. The guide does not mention overlaps.",
    "sum": "Each license counts everyone in its area, whatever else is on its channel. The guide "
    "does not mention overlaps.",
}
EDGE_READINGS = {
    "shrink": "A partial block that shrinks also loses cells along the PEA's own edge.",
    "keep": "A partial block that shrinks keeps the cells along the PEA's own edge.",
}


@dataclass(frozen=True)
class PartialBlock:
    summary: str
    map: "Drawing | None"
    counties: Rows


@dataclass(frozen=True)
class Sources:
    """What someone needs to get the same figures again."""

    files: Rows
    population: Rows  # none, where a holdings file needs no grid
    boundaries: str
    seed: int | None


def changes(result: Reconfiguration | None, abreast: int = 1) -> "Drawing | None":
    """The map of what a result gains and gives up, as one of so many side by side."""
    if not result or not result.holdings.fractional:
        return None
    kinds = {held.pea: explain.kind_of_change(result, held) for held in result.holdings.peas}
    labels = {pea: palette.CHANGE_LABELS[kind] for pea, kind in kinds.items()}
    partial = [pea for pea, kind in kinds.items() if kind == "partial"]
    left = [pea for pea, kind in kinds.items() if kind == "leaves"]
    return country(labels, palette.CHANGE_TITLE, partial, left, abreast)


def country(labels: Mapping[int, str], title: str, *options: Any) -> "Drawing":
    from ..output import drawings  # the GIS libraries are slow to load

    return drawings.country(labels, palette.ODDS_COLORS, title, *options)


def partial_block(study: Study, result: Reconfiguration | None) -> PartialBlock | None:
    """Its map and counties, or else why it cannot be drawn."""
    from ..output import drawings

    try:
        if not result or not (drawn := study.footprint(result)):
            return None
    except InputError as error:
        return PartialBlock(str(error), None, [])
    today = study.grid.dissolved(drawn.pea, drawn.start)
    return PartialBlock(
        footprint_summary(drawn, result.holdings.by_pea[drawn.pea].label),
        drawings.footprint(drawn.pea, today, study.shape(drawn)),
        county_rows(study.counties(drawn)),
    )


def readings(
    study: Study, held: Holdings, result: Reconfiguration | None = None, *, by_license: bool = False
) -> list[str]:
    """Those of our own readings of the guide that bear on these holdings and this result.

    `by_license` says that the page measures licenses, even if a holdings file gives the totals.
    """
    found = []
    if by_license or any(holding.contributions for holding in held.peas):
        found.append(OVERLAP_READINGS[study.readings.overlap])
    if any(holding.whole_blocks > holding.blocks for holding in held.peas):
        found.append("A PEA that the 0.99 rule rounds up is whole, and is not reconfigured.")
    if result and result.outcome == "rounded_up":
        found.append("Exactly 90% of a block rounds up. The guide says both “at least” and “over”.")
    if result and result.kept_partial and study.has_geography:
        found.append(
            "The partial block starts from the area in which more is held today than the PEA's "
            f"whole blocks. {EDGE_READINGS[study.readings.edge]}"
        )
    return found


def sources(
    study: Study, held: Holdings, more: Iterable[Fingerprint] = (), seed: int | None = None
) -> Sources:
    """`more` has any files beside the study's own."""
    files = input_rows(study, more)
    if not study.has_geography:
        return Sources(files, [], "", seed)
    population = population_rows(study.grid, held.by_pea.keys() & study.grid.peas.keys())
    return Sources(files, population, study.grid.meta["boundaries"], seed)


def unnamed(found: Sources) -> Sources:
    """For a page that goes to one incumbent: a file's name may be another's."""
    files = [{"role": file["role"], "sha256": file["sha256"]} for file in found.files]
    return replace(found, files=files)


def input_rows(study: Study, more: Iterable[Fingerprint]) -> Rows:
    files = [*more, *study.files]
    if study.has_geography:
        files.append(Fingerprint("grid", "the grid's content", study.grid.fingerprint))
    return [asdict(file) for file in files]


def population_rows(grid: "Grid", peas: Iterable[int]) -> Rows:
    """One row for each way in which these PEAs got their people."""
    groups = defaultdict(list)
    for pea in peas:
        groups[grid.peas[pea].method].append(grid.peas[pea])
    return [
        {
            "how_exact": EXACTNESS[method],
            "source": listing(dict.fromkeys(record.source for record in records), 60),
            "where": pea_list((record.pea for record in records), 5),
            "population": sum(record.population for record in records),
            "official_population": sum(bundle.peas()[r.pea].population for r in records),
        }
        for method, records in groups.items()
    ]


NOTHING = "nothing in this PEA"


def call_signs(account: Account) -> str:
    return ", ".join(dict.fromkeys(line.license.label for line in account.lines))


def replacement_rows(statement: Statement, result: Reconfiguration | None) -> Rows:
    """By PEA, with those that the incumbent leaves. With no result, it gives up everything."""
    return [
        {
            "pea": account.pea,
            "name": account.holding.name,
            "licenses_today": call_signs(account),
            "blocks_held": account.holding.blocks,
            "replaced_by": _modified(result, account.pea) if result else NOTHING,
        }
        for account in statement.peas
    ]


def _modified(result: Reconfiguration, pea: int) -> str:
    licenses = []
    if pea in result.holdings.by_pea and (whole := result.whole_blocks(pea)):
        licenses.append(count(whole, "whole block"))
    if result.kept_partial and pea == result.partial_pea:
        licenses.append(f"a partial block for {percent(result.partial_fraction)} of its people")
    return " and ".join(licenses) or NOTHING
