"""One incumbent's holdings: license by license, against official totals, and how sure."""

from collections.abc import Iterable
from dataclasses import replace

from ..errors import InputError
from ..rules.model import Holding, Holdings
from ..rules.statement import Account, Line, Statement, lines
from ..uncertainty.certainty import Evidence, Overlaps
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
    labeled = on_the_grid(inputs, official).labeled((), inputs.ledger.facts(name))
    return Reconciliation(labeled, peas, other, name in inputs.licensed)


def on_the_grid(inputs: Inputs, holdings: Holdings) -> Holdings:
    """With the grid's labels, which official totals need only where areas are measured or drawn."""
    if not inputs.licenses or holdings.incumbent not in inputs.totals:
        return holdings
    more = population_caveats(inputs.grid, holdings.by_pea.keys() & inputs.grid.peas.keys())
    return holdings.labeled(more)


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


def evidence_in(inputs: Inputs, holdings: Holdings, peas: Iterable[int]) -> Evidence:
    """How far our counts in these PEAs may be from the FCC's."""

    def holding(pea: int) -> Holding:
        if pea in holdings.by_pea:
            return holdings.by_pea[pea]
        return replace(inputs.holding(pea), population=inputs.grid.peas[pea].population)

    weighted = [holding(pea) for pea in peas if pea in inputs.weights]
    return Evidence(holdings, tuple(inputs.estimator.estimates(holdings.incumbent, weighted)))


def overlaps(inputs: Inputs, holdings: Holdings) -> Overlaps:
    """What measured holdings assume of RSAs that are not loaded, and of the reading of overlaps."""
    name = holdings.incumbent
    parts = [c for some in inputs.ledger.contributions(name).values() for c in some]
    is_netted = inputs.readings.overlap == "net"
    rsas_unseen = (
        is_netted
        and any(not part.license.area.is_rsa for part in parts)
        and inputs.ledger.rsa_holders <= {name}
    )
    if is_netted and not any(part.encumbered or part.repeated for part in parts):
        return Overlaps(rsas_unseen)
    other = [h for h in inputs.measured(name, inputs.readings.other_overlap) if h.mhz_pops]
    if {h.pea: h.mhz_pops for h in other} == {h.pea: h.mhz_pops for h in holdings.peas}:
        return Overlaps(rsas_unseen)
    return Overlaps(rsas_unseen, replace(holdings, peas=tuple(other)))
