"""Gathers an incumbent's official totals and what its licenses measure, to compare them."""

from ..errors import InputError
from ..reports import notices
from ..rules.model import Holdings
from ..uncertainty.reconcile import Reconciliation, differences
from .caveats import population_caveats
from .inputs import Inputs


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
