"""A ruling on a proposal in words. All advice comes from a repair that has passed the check."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from ..planning.repair import Repair
from ..results import Tabular
from ..rules.model import Holdings, Pins, Proposal, Reconfiguration
from ..rules.option1.exact import Impasse
from ..rules.option2 import Breach, Row, Ruling
from ..rules.preference import ROUNDS_UP_FROM
from ..text import amount, count, listing, pea_list, short
from ..uncertainty.prospect import Safety

RULES = {
    "not_held": "Spectrum may go only where the incumbent has some today",
    "whole_changed": "A PEA with only whole blocks must not change",
    "out_of_range": "A PEA must keep its whole blocks, and may gain at most one",
    "multiple_partials": "At most one PEA may be partial",
    "total": "The weighted MHz-pops must equal those held today",
}
# The guide prints no rules for Option 2, so each is our reading of its program for Option 1.
SOURCES = {
    "not_held": "the guide, §3: spectrum moves only among the PEAs that have partial holdings "
    "(the set S).",
    "whole_changed": "the guide, §3: only the partial holdings (the set S) are reconfigured.",
    "out_of_range": "the guide, §3, constraints (2) to (5): a PEA gets from none to all of one "
    "more block.",
    "multiple_partials": "the guide, §3, constraint (1): “At most one PEA can have a partial "
    "holding”.",
    "total": "the guide, §3, constraint (6): “Total holdings of the licensee must equal T in any "
    "assignment”. T is the weighted MHz-pops of its fractions of blocks.",
}
NAMED_CHANGES = 6  # a longer list gives PEAs' numbers alone


@dataclass(frozen=True)
class Violation:
    rule: str
    pea: int | None
    message: str  # the fault, and then how to mend it
    fault: str

    @property
    def advice(self) -> str:
        return self.message.removeprefix(self.fault).strip()


@dataclass(frozen=True, repr=False)
class Verdict(Tabular):
    holdings: Holdings
    proposal: Proposal
    violations: tuple[Violation, ...]
    # Weighted MHz-pops held less those in the proposal's whole blocks: what is left to place.
    balance: Fraction
    result: Reconfiguration | None  # when acceptable
    notices: tuple[str, ...]
    suggestion: Repair | None  # when not
    safety: Safety | None  # when acceptable

    @property
    def acceptable(self) -> bool:
        return not self.violations

    @property
    def placed(self) -> Fraction:
        """The weighted MHz-pops in the proposal's whole blocks."""
        return self.holdings.value - self.balance


@dataclass(frozen=True)
class Checked:
    """One rule, and the ways in which a proposal breaks it."""

    name: str
    wording: str
    source: str
    faults: list[str]


def checklist(verdict: Verdict) -> list[Checked]:
    return [
        Checked(
            rule, wording, SOURCES[rule], [v.fault for v in verdict.violations if v.rule == rule]
        )
        for rule, wording in RULES.items()
    ]


def rules_broken(verdict: Verdict) -> str:
    broken = {violation.rule for violation in verdict.violations}
    return f"The proposal breaks {len(broken)} of the {len(RULES)} rules."


def verdict(ruling: Ruling, offer: Repair | None, safety: Safety | None = None) -> Verdict:
    violations = tuple(_violations(ruling, offer)) if offer else ()
    notices = (
        *ruling.proposal.notices,
        *_notices(ruling),
        *(repair_notices(offer) if offer else ()),
    )
    return Verdict(
        ruling.holdings,
        ruling.proposal,
        violations,
        ruling.balance,
        ruling.result,
        notices,
        offer,
        safety,
    )


def _violations(ruling: Ruling, offer: Repair) -> Iterator[Violation]:
    """Each row says what it should be, and the last violation gives every change together."""
    rows = {row.held.pea: row for row in ruling.rows}
    for breach in ruling.breaches:
        is_last = breach == ruling.breaches[-1]
        changes: Iterable[int]
        if is_last:
            changes = offer.changed
        elif breach.pea:
            changes = [breach.pea]
        else:
            changes = [row.held.pea for row in ruling.partials]
        advice = _advice([rows[pea] for pea in changes if pea in offer.changed], offer)
        if is_last and offer.withdrawn:
            advice += f" Take back the offer to relinquish in {pea_list(offer.withdrawn)}."
        fault = _fault(ruling, breach, rows)
        yield Violation(breach.rule, breach.pea, f"{fault} {advice}".strip(), fault)


def _advice(rows: list[Row], offer: Repair) -> str:
    def change(row: Row) -> str:
        blocks = offer.proposal.blocks[row.held.pea]
        name = row.held.label if len(rows) <= NAMED_CHANGES else f"PEA {row.held.pea}"
        return f"{name} to {'partial' if blocks is None else blocks}"

    if len(rows) < len(offer.changed):
        return f"Set {listing(map(change, rows), len(rows))}." if rows else ""
    return f"To make the proposal acceptable, set {listing(map(change, rows), len(rows))}."


def _fault(ruling: Ruling, breach: Breach, rows: dict[int, Row]) -> str:
    if breach.rule == "total":
        return _total(ruling)
    if breach.pea is None:
        names = listing(row.held.label for row in ruling.partials)
        return f"{len(ruling.partials)} PEAs are partial: {names}. Only one may be."
    row = rows[breach.pea]
    held, floor = row.held, row.held.whole_blocks
    if row.stated is None:
        given = "a partial block"
    else:
        given = f"{row.stated:f} {'block' if row.stated == 1 else 'blocks'}"
    but = {
        "not_held": "the incumbent holds nothing there",
        "whole_changed": f"holds {count(floor, 'whole block')} and no fraction",
        "out_of_range": f"holds {short(held.blocks)} blocks: its range is {floor} to {floor + 1}",
    }
    return f"{held.label} is given {given}, but {but[breach.rule]}."


def _total(ruling: Ruling) -> str:
    balance, held, partials = ruling.balance, ruling.holdings.value, ruling.partials
    whole = f"whole blocks come to {amount(held - balance)} weighted MHz-pops"
    if any(row.broken for row in ruling.rows):
        unweighted = [row.held.pea for row in ruling.rows if row.broken and not row.held.weight]
        aside = f" ({pea_list(unweighted)} aside, for want of a weight)" if unweighted else ""
        return (
            f"As written, the {whole}{aside}, against the {amount(held)} held, and no partial "
            "block makes up the difference."
        )
    side = "more" if balance < 0 else "less"
    gap = f"The {whole}, {amount(abs(balance))} {side} than the {amount(held)} held"
    if not partials and balance < 0:
        return f"{gap}, which is too much for the 90% rule."
    if not partials:
        return f"{gap}, and no PEA is partial to take the rest."
    if balance <= 0:
        return f"{gap}, which leaves nothing for a partial block."
    if len(partials) > 1:
        return f"{gap}, and the partial figures do not come to that."
    (row,) = partials
    if row.stated is None or balance > row.held.block_value:
        block = f"a whole block in {row.held.label} is worth only {amount(row.held.block_value)}"
        return f"{gap}, but {block}."
    misleads = balance / row.held.block_value < ROUNDS_UP_FROM <= row.stated % 1
    reads = ", which would round up to a whole block" if misleads else ""
    return f"{gap}. That makes {row.held.label} {_exactly(ruling, row)}, not {row.stated:f}{reads}."


def _exactly(ruling: Ruling, row: Row) -> str:
    blocks = row.whole + ruling.balance / row.held.block_value
    figure = short(blocks, 8)
    return (
        f"{figure} blocks (exactly {blocks})"
        if figure.endswith("…")
        else f"exactly {figure} blocks"
    )


def _notices(ruling: Ruling) -> Iterator[str]:
    proposal, result = ruling.proposal, ruling.result
    if omitted := ruling.holdings.by_pea.keys() - proposal.blocks.keys():
        yield (
            f"The proposal leaves out {pea_list(omitted, 20)}, so "
            f"{'it stays' if len(omitted) == 1 else 'each stays'} at its floor: the whole blocks "
            "held there."
        )
    for row in ruling.partials if result else ():
        if row.stated is not None:
            yield f"{row.held.label} is written {row.stated:f}, and is {_exactly(ruling, row)}."
    if result and proposal.relinquish and not result.relinquished:
        if result.outcome == "partial":
            yield "The offer to relinquish is not for the partial PEA, so its block is kept."
        else:
            yield "Every block ends up whole, so there is no partial block to relinquish."


def repair_notices(offer: Repair) -> list[str]:
    notices = []
    if offer.withdrawn:
        kept = offer.result.kept_partial
        notices.append(
            f"The offer to relinquish was for the partial block in {pea_list(offer.withdrawn)}, "
            "and lapses with these changes. "
            + (f"The partial block in {kept.label} is kept." if kept else "No other is given up.")
        )
    if not offer.proven:
        notices.append("A proposal with fewer changes may exist: the search could not rule it out.")
    return notices


def impasse(found: Impasse, holdings: Holdings, pins: Pins) -> str:
    total = holdings.fractional_value
    held = f"the {amount(total)} held in fractional blocks"

    def named(peas: Iterable[int]) -> str:
        return listing((holdings.by_pea[pea].label for pea in sorted(peas)), joiner="or")

    if found.most < total:
        return (
            f"No completion: raising every PEA that is not pinned down gives {amount(found.most)} "
            f"weighted MHz-pops, less than {held}. Release a PEA that is pinned down: "
            f"{named(pins.down)}."
        )
    if found.least >= total:
        return (
            f"No completion: the PEAs pinned up already take {amount(found.least)} weighted "
            f"MHz-pops, against {held}, so nothing is left for a partial block and the 90% "
            f"rule does not close the gap. Release a PEA that is pinned up: {named(pins.up)}."
        )
    verb = "leaves" if found.proven else "was found within the time limit that leaves"
    return (
        f"No completion: no choice of the other PEAs {verb} between nothing and one block for "
        f"{named([pins.partial] if pins.partial else [])}. Name a larger PEA as the partial one, "
        "or release a pin."
    )
