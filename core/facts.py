"""What a result rests on, and what was noticed on the way to it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal


class Caveat(StrEnum):
    """A label that goes wherever a result goes. They are shown in this order."""

    WHAT_IF = "what-if licenses"
    FICTIONAL_LICENSES = "fictional licenses"
    ILLUSTRATIVE_WEIGHTS = "illustrative weights"
    ROUNDED_WEIGHTS = "rounded weights"
    ESTIMATED_TOTALS = "estimated totals"
    OVERLAPS_SUMMED = "overlaps summed"
    EDGE_KEPT = "PEA edge kept"
    APPROXIMATE_PLACEMENT = "approximate placement"
    APPROXIMATE_POPULATION = "approximate population"


CAVEATS = {
    Caveat.WHAT_IF: "What-if licenses: results are for the licenses as you changed them, not as "
    "they were loaded.",
    Caveat.FICTIONAL_LICENSES: "Fictional licenses: the sample stands for no real company.",
    Caveat.ILLUSTRATIVE_WEIGHTS: "Illustrative weights: they come from a formula, not from the "
    "FCC.",
    Caveat.ROUNDED_WEIGHTS: "Rounded weights: results are for the weights as you asked to round "
    "them, and may differ from those for the weights as given.",
    Caveat.ESTIMATED_TOTALS: "Estimated totals: the holdings file says that its figures are "
    "estimates, not the FCC's. Load the licenses alone to see how firm the result is.",
    Caveat.OVERLAPS_SUMMED: "Overlaps summed: each license counts every cell in its area, "
    "whatever else is on its channel.",
    Caveat.EDGE_KEPT: "PEA edge kept: a shrinking footprint loses no ring along the PEA's own "
    "edge.",
    Caveat.APPROXIMATE_PLACEMENT: "Approximate placement: people are placed by points that are "
    "not the FCC's census blocks. Coverage within a PEA and footprints may differ from the FCC's.",
    Caveat.APPROXIMATE_POPULATION: "Approximate population: people are placed by ZIP area. "
    "Whole-PEA licenses are exact; other coverage and footprints are estimates.",
}


Kind = Literal[
    # Of the files, and of who is who
    "reading", "affiliates", "frn", "repeated", "copy", "totals",
    # Of a what-if
    "what_if", "overruled",
    # Of one incumbent's holdings
    "worthless", "encumbered", "shared", "population", "nearly_whole", "channels",
    # Of its filings
    "merged", "set_aside", "relinquish", "unread",
    # Of a result
    "assurance", "tied", "fragile", "assumes", "unproven", "rejection", "rounding", "money",
    "prices", "sites", "unresolved",
]  # fmt: skip
# Of this incumbent alone; of the study, and it bears on this one; or perhaps of others.
Scope = Literal["own", "shared", "others"]


@dataclass(frozen=True)
class Notice:
    """It is worded where it is noticed. Code decides by its kind and scope, never by its text."""

    kind: Kind
    text: str
    scope: Scope = "own"
    names: tuple[str, ...] = ()  # the holders whom one of the study is known to concern


def of_study(kind: Kind, text: str, *names: str) -> Notice:
    return Notice(kind, text, "others", names)
