"""The tables in which users say what they want: values, sites and commitments."""

from fractions import Fraction
from typing import NamedTuple

from ..planning.band import Commitment, Option
from ..planning.sites import Site
from ..text import fold, quoted
from .source import Loaded, Source
from .tables import names, numbers
from .tables.headers import Layout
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
    from .layers.table import read_point_table  # these load Shapely
    from .places import places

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
