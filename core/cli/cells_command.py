"""The command that prints and exports the grid."""

import sys

from ..readers import bundle
from ..reports import explain, map_files, tables
from ..reports.spreadsheets import csv_text
from ..study import CAVEATS, population_caveats
from . import terminal
from .job import Job


def cells(job: Job) -> int:
    suffix, pea = job.out_format(*map_files.FORMATS), job.args.pea
    rows, caveats, notices = [], [], ["PEA 416 (Gulf of Mexico) has no people and no cells."]
    if pea != bundle.GULF_OF_MEXICO:
        rows, caveats = tables.cell_rows(job.grid.cells(pea)), population_caveats(job.grid, [pea])
        notices = [
            f"Population source: {job.grid.peas[pea].source}.",
            *map(CAVEATS.__getitem__, caveats),
        ]
    job.notify(notices)
    if job.args.json:
        fingerprint = job.grid.fingerprints([pea])[pea] if rows else None
        terminal.record({"pea": pea, "fingerprint": fingerprint, "cells": rows, "notices": notices})
    elif not (suffix and rows):
        sys.stdout.write(csv_text(rows) if rows else "pea,row,col,population,latitude,longitude\n")
    if rows:
        basis = {"basis": "; ".join([*caveats, explain.NOT_FCC])}
        job.write(lambda: map_files.cells_file(job.grid, pea, suffix, basis))
    return 0
