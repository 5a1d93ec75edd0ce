"""The command that builds the grid."""

from dataclasses import asdict

from ..facts import CAVEATS
from ..output import terminal
from ..study import population_caveats
from ..text import count, people
from .job import Job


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
