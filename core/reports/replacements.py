"""Which modified licenses replace which of today's."""

from ..rules.model import Reconfiguration
from ..rules.statement import Account, Statement
from ..text import count, percent
from .tables import Rows


def call_signs(account: Account) -> str:
    return ", ".join(dict.fromkeys(line.license.label for line in account.lines))


def rows(statement: Statement, result: Reconfiguration) -> Rows:
    """By PEA. One that the incumbent leaves has a row too, since its licenses also end."""
    found: Rows = [
        {
            "pea": account.pea,
            "name": account.holding.name,
            "licenses_today": call_signs(account),
            "blocks_held": account.holding.blocks,
            "replaced_by": _modified(result, account.pea),
        }
        for account in statement.peas
    ]
    if not any(account.lines for account in statement.peas):
        for row in found:
            del row["licenses_today"]
    return found


def _modified(result: Reconfiguration, pea: int) -> str:
    licenses = []
    if pea in result.holdings.by_pea and (whole := result.whole_blocks(pea)):
        licenses.append(count(whole, "whole block"))
    if result.kept_partial and pea == result.partial_pea:
        licenses.append(f"a partial block for {percent(result.partial_fraction)} of its people")
    return " and ".join(licenses) or "nothing in this PEA"
