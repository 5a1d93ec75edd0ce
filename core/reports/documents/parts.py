"""What several documents show. Each has a macro of the same name in parts.html."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING

from ...errors import InputError
from ...facts import CAVEATS
from ...rules.model import Holdings, Reconfiguration
from ...study import Fingerprint, Outlook, Study
from ...text import count
from .. import certainty, explain
from ..counties import county_rows
from ..provenance import population_rows
from ..tables import Rows

if TYPE_CHECKING:
    from ..drawings import Drawing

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


def changes(result: Reconfiguration | None) -> "Drawing | None":
    """The map of what a result gains and gives up."""
    from .. import drawings  # the GIS libraries are slow to load

    return drawings.changes(result) if result and result.holdings.fractional else None


def partial_block(study: Study, result: Reconfiguration | None) -> PartialBlock | None:
    """Its map and counties, or else why it cannot be drawn."""
    from ...grid.shapes import dissolved
    from .. import drawings

    try:
        if not result or not (drawn := study.footprint(result)):
            return None
    except InputError as error:
        return PartialBlock(str(error), None, [])
    today = dissolved(study.grid.mesh(drawn.pea), drawn.start)
    return PartialBlock(
        explain.footprint_summary(drawn, result.holdings.by_pea[drawn.pea].label),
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


def reasons(study: Study, outlook: Outlook) -> list[str]:
    """Why Option 1 gives this, for an appendix. It takes no further search."""
    return certainty.why(outlook, {}, study.readings.other_overlap)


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


def own_notices(held: Holdings) -> list[str]:
    """Facts about the whole study may name other incumbents, so they are only counted."""
    said = [CAVEATS[caveat] for caveat in held.caveats]
    said += [fact.text for fact in held.facts if fact.scope != "others"]
    if withheld := sum(fact.scope == "others" for fact in held.facts):
        said.append(
            f"This page leaves out {count(withheld, 'note')} on the input files as a whole, which "
            "may name other holders. If a license seems to be missing, ask whoever prepared it."
        )
    return said


def input_rows(study: Study, more: Iterable[Fingerprint]) -> Rows:
    files = [*more, *study.files]
    if study.has_geography:
        files.append(Fingerprint("grid", "the grid's content", study.grid.fingerprint))
    return [asdict(file) for file in files]
