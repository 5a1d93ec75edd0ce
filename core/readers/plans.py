"""The tables in which users say what they expect and want: prices, values, sites, commitments."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ..errors import InputError
from ..planning.band import Commitment, Option
from ..planning.money import Prices
from ..planning.sites import Site
from ..text import fold, listing, quoted
from .source import Loaded, Source
from .tables import names, numbers
from .tables.headers import Layout
from .tables.missing import MissingColumnsError
from .tables.table import Table

OWNER = "for_incumbent"
VALUES = Layout((("pea",), ("value",)), (OWNER,), expected=("name",))
SITES = Layout(
    (("latitude", "geometry"), ("longitude", "geometry")),
    ("name", OWNER),
    spread=("datum",),
    spare=("geometry", "name"),
)
COMMITMENTS = Layout((("incumbent",), ("option",)), ("relinquish",))
_OPTIONS: dict[str, Option] = {"1": 1, "2": 2, "3": 3}
PRICES = Layout((("pea",), ("price", "price_per_mhz_pop")), expected=("name",))
ONE_PRICE = Layout((("price_per_mhz_pop",),))  # a file of one header and one figure
EVERYWHERE = "all"  # in place of a PEA
_EVERYWHERE = ("all", "allpeas", "allothers", "every", "everypea", "other", "others", "default")
_DOLLARS = re.compile(r"^(US ?\$|USD|\$)|(\$|USD)$")


def read_values(source: Source) -> Loaded[dict[str, dict[int, Fraction]]]:
    """What one block is worth in any unit: by the incumbent that is named, if any, and by PEA."""
    table = Table.read(source, VALUES)
    number = numbers.Numbers(
        "amount",
        (without_currency(table.text(row, "value")) for row in table.rows),
        table.delimiter,
    )
    values: dict[str, dict[int, Fraction]] = {}
    for row in table.rows:
        pea = table.get(row, "pea", names.pea)
        value = table.get(row, "value", lambda text: number.not_negative(without_currency(text)))
        owner = table.get(row, OWNER, names.label, required=False) or ""
        if pea and table.once(row, "pea", (fold(owner), pea), f"PEA {pea}"):
            values.setdefault(owner, {})[pea] = Fraction(value or 0)
    return table.done(values)


def without_currency(text: str) -> str:
    """A stored number stays the same object, and so keeps its mark."""
    bare = text.strip("$€£ ")
    return bare if bare and bare != text else text


def read_sites(source: Source) -> Loaded[dict[str, list[Site]]]:
    """By the incumbent that is named, if any. A site with no name is called by its row."""
    from .layers.datums import places
    from .layers.table import read_point_table  # these load Shapely

    table = read_point_table(source, SITES)
    called = {row[0]: table.get(row, "name", names.label, required=False) for row in table.rows}
    owners = {row[0]: table.get(row, OWNER, names.label, required=False) for row in table.rows}
    sites: dict[str, list[Site]] = {}
    for number, longitude, latitude in places(table):
        site = Site(called[number] or f"{table.unit} {number}", latitude, longitude)
        sites.setdefault(owners[number] or "", []).append(site)
    return table.done(sites)


class Committed(NamedTuple):
    place: str  # of the name, as an error gives it
    incumbent: str  # as it is written
    commitment: Commitment


def read_commitments(source: Source) -> Loaded[list[Committed]]:
    table = Table.read(source, COMMITMENTS)
    found = []
    for row in table.rows:
        name = table.get(row, "incumbent", str)
        option = table.get(row, "option", _option)
        relinquish = table.get(row, "relinquish", names.yes_or_no, required=False)
        if name and option and table.once(row, "incumbent", fold(name), quoted(name)):
            place = f"{table.name}, row {row[0]}, column {table.header('incumbent')}"
            found.append(Committed(place, name, Commitment(option, relinquish)))
    return table.done(found)


def _option(text: str) -> Option:
    number = text.casefold().removeprefix("option").strip().removesuffix(".0")
    if number not in _OPTIONS:
        raise ValueError(f"{quoted(text)} is not an option. Write 1, 2 or 3")
    return _OPTIONS[number]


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
