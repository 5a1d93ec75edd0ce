"""The best proposals, in words and tables."""

from collections.abc import Mapping
from fractions import Fraction

from ..planning.best import WHOLE_ONLY, Goal
from ..rules.model import Firmness
from ..study import Plan
from ..text import count, in_millions, listing, percent, short
from . import certainty, explain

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


NO_SAFE_ONE = "We found no safe proposal: load the FCC's own totals before you file."


def _figure(value: Fraction) -> str:
    """For reading, a large score needs only its first digits."""
    return f"about {in_millions(value)}" if value >= 10**6 else short(value, 2)


def _score(plan: Plan, value: Fraction) -> str:
    if plan.goal == "blocks":
        return count(int(value), "whole block")
    if plan.goal == "markets":
        return f"{count(int(value), 'market')} with a whole block"
    return f"{_figure(value)} {_UNITS[plan.goal]}"


def against_option1(plan: Plan, firmness: Firmness = "firm") -> str:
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
    return f"{start}, {_figure(abs(difference))}{share} {side} than {option1}."


def moved(plan: Plan) -> str:
    if plan.result.licenses == plan.option1.licenses:
        return ""
    return f"Against Option 1, it has {certainty.moved(plan.option1, plan.result)}."


def gain(plan: Plan, firmness: Firmness = "firm") -> str:
    return f"{against_option1(plan, firmness)} {moved(plan)}".strip()


def proof(plan: Plan) -> str:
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


def proof_label(plan: Plan) -> str:
    return "" if plan.proven else "not proven best"


def danger(plan: Plan) -> str:
    """What a likely error in our counts could do to a plan that has a risk."""
    result = plan.result
    if plan.risk == "rounding" and result.partial:
        return (
            f"At {percent(result.partial_fraction)}, {result.partial.label} is so near the 90% "
            "line that an error in our counts could leave it a partial block."
        )
    if plan.shaky:
        return certainty.shaky(result, plan.shaky)
    return "It fits so tightly that an error in our counts could make it unacceptable."


def safer(plan: Plan) -> str:
    if not plan.safer:
        return ""
    differences = certainty.moved(plan.result, plan.safer.result)
    which = (
        "The best safe proposal" if plan.safer.proven else "The best safe proposal that we found"
    )
    return f"{which} scores {_score(plan, plan.safer.score)}, with {differences}."


def warning(plan: Plan) -> str:
    """The danger, with the way out."""
    return f"{danger(plan)} {safer(plan) or NO_SAFE_ONE}" if plan.risk else ""


def why(plan: Plan) -> list[str]:
    scores = f"The score is {short(plan.score, 2)}, and Option 1's {short(plan.option1_score, 2)}."
    return [explain.rule(plan.result), f"{scores} {proof(plan)}", moved(plan), safer(plan)]
