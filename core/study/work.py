"""What a user adds to a study's inputs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..readers.source import Source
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
