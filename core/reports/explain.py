"""Results in plain sentences, the same in the terminal, on pages and in determinations."""

import math
from fractions import Fraction

from ..facts import Caveat
from ..rules.footprint import Footprint
from ..rules.model import BLOCK_MHZ, Holdings, Reconfiguration
from ..text import about_people, amount, count, people, percent, short

NOT_FCC = "not an FCC product"


def basis(holdings: Holdings, *more: str) -> str:
    """The labels that go wherever a result goes."""
    return "; ".join([*holdings.caveats, *filter(None, more), NOT_FCC])


def proof_label(result: Reconfiguration) -> str:
    return "not proven optimal" if result.proof and not result.proof.proven else ""


def holdings_summary(holdings: Holdings) -> str:
    if not holdings.peas:
        return f"{holdings.incumbent} holds no spectrum that covers any people."
    fractions = len(holdings.fractional)
    rest = f"a fraction of a block in {count(fractions, 'PEA')}" if fractions else "no fractions"
    whole = holdings.whole_blocks
    return (
        f"{holdings.incumbent} has spectrum in {count(len(holdings.peas), 'PEA')}: "
        f"{count(whole, 'whole block') if whole else 'no whole block'}, and {rest}."
    )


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


def no_footprint(result: Reconfiguration) -> str:
    if result.relinquished:
        return "The partial block is relinquished, so there is no boundary to draw."
    if result.outcome == "rounded_up":
        return "The 90% rule makes the partial block whole, so there is no boundary to draw."
    return "Every block is whole and covers its entire PEA, so there is no boundary to draw."


def footprint_summary(footprint: Footprint, label: str) -> str:
    today = people(footprint.cells.people(footprint.start))
    if footprint.direction == "none":
        return f"In {label}, today's area already has the target of {today}, and stays as it is."
    return (
        f"In {label}, the area {footprint.direction}s from {today} to "
        f"{people(footprint.population)}, in {count(footprint.rings, 'ring')}."
    )
