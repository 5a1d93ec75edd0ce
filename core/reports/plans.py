"""The best proposals, in words and tables."""

import re
from collections.abc import Mapping
from fractions import Fraction

from ..planning.best import Goal, score
from ..rules.model import Reconfiguration
from ..study import Plan
from ..text import count, people, percent, short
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
    "blocks": "whole blocks",
    "markets": "markets",
    "mhz-pops": "MHz-pops",
    "values": "by your values",
}


def _score(plan: Plan, value: Fraction) -> str:
    unit = _UNITS[plan.goal]
    unit = unit.removesuffix("s") if value == 1 and plan.goal in ("blocks", "markets") else unit
    return f"{short(value, 2)} {unit}"


def gain(plan: Plan) -> str:
    """Against Option 1, with what moved."""
    difference = plan.score - plan.option1_score
    start = f"{GOAL_NAMES[plan.goal]}: {_score(plan, plan.score)}"
    if plan.result.licenses == plan.option1.licenses:
        return f"{start}. That is Option 1."
    against = "the same as Option 1"
    if difference:
        share = f" ({percent(abs(difference) / plan.option1_score)})" if plan.option1_score else ""
        side = "more" if difference > 0 else "less"
        against = f"{short(abs(difference), 2)}{share} {side} than Option 1"
    return f"{start}, {against}. It has {certainty.moved(plan.option1, plan.result)}."


def proof(plan: Plan) -> str:
    among = " and ".join(["is safe"] * plan.only_safe + ["keeps the pins"] * bool(plan.pins))
    rivals = f"no acceptable proposal{f' that {among}' if among else ''}"
    figures = explain.figures(plan.result.holdings)
    if plan.proven:
        equals = " Another with the same score may leave less white space." * (not plan.settled)
        return f"Proven {figures}: {rivals} scores more.{equals}"
    gap = short(plan.bound - plan.score, 2)
    return f"Not proven best. But {figures}, {rivals} scores over {gap} more."


def proof_label(plan: Plan) -> str:
    return "" if plan.proven else "not proven best"


def warning(plan: Plan) -> str:
    """Of a likely error in our counts, with the way out."""
    result = plan.result
    if not plan.risk:
        return ""
    if plan.risk == "rounding" and result.partial:
        danger = (
            f"At {percent(result.partial_fraction)}, {result.partial.label} is so near the 90% "
            "line that an error in our counts could leave it a partial block."
        )
    elif plan.shaky:
        danger = certainty.shaky(result, plan.shaky)
    else:
        danger = "It fits so tightly that an error in our counts could make it unacceptable."
    if not plan.safer:
        return f"{danger} We found no safe proposal: load the FCC's own totals before you file."
    moved = certainty.moved(result, plan.safer.result)
    return f"{danger} The best safe proposal scores {_score(plan, plan.safer.score)}, with {moved}."


def facts(
    result: Reconfiguration, option1: Reconfiguration, values: Mapping[int, Fraction]
) -> list[str]:
    """Short lines to stand beside other proposals'. `values` may be empty."""
    kept = result.kept_partial
    reached = sum(
        min(result.blocks(h.pea), Fraction(1)) * h.population for h in result.holdings.peas
    )
    return [
        count(result.total_whole_blocks, "whole block"),
        count(int(score(result, "markets")), "market"),
        people(round(reached)),
        f"Worth {percent(result.value / option1.value)}",
        *([f"Your value {short(score(result, 'values', values), 1)}"] if values else []),
        f"{re.split('[,-]', kept.name)[0]} {int(100 * result.partial_fraction) or '<1'}% partial"
        if kept
        else "No partial block",
    ]
