"""What a user adds to a study's inputs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..readers.source import Columns, Source
from .draft import Draft

TIME_LIMIT = 10.0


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
