"""The proposal that serves an incumbent's goal best, beside Option 1."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, get_args

from ..errors import InputError
from ..planning.best import Goal, NoneInTime, best, score
from ..readers.plans import read_values
from ..readers.source import File, Source
from ..rules.model import Holdings, Pins, Proposal, Reconfiguration
from ..rules.option2 import check
from ..rules.preference import ROUNDS_UP_FROM
from ..text import listing, pea_list, quoted
from ..uncertainty.sample import DRAWS, FIRM, CountSample

GOALS: tuple[Goal, ...] = get_args(Goal)
Values = Mapping[int, Fraction]
# What an error in our counts could cost: the 90% rule's rounding up, or acceptance itself.
Risk = Literal["rounding", "acceptance"]


@dataclass(frozen=True)
class Plan:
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
    notices: tuple[str, ...] = ()
    shaky: tuple[int, ...] = ()  # the PEAs whose own counts are the risk


def values_for(held: Holdings, goal: str, given: File | Values | None) -> tuple[Values, list[str]]:
    """The values that a goal needs, and notices."""
    if goal not in GOALS:
        raise InputError(f"There is no goal {quoted(goal)}. The goals are {listing(GOALS)}.")
    if goal != "values":
        return {}, [f"The values are not used for the goal {goal}."] if given else []
    if given is None:
        raise InputError("The goal values needs a values file, with columns pea and value.")
    if isinstance(given, Mapping):
        name, notices = "The values", []
        values = {pea: Fraction(value) for pea, value in given.items()}
        if negative := [pea for pea, value in values.items() if value < 0]:
            raise InputError(f"The value for {pea_list(negative)} is negative.")
    else:
        loaded = read_values(source := Source.of(given))
        name, values, notices = source.name, loaded.value, [*loaded.notices, *loaded.remarks]
    if missing := [h for h in held.fractional if h.pea not in values]:
        raise InputError(
            f"{name}: there is no row for {listing((h.label for h in missing), 30)}, where "
            f"{held.incumbent} holds a fraction of a block. Give each a value; zero is allowed."
        )
    if fixed := held.by_pea.keys() - values.keys():
        notices.append(
            f"{name}: no value for {pea_list(fixed)}. Blocks there cannot move, and score zero."
        )
    return values, notices


def risk(result: Reconfiguration, error: Fraction) -> Risk | None:
    """What is at stake if T is off by `error`, either way."""
    if not error or not result.holdings.fractional:
        return None
    if not result.partial:
        return "acceptance"
    block = result.partial.block_value
    if (
        result.outcome == "rounded_up"
        and (result.partial_fraction - ROUNDS_UP_FROM) * block < error
    ):
        return "rounding"
    room = min(result.white_space, block - result.white_space)
    return "acceptance" if room <= error else None


def _shaky(result: Reconfiguration, doubt: CountSample) -> tuple[int, ...]:
    """The PEAs whose own counts may break their rows, if too many draws then reject it."""
    if not doubt.slips:
        return ()
    peas = doubt.shaky(ruling := check(result.holdings, Proposal.of(result)))
    return peas if peas and doubt.accepted(ruling) < FIRM else ()


def _steadied(pins: Pins, doubt: CountSample, allowed: Fraction) -> Pins | None:
    """With each PEA kept from the way that breaks in more than `allowed` draws, if it can be."""
    up = pins.up | {pea for pea, slips in doubt.slips.items() if slips.down > allowed}
    down = pins.down | {pea for pea, slips in doubt.slips.items() if slips.up > allowed}
    return None if up & down or pins.partial in up | down else Pins(up, down, pins.partial)


def plan(
    option1: Reconfiguration,
    goal: Goal,
    values: Values,
    pins: Pins,
    doubt: CountSample,
    time_limit: float,
) -> Plan | None:
    """None if it is proven that nothing keeps the pins."""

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
        scores = (found.score, found.bound, found.proven, option1, score(option1, goal, values))
        return Plan(found.result, goal, *scores, pins, settled=found.settled)

    def safest() -> Plan | None:
        """First rule out only what no safe proposal does, so that the bound holds for all."""
        bound = None
        for allowed in ((1 - FIRM) * DRAWS, Fraction(0)):
            kept = _steadied(pins, doubt, allowed)
            if kept is None or not (safe := search(kept, doubt.error)):
                break
            bound = safe.bound if bound is None else bound
            if not _shaky(safe.result, doubt):
                return replace(safe, bound=bound, proven=safe.score == bound, only_safe=True)
        return None

    try:
        found = search(pins, Fraction(0))
    except NoneInTime:
        raise InputError(
            "No proposal that keeps the pins was found in time. Allow more time, or pin less."
        ) from None
    if not found:
        return None
    at_stake = risk(found.result, doubt.error)
    if at_stake != "acceptance" and (shaky := _shaky(found.result, doubt)):
        found, at_stake = replace(found, shaky=shaky), "acceptance"
    try:
        return replace(found, risk=at_stake, safer=safest() if at_stake else None)
    except NoneInTime:
        return replace(found, risk=at_stake)
