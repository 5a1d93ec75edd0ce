"""Read a grid file."""

import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
import shapely
from shapely.geometry.base import BaseGeometry

from ..errors import GridChangedError, InputError
from ..rules.cells import Cells, Ints, Mask
from ..text import pea_list
from . import database, shapes, summary
from .database import (
    FORMAT_VERSION,
    BuiltPea,
    DamagedGridError,
    PeaRecord,
    attach,
    connect,
    diagnose,
    load_spatial,
    log_of,
    not_a_grid,
)
from .mesh import Mesh
from .regions import Fishnet

_LOCK = threading.RLock()
_shared = cache(connect)
_FAILURES = (duckdb.Error, UnicodeDecodeError)  # DuckDB's message may quote damaged bytes
_BATCH = 64  # PEAs read at once: few queries, and little memory
# DuckDB skips more of the file for a union of single PEAs than for a join or a list.
_SQUARES = "SELECT {:d} + cell AS at, row, col, population FROM grid.cells WHERE pea = {:d}"


def stamp(path: Path) -> tuple[int, ...] | None:
    """Changes whenever the file is replaced or edited."""
    try:
        status, log = path.stat(), log_of(path)
        logged = log.stat().st_size if log.exists() else 0
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size, logged


class Grid:
    """One version of a grid file. It holds the file open only while a query runs."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.stamp = stamp(path)
        self.cells = lru_cache(maxsize=16)(self._cells)
        self.mesh = lru_cache(maxsize=8)(self._mesh)
        self._fingerprints: dict[int, str] = {}
        with self._reading(spatial=False) as db:
            sql = "SELECT column_name FROM duckdb_columns() WHERE table_name = 'meta'"
            has_meta = db.execute(sql).fetchall() == [("key",), ("value",)]
            self.meta = dict(db.execute("FROM grid.meta").fetchall()) if has_meta else {}
            self._check_version()
            rows = db.execute("FROM grid.peas ORDER BY pea").fetchall()
        self.peas: Mapping[int, PeaRecord] = {
            pea: PeaRecord(pea, Fishnet(crs, x, y), *rest) for pea, crs, x, y, *rest in rows
        }

    def _check_version(self) -> None:
        version = str(self.meta.get("format_version"))
        if not version.isdigit():
            raise not_a_grid(self.path)
        if int(version) > FORMAT_VERSION:
            raise InputError(
                f"The grid {self.path} has format {version}, which is newer than this release "
                f"reads ({FORMAT_VERSION}). Upgrade reconfig39, or build another with --grid."
            )

    def attach(self, db: duckdb.DuckDBPyConnection) -> None:
        """Open this version of the file in `db`, as `grid`."""
        try:
            attach(db, self.path, "grid", write=False)
        except _FAILURES as error:
            raise diagnose(self.path, error) from error
        if stamp(self.path) != self.stamp:
            raise GridChangedError(f"The grid {self.path} was just rebuilt or edited. Try again.")

    @contextmanager
    def _reading(self, *, spatial: bool = True) -> Iterator[duckdb.DuckDBPyConnection]:
        with _LOCK:
            db = _shared()
            if spatial:
                load_spatial(db)
            try:
                self.attach(db)
                yield db
                db.execute("DETACH grid")
            except BaseException as error:
                db.close()  # some errors leave the connection unusable
                _shared.cache_clear()
                if isinstance(error, _FAILURES):
                    raise diagnose(self.path, error) from error
                raise

    def query(self, sql: str, *values: object, **tables: pa.Table) -> dict[str, Any]:
        """Columns as arrays. The grid's tables are under `grid.`, beside any given."""
        with self._reading() as db:
            for name, table in tables.items():
                db.register(name, table)
            result = db.execute(sql, values).to_arrow_table()
            for name in tables:
                db.unregister(name)
        return {name: result[name].to_numpy() for name in result.column_names}

    def verify(self) -> None:
        """Read every block, so that DuckDB checks its checksum."""
        for table in ("cells", "border_cells", "boundaries"):
            self.query(f"SELECT max(hash(t)) FROM grid.{table} t")
        sizes = self.query("SELECT count(*) AS size FROM grid.cells GROUP BY pea ORDER BY pea")
        if sizes["size"].tolist() != [record.cell_count for record in self.peas.values()]:
            raise DamagedGridError(self.path)

    def require(self, peas: Iterable[int], who: str = "This") -> None:
        missing = sorted(set(peas) - self.peas.keys())
        if not missing:
            return
        if len(missing) <= 8:
            flags = " ".join(f"--pea {pea}" for pea in missing)
            advice = f"Run `reconfig39 build {flags}` on that grid."
        else:
            advice = "Run `reconfig39 build` on that grid."
            if any(record.method != "zip areas" for record in self.peas.values()):
                advice += " Give --pea for each, or it will put refined PEAs back to the default."
        raise InputError(
            f"{who} needs {pea_list(missing)}, which the grid {self.path} lacks. {advice}"
        )

    @cached_property
    def boundaries(self) -> Mapping[int, BaseGeometry]:
        found = self.query("SELECT pea, ST_AsWKB(shape) AS wkb FROM grid.boundaries")
        return dict(zip(found["pea"].tolist(), shapely.from_wkb(found["wkb"]), strict=True))

    def _cells(self, pea: int) -> Cells:
        self.require([pea])
        found = self.query(
            "SELECT row::BIGINT AS row, col::BIGINT AS col, population::BIGINT AS population, "
            "latitude, longitude FROM grid.cells WHERE pea = ? ORDER BY cell",
            pea,
        )
        if len(found["row"]) != self.peas[pea].cell_count:
            raise DamagedGridError(self.path)
        return Cells(pea, **found)

    def _mesh(self, pea: int) -> Mesh:
        cells = self.cells(pea)
        sql = "SELECT cell, ST_AsWKB(shape) AS wkb FROM grid.border_cells WHERE pea = ?"
        found = self.query(sql, pea)
        border, cut = found["cell"].astype(np.int64), shapely.from_wkb(found["wkb"])
        return Mesh(self.peas[pea].fishnet, cells.row, cells.col, border, cut)

    def locate(self, latitude: float, longitude: float) -> tuple[int, int] | None:
        """The PEA at a place, and the index of its cell there."""
        sql = "SELECT pea FROM grid.boundaries WHERE ST_Intersects(shape, ST_Point(?, ?))"
        if not (pea := min(self.query(sql, longitude, latitude)["pea"].tolist(), default=None)):
            return None
        mesh = self.mesh(pea)
        x, y = mesh.fishnet.to_meters(np.array([longitude]), np.array([latitude]))
        return pea, int(mesh.locate(x, y)[0])

    def dissolved(self, pea: int, chosen: Mask) -> BaseGeometry:
        """Some cells as one shape in NAD83 degrees, to draw."""
        return shapes.dissolved(self.mesh(pea), chosen)

    def outline(self, pea: int, chosen: Mask) -> BaseGeometry:
        """The same to export: as a license, it covers just these cells' people."""
        drawn = np.array([self.dissolved(pea, chosen)])
        return shapes.true_to(self.cells(pea), self.peas[pea].fishnet, drawn)[0]

    def populations(self, peas: Iterable[int]) -> dict[int, Ints]:
        """Each cell's population in many PEAs at once."""
        wanted = sorted(peas)
        sizes = [self.peas[pea].cell_count for pea in wanted]
        starts = np.cumsum([0, *sizes])
        found = self.query(
            "SELECT start + cell AS at, population FROM grid.cells JOIN wanted USING (pea) "
            "WHERE population > 0",
            wanted=pa.table({"pea": pa.array(wanted, pa.int16()), "start": starts[:-1]}),
        )
        flat = np.zeros(starts[-1], np.int64)
        flat[found["at"]] = found["population"]
        return {pea: flat[starts[at] : starts[at + 1]] for at, pea in enumerate(wanted)}

    @property
    def fingerprint(self) -> str:
        """Hex SHA-256 of the content: equal for equal grids, however they were built."""
        return database.grid_fingerprint(self.fingerprints())

    def fingerprints(self, peas: Iterable[int] | None = None) -> Mapping[int, str]:
        """The same for each of these PEAs that the grid has, or for all."""
        wanted = sorted(self.peas if peas is None else self.peas.keys() & peas)
        new = [pea for pea in wanted if pea not in self._fingerprints]
        for one in self.stored(new):
            self._fingerprints[one.record.pea] = database.pea_fingerprint(one)
        return {pea: self._fingerprints[pea] for pea in wanted}

    @cached_property
    def summaries(self) -> Mapping[int, summary.Summary]:
        """For each PEA, what tells a real difference from noise where fingerprints differ."""
        found = {}
        for one in self.stored(self.peas):
            found[one.record.pea] = summary.of_pea(one)
            if one.record.pea not in self._fingerprints:  # which saves reading it all again
                self._fingerprints[one.record.pea] = database.pea_fingerprint(one)
        return found

    def stored(self, peas: Iterable[int]) -> Iterator[BuiltPea]:
        """All that the file holds of each of these PEAs, in order."""
        wanted = sorted(peas)
        for at in range(0, len(wanted), _BATCH):
            yield from self._batch(wanted[at : at + _BATCH])

    def _batch(self, peas: list[int]) -> Iterator[BuiltPea]:
        cells = self._by_pea("cells", "row, col, population, latitude, longitude", peas)
        borders = self._by_pea("border_cells", "ST_AsWKB(shape) AS wkb", peas)
        for pea, found, border in zip(peas, cells, borders, strict=True):
            if len(found.pop("cell")) != self.peas[pea].cell_count:
                raise DamagedGridError(self.path)
            yield BuiltPea(self.peas[pea], Cells(pea, **found), border["cell"], border["wkb"])

    def _by_pea(self, table: str, columns: str, peas: list[int]) -> Iterator[dict[str, Any]]:
        """Each PEA's rows in order of cell. NumPy sorts them faster than ORDER BY does."""
        listed = ", ".join(map(str, peas))
        found = self.query(f"SELECT pea, cell, {columns} FROM grid.{table} WHERE pea IN ({listed})")
        owner = found.pop("pea")
        order = np.argsort(owner.astype(np.int64) << 32 | found["cell"], kind="stable")
        for rows in np.split(order, np.searchsorted(owner[order], peas[1:])):
            yield {name: column[rows] for name, column in found.items()}


def squares(grid: Grid, peas: Sequence[int]) -> Iterator[tuple[Ints, Ints, Ints]]:
    """For each PEA in turn, its cells' rows, columns and populations."""
    if not peas:
        return
    starts = np.cumsum([0, *(grid.peas[pea].cell_count for pea in peas)])
    found = grid.query(" UNION ALL ".join(map(_SQUARES.format, starts, peas)))
    at = found["at"]
    if (at[1:] < at[:-1]).any():  # as built, they are in order
        order = np.argsort(at)
        found = {name: column[order] for name, column in found.items()}
    row = found["row"].astype(np.int64)
    col = found["col"].astype(np.int64)
    people = found["population"].astype(np.int64)
    for start, end in pairwise(starts):
        yield row[start:end], col[start:end], people[start:end]
