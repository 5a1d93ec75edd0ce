"""The tables in which users say what they want: values, sites and commitments."""

from collections.abc import Sequence
from fractions import Fraction

from ..planning.band import Commitment, Option
from ..planning.sites import Site
from ..text import fold, listing, quoted
from .format_1 import forgiving
from .source import Loaded, Source
from .tables import names, numbers
from .tables.headers import Layout
from .tables.table import Table

VALUES = Layout((("pea",), ("value",)), expected=("name",))
SITES = Layout(
    (("latitude", "geometry"), ("longitude", "geometry")),
    ("name",),
    spread=("datum",),
    spare=("geometry", "name"),
)
_SITES_IN_FORMAT_1 = Layout((("latitude",), ("longitude",)), ("name",))
COMMITMENTS = Layout((("incumbent",), ("option",)), ("relinquish",))
_OPTIONS: dict[str, Option] = {"1": 1, "2": 2, "3": 3}


@forgiving
def read_values(source: Source) -> Loaded[dict[int, Fraction]]:
    """What one block is worth to the incumbent, by PEA, in any unit."""
    table = Table.read(source, VALUES)
    number = numbers.Numbers(
        "amount",
        (without_currency(table.text(row, "value")) for row in table.rows),
        table.delimiter,
    )
    values = {}
    for row in table.rows:
        pea = table.get(row, "pea", names.pea)
        value = table.get(row, "value", lambda text: number.not_negative(without_currency(text)))
        if pea and table.once(row, "pea", pea, f"PEA {pea}"):
            values[pea] = Fraction(value or 0)
    return table.done(values)


def without_currency(text: str) -> str:
    """A stored number stays the same object, and so keeps its mark."""
    bare = text.strip("$€£ ")
    return bare if bare and bare != text else text


@forgiving
def read_sites(source: Source) -> Loaded[list[Site]]:
    """From a table or a point layer. A site with no name is called by its row."""
    from .layers.table import read_point_table  # these load Shapely
    from .places import places

    table = read_point_table(source, _SITES_IN_FORMAT_1 if source.is_from_format_1 else SITES)
    called = {row[0]: table.get(row, "name", names.label, required=False) for row in table.rows}
    sites = [
        Site(called[number] or f"{table.unit} {number}", latitude, longitude)
        for number, longitude, latitude in places(table)
    ]
    return table.done(sites)


def read_commitments(source: Source, incumbents: Sequence[str]) -> Loaded[dict[str, Commitment]]:
    table = Table.read(source, COMMITMENTS)
    known = {fold(name): name for name in incumbents}

    def incumbent(text: str) -> str:
        if fold(text) not in known:
            loaded = listing(map(quoted, incumbents), 12)
            raise ValueError(f"{quoted(text)} is not among the loaded incumbents, {loaded}")
        return known[fold(text)]

    commitments = {}
    for row in table.rows:
        text = table.text(row, "incumbent")
        if source.is_from_format_1 and fold(text) not in known:
            table.notices.append(
                f"{table.name}, row {row[0]} is passed over: {quoted(text)} is not among the "
                "loaded incumbents, though an earlier version counted it. Load a corrected file."
            )
            continue
        name = table.get(row, "incumbent", incumbent)
        option = table.get(row, "option", _option)
        relinquish = table.get(row, "relinquish", names.yes_or_no, required=False)
        if name and option and table.once(row, "incumbent", name, quoted(name)):
            commitments[name] = Commitment(option, relinquish)
    return table.done(commitments)


def _option(text: str) -> Option:
    number = text.casefold().removeprefix("option").strip().removesuffix(".0")
    if number not in _OPTIONS:
        raise ValueError(f"{quoted(text)} is not an option. Write 1, 2 or 3")
    return _OPTIONS[number]
