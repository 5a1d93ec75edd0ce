"""The tables in which users say what they expect and want: prices, values, sites, commitments."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ..planning.band import Commitment, Option
from ..planning.money import Prices
from ..planning.sites import Site
from ..text import fold, listing, quoted
from .source import Loaded, Source
from .tables import names, numbers
from .tables.headers import Layout, scale
from .tables.reading import MissingColumnsError, TableError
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
_CURRENCY = re.compile(rf"{_DOLLARS.pattern}|^[€£]|[€£]$")
_NOT_DOLLARS = re.compile(r"[€£¥]|\b(EUR|GBP|CAD)\b")
IS_RATE = re.compile(r"(mhz|megahertz)[\W_]*(per[\W_]*)?pop", re.I)


def read_values(source: Source) -> Loaded[dict[str, dict[int, Fraction]]]:
    """What one block is worth in any unit: by the incumbent that is named, if any, and by PEA."""
    table = Table.read(source, VALUES)
    if IS_RATE.search(header := table.header("value")) and source.edition.is_strict:
        cause = "give a block's worth, not a rate"
        raise TableError(table.reading, f"{table.name}, column {header}: {cause}.")
    if _NOT_DOLLARS.search(" ".join([header, *table.column("value")])):
        table.notices.append(f"{table.name} has another currency. Decide takes it as dollars.")
    read = _amounts(table, "value", "amount", without_currency)
    values: dict[str, dict[int, Fraction]] = {}
    for row in table.rows:
        pea = table.get(row, "pea", names.pea)
        value = table.get(row, "value", read, required=False)
        owner = table.get(row, OWNER, names.label, required=False) or ""
        if pea and table.once(row, "pea", (fold(owner), pea), f"PEA {pea}") and value is not None:
            values.setdefault(owner, {})[pea] = value
    return table.done(values)


def amount(text: str, number: numbers.Numbers) -> Fraction | None:
    """A dash is a spreadsheet's zero, but also how people write that they have no figure."""
    return None if numbers.tidy(text) in ("-", "—") else Fraction(number.not_negative(text))


def _amounts(
    table: Table, field: str, kind: numbers.Kind, bare: Callable[[str], str]
) -> Callable[[str], Fraction | None]:
    """Reads a column's cells, at the scale that its header states."""
    number = numbers.Numbers(kind, map(bare, table.column(field)), table.delimiter)
    size = scale(table.header(field))
    return lambda text: (found := amount(bare(text), number)) and found * size


def without_currency(text: str, signs: re.Pattern[str] = _CURRENCY) -> str:
    """A stored number stays the same object, and so keeps its mark."""
    bare = signs.sub("", text).strip()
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
    if IS_RATE.search(table.header("price")) and not table.has("price_per_mhz_pop"):
        table.columns["price_per_mhz_pop"] = table.columns.pop("price")  # whatever it was named for
    foreign = [*filter(_NOT_DOLLARS.search, map(table.header, table.columns))]
    if foreign and source.edition.is_strict:
        raise TableError(table.reading, f"{table.name}, column {foreign[0]}: give US dollars.")
    dollars = partial(without_currency, signs=_DOLLARS)
    block_price = _amounts(table, "price", "amount", dollars)
    mhz_pop_price = _amounts(table, "price_per_mhz_pop", "ratio", dollars)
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
        raise TableError(table.reading, f"{table.name} has no price in any row.")
    return loaded


def _table(source: Source) -> Table:
    try:
        return Table.read(source, PRICES)
    except MissingColumnsError as error:
        found = error.table
        is_one_rate = [*found.taken.values()] == ["price_per_mhz_pop"] and not found.ignored
        if is_one_rate and len(found.rows) == 1:
            return Table.read(source, ONE_PRICE)
        raise


def _pea(text: str) -> int | str:
    """Only a number is checked against the row's name for the market."""
    return EVERYWHERE if text == "*" or names.key(text) in _EVERYWHERE else names.pea(text)
