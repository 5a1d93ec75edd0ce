"""What a visitor is looking at. No choice changes a result, or is saved with a study."""

from dataclasses import dataclass, replace
from typing import Any

from core import Proposal


@dataclass(frozen=True)
class Choices:
    incumbent: str = ""
    pea: int = 0
    region: str = ""
    role: str = "plan"
    follow: str = "option1"
    show: str = ""  # which of a page's maps
    percent: int = 50
    ring: int = -1  # all of them
    lat: str = ""
    lon: str = ""
    submission: Proposal | None = None  # one that staff are looking at on the Footprint page

    def choosing(self, name: str, value: object) -> "Choices":
        """With one choice changed, and without those that only made sense under the old one."""
        if value is None or value == getattr(self, name):
            return self
        changes: dict[str, Any] = {"ring": -1}
        if name in ("incumbent", "pea"):
            changes |= {"region": "", "lat": "", "lon": ""}
        if name == "incumbent":
            changes["submission"] = None
        changes[name] = value
        return replace(self, **changes)
