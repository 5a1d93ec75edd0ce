"""Shapes and cells as GeoJSON, GeoPackage, zipped shapefile and KML."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from ..readers.bundle import METHOD_FIELD
from ..readers.layers.gdal_paths import plain_folder
from ..rules.cells import Cells, Mask
from ..study import population_caveats
from . import tables
from .report import basis
from .spreadsheets import FORMATS as TABLE_FORMATS
from .spreadsheets import spreadsheet
from .tables import Value

if TYPE_CHECKING:
    from ..grid.store import Grid

DRIVERS = {".geojson": "GeoJSON", ".gpkg": "GPKG", ".zip": "ESRI Shapefile", ".kml": "KML"}
FORMATS = (*DRIVERS, *TABLE_FORMATS)
POINT_FORMATS = tuple(suffix for suffix in FORMATS if suffix != ".kml")
_DBF_NAME, _DBF_TEXT = 10, 254  # the most bytes that a shapefile takes


def grid_labels(grid: "Grid", pea: int) -> dict[str, Value]:
    """The fields that say what a PEA's cells rest on, to people and to `build`."""
    caveats = population_caveats(grid, [pea])
    return {"basis": basis(caveats), METHOD_FIELD: grid.peas[pea].method}


def grid_file(grid: "Grid", pea: int, suffix: str) -> bytes:
    """All of one PEA's cells."""
    labels = grid_labels(grid, pea)
    return cells_file(grid, pea, suffix, [row | labels for row in cell_rows(grid.cells(pea))])


def cells_file(
    grid: "Grid", pea: int, suffix: str, rows: tables.Rows, which: Mask | None = None
) -> bytes:
    """`rows` has one for each of those cells."""
    from ..grid.shapes import cell_shapes, true_to

    if suffix in TABLE_FORMATS:
        return spreadsheet(rows, suffix)
    cells = grid.cells(pea)
    at = np.arange(len(cells)) if which is None else np.flatnonzero(which)
    columns = {key: [row[key] for row in rows] for key in rows[0]}
    titles = [f"PEA {pea}, row {row['row']}, col {row['col']}" for row in rows]
    mesh = grid.mesh(pea)
    shapes = true_to(cells, mesh.fishnet, cell_shapes(mesh, at))
    return layer_file("cells", columns, list(shapes), suffix, titles)


def layer_file(
    name: str,
    columns: Mapping[str, Sequence[Value]],
    shapes: Sequence[object],
    suffix: str,
    titles: Sequence[str] = (),
) -> bytes:
    """One layer of polygons in NAD83 degrees. `titles` name a KML file's placemarks."""
    import geopandas
    import pandas as pd
    import pyogrio
    import shapely

    from .layer_writing import checked, kml

    plain = {
        key: [float(value) if isinstance(value, Fraction) else value for value in values]
        for key, values in columns.items()
    }
    oriented = list(shapely.orient_polygons(np.array(shapes, object)))
    if suffix == ".kml":
        return kml(name, plain, oriented, titles or [f"{name} {n + 1}" for n in range(len(shapes))])
    fields = _for_shapefile(plain) if suffix == ".zip" else plain
    # GeoJSON and KML allow only WGS 84, which is within about a meter or two of NAD83.
    crs = "EPSG:4326" if suffix == ".geojson" else "EPSG:4269"
    # A plain column of whole numbers would turn into floats at its first blank.
    typed = {key: pd.array(values) if None in values else values for key, values in fields.items()}
    frame = geopandas.GeoDataFrame(typed, geometry=oriented, crs=crs)
    with plain_folder() as folder:
        path = folder / ("layer" + (".shp" if suffix == ".zip" else suffix))
        with checked(path, name, len(frame)):
            # ArcGIS does not list a GeoPackage layer whose shapes are of two types.
            mixed = suffix == ".gpkg" and frame.geom_type.nunique() > 1
            pyogrio.write_dataframe(frame, path, name, DRIVERS[suffix], promote_to_multi=mixed)
        if suffix != ".zip":
            return path.read_bytes()
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in sorted(folder.iterdir()):
                archive.write(part, name + part.suffix)
        return out.getvalue()


def _for_shapefile(columns: Mapping[str, Sequence[Value]]) -> dict[str, list[Value]]:
    """Short names, and long text carried on in numbered fields: basis, basis_2, basis_3."""
    fields: dict[str, list[Value]] = {}
    for key, values in columns.items():
        split = {value: _pieces(value) for value in set(values) if isinstance(value, str)}
        rows = [split[value] if isinstance(value, str) else [value] for value in values]
        tails = ("" if number == 1 else f"_{number}" for number in count(1))
        names = (key[: _DBF_NAME - len(tail)] + tail for tail in tails)
        for at in range(max(map(len, rows), default=1)):
            free = next(name for name in names if name not in fields)
            fields[free] = [row[at] if at < len(row) else None for row in rows]
    return fields


def _pieces(text: str) -> list[str]:
    """Broken at spaces where it has them, since a shapefile trims the ends of a value."""
    pieces = []
    while len(text.encode()) > _DBF_TEXT:
        fits = text.encode()[:_DBF_TEXT].decode(errors="ignore")
        pieces.append(fits.rpartition(" ")[0] or fits)
        text = text[len(pieces[-1]) :].removeprefix(" ")
    return [*pieces, text]


def cell_columns(cells: Cells, which: Mask | None = None) -> Mapping[str, list[tables.Value]]:
    at = np.arange(len(cells)) if which is None else np.flatnonzero(which)
    names = ("row", "col", "population", "latitude", "longitude")
    return {"pea": [cells.pea] * len(at), **{n: getattr(cells, n)[at].tolist() for n in names}}


def cell_rows(cells: Cells, which: Mask | None = None) -> tables.Rows:
    columns = cell_columns(cells, which)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
