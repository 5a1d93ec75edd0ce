"""The proposal that serves an incumbent's goal best, beside Option 1."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import get_args

from ..facts import Notice
from ..results import Tabular
from ..rules.model import Pins, Proposal, Reconfiguration
from ..rules.option2 import check
from ..uncertainty.prospect import Risk, Safety, risk
from ..uncertainty.sample import DRAWS, FIRM, CountSample
from .best import Goal, NoneInTime, best, score

GOALS: tuple[Goal, ...] = get_args(Goal)
Values = Mapping[int, Fraction]


@dataclass(frozen=True, repr=False)
class Plan(Tabular):
    """The best proposal for a goal."""

    result: Reconfiguration
    goal: Goal
    score: Fraction
    bound: Fraction  # no acceptable proposal that keeps the pins scores more
    proven: bool
    option1: Reconfiguration
    option1_score: Fraction
    pins: Pins
    risk: Risk | None = None
    safer: "Plan | None" = None  # the best with no risk, where this has one and there is such
    only_safe: bool = False  # the search was among proposals with no risk
    settled: bool = True  # no proposal with this score comes earlier in the FCC's order
    facts: tuple[Notice, ...] = ()  # about the values and prices
    safety: Safety | None = None  # which a Study adds
    shaky: tuple[int, ...] = ()  # the PEAs whose own counts are the risk


def _shaky(result: Reconfiguration, sample: CountSample) -> tuple[int, ...]:
    """The PEAs whose own counts may break their rows, if too many draws then reject it."""
    if not sample.failures:
        return ()
    peas = sample.shaky(ruling := check(result.holdings, Proposal.of(result)))
    return peas if peas and sample.accepted(ruling) < FIRM else ()


def _pinned_against_failures(pins: Pins, sample: CountSample, allowed: Fraction) -> Pins | None:
    """With each PEA kept from the way that breaks in more than `allowed` draws, if it can be."""
    up = pins.up | {pea for pea, failures in sample.failures.items() if failures.down > allowed}
    down = pins.down | {pea for pea, failures in sample.failures.items() if failures.up > allowed}
    return None if up & down or pins.partial in up | down else Pins(up, down, pins.partial)


def plan(
    option1: Reconfiguration,
    goal: Goal,
    values: Values,
    pins: Pins,
    sample: CountSample,
    time_limit: float,
) -> Plan | None:
    """None if it is proven that nothing keeps the pins. Raises NoneInTime if that is unknown."""

    def search(kept: Pins, clearance: Fraction) -> Plan | None:
        found = best(
            option1.holdings,
            goal,
            values=values,
            pins=kept,
            clearance=clearance,
            start=option1,
            time_limit=time_limit,
        )
        if not found:
            return None
        return Plan(
            result=found.result,
            goal=goal,
            score=found.score,
            bound=found.bound,
            proven=found.proven,
            option1=option1,
            option1_score=score(option1, goal, values),
            pins=pins,
            settled=found.settled,
        )

    def search_safely(failures_allowed: Fraction) -> Plan | None:
        kept = _pinned_against_failures(pins, sample, failures_allowed)
        safe = None if kept is None else search(kept, sample.error)
        return replace(safe, only_safe=True) if safe else None

    def safest() -> Plan | None:
        """The best proposal that an error in our counts would not tip.

        The first search pins only the PEAs that would fail too many draws alone. So its bound
        holds for every safe proposal, unless one of those is its partial PEA. If small risks still
        add up, a second search pins them too. That shuts out some safe proposals, so it keeps the
        first one's bound, and cannot settle a tie.
        """
        first = search_safely((1 - FIRM) * DRAWS)
        if not first or not _shaky(first.result, sample):
            return first
        second = search_safely(Fraction(0))
        if not second or _shaky(second.result, sample):
            return None
        return replace(second, bound=first.bound, proven=second.score == first.bound, settled=False)

    found = search(pins, Fraction(0))
    if not found:
        return None
    at_stake = risk(found.result, sample.error)
    if at_stake != "acceptance" and (shaky := _shaky(found.result, sample)):
        found, at_stake = replace(found, shaky=shaky), "acceptance"
    try:
        return replace(found, risk=at_stake, safer=safest() if at_stake else None)
    except NoneInTime:
        return replace(found, risk=at_stake)
