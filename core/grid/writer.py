"""Write a grid file whole or not at all."""

import hashlib
import os
import shutil
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import astuple
from datetime import UTC, datetime
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa
from filelock import FileLock, Timeout
from platformdirs import user_cache_path
from shapely.geometry.base import BaseGeometry

from ..errors import InputError
from ..paths import VERSION
from ..progress import Progress
from .database import FORMAT_VERSION, SCHEMA, BuiltPea, attach, connect
from .store import Grid


def _scratch(path: Path) -> Path:
    return path.with_name(f".{path.name}.building")


@contextmanager
def building(path: Path, progress: Progress) -> Iterator[None]:
    """Be the only builder of this file, and clear up after any that was killed."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(
            _lock_folder(path) / f".{hashlib.sha256(bytes(path)).hexdigest()[:16]}.lock"
        )
        while not lock.is_locked:
            try:
                lock.acquire(timeout=0.5)
            except Timeout:
                progress("Waiting for another build of this grid", 0)
        try:
            shutil.rmtree(_scratch(path), ignore_errors=True)
            _scratch(path).mkdir()
            yield
        finally:
            shutil.rmtree(_scratch(path), ignore_errors=True)
            lock.release()
    except (OSError, duckdb.Error) as error:
        cause = error.strerror if isinstance(error, OSError) else str(error).splitlines()[0]
        raise InputError(
            f"Could not write the grid {path} ({cause}). Any earlier grid is unchanged. "
            "Check that the disk has 300 MB free and that the folder can be written."
        ) from error


def _lock_folder(path: Path) -> Path:
    """A lock file cannot be safely deleted, so it stays out of the user's own folders."""
    try:
        return user_cache_path("reconfig39", appauthor=False, ensure_exists=True)
    except OSError:
        return path.parent


def write(
    path: Path,
    built: Sequence[BuiltPea],
    boundaries: Mapping[int, BaseGeometry],
    boundary_source: str,
    previous: Grid | None,
) -> None:
    """Inside `building`: replace the file with these PEAs, and the others that it had."""
    draft = _scratch(path) / "grid.duckdb"
    meta = {
        "format_version": str(FORMAT_VERSION),
        "product_version": VERSION,
        "built_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "boundaries": boundary_source,
    }
    outlines = {"pea": list(boundaries), "wkb": [shape.wkb for shape in boundaries.values()]}
    with connect() as db:
        attach(db, draft, "draft", write=True)
        db.execute(f"USE draft; BEGIN; {SCHEMA}")
        db.executemany("INSERT INTO meta VALUES (?, ?)", list(meta.items()))
        for name, table in {"boundaries": pa.table(outlines), **_tables(built)}.items():
            db.register("incoming", table)
            shape = " REPLACE (ST_GeomFromWKB(wkb) AS wkb)" if "wkb" in table.column_names else ""
            db.execute(f"INSERT INTO {name} SELECT *{shape} FROM incoming")
        if previous:
            attach(db, previous.path, "previous", write=False)
            kept = sorted(previous.peas.keys() - {pea.record.pea for pea in built})
            for name in ("peas", "cells", "border_cells"):
                db.execute(f"INSERT INTO {name} FROM previous.{name} WHERE pea IN ?", [kept])
        db.execute("COMMIT; CHECKPOINT draft")
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    # Windows refuses while another process is in the middle of a query.
    for wait in (0.1, 0.5, 2, 5):
        try:
            draft.replace(path)
        except PermissionError:
            time.sleep(wait)
        else:
            return
    draft.replace(path)


def _tables(built: Sequence[BuiltPea]) -> dict[str, pa.Table]:
    """Columns in the schema's order."""
    records, cells, borders = [], [], []
    for one in built:
        r, c = one.record, one.cells
        records.append((r.pea, *astuple(r.fishnet), r.method, r.source, r.population, r.cell_count))
        pea, index = np.full(len(c), r.pea, np.int16), np.arange(len(c), dtype=np.int32)
        cells.append(_table(pea, index, c.row, c.col, c.population, c.latitude, c.longitude))
        wkb = pa.array(one.border_wkb, pa.large_binary())
        borders.append(pa.table({"pea": pea[one.border], "cell": one.border, "wkb": wkb}))
    return {
        "peas": _table(*zip(*records, strict=True)),
        "cells": pa.concat_tables(cells),
        "border_cells": pa.concat_tables(borders),
    }


def _table(*columns: object) -> pa.Table:
    return pa.table({f"c{at}": column for at, column in enumerate(columns)})
