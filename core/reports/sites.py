"""What a result means for sites, in words and tables."""

from ..readers import bundle
from ..rules.model import Firmness
from ..study import SiteOutcome, Survey
from ..text import count, listing, pea_list
from .tables import Rows


def site_change(site: SiteOutcome) -> str:
    if site.pea is None:
        return "loses all: in no PEA" if site.loses_all else "in no PEA"
    if site.loses_all:
        return "loses all"
    if site.mhz_after == site.mhz_before:
        return "unchanged" if site.mhz_after else "none before or after"
    return "gains" if site.mhz_after > site.mhz_before else "loses some"


def site_rows(survey: Survey) -> Rows:
    return [
        {
            "site": site.name,
            "pea": site.pea,
            "name": bundle.peas()[site.pea].name if site.pea else "",
            "mhz_before": site.mhz_before,
            "mhz_after": site.mhz_after,
            "change": site_change(site) + ", but near the boundary" * site.near_boundary,
            "latitude": site.latitude,
            "longitude": site.longitude,
        }
        for site in survey.sites
    ]


def near_boundary(survey: Survey) -> str:
    if not (near := [site.name for site in survey.sites if site.near_boundary]):
        return ""
    names = listing(near, 5)
    return f"Our boundary is an estimate, so the FCC's may fall on the other side of {names}."


def sites_summary(survey: Survey, firmness: Firmness | None = None) -> str:
    """`firmness` is Option 1's, where the sites follow that."""
    sites, lost = survey.sites, survey.lost
    total, under = count(len(sites), "site"), "Option 1" if firmness else "this proposal"
    outside = sum(site.pea is None for site in sites)
    others = {
        "Losing some": sum(0 < site.mhz_after < site.mhz_before for site in sites),
        "With none today": sum(bool(site.pea and not site.mhz_before) for site in sites),
        "In no PEA": outside,
    }
    rest = "".join(f" {label}: {count(n, 'site')}." for label, n in others.items() if n)
    if not any(site.mhz_before for site in sites):
        return f"No site has this incumbent's spectrum today. Check the coordinates.{rest}"
    rest = f" {near_boundary(survey)}".rstrip() + rest
    if firmness and (exposed := survey.exposed(firmness)):
        names = listing((site.name for site in exposed), 5)
        rest = f" But Option 1 is {firmness}, and could also leave nothing at {names}.{rest}"
    if not lost:
        return f"Of {total}, none loses all its spectrum under {under}.{rest}"
    verb = "loses all its" if len(lost) == 1 else "lose all their"
    names = listing((site.name for site in lost), 5)
    return f"Of {total}, {len(lost):,} {verb} spectrum under {under}: {names}.{rest}"


def keeping(survey: Survey) -> str:
    """What was pinned to keep the sites, and which could not be kept."""
    assert survey.pins is not None
    pins = [f"{pea_list(survey.pins.up)} up"] if survey.pins.up else []
    pins += [f"{pea_list(survey.pins.down)} down"] if survey.pins.down else []
    pins += [f"PEA {survey.pins.partial} as the partial block"] if survey.pins.partial else []
    pinned = f"Pinned: {' and '.join(pins)}." if pins else "Nothing is pinned."
    if not any(site.mhz_before for site in survey.sites):
        return pinned
    if not survey.lost:
        return f"{pinned} On our counts, every site that has spectrum today keeps some."
    names = listing((site.name for site in survey.lost), 8)
    claim = (
        "No acceptable proposal keeps more sites, on our counts and with any pins of yours."
        if survey.keeps_most
        else "This is the best proposal that we tried, and another may keep more."
    )
    return f"{pinned} {claim} Not kept: {names}."
