"""The places in a table's rows, and the datums that they are given in."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from ...rules.cells import Floats
from ...text import listing, quoted
from ..tables import numbers
from ..tables.cells import Line, fault
from ..tables.names import key
from ..tables.split_degrees import SIDES
from ..tables.table import Table
from . import geometry_text

_IN_A_HEADER = re.compile(r"nad(19)?27|wgs(19)?72|oldhawaiian|(?<=lat|lon|ong|ude)27$")
# These need no PROJ. Programs wrap them in more words, as in GCS_WGS_1984 or NAD83 (EPSG:4269).
_MODERN = re.compile(
    r"(nad|northamerican(datum)?(of)?)(19)?83|(wgs|worldgeodeticsystem)(19)?84|crs84"
    r"|(^|epsg|srid)(4269|4326)0?$"
)
_OLD = re.compile(r"(nad|19)27|(wgs|19)72|hawaii|puerto|guam|samoa|towgs")
_UNSTATED = re.compile(r"|0|n[as]|nan|none|null|unk(nown)?|tbd|(not|un)(stated|specified|given)")
# A header's note that is about a datum, as against one about a unit.
_NOTE = re.compile(r"[(\[]([^()\[\]]*(?:epsg|datum|19\d\d|\b4\d{3}\b)[^()\[\]]*)[)\]]", re.I)
_AXES = ("longitude", "latitude")


def is_modern(datum: str) -> bool:
    """Or not stated, which comes to the same."""
    if fault(datum):
        return False
    name = key(datum[:1000])
    return bool(_UNSTATED.fullmatch(name) or (_MODERN.search(name) and not _OLD.search(name)))


def in_header(header: str, *, in_notes: bool = True) -> str:
    """The datum that a header such as Latitude (NAD27) names. It counts as it would in a cell."""
    if found := _IN_A_HEADER.search(key(header[:100])):
        return found[0]
    note = _NOTE.search(header[:100]) if in_notes else None
    return note[1] if note and not is_modern(note[1]) else ""


class Datums:
    """Converts a table's coordinates, and remembers which rows moved."""

    def __init__(self, table: Table) -> None:
        self._table = table
        in_notes = table.layout.source.edition.is_strict
        named = (in_header(table.header(f), in_notes=in_notes) for f in (*SIDES, "geometry"))
        self._usual = next(filter(None, named), "")
        self.are_stated = table.has("datum") or bool(self._usual)
        self._moved: dict[str, set[int]] = defaultdict(set)
        self._exempt: set[int] = set()
        self._unstated: set[int] = set()

    def exempt(self, row: Line) -> None:
        """Its shape stated a CRS of its own, and has been converted from that."""
        self._exempt.add(row[0])

    def of(self, row: Line) -> str:
        """The row's datum; nothing if its coordinates stay as they are."""
        if not self.are_stated:
            return ""
        datum = next(iter(self._table.texts(row, "datum")), "")
        if datum and not fault(datum) and _UNSTATED.fullmatch(key(datum[:100])):
            self._unstated.add(row[0])
            datum = ""
        datum = datum if datum or fault(datum) else self._usual
        is_converted = row[0] in self._exempt or self._table.has_shape(row)
        return "" if is_converted or is_modern(datum) else datum

    def convert(self, row: Line, xy: Floats) -> Floats:
        """Longitudes and latitudes of one row. A datum that cannot be used is its problem."""
        if not (datum := self.of(row)):
            return xy
        try:
            return self._converted(datum, [row], xy)
        except ValueError as error:
            self._table.fail(row, "datum", fault(datum) or str(error))
            return xy

    def convert_each(self, rows: Sequence[Line], xy: Floats) -> Floats:
        """One longitude and latitude for each row. All on one datum go at once, for speed."""
        by_datum = defaultdict(list)
        for at, row in enumerate(rows):
            if datum := self.of(row):
                by_datum[datum].append(at)
        converted = xy.copy()
        for datum, some in by_datum.items():
            try:
                converted[some] = self._converted(datum, [rows[at] for at in some], xy[some])
            except ValueError:
                for at in some:
                    converted[[at]] = self.convert(rows[at], xy[[at]])
        return converted

    def _converted(self, datum: str, rows: Sequence[Line], xy: Floats) -> Floats:
        from .crs import by_name, to_nad83  # slow to load

        converted = to_nad83(datum, xy)
        if np.array_equal(converted, xy):
            return xy
        self._moved[by_name(datum).name].update(number for number, _ in rows)
        return converted.round(9)  # a tenth of a millimeter, as for a layer

    def notices(self) -> list[str]:
        said = {f"converted from {datum} to NAD83": rows for datum, rows in self._moved.items()}
        said[f"no datum is stated, so it is taken as {self._usual or 'NAD83'}"] = self._unstated
        name, unit = self._table.name, self._table.unit
        return [
            f"{name}, {unit}{'s' * (len(rows) > 1)} {listing(sorted(rows))}: {what}."
            for what, rows in said.items()
            if rows
        ]


def places(table: Table) -> list[tuple[int, float, float]]:
    """Each point's row number, and its longitude and latitude in NAD83. Bad rows are noted."""
    datums = Datums(table)
    # A layer's own geometry is already in the columns of degrees.
    has_geometry = "geometry" in table.columns and table.unit == "row"
    rows: list[Line] = []
    points: list[list[float]] = []
    for row in table.rows:
        if has_geometry and not _has_degrees(table, row):
            found = table.get(row, "geometry", _points) or []
            if geometry_text.has_srid(table.text(row, "geometry")):
                datums.exempt(row)
        else:
            found = _degrees(table, row)
        rows += [row] * len(found)
        points += found
    if datums.are_stated:
        points = datums.convert_each(rows, np.array(points)).tolist()
        table.notices += datums.notices()
    return [(row[0], x, y) for row, (x, y) in zip(rows, points, strict=True)]


def _has_degrees(table: Table, row: Line) -> bool:
    texts = (table.text(row, axis) for axis in _AXES)
    return any(text or fault(text) for text in texts)


def _degrees(table: Table, row: Line) -> list[list[float]]:
    latitude = table.get(row, "latitude", numbers.latitude)
    longitude = table.get(row, "longitude", numbers.longitude)
    return [] if latitude is None or longitude is None else [[longitude, latitude]]


def _points(text: str) -> list[list[float]]:
    shape = geometry_text.from_text(text, point=True)
    if shape.is_empty or not shape.geom_type.endswith("Point"):
        raise ValueError(f"{quoted(text)} is not a point")
    degrees = shapely.get_coordinates(shape)
    if not (abs(degrees) <= (180, 90)).all():
        raise ValueError(f"{quoted(text)} is not in degrees with the longitude first")
    return list(degrees.tolist())
