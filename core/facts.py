"""What a result rests on, and what was noticed on the way to it. `reports/notices.py` words both.

A fact's class is its kind, and its fields are its subject and its figures. Licenses are named by
their labels: a call sign, or else a place in a file.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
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


# About a study as a whole


@dataclass(frozen=True)
class FromReader:
    """A reader words what it finds, as it does its errors, since only it knows the rows."""

    text: str


@dataclass(frozen=True)
class UnusedAffiliates:
    names: tuple[str, ...]


@dataclass(frozen=True)
class TotalsWithoutLicenses:
    names: tuple[str, ...]
    lookalikes: tuple[tuple[str, str], ...]  # a name in the totals, and one in the licenses


@dataclass(frozen=True)
class SharedFrn:
    names: tuple[str, ...]


@dataclass(frozen=True)
class RenamedByFrn:
    file: str
    name: str
    known_as: str


@dataclass(frozen=True)
class RepeatedInFile:
    file: str
    licenses: tuple[str, ...]


@dataclass(frozen=True)
class DiffersInFile:
    file: str
    licenses: tuple[str, ...]


@dataclass(frozen=True)
class LeftOut:
    holder: str
    licenses: tuple[str, ...]


@dataclass(frozen=True)
class Transferred:
    holder: str
    licenses: tuple[str, ...]
    to: str
    is_new: bool  # `to` holds nothing in the files


@dataclass(frozen=True)
class Added:
    holder: str
    licenses: tuple[str, ...]
    is_new: bool


@dataclass(frozen=True)
class ChangeOverruled:
    """Official totals stand, whatever is done to these incumbents' licenses."""

    names: tuple[str, ...]


Change = LeftOut | Transferred | Added
StudyFact = (
    FromReader
    | UnusedAffiliates
    | TotalsWithoutLicenses
    | SharedFrn
    | RenamedByFrn
    | RepeatedInFile
    | DiffersInFile
    | Change
    | ChangeOverruled
)


# About one incumbent's holdings


@dataclass(frozen=True)
class TotalInGulf:
    pass


@dataclass(frozen=True)
class NotInTotals:
    pass


@dataclass(frozen=True)
class LicensesInGulf:
    licenses: tuple[str, ...]


@dataclass(frozen=True)
class LicensesCoverNobody:
    licenses: tuple[str, ...]


OverlapKind = Literal["encumbered", "repeated", "shared"]  # as `Contribution` has them


@dataclass(frozen=True)
class Overlapping:
    kind: OverlapKind
    is_summed: bool  # the licenses are read as a plain sum, so all of it counts
    mhz_pops: Fraction
    licenses: tuple[str, ...]
    peas: frozenset[int]


@dataclass(frozen=True)
class StatedPopulationIsFar:
    """A ULS file states the people of a partition, and the grid has far more or fewer."""

    licenses: tuple[str, ...]
    area: str
    pea: int
    stated: int
    census: str
    counted: int
    is_rough: bool


@dataclass(frozen=True)
class GridPopulationDiffers:
    counted: Mapping[int, int]  # by PEA


@dataclass(frozen=True)
class NearlyWhole:
    """The 0.99 rule rounds these up."""

    blocks: Mapping[int, Fraction]  # by PEA, before the rule


HoldingsFact = (
    TotalInGulf
    | NotInTotals
    | LicensesInGulf
    | LicensesCoverNobody
    | Overlapping
    | StatedPopulationIsFar
    | GridPopulationDiffers
    | NearlyWhole
)


# About one incumbent's commitment


@dataclass(frozen=True)
class ProposalSetAside:
    file: str
    option: int


@dataclass(frozen=True)
class NothingToRelinquish:
    pass


@dataclass(frozen=True)
class CommitmentOverrules:
    file: str
    relinquishes: bool


@dataclass(frozen=True)
class Merged:
    """Its commitment or proposal covers licensees that the affiliates table makes a part of it."""

    members: tuple[str, ...]
    option: int


CommitmentFact = Merged | ProposalSetAside | NothingToRelinquish | CommitmentOverrules
Fact = StudyFact | HoldingsFact | CommitmentFact
