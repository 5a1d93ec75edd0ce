"""Commands for Option 1, and for the totals that it starts from. Each returns its exit status."""

from collections.abc import Iterator

from ..reports import certainty, explain, odds_tables, records, tables
from ..reports.documents.notice import notice, notices
from ..reports.spreadsheets import FORMATS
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
        rows = odds_tables.reconciliation_rows(found)
        job.show(
            found.holdings, records.reconciliation(found), [certainty.reconciliation(found)], rows
        )
    job.write_table(
        lambda: [
            r for f in every for r in tables.labeled(odds_tables.reconciliation_rows(f), f.holdings)
        ]
    )
    return 0


def _details(job: Job, outlook: Outlook) -> Iterator[str]:
    """Lazily, since some take more searches, and JSON has no use for them."""
    result, study, limit = outlook.result, job.study, job.work.time_limit
    other = study.under_other_overlap(result, time_limit=limit)
    sure = certainty.firmness(outlook, other)
    yield f"{explain.headline(result)} {sure} {certainty.next_step(outlook)}"
    yield from (explain.rule(result), explain.proof(result), explain.ties(result))
    yield certainty.margin(outlook)
    yield from certainty.beyond(result, study.beyond(outlook, time_limit=limit))
    if other:
        yield certainty.other_overlap(result, other, study.readings.other_overlap)


def option1(job: Job) -> int:
    a = job.args
    suffix = job.out_format(*FORMATS, ".html", ".zip", ".lp")
    outlooks = []
    for name in [job.incumbent] if suffix in (".html", ".lp") else job.incumbents:
        outlook = job.study.outlook(name, solver=a.solver, **job.search)
        outlooks.append(outlook)
        job.show_result(outlook.result, records.option1(outlook), _details(job, outlook))
    if suffix == ".html":
        job.write(lambda: notice(job.study, outlooks[0]))
    elif suffix == ".zip":
        job.write(lambda: notices(job.study, outlooks))
    elif suffix == ".lp":
        from ..reports.lp import lp_file, program_for  # PuLP is slow to load

        if program_for(outlooks[0].result, a.program) != a.program:
            job.notify(["A block stays partial, so the FCC skips program 2. This is program 1."])
        job.write(lambda: lp_file(outlooks[0].result, a.program))
    else:
        job.write_table(
            lambda: [
                row
                for outlook in outlooks
                for row in tables.result_file_rows(outlook.result, outlook.firmness)
            ]
        )
    return 0


def odds(job: Job) -> int:
    a, study = job.args, job.study
    job.out_format(*FORMATS)
    rows: tables.Rows = []
    for name in job.incumbents:
        found = study.odds(name, draws=a.draws, **job.search)
        held = found.preview.holdings
        sentences = [
            explain.headline(found.preview),
            f"{found.firmness.capitalize()}. {certainty.odds(found)}",
        ]
        job.show(held, records.odds(found), sentences, odds_tables.odds_rows(found))
        rows += tables.labeled(odds_tables.odds_file_rows(found), held)
    job.write_table(lambda: rows)
    return 0
