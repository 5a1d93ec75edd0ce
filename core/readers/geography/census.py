"""Census points from whatever files and folders the user has."""

import re
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.parquet

from ...errors import InputError
from ...progress import Progress, silent
from ...text import listing, quoted
from .. import limits
from ..layers.features import is_layer
from ..source import Loaded, Source
from ..tables.headers import columns_for
from ..tables.sheets import SUFFIXES, is_workbook
from .point_tables import POINTS, from_arrow, read_point_table, refuse_2020
from .points import Points, joined, once_each
from .redistricting import not_2010, read_redistricting

if TYPE_CHECKING:
    import geopandas

_READABLE = (*SUFFIXES, ".zip", ".parquet", ".shp", ".gpkg", ".geojson", ".kml", ".kmz")
_COMPANIONS = re.compile(r"\.(shx|dbf|prj|cpg|xml|sbn|sbx|qix|pl)$|^\.", re.I)
_NAMED_2020 = re.compile(r"2020\.pl|cenpop2020|tabblock20(?!10)|2020_gaz", re.I)
_DOCUMENT = re.compile(r"(read.?me|packinglist|codebook|metadata|table-notes)[^/]*$", re.I)


def read_census(sources: Sequence[Source], progress: Progress = silent) -> Loaded[Points]:
    notices: list[str] = []
    files = _distinct([file for source in sources for file in _files(source, notices)], notices)
    parts = []
    problems: list[str] = []
    # Two at a time: unzipping and NumPy both leave the interpreter free.
    pool = ThreadPoolExecutor(2)
    try:
        for done, job in enumerate([pool.submit(_read, file) for file in files]):
            progress("Reading census files", done / len(files))
            try:
                parts.append(job.result().value)
                notices += job.result().notices + job.result().remarks
            except InputError as error:
                problems += error.problems
    finally:
        pool.shutdown(cancel_futures=True)
    if problems:
        raise InputError(*problems)
    points = once_each(joined(parts), notices)
    progress("Reading census files", 1)
    return Loaded(points, tuple(notices))


def _files(source: Source, notices: list[str]) -> list[Source]:
    folder = Path(source.name)
    if not source.is_folder or any(folder.glob("*.gdbtable")):
        return [source]
    found, others = [], []
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        readable = path.suffix.lower() in _READABLE or re.search(r"(?i)geo20\d\d\.pl$", path.name)
        if readable and not path.name.startswith(".") and not _DOCUMENT.search(path.name):
            found.append(replace(source, name=str(path)))
        elif not _COMPANIONS.search(path.name):
            others.append(path.name)
    if others:
        notices.append(f"{folder}: skipped {listing(others)}, as not census files.")
    if not found:
        raise InputError(f"{folder} holds no census files ({listing(_READABLE, 20)}).")
    return found


def _distinct(files: list[Source], notices: list[str]) -> list[Source]:
    """Points with no GEOID can be known as repeats only by their whole file."""
    heads = [hash(file.head(1 << 16)) for file in files]
    alike = Counter(heads)
    kept: dict[object, Source] = {}
    for file, head in zip(files, heads, strict=True):
        identity = file.sha256 if alike[head] > 1 else head
        if identity in kept:
            notices.append(f"{file.name} repeats {kept[identity].name}: given twice, counted once.")
        kept.setdefault(identity, file)
    return list(kept.values())


def _read(source: Source) -> Loaded[Points]:
    if _NAMED_2020.search(source.base_name):
        raise not_2010(source.name)
    head = source.head(16)
    if source.is_zip:
        return _zip(source)
    if head.startswith(b"PAR1") or source.suffix == ".parquet":
        return _parquet(source)
    if head.startswith(b"PLST") or source.suffix == ".pl":
        with source.open() as file:
            return Loaded(read_redistricting(source.name, file))
    if is_layer(source):
        return _layer(source)
    return read_point_table(source)


def _zip(source: Source) -> Loaded[Points]:
    with source.unzip(limits.BULK_BYTES) as archive:
        if any(_NAMED_2020.search(member.filename) for member in archive.named("*")):
            raise not_2010(source.name)
        if is_workbook(source):
            return read_point_table(source)
        if archive.named("*.shp") or archive.named("*.gdbtable"):
            return _layer(source)
        parts = []
        for member in archive.named("*geo2010.pl"):
            with archive.zip.open(member) as file:
                parts.append(read_redistricting(source.name, file))
        if parts:
            return Loaded(joined(parts))
        tables = [m for suffix in SUFFIXES for m in archive.named(f"*{suffix}")]
        tables = [member for member in tables if not _DOCUMENT.search(member.filename)]
        if not tables and is_layer(source):
            return _layer(source)
        if len(tables) > 1:
            names = listing(quoted(member.filename) for member in tables)
            raise InputError(
                f"{source.name} needs exactly one table, and has {names}. Unzip it, and give the "
                "folder or the tables that you mean."
            )
        if not tables:
            raise InputError(
                f"{source.name} needs a 2010 redistricting file (such as nygeo2010.pl), "
                "a map layer or exactly one table."
            )
        limits.enforce(
            source.name, tables[0].file_size, limits.ZIPPED_TABLE_BYTES, "bytes unpacked"
        )
        return read_point_table(replace(source, data=archive.zip.read(tables[0])))


def _parquet(source: Source) -> Loaded[Points]:
    with source.open() as file:
        try:
            parquet = pyarrow.parquet.ParquetFile(file)
            limits.enforce(source.name, parquet.metadata.num_rows, limits.CENSUS_ROWS, "rows")
            headers = parquet.schema_arrow.names
            refuse_2020(source.name, headers)
            if "latitude" not in POINTS.of(source).match(headers) and "geometry" in headers:
                import geopandas

                return _with_geometry(source, geopandas.read_parquet(file))
            wanted = POINTS.of(source).columns(source.name, headers).values()
            table = parquet.read(list({headers[at] for at in wanted}))
            table.validate(full=True)
        except (pa.ArrowException, OSError, ValueError) as error:
            raise InputError(f"{source.name} is not a whole Parquet file.") from error
    return from_arrow(source, table, headers)


def _layer(source: Source) -> Loaded[Points]:
    from ..layers import frames  # GeoPandas is slow to load

    fields = frames.read_layer(source, bulk=True, geometry=False)
    refuse_2020(source.name, list(fields.columns))
    if "latitude" not in POINTS.of(source).match(list(fields.columns)):
        return _with_geometry(source, frames.read_layer(source, bulk=True))
    return from_arrow(source, frames.fields_as_text(fields))


def _with_geometry(source: Source, layer: "geopandas.GeoDataFrame") -> Loaded[Points]:
    from ..layers import frames

    layer = layer.reset_index(drop=True)
    shapes = frames.in_crs(source.name, layer)
    inside = shapes.representative_point()
    # The shapes come converted from their own CRS, so no field's datum applies.
    headers = list(layer.columns)
    overruled = [*columns_for("datum", headers), *POINTS.of(source).match(headers).get("datum", ())]
    fields = layer.drop(columns=[headers[at] for at in overruled])
    located = fields.assign(latitude=inside.y, longitude=inside.x)
    loaded = from_arrow(source, frames.fields_as_text(located))
    if (shapes.geom_type == "Point").all():
        return loaded
    notice = f"{source.name} has no internal points, so a point inside each shape stands for it."
    return replace(loaded, notices=(*loaded.notices, notice))
