"""A proposal as it stands in the editor."""

from dataclasses import dataclass, replace
from decimal import Decimal

from ..rules.model import Holdings, Proposal, Reconfiguration

DOWN, UP, PARTIAL = "Round down", "Round up", "Partial"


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
