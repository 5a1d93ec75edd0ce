"""The commands that build, print and export the grid."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from .. import writing
from ..errors import InputError
from ..facts import CAVEATS
from ..output import map_files, terminal
from ..progress import Progress
from ..readers import bundle
from ..study import population_caveats
from ..text import count, listing, pea_list, people
from .job import Job

if TYPE_CHECKING:
    from ..grid.layers import Kind
    from ..grid.store import Grid

_GULF = "PEA 416 (Gulf of Mexico) has no people and no cells."
_HEADER = ("pea", "row", "col", "population", "latitude", "longitude")


def cells(job: Job) -> int:
    a = job.args
    if bool(a.pea) == a.all:
        raise InputError("Give --pea for each PEA that you want, or --all for the whole grid.")
    files = _files(job)
    asked = sorted(job.grid.peas if a.all else set(a.pea))
    peas = [pea for pea in asked if pea != bundle.GULF_OF_MEXICO]
    if peas:
        job.grid.require(peas)
    if a.all and (absent := bundle.peas().keys() - {*peas, bundle.GULF_OF_MEXICO}):
        job.notify([f"This is not the whole country: the grid lacks {pea_list(absent)}."])
    job.notify(_notices(job, asked))

    if a.json:
        for pea in asked:
            _print_record(job, pea)
    elif not (files and peas):
        _print_csv(job, peas)
    if len(asked) == len(peas) == 1 and not (a.all or a.points):
        # One PEA's cells alone are in degrees, so that they also read as licenses.
        job.write(lambda: map_files.grid_file(job.grid, peas[0], a.out.suffix.lower()))
    elif files and peas:
        _export(job.grid, peas, files, job.progress)
    return 0


def _files(job: Job) -> "dict[Kind, Path]":
    """Where each layer goes, checked before any work is done."""
    a = job.args
    job.out_format(*map_files.FORMATS)
    files: dict[Kind, Path] = {"cells": a.out} if a.out else {}
    if a.points:
        if a.points.suffix.lower() not in map_files.POINT_FORMATS:
            allowed = ", ".join(map_files.POINT_FORMATS)
            raise InputError(f"--points {a.points}: the extension must be one of {allowed}.")
        if a.out and writing.is_same_file(a.out, a.points):
            raise InputError("--out and --points name the same file. Give each layer its own.")
        writing.check_target(a.points, filter(None, [a.grid]))
        files["points"] = a.points
    return files


def _notices(job: Job, asked: list[int]) -> list[str]:
    notices = [_GULF] if bundle.GULF_OF_MEXICO in asked else []
    if peas := [pea for pea in asked if pea != bundle.GULF_OF_MEXICO]:
        sources = dict.fromkeys(job.grid.peas[pea].source for pea in peas)
        notices.append(f"Population source: {listing(sources)}.")
        notices += [CAVEATS[caveat] for caveat in population_caveats(job.grid, peas)]
    return notices


def _print_record(job: Job, pea: int) -> None:
    record: dict[str, object] = {"pea": pea, "fingerprint": None, "cells": []}
    if pea != bundle.GULF_OF_MEXICO:
        record["fingerprint"] = job.grid.fingerprints([pea])[pea]
        record["cells"] = map_files.cell_rows(job.grid.cells(pea))
    terminal.record({**record, "notices": _notices(job, [pea])})


def _print_csv(job: Job, peas: list[int]) -> None:
    print(",".join(_HEADER))
    for one in job.grid.stored(peas) if peas else ():
        columns = map_files.cell_columns(one.cells)
        rows = zip(*(columns[name] for name in _HEADER), strict=True)
        print("\n".join(",".join(map(str, row)) for row in rows))


def _export(
    grid: "Grid", peas: list[int], files: "Mapping[Kind, Path]", progress: Progress
) -> None:
    """Neither file takes its place until both are whole."""
    from ..output import grid_files  # loads GDAL

    for path in files.values():
        grid_files.check_size(grid, peas, str(path), path.suffix.lower())
    with ExitStack() as stack:
        opened = {kind: stack.enter_context(writing.writing(path)) for kind, path in files.items()}
        for kind, path in files.items():
            try:
                grid_files.write(opened[kind], grid, peas, kind, path.suffix.lower(), progress)
                opened[kind].flush()
            except OSError as error:
                raise InputError(f"Could not write {path}: {error.strerror or error}.") from error
    for path in files.values():
        terminal.say(f"Wrote {path}")


def build(job: Job) -> int:
    from ..grid.build import build_grid

    a = job.args
    with terminal.progress() as progress:
        report = build_grid(
            a.grid,
            census=a.census,
            peas=a.pea or None,
            download=a.download,
            boundaries=a.boundaries,
            fcc_grid=a.fcc_grid,
            fcc_points=a.fcc_points,
            columns=job.columns,
            progress=progress,
        )
    caveats = [CAVEATS[caveat] for caveat in population_caveats(job.grid, list(report.built))]
    job.notify(notices := [*report.notices, *caveats])
    if a.json:
        terminal.record({**asdict(report), "path": str(report.path), "notices": notices})
    else:
        kept = f", and kept {count(len(report.kept), 'other PEA')}" if report.kept else ""
        print(
            f"Built {count(len(report.built), 'PEA')} with {count(report.cells, 'cell')} and "
            f"{people(report.population)}{kept}, in {report.path}"
        )
        print(f"Its fingerprint is {report.fingerprint}")
    return 0
