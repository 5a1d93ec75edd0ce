"""How sure a result is, and what to do about it, in words for someone who is no statistician."""

from collections.abc import Sequence
from dataclasses import astuple
from fractions import Fraction

from ..rules.model import BLOCK_MHZ, Reconfiguration
from ..study import Difference, Leeway, Outlook, Prospect, Reconciliation
from ..text import amount, count, listing, pea_list, people, percent, short
from ..uncertainty.acceptance import best_rank
from ..uncertainty.odds import FIRM, Odds

BORDERLINE = Fraction(3, 100)  # twice the standard error of 200 draws there
READINGS = {
    "net": "Taking each RSA out of the PEA license on its channel",
    "sum": "Counting every license in full",
    "shrink": "Shrinking along the PEA's edge too",
    "keep": "Keeping the cells along the PEA's edge",
}


def chance(share: Fraction) -> str:
    """Whole percents, but never 0% or 100% for what is neither."""
    if share in (0, 1):
        return f"{100 * share}%"
    return "under 1%" if share * 100 < 1 else f"{int(share * 100)}%"


def _tipping(leeway: Leeway) -> str:
    where = f"the count in {leeway.holding.name}"
    return (
        f"{where} is off by more than {people(leeway.people)}"
        if leeway.people
        else f"{where} is off at all"
    )


def firmness(outlook: Outlook, other: Reconfiguration | None = None) -> str:
    """Starts with firm, tied or fragile. `other` is what the other overlap reading gives."""
    result, leeway = outlook.result, outlook.leeway
    caveats = result.holdings.caveats
    word = outlook.firmness.capitalize()
    if other and outlook.firmness != "fragile":
        word += " if the FCC reads overlapping licenses as we do here"
    if "illustrative weights" in caveats:
        word += ", and only an illustration on made-up weights"
    elif "estimated totals" in caveats:
        word += ", but only if these estimated totals are right"
    if outlook.firmness == "tied":
        ties = result.proof and result.proof.tie_count
        many = f"{ties:,} results are" if ties and ties > 1 else "other results may be"
        many = "many results are" if result.proof and result.proof.tied and not ties else many
        draws = "the FCC draws one at random"
        return f"{word}: the counts are good enough, but {many} equally good, and {draws}."
    if outlook.step == "time":
        return f"{word}: the search did not prove this result, so the FCC's may well be another."
    if not outlook.estimated:
        return f"{word}: no count here is estimated, and the FCC's rules allow no other result."
    known = (
        leeway
        and outlook.margin
        and outlook.margin.exact
        and leeway.holding.pea in outlook.estimated
    )
    if outlook.firmness == "firm":
        stands = (
            f"it stands unless {_tipping(leeway)}" if leeway and known else "they are close enough"
        )
        return f"{word}: our population counts are estimates, but {stands}."
    changes = f", as it can if {_tipping(leeway)}" if leeway and known else ""
    return (
        f"{word}: our population counts are estimates, and the FCC may reach other "
        f"licenses{changes}."
    )


def next_step(outlook: Outlook) -> str:
    """One sentence."""
    result = outlook.result
    control = "or take control by proposing your own result under Option 2"
    if outlook.step == "time":
        step = f"give the exact search more time, {control}"
    elif outlook.step == "blocks":
        step = f"get census blocks for {pea_list(outlook.estimated, 5)}, {control}"
    elif outlook.step == "totals":
        step = f"load the FCC's own totals as holdings, {control}"
    elif outlook.firmness == "tied":
        step = "if it matters which, choose one yourself under Option 2"
    elif result.holdings.fractional:
        step = "accept it, or see whether Option 2 would serve you better"
    else:
        return "Next: nothing, since whole blocks stay where they are."
    first = "load the FCC's weights; then " * ("illustrative weights" in result.holdings.caveats)
    return f"Next: {first}{step}."


def margin(found: Outlook | Prospect) -> str:
    if not found.margin or not found.leeway:
        return ""
    fall, rise, exact = astuple(found.margin)
    leeway = found.leeway
    stands = (
        "The result stands" if isinstance(found, Outlook) else "As written, it stays acceptable"
    )
    if not fall and not rise:
        return f"{stands} only on exactly these figures: one person more or fewer may change that."
    more = "any number" if leeway.more >= leeway.left_out else f"{leeway.more:,}"
    bounds = "" if exact else " These are upper bounds: the true margin may be narrower."
    return (
        f"{stands} while the fractions' worth falls by up to {amount(fall)} or rises by "
        f"up to {amount(rise)} weighted MHz-pops. In {leeway.holding.label} alone, at "
        f"{amount(leeway.mhz)} MHz a person, the count can be too high by {people(leeway.fewer)}, "
        f"or too low by {more}.{bounds}"
    )


def moved(before: Reconfiguration, after: Reconfiguration) -> str:
    """What differs in the second result, as a clause."""
    (_, was_partial), (_, partial) = before.licenses, after.licenses
    old, new = dict(before.licenses[0]), dict(after.licenses[0])
    held = {**before.holdings.by_pea, **after.holdings.by_pea}
    gains = [held[p].name for p in held if new.get(p, 0) > old.get(p, 0)]
    losses = [held[p].name for p in held if new.get(p, 0) < old.get(p, 0)]
    parts = [
        f"{verb} in {listing((name.split(',')[0] for name in names), 4)}"
        for verb, names in (("a block more", gains), ("a block less", losses))
        if names
    ]
    if partial != was_partial:
        parts.append(
            f"the partial block in {held[partial].name}" if partial else "no partial block"
        )
    elif partial and before.partial_fraction != after.partial_fraction:
        parts.append(f"a partial block of {percent(after.partial_fraction)}")
    return "; ".join(parts) or "the same licenses, among other ties"


def beyond(result: Reconfiguration, ends: dict[str, Reconfiguration]) -> list[str]:
    words = {"fall": "Just below that range", "rise": "Just above that range"}
    return [f"{words[end]}: {moved(result, other)}." for end, other in ends.items()]


def other_overlap(result: Reconfiguration, other: Reconfiguration, reading: str) -> str:
    return f'{READINGS[reading]} (the reading "{reading}") gives {moved(result, other)}.'


def other_edge(cells: int, reading: str) -> str:
    return (
        f"This boundary depends on how the PEA's edge is read. {READINGS[reading]} (the reading "
        f'"{reading}") changes {count(cells, "cell")}.'
    )


def odds(found: Odds) -> str:
    near = "" if found.exact else " Some draws are of choices only within a hair of the best."
    if abs(found.same - FIRM) <= BORDERLINE:
        near += " That is so near the 95% line of a firm result that other draws may cross it."
    return (
        f"The previewed licenses come out {chance(found.same)} of the time, over "
        f"{count(found.draws, 'draw')} of any error in our counts and of the FCC's choice among "
        f"ties.{near}"
    )


def shaky(result: Reconfiguration, peas: Sequence[int]) -> str:
    labels = listing((result.holdings.by_pea[pea].label for pea in peas), 3)
    return (
        f"Our count in {labels} is so near nothing, or a whole block, that the FCC may find no "
        "fraction there to round that way."
    )


def acceptance(found: Prospect) -> str:
    """Whether an accepted proposal will still be acceptable on the FCC's figures."""
    if not found.estimated:
        return "No count here is estimated, so it is acceptable on these very figures."
    trials = f"{chance(found.accepted)} of our trials"
    if found.is_safe:
        return f"It should stay acceptable on the FCC's figures: it does in {trials}."
    advice = 'propose a partial block that is far from empty and from full, as "partial"'
    why = f"{shaky(found.result, found.shaky)} " if found.shaky else ""
    return (
        f"It may be rejected on the FCC's figures: it passes only {trials}. {why}Load the FCC's "
        f"totals, or {'round to the nearer whole number there, and ' * bool(why)}{advice}."
    )


def against_option1(found: Prospect) -> str:
    if found.is_option1:
        return "It is one of Option 1's best results."
    if found.is_option1 is None:
        return "It may be one of Option 1's best: the search found no better, but did not end."
    ours, best = best_rank(found.result), found.option1.rank
    if ours.stays_partial != best.stays_partial:
        why = "first prefer a result in which every block is whole"
    elif ours.white_space != best.white_space:
        why = (
            f"prefer less white space: {amount(best.white_space)} weighted MHz-pops, where this "
            f"proposal leaves {amount(ours.white_space)}"
        )
    else:
        why = (
            f"put equal white space where the weight is highest: {amount(-best.negated_weight)}, "
            f"not {amount(-ours.negated_weight)}"
        )
    return (
        f"It is not Option 1, whose rules {why}. Option 1 has {moved(found.result, found.option1)}."
    )


def reconciliation(found: Reconciliation) -> str:
    name, differing = found.holdings.incumbent, [d for d in found.peas if d.difference]
    peas = count(len(found.peas), "PEA")
    if not found.is_licensed:
        return f"No loaded license is under the name {name}, so nothing of it can be measured."
    if not differing:
        return f"{name}'s licenses measure exactly its official totals, in {peas}."
    top = differing[0]
    return (
        f"{name}'s official and measured totals differ in {len(differing):,} of "
        f"{peas}, most in {top.holding.label}: by {amount(abs(top.difference))} MHz-pops."
    )


def cause(found: Difference, other_reading: str) -> str:
    """What would explain a difference."""
    if not found.difference:
        return ""
    causes = []
    if found.is_overlap:
        nearly = "" if found.other_reading == found.official else "nearly "
        causes.append(f'{nearly}vanishes under the overlap reading "{other_reading}"')
    if channel := found.channel:
        covered, part = channel
        about = "exactly" if abs(found.difference) * 2 == covered * BLOCK_MHZ else "about"
        where = f"the area of {part.license.label}" if part else "the whole PEA"
        side = "we lack" if found.difference > 0 else "the FCC lacks"
        causes.append(f"{about} one channel over {where}, which {side}")
    if not found.contributions:
        causes.append("no loaded license reaches this PEA")
    elif not found.official:
        causes.append("the official totals have nothing here")
    if not causes and found.holding.population:
        size = short(abs(found.difference) / (BLOCK_MHZ * found.holding.population))
        causes.append(f"none found: the gap is {size} of a block")
    return "; ".join(causes)
