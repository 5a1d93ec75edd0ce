"""All that a user has given."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, get_args

from ..errors import InputError
from ..readers.source import Columns, Source
from ..rules.footprint import Edge
from ..rules.holdings import Overlap
from ..rules.model import Holdings, Proposal, Reconfiguration
from ..text import fold, listing

TIME_LIMIT = 10.0
DOWN, UP, PARTIAL = "Round down", "Round up", "Partial"
MOST_DECIMALS = 30


@dataclass(frozen=True)
class Changes:
    """A license is named by its label: its call sign, or with none its place, such as "row 7".

    A change takes every row that has the label, and applies to the loaded licenses alone.
    """

    without: tuple[str, ...] = ()
    transfer: tuple[tuple[str, str], ...] = ()  # each label with its new holder
    added: tuple[Source, ...] = ()  # more tables of licenses

    def __bool__(self) -> bool:
        return bool(self.without or self.transfer or self.added)

    def then(self, later: "Changes") -> "Changes":
        """Both. Where both change one license, the later counts."""
        changed_again = {*map(fold, later.without), *(fold(label) for label, _ in later.transfer)}
        without = (label for label in self.without if fold(label) not in changed_again)
        transfer = (pair for pair in self.transfer if fold(pair[0]) not in changed_again)
        return Changes(
            (*without, *later.without), (*transfer, *later.transfer), (*self.added, *later.added)
        )


@dataclass(frozen=True)
class Draft:
    """Sets of fractional PEAs. Those in neither `up` nor `partial` round down."""

    up: frozenset[int] = frozenset()
    partial: frozenset[int] = frozenset()
    pinned: frozenset[int] = frozenset()
    relinquish: bool = False

    @classmethod
    def of(cls, result: Reconfiguration, pinned: frozenset[int] = frozenset()) -> "Draft":
        partial = frozenset([result.partial_pea] if result.partial_pea else [])
        # A PEA pinned up stays so even where the 90% rule is what fills it.
        partial -= pinned if result.outcome == "rounded_up" else frozenset()
        return cls(result.raised - partial, partial, pinned, result.relinquished)

    def offering_as(self, earlier: "Draft") -> "Draft":
        """An offer to relinquish is for one PEA's block, and lapses when another is partial."""
        return replace(self, relinquish=earlier.relinquish and earlier.partial == self.partial)

    def choice(self, pea: int) -> str:
        return PARTIAL if pea in self.partial else UP if pea in self.up else DOWN

    def edited(self, pea: int, choice: str, *, pinned: bool) -> "Draft":
        def including(peas: frozenset[int], wanted: bool) -> frozenset[int]:
            return peas | {pea} if wanted else peas - {pea}

        return replace(
            self,
            up=including(self.up, choice == UP),
            partial=including(self.partial, choice == PARTIAL),
            pinned=including(self.pinned, pinned),
        )

    def proposal(self, holdings: Holdings) -> Proposal:
        blocks: dict[int, Decimal | None] = {h.pea: Decimal(h.whole_blocks) for h in holdings.peas}
        for held in holdings.fractional:
            if held.pea in self.partial:
                blocks[held.pea] = None
            elif held.pea in self.up:
                blocks[held.pea] = Decimal(held.whole_blocks + 1)
        return Proposal(holdings.incumbent, blocks, self.relinquish)


@dataclass(frozen=True)
class Readings:
    """The choices that move results. Each default is our own reading of the guide."""

    overlap: Overlap = "net"
    edge: Edge = "shrink"
    weight_decimals: int | None = None  # None: weights count as given

    def __post_init__(self) -> None:
        for name, known in (("overlap", get_args(Overlap)), ("edge", get_args(Edge))):
            if getattr(self, name) not in known:
                raise InputError(f"The readings of {name} are {listing(known)}. Choose one.")
        places = self.weight_decimals
        if places is not None and not (type(places) is int and 0 <= places <= MOST_DECIMALS):
            raise InputError(f"Weights can be rounded to 0 to {MOST_DECIMALS} decimals.")

    @property
    def other_overlap(self) -> Overlap:
        return "sum" if self.overlap == "net" else "net"

    @property
    def other_edge(self) -> Edge:
        return "keep" if self.edge == "shrink" else "shrink"


@dataclass(frozen=True)
class Setup:
    """With no licenses or holdings, or no weights, the sample's are used."""

    licenses: tuple[Source, ...] = ()
    holdings: Source | None = None
    weights: Source | None = None
    affiliates: Source | None = None
    readings: Readings = Readings()
    changes: Changes = field(default_factory=Changes)

    def sources(self) -> list[Source]:
        singles = (given for given in vars(self).values() if isinstance(given, Source))
        return [*self.licenses, *singles, *self.changes.added]

    def arguments(self) -> dict[str, Any]:
        """For Study."""
        files = {name: file for name, file in vars(self).items() if name != "readings"}
        return files | vars(self.readings)


@dataclass(frozen=True)
class Work:
    proposals: tuple[Source, ...] = ()
    commitments: Source | None = None
    values: Source | None = None
    sites: Source | None = None
    drafts: Mapping[str, Draft] = field(default_factory=dict)  # by incumbent
    seed: int = 0
    time_limit: float = TIME_LIMIT
    prices: Source | None = None

    def with_columns(self, columns: Columns) -> "Work":
        """With these roles named in each of its files."""
        files: dict[str, Any] = {
            role: file.with_columns(columns)
            for role, file in vars(self).items()
            if isinstance(file, Source)
        }
        proposals = tuple(file.with_columns(columns) for file in self.proposals)
        return replace(self, proposals=proposals, **files)

    def sources(self) -> list[Source]:
        singles = (given for given in vars(self).values() if isinstance(given, Source))
        return [*self.proposals, *singles]
