"""GeoPackages and shapefiles, which GDAL reads.

GDAL picks a driver by content, and some drivers open whatever a file points at. So it gets only
files that begin as these two formats do, and that have been checked for such pointers.
"""

import codecs
import re
import shutil
import sqlite3
import warnings
from collections.abc import Iterator, Set
from contextlib import closing, contextmanager
from pathlib import Path, PurePosixPath
from zipfile import ZipInfo

import geopandas
import numpy as np
import pyogrio
import shapely
from shapely.geometry.base import BaseGeometry

from ...errors import InputError
from ...text import count, listing, quoted
from .. import limits
from ..source import Archive, Problems, Source
from .crs import refuse_links
from .features import SHAPEFILE, SQLITE
from .gdal_paths import is_plain, plain_folder, sqlite_uri, stand_in

_VIEW_STEPS = 50_000_000  # of SQLite's machine: about a second

# A curve becomes chords of half a degree, which stray 10 cm from an arc of radius 10 km.
pyogrio.set_gdal_config_options({"OGR_ARC_STEPSIZE": "0.5"})
PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_NO_CODE_PAGE = (0, 0x57)  # in a .dbf file's header: none, and "ANSI"
# What a .cpg file may say, with only its letters and digits. 65001 is Windows's number for UTF-8.
_UNICODE_OR_ASCII = re.compile(r"UTF.*|UCS.*|UNICODE|65001|(US)?ASCII")
_WESTERN = re.compile(r".*(1252|88591)|LATIN1|LDID87|ANSI|SYSTEM")
_INDEX_HEADER, _INDEX_ENTRY = 100, 8  # bytes of a .shx file


def read_file(
    source: Source, most: int, geometry: bool, unread: Set[str]
) -> geopandas.GeoDataFrame:
    with _on_disk(source) as path:
        return _read(source, path, most, geometry, unread)


def read_package(
    source: Source, most: int, unread: Set[str]
) -> Iterator[tuple[str, geopandas.GeoDataFrame]]:
    """Each map layer of a GeoPackage in turn, with its name."""
    with _on_disk(source) as path:
        try:
            layers = _package_layers(source.name, path.resolve())
        except sqlite3.Error as error:
            raise InputError(f"{source.name} is damaged ({error}). Export it again.") from error
        for layer in layers:
            yield layer, _read(source, path, most, True, unread, layer)


def read_member(
    source: Source, archive: Archive, member: ZipInfo, most: int, geometry: bool, unread: Set[str]
) -> geopandas.GeoDataFrame:
    """Only the layer's own members come out of the zip, as plain files under our names."""
    name = source.name
    main = PurePosixPath(member.filename.lower())
    members = {main.suffix: member}
    companions = PARTS[1:] if main.suffix == ".shp" else ()
    for suffix in companions:
        wanted = str(main.with_suffix(suffix))
        if found := [m for m in archive.named(f"*{suffix}") if m.filename.lower() == wanted]:
            members[suffix] = found[0]
        elif suffix in (".shx", ".dbf"):
            raise InputError(f"{name} lacks the shapefile's {suffix} part.")
    with plain_folder() as folder:
        for suffix, part in members.items():
            with archive.zip.open(part) as data, (folder / f"layer{suffix}").open("wb") as out:
                shutil.copyfileobj(data, out)
        path = folder / f"layer{main.suffix}"
        kind, mark = ("shapefile", SHAPEFILE) if path.suffix == ".shp" else ("GeoPackage", SQLITE)
        if Source(str(path)).head(len(mark)) != mark:
            raise InputError(f"{name} holds a damaged {kind}. Export it again.")
        return _read(source, path, most, geometry, unread)


def straightened(text: str) -> BaseGeometry | None:
    """WKT or hex WKB as GDAL reads it, with chords for curves. The text has no quotes."""
    with plain_folder() as folder, warnings.catch_warnings(action="ignore"):
        path = folder / "shape.csv"
        path.write_text(f'shape,id\n"{text}",1\n', "ascii")
        options = {"GEOM_POSSIBLE_NAMES": "shape", "MAX_LINE_SIZE": "-1"}
        shapes = pyogrio.raw.read(path, columns=[], force_2d=True, **options)[2]
    return shapely.from_wkb(shapes[0], on_invalid="fix")


@contextmanager
def _on_disk(source: Source) -> Iterator[Path]:
    suffix = ".shp" if source.head(4) == SHAPEFILE else ".gpkg"
    own = Path(source.name).absolute()
    in_place = source.data is None and source.suffix == suffix
    if suffix == ".shp" and not in_place:
        raise InputError(f"{source.name} is one part of a shapefile. Zip all its parts.")
    if in_place and is_plain(own):
        yield own
        return
    with plain_folder() as folder:
        path = folder / f"layer{suffix}"
        if not in_place:
            path.write_bytes(source.read())
        elif suffix == ".gpkg":
            stand_in(path, own)
        else:
            for part in filter(None, (beside(own, suffix) for suffix in PARTS)):
                stand_in(path.with_suffix(part.suffix.lower()), part)
        yield path


def _read(
    source: Source, path: Path, most: int, geometry: bool, unread: Set[str], which: str = ""
) -> geopandas.GeoDataFrame:
    """The `unread` fields keep their names and places, but not their values."""
    name = source.name
    try:
        options = {}
        if path.suffix.lower() == ".gpkg":
            options = {"layer": which or _only_layer(name, path.resolve()), "LIST_ALL_TABLES": "NO"}
        elif prj := beside(path, ".prj"):
            refuse_links(name, prj.read_text("latin-1"))
        if path.suffix.lower() == ".shp":
            if source.edition.is_strict:
                refuse_unequal_parts(name, path)
            if stated := encoding(source, path):
                options = {"encoding": stated}
        with warnings.catch_warnings(action="ignore"):
            info = pyogrio.read_info(path, force_feature_count=True, **options)
            limits.enforce(name, info["features"], most, "features")
            if not info["geometry_type"]:
                raise InputError(f"{name} needs exactly one map layer, and has none.")
            if len(set(info["fields"])) < len(info["fields"]):
                raise InputError(f"{name} has two fields of one name. Rename one.")
            wanted = [field for field in info["fields"] if field not in unread] if unread else None
            layer = pyogrio.read_dataframe(
                path, columns=wanted, read_geometry=geometry, on_invalid="fix", **options
            )
            for at, field in enumerate(info["fields"]):
                if field in unread:
                    layer.insert(at, field, False)
            if geometry and layer.geometry.isna().any():
                stored = pyogrio.raw.read(path, columns=[], **options)[2]
                _refuse_lost(name, layer.geometry.isna().to_numpy() & stored.astype(bool))
            return layer
    except InputError:
        raise
    except (ImportError, MemoryError):
        raise
    except Exception as error:  # GDAL, GEOS, PROJ, SQLite and pandas each have their own errors
        cause = str(error).replace(str(path.parent), "")[:200]
        raise InputError(f"{name} is damaged ({cause}). Export it again.") from error


def _refuse_lost(name: str, lost: np.ndarray) -> None:
    """A shape past fixing comes back as no shape, and its fields would then speak for it."""
    problems = Problems(name, "feature")
    for at in np.flatnonzero(lost):
        problems.add(int(at) + 1, "geometry", "it has too few points to be a shape")
    problems.raise_any()


def _only_layer(name: str, path: Path) -> str:
    layers = _package_layers(name, path)
    if len(layers) != 1:
        names = listing(map(quoted, layers)) or "none"
        raise InputError(
            f"{name} needs exactly one map layer, and has {names}. Export the layer alone."
        )
    return layers[0]


def _package_layers(name: str, path: Path) -> list[str]:
    """The names of a GeoPackage's map layers, if all that GDAL will query is in the file."""
    # QGIS keeps saved edits in a log beside a file that it has open.
    mode = "mode=ro" if Path(f"{path}-wal").exists() else "immutable=1"
    with closing(sqlite3.connect(f"{sqlite_uri(path)}?{mode}", uri=True)) as package:
        package.text_factory = lambda data: data.decode(errors="replace")
        objects = package.execute("SELECT name, type FROM sqlite_master WHERE type != 'trigger'")
        tables = {table: kind for table, kind in objects if kind != "index"}
        own = [table for table in tables if table.lower().startswith(("gpkg", "rtree"))]
        _refuse_outside(name, package, {table: tables[table] for table in own})
        contents = package.execute("SELECT table_name, data_type FROM gpkg_contents").fetchall()
        listed = {table.lower() for table, _ in contents}
        _refuse_outside(name, package, {t: k for t, k in tables.items() if t.lower() in listed})
        layers = [table for table, kind in contents if kind == "features"]
        used = "srs_id IN (SELECT srs_id FROM gpkg_geometry_columns)"
        for row in package.execute(f"SELECT * FROM gpkg_spatial_ref_sys WHERE {used}"):
            refuse_links(name, " ".join(map(str, row)))
    return layers


def _refuse_outside(name: str, package: sqlite3.Connection, tables: dict[str, str]) -> None:
    """Plain SQLite has none of GDAL's ways out of a file, so what it can query is safe."""
    package.set_progress_handler(lambda: 1, _VIEW_STEPS)
    for table, kind in tables.items():
        identifier = '"' + table.replace('"', '""') + '"'
        try:
            package.execute(f"SELECT * FROM {identifier} LIMIT 0")
            if kind == "view":
                package.execute(f"SELECT count(*) FROM {identifier}").fetchone()
        except sqlite3.OperationalError as error:
            raise InputError(
                f"{name}: {quoted(table)} is a view or virtual table that cannot be read from the "
                "file alone. Export the layer to a new GeoPackage."
            ) from error


def beside(path: Path, suffix: str) -> Path | None:
    spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
    return next((part for part in spellings if part.is_file()), None)


def refuse_unequal_parts(name: str, path: Path) -> None:
    """Shapes and their fields are paired by position alone, and GDAL stops at the shorter list."""
    index, dbf = beside(path, ".shx"), beside(path, ".dbf")
    if not index or not dbf:
        return
    shapes = max(index.stat().st_size - _INDEX_HEADER, 0) // _INDEX_ENTRY
    rows = int.from_bytes(Source(str(dbf)).head(8)[4:], "little")
    if shapes != rows:
        raise InputError(
            f"{name} has {count(shapes, 'shape')} in its .shp file but {count(rows, 'row')} in its "
            ".dbf file, so they cannot be paired. That happens when the .dbf is edited in a "
            "spreadsheet. Export the layer again from a GIS program."
        )


def encoding(source: Source, path: Path) -> str | None:
    """Of the fields, by their own bytes. None leaves it to GDAL, which goes by the .cpg file.

    Accented text in another encoding is hardly ever valid UTF-8, so what is valid is UTF-8.
    """
    dbf, cpg = beside(path, ".dbf"), beside(path, ".cpg")
    if not dbf:
        return None
    stated = Source(str(cpg)).head(100).decode("utf-8-sig", "replace").strip() if cpg else ""
    decoder = codecs.getincrementaldecoder("utf-8")()
    is_ascii = True
    with dbf.open("rb") as file:
        header = file.read(32)
        file.seek(int.from_bytes(header[8:10], "little"))
        try:
            while chunk := file.read(limits.MB):
                is_ascii &= decoder.decode(chunk).isascii()
        except UnicodeDecodeError:
            if not source.edition.is_strict:
                is_unstated = stated in ("", "65001") and header[29] in _NO_CODE_PAGE
                return "CP1252" if is_unstated else None
            return _code_page(source.name, stated, header[29])
    return None if is_ascii and not stated else "UTF-8"


def _code_page(name: str, stated: str, in_header: int) -> str | None:
    """For text that is not UTF-8. GDAL would take Windows text for Latin-1, and lose its quotes."""
    word = re.sub(r"[\W_]", "", stated.upper())
    if _UNICODE_OR_ASCII.fullmatch(word):
        raise InputError(
            f"{name}: its .cpg file names the encoding {quoted(stated)}, but its text is not in "
            "that. Delete the .cpg file, or write the right encoding in it (on Windows that is "
            "most often 1252), and check accented names."
        )
    is_western = _WESTERN.fullmatch(word) if word else in_header in _NO_CODE_PAGE
    return "CP1252" if is_western else None
