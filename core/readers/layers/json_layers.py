"""GeoJSON and ArcGIS JSON. Parsed here: GDAL would follow a linked CRS, or fetch more pages."""

import json
from functools import partial
from typing import Any

import numpy as np
import pyproj
import shapely
from shapely.geometry.base import BaseGeometry

from ...errors import InputError
from .. import limits
from ..source import Problems
from .arcgis_curves import Chords
from .crs import NAD83, by_code, first_known, refuse_links
from .features import Features

_MALFORMED = (
    ArithmeticError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
    shapely.errors.ShapelyError,
)


def read_json(name: str, text: str, most: int) -> Features:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid JSON: {error}.") from error
    try:
        document = _feature_set(name, document)
        features = [document] if document.get("type") == "Feature" else list(document["features"])
        _refuse_one_page(name, document)
        arcgis = "type" not in document
        crs = _arcgis_crs(name, document) if arcgis else _geojson_crs(name, document)
    except _MALFORMED:
        crs = None
    if crs is None:
        raise InputError(
            f"{name} is not a GeoJSON or ArcGIS JSON feature collection with a known CRS."
        )
    limits.enforce(name, len(features), most, "features")
    problems = Problems(name, "feature")
    found = Features(crs)
    kind, fields = ("ArcGIS JSON", "attributes") if arcgis else ("GeoJSON", "properties")
    parse = partial(_arcgis, chords=Chords(name)) if arcgis else _geojson
    for number, feature in enumerate(features, 1):
        try:
            found.records.append({**(feature.get(fields) or {})})
            shape = feature.get("geometry") if arcgis else feature["geometry"]
            with np.errstate(all="ignore"):
                found.shapes.append(parse(shape) if shape else None)
        except _MALFORMED as error:
            cause = f"this is not a valid {kind} feature ({str(error).strip()[:200]})"
            problems.add(number, "geometry", cause)
    problems.raise_any()
    return found


def _feature_set(name: str, document: dict[str, Any]) -> dict[str, Any]:
    """A bare geometry is one feature, and ArcGIS Online wraps each layer's features."""
    if "coordinates" in document:
        return {"type": "Feature", "geometry": document, "crs": document.get("crs")}
    if "features" in document or "layers" not in document:
        return document
    sets = [layer.get("featureSet", layer) for layer in document["layers"]]
    if len(filled := [found for found in sets if found["features"]]) != 1:
        raise InputError(
            f"{name} needs exactly one map layer, and has {len(filled)}. Export the layer alone."
        )
    return filled[0]


def _refuse_one_page(name: str, document: dict[str, Any]) -> None:
    for part in (document, document.get("properties")):
        if isinstance(part, dict) and part.get("exceededTransferLimit"):
            raise InputError(
                f"{name} is one page of a longer answer from an ArcGIS server "
                "(exceededTransferLimit), so features are missing. Export the whole layer."
            )


def _geojson_crs(name: str, document: dict[str, Any]) -> pyproj.CRS | None:
    stated = document["crs"]["properties"]["name"] if document.get("crs") else NAD83
    refuse_links(name, str(stated))
    return first_known(str(stated))


def shape_from_text(text: str) -> BaseGeometry | None:
    """A bare GeoJSON geometry in degrees, as PostGIS's ST_AsGeoJSON puts one in a cell."""
    try:
        shape = json.loads(text)
        stated = shape["crs"]["properties"]["name"] if shape.get("crs") else NAD83
        return _geojson(shape) if stated.endswith((":4269", ":4326", ":CRS84")) else None
    except _MALFORMED:
        return None


def _geojson(shape: dict[str, Any]) -> BaseGeometry:
    try:
        return shapely.from_geojson(json.dumps(shape))
    except shapely.errors.ShapelyError:  # GEOS takes no measures and no open rings
        if shape["type"] == "GeometryCollection":
            return shapely.GeometryCollection([*map(_geojson, shape["geometries"])])
        flat = {"type": shape["type"], "coordinates": _flat(shape["coordinates"])}
        return shapely.geometry.shape(flat)


def _flat(nested: list[Any]) -> list[Any]:
    """Positions without their heights and measures."""
    if isinstance(nested[0], list):
        return [_flat(part) for part in nested]
    if not all(type(number) in (int, float) for number in nested[:2]):
        raise ValueError("a coordinate is not a number")
    return [nested[0], nested[1]]


def _arcgis_crs(name: str, document: dict[str, Any]) -> pyproj.CRS | None:
    if document.get("transform"):
        raise InputError(f"{name} has quantized coordinates. Export it without quantization.")
    places = (document, *(feature.get("geometry") or {} for feature in document["features"]))
    stated = {json.dumps(s): s for place in places if (s := place.get("spatialReference"))}
    systems = []
    for reference in stated.values():
        wkt = str(reference.get("wkt2") or reference.get("wkt") or "")
        refuse_links(name, wkt)
        codes = reference.get("latestWkid"), reference.get("wkid")
        systems.append(by_code(*codes) or first_known(wkt))
    if not any(places[1:]):
        return pyproj.CRS(NAD83)  # a table, with nothing to place
    if any(system != systems[0] for system in systems):
        raise InputError(f"{name} has more than one spatialReference. Export it in one.")
    return systems[0]


def _arcgis(shape: dict[str, Any], chords: Chords) -> BaseGeometry:
    if "curveRings" in shape:
        return _from_rings([shapely.Polygon(chords.along(ring)) for ring in shape["curveRings"]])
    if "curvePaths" in shape:
        return shapely.MultiLineString([*map(chords.along, shape["curvePaths"])])
    if "rings" in shape:
        return _from_rings([shapely.Polygon(_flat(ring)) for ring in shape["rings"]])
    if "paths" in shape:
        return shapely.MultiLineString(_flat(shape["paths"]))
    if "points" in shape:
        return shapely.MultiPoint(_flat(shape["points"]))
    if "xmin" in shape:
        return shapely.box(shape["xmin"], shape["ymin"], shape["xmax"], shape["ymax"])
    if shape["x"] in (None, "NaN"):
        return shapely.Point()
    return shapely.Point(_flat([shape["x"], shape["y"]]))


def _from_rings(rings: list[BaseGeometry]) -> BaseGeometry:
    """ArcGIS lists rings in any order: outlines run one way, and holes the other."""
    if len(rings) < 2:
        return rings[0] if rings else shapely.Polygon()
    whole = np.array(rings)
    west, _, east, _ = shapely.bounds(whole).T
    if ((west >= -180) & (east <= 180) & (east - west > 180)).any():  # across 180°
        whole = shapely.transform(whole, _west_of_180)
    turn = np.array([_signed_area(ring) for ring in whole])
    size = abs(turn)
    # Outlines should run clockwise, but ArcGIS takes the reverse too. The largest ring is one.
    is_hole = turn * turn[size.argmax()] < 0
    tree = shapely.STRtree(shapely.make_valid(whole))
    holes: dict[int, list[BaseGeometry]] = {int(at): [] for at in np.flatnonzero(~is_hole)}
    for at in np.flatnonzero(is_hole):
        hole = tree.geometries[at]
        near = tree.query(hole, "intersects")
        near = near[~is_hole[near] & (size[near] >= size[at])]
        around = near[~shapely.touches(tree.geometries[near], hole)]
        if len(around):
            holes[int(around[size[around].argmin()])].append(rings[at].exterior)
        else:
            holes[int(at)] = []  # inside nothing, so an outline after all
    parts = [shapely.Polygon(rings[at].exterior, inner) for at, inner in holes.items()]
    return shapely.MultiPolygon(parts) if len(parts) > 1 else parts[0]


def _west_of_180(xy: np.ndarray) -> np.ndarray:
    """Eastern longitudes as below -180, so that a ring across that meridian is in one piece."""
    x, y = xy.T
    return np.column_stack([np.where(x > 0, x - 360, x), y])


def _signed_area(ring: BaseGeometry) -> float:
    xy = shapely.get_coordinates(ring)
    x, y = (xy - xy[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
