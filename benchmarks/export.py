"""The country's cells and points as files, beside a plain GeoPandas write of the same features.

Ours is the whole command: start-up, reading the grid, making the shapes, writing and zipping.
The baseline is timed only once its GeoDataFrames are in memory.
"""

import io
import time
import zipfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from . import cases
from .measure import alone, header, require, row


def _ours(*arguments: object) -> float:
    """A whole command's CPU seconds."""
    from core.cli import main

    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as log:
        status = main([*map(str, arguments)])
    require(f"the command ran ({log.getvalue()[-500:]})", status == 0)
    return time.process_time()


def _geopandas(ours: Path, folder: Path, suffix: str) -> tuple[float, float, int]:
    """Seconds to write, seconds to zip, and the people in the points."""
    import geopandas
    import pyogrio

    frames = {
        name: geopandas.read_file(file, layer=name, use_arrow=True)
        for file in (ours / f"cells{suffix}", ours / f"points{suffix}")
        for name, _ in pyogrio.list_layers(file)
    }
    start = time.process_time()
    for name, frame in frames.items():
        frame.to_file(folder / (name + suffix.replace(".zip", ".shp")), use_arrow=True)
    written = time.process_time()
    if suffix == ".zip":
        parts = sorted(folder.iterdir())
        with zipfile.ZipFile(folder / "all.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as out:
            for part in parts:
                out.write(part, part.name)
    return written - start, time.process_time() - written, int(frames["points"].population.sum())


def run() -> None:
    from core.grid.store import Grid

    grid, copy = cases.SCRATCH / "exported.duckdb", cases.SCRATCH / "imported.duckdb"
    alone(_ours, "build", "--census", cases.block_groups(), "--grid", grid)
    people = sum(record.population for record in Grid(grid).peas.values())
    header("Format", "Ours, CPU s", "MB", "GeoPandas, CPU s", "Of which zipping", "MB", "Ratio")
    for suffix in (".gpkg", ".zip"):
        ours, theirs = (cases.SCRATCH / f"export-{who}{suffix}.d" for who in ("ours", "geopandas"))
        ours.mkdir()
        theirs.mkdir()
        cells, points = ours / f"cells{suffix}", ours / f"points{suffix}"
        flags: tuple[object, ...] = ("--all", "--grid", grid, "--out", cells, "--points", points)
        seconds, megabytes = alone(_ours, "cells", *flags)
        (writing, zipping, counted), their_megabytes = alone(_geopandas, ours, theirs, suffix)
        require("the points hold everyone in the grid", counted == people)
        figures = (seconds, megabytes, writing + zipping, zipping, their_megabytes)
        row(
            suffix,
            *(f"{figure:,.0f}" for figure in figures),
            f"{seconds / (writing + zipping):.2f}",
        )

    flags = ("--fcc-grid", cells, "--fcc-points", points, "--grid", copy)
    seconds, megabytes = alone(_ours, "build", *flags)
    size = (cells.stat().st_size + points.stat().st_size) / 1e6
    print(f"\nReading the {size:,.0f} MB of zips back: {seconds:,.0f} CPU s, {megabytes:,.0f} MB.")
    back = Grid(copy).summaries
    changed = [pea for pea, was in Grid(grid).summaries.items() if not was.matches(back[pea])]
    require(f"every PEA comes back the same ({changed} do not)", not changed)
