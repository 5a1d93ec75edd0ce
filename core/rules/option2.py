"""Option 2: whether a proposal is acceptable, and which rules it breaks.

◆ The guide names Option 2 and prints no constraints for it. Ours are those of section 3:

    not_held, whole_changed    only the PEAs of S take part
    multiple_partials          (1)
    out_of_range               (2) to (5): a PEA gets from none to all of one more block
    total                      (6), with the 90% rule of (7a)
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from .model import Holding, Holdings, Proposal, Reconfiguration, reconfigurations, sum_of_products
from .preference import ROUNDS_UP_FROM, rounds_up

Rule = Literal["not_held", "whole_changed", "out_of_range", "multiple_partials", "total"]


class Breach(NamedTuple):
    rule: Rule
    pea: int | None


class Span(NamedTuple):
    """The fractions of a block that a row can stand for."""

    least: Fraction
    most: Fraction
    open: bool = False  # `most` itself is left out

    def holds(self, fraction: Fraction) -> bool:
        return self.least <= fraction < self.most or (fraction == self.most and not self.open)


@dataclass(frozen=True)
class Row:
    """What a proposal asks for in one PEA."""

    held: Holding
    stated: Decimal | None  # None: `partial`

    @property
    def is_partial(self) -> bool:
        return self.stated is None or self.stated != int(self.stated)

    @property
    def whole(self) -> int:
        return self.held.whole_blocks if self.stated is None else int(self.stated)

    @property
    def is_raised(self) -> bool:
        return bool(self.held.fraction) and self.whole > self.held.whole_blocks

    @property
    def span(self) -> Span:
        """For a partial row. ◆ A decimal is the figure rounded or cut off, on its side of 90%."""
        if self.stated is None:
            return Span(Fraction(0), Fraction(1))
        digit = Fraction(10) ** int(self.stated.as_tuple().exponent)
        written = Fraction(self.stated) % 1
        least, most = written - digit / 2, written + digit
        if written >= ROUNDS_UP_FROM:
            return Span(max(least, ROUNDS_UP_FROM), most, open=True)
        return Span(least, most, open=True)  # a whole digit below the line, it cannot cross

    @property
    def broken(self) -> Rule | None:
        """The rule that this row breaks by itself."""
        floor = self.held.whole_blocks
        if not self.held.mhz_pops:
            return None if self.stated == 0 else "not_held"
        if not self.held.fraction:
            return None if self.stated == floor else "whole_changed"
        return None if self.stated is None or floor <= self.stated <= floor + 1 else "out_of_range"


@dataclass(frozen=True)
class Ruling:
    holdings: Holdings
    proposal: Proposal
    rows: tuple[Row, ...]  # ◆ a PEA that the proposal leaves out is at its floor
    breaches: tuple[Breach, ...]
    # Weighted MHz-pops held less those in the proposal's whole blocks: what is left to place.
    balance: Fraction
    result: Reconfiguration | None  # when acceptable

    @property
    def partials(self) -> list[Row]:
        return [row for row in self.rows if row.is_partial]


def check(
    holdings: Holdings, proposal: Proposal, elsewhere: Mapping[int, Holding] | None = None
) -> Ruling:
    """Check a proposal. `elsewhere` has an empty holding for each named PEA that is not held."""
    peas = {**(elsewhere or {}), **holdings.by_pea}
    rows = [
        Row(held, proposal.blocks.get(pea, Decimal(held.whole_blocks)))
        for pea, held in sorted(peas.items())
    ]
    partials = [row for row in rows if row.is_partial]
    balance = holdings.value - sum_of_products((row.whole, row.held.block_value) for row in rows)
    breaches = [Breach(rule, row.held.pea) for row in rows if (rule := row.broken)]
    if len(partials) > 1:
        breaches.append(Breach("multiple_partials", None))
    if not _total_is_kept(rows, partials, balance):
        breaches.append(Breach("total", partials[0].held.pea if len(partials) == 1 else None))
    result = None if breaches else _result(holdings, rows, balance, proposal)
    return Ruling(holdings, proposal, tuple(rows), tuple(breaches), balance, result)


def _total_is_kept(rows: list[Row], partials: list[Row], balance: Fraction) -> bool:
    """Constraint (6): the balance is what the partial rows stand for."""
    if not partials:  # whole blocks may pass T, by white space that rounds up in a raised PEA
        raised = (row.held.block_value for row in rows if row.is_raised)
        return balance <= 0 and rounds_up(max(raised, default=0), -balance)
    least = sum(row.span.least * row.held.block_value for row in partials)
    most = sum(row.span.most * row.held.block_value for row in partials)
    # A PEA with no weight adds nothing, so its span is not open.
    is_open = any(row.span.open and row.held.block_value for row in partials)
    return Span(Fraction(least), Fraction(most), is_open).holds(balance)


def _result(
    holdings: Holdings, rows: list[Row], balance: Fraction, proposal: Proposal
) -> Reconfiguration:
    raised = frozenset(row.held.pea for row in rows if row.is_raised)
    if balance <= 0:
        return reconfigurations(holdings, raised)[0]
    partial = next(row.held for row in rows if row.is_partial)
    raised |= {partial.pea}
    if balance >= partial.block_value:  # what was written `partial` comes to a whole block
        return Reconfiguration(holdings, raised, None)
    result = Reconfiguration(holdings, raised, partial.pea)
    relinquished = result.outcome == "partial" and partial.pea in proposal.offered
    return replace(result, relinquished=relinquished)


def verified(result: Reconfiguration) -> Reconfiguration:
    """Hold a computed result to the rules that a proposal must meet, before anyone sees it."""
    checked = check(result.holdings, Proposal.of(result)).result
    if not checked or (checked.raised, checked.partial_pea) != (result.raised, result.partial_pea):
        raise RuntimeError("a computed reconfiguration failed the Option 2 check")
    return result
