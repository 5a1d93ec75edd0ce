"""The prices and values that a decision or a goal needs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..errors import InputError
from ..planning.money import PerBlock, Prices
from ..planning.plans import GOALS, Values
from ..readers.source import Loaded, Source
from ..rules.model import Holdings
from ..text import listing, pea_list, quoted
from .inputs import Inputs


class Money(NamedTuple):
    prices: Prices
    values: PerBlock
    notices: Sequence[str]


def values_of(inputs: Inputs, file: Source, incumbent: str) -> Loaded[dict[int, Fraction]]:
    own = inputs.own("values", file, incumbent)
    return Loaded({pea: value for part in own.value for pea, value in part.items()}, own.notices)


def read_money(
    inputs: Inputs,
    holdings: Holdings,
    prices: Source | None,
    rate: Fraction | None,
    values: Source | None,
) -> Money:
    """`rate` is for a MHz-pop, wherever a PEA has no price of its own."""
    found, own_values = Prices(), {}
    notices: list[str] = []
    if prices:
        loaded = inputs.read("prices", prices)
        found = loaded.value
        notices += [*loaded.notices, *loaded.remarks]
    if rate is not None:
        if rate < 0:
            raise InputError("The price per MHz-pop is negative.")
        found = replace(found, everywhere=rate)
    if prices and (unpriced := found.missing(holdings)):
        places = listing((holding.label for holding in unpriced), 12)
        raise InputError(
            f"{prices.name} has no price for {places}, where {holdings.incumbent} holds spectrum. "
            "Give each a price, or give one price per MHz-pop for all the rest."
        )
    if values:
        read = values_of(inputs, values, holdings.incumbent)
        notices += read.notices
        if read.value.keys() & holdings.by_pea.keys():
            own_values = read.value
        else:
            notices.append(f"{values.name} names no PEA that is held, so it is not used.")
    return Money(found, own_values, notices)


def values_for(
    inputs: Inputs, held: Holdings, goal: str, given: Source | Values | None
) -> tuple[Values, list[str]]:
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
        loaded = values_of(inputs, given, held.incumbent)
        name, values, notices = given.name, loaded.value, list(loaded.notices)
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
