"""Commands for Option 1, and for the totals that it starts from. Each returns its exit status."""

from collections.abc import Iterator

from ..output import tables
from ..output.spreadsheets import FORMATS
from ..reports import explain
from ..reports.holdings import reconciliation_record, reconciliation_rows, reconciliation_summary
from ..reports.option1 import (
    firmness_label,
    notice,
    odds_answer,
    odds_file_rows,
    odds_record,
    odds_rows,
    option1_record,
    short_answer,
    why,
    zip_of_notices,
)
from ..study import Outlook
from ..text import listing, quoted
from .job import Job


def reconcile(job: Job) -> int:
    job.out_format(*FORMATS)
    names = [name for name in job.incumbents if name in job.study.official]
    if names and (others := [name for name in job.incumbents if name not in names]):
        job.notify([f"The holdings file does not name {listing(map(quoted, others))}."])
    every = [job.study.reconcile(name) for name in names or job.incumbents]
    for found in every:
        rows = reconciliation_rows(found)
        job.show(
            found.holdings, reconciliation_record(found), [reconciliation_summary(found)], rows
        )
    job.write_table(
        lambda: [r for f in every for r in explain.labeled(reconciliation_rows(f), f.holdings)]
    )
    return 0


def _outlook(job: Job, name: str, solver: str = "exact") -> Outlook:
    return job.study.outlook(name, solver=solver, progress=job.progress, **job.search)


def _answer(job: Job, name: str) -> Iterator[str]:
    """Lazily, since it takes more searches, and JSON has no use for it."""
    outlook, study = _outlook(job, name, job.args.solver), job.study
    yield from short_answer(outlook).parts
    if job.args.why:
        ends = study.beyond(outlook, time_limit=job.project.time_limit)
        yield from why(outlook, ends, study.readings.other_overlap)


def option1(job: Job) -> int:
    a = job.args
    suffix = job.out_format(*FORMATS, ".html", ".zip", ".lp")
    names = [job.incumbent] if suffix in (".html", ".lp") else job.incumbents
    previews = []
    for name in names:
        result = job.study.option1(name, solver=a.solver, **job.search)
        found = job.study.certainty(name, solver=a.solver, **job.search)
        previews.append((result, found))
        job.show_result(result, option1_record(result, found), _answer(job, name))
    if suffix == ".html":
        job.write(lambda: notice(job.study, _outlook(job, names[0], a.solver)))
    elif suffix == ".zip":
        job.write(
            lambda: zip_of_notices(job.study, (_outlook(job, name, a.solver) for name in names))
        )
    elif suffix == ".lp":
        from ..reports.lp import lp_file, program_for  # PuLP is slow to load

        if program_for(result, a.program) != a.program:
            job.notify(["A block stays partial, so the FCC skips program 2. This is program 1."])
        job.write(lambda: lp_file(result, a.program))
    else:
        job.write_table(
            lambda: [
                row
                for result, found in previews
                for row in explain.result_file_rows(result, firmness_label(found))
            ]
        )
    return 0


def odds(job: Job) -> int:
    a, study = job.args, job.study
    job.out_format(*FORMATS)
    rows: tables.Rows = []
    for name in job.incumbents:
        found = study.odds(name, draws=a.draws, progress=job.progress, **job.search)
        held, sure = found.preview.holdings, study.certainty(name, **job.search)
        sentences = odds_answer(Outlook(found.preview, sure, found)).parts
        job.show(held, odds_record(found, sure), sentences, odds_rows(found))
        rows += explain.labeled(odds_file_rows(found), held)
    job.write_table(lambda: rows)
    return 0
