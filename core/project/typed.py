"""What a user types. It is read as a file's cell is, and kept as a small file like any other."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ..planning.money import Prices
from ..readers.in_memory import from_rows
from ..readers.plans import without_currency
from ..readers.source import Source
from ..readers.tables import numbers


def amount(text: str) -> Fraction:
    bare = without_currency(text)
    return Fraction(numbers.Numbers("amount", [bare], ",").not_negative(bare))


def place(latitude: str, longitude: str) -> tuple[float, float]:
    return numbers.latitude(latitude.strip()), numbers.longitude(longitude.strip())


def table(name: str, rows: Sequence[Mapping[str, object]]) -> Source | None:
    return from_rows(name, rows) if rows else None


def values(by_pea: Mapping[int, Fraction]) -> Source | None:
    return table("typed values", [{"pea": pea, "value": value} for pea, value in by_pea.items()])


def prices(given: Prices) -> Source | None:
    everywhere = {} if given.everywhere is None else {"all": given.everywhere}
    rates = [*sorted(given.per_mhz_pop.items()), *everywhere.items()]
    rows = [{"pea": pea, "price": price} for pea, price in sorted(given.per_block.items())]
    return table("typed prices", [*rows, *({"pea": p, "price_per_mhz_pop": r} for p, r in rates)])
