"""The FCC's result: what the incumbent gets, how sure that is, and what to do next."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from ..facts import Caveat, Kind, Notice
from ..output.page import render
from ..output.palette import CHANGE_LABELS, MAY_LEAVE, VARIES, Change
from ..output.report import Report
from ..output.spreadsheets import file_name
from ..output.tables import Rows
from ..progress import Progress
from ..project.saved import zipped
from ..readers import bundle
from ..rules.model import Holdings, Reconfiguration
from ..study import Outlook, Prospect, Study
from ..text import amount, count, decimal, listing, people
from ..uncertainty.certainty import Certainty
from ..uncertainty.margin import Margin
from ..uncertainty.odds import Odds, PeaOdds
from ..uncertainty.sample import DRAWS, FIRM
from . import explain, printed
from .explain import Followed
from .holdings import holdings_summary, statement_body

CONDITIONS = {
    "no_other_rsas": "no other holder's RSA shares its channels (none is loaded)",
    "exact_figures": "every figure is exact to the last digit",
    "overlap_reading": "the FCC reads overlaps as we do",
}
ODDS_TITLE = f"In {explain.chance(FIRM)} of trials or more"
NEAR_THE_LINE = Fraction(3, 100)  # twice the standard error of 200 draws there


def option1_report(outlook: Outlook, details: Callable[[], Iterable[str]] = tuple) -> Report:
    def make(names: int) -> Report:
        headline, detail = _option1_gets(outlook, names)
        label, step = firmness_label(outlook.certainty), _next_step(outlook)
        return explain.result_report(
            outlook.result, headline, label, detail=detail, risks=risks, next=step, details=details
        )

    risks = option1_followed(outlook).risks
    report = explain.fitted(make)
    if explain.proof_label(outlook.result):
        report = replace(report, notes=[*report.notes, Notice("unproven", option1_proof(outlook))])
    return report


def option1_followed(outlook: Outlook) -> Followed:
    risk = Notice(risk_kind(outlook.certainty), how_sure(outlook))
    return Followed(outlook.result, [risk], outlook.firmness)


def risk_kind(found: Certainty) -> Kind:
    if found.firmness != "firm":
        return found.firmness
    return "assurance" if found.is_unconditional else "assumes"


def _option1_gets(outlook: Outlook, names: int) -> tuple[str, str]:
    """Unless it is firm, what holds over the draws leads, and the preview is an example."""
    result, odds = outlook.result, outlook.odds
    if outlook.firmness == "firm":
        return explain.gets(result), explain.changes(result, names)
    if not odds or not outlook.certainty.proven or result.holdings.has_estimated_totals:
        return explain.preview(result, outlook.firmness), explain.changes(result, names)
    fewest, most = odds.whole_blocks
    is_said = fewest == most == result.total_whole_blocks and not result.kept_partial
    if not (moves := explain.moves(result, names)):
        example = f"One possible result is {explain.as_today(result)}."
    elif is_said or not names:
        example = f"One possible result {moves}."
    else:
        example = f"One possible result has {explain.licenses(result)}. It {moves}."
    return _over_the_draws(outlook, odds, names), example


def _over_the_draws(outlook: Outlook, odds: Odds, names: int) -> str:
    result, held = odds.preview, odds.preview.holdings
    totals = (*odds.whole_blocks, result.total_whole_blocks)
    blocks = explain.whole_blocks(max(totals))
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
        where = explain.named(held, kept, len(kept))
    elif len(kept) == len(held.peas):
        where = f"all {len(kept):,} of its markets"
    else:
        where = f"{len(kept):,} of its {len(held.peas):,} markets"
    return f"{start}, and stays in {where}."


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
        return f"Tied: {_tied(outlook)}.{also(assumes)}"
    # That the last digit matters adds nothing to a result that is fragile anyway.
    return f"Fragile: {_fragile(outlook)}.{also([a for a in assumes if a != 'exact_figures'])}"


def firmness_label(certainty: Certainty) -> str:
    """For the rows of a file."""
    conditions = conditions_of(certainty.assumes)
    if not conditions:
        return certainty.firmness
    if certainty.firmness == "firm":
        return f"firm only if {conditions}"
    return f"{certainty.firmness}, and assumes that {conditions}"


def option1_is(found: Certainty) -> str:
    """A fragile result is so whatever is assumed."""
    return f"Option 1 is {'fragile' if found.firmness == 'fragile' else firmness_label(found)}"


def _firm_word(held: Holdings) -> str:
    return "Firm on these weights" if _needs_weights(held) else "Firm"


def _firm(outlook: Outlook) -> str:
    conditions = conditions_of(outlook.certainty.assumes)
    word = _firm_word(outlook.result.holdings)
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
        where = explain.named(outlook.result.holdings, found.estimated, 2)
        return f"the totals loaded are estimates in {where}, and the FCC's may give other licenses"
    if not found.proven or not outlook.odds:
        return "the search did not prove this result, so the FCC's may well be another"
    estimates = "our population counts are estimates"
    if found.tie_count and found.tie_count > 1:
        return f"{found.tie_count:,} results tie, but {estimates}, and the FCC's may give another"
    return f"{estimates}, and {_came_out(outlook.odds)}"


def _came_out(odds: Odds) -> str:
    return f"these licenses came out in {explain.share(odds.same)} of our trials"


def conditions_of(assumes: Sequence[str]) -> str:
    return listing(CONDITIONS[assumption] for assumption in assumes if assumption in CONDITIONS)


def also(assumes: Sequence[str]) -> str:
    conditions = conditions_of(assumes)
    return f" We assume that {conditions}." if conditions else ""


def over_the_trials(found: Odds) -> str:
    if found.preview.holdings.has_estimated_totals:
        cover = "which take the estimated totals as right"
    else:
        cover = "which allow for plausible errors in our counts and the FCC's draw among ties"
    trials = f"{explain.share(found.same)} of {count(found.draws, 'trial')}"
    sentences = [f"These licenses came out in {trials}, {cover}."]
    if not found.exact:
        sentences.append("Some trials are of choices only within a hair of the best.")
    is_near = abs(found.same - FIRM) <= NEAR_THE_LINE
    disagrees = (found.same >= FIRM) != (found.firmness == "firm") and found.draws != DRAWS
    if (is_near or disagrees) and not found.preview.holdings.has_estimated_totals:
        trials = "" if found.draws == DRAWS else f" of {DRAWS} trials, whatever number is asked for"
        sentences.append(f"A firm result needs {explain.chance(FIRM)}{trials}.")
    return " ".join(sentences)


# What to do next


def _needs_weights(holdings: Holdings) -> bool:
    return Caveat.ILLUSTRATIVE_WEIGHTS in holdings.caveats and bool(holdings.fractional)


def missing_data(holdings: Holdings, assumes: Sequence[str], *, totals: bool) -> list[str]:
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
    missing = missing_data(held, found.assumes, totals=found.step == "totals")
    if found.step == "blocks" and "overlap_reading" not in found.assumes:
        missing.append(f"census blocks for {explain.named(held, found.estimated, 2)}")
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


# The details


def why(outlook: Outlook, ends: dict[str, Reconfiguration], other_reading: str) -> list[str]:
    """The rule, the proof, the ties and the margin. `ends` is from `Study.beyond`."""
    result = outlook.result
    sentences = [
        explain.rule(result),
        option1_proof(outlook),
        _ties(outlook),
        margin_in_words(outlook),
    ]
    sentences += [*beyond_in_words(result, ends), *assumptions(outlook, other_reading)]
    return [sentence for sentence in sentences if sentence]


def assumptions(outlook: Outlook, other_reading: str) -> list[str]:
    """More about those that the short answer only names."""
    sentences = (other_overlap(outlook, other_reading), unseen_rsas(outlook.certainty.assumes))
    return [sentence for sentence in sentences if sentence]


def unseen_rsas(assumes: Sequence[str]) -> str:
    if "no_other_rsas" not in assumes:
        return ""
    return (
        "An RSA takes its people out of the PEA license on its channel, whoever holds it. To count "
        "other holders' RSAs, load the FCC's ULS files l_market.zip and l_micro.zip as licenses."
    )


def where_to_get(assumes: Sequence[str]) -> str:
    if rsas := unseen_rsas(assumes):
        return f"{rsas} They are among the Public Access Files at fcc.gov/uls."
    return "Load the FCC's weights under Weights, and its MHz-pops totals under Holdings."


def is_confirmed(outlook: Outlook) -> bool:
    """Whether the exact search vouches for a result that came without a proof, as a MIP's does."""
    own = outlook.result.proof
    return own is not None and not own.proven and outlook.certainty.proven


def option1_proof(outlook: Outlook) -> str:
    if is_confirmed(outlook):
        figures = explain.figures(outlook.result.holdings)
        return f"Proven {figures} by the exact search, though another one chose it."
    return explain.proof(outlook.result)


def _ties(outlook: Outlook) -> str:
    """The short answer has the exact search's ties, of which another solver knows nothing."""
    if is_confirmed(outlook):
        return ""
    proof = outlook.result.proof
    if outlook.firmness == "tied" and proof and proof.tie_count:  # which the short answer gives
        return f"This preview is the draw of seed {proof.seed}, and not a promise."
    return explain.ties(outlook.result)


def margin_in_words(found: Outlook | Prospect) -> str:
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


def beyond_in_words(result: Reconfiguration, ends: dict[str, Reconfiguration]) -> list[str]:
    words = {"fall": "Just below that range", "rise": "Just above that range"}
    return [f"{words[end]}: {_instead(result, other)}." for end, other in ends.items()]


def _instead(result: Reconfiguration, other: Reconfiguration) -> str:
    """For a result from a set of ties that is known to differ from ours."""
    if result.licenses == other.licenses and result.partial_fraction == other.partial_fraction:
        return "the same licenses, but other ties beside them"
    return explain.moved(result, other)


def other_overlap(outlook: Outlook, reading: str) -> str:
    """Nothing where both readings of overlapping licenses give the same."""
    if not (other := outlook.certainty.other_reading):
        return ""
    gives = _instead(outlook.result, other.result) if other.result else "other licenses"
    return f'{explain.READINGS[reading]} (the reading "{reading}") gives {gives}.'


def reasons(study: Study, outlook: Outlook) -> list[str]:
    """Why Option 1 gives this, for an appendix. It takes no further search."""
    return why(outlook, {}, study.readings.other_overlap)


def margin_record(found: Margin | None) -> explain.Record | None:
    if not found:
        return None
    return {"fall": decimal(found.fall), "rise": decimal(found.rise), "exact": found.exact}


def option1_record(result: Reconfiguration, found: Certainty) -> explain.Record:
    return explain.solution(result) | {
        "margin": margin_record(found.margin),
        "firmness": found.firmness,
        "assumes": found.assumes,
        "estimated": found.estimated,
        "step": found.step,
    }


# The odds


def odds_report(found: Odds, certainty: Certainty | None = None) -> Report:
    """With the `certainty`, what holds in every trial can lead."""
    preview, word = found.preview, found.firmness
    headline, detail = explain.preview(preview, word), explain.changes(preview, 2)
    if certainty:
        headline, detail = _option1_gets(Outlook(preview, certainty, found), 2)
    start = _firm_word(preview.holdings) if word == "firm" else word.capitalize()
    unproven = " The search did not prove them." if explain.proof_label(preview) else ""
    kind: Kind = word if word != "firm" else "assumes" if found.assumes else "assurance"
    return explain.report(
        preview.holdings,
        headline,
        detail=detail,
        risks=[Notice(kind, f"{start}. {over_the_trials(found)}{unproven}{also(found.assumes)}")],
        tables=lambda: [odds_rows(found)],
        rows=partial(odds_file_rows, found),
    )


def leading_odds(outlook: Outlook) -> Odds | None:
    """Those to show before the preview, which is then only an example."""
    return outlook.odds if outlook.firmness == "fragile" else None


def odds_by_pea(odds: Odds) -> dict[int, str]:
    """Labels of `palette.ODDS_COLORS`."""
    return {found.pea: prevailing(endings(odds, found)) for found in odds.peas}


def movable(odds: Odds) -> list[PeaOdds]:
    fractional = {h.pea for h in odds.preview.holdings.fractional}
    return [p for p in odds.peas if p.pea in fractional or len(p.whole_blocks) > 1 or p.partial]


def most_at_risk_first(odds: Odds) -> list[PeaOdds]:
    """By the chance of leaving, then the least certain, then the larger, which number lower."""

    def order(found: PeaOdds) -> tuple[Fraction, Fraction, int]:
        shares = endings(odds, found)
        return -shares["leaves"], max(shares.values()), found.pea

    return sorted(movable(odds), key=order)


def odds_rows(odds: Odds) -> Rows:
    """To read: one row for each PEA that can move."""
    rows: Rows = []
    for found in most_at_risk_first(odds):
        held, shares = odds.preview.holdings.by_pea.get(found.pea), endings(odds, found)
        rows.append(
            {
                "pea": found.pea,
                "name": bundle.peas()[found.pea].name,
                "previewed": explain.change_in_words(odds.preview, held) if held else "nothing",
                "rounds_up": explain.chance(shares["more"]),
                "is_partial": explain.chance(shares["partial"]),
                "rounds_down": explain.chance(1 - shares["more"] - shares["partial"]),
                "leaves_the_market": explain.chance(found.nothing) if held else "",
            }
        )
    return rows


def odds_file_rows(odds: Odds) -> Rows:
    """To compute with: one row for each PEA and number of whole blocks."""
    return [
        {
            "pea": found.pea,
            "name": bundle.peas()[found.pea].name,
            "whole_blocks": blocks,
            "chance": share,
            "chance_partial": found.partial,
        }
        for found in odds.peas
        for blocks, share in found.whole_blocks.items()
    ]


def endings(odds: Odds, found: PeaOdds) -> dict[Change, Fraction]:
    """The chance of each change in a PEA. They add up to one."""
    held = odds.preview.holdings.by_pea.get(found.pea)
    floor = held.whole_blocks if held else 0
    up = sum((share for n, share in found.whole_blocks.items() if n > floor), Fraction(0))
    partial = min(found.partial, 1 - up)
    leaves = found.nothing if held else Fraction(0)
    shares: dict[Change, Fraction] = {"leaves": leaves, "partial": partial, "more": up}
    rest = 1 - up - partial - leaves
    if held and held.fraction:
        shares["less"] = rest
    else:  # another count could make a fraction of what is whole on ours
        fewer = (share for n, share in found.whole_blocks.items() if n < floor)
        shares["less"] = max(sum(fewer, Fraction(0)) - leaves - partial, Fraction(0))
        shares["same"] = rest - shares["less"]
    return {change: shares.get(change, Fraction(0)) for change in CHANGE_LABELS}


def prevailing(shares: Mapping[Change, Fraction]) -> str:
    """A label of `palette.ODDS_COLORS`: the change that is all but certain, if there is one."""
    for kind, share in shares.items():
        if share >= FIRM:
            return CHANGE_LABELS[kind]
    return MAY_LEAVE if shares["leaves"] else VARIES


def odds_record(found: Odds, sure: Certainty) -> explain.Record:
    peas = [
        {
            "pea": p.pea,
            "whole_blocks": {str(blocks): float(share) for blocks, share in p.whole_blocks.items()},
            "partial": float(p.partial),
        }
        for p in found.peas
    ]
    fields: explain.Record = {
        "draws": found.draws,
        "seed": found.preview.proof and found.preview.proof.seed,
        "same": float(found.same),
        "firmness": sure.firmness,
        "assumes": sure.assumes,
        "exact": found.exact,
        "outcomes": {name: float(share) for name, share in found.outcomes.items()},
        "peas": peas,
    }
    return explain.record(found.preview.holdings, fields, *explain.warnings(found.preview))


# The notice


def notice(study: Study, outlook: Outlook) -> bytes:
    result = outlook.result
    statement = study.statement(result.holdings.incumbent)
    held = statement.holdings
    seed = result.proof.seed if result.proof else None
    odds = leading_odds(outlook)
    return render(
        "notice.html",
        f"Proposed reconfiguration: {held.incumbent}",
        replace(option1_report(outlook), caveats=held.caveats),
        holds=holdings_summary(held),
        odds=odds
        and [{k: v for k, v in row.items() if k != "previewed"} for row in odds_rows(odds)],
        odds_map=odds and printed.country(odds_by_pea(odds), ODDS_TITLE),
        is_firm=outlook.certainty.is_unconditional,
        changes=None if odds else printed.changes(result),
        rows=printed.replacement_rows(statement, result),
        has_licenses=statement.has_lines,
        partial_block=printed.partial_block(study, result),
        has_partial=bool(result.kept_partial),
        fractional_value=amount(held.fractional_value) if held.fractional else "",
        value=amount(held.value),
        readings=printed.readings(study, held, result, by_license=statement.has_lines),
        body=statement_body(statement),
        workings=reasons(study, outlook),
        sources=printed.unnamed(printed.sources(study, held, (), seed)),
    )


def zip_of_notices(study: Study, names: Sequence[str], progress: Progress, **options: Any) -> bytes:
    """A zip with a notice for each. The numbers keep similar names apart."""
    members = {}
    for number, name in enumerate(names, 1):
        progress("Writing the notices", (number - 1) / len(names))
        stem = file_name(f"{number:03}", name)
        members[f"{stem}.html"] = notice(study, study.outlook(name, **options))
    return zipped(members)
