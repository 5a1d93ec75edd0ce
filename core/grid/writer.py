"""Write a grid file."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import astuple
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa
from shapely.geometry.base import BaseGeometry

from ..paths import VERSION
from .database import FORMAT_VERSION, SCHEMA, BuiltPea, attach, connect, printable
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
