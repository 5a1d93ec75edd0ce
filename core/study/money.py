"""The prices and values that a decision, a goal or a comparison needs, read by one rule."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from ..errors import InputError
from ..facts import Notice
from ..planning.money import FAR_OFF, LIKELY_RATES, Money, Prices, average_rate, far_off
from ..planning.plans import Values
from ..readers.source import Source
from ..rules.model import Holdings
from ..text import count, listing, pea_list, short
from .inputs import Inputs


def read_money(
    inputs: Inputs,
    held: Holdings,
    prices: Source | None,
    rate: Fraction | None,
    values: Source | Values | None,
) -> Money:
    """`rate` is for a MHz-pop, wherever a PEA has no price of its own."""
    found, own = Prices(), {}
    said: list[str] = []
    if prices:
        loaded = inputs.read("prices", prices)
        found = loaded.value
        said += [*loaded.notices, *loaded.remarks]
    if rate is not None:
        if rate < 0:
            raise InputError("The price per MHz-pop is negative.")
        found = replace(found, everywhere=rate)
    if isinstance(values, Mapping):
        own = dict(values)
        if negative := [pea for pea, value in own.items() if value < 0]:
            raise InputError(f"The value for {pea_list(negative)} is negative.")
    elif values:
        read = inputs.own("values", values, held.incumbent)
        own = {pea: value for part in read.value for pea, value in part.items()}
        said += read.notices
        if not own.keys() & held.by_pea.keys():
            own = {}
            said.append(f"{values.name} names no PEA that is held, so it is not used.")
    money = Money(found, own)
    if isinstance(values, Source):
        money = replace(money, origin=values.name)
    notices = (*(Notice("reading", text) for text in said), *_checks(held, money))
    return replace(money, notices=notices)


def named(held: Holdings, peas: Iterable[int], most: int = 4) -> str:
    return listing((held.by_pea[pea].label for pea in sorted(peas)), most)


def _checks(held: Holdings, money: Money) -> Iterator[Notice]:
    """The one check on what a reader cannot know: whether the figures are in the units meant."""
    prices = money.prices.of_blocks(held)
    if (average := average_rate(held, prices)) is not None:
        text = f"Your prices average ${short(average)} per MHz-pop."
        if LIKELY_RATES[0] <= average <= LIKELY_RATES[1]:
            yield Notice("money", text)
        else:
            side = "high" if average > LIKELY_RATES[1] else "low"
            yield Notice("prices", f"{text} That is so {side} that they may be in another unit.")
    if free := [pea for pea, price in prices.items() if not price]:
        yield Notice("prices", f"The price is zero in {named(held, free)}. Check that it is meant.")
    if far := far_off(prices, money.values):
        yield Notice(
            "prices",
            f"Your value is {FAR_OFF} times the price or more, or as far below it, in "
            f"{named(held, far)}. Check that both are dollars for one block.",
        )
    if money.values and (lacking := held.by_pea.keys() - money.values.keys()):
        if priced := lacking & prices.keys():
            text = f"{len(priced):,} of the {count(len(held.peas), 'PEA')} held"
            yield Notice("money", f"In {text} you gave no value, so a block counts at its price.")
        if neither := lacking - priced:
            text = f"There is neither a value nor a price for {pea_list(neither)}."
            yield Notice("reading", text)


def fully_priced(held: Holdings, money: Money, file: Source | None, is_needed: bool) -> Money:
    """A missing price is never taken as zero. Unless it `is_needed`, no price then counts."""
    if not file or not (unpriced := money.prices.missing(held)):
        return money
    lack = f"{file.name} has no price for {named(held, (h.pea for h in unpriced), 12)}"
    if is_needed:
        raise InputError(
            f"{lack}, where {held.incumbent} holds spectrum. Give each a price, or give one price "
            "per MHz-pop for all the rest."
        )
    notices = (notice for notice in money.notices if notice.kind != "money")
    lacking = Notice("prices", f"{lack}, so no payment can be worked out yet.")
    return Money(Prices(), money.values, (lacking, *notices))


def values_for(held: Holdings, money: Money) -> Values:
    """For a goal. Blocks that cannot move need none, and then score zero."""
    worth = money.worth(held)
    if missing := [h.pea for h in held.fractional if h.pea not in worth]:
        raise InputError(
            f"{money.origin}: there is no value for {named(held, missing, 30)}, where "
            f"{held.incumbent} holds a fraction of a block. Give each a value, which may be zero, "
            "or give prices."
        )
    return worth
