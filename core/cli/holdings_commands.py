"""The command for what is held today. It returns its exit status."""

from ..reports import explain, records, tables
from ..reports import statement as words
from ..reports.documents.statement import statement_page
from ..reports.spreadsheets import FORMATS
from ..rules.statement import Statement
from .job import Job


def holdings(job: Job) -> int:
    suffix = job.out_format(*FORMATS, ".html")
    names = [job.incumbent] if suffix == ".html" else job.incumbents
    for name in names:
        if job.args.by_license:
            _show_statement(job, job.study.statement(name))
        else:
            held = job.study.holdings(name)
            summary = [explain.holdings_summary(held)]
            job.show(held, records.holdings(held), summary, tables.holdings_rows(held))
    if suffix == ".html":
        job.write(lambda: statement_page(job.study, job.incumbent))
    elif job.args.by_license:
        job.write(lambda: words.table_file([*map(job.study.statement, names)], suffix))
    else:
        every = map(job.study.holdings, names)
        job.write_table(lambda: [row for h in every for row in tables.holdings_file_rows(h)])
    return 0


def _show_statement(job: Job, statement: Statement) -> None:
    held = statement.holdings
    sentences = [explain.holdings_summary(held), words.total(statement), words.idle(statement)]
    if any(line.deductions for account in statement.peas for line in account.lines):
        sentences.append(words.DEDUCTION_RULE)
    shown = (words.ledger_rows(statement), words.pea_rows(statement))
    job.show(held, records.statement(statement), sentences, *shown)
