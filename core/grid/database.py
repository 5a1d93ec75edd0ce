"""The grid file's format, connections that can read it, and why one could not."""

import ctypes
import hashlib
import re
import struct
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import duckdb
import numpy as np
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
_LOCKED = (
    "Conflicting lock",
    "Resource temporarily unavailable",
    "Unique file handle conflict",  # a connection in this same process, as in a notebook
    "File is already open in",
)
_BROKEN = ("Corrupt database file", "not a valid DuckDB", "read enough bytes", "read all bytes")
_PASSING = (duckdb.OutOfMemoryException, duckdb.InterruptException, duckdb.PermissionException)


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


def pea_fingerprint(pea: BuiltPea) -> str:
    """SHA-256 of its content, and of nothing about when, where or from which file it was built.

    Determinations and saved studies record these, so the bytes that are hashed must never change.
    """
    record, cells, net = pea.record, pea.cells, pea.record.fishnet
    digest = hashlib.sha256(f"{record.pea}\0{record.method}\0{net.crs}\0".encode())
    digest.update(struct.pack("<ddii", net.x, net.y, len(cells), len(pea.border)))
    for whole in (cells.row, cells.col, cells.population, pea.border):
        digest.update(np.ascontiguousarray(whole, "<i4").data)
    for degrees in (cells.latitude, cells.longitude):
        digest.update(np.ascontiguousarray(degrees, "<f8").data)
    digest.update(b"".join(pea.border_wkb))
    return digest.hexdigest()


def grid_fingerprint(peas: Mapping[int, str]) -> str:
    return hashlib.sha256("".join(peas[pea] for pea in sorted(peas)).encode()).hexdigest()


class DamagedGridError(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__(
            f"The grid {path} is damaged. Rebuild it with `reconfig39 build` (with the same "
            "options as before), which keeps the damaged file under another name."
        )


def not_a_grid(path: Path) -> InputError:
    return InputError(f"{path} is not a grid of reconfig39. Name another file with --grid.")


def unreadable(path: Path, error: Exception) -> InputError:
    cause = cause_of(error)
    advice = (
        "Ask for permission to read the file and its folder, or name another with --grid."
        if isinstance(error, PermissionError) or "denied" in cause
        else "Check the file, and its disk or network drive, and try again."
    )
    return InputError(f"Could not read the grid {path} ({cause}). Nothing was changed. {advice}")


def cause_of(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    return str(error).partition("\n")[0].rpartition('": ')[2].rstrip(".\r")


def diagnose(path: Path, error: Exception) -> InputError:
    """Damage is the verdict only when nothing else explains the error."""
    text, log = str(error).replace(str(path.resolve()), ""), log_of(path)
    if any(sign in text for sign in _LOCKED) or _is_held(path):
        holder = re.search(r"([^/\\\s]+) \((PID \d+)\)", text)
        who = f" ({holder[1]}, {holder[2]})" if holder else " or connection"
        return InputError(
            f"The grid {path} is open in another program{who}, which has locked it. Nothing was "
            "changed. Close it there, or open it read-only there, and try again."
        )
    try:
        if path.is_dir():
            return not_a_grid(path)
        head, size = _read_through(path)
    except OSError as failure:
        return unreadable(path, failure)
    if "newer version of DuckDB" in text:
        return InputError(
            f"The grid {path} was saved by a newer DuckDB than this release has. "
            "Upgrade reconfig39, or build another with --grid."
        )
    if "WAL file" in text or '.wal"' in text:
        return InputError(
            f"The grid {path} has a log of changes, left by another program, that cannot be "
            f"applied. Move {log} to another folder to use the grid without them."
        )
    # A whole file is three headers and then blocks. Windows says where a read failed.
    offset = re.search(r"location: (\d+)", text)
    cut = (size - 3 * 4096) % 16384 or (offset and int(offset[1]) >= size)
    broken = cut or any(sign in text for sign in _BROKEN)
    if isinstance(error, _PASSING) or ("IO Error" in text and not broken):
        return unreadable(path, error)
    named_so = path.suffix in (".duckdb", ".db") and not head.startswith(b"SQLite")
    ours = not head or head.endswith(b"DUCK") or named_so
    return DamagedGridError(path) if ours else not_a_grid(path)


def _is_held(path: Path) -> bool:
    """Asks Windows: DuckDB's message is in the user's language, and `open` hides the code."""
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        # As DuckDB opens it: to read (1), sharing with no writer (5), if it exists (3).
        if (handle := kernel.CreateFileW(str(path), 1, 5, None, 3, 0, None)) == -1:
            return ctypes.get_last_error() == 32  # ERROR_SHARING_VIOLATION
        kernel.CloseHandle(handle)
    return False


def _read_through(path: Path) -> tuple[bytes, int]:
    """The first bytes and the size, once the disk has shown that it can give them all."""
    with path.open("rb") as file:
        head = file.read(12)
        while file.read(1 << 22):
            pass
        return head, file.tell()
