"""A published grid and its internal points: the FCC's, or those that `cells` exported."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from pathlib import PurePath
from typing import Literal, get_args

import geopandas
import numpy as np
import pandas as pd
import pyproj
import shapely

from ...errors import InputError
from ...progress import Progress, silent
from ...text import listing, quoted
from .. import limits
from ..bundle import METHOD_FIELD, Method
from ..layers import frames, gdal
from ..layers.features import SQLITE
from ..source import Problems, Source
from ..tables import names
from ..tables.headers import Layout
from ..tables.numbers import Numbers
from ..tables.sheets import cell_text

ROLES = ("pea", "population", "id", "row", "col")
_WHOLE = Numbers("count")
Kind = Literal["Polygon", "Point"]
_NEEDS = {"Polygon": "pea", "Point": "population"}
_UNUSED = {"basis", "latitude", "longitude"}  # in our export, and half the time of reading it


@dataclass(frozen=True)
class Features:
    """A layer with its fields renamed to roles, and each feature's number in `feature`.

    Cells have their shapes in `wkb`, which takes a third of the memory that Shapely's do.
    Points have `lon` and `lat` instead, in NAD83.
    Our own export also has `method`: how its people were placed.
    """

    name: str  # of the file, and of the layer if the file has several
    file: str  # without its folder
    frame: pd.DataFrame
    crs: pyproj.CRS

    def cells(self, rows: np.ndarray) -> geopandas.GeoDataFrame:
        some = self.frame.iloc[rows]
        return geopandas.GeoDataFrame(some, geometry=shapely.from_wkb(some["wkb"]), crs=self.crs)


def read_fcc_grid(
    cell_files: Sequence[Source],
    point_files: Sequence[Source],
    mapping: Mapping[str, str],
    progress: Progress = silent,
) -> tuple[list[Features], list[Features]]:
    if unknown := mapping.keys() - set(ROLES):
        raise InputError(f"--column has no role {listing(sorted(unknown))}. Use {listing(ROLES)}.")
    if not cell_files or not point_files:
        raise InputError("Give the FCC's grid (--fcc-grid) and its points (--fcc-points) together.")
    progress("Reading the cells and points", 0)
    cells = [found for file in cell_files for found in _read(file, mapping, "Polygon")]
    progress("Reading the cells and points", 0.5)
    points = [found for file in point_files for found in _read(file, mapping, "Point")]
    progress("Reading the cells and points", 1)
    for role in mapping:
        if not any(role in found.frame for found in cells + points):
            raise InputError(f"No file has the field {quoted(mapping[role])}, given for {role}.")
    return cells, points


def _read(source: Source, mapping: Mapping[str, str], kind: Kind) -> list[Features]:
    """Every layer of this kind. One file may hold both the cells and the points."""
    mapping = dict(source.with_columns(mapping).columns)
    found = []
    for name, layer in _layers(source, _UNUSED - {field.lower() for field in mapping.values()}):
        if _is_kind(layer, kind).any():
            frame = _with_roles(name, layer, mapping, kind)
            found.append(Features(name, source.base_name, frame, layer.crs))
        del layer  # or its shapes are held while the next is read
    if not found:
        raise InputError(
            f"{source.name} has no {kind.lower()}s. "
            "Give the cells to --fcc-grid, and their internal points to --fcc-points."
        )
    return found


def _layers(source: Source, unread: Set[str]) -> Iterator[tuple[str, geopandas.GeoDataFrame]]:
    """A layer has one coordinate system, so the country comes as a layer for each region."""
    most = limits.CENSUS_ROWS
    if source.is_zip:
        with source.unzip(limits.BULK_BYTES) as archive:
            if len(members := archive.named("*.shp")) > 1:
                for member in members:
                    name = f"{source.name}, layer {quoted(PurePath(member.filename).stem)}"
                    yield name, gdal.read_member(Source(name), archive, member, most, True, unread)
                return
    elif source.head(len(SQLITE)) == SQLITE:
        for title, layer in gdal.read_package(source, most, unread):
            yield f"{source.name}, layer {quoted(title)}", layer
        return
    yield source.name, frames.read_layer(source, bulk=True, unread=unread)


def _is_kind(layer: geopandas.GeoDataFrame, kind: Kind) -> np.ndarray:
    shapes = layer.geometry.to_numpy()
    if kind == "Point":
        return shapely.get_num_coordinates(shapes) == 1
    areas = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
    return np.isin(shapely.get_type_id(shapes), areas)


def _with_roles(
    name: str, layer: geopandas.GeoDataFrame, mapping: Mapping[str, str], kind: Kind
) -> pd.DataFrame:
    frames.in_crs(name, layer[:1])
    headers = [str(header) for header in layer.columns if header != layer.geometry.name]
    fields = _fields(headers, mapping)
    if (needed := _NEEDS[kind]) not in fields:
        raise InputError(
            f"{name}: say which field is the {needed}, with --column "
            f"{needed}=FIELD. Its fields are {listing(map(quoted, headers), 30)}."
        )
    problems = Problems(name, "feature")
    is_finite = np.isfinite(shapely.bounds(layer.geometry.to_numpy())).all(axis=1)
    for at in np.flatnonzero(~(_is_kind(layer, kind) & is_finite)):
        problems.add(int(at) + 1, "geometry", f"it is not a {kind.lower()}")
    frame = pd.DataFrame({"feature": np.arange(1, len(layer) + 1, dtype=np.int32)})
    for role, header in fields.items():
        frame[role] = _parsed(layer[header], role, problems)
    problems.raise_any()
    if "method" not in frame and {"basis", "row", "col"} <= {h.lower() for h in headers}:
        frame["method"] = "points"  # ours, with no word of how good it is: surely not the FCC's
    if kind == "Point":
        frame["lon"], frame["lat"] = shapely.get_coordinates(frames.in_crs(name, layer)).T
    else:
        frame["wkb"] = shapely.to_wkb(layer.geometry.to_numpy(), output_dimension=2)
    return frame


def _fields(headers: list[str], mapping: Mapping[str, str]) -> dict[str, str]:
    """The header for each role. Only in our own export is it known what `id` or `row` means."""
    by_name = {header.lower(): header for header in reversed(headers)}
    usual = Layout((), ("pea", "population")).match(headers)
    fields = {role: headers[at[0]] for role, at in usual.items() if role not in mapping}
    wanted = dict(mapping)
    if METHOD_FIELD in by_name:
        wanted = {"id": "id", "row": "row", "col": "col", **mapping, "method": METHOD_FIELD}
    for role, header in wanted.items():
        if header.lower() in by_name:
            fields[role] = by_name[header.lower()]
    return fields


def _parsed(values: pd.Series, role: str, problems: Problems) -> pd.Series:
    """Each distinct value is parsed once."""
    if role == "id" and values.dtype.kind == "i":  # millions, all distinct
        return values.astype(str)
    parsers: dict[str, Callable[[str], object]] = {"pea": names.pea, "id": str, "method": _method}
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    parsed = []
    for code, value in enumerate(distinct.tolist()):
        try:
            parsed.append(parsers.get(role, _whole)(cell_text(value)))
        except ValueError as error:
            parsed.append(0)
            problems.add(int(np.argmax(codes == code)) + 1, str(values.name), str(error))
            if problems.more:
                problems.raise_any()
    compact = {"id": str, "method": "category"}.get(role, np.int32)
    return pd.Series(pd.Series(parsed, dtype=compact).array[codes])


def _whole(text: str) -> int:
    value = _WHOLE.not_negative(text)
    if value != int(value) or value > limits.POINT_POPULATION:
        raise ValueError(f"{quoted(text)} is not a whole number of a likely size")
    return int(value)


def _method(text: str) -> str:
    if text not in get_args(Method):
        known = listing(map(quoted, get_args(Method)), joiner="or")
        raise ValueError(f"{quoted(text)} is not {known}")
    return text
