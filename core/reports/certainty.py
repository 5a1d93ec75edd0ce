"""The details behind a short answer: the margin, the odds, and what other figures would give."""

from collections.abc import Sequence
from fractions import Fraction

from ..rules.model import Reconfiguration
from ..text import amount, count, listing, people, percent
from ..uncertainty.acceptance import best_rank
from ..uncertainty.certainty import Assumption, Outlook
from ..uncertainty.odds import Odds
from ..uncertainty.prospect import Prospect
from ..uncertainty.sample import DRAWS, FIRM
from . import explain, markets

NEAR_THE_LINE = Fraction(3, 100)  # twice the standard error of 200 draws there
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


def share(of_trials: Fraction) -> str:
    return {Fraction(0): "none", Fraction(1): "all"}.get(of_trials) or chance(of_trials)


def why(outlook: Outlook, ends: dict[str, Reconfiguration], other_reading: str) -> list[str]:
    """The rule, the proof, the ties and the margin. `ends` is from `Study.beyond`."""
    result = outlook.result
    sentences = [explain.rule(result), proof(outlook), ties(outlook), margin(outlook)]
    sentences += [*beyond(result, ends), *assumptions(outlook, other_reading)]
    return [sentence for sentence in sentences if sentence]


def why_acceptable(prospect: Prospect) -> list[str]:
    """The rule, the margin, and how the proposal stands against Option 1."""
    sentences = [explain.rule(prospect.result), margin(prospect), against_option1(prospect)]
    sentences.append(unseen_rsas(prospect.assumes))
    return [sentence for sentence in sentences if sentence]


def assumptions(outlook: Outlook, other_reading: str) -> list[str]:
    """More about those that the short answer only names."""
    sentences = (other_overlap(outlook, other_reading), unseen_rsas(outlook.certainty.assumes))
    return [sentence for sentence in sentences if sentence]


def unseen_rsas(assumes: Sequence[Assumption]) -> str:
    if "no_other_rsas" not in assumes:
        return ""
    return (
        "An RSA takes its people out of the PEA license on its channel, whoever holds it. To count "
        "other holders' RSAs, load the FCC's ULS files l_market.zip and l_micro.zip as licenses."
    )


def is_confirmed(outlook: Outlook) -> bool:
    """Whether the exact search vouches for a result that came without a proof, as a MIP's does."""
    own = outlook.result.proof
    return own is not None and not own.proven and outlook.certainty.proven


def proof(outlook: Outlook) -> str:
    if is_confirmed(outlook):
        figures = explain.figures(outlook.result.holdings)
        return f"Proven {figures} by the exact search, though another one chose it."
    return explain.proof(outlook.result)


def ties(outlook: Outlook) -> str:
    """The short answer has the exact search's ties, of which another solver knows nothing."""
    if is_confirmed(outlook):
        return ""
    proof = outlook.result.proof
    if outlook.firmness == "tied" and proof and proof.tie_count:  # which the short answer gives
        return f"This preview is the draw of seed {proof.seed}, and not a promise."
    return explain.ties(outlook.result)


def margin(found: Outlook | Prospect) -> str:
    if isinstance(found, Outlook):
        room, stands = found.certainty.people, "The result stands"
    else:
        room, stands = found.people, "As written, it stays acceptable"
    if not found.margin or not room:
        return ""
    fall, rise = found.margin.fall, found.margin.rise
    if not fall and not rise:
        return f"{stands} only on exactly these figures: one person more or fewer may change that."
    stands += (
        f" while the fractions' worth falls by up to {amount(fall)} or rises by up to "
        f"{amount(rise)} weighted MHz-pops."
    )
    if room.is_under_one_person:
        return f"{stands} One person in {room.holding.name}, or a weight's last digit, may undo it."
    more = "any number" if room.more >= room.uncounted else f"{room.more:,}"
    bounds = " These are upper bounds: the true margin may be narrower."
    return (
        f"{stands} In {room.holding.name} alone, at {amount(room.mhz)} MHz a person, the count can "
        f"be too high by {people(room.fewer)}, or too low by {more}."
        f"{'' if found.margin.exact else bounds}"
    )


def moved(before: Reconfiguration, after: Reconfiguration) -> str:
    """What differs in the second result, as a noun phrase."""
    (old_blocks, was_partial), (new_blocks, partial) = before.licenses, after.licenses
    old, new = dict(old_blocks), dict(new_blocks)
    place = markets.places(before.holdings) | markets.places(after.holdings)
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


def beyond(result: Reconfiguration, ends: dict[str, Reconfiguration]) -> list[str]:
    words = {"fall": "Just below that range", "rise": "Just above that range"}
    return [f"{words[end]}: {_instead(result, other)}." for end, other in ends.items()]


def _instead(result: Reconfiguration, other: Reconfiguration) -> str:
    """For a result from a set of ties that is known to differ from ours."""
    if result.licenses == other.licenses and result.partial_fraction == other.partial_fraction:
        return "the same licenses, but other ties beside them"
    return moved(result, other)


def other_overlap(outlook: Outlook, reading: str) -> str:
    """Nothing where both readings of overlapping licenses give the same."""
    if not (other := outlook.certainty.other_reading):
        return ""
    gives = _instead(outlook.result, other.result) if other.result else "other licenses"
    return f'{READINGS[reading]} (the reading "{reading}") gives {gives}.'


def other_edge(cells: int, reading: str) -> str:
    return (
        f"This boundary depends on how the PEA's edge is read. {READINGS[reading]} (the reading "
        f'"{reading}") changes {count(cells, "cell")}.'
    )


def over_the_trials(found: Odds) -> str:
    if found.preview.holdings.has_estimated_totals:
        cover = "which take the estimated totals as right"
    else:
        cover = "which allow for plausible errors in our counts and the FCC's draw among ties"
    trials = f"{share(found.same)} of {count(found.draws, 'trial')}"
    sentences = [f"These licenses came out in {trials}, {cover}."]
    if not found.exact:
        sentences.append("Some trials are of choices only within a hair of the best.")
    is_near = abs(found.same - FIRM) <= NEAR_THE_LINE
    disagrees = (found.same >= FIRM) != (found.firmness == "firm") and found.draws != DRAWS
    if (is_near or disagrees) and not found.preview.holdings.has_estimated_totals:
        trials = "" if found.draws == DRAWS else f" of {DRAWS} trials, whatever number is asked for"
        sentences.append(f"A firm result needs {chance(FIRM)}{trials}.")
    return " ".join(sentences)


def shaky(result: Reconfiguration, peas: Sequence[int]) -> str:
    place = markets.places(result.holdings)
    names = listing((place[pea] for pea in peas), 3)
    return f"The FCC may find no fraction in {names} to round that way."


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
