"""The grid's cells and internal points as files, written a PEA at a time."""

import csv
import io
import shutil
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyogrio
import shapely

from ..errors import InputError
from ..grid.layers import Kind, Layer, features, layers
from ..grid.regions import Shapes
from ..grid.store import Grid
from ..progress import Progress, silent
from ..readers.bundle import METHOD_FIELD
from ..readers.layers.gdal_paths import plain_folder
from ..rules.cells import Cells
from ..text import count
from . import map_files
from .layer_writing import checked
from .map_files import DRIVERS
from .spreadsheets import spreadsheet

# Each field's type, its width in a shapefile, and its meaning. A name has at most 10 characters.
FIELDS = {
    "id": (pa.int32(), 9, "Joins a cell to its point: 1,000,000 x pea + the cell's number in it"),
    "pea": (pa.int32(), 3, "The PEA's number"),
    "row": (pa.int32(), 9, "The square's row in its region, from bottom to top"),
    "col": (pa.int32(), 9, "The square's column in its region, from left to right"),
    "population": (pa.int32(), 9, "The people in the cell in 2010"),
    "latitude": (pa.float64(), None, "Of the internal point, in NAD83 degrees"),
    "longitude": (pa.float64(), None, "Of the internal point, in NAD83 degrees"),
    METHOD_FIELD: (pa.string(), 12, "zip areas, block groups, points, blocks or fcc"),
    "basis": (pa.string(), 60, "What to keep in mind about the figures"),
}
_SCHEMA = pa.schema(
    pa.field(name, kind, metadata={"GDAL:OGR:width": str(width)} if width else None)
    for name, (kind, width, _) in FIELDS.items()
)
MOST_IN_MEMORY = 500_000  # cells in KML or XLSX, which are not streamed; the largest PEA fits
_ONE_PART = b"\x01\x06\0\0\0\x01\0\0\0"  # the WKB that makes a multipolygon of the polygon after it


def _size(grid: Grid, peas: Sequence[int]) -> int:
    return sum(grid.peas[pea].cell_count for pea in peas)


def check_size(grid: Grid, peas: Sequence[int], name: str, suffix: str) -> None:
    size = _size(grid, peas)
    if suffix in (".kml", ".xlsx") and size > MOST_IN_MEMORY:
        raise InputError(
            f"{name}: {count(size, 'cell')} are too many for {suffix}, which takes "
            f"{MOST_IN_MEMORY:,}. Choose fewer PEAs, or .zip, .gpkg or .csv."
        )


def write(
    file: BinaryIO,
    grid: Grid,
    peas: Sequence[int],
    kind: Kind,
    suffix: str,
    progress: Progress = silent,
) -> None:
    """Raises OSError if `file` cannot be written."""
    export = _Export(grid, peas, kind, progress)
    if suffix in (".zip", ".gpkg"):
        export.through_gdal(file, layers(grid, peas, kind), suffix)
    elif suffix == ".geojson":
        export.through_gdal(file, [Layer(kind, kind, sorted(peas))], suffix)
    elif suffix == ".csv":
        export.as_csv(file)
    elif suffix == ".xlsx":
        file.write(spreadsheet(pa.concat_tables(export.tables()).to_pylist(), suffix))
    else:
        export.as_kml(file)


class _Export:
    def __init__(self, grid: Grid, peas: Sequence[int], kind: Kind, progress: Progress) -> None:
        self._grid = grid
        self._peas = sorted(peas)
        self._kind = kind
        self._progress = progress
        self._total = _size(grid, peas)
        self._done = 0

    def _table(self, cells: Cells) -> pa.Table:
        self._done += len(cells)
        self._progress(f"Writing the {self._kind}", self._done / self._total)
        labels = map_files.grid_labels(self._grid, cells.pea)
        columns = {
            "id": cells.pea * 1_000_000 + np.arange(len(cells)),
            "pea": np.full(len(cells), cells.pea),
            "row": cells.row,
            "col": cells.col,
            "population": cells.population,
            "latitude": cells.latitude,
            "longitude": cells.longitude,
            **{name: pa.repeat(text, len(cells)) for name, text in labels.items()},
        }
        return pa.table(columns, schema=_SCHEMA)

    def tables(self) -> Iterator[pa.Table]:
        return (self._table(one.cells) for one in self._grid.stored(self._peas))

    def as_csv(self, file: BinaryIO) -> None:
        file.write(_csv([list(FIELDS)]))
        for table in self.tables():
            file.write(_csv(zip(*table.to_pydict().values(), strict=True)))

    def as_kml(self, file: BinaryIO) -> None:
        found = list(features(self._grid, Layer(self._kind, self._kind, self._peas)))
        columns = pa.concat_tables(self._table(cells) for cells, _ in found).to_pydict()
        places = zip(columns["pea"], columns["row"], columns["col"], strict=True)
        titles = [f"PEA {pea}, row {row}, col {col}" for pea, row, col in places]
        shapes = [shape for _, some in found for shape in some]
        file.write(map_files.layer_file(self._kind, columns, shapes, ".kml", titles))

    def through_gdal(self, file: BinaryIO, parts: Sequence[Layer], suffix: str) -> None:
        """GDAL writes only to paths, so the layers wait in a temporary folder."""
        with plain_folder() as folder:
            for layer in parts:
                name = f"{layer.name}.shp" if suffix == ".zip" else f"{self._kind}{suffix}"
                self._write_layer(folder / name, layer, suffix)
            if suffix == ".zip":
                (folder / "README.txt").write_text(_readme(self._kind), "ascii")
                self._zip(file, sorted(folder.iterdir()))
            else:
                with (folder / name).open("rb") as written:
                    shutil.copyfileobj(written, file)

    def _write_layer(self, path: Path, layer: Layer, suffix: str) -> None:
        # ArcGIS does not list a GeoPackage layer whose shapes are of two types.
        is_multi = layer.kind == "cells" and suffix == ".gpkg"
        shape_type = {"cells": "MultiPolygon" if is_multi else "Polygon", "points": "Point"}
        schema = _SCHEMA.append(pa.field("geometry", pa.binary()))
        stopped: list[BaseException] = []

        def batches() -> Iterator[pa.RecordBatch]:
            try:
                for cells, shapes in features(self._grid, layer):
                    table = self._table(cells).append_column("geometry", _wkb(shapes, is_multi))
                    yield from table.to_batches()
            except GeneratorExit:
                raise
            except BaseException as error:  # GDAL would turn it into text, even a Ctrl-C
                stopped.append(error)

        with checked(path, layer.name, _size(self._grid, layer.peas)):
            pyogrio.write_arrow(
                pa.RecordBatchReader.from_batches(schema, batches()),
                path,
                layer=layer.name,
                driver=DRIVERS[suffix],
                geometry_name="geometry",
                geometry_type=shape_type[layer.kind],
                # GeoJSON allows only WGS 84, which is within a meter or two of NAD83.
                crs="EPSG:4326" if suffix == ".geojson" else layer.crs,
                encoding="UTF-8",
            )
            if stopped:
                raise stopped[0]

    def _zip(self, file: BinaryIO, parts: Sequence[Path]) -> None:
        total, done = sum(part.stat().st_size for part in parts), 0
        # The lightest compression: the usual one takes much longer.
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for part in parts:
                archive.write(part, part.name)
                done += part.stat().st_size
                self._progress(f"Zipping the {self._kind}", done / total)


def _wkb(shapes: Shapes, is_multi: bool) -> pa.Array:
    wkb = pa.array(shapely.to_wkb(shapes, byte_order=1), pa.binary())
    if not is_multi:
        return wkb
    is_single = shapely.get_type_id(shapes) == shapely.GeometryType.POLYGON
    return pc.binary_join_element_wise(pc.if_else(is_single, _ONE_PART, b""), wkb, b"")


def _csv(rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _readme(kind: Kind) -> str:
    what = "2 km cells" if kind == "cells" else "internal points"
    lines = [
        f"The {what} of a population grid, exported by reconfig39. Not an FCC product.",
        f"{METHOD_FIELD} says how the people were placed. Only fcc is the FCC's own grid.",
        "",
        *(f"{name:12}{meaning}" for name, (_, _, meaning) in FIELDS.items()),
    ]
    return "\n".join(lines) + "\n"
