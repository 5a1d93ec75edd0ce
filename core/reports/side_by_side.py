"""A result's figures, short enough to stand in one row beside other results'."""

from collections.abc import Mapping
from fractions import Fraction

from ..planning.best import score
from ..rules.model import Reconfiguration
from ..study import Plan
from ..text import cut
from . import certainty, markets

MAY_BE_REJECTED = "May be rejected"
RISKS = {"rounding": "Near the 90% line", "acceptance": MAY_BE_REJECTED}
PARTIAL = "Partial block"
MEANINGS = {
    "Markets with one": "The PEAs in which there is a whole block.",
    "Markets it leaves": "The PEAs held today in which nothing is left.",
    "Worth": "Weighted MHz-pops, as a share of Option 1's.",
    "MHz-pops": "As a share of Option 1's.",
}


def figures(
    result: Reconfiguration, option1: Reconfiguration, values: Mapping[int, Fraction]
) -> dict[str, str]:
    """By heading. `values` may be empty."""
    left = sum(change.effect == "leaves" for change in markets.changes(result))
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
        place = markets.places(result.holdings)[kept.pea]
        found[PARTIAL] = f"{certainty.chance(result.partial_fraction)} of {place}"
    return found


def _against(value: Fraction, base: Fraction) -> str:
    return "100%" if value == base else f"{cut(100 * value / base, 1)}%"


def _compact(value: Fraction) -> str:
    """Four digits at most."""
    for size, letter in ((10**12, "T"), (10**9, "B"), (10**6, "M"), (10**3, "K")):
        if value >= size:
            return f"{float(value / size):.4g}{letter}"
    return f"{float(value):.4g}"


def cautions(plan: Plan) -> list[str]:
    found = [RISKS[plan.risk]] if plan.risk else []
    if not plan.proven:
        found.append("Not proven best")
    return found
