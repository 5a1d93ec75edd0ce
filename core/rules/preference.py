"""The 90% rule and the FCC's order of preference (guide section 3). Each stands only here.

The guide's three programs and its draw come to four rules, in order of precedence:

1. Prefer a reconfiguration of whole blocks: its white space is zero or rounds up (program 1).
2. Prefer less white space (program 1 if a block stays partial, and else program 2).
3. Prefer the white space with the fewest people, WS / (100 weight): the partial PEA with the
   highest weight (program 3).
4. Draw at random (`option1/ties.py`).
"""

from fractions import Fraction
from typing import NamedTuple, Protocol

Exact = int | Fraction

# White space rounds up when it is at most one part in this many of its PEA's block.
ROUNDING_PARTS = 10
ROUNDS_UP_FROM = 1 - Fraction(1, ROUNDING_PARTS)  # the same line, as a share of the block


def rounds_up(block_value: Exact, white_space: Exact) -> bool:
    """Constraint (7a), in any unit.

    ◆ Exactly 90% rounds up. The guide says both "at least" and "over".
    """
    return block_value >= ROUNDING_PARTS * white_space


def most_rounded(block_value: int) -> int:
    """The most white space that rounds up, in a unit that makes both whole numbers."""
    return block_value // ROUNDING_PARTS


class PartialPea(Protocol):
    """The raised PEA that is left short by the white space: the one with f = 1 in the guide."""

    @property
    def block_value(self) -> Exact: ...

    @property
    def weight(self) -> Fraction: ...


class Rank(NamedTuple):
    """The FCC prefers the lower rank, field by field, and draws among equals."""

    stays_partial: bool  # rule 1
    white_space: Exact  # rule 2
    negated_weight: Exact  # rule 3


def rank(white_space: Exact, partial_pea: PartialPea | None) -> Rank:
    if not white_space or partial_pea is None:
        return Rank(False, white_space, 0)
    stays_partial = not rounds_up(partial_pea.block_value, white_space)
    return Rank(stays_partial, white_space, -partial_pea.weight)
