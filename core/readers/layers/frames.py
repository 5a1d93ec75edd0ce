"""A map file of any format as a GeoDataFrame."""

from collections.abc import Set
from functools import partial

import geopandas
import numpy as np
import pyarrow as pa
import pyproj
import shapely

from ...errors import InputError
from ...text import listing, quoted
from .. import limits
from ..source import Loaded, Problems, Source
from ..tables.sheets import decode
from . import gdal
from .crs import NAD83, to_nad83
from .features import NOT_READ, SHAPEFILE, SQLITE, ZIPPED, Features
from .json_layers import read_json
from .kml import read_kml, read_kmz

_EARTH_METERS = 2.1e7
_VALUES = 50_000_000  # features × fields: in a text format, each feature can bring new fields


def read_layer(
    source: Source, *, bulk: bool = False, geometry: bool = True, unread: Set[str] = frozenset()
) -> geopandas.GeoDataFrame:
    """The file's one layer, in its own CRS. Bulk files are census or FCC geography."""
    loaded = load_layer(source, bulk=bulk, geometry=geometry, unread=unread)
    if loaded.notices:  # part of it is elsewhere
        raise InputError(*loaded.notices)
    return loaded.value


def load_layer(
    source: Source, *, bulk: bool = False, geometry: bool = True, unread: Set[str] = frozenset()
) -> Loaded[geopandas.GeoDataFrame]:
    most = limits.CENSUS_ROWS if bulk else limits.TABLE_ROWS
    if not (bulk or source.is_folder):
        source.read()  # for its limit
    if source.is_zip:
        limit = limits.BULK_BYTES if bulk else limits.UNPACKED_BYTES
        return _zipped(source, limit, most, geometry, unread)
    if source.head(16).startswith((SQLITE, SHAPEFILE)):
        return Loaded(gdal.read_file(source, most, geometry, unread))
    if source.suffix in (".shp", ".gpkg"):
        raise InputError(f"{source.name} is damaged: it does not begin as such files do.")
    return _from_text(source, most)


def _zipped(
    source: Source, limit: int, most: int, geometry: bool, unread: Set[str]
) -> Loaded[geopandas.GeoDataFrame]:
    name = source.name
    with source.unzip(limit) as archive:
        suffix = next((suffix for suffix in ZIPPED if archive.named(f"*{suffix}")), ".shp")
        if suffix == ".kml":
            return _frame(name, read_kmz(name, archive, most))
        members = archive.named(f"*{suffix}")
        for other, what in NOT_READ.items():
            if not members and archive.named(f"*{other}"):
                raise InputError(f"{name} holds {what}.")
        if len(members) != 1:
            kind = "shapefile" if members and suffix == ".shp" else "map file"
            names = listing(quoted(member.filename) for member in members) or "none"
            raise InputError(f"{name} needs exactly one {kind}, and has {names}.")
        if suffix in (".shp", ".gpkg"):
            loaded = Loaded(gdal.read_member(source, archive, members[0], most, geometry, unread))
        else:
            loaded = _from_text(Source(name, archive.zip.read(members[0])), most)
        others = [m for other in ZIPPED if other != suffix for m in archive.named(f"*{other}")]
    if not others:
        return loaded
    names = listing(quoted(member.filename) for member in others)
    remark = f"{name}: read {quoted(members[0].filename)}, and not {names}."
    return Loaded(loaded.value, loaded.notices, (*loaded.remarks, remark))


def _from_text(source: Source, most: int) -> Loaded[geopandas.GeoDataFrame]:
    data = source.read()
    is_xml = data[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")
    if source.suffix in (".kml", ".kmz") or (is_xml and "json" not in source.suffix):
        return _frame(source.name, read_kml(source.name, data, most))
    text, remarks = decode(source.name, data)
    features = read_json(source.name, text, most)
    features.remarks += remarks
    return _frame(source.name, features)


def _frame(name: str, features: Features) -> Loaded[geopandas.GeoDataFrame]:
    fields = {field for record in features.records for field in record}
    limits.enforce(name, len(fields) * len(features.records), _VALUES, "values")
    layer = geopandas.GeoDataFrame(
        features.records, geometry=features.shapes, crs=features.crs, dtype=object
    )
    layer.attrs["are_placemarks"] = features.are_placemarks
    return Loaded(layer, tuple(features.notices), tuple(features.remarks))


def in_crs(
    name: str, layer: geopandas.GeoDataFrame, crs: object = NAD83, *, ballpark: bool = False
) -> geopandas.GeoSeries:
    if layer.crs is None:
        raise InputError(f"{name} declares no CRS. Add its .prj file, or export it with one.")
    shapes = layer.geometry
    try:
        if not layer.crs.equals(crs):
            convert = partial(to_nad83, layer.crs, ballpark=ballpark)
            moved = shapely.transform(shapes.to_numpy(), convert)
            shapes = geopandas.GeoSeries(moved, shapes.index, NAD83).to_crs(crs)
    except ValueError as error:
        raise InputError(f"{name}: {error}.") from error
    except (pyproj.exceptions.ProjError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{name} has a CRS that cannot be converted to NAD83.") from error
    xy, owner = shapely.get_coordinates(shapes.to_numpy(), return_index=True)
    problems = Problems(name, "feature")
    for at in np.unique(owner[~(abs(xy) < _EARTH_METERS).all(axis=1)]):
        problems.add(shapes.index[at] + 1, "geometry", "it lies outside its declared CRS")
    problems.raise_any()
    return shapes


def fields_as_text(layer: geopandas.GeoDataFrame) -> pa.Table:
    fields = layer.drop(columns="geometry", errors="ignore")
    return pa.table({str(name): pa.array(fields[name].astype("string")) for name in fields})
