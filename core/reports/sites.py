"""What a result means for sites."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import asdict

from ..facts import Caveat
from ..output.tables import Rows
from ..readers import bundle
from ..rules.model import Firmness, Holdings
from ..study import (
    SiteOutcome,
    Survey,
)
from ..text import count, listing
from ..uncertainty.certainty import Certainty
from . import explain
from .option1 import option1_is
from .plan import fitted_words

MOST_ROWS = 50  # that a terminal lists in full
WORST_ROWS = 20


def site_change(site: SiteOutcome) -> str:
    if site.pea is None:
        return "loses all: in no PEA" if site.loses_all else "in no PEA"
    if site.loses_all:
        return "loses all"
    if site.mhz_after == site.mhz_before:
        return "unchanged" if site.mhz_after else "none before or after"
    return "gains" if site.mhz_after > site.mhz_before else "loses some"


def site_rows(survey: Survey) -> Rows:
    return _rows(survey.sites)


def _rows(sites: Iterable[SiteOutcome]) -> Rows:
    return [
        {
            "site": site.name,
            "pea": site.pea,
            "name": bundle.peas()[site.pea].name if site.pea else "",
            "mhz_before": site.mhz_before,
            "mhz_after": site.mhz_after,
            "change": site_change(site) + (", but near the boundary" if site.near_boundary else ""),
            "latitude": site.latitude,
            "longitude": site.longitude,
        }
        for site in sites
    ]


def rows_to_read(survey: Survey) -> tuple[Rows, str]:
    """Every site, or of many only those that lose most, with a sentence that says so."""
    if len(survey.sites) <= MOST_ROWS:
        return site_rows(survey), ""
    losing = [site for site in survey.sites if site.mhz_after < site.mhz_before]
    worst = heapq.nlargest(
        WORST_ROWS, losing, key=lambda site: (site.loses_all, site.mhz_before - site.mhz_after)
    )
    if len(worst) < len(losing):
        return _rows(worst), f"Of {len(losing):,} sites that lose any, these lose most."
    return _rows(worst), f"No {'other site' if worst else 'site'} loses any spectrum."


def _named(sites: Sequence[SiteOutcome], names: int) -> str:
    return listing((site.name for site in sites), names) if names else count(len(sites), "site")


def near_boundary(survey: Survey, names: int = 5) -> str:
    if not (near := [site for site in survey.sites if site.near_boundary]):
        return ""
    where = _named(near, names)
    return f"Our boundary is an estimate, so the FCC's may fall on the other side of {where}."


def sites_summary(survey: Survey, firmness: Firmness | None = None, names: int = 5) -> str:
    """`firmness` is Option 1's, where the sites follow that. Each list has up to `names`."""
    sites, lost = survey.sites, survey.lost
    others = {
        "Losing some": sum(0 < site.mhz_after < site.mhz_before for site in sites),
        "With none today": sum(bool(site.pea and not site.mhz_before) for site in sites),
        "In no PEA": sum(site.pea is None for site in sites),
    }
    counts = [f"{label}: {count(n, 'site')}." for label, n in others.items() if n]
    if not any(site.mhz_before for site in sites):
        return " ".join(
            ["No site has this incumbent's spectrum today. Check the coordinates.", *counts]
        )

    total, under = count(len(sites), "site"), "Option 1" if firmness else "this proposal"
    if lost:
        verb = "loses all its" if len(lost) == 1 else "lose all their"
        which = f": {_named(lost, names)}" if names else ""
        said = [f"Of {total}, {len(lost):,} {verb} spectrum under {under}{which}."]
    else:
        said = [f"Of {total}, none loses all its spectrum under {under}."]
    if firmness and (exposed := survey.exposed(firmness)):
        where = _named(exposed, names)
        said.append(f"But Option 1 is {firmness}, and could also leave nothing at {where}.")
    return " ".join(filter(None, [*said, near_boundary(survey, names), *counts]))


def keeping(survey: Survey, names: int = 5) -> str:
    """What is pinned to keep the sites, and whether another proposal could keep more."""
    pins, place = survey.pins, explain.places(survey.result.holdings)
    assert pins is not None

    def named(peas: frozenset[int]) -> str:
        if names:
            return listing((place[pea] for pea in sorted(peas)), names)
        return count(len(peas), "PEA")

    ways = {"up": pins.up, "down": pins.down}
    clauses = [f"{named(peas)} {way}" for way, peas in ways.items() if peas]
    if pins.partial:
        clauses.append(f"{place[pins.partial]} as the partial block")
    pinned = f"Pinned: {'; '.join(clauses)}." if clauses else "Nothing is pinned."
    if not any(site.mhz_before for site in survey.sites):
        return pinned
    if not survey.lost:
        return f"{pinned} On our counts, every site that has spectrum today keeps some."
    lost = count(len(survey.lost), "site")
    if survey.keeps_most:
        fewest = f"no proposal loses fewer than {lost}"
        return f"{pinned} On our counts and with any pins of yours, {fewest}."
    return f"{pinned} It loses {lost}: the best that we tried, and another may keep more."


def sites_under(survey: Survey, option1: Certainty | None) -> list[str]:
    """`option1` is how sure that is, where the sites follow it."""
    firmness = option1.firmness if option1 else None
    gets, sure = explain.gets(survey.result), ""
    if option1 and not (option1.firmness != "firm" and survey.exposed(option1.firmness)):
        illustrative = Caveat.ILLUSTRATIVE_WEIGHTS in survey.holdings.caveats
        start = "On these weights, " if illustrative and survey.holdings.fractional else ""
        sure = f"{start}{option1_is(option1)}."
    if firmness not in (None, "firm"):
        gets = f"In this one possible result, {gets}"
    return fitted_words(lambda names: [sites_summary(survey, firmness, names), f"{gets} {sure}"])


def sites_kept(survey: Survey) -> list[str]:
    def paragraphs(names: int) -> list[str]:
        proposal = f"{explain.gets(survey.result)} {keeping(survey, names)}"
        return [sites_summary(survey, None, names), proposal]

    return fitted_words(paragraphs)


def survey_record(held: Holdings, found: Survey, firmness: Firmness | None) -> explain.Record:
    exposed = set(found.exposed(firmness)) if firmness else set()
    sites = [
        {
            **asdict(site),
            "mhz_before": explain.number(site.mhz_before),
            "loses_all": site.loses_all,
            "could_lose_all": site in exposed,
        }
        for site in found.sites
    ]
    fields = explain.configuration(found.result) | {"firmness": firmness, "sites": sites}
    if found.pins is not None:
        pins = found.pins
        fields["pins"] = {"up": sorted(pins.up), "down": sorted(pins.down), "partial": pins.partial}
        fields["keeps_most"] = found.keeps_most
    return explain.record(held, fields, *found.notices, *explain.warnings(found.result))
