"""The command for what is held today. It returns its exit status."""

from ..output.spreadsheets import FORMATS
from ..reports.holdings import (
    DEDUCTION_RULE,
    account_rows,
    holdings_file_rows,
    holdings_record,
    holdings_rows,
    holdings_summary,
    idle_licenses,
    ledger_rows,
    statement_file,
    statement_page,
    statement_record,
    total_reconfigured,
)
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
            summary = [holdings_summary(held)]
            job.show(held, holdings_record(held), summary, holdings_rows(held))
    if suffix == ".html":
        job.write(lambda: statement_page(job.study, job.incumbent))
    elif job.args.by_license:
        job.write(lambda: statement_file([*map(job.study.statement, names)], suffix))
    else:
        every = map(job.study.holdings, names)
        job.write_table(lambda: [row for h in every for row in holdings_file_rows(h)])
    return 0


def _show_statement(job: Job, statement: Statement) -> None:
    held = statement.holdings
    sentences = [holdings_summary(held), total_reconfigured(statement), idle_licenses(statement)]
    if any(line.deductions for account in statement.peas for line in account.lines):
        sentences.append(DEDUCTION_RULE)
    shown = (ledger_rows(statement), account_rows(statement))
    job.show(held, statement_record(statement), sentences, *shown)
