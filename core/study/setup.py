"""What a study is made from: its files, and the readings chosen."""

from dataclasses import dataclass, field
from typing import Any, get_args

from ..errors import InputError
from ..readers.source import Source
from ..rules.footprint import Edge
from ..rules.holdings import Overlap
from ..text import listing
from .changes import Changes

MOST_DECIMALS = 30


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
