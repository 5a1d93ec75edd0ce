"""A user's forecast of prices: for a block or for a MHz-pop, by PEA or for everywhere."""

import re
from collections.abc import Callable
from fractions import Fraction

from ..errors import InputError
from ..planning.money import Prices
from ..text import listing
from .source import Loaded, Source
from .tables import names, numbers
from .tables.headers import Layout
from .tables.missing import MissingColumnsError
from .tables.table import Table

PRICES = Layout((("pea",), ("price", "price_per_mhz_pop")), expected=("name",))
ONE_PRICE = Layout((("price_per_mhz_pop",),))  # a file of one header and one figure
EVERYWHERE = "all"  # in place of a PEA
_EVERYWHERE = ("all", "allpeas", "allothers", "every", "everypea", "other", "others", "default")
_DOLLARS = re.compile(r"^(US ?\$|USD|\$)|(\$|USD)$")


def read_prices(source: Source) -> Loaded[Prices]:
    """A row with no price gives none. The row for `all` prices every PEA that has no other."""
    table = _table(source)
    block_price = _price_reader(table, "price", "amount")
    mhz_pop_price = _price_reader(table, "price_per_mhz_pop", "ratio")
    per_block: dict[int, Fraction] = {}
    per_mhz_pop: dict[int, Fraction] = {}
    everywhere, with_both = None, []
    for row in table.rows:
        price = table.get(row, "price", block_price, required=False)
        rate = table.get(row, "price_per_mhz_pop", mhz_pop_price, required=False)
        pea = table.get(row, "pea", _pea) if "pea" in table.columns else EVERYWHERE
        if pea is None or not table.once(row, "pea", pea, f"PEA {pea}"):
            continue
        if isinstance(pea, str):
            everywhere = rate
            if price is not None:
                table.fail(row, "price", "blocks differ in size, so give all a price_per_mhz_pop")
        elif price is not None:
            per_block[pea] = price
            if rate is not None:
                with_both.append(row[0])
        elif rate is not None:
            per_mhz_pop[pea] = rate
    if with_both:
        table.notices.append(
            f"{table.name} gives both kinds of price in row {listing(with_both)}. "
            "The price of a block is used."
        )
    loaded = table.done(Prices(per_block, per_mhz_pop, everywhere))
    if not loaded.value:
        raise InputError(f"{table.name} has no price in any row.")
    return loaded


def _table(source: Source) -> Table:
    try:
        return Table.read(source, PRICES)
    except MissingColumnsError as error:
        found = error.table
        headers = [header for header in found.headers if header]
        if len(found.rows) == 1 and headers == [found.known.get("price_per_mhz_pop")]:
            return Table.read(source, ONE_PRICE)
        raise


def _pea(text: str) -> int | str:
    """Only a number is checked against the row's name for the market."""
    return EVERYWHERE if text == "*" or names.key(text) in _EVERYWHERE else names.pea(text)


def _price_reader(table: Table, field: str, kind: numbers.Kind) -> Callable[[str], Fraction | None]:
    cells = (_without_dollars(text) for text in table.column(field))
    number = numbers.Numbers(kind, cells, table.delimiter)

    def price(text: str) -> Fraction | None:
        bare = _without_dollars(text)
        # A dash is a spreadsheet's zero, but also how people write that they have no figure.
        return None if numbers.tidy(bare) == "-" else Fraction(number.not_negative(bare))

    return price


def _without_dollars(text: str) -> str:
    """A stored number stays the same object, and so keeps its mark."""
    bare = _DOLLARS.sub("", text).strip()
    return bare if bare and bare != text else text
