"""Which modified licenses replace which of today's."""

from ..rules.model import Reconfiguration
from ..rules.statement import Account, Statement
from ..text import count, percent
from .tables import Rows

NOTHING = "nothing in this PEA"


def call_signs(account: Account) -> str:
    return ", ".join(dict.fromkeys(line.license.label for line in account.lines))


def rows(statement: Statement, result: Reconfiguration | None) -> Rows:
    """By PEA, with those that the incumbent leaves. With no result, it gives up everything."""
    return [
        {
            "pea": account.pea,
            "name": account.holding.name,
            "licenses_today": call_signs(account),
            "blocks_held": account.holding.blocks,
            "replaced_by": _modified(result, account.pea) if result else NOTHING,
        }
        for account in statement.peas
    ]


def _modified(result: Reconfiguration, pea: int) -> str:
    licenses = []
    if pea in result.holdings.by_pea and (whole := result.whole_blocks(pea)):
        licenses.append(count(whole, "whole block"))
    if result.kept_partial and pea == result.partial_pea:
        licenses.append(f"a partial block for {percent(result.partial_fraction)} of its people")
    return " and ".join(licenses) or NOTHING
