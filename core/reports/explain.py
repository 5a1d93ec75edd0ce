"""What any result gives and why, in the words and tables that every report shares."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple

from ..facts import Caveat, Notice
from ..output import palette, tables
from ..output.report import Report
from ..readers import bundle
from ..readers.proposals import FORMAT_VERSION
from ..rules.model import BLOCK_MHZ, Ending, Firmness, Holding, Holdings, Proposal, Reconfiguration
from ..text import (
    about_people,
    amount,
    count,
    cut,
    decimal,
    listing,
    people,
    percent,
    places_shown,
    short,
)

Record = dict[str, object]
Effect = Literal["leaves", "less", "more", "same"]
EFFECTS: dict[Effect, str] = {
    "leaves": "leaves the market",
    "less": "holds less",
    "more": "holds more",
    "same": "holds the same",
}
READINGS = {
    "net": "Taking each RSA out of the PEA license on its channel",
    "sum": "Counting every license in full",
    "shrink": "Shrinking along the PEA's edge too",
    "keep": "Keeping the cells along the PEA's edge",
}


MOST_WORDS = 89  # in an answer
MOST_NAMES = 3


class Followed(NamedTuple):
    """The result that a footprint or some sites follow, and how sure it is."""

    result: Reconfiguration
    risks: Sequence[Notice]
    firmness: Firmness | None = None  # if it is Option 1


def report(
    held: Holdings,
    headline: str,
    *,
    risks: Iterable[Notice] = (),
    notices: Iterable[str] = (),
    facts: Sequence[Notice] = (),
    **fields: Any,
) -> Report:
    """Every report starts here, and so has all that its holdings rest on. `facts` are more."""
    doubts, money = ([fact for fact in facts if fact.kind == kind] for kind in ("prices", "money"))
    weighty = [fact for fact in held.facts if fact.kind in ("overruled", "copy", "channels")]
    beside = [fact for fact in weighty if fact.scope != "others" or not held.incumbent]
    notes = [fact for fact in (*held.facts, *facts) if fact not in (*beside, *doubts, *money)]
    return Report(
        held.incumbent,
        headline,
        risks=[risk for risk in (*doubts, *risks, *money, *beside) if risk.text],
        caveats=held.caveats,
        notes=[*notes, *(Notice("reading", text) for text in notices)],
        **fields,
    )


def result_report(result: Reconfiguration, headline: str, *labels: str, **fields: Any) -> Report:
    """Its table is by PEA, and its file is a proposal."""
    return report(
        result.holdings,
        headline,
        labels=[proof_label(result), *labels],
        rows=partial(result_file_rows, result),
        **{"tables": lambda: [result_rows(result)], "is_ranked": True, **fields},
    )


def fitted(make: Callable[[int], Report]) -> Report:
    """With as many places named as there is room for."""
    for names in range(MOST_NAMES, -1, -1):
        if len((found := make(names)).text.split()) <= MOST_WORDS:
            break
    return found


def proof_risks(result: Reconfiguration) -> list[Notice]:
    """All that a result shows by itself. How firm it is takes more work."""
    found = [Notice("unproven", proof(result))] if proof_label(result) else []
    return [*found, Notice("tied", ties(result))] if result.proof and result.proof.tied else found


def proof_label(result: Reconfiguration) -> str:
    return "not proven optimal" if result.proof and not result.proof.proven else ""


def chance(share: Fraction) -> str:
    """Whole percents, but never 0% or 100% for what is neither."""
    if share in (0, 1):
        return f"{100 * share}%"
    return "under 1%" if share * 100 < 1 else f"{int(share * 100)}%"


def share(of_trials: Fraction) -> str:
    return {Fraction(0): "none", Fraction(1): "all"}.get(of_trials) or chance(of_trials)


# Markets


def effect(before: Fraction, after: Fraction) -> Effect:
    if after == before:
        return "same"
    if after > before:
        return "more"
    return "less" if after else "leaves"


@dataclass(frozen=True)
class MarketChange:
    """In blocks, after the 0.99 rule."""

    holding: Holding
    before: Fraction
    after: Fraction

    @classmethod
    def of(cls, result: Reconfiguration, holding: Holding) -> "MarketChange":
        return cls(holding, holding.whole_blocks + holding.fraction, result.blocks(holding.pea))

    @cached_property
    def effect(self) -> Effect:
        return effect(self.before, self.after)

    @property
    def worth(self) -> Fraction:
        """The size of the change, in weighted MHz-pops."""
        return abs(self.after - self.before) * self.holding.block_value


def market_changes(result: Reconfiguration) -> list[MarketChange]:
    """For every PEA held: the markets left come first, and then the largest changes."""
    every = [MarketChange.of(result, holding) for holding in result.holdings.peas]
    return sorted(every, key=lambda c: (c.effect != "leaves", -float(c.worth), c.holding.pea))


def places(holdings: Holdings) -> dict[int, str]:
    """Each PEA's city, with its state only if the incumbent holds another of that name."""
    cities = {h.pea: re.sub(r", [A-Z]{2}\b", "", h.name) for h in holdings.peas}
    times = Counter(cities.values())
    return {h.pea: cities[h.pea] if times[cities[h.pea]] == 1 else h.name for h in holdings.peas}


def kind_of_change(result: Reconfiguration, holding: Holding) -> palette.Change:
    if holding is result.kept_partial:
        return "partial"
    return MarketChange.of(result, holding).effect


def changes_by_pea(result: Reconfiguration) -> dict[int, tuple[palette.Change, str]]:
    """What happens in each PEA that is held, and the same in words."""
    return {
        h.pea: (
            kind_of_change(result, h),
            f"Blocks: {short(h.blocks)} → {short(result.blocks(h.pea))}, "
            f"{change_in_words(result, h)}",
        )
        for h in result.holdings.peas
    }


# What it gets


def gets(result: Reconfiguration) -> str:
    return f"{result.holdings.incumbent} would get {licenses(result)}."


def preview(result: Reconfiguration, firmness: Firmness) -> str:
    """Option 1's licenses, which are never stated as the FCC's unless they are firm."""
    if firmness == "firm":
        return gets(result)
    return f"In one possible result, {result.holdings.incumbent} gets {licenses(result)}."


def changes(result: Reconfiguration, names: int = 3) -> str:
    """How its markets change, with up to so many places named."""
    if moved := moves(result, names):
        return f"It {moved}."
    return f"That is {as_today(result)}." if result.holdings.peas else ""


def as_today(result: Reconfiguration) -> str:
    """A partial block is drawn anew, so only its size can stay the same."""
    same = "as many MHz-pops as it holds today" if result.kept_partial else "what it holds today"
    if any(holding.whole_blocks > holding.blocks for holding in result.holdings.peas):
        return f"{same}, after rounding up by the 0.99 rule"
    return same


def licenses(result: Reconfiguration) -> str:
    blocks = whole_blocks(result.total_whole_blocks)
    if not result.partial or result.outcome != "partial":
        return blocks
    place = places(result.holdings)[result.partial.pea]
    partial = f"a partial block for {chance(result.partial_fraction)} of {place}"
    if result.relinquished:
        return f"{blocks}, and relinquish {partial}"
    return f"{blocks} and {partial}" if result.total_whole_blocks else f"only {partial}"


def whole_blocks(number: int) -> str:
    return count(number, "whole block") if number else "no whole block"


def moves(result: Reconfiguration, names: int) -> str:
    """A predicate. The markets that it leaves are always said, and the others if there is room."""
    held, every = result.holdings, market_changes(result)
    clauses = []
    if left := [change.holding.pea for change in every if change.effect == "leaves"]:
        clauses.append(f"leaves {named(held, left, max(names, 1))}")
    for effect, verb in (("less", "holds less"), ("more", "gains")):
        some = [change for change in every if change.effect == effect]
        if some and (names or not clauses):
            clauses.append(f"{verb} in {_before_and_after(held, some, names)}")
    if len(clauses) < 2:
        return "".join(clauses)
    return f"{', '.join(clauses[:-1])}, and {clauses[-1]}"


def _before_and_after(held: Holdings, some: Sequence[MarketChange], names: int) -> str:
    if len(some) > names:
        peas = [change.holding.pea for change in some]
        return named(held, peas, names - 1) if names > 1 else count(len(some), "market")
    place, said = places(held), list[str]()
    for change in some:
        figures = f"{_figure(change.before, change.after)} → {_figure(change.after, change.before)}"
        if not said:
            figures += " block" if change.after == 1 else " blocks"
        said.append(f"{place[change.holding.pea]} ({figures})")
    return listing(said)


def _figure(blocks: Fraction, other: Fraction) -> str:
    """Cut, so that it crosses no rule's line, and long enough to differ from the other."""
    if blocks.denominator == 1:
        return amount(blocks)
    places = max(places_shown(blocks, 2), places_shown(blocks - other, 2))
    return cut(blocks, places).rstrip("0")


def named(held: Holdings, peas: Sequence[int], names: int) -> str:
    place = places(held)
    known = [place.get(pea, f"PEA {pea}") for pea in peas]
    if len(known) > names + 1:  # one more name is as short as a count
        known[names:] = [count(len(known) - names, "other market")]
    return listing(known)


def headline(result: Reconfiguration) -> str:
    held = result.holdings
    totals = [total for h in held.peas if (total := result.whole_blocks(h.pea))]
    blocks = f"{count(sum(totals), 'whole block')} in {count(len(totals), 'PEA')}"
    start = f"{held.incumbent} gets {blocks if totals else 'no whole block'}"
    if not result.partial:
        return f"{start}, and no partial block."
    share = f"{percent(result.partial_fraction)} of {result.partial.label}"
    if result.outcome == "rounded_up":
        return f"{start}, and no partial block: {share} rounds up to a whole one."
    verb = "relinquishes" if result.relinquished else "keeps"
    return f"{start}, and {verb} a partial block for {share}."


def moved(before: Reconfiguration, after: Reconfiguration) -> str:
    """What differs in the second result, as a noun phrase."""
    (old_blocks, was_partial), (new_blocks, partial) = before.licenses, after.licenses
    old, new = dict(old_blocks), dict(new_blocks)
    place = places(before.holdings) | places(after.holdings)
    parts = []
    if gains := [place[pea] for pea in place if new.get(pea, 0) > old.get(pea, 0)]:
        parts.append(f"a whole block more in {listing(gains, 4)}")
    if losses := [place[pea] for pea in place if new.get(pea, 0) < old.get(pea, 0)]:
        parts.append(f"a whole block less in {listing(losses, 4)}")
    if partial != was_partial:
        parts.append(f"the partial block in {place[partial]}" if partial else "no partial block")
    elif partial and before.partial_fraction != after.partial_fraction:
        sizes = f"{percent(before.partial_fraction)} → {percent(after.partial_fraction)}"
        is_larger = after.partial_fraction > before.partial_fraction
        parts.append(f"a {'larger' if is_larger else 'smaller'} partial block ({sizes})")
    return "; ".join(parts) or "the same licenses"


# Why


def rule(result: Reconfiguration) -> str:
    """Which rule decided."""
    held, partial = result.holdings, result.partial
    if not held.fractional:
        return "No fraction of a block is held, so nothing moves."
    traded = (
        f"The fractions in {count(len(held.fractional), 'PEA')} are worth "
        f"{amount(held.fractional_value)} weighted MHz-pops."
    )
    if not partial:
        blocks = count(len(result.raised), "whole block")
        return f"Exact fit. {traded} That is exactly the worth of {blocks}, with no white space."
    space = f"{amount(result.white_space)} weighted MHz-pops"
    unserved = round(result.white_space / (BLOCK_MHZ * partial.weight))
    share = f"a block for {about_people(unserved)}" if unserved else "less than one person's block"
    gap = f"fall {space} short of filling {count(len(result.raised), 'block')}"
    if result.outcome == "rounded_up":
        return (
            f"The 90% rule. {traded} They {gap}. That white space is {share} in "
            f"{partial.label}, at most a tenth of the PEA, so the block rounds up."
        )
    chosen = result.proof and result.proof.proven and not result.proof.pinned
    return (
        f"{'Least white space' if chosen else 'A partial block'}. {traded} They {gap}. That white "
        f"space is {share} in {partial.label}, more than a tenth of the PEA, so "
        "the 90% rule does not round it up."
    )


def figures(holdings: Holdings) -> str:
    """What a proof is a proof for."""
    caveats = holdings.caveats
    if not any(h.contributions for h in holdings.peas):
        counts = "the totals given"
    elif any(
        c.encumbered or not c.license.area.is_whole_pea
        for h in holdings.peas
        for c in h.contributions
    ):
        counts = "our own population counts"
    else:
        counts = "these whole-PEA licenses"
    of_weights = (Caveat.ILLUSTRATIVE_WEIGHTS, Caveat.ROUNDED_WEIGHTS)
    kind = next((f"the {c}" for c in caveats if c in of_weights), "the weights given")
    return f"for {counts} and {kind}"


def proof(result: Reconfiguration) -> str:
    if not result.proof:
        return "This is the incumbent's own proposal."
    if result.proof.proven and result.proof.pinned:
        return f"Proven {figures(result.holdings)}: no choice that keeps the pins ranks higher."
    if result.proof.proven:
        return f"Proven {figures(result.holdings)}: the FCC's rules prefer no other choice."
    why = "time ran out"
    if result.proof.solver == "mip":
        why = "a floating-point solver chose it"
    return (
        f"Not proven: this result is acceptable, but {why}, and a better one may exist. "
        f"None has less white space than {amount(result.proof.lower_bound)} weighted MHz-pops."
        f"{_gap(result, result.white_space - result.proof.lower_bound)}"
    )


def _gap(result: Reconfiguration, gap: Fraction) -> str:
    if not result.partial or not gap:
        return ""
    persons = gap / (BLOCK_MHZ * result.partial.weight)
    size = people(math.ceil(persons)) if persons >= 1 else f"{short(persons, 2)} of one person"
    return f" The gap is at most a block for {size} in {result.partial.label}."


def ties(result: Reconfiguration) -> str:
    found = result.proof
    if found and found.pinned:
        return "Another seed gives an equally good completion." if found.tied else ""
    if not found or found.tied is False:
        return "Not tied: on these figures no other result is as good."
    if found.tied is None:
        return "Whether other choices tie with this one is unknown. If any do, the FCC draws one."
    many = f"{found.tie_count:,} results are" if found.tie_count else "other results are"
    unlisted = "" if found.tie_count else " They could not all be listed."
    return (
        f"Tied: {many} equally good. The FCC draws one at random, so this preview "
        f"(seed {found.seed}) is not a promise.{unlisted}"
    )


def warnings(result: Reconfiguration | None) -> list[str]:
    return [risk.text for risk in proof_risks(result)] if result else []


# Tables


def change_in_words(result: Reconfiguration, holding: Holding) -> str:
    if not holding.fraction:
        return "unchanged"
    if holding.pea in result.raised and holding.pea != result.partial_pea:
        return "rounded up"
    if holding.pea == result.partial_pea and result.outcome == "rounded_up":
        return "rounded up (90% rule)"
    how = "rounded down"
    if holding.pea == result.partial_pea:
        how = "relinquished" if result.relinquished else "partial"
    return f"{how}: {EFFECTS[MarketChange.of(result, holding).effect]}"


def _endings(possible: Collection[Ending]) -> str:
    names = {"whole": "a whole block", "partial": "the partial block", "floor": "nothing"}
    words = " or ".join(name for ending, name in names.items() if ending in possible)
    return f"{words}, for certain" if len(possible) == 1 else words


def result_rows(result: Reconfiguration) -> tables.Rows:
    """The markets left come first, and then the largest changes."""
    endings = result.proof.endings if result.proof and result.proof.tied else None
    return [
        {
            "pea": h.pea,
            "name": h.name,
            "block_value": h.block_value,
            "blocks_held": h.blocks,
            "blocks_after": result.blocks(h.pea),
            "change": change_in_words(result, h),
            **({"among_ties": _endings(endings.get(h.pea, ()))} if endings else {}),
        }
        for h in (market.holding for market in market_changes(result))
    ]


def proposal_rows(proposal: Proposal, holdings: Holdings) -> tables.Rows:
    """A proposal file, which reads back."""
    rows: tables.Rows = []
    for pea, blocks in sorted(proposal.blocks.items()):
        held = holdings.by_pea.get(pea)
        choice = "yes" if pea in proposal.offered else "no"
        rows.append(
            {
                "pea": pea,
                "name": bundle.peas()[pea].name,
                "blocks": "partial" if blocks is None else Fraction(blocks),
                "relinquish": choice if blocks is None or blocks != int(blocks) else "",
                "blocks_held": held.blocks if held else 0,
                "format_version": FORMAT_VERSION,
            }
        )
    return rows


def result_file_rows(result: Reconfiguration) -> tables.Rows:
    """A result as a proposal file, with what happens in each PEA beside it."""
    rows = proposal_rows(Proposal.of(result), result.holdings)
    for row, holding in zip(rows, result.holdings.peas, strict=True):
        row.update(blocks_after=result.blocks(holding.pea), change=change_in_words(result, holding))
        row.update(format_version=row.pop("format_version"))
    return rows


# JSON, in which weights and weighted amounts are exact decimal strings


def number(value: Fraction) -> int | float:
    return value.numerator if value.denominator == 1 else float(value)


def record(holdings: Holdings, fields: Record, *notices: str) -> Record:
    return {"incumbent": holdings.incumbent, **fields, "notices": [*holdings.notices, *notices]}


def configuration(result: Reconfiguration) -> Record:
    fraction = result.partial_fraction
    partial = {"pea": result.partial_pea, "fraction": float(fraction), "exact": str(fraction)}
    return {
        "outcome": result.outcome,
        "peas": [
            {"pea": p, "whole_blocks": result.whole_blocks(p)} for p in result.holdings.by_pea
        ],
        "partial": partial if result.partial else None,
        "white_space": decimal(result.white_space),
        "relinquished": result.relinquished,
    }


def solution(result: Reconfiguration, *notices: str) -> Record:
    fields = configuration(result)
    if proof := result.proof:
        extra, partial = proof.chances or {}, proof.partial_chances or {}
        chances = [{"pea": p, "extra_block": extra[p], "partial": partial[p]} for p in extra]
        fields |= {
            "proven": proof.proven,
            "lower_bound": decimal(proof.lower_bound),
            "tied": proof.tied,
            "tie_count": proof.tie_count,
            "ties": None if proof.chances is None else chances,
            "seed": proof.seed,
            "solver": proof.solver,
        }
    return record(result.holdings, fields, *warnings(result), *notices)
