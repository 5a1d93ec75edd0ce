"""The proposals that a search finds: the best for a goal, a completion, a repair, a ranking."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from ..facts import Notice
from ..output import tables
from ..output.report import Report
from ..planning.best import WHOLE_ONLY, Goal, score
from ..planning.ranking import PartialChoice
from ..planning.repair import Repair
from ..rules.model import Firmness, Holding, Holdings, Reconfiguration
from ..study import Plan, Ranking, Safety, repair_notices
from ..text import count, cut, decimal, in_millions, listing, percent, short
from ..uncertainty.sample import FIRM
from . import explain
from .option2 import (
    SAFE_WAY,
    is_at_risk,
    proposal_risks,
    repair_fields,
    repair_rows,
    safety_fields,
    safety_notices,
)

GOAL_NAMES: Mapping[Goal, str] = {
    "worth": "Most worth",
    "blocks": "Most blocks",
    "markets": "Most markets",
    "mhz-pops": "Most MHz-pops",
    "values": "My values",
}
_UNITS: Mapping[Goal, str] = {
    "worth": "weighted MHz-pops",
    "mhz-pops": "MHz-pops",
    "values": "by your values",
}
TIGHT = "It fits so tightly that an error in our counts could make it unacceptable."
NO_SAFE_ONE = "We found no safe proposal: load the FCC's own totals before you file."


def _rough(value: Fraction) -> str:
    """For reading, a large score needs only its first digits."""
    return f"about {in_millions(value)}" if value >= 10**6 else short(value, 2)


def _score(plan: Plan, value: Fraction) -> str:
    if plan.goal == "blocks":
        return count(int(value), "whole block")
    if plan.goal == "markets":
        return f"{count(int(value), 'market')} with a whole block"
    return f"{_rough(value)} {_UNITS[plan.goal]}"


def score_against_option1(plan: Plan, firmness: Firmness = "firm") -> str:
    """`firmness` is Option 1's."""
    difference = plan.score - plan.option1_score
    start = f"{GOAL_NAMES[plan.goal]}: {_score(plan, plan.score)}"
    option1 = "Option 1" if firmness == "firm" else "one possible result of Option 1"
    if plan.result.licenses == plan.option1.licenses:
        return f"{start}. That is {option1}."
    if not difference:
        return f"{start}, the same as {option1}."
    share = ""
    if plan.option1_score and plan.goal not in WHOLE_ONLY:
        share = f" ({percent(abs(difference) / plan.option1_score)})"
    side = "more" if difference > 0 else "less"
    return f"{start}, {_rough(abs(difference))}{share} {side} than {option1}."


def _moved(plan: Plan) -> str:
    if plan.result.licenses == plan.option1.licenses:
        return ""
    return f"Against Option 1, it has {explain.moved(plan.option1, plan.result)}."


def plan_proof(plan: Plan) -> str:
    conditions = []
    if plan.only_safe:
        conditions.append("is safe")
    if plan.pins:
        conditions.append("keeps the pins")
    rivals = "no acceptable proposal"
    if conditions:
        rivals += f" that {listing(conditions)}"
    figures = explain.figures(plan.result.holdings)
    if not plan.proven:
        gap = short(plan.bound - plan.score, 2)
        return f"Not proven best. But {figures}, {rivals} scores over {gap} more."
    equals = "" if plan.settled else " Another with the same score may leave less white space."
    return f"Proven {figures}: {rivals} scores more.{equals}"


def safer_in_words(plan: Plan) -> str:
    if not plan.safer:
        return ""
    differences = explain.moved(plan.result, plan.safer.result)
    which = (
        "The best safe proposal" if plan.safer.proven else "The best safe proposal that we found"
    )
    return f"{which} scores {_score(plan, plan.safer.score)}, with {differences}."


def plan_warning(plan: Plan) -> str:
    """For a plan with a risk: what it is, and the way out."""
    assert plan.safety
    risks = [
        risk.text for risk in proposal_risks(plan.safety, way_out="") if risk.kind != "assurance"
    ]
    danger = " ".join(risks).strip() if is_at_risk(plan.safety) else TIGHT
    return f"{danger} {safer_in_words(plan) or NO_SAFE_ONE}"


def why_best(plan: Plan) -> list[str]:
    scores = f"The score is {short(plan.score, 2)}, and Option 1's {short(plan.option1_score, 2)}."
    return [
        explain.rule(plan.result),
        f"{scores} {plan_proof(plan)}",
        _moved(plan),
        safer_in_words(plan),
    ]


def _proposal_report(safety: Safety, *labels: str, **fields: Any) -> Report:
    result = safety.result
    return explain.fitted(
        lambda names: explain.result_report(
            result,
            explain.gets(result),
            *labels,
            detail=explain.changes(result, names),
            **fields,
        )
    )


def plan_report(plan: Plan, option1: Firmness = "fragile") -> Report:
    """Unless `option1` is known to be firm, its result is only called a possible one."""
    assert plan.safety
    way_out = NO_SAFE_ONE if plan.risk and not plan.safer else SAFE_WAY
    risks = proposal_risks(plan.safety, way_out=way_out)
    searched = " Only safe proposals were searched." if plan.only_safe else ""
    return _proposal_report(
        plan.safety,
        "" if plan.proven else "not proven best",
        more=[score_against_option1(plan, option1) + searched],
        risks=risks if plan.proven else [Notice("unproven", "It is not proven best."), *risks],
        facts=plan.facts,
        details=partial(why_best, plan),
    )


def completion_report(result: Reconfiguration, safety: Safety) -> Report:
    assert result.proof
    kept = " that keeps the pins" if result.proof.pinned else ""
    proof = Notice("assurance", f"The FCC's rules prefer no other proposal{kept}.")
    if not result.proof.proven:
        proof = Notice("unproven", "Time ran out, so the FCC's rules may prefer another proposal.")
    tie = Notice(
        "tied", "Another --seed may give one that is as good." if result.proof.tied else ""
    )
    return _proposal_report(
        replace(safety, result=result),
        risks=[proof, tie, *proposal_risks(safety)],
        details=lambda: [explain.rule(result), explain.proof(result), explain.ties(result)],
    )


def repair_report(offer: Repair) -> Report:
    safety = offer.safety
    assert safety
    result, place = offer.result, explain.places(offer.result.holdings)

    def make(names: int) -> Report:
        first = "No change is needed: the proposal is acceptable."
        if offer.changed:
            rows = listing((place.get(pea, f"PEA {pea}") for pea in offer.changed), names + 1)
            least = ", and no fewer will do" if offer.proven and len(offer.changed) > 1 else ""
            first = f"It takes {count(len(offer.changed), 'change')}{least}: {rows}."
        return explain.result_report(
            result,
            first,
            more=[f"{explain.gets(result)} {explain.changes(result, names)}"],
            risks=risks,
            notices=repair_notices(offer),
            tables=lambda: [repair_rows(offer)],
        )

    risks = proposal_risks(safety)
    return explain.fitted(make)


def ranking_report(found: Ranking) -> Report:
    unproven = sum(not choice.proven for choice in found)
    late = f"Time ran out for {count(unproven, 'PEA')}, which may do better than shown."
    return explain.report(
        found.holdings,
        _ranking_answer(found.holdings, found),
        risks=[Notice("unproven", late)] if unproven else [],
        tables=lambda: [ranking_rows(found)],
        rows=partial(ranking_rows, found),
    )


def _ranking_answer(held: Holdings, choices: Sequence[PartialChoice]) -> str:
    if not choices:
        return f"{held.incumbent} holds no fraction of a block, so no PEA can be partial."
    able = [choice for choice in choices if choice.result]
    start = f"{held.incumbent} holds a fraction in {count(len(choices), 'PEA')}"
    if not able or not (result := able[0].result):
        return f"{start}, and none was found in time that can be the partial one."
    outcomes = {
        "whole": "the blocks fit exactly, and none is partial",
        "rounded_up": "its block rounds up to a whole one",
        "partial": f"it keeps {explain.chance(result.partial_fraction)} of a block",
    }
    return (
        f"{start}, and {len(able):,} can be the partial one on these figures. In the FCC's order "
        f"{explain.places(held)[able[0].holding.pea]} is first: {outcomes[result.outcome]}."
    )


def ranking_rows(choices: Sequence[PartialChoice]) -> tables.Rows:
    outcomes = {"whole": "exact fit", "rounded_up": "rounds up", "partial": "stays partial"}
    return [
        {
            "rank": rank,
            "pea": choice.holding.pea,
            "name": choice.holding.name,
            "outcome": outcomes[result.outcome] if result else "cannot be partial",
            "white_space": result.white_space if result else None,
            "share_held": result.partial_fraction if result else None,
            "proven": "yes" if choice.proven else "no",
        }
        for rank, choice in enumerate(choices, 1)
        for result in [choice.result]
    ]


def _score_digits(value: Fraction, *, up: bool = False) -> str:
    """Exact where it ends; else to 12 decimals, on the side that keeps a bound true."""
    if 10 ** value.denominator.bit_length() % value.denominator == 0:
        return decimal(value)
    return decimal(Fraction((math.ceil if up else math.floor)(value * 10**12), 10**12))


def _plan_fields(found: Plan) -> explain.Record:
    return explain.configuration(found.result) | {
        "goal": found.goal,
        "score": _score_digits(found.score),
        "score_exact": str(found.score),
        "option1_score": _score_digits(found.option1_score),
        "bound": _score_digits(found.bound, up=not found.proven),
        "proven": found.proven,
        **safety_fields(found.safety),
    }


def plan_record(found: Plan) -> explain.Record:
    fields = _plan_fields(found) | {
        "risk": found.risk,
        "safer": found.safer and _plan_fields(found.safer),
    }
    risks = [plan_warning(found)] if found.risk else safety_notices(found.safety)
    said = (*(fact.text for fact in found.facts), *risks, "" if found.proven else plan_proof(found))
    return explain.record(found.result.holdings, fields, *filter(None, said))


def completion_record(result: Reconfiguration, safety: Safety) -> explain.Record:
    return explain.solution(result, *safety_notices(safety)) | safety_fields(safety)


def repair_record(offer: Repair) -> explain.Record:
    return explain.record(
        offer.result.holdings,
        repair_fields(offer),
        *repair_notices(offer),
        *safety_notices(offer.safety),
    )


def ranking_record(choices: Ranking) -> explain.Record:
    ranked = [
        {
            "pea": choice.holding.pea,
            "outcome": result and result.outcome,
            "white_space": result and decimal(result.white_space),
            "fraction": result and float(result.partial_fraction),
            "proven": choice.proven,
        }
        for choice in choices
        for result in [choice.result]
    ]
    return explain.record(choices.holdings, {"choices": ranked})


# Side by side

PARTIAL = "Partial block"
MEANINGS = {
    "Markets with one": "The PEAs in which there is a whole block.",
    "Markets it leaves": "The PEAs held today in which nothing is left.",
    "Worth": "Weighted MHz-pops, as a share of Option 1's.",
    "MHz-pops": "As a share of Option 1's.",
}


def side_by_side(
    result: Reconfiguration, option1: Reconfiguration, values: Mapping[int, Fraction]
) -> dict[str, str]:
    """By heading. `values` may be empty."""
    left = sum(change.effect == "leaves" for change in explain.market_changes(result))
    found = {
        "Whole blocks": f"{result.total_whole_blocks:,}",
        "Markets with one": f"{int(score(result, 'markets')):,}",
        "Markets it leaves": f"{left:,}",
        "Worth": _against(result.value, option1.value),
        "MHz-pops": _against(score(result, "mhz-pops"), score(option1, "mhz-pops")),
    }
    if values:
        found["By my values"] = _compact(score(result, "values", values))
    found[PARTIAL] = "None"
    if kept := result.kept_partial:
        place = explain.places(result.holdings)[kept.pea]
        found[PARTIAL] = f"{explain.chance(result.partial_fraction)} of {place}"
    return found


def _against(value: Fraction, base: Fraction) -> str:
    return "100%" if value == base else f"{cut(100 * value / base, 1)}%"


def _compact(value: Fraction) -> str:
    """Four digits at most."""
    for size, letter in ((10**12, "T"), (10**9, "B"), (10**6, "M"), (10**3, "K")):
        if value >= size:
            return f"{float(value / size):.4g}{letter}"
    return f"{float(value):.4g}"


def cautions_in_brief(safety: Safety | None) -> list[str]:
    """Those of `proposal_risks`, for a narrow column."""
    found = []
    if safety and not safety.is_safe:
        is_counted = safety.accepted < FIRM
        found.append(
            f"Passes {explain.chance(safety.accepted)} of trials"
            if is_counted
            else "May be rejected"
        )
    if safety and safety.is_near_the_line:
        found.append("Near the 90% line")
    return found


def comparison_rows(option1: Reconfiguration, proposal: Reconfiguration) -> tables.Rows:
    def summary(name: str, result: Reconfiguration) -> dict[str, tables.Value]:
        kept = result.kept_partial
        return {
            "option": name,
            "whole_blocks": result.total_whole_blocks,
            "partial_block": f"{percent(result.partial_fraction)} of {kept.label}"
            if kept
            else "none",
            "white_space": result.white_space,
            "value": result.value,
        }

    return [summary("Option 1", option1), summary("This proposal", proposal)]


def difference_rows(option1: Reconfiguration, proposal: Reconfiguration) -> tables.Rows:
    """The differences that are worth most come first."""

    def worth(holding: Holding) -> Fraction:
        return abs(proposal.blocks(holding.pea) - option1.blocks(holding.pea)) * holding.block_value

    return [
        {
            "pea": h.pea,
            "name": h.name,
            "under_option_1": option1.blocks(h.pea),
            "under_proposal": proposal.blocks(h.pea),
        }
        for h in sorted(option1.holdings.fractional, key=worth, reverse=True)
        if worth(h)
    ]
