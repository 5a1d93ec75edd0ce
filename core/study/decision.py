"""What a decision needs from a study's files and grid."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..errors import InputError
from ..planning.money import PerBlock, Prices
from ..readers.plans import read_values
from ..readers.prices import read_prices
from ..readers.source import Source
from ..reports.verdicts import Verdict
from ..rules.model import Holdings, Reconfiguration
from ..text import listing, quoted
from .inputs import Inputs


class Money(NamedTuple):
    prices: Prices
    values: PerBlock
    notices: Sequence[str]


def read_money(
    holdings: Holdings, prices: Source | None, rate: Fraction | None, values: Source | None
) -> Money:
    """`rate` is for a MHz-pop, wherever a PEA has no price of its own."""
    found, own_values = Prices(), {}
    notices: list[str] = []
    if prices:
        loaded = read_prices(prices)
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
        read = read_values(values)
        notices += [*read.notices, *read.remarks]
        if read.value.keys() & holdings.by_pea.keys():
            own_values = read.value
        else:
            notices.append(f"{values.name} names no PEA that is held, so it is not used.")
    return Money(found, own_values, notices)


def acceptable(verdict: Verdict, incumbent: str) -> Reconfiguration:
    if verdict.holdings.incumbent != incumbent:
        whose = verdict.holdings.incumbent
        raise InputError(f"The proposal is for {quoted(whose)}, not {quoted(incumbent)}.")
    if not verdict.result:
        faults = (violation.message for violation in verdict.violations)
        raise InputError("The proposal is not acceptable, so it cannot be compared.", *faults)
    return verdict.result


def people_reached(inputs: Inputs, holdings: Holdings) -> int | None:
    """Those who live where the incumbent holds any spectrum today. Totals alone cannot say."""
    if holdings.incumbent in inputs.totals:
        return None
    people = 0
    for holding in holdings.peas:
        parts = holding.contributions
        # A license for the whole PEA with nothing taken out spares us its cells.
        if any(p.covered_population == holding.population and not p.encumbered for p in parts):
            people += holding.population
        else:
            is_reached = inputs.ledger.khz(holdings.incumbent, holding.pea) > 0
            people += int(inputs.ledger.populations([holding.pea])[holding.pea][is_reached].sum())
    return people
