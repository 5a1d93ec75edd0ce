"""The short answer: what the incumbent gets, how sure that is, and what to do next.

Every page, command and document words a result from here. All but `Answer.gets`, which names the
incumbent, holds only our own words and PEAs' names.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..facts import Caveat
from ..rules.model import Firmness, Holdings, Reconfiguration
from ..text import amount, count, cut, listing, places_shown
from ..uncertainty.certainty import Assumption, Certainty, Outlook
from ..uncertainty.odds import Odds
from ..uncertainty.prospect import Prospect
from . import markets
from .certainty import chance, is_confirmed, over_the_trials, shaky, share
from .markets import MarketChange

MOST_WORDS = 89
MOST_NAMES = 3
CONDITIONS: dict[Assumption, str] = {
    "no_other_rsas": "no other holder's RSA shares its channels (none is loaded)",
    "exact_figures": "every figure is exact to the last digit",
    "overlap_reading": "the FCC reads overlaps as we do",
}


@dataclass(frozen=True)
class Answer:
    gets: str  # one sentence
    changes: str  # by market
    sure: str  # for Option 1, it starts with Firm, Tied or Fragile
    next: str

    @property
    def parts(self) -> list[str]:
        """What do I get, how sure is that, and what do I do next."""
        parts = (f"{self.gets} {self.changes}".strip(), self.sure, self.next)
        return [part for part in parts if part]

    @property
    def text(self) -> str:
        return " ".join(self.parts)

    @property
    def is_short(self) -> bool:
        return len(self.text.split()) <= MOST_WORDS


def short_answer(outlook: Outlook) -> Answer:
    """For Option 1. It names as many places as there is room for."""
    for names in range(MOST_NAMES, -1, -1):
        answer = Answer(*_option1_gets(outlook, names), how_sure(outlook), _next_step(outlook))
        if answer.is_short:
            break
    return answer


def odds_answer(outlook: Outlook) -> Answer:
    """As the short answer, with the odds in place of the reason for its firmness."""
    assert outlook.odds
    word = _firm_word(outlook) if outlook.firmness == "firm" else outlook.firmness.capitalize()
    sure = f"{word}. {over_the_trials(outlook.odds)}"
    if not outlook.certainty.proven:
        sure += " The search did not prove them."
    return Answer(*_option1_gets(outlook, 2), sure + _also(outlook.certainty.assumes), "")


def proposal_answer(prospect: Prospect, verdict: str = "") -> Answer:
    """For an acceptable proposal. `verdict` is any sentence that goes first."""
    for names in range(MOST_NAMES, -1, -1):
        first = f"{verdict} {gets(prospect.result)}".strip()
        moves = changes(prospect.result, names)
        answer = Answer(first, moves, how_safe(prospect), _next_for_proposal(prospect))
        if answer.is_short:
            break
    return answer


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
    if moves := _changes(result, names):
        return f"It {moves}."
    return f"That is {_as_today(result)}." if result.holdings.peas else ""


def _as_today(result: Reconfiguration) -> str:
    """A partial block is drawn anew, so only its size can stay the same."""
    same = "as many MHz-pops as it holds today" if result.kept_partial else "what it holds today"
    if any(holding.whole_blocks > holding.blocks for holding in result.holdings.peas):
        return f"{same}, after rounding up by the 0.99 rule"
    return same


def _option1_gets(outlook: Outlook, names: int) -> tuple[str, str]:
    """Unless it is firm, what holds over the draws leads, and the preview is an example."""
    result, odds = outlook.result, outlook.odds
    if outlook.firmness == "firm":
        return gets(result), changes(result, names)
    if not odds or not outlook.certainty.proven or result.holdings.has_estimated_totals:
        return preview(result, outlook.firmness), changes(result, names)
    fewest, most = odds.whole_blocks
    is_said = fewest == most == result.total_whole_blocks and not result.kept_partial
    if not (moves := _changes(result, names)):
        example = f"One possible result is {_as_today(result)}."
    elif is_said or not names:
        example = f"One possible result {moves}."
    else:
        example = f"One possible result has {licenses(result)}. It {moves}."
    return _over_the_draws(outlook, odds, names), example


def _over_the_draws(outlook: Outlook, odds: Odds, names: int) -> str:
    result, held = odds.preview, odds.preview.holdings
    totals = (*odds.whole_blocks, result.total_whole_blocks)
    blocks = _whole_blocks(max(totals))
    if min(totals) < max(totals):
        blocks = f"{min(totals):,} to {max(totals):,} whole blocks"
    if odds.outcomes["partial"] == 1 and result.kept_partial:
        blocks += " and a partial block" if max(totals) else ", only a partial one"
    is_every_tie = outlook.certainty.tie_count and not outlook.estimated
    when = "Whichever result the FCC draws" if is_every_tie else "In all our trials"
    start = f"{when}, {held.incumbent} gets {blocks}"
    stays = (found.pea for found in odds.peas if not found.nothing)
    kept = [pea for pea in stays if pea in held.by_pea and result.blocks(pea)]
    if not kept or not names:
        return f"{start}."
    if len(kept) <= max(names, 2):
        where = _named(held, kept, len(kept))
    elif len(kept) == len(held.peas):
        where = f"all {len(kept):,} of its markets"
    else:
        where = f"{len(kept):,} of its {len(held.peas):,} markets"
    return f"{start}, and stays in {where}."


def licenses(result: Reconfiguration) -> str:
    blocks = _whole_blocks(result.total_whole_blocks)
    if not result.partial or result.outcome != "partial":
        return blocks
    place = markets.places(result.holdings)[result.partial.pea]
    partial = f"a partial block for {chance(result.partial_fraction)} of {place}"
    if result.relinquished:
        return f"{blocks}, and relinquish {partial}"
    return f"{blocks} and {partial}" if result.total_whole_blocks else f"only {partial}"


def _whole_blocks(number: int) -> str:
    return count(number, "whole block") if number else "no whole block"


def _changes(result: Reconfiguration, names: int) -> str:
    """A predicate. The markets that it leaves are always said, and the others if there is room."""
    held, every = result.holdings, markets.changes(result)
    clauses = []
    if left := [change.holding.pea for change in every if change.effect == "leaves"]:
        clauses.append(f"leaves {_named(held, left, max(names, 1))}")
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
        return _named(held, peas, names - 1) if names > 1 else count(len(some), "market")
    place, said = markets.places(held), list[str]()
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


def _named(held: Holdings, peas: Sequence[int], names: int) -> str:
    place = markets.places(held)
    known = [place.get(pea, f"PEA {pea}") for pea in peas]
    if len(known) > names + 1:  # one more name is as short as a count
        known[names:] = [count(len(known) - names, "other market")]
    return listing(known)


# How sure that is


def how_sure(outlook: Outlook) -> str:
    """It starts with Firm, Tied or Fragile."""
    if is_confirmed(outlook):
        return f"{_firmness(outlook)} The exact search confirms the solver's choice."
    return _firmness(outlook)


def _firmness(outlook: Outlook) -> str:
    if outlook.firmness == "firm":
        return _firm(outlook)
    assumes = outlook.certainty.assumes
    if outlook.firmness == "tied":
        return f"Tied: {_tied(outlook)}.{_also(assumes)}"
    # That the last digit matters adds nothing to a result that is fragile anyway.
    return f"Fragile: {_fragile(outlook)}.{_also([a for a in assumes if a != 'exact_figures'])}"


def label(certainty: Certainty) -> str:
    """For the rows of a file."""
    conditions = conditions_of(certainty.assumes)
    if not conditions:
        return certainty.firmness
    if certainty.firmness == "firm":
        return f"firm only if {conditions}"
    return f"{certainty.firmness}, and assumes that {conditions}"


def _firm_word(outlook: Outlook) -> str:
    return "Firm on these weights" if _needs_weights(outlook.result.holdings) else "Firm"


def _firm(outlook: Outlook) -> str:
    conditions = conditions_of(outlook.certainty.assumes)
    word = _firm_word(outlook)
    if outlook.estimated and outlook.odds:
        trials = f"population counts are estimates, but {_came_out(outlook.odds)}"
        if conditions:
            return f"{word} only if {conditions}. Our {trials}."
        return f"{word}: our {trials}."
    if conditions:
        return f"{word} only if {conditions}."
    alone = ", and no other result is as good" if outlook.certainty.tie_count == 1 else ""
    return f"{word}: no count here is estimated{alone}."


def _tied(outlook: Outlook) -> str:
    ties = outlook.certainty.tie_count
    if ties == 1:
        return "on the FCC's counts other results may be as good, and it draws one at random"
    many = f"{ties:,}" if ties else "many"
    return f"{many} results are equally good, and the FCC draws one at random"


def _fragile(outlook: Outlook) -> str:
    found = outlook.certainty
    if "estimated_totals" in found.assumes:
        where = _named(outlook.result.holdings, found.estimated, 2)
        return f"the totals loaded are estimates in {where}, and the FCC's may give other licenses"
    if not found.proven or not outlook.odds:
        return "the search did not prove this result, so the FCC's may well be another"
    estimates = "our population counts are estimates"
    if found.tie_count and found.tie_count > 1:
        return f"{found.tie_count:,} results tie, but {estimates}, and the FCC's may give another"
    return f"{estimates}, and {_came_out(outlook.odds)}"


def _came_out(odds: Odds) -> str:
    return f"these licenses came out in {share(odds.same)} of our trials"


def conditions_of(assumes: Sequence[Assumption]) -> str:
    return listing(CONDITIONS[assumption] for assumption in assumes if assumption in CONDITIONS)


def _also(assumes: Sequence[Assumption]) -> str:
    conditions = conditions_of(assumes)
    return f" We assume that {conditions}." if conditions else ""


def how_safe(prospect: Prospect) -> str:
    """Whether an acceptable proposal will be acceptable on the FCC's figures too."""
    assumes = prospect.assumes
    if "estimated_totals" in assumes:
        return f"The totals loaded are estimates, so it may fail on the FCC's.{_also(assumes)}"
    if not prospect.estimated:
        if conditions := conditions_of(assumes):
            return f"It stays acceptable only if {conditions}."
        return "No count here is estimated."
    estimates = "Our population counts are estimates"
    trials = f"{share(prospect.accepted)} of our trials"
    if prospect.is_safe:
        return f"{estimates}, but it stays acceptable in {trials}.{_also(assumes)}"
    unsafe = f"{estimates}, and it may be rejected on the FCC's: it passes {trials}."
    why = f" {shaky(prospect.result, prospect.shaky[:1])}" if prospect.shaky else ""
    return f"{unsafe}{why}{_also([a for a in assumes if a != 'exact_figures'])}"


def how_safe_in_brief(prospect: Prospect) -> str:
    """Without the trials, which a determination keeps for its appendix."""
    if not prospect.estimated or "estimated_totals" in prospect.assumes:
        return how_safe(prospect)
    outcome = "but it should pass" if prospect.is_safe else "and it may fail"
    return f"Our population counts are estimates, {outcome} on the FCC's.{_also(prospect.assumes)}"


# What to do next


def _needs_weights(holdings: Holdings) -> bool:
    return Caveat.ILLUSTRATIVE_WEIGHTS in holdings.caveats and bool(holdings.fractional)


def _missing(holdings: Holdings, assumes: Sequence[Assumption], *, totals: bool) -> list[str]:
    """The data that would make the answer surer."""
    figures = ["weights"] if _needs_weights(holdings) else []
    if totals or "overlap_reading" in assumes:
        figures.append("totals")
    missing = [f"the FCC's {listing(figures)}"] if figures else []
    if "no_other_rsas" in assumes:
        missing.append("the whole band's ULS licenses")
    return missing


def _next_step(outlook: Outlook) -> str:
    held, found = outlook.result.holdings, outlook.certainty
    missing = _missing(held, found.assumes, totals=found.step == "totals")
    if found.step == "blocks" and "overlap_reading" not in found.assumes:
        missing.append(f"census blocks for {_named(held, found.estimated, 2)}")
    steps = [] if found.proven else ["give the exact search more time"]
    if missing:
        steps.append(f"load {listing(missing)}")
    elif "exact_figures" in found.assumes and found.firmness == "firm":
        steps.append("check each weight and total against the FCC's")
    step = ", and ".join(steps)
    if not held.fractional:
        return f"Next: {step}." if step else "Whole blocks stay where they are under Option 2 too."
    if found.firmness == "firm":
        return f"Next: {step or 'compare it with what Option 2 allows'}."
    if step:
        return f"Next: {step}, or choose under Option 2."
    return "Next: if it matters which, choose one under Option 2."


def _next_for_proposal(prospect: Prospect) -> str:
    missing = _missing(prospect.result.holdings, prospect.assumes, totals=not prospect.is_safe)
    if not missing:
        return ""
    load = f"Next: load {listing(missing)}"
    if prospect.is_safe or "estimated_totals" in prospect.assumes:
        return f"{load}."
    if prospect.shaky:
        return f"{load}, or round to the nearer whole number there."
    return f'{load}, or propose a "partial" block far from empty and from full.'
