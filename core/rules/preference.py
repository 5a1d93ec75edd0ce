"""The 90% rule and the FCC's order of preference (guide section 3). Each stands only here."""

from fractions import Fraction
from typing import NamedTuple, Protocol

Exact = int | Fraction

# White space rounds up when it is at most one part in this many of its PEA's block.
ROUNDING_PARTS = 10
ROUNDS_UP_FROM = 1 - Fraction(1, ROUNDING_PARTS)  # the same line, as a share of the block


def rounds_up(block_value: Exact, white_space: Exact) -> bool:
    """The 90% rule, in any unit."""
    return block_value >= ROUNDING_PARTS * white_space


def most_rounded(block_value: int) -> int:
    """The most white space that rounds up, in a unit that makes both whole numbers."""
    return block_value // ROUNDING_PARTS


class PartialPea(Protocol):
    """The PEA that bears the white space."""

    @property
    def block_value(self) -> Exact: ...

    @property
    def weight(self) -> Fraction: ...


class Rank(NamedTuple):
    """The FCC prefers the lower rank, field by field, and draws among equals."""

    stays_partial: bool
    white_space: Exact
    negated_weight: Exact  # of the partial PEA: the highest weight leaves the fewest people


def rank(white_space: Exact, partial_pea: PartialPea | None) -> Rank:
    if not white_space or partial_pea is None:
        return Rank(False, white_space, 0)
    return Rank(
        not rounds_up(partial_pea.block_value, white_space), white_space, -partial_pea.weight
    )
