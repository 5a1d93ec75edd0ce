"""The statement by license as a printable page, alone or as an appendix."""

from dataclasses import dataclass

from ...rules.statement import Statement
from ...study import Study
from .. import explain
from .. import statement as words
from ..tables import Rows, Value
from . import parts
from .page import render


@dataclass(frozen=True)
class Ledger:
    """One PEA."""

    title: str
    entries: list[tuple[words.Kind, dict[str, Value]]]
    steps: list[str]


@dataclass(frozen=True)
class Body:
    """What the macro `statement` shows."""

    peas: Rows
    total: str
    notes: list[str]
    ledgers: list[Ledger]
    idle: str


def body(statement: Statement) -> Body:
    lines = [line for account in statement.peas for line in account.lines]
    return Body(
        peas=words.pea_rows(statement),
        total=words.total(statement),
        notes=words.notes(lines),
        ledgers=[
            Ledger(account.holding.label, words.ledger(statement, account), words.steps(account))
            for account in statement.peas
            if lines  # totals alone are all in the table of PEAs
        ],
        idle=words.idle(statement),
    )


def statement_page(study: Study, incumbent: str) -> bytes:
    statement = study.statement(incumbent)
    held = statement.holdings
    return render(
        "statement.html",
        f"Statement of 39 GHz holdings: {held.incumbent}",
        [held],
        answer=explain.holdings_summary(held),
        body=body(statement),
        readings=parts.readings(study, held, by_license=statement.has_lines),
        notices=parts.own_notices(held),
        sources=parts.unnamed(parts.sources(study, held)),
    )
