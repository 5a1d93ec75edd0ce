"""The grid file's format, and connections that can read it."""

from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import duckdb
import shapely

from ..errors import InputError
from ..readers.bundle import Method
from ..rules.cells import Cells, Ints
from .mesh import Mesh
from .regions import Fishnet, Shapes

FORMAT_VERSION = 1

SCHEMA = """
CREATE TABLE meta (key VARCHAR, value VARCHAR);
-- Every PEA's outline in NAD83 degrees, built or not.
CREATE TABLE boundaries (pea SMALLINT, shape GEOMETRY);
CREATE TABLE peas (
    pea SMALLINT, crs VARCHAR, origin_x DOUBLE, origin_y DOUBLE,
    method VARCHAR, source VARCHAR, population BIGINT, cell_count INTEGER);
-- `cell` counts from 0 within a PEA, in order of row and column.
-- Compressing the coordinates is slow, and saves little.
CREATE TABLE cells (
    pea SMALLINT, cell INTEGER, row INTEGER, col INTEGER, population INTEGER,
    latitude DOUBLE USING COMPRESSION uncompressed,
    longitude DOUBLE USING COMPRESSION uncompressed);
-- In meters, in the PEA's crs.
CREATE TABLE border_cells (pea SMALLINT, cell INTEGER, shape GEOMETRY);
"""


@dataclass(frozen=True)
class PeaRecord:
    pea: int
    fishnet: Fishnet
    method: Method
    source: str
    population: int
    cell_count: int


@dataclass(frozen=True, eq=False)
class BuiltPea:
    record: PeaRecord
    cells: Cells
    border: Ints
    border_wkb: Shapes

    @classmethod
    def of(cls, mesh: Mesh, cells: Cells, method: Method, source: str) -> "BuiltPea":
        people = int(cells.population.sum())
        record = PeaRecord(cells.pea, mesh.fishnet, method, printable(source), people, len(cells))
        return cls(record, cells, mesh.border, shapely.to_wkb(mesh.border_shapes, byte_order=1))


def connect() -> duckdb.DuckDBPyConnection:
    """An empty database to attach grid files to."""
    # It never goes online for an extension, nor spills into the working folder.
    connection = duckdb.connect(
        config={"autoinstall_known_extensions": False, "temp_directory": ""}
    )
    connection.execute("SET enable_progress_bar = false")
    return connection


def load_spatial(connection: duckdb.DuckDBPyConnection) -> None:
    """Slow the first time. Storing shapes and listing PEAs do without it."""
    folder = files("duckdb_extension_spatial") / "extensions" / f"v{duckdb.__version__}"
    connection.execute(f"LOAD {literal(str(folder / 'spatial.duckdb_extension'))}")


def attach(connection: duckdb.DuckDBPyConnection, path: Path, name: str, *, write: bool) -> None:
    mode = "RECOVERY_MODE no_wal_writes" if write else "READ_ONLY"  # a draft needs no log
    whole = str(path.resolve())
    if (shown := printable(whole)) != whole:
        raise InputError(f"DuckDB cannot open {shown}, as its name is not UTF-8. Rename it.")
    connection.execute(f"ATTACH {literal(whole)} AS {name} (TYPE duckdb, {mode})")


def log_of(path: Path) -> Path:
    """Where DuckDB keeps changes that are not yet in the file. It takes a "?" for a URL's."""
    before, mark, after = str(path.resolve()).partition("?")
    return Path(f"{before}.wal{mark}{after}")


def printable(name: str) -> str:
    """Old archives unpack to file names in other encodings."""
    return name.encode(errors="replace").decode()


def literal(text: str) -> str:
    """LOAD and ATTACH take no parameters."""
    return "'" + text.replace("'", "''") + "'"
