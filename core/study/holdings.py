"""More about one incumbent's holdings: license by license, against official totals, in people."""

from ..errors import InputError
from ..reports import notices
from ..rules.model import Holdings
from ..rules.statement import Account, Line, Statement, lines
from ..uncertainty.reconcile import Reconciliation, differences
from .inputs import Inputs, population_caveats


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


def reconcile(inputs: Inputs, official: Holdings) -> Reconciliation:
    name = official.incumbent
    if not inputs.licenses or not inputs.totals:
        raise InputError("To reconcile, give both the official totals (--holdings) and --licenses.")
    if name not in inputs.totals:
        raise InputError(f"The holdings file does not name {name}, so there is nothing to compare.")
    other = inputs.readings.other_overlap
    measured = inputs.measured(name, inputs.readings.overlap)
    unlisted = [
        inputs.holding(h.pea) for h in measured if h.mhz_pops and h.pea not in official.by_pea
    ]
    errors = inputs.estimator.estimates(name, measured)
    peas = differences([*official.peas, *unlisted], measured, inputs.measured(name, other), errors)
    labeled = notices.labeled(on_the_grid(inputs, official), more=inputs.ledger.facts(name))
    return Reconciliation(labeled, peas, other, name in inputs.licensed)


def on_the_grid(inputs: Inputs, holdings: Holdings) -> Holdings:
    """With the grid's labels, which official totals need only where areas are measured or drawn."""
    if not inputs.licenses or holdings.incumbent not in inputs.totals:
        return holdings
    more = population_caveats(inputs.grid, holdings.by_pea.keys() & inputs.grid.peas.keys())
    return notices.labeled(holdings, more)


def people_reached(inputs: Inputs, holdings: Holdings) -> int | None:
    """Those who live where the incumbent holds any spectrum today. Totals alone cannot say."""
    if holdings.incumbent in inputs.totals:
        return None
    people = 0
    for holding in holdings.peas:
        parts = holding.contributions
        # A license for the whole PEA with nothing taken out spares us its cells.
        if any(p.covered_population == holding.population and not p.encumbered for p in parts):
            people += holding.population
        else:
            is_reached = inputs.ledger.khz(holdings.incumbent, holding.pea) > 0
            people += int(inputs.ledger.populations([holding.pea])[holding.pea][is_reached].sum())
    return people
