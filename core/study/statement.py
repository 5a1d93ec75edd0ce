"""An incumbent's statement, from the ledger of licenses on the grid."""

from ..rules.model import Holdings
from ..rules.statement import Account, Line, Statement, lines
from .inputs import Inputs
from .reconcile import on_the_grid


def statement(inputs: Inputs, held: Holdings) -> Statement:
    name = held.incumbent
    by_pea = _lines(inputs, name) if name in inputs.licensed else {}
    accounts = tuple(
        Account(held.by_pea.get(pea) or inputs.holding(pea), by_pea.get(pea, ()))
        for pea in sorted(by_pea.keys() | held.by_pea.keys())
    )
    placed = {id(line.license) for found in by_pea.values() for line in found}
    idle = tuple(
        found for found in inputs.licenses if found.incumbent == name and id(found) not in placed
    )
    return Statement(on_the_grid(inputs, held), accounts, idle, name in inputs.totals)


def _lines(inputs: Inputs, name: str) -> dict[int, tuple[Line, ...]]:
    ledger = inputs.ledger
    peas = list(ledger.contributions(name))
    return {
        pea: lines(
            ledger.claims(pea, name),
            population,
            name,
            ledger.overlap,
            estimated=inputs.grid.peas[pea].method != "fcc",
        )
        for pea, population in ledger.populations(peas).items()
    }
