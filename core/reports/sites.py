"""What a result means for sites."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import partial

from ..facts import Notice
from ..output.report import Report
from ..output.tables import Rows
from ..readers import bundle
from ..rules.model import Firmness
from ..study import SiteOutcome, Survey
from ..text import count, listing
from . import explain
from .explain import Followed
from .option2 import proposal_followed, safety_fields, safety_notices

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
        return _rows(
            worst
        ), f"Of {len(losing):,} sites that lose any, these lose most. A file has all."
    return _rows(
        worst
    ), f"No {'other site' if worst else 'site'} loses any spectrum. A file has all."


def _named(sites: Sequence[SiteOutcome], names: int) -> str:
    return listing((site.name for site in sites), names) if names else count(len(sites), "site")


def sites_report(survey: Survey, followed: Followed | None = None) -> Report:
    """Without `followed`, it says only what the survey itself shows of how sure its result is."""
    result = survey.result
    if not followed:
        alone = Followed(result, explain.proof_risks(result))
        followed = proposal_followed(survey.safety) if survey.safety else alone
    rows, left_out = rows_to_read(survey)
    firmness, risks = followed.firmness, followed.risks

    def make(names: int) -> Report:
        gets = explain.preview(result, firmness or "firm")
        return explain.report(
            survey.holdings,
            losses(survey, "Option 1" if firmness else "this proposal", names),
            detail=_counts(survey),
            more=[f"{gets} {keeping(survey, names)}" if survey.pins is not None else gets],
            risks=[*site_risks(survey, firmness, names), *risks],
            notices=survey.notices,
            labels=[explain.proof_label(result)],
            tables=lambda: [rows],
            after=[left_out],
            rows=partial(site_rows, survey),
        )

    return explain.fitted(make)


def losses(survey: Survey, under: str, names: int) -> str:
    if not any(site.mhz_before for site in survey.sites):
        return "No site has this incumbent's spectrum today. Check the coordinates."
    total = count(len(survey.sites), "site")
    if not (lost := survey.lost):
        return f"Of {total}, none loses all its spectrum under {under}."
    verb = "loses all its" if len(lost) == 1 else "lose all their"
    which = f": {_named(lost, names)}" if names else ""
    return f"Of {total}, {len(lost):,} {verb} spectrum under {under}{which}."


def _counts(survey: Survey) -> str:
    others = {
        "Losing some": sum(0 < site.mhz_after < site.mhz_before for site in survey.sites),
        "With none today": sum(bool(site.pea and not site.mhz_before) for site in survey.sites),
        "In no PEA": sum(site.pea is None for site in survey.sites),
    }
    return " ".join(f"{label}: {count(n, 'site')}." for label, n in others.items() if n)


def site_risks(survey: Survey, firmness: Firmness | None, names: int) -> list[Notice]:
    """`firmness` is Option 1's, where the sites follow that."""
    said = []
    if firmness and (exposed := survey.exposed(firmness)):
        said.append(f"Option 1 could also leave nothing at {_named(exposed, names)}.")
    if near := [site for site in survey.sites if site.near_boundary]:
        where = _named(near, names)
        said.append(
            f"Our boundary is an estimate, so the FCC's may fall on the other side of {where}."
        )
    return [Notice("sites", text) for text in said]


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


def survey_record(found: Survey, firmness: Firmness | None) -> explain.Record:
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
    return explain.record(
        found.holdings,
        fields | safety_fields(found.safety),
        *found.notices,
        *explain.warnings(found.result),
        *safety_notices(found.safety),
    )
