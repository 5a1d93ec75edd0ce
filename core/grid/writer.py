"""Write a grid file."""

import hashlib
import itertools
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import astuple
from datetime import UTC, datetime
from itertools import islice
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
from ..writing import rename
from .database import FORMAT_VERSION, SCHEMA, BuiltPea, attach, cause_of, connect, log_of, printable
from .store import Grid

_BATCH = 32  # PEAs


def write(
    draft: Path,
    coming: Iterable[BuiltPea],
    boundaries: Mapping[int, BaseGeometry],
    boundary_source: str,
    previous: Grid | None,
) -> list[BuiltPea]:
    """A new file of these PEAs, saved as they come, and of the others that `previous` has."""
    meta = {
        "format_version": str(FORMAT_VERSION),
        "product_version": VERSION,
        "built_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "boundaries": printable(boundary_source),
    }
    outlines = {"pea": list(boundaries), "wkb": [shape.wkb for shape in boundaries.values()]}
    waiting = iter(coming)
    built: list[BuiltPea] = []
    with _writable(draft) as path, connect() as db:
        attach(db, path, "draft", write=True)
        # With more threads, DuckDB writes each batch's last rows twice, and the file grows by half.
        db.execute("SET threads = 1; SET write_buffer_row_group_count = 1")
        db.execute(f"USE draft; BEGIN; {SCHEMA}")
        db.executemany("INSERT INTO meta VALUES (?, ?)", list(meta.items()))
        _insert(db, {"boundaries": pa.table(outlines)})
        while batch := list(islice(waiting, _BATCH)):
            _insert(db, _tables(batch))
            built += batch
        if previous:
            previous.attach(db)
            kept = sorted(previous.peas.keys() - {pea.record.pea for pea in built})
            for name in ("peas", "cells", "border_cells"):
                db.execute(f"INSERT INTO {name} FROM grid.{name} WHERE pea IN ?", [kept])
        db.execute("COMMIT; CHECKPOINT draft")
    return built


def _insert(db: duckdb.DuckDBPyConnection, tables: Mapping[str, pa.Table]) -> None:
    for name, table in tables.items():
        db.register("incoming", table)
        shape = " REPLACE (ST_GeomFromWKB(wkb) AS wkb)" if "wkb" in table.column_names else ""
        db.execute(f"INSERT INTO {name} SELECT *{shape} FROM incoming")


@contextmanager
def _writable(draft: Path) -> Iterator[Path]:
    """DuckDB cannot write in a folder with a "?", which it takes for a URL's. Windows has none."""
    if "?" not in str(draft):
        yield draft
        return
    parent = "/tmp" if "?" in str(Path(tempfile.gettempdir()).resolve()) else None
    with tempfile.TemporaryDirectory(prefix="reconfig39-", dir=parent) as folder:
        yield (path := Path(folder, draft.name))
        shutil.move(path, draft)


def _tables(built: Sequence[BuiltPea]) -> dict[str, pa.Table]:
    """Columns in the schema's order."""
    records, cells, borders = [], [], []
    for one in built:
        record, own = one.record, one.cells
        about = (record.method, record.source, record.population, record.cell_count)
        records.append((record.pea, *astuple(record.fishnet), *about))
        pea = np.full(len(own), record.pea, np.int16)
        index = np.arange(len(own), dtype=np.int32)
        cells.append(
            _table(pea, index, own.row, own.col, own.population, own.latitude, own.longitude)
        )
        wkb = pa.array(one.border_wkb, pa.large_binary())
        borders.append(pa.table({"pea": pea[one.border], "cell": one.border, "wkb": wkb}))
    return {
        "peas": _table(*zip(*records, strict=True)),
        "cells": pa.concat_tables(cells),
        "border_cells": pa.concat_tables(borders),
    }


def _table(*columns: object) -> pa.Table:
    return pa.table({f"c{at}": column for at, column in enumerate(columns)})


@contextmanager
def building(path: Path, progress: Progress) -> Iterator[Path]:
    """Be the only builder of this file, clear up after any that was killed, and name a draft."""
    scratch = path.with_name(f".{path.name}.building")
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
            shutil.rmtree(scratch, ignore_errors=True)
            scratch.mkdir()
            yield scratch / "grid.duckdb"
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            lock.release()
    except (OSError, duckdb.Error) as error:
        advice = (
            "Check that you may write to its folder, and that no other program has it open."
            if isinstance(error, PermissionError)
            else "Check that the disk has 300 MB free and that the folder can be written."
        )
        raise InputError(
            f"Could not write the grid {path} ({cause_of(error)}). Any earlier grid is unchanged. "
            + advice
        ) from error


def _lock_folder(path: Path) -> Path:
    """A lock file cannot be safely deleted, so it stays out of the user's own folders."""
    try:
        cache = user_cache_path("reconfig39", appauthor=False, ensure_exists=True)
    except OSError:
        return path.parent
    return cache if os.access(cache, os.W_OK) else path.parent


def replace(path: Path, draft: Path, keep_as: str | None = None) -> list[str]:
    """Gives notices of what was set aside. The old file is, if `keep_as` gives it a suffix."""
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    notices = []
    with ExitStack() as undo:
        if keep_as:
            notices.append(f"The earlier grid is now {_set_aside(path, keep_as, undo)}.")
        # DuckDB would apply the old file's log to the new one.
        if (log := log_of(path)).exists():
            notices.append(
                "Another program left a log of changes to the earlier grid. "
                f"It is now {_set_aside(log, 'old', undo)}."
            )
        _rename(draft, path)
        undo.pop_all()
    return notices


def _set_aside(path: Path, suffix: str, undo: ExitStack) -> Path:
    for number in itertools.count(1):
        ending = suffix if number == 1 else f"{suffix}-{number}"
        aside = path.with_name(f"{path.name}.{ending}")
        if not os.path.lexists(aside):
            break
    _rename(path, aside)
    undo.callback(_rename, aside, path)
    return aside


def _rename(old: Path, new: Path) -> None:
    try:
        rename(old, new)
    except PermissionError as error:  # the draft shows that the folder can be written
        raise InputError(
            f"Could not replace the grid in {new.parent} ({cause_of(error)}). Another program has "
            "it open, or it is read-only. Nothing was changed. Close it there, and build again."
        ) from error
