"""PEA and county outlines in NAD83 degrees: ours, or the FCC's PEA file."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache

import pyarrow.parquet
import shapely
from shapely.geometry.base import BaseGeometry

from ...errors import InputError
from ...paths import DATA
from ...text import pea_list
from .. import bundle
from ..source import Loaded, Problems, Source
from ..tables import names
from ..tables.headers import Layout
from ..tables.sheets import cell_text

BUNDLED = "Census county boundaries, 1:500,000 (bundled)"


@cache
def bundled_peas() -> Mapping[int, BaseGeometry]:
    table = pyarrow.parquet.ParquetFile(DATA / "pea_boundaries.parquet").read()
    shapes = shapely.from_wkb(table["geometry"].to_numpy())
    return dict(zip(table["pea"].to_pylist(), shapes, strict=True))


@cache
def _county_wkb() -> Mapping[str, bytes]:
    table = pyarrow.parquet.ParquetFile(DATA / "county_boundaries.parquet").read()
    return dict(zip(table["county_fips"].to_pylist(), table["geometry"].to_pylist(), strict=True))


def county(code: str) -> BaseGeometry:
    return shapely.from_wkb(_county_wkb()[code])


def polygons(shape: BaseGeometry) -> BaseGeometry:
    """The valid area of a shape, without stray lines and points."""
    if shape.geom_type.endswith("Polygon") and shape.is_valid:
        return shape
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shape)))
    return shapely.union_all([part for part in parts if part.area > 0] or [shapely.Polygon()])


def read_boundaries(source: Source) -> Loaded[dict[int, BaseGeometry]]:
    from ..layers import frames  # GeoPandas is slow to load

    layer = frames.read_layer(source, bulk=True)
    headers = [str(header) for header in layer.columns]
    header = headers[Layout((("pea",),)).of(source).columns(source.name, headers)["pea"]]
    problems = Problems(source.name, "feature")
    pieces, mended = defaultdict(list), set()
    features = zip(layer[header], frames.in_crs(source.name, layer), strict=True)
    for number, (value, shape) in enumerate(features, 1):
        try:
            pea = names.pea(cell_text(value))
        except ValueError as error:
            problems.add(number, header, str(error))
            continue
        if pea == bundle.GULF_OF_MEXICO:
            continue
        in_degrees = shape is not None and (abs(shapely.get_coordinates(shape)) <= (190, 90)).all()
        if not in_degrees or (area := polygons(shape)).is_empty:
            problems.add(number, "geometry", "it is not a polygon within its declared CRS")
            continue
        pieces[pea].append(shapely.force_2d(area))
        if not shape.is_valid:
            mended.add(pea)
    problems.raise_any()
    if not pieces:
        raise InputError(f"{source.name} has no PEA with people in it.")
    notices = []
    if mended:
        notices.append(f"{source.name}: mended the invalid outlines of {pea_list(mended)}.")
    if absent := bundled_peas().keys() - pieces.keys():
        notices.append(f"{source.name} lacks {pea_list(absent)}, which cannot be built from it.")
    shapes = {
        pea: shapely.union_all(parts) if parts[1:] else parts[0] for pea, parts in pieces.items()
    }
    return Loaded(shapes, tuple(notices))
