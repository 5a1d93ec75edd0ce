"""What a user types. It is read as a file's cell is, and kept as a small file like any other."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..planning.money import Prices
from ..readers import plans
from ..readers.in_memory import from_rows
from ..readers.source import Source
from ..readers.tables import numbers
from ..text import decimal

NAMES = ("typed licenses.csv", "what-if licenses.csv", "typed values.csv", "typed prices.csv")


def is_typed(file: Source) -> bool:
    return file.name in NAMES


class Amount(NamedTuple):
    dollars: Fraction
    is_rate: bool = False  # for one MHz-pop, and not for a block

    def __str__(self) -> str:
        return decimal(self.dollars) + ("/MHz-pop" if self.is_rate else "")


def amount(text: str) -> Amount | None:
    """None for a blank or a dash."""
    figure, *unit = re.split(r"(?i) *(?:/|per) *mhz.?pops?$", text.strip())
    bare = plans.without_currency(figure) or "-"
    found = plans.amount(bare, numbers.Numbers("amount", [bare], ","))
    return None if found is None else Amount(found, bool(unit))


def place(latitude: str, longitude: str) -> tuple[float, float]:
    return numbers.latitude(latitude.strip()), numbers.longitude(longitude.strip())


def table(name: str, rows: Sequence[Mapping[str, object]]) -> Source | None:
    return from_rows(name, rows) if rows else None


def values(by_pea: Mapping[int, Amount]) -> Source | None:
    return table("typed values", [{"pea": pea, "value": n.dollars} for pea, n in by_pea.items()])


def by_pea(given: Prices) -> dict[int, Amount]:
    rates = {pea: Amount(rate, True) for pea, rate in given.per_mhz_pop.items()}
    return rates | {pea: Amount(price) for pea, price in given.per_block.items()}


def prices(own: Mapping[int, Amount], everywhere: Fraction | None) -> Source | None:
    every: list[tuple[object, Amount]] = [*sorted(own.items())]
    every += [] if everywhere is None else [("all", Amount(everywhere, True))]
    columns = {False: "price", True: "price_per_mhz_pop"}
    return table("typed prices", [{"pea": pea, columns[n.is_rate]: n.dollars} for pea, n in every])
