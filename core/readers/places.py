"""The points in a table's rows, from a latitude and a longitude or from a geometry."""

import numpy as np
import shapely

from ..text import quoted
from .datums import Datums
from .licenses import geometry_text
from .tables import numbers
from .tables.cells import Line, fault
from .tables.table import Table

_AXES = ("longitude", "latitude")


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
