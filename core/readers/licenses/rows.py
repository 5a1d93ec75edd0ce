"""Licenses from the rows of a table, or the features of a layer."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...errors import InputError
from ...rules.licenses import Area, License, Rectangle
from ...text import count, fold, listing, quoted
from .. import bundle
from ..amounts import HOLDINGS
from ..layers import areas
from ..layers.datums import Datums
from ..layers.geometry_text import has_srid
from ..source import Loaded
from ..tables import counties, names, numbers
from ..tables.cells import Line, fault
from ..tables.headers import Layout
from ..tables.table import Table
from . import spectrum
from .assumptions import ask_about_columns, assumptions

CORNERS = ("west", "south", "east", "north")
LICENSES = Layout(
    (("incumbent",), ("pea", "counties", "north", "geometry")),
    ("call_sign", "frn", "south", "west", "east", *spectrum.FIELDS, "status", "authority"),
    spread=("counties", "state", "datum"),
    spare=("status", "authority"),
)
_AREA_FIELDS = ("pea", "counties", "state", "geometry", "datum", *CORNERS)


def from_table(table: Table, shapes: Mapping[int, BaseGeometry]) -> Loaded[list[License]]:
    _refuse_holdings(table)
    _refuse_cells(table)
    ask_about_columns(table)
    frequencies = spectrum.Spectrum(table)
    licenses = _licenses(table, shapes, frequencies)
    table.notices += assumptions(table, licenses) + frequencies.notices()
    spelling = names.spellings([found.incumbent for found in licenses], table.notices)
    if any(name != best for name, best in spelling.items()):
        licenses = [replace(found, incumbent=spelling[found.incumbent]) for found in licenses]
    return table.done(licenses)


def _licenses(
    table: Table, shapes: Mapping[int, BaseGeometry], frequencies: spectrum.Spectrum
) -> list[License]:
    datums = Datums(table)

    def areas_of(row: Line) -> list[Area]:
        return _areas(table, row, shapes.get(row[0]), datums)

    # Rows that agree share one reading, unless each has a shape or must be named as converted.
    is_each_read = shapes or (datums.are_stated and any(map(datums.of, table.rows)))

    uses = Counter(map(str.casefold, table.column("call_sign")))
    licenses, twins = [], []
    for row, name, call_sign, frn, bands, parts in zip(
        table.rows,
        _labels(table, "incumbent", required=True),
        _labels(table, "call_sign"),
        _labels(table, "frn"),
        frequencies.each(),
        map(areas_of, table.rows) if is_each_read else table.each(_AREA_FIELDS, areas_of),
        strict=True,
    ):
        if row[0] in table.failed:
            continue
        if uses[call_sign.casefold()] > 1:
            subject = (fold(name), fold(call_sign), bands, *parts)
            if call_sign:
                table.once(row, "call_sign", subject, f"license {call_sign}")
            elif first := table.earlier(row, subject):
                twins.append(f"{row[0]} (as {first})")
        place = f"{table.unit} {row[0]}"
        for area in parts:
            licenses.append(License(name, area, bands, call_sign, place, frn))
    table.notices += datums.notices()
    if twins:
        table.notices.append(
            f"{table.name} has {count(len(twins), 'repeated ' + table.unit)} with no call sign: "
            f"{listing(twins)}. A repeat counts as another 50 MHz unless it names its channels."
        )
    return licenses


def _labels(table: Table, field: str, *, required: bool = False) -> Iterable[str]:
    texts = table.column(field)
    if not table.has_marks and names.are_labels(texts) and (all(texts) or not required):
        return texts
    return table.each(
        [field], lambda row: table.get(row, field, names.label, required=required) or ""
    )


def _refuse_holdings(table: Table) -> None:
    # Our own holdings export has a column of blocks, which counts them.
    if (
        table.columns.keys() - {"block"} == {"incumbent", "pea"}
        and "mhz_pops" in HOLDINGS.match(table.headers)
        and not any(re.search(r"(?i)[ab]|\d-\d", text) for text in table.column("block"))
    ):
        raise InputError(
            f"{table.name} gives MHz-pops by PEA, so it is a holdings file. Load it as holdings "
            "(--holdings), or add channels or call signs if each row is a license."
        )


def _refuse_cells(table: Table) -> None:
    if {"row", "col"} <= {*map(names.key, table.ignored)} and not (
        table.columns.keys() & {"geometry", "north"}
    ):
        raise InputError(
            f"{table.name} is a table of cells, which has no shapes. "
            "Export the footprint as a map file, and load that."
        )


def _areas(table: Table, row: Line, shape: BaseGeometry | None, datums: Datums) -> list[Area]:
    """A shape is the area, and the row's other fields only describe it."""
    if shape is not None or _is_filled(table, row, "geometry"):
        return _polygon(table, row, shape, datums)
    named = table.texts(row, "counties")
    if any(table.text(row, corner) for corner in CORNERS):
        unreadable = any(fault(table.text(row, corner)) for corner in CORNERS)
        header, market = table.header("pea"), table.text(row, "pea")
        is_name = not re.search(r"(?i)\bpea|\d", f"{header} {market}")
        is_label = is_name or re.search("(?i)name|desc|^fcc", header)  # as a spatial join adds it
        if unreadable or is_label or not market:
            return _rectangle(table, row, datums)
        has = "a PEA and corners"
    elif named or _is_filled(table, row, "pea"):
        return _market(table, row, named)
    else:
        has = "no area"
    table.fail(row, "pea", f"it has {has}. Give one of: a PEA, corners, a geometry")
    return []


def _is_filled(table: Table, row: Line, field: str) -> bool:
    text = table.text(row, field)
    return bool(text or fault(text))


def _polygon(table: Table, row: Line, shape: BaseGeometry | None, datums: Datums) -> list[Area]:
    if shape is None and (shape := table.get(row, "geometry", areas.from_wkt)) is None:
        return []
    # A shape with an SRID comes converted from that.
    if datums.of(row) and not has_srid(table.text(row, "geometry")):
        shape = shapely.transform(shape, partial(datums.convert, row))
    try:
        return [Area(polygon=areas.polygon(shape))]
    except ValueError as error:
        table.fail(row, "geometry", str(error))
        return []


def _market(table: Table, row: Line, named: list[str]) -> list[Area]:
    pea = table.get(row, "pea", names.pea, required=False)
    # A rectangle's corners that are merged away do not leave the whole PEA.
    for corner in CORNERS:
        table.get(row, corner, str, required=False)
    try:
        codes = _counties(named, table.texts(row, "state"), pea)
    except ValueError as error:
        table.fail(row, "counties", str(error))
        return []
    by_pea = defaultdict(list)
    for county in codes:
        by_pea[home := bundle.county_peas()[county]].append(county)
        if pea and home != pea:
            table.fail(row, "counties", f"county {county} is in PEA {home}, not PEA {pea}")
    return [Area(home, tuple(codes)) for home, codes in by_pea.items()] or [Area(pea)]


def _counties(texts: list[str], states: list[str], pea: int | None) -> tuple[str, ...]:
    """Codes count before names. Another column that can be read must say the same."""
    if not texts:
        return ()
    first, *others = sorted(texts, key=counties.are_names)
    if cause := fault(first):
        raise ValueError(cause)
    state = next(filter(None, map(counties.state, states)), "")
    codes = counties.parse(first, state, pea)
    for other in others:
        try:
            also = counties.parse(other, state, pea)
        except ValueError:
            continue
        if also != codes:
            raise ValueError(f"{quoted(first)} and {quoted(other)} are not the same counties")
    return codes


def _rectangle(table: Table, row: Line, datums: Datums) -> list[Area]:
    parsed = [
        table.get(row, "west", numbers.longitude),
        table.get(row, "south", numbers.latitude),
        table.get(row, "east", numbers.longitude),
        table.get(row, "north", numbers.latitude),
    ]
    corners = [corner for corner in parsed if corner is not None]
    if len(corners) < len(CORNERS):
        return []
    box = Rectangle(*corners)
    for field, cause in areas.rectangle_faults(box):
        table.fail(row, field, cause)
    if datums.of(row) and row[0] not in table.failed:
        box = Rectangle(*datums.convert(row, np.reshape(box, (2, 2))).ravel().tolist())
    return [Area(rectangle=box)]
