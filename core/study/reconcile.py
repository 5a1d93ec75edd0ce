"""An incumbent's official totals beside what its licenses measure on our grid."""

from dataclasses import dataclass
from fractions import Fraction

from ..errors import InputError
from ..reports import notices
from ..rules.licenses import CHANNEL_KHZ
from ..rules.model import Contribution, Holding, Holdings
from .caveats import population_caveats
from .inputs import Inputs

# Our counts are estimates, so a cause is named if it explains all but this much of a difference.
CLOSE = Fraction(2, 100)


@dataclass(frozen=True)
class Difference:
    """One PEA, in MHz-pops."""

    holding: Holding  # the official one
    measured: Fraction
    other_reading: Fraction  # measured with overlaps read the other way
    contributions: tuple[Contribution, ...]

    @property
    def pea(self) -> int:
        return self.holding.pea

    @property
    def official(self) -> Fraction:
        return self.holding.mhz_pops

    @property
    def difference(self) -> Fraction:
        return self.official - self.measured

    def explained_by(self, amount: Fraction) -> bool:
        return bool(amount) and abs(self.difference - amount) <= CLOSE * abs(amount)

    @property
    def is_overlap(self) -> bool:
        return self.explained_by(self.other_reading - self.measured)

    @property
    def channel(self) -> tuple[int, Contribution | None] | None:
        """One channel's people, if that is the difference: the PEA's, or else one license's."""
        areas: list[tuple[int, Contribution | None]] = [(self.holding.population, None)]
        areas += [(part.covered_population, part) for part in self.contributions]
        mhz = Fraction(CHANNEL_KHZ, 1000) * (1 if self.difference > 0 else -1)
        fits = [area for area in areas if self.explained_by(area[0] * mhz)]
        return min(fits, key=lambda area: abs(self.difference - area[0] * mhz), default=None)


@dataclass(frozen=True)
class Reconciliation:
    holdings: Holdings  # the official ones, with the labels of both sides
    peas: tuple[Difference, ...]  # the largest difference first
    other_overlap: str
    is_licensed: bool  # whether any loaded license bears its name


def reconcile(inputs: Inputs, official: Holdings) -> Reconciliation:
    name = official.incumbent
    if not inputs.licenses or not inputs.totals:
        raise InputError("To reconcile, give both the official totals (--holdings) and --licenses.")
    if name not in inputs.totals:
        raise InputError(f"The holdings file does not name {name}, so there is nothing to compare.")
    other = inputs.readings.other_overlap
    ours, theirs = (
        {h.pea: h for h in inputs.measured(name, reading)}
        for reading in (inputs.readings.overlap, other)
    )
    peas = []
    for pea in official.by_pea.keys() | {pea for pea, h in ours.items() if h.mhz_pops}:
        nothing = inputs.holding(pea)
        measured = ours.get(pea, nothing)
        held, otherwise = official.by_pea.get(pea, nothing), theirs.get(pea, nothing).mhz_pops
        peas.append(Difference(held, measured.mhz_pops, otherwise, measured.contributions))
    peas.sort(key=lambda found: (-abs(found.difference), found.pea))
    labeled = notices.labeled(on_the_grid(inputs, official), more=inputs.ledger.facts(name))
    return Reconciliation(labeled, tuple(peas), other, name in inputs.licensed)


def on_the_grid(inputs: Inputs, holdings: Holdings) -> Holdings:
    """With the grid's labels, which official totals need only where areas are measured or drawn."""
    if not inputs.licenses or holdings.incumbent not in inputs.totals:
        return holdings
    more = population_caveats(inputs.grid, holdings.by_pea.keys() & inputs.grid.peas.keys())
    return notices.labeled(holdings, more)
