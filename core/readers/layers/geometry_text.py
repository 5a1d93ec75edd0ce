"""Shapes in a table's cells: WKT, and PostGIS's EWKT, hex (E)WKB and GeoJSON."""

import re
import struct
from itertools import accumulate

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...text import quoted

_SRID = re.compile(r"SRID ?= ?(-?\d{1,9}) ?; ?", re.I | re.A)
_HEX = re.compile(r"(?:\\x|0x)?(0[01][0-9a-f]{16,})", re.I)
_AREAS = ("POLYGON", "MULTIPOLYGON", "GEOMETRYCOLLECTION", "CURVEPOLYGON", "MULTISURFACE")
_CURVED = re.compile("CURVE|CIRCULAR|SURFACE", re.I)
_PLAIN = re.compile(r"[\w ,.()+-]+", re.A)
# GEOS recurses on collections without limit. Short WKB cannot nest deeply, and GDAL has a limit.
_DEPTH = 12
_SHORT_HEX = 10_000
_HAS_SRID = 0x20000000  # a flag in EWKB's type
_UNSTATED = (-1, 0, 4269, 4326)  # SRIDs that need no conversion


def vertices(text: str) -> int:
    """About how many there are, before any is parsed: WKT has a comma after each."""
    if _HEX.match(text[:40]):
        return len(text) // 32
    return text.count("[" if text.startswith("{") else ",")


def has_srid(text: str) -> bool:
    digits = _HEX.fullmatch(text)
    return bool(_SRID.match(text) or (digits and _srid(digits[1])))


def from_text(text: str, *, point: bool = False, ballpark: bool = False) -> BaseGeometry:
    """The shape in NAD83 degrees, which is what it is in unless it has an SRID."""
    stated = _SRID.match(text)
    body = text[stated.end() :] if stated else text
    srid = int(stated[1]) if stated else 0
    try:
        with np.errstate(all="ignore"):
            if digits := _HEX.fullmatch(body):
                shape = _from_hex(digits[1])
                srid = _srid(digits[1]) or srid
            elif body.startswith("{"):
                shape = _from_geojson(body)
            else:
                shape = _from_wkt(body, point)
    except shapely.errors.ShapelyError as error:
        raise ValueError(f"{quoted(text)} is not valid WKT or WKB ({error})") from None
    if shape is None:
        raise ValueError(f"{quoted(text)} is not valid WKT or WKB")
    return shape if srid in _UNSTATED else _in_degrees(shape, srid, ballpark)


def _from_wkt(text: str, point: bool) -> BaseGeometry | None:
    if point and not text.upper().startswith(("POINT", "MULTIPOINT")):
        raise ValueError(f"{quoted(text)} is not a WKT POINT")
    if not point and not text.upper().startswith(_AREAS):
        raise ValueError(f"{quoted(text)} is not a WKT POLYGON or MULTIPOLYGON")
    depths = accumulate(1 if mark == "(" else -1 for mark in re.findall("[()]", text))
    if max(depths, default=0) > _DEPTH:
        return None
    if _CURVED.search(text):
        return _through_gdal(text)
    # "fix" closes open rings, and gives no cause when it fails.
    shape = shapely.from_wkt(text, on_invalid="fix")
    return shapely.from_wkt(text) if shape is None else shape


def _from_geojson(text: str) -> BaseGeometry:
    from ..layers.json_layers import shape_from_text  # slow to load

    if (shape := shape_from_text(text)) is None:
        raise ValueError(f"{quoted(text)} is not a GeoJSON geometry in NAD83 or WGS 84")
    return shape


def _from_hex(digits: str) -> BaseGeometry | None:
    if len(digits) > _SHORT_HEX:
        return _through_gdal(digits)
    try:
        shape = shapely.from_wkb(digits, on_invalid="fix")
        if shape is None or shape.geom_type != "GeometryCollection":
            return shape
    except NotImplementedError:  # curves, which a collection may hide too
        pass
    return _through_gdal(digits)


def _srid(digits: str) -> int:
    head = bytes.fromhex(digits[:18])
    byte_order = "<" if head[0] else ">"
    kind, srid = struct.unpack(f"{byte_order}II", head[1:])
    return srid if kind & _HAS_SRID else 0


def _through_gdal(text: str) -> BaseGeometry | None:
    from ..layers.gdal import straightened  # slow to load

    text = " ".join(text.split())
    return straightened(text) if _PLAIN.fullmatch(text) else None


def _in_degrees(shape: BaseGeometry, srid: int, ballpark: bool) -> BaseGeometry:
    from ..layers.crs import by_code, to_nad83  # slow to load

    crs = by_code(srid)
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise ValueError(f"SRID {srid} is not a known CRS that can be converted to NAD83")

    def move(xy: np.ndarray) -> np.ndarray:
        moved = to_nad83(crs, xy, ballpark=ballpark)
        if not np.isfinite(moved).all():
            raise ValueError(f"it lies outside its declared CRS, SRID {srid}")
        return moved.round(9)  # a tenth of a millimeter, as for a layer

    return shapely.transform(shape, move)
