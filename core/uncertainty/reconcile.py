"""An incumbent's official totals beside what its licenses measure on our grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..results import Tabular
from ..rules.licenses import CHANNEL_KHZ
from ..rules.model import Contribution, Holding, Holdings
from .error_model import Estimate
from .sample import DRAWS

# Our counts are estimates, so a cause is named if it explains all but this much of a difference.
CLOSE = Fraction(2, 100)


@dataclass(frozen=True)
class Difference:
    """One PEA, in MHz-pops."""

    holding: Holding  # the official one
    measured: Fraction
    other_reading: Fraction  # measured with overlaps read the other way
    contributions: tuple[Contribution, ...]
    estimate: Estimate | None = None  # if what we measure has an error

    @property
    def pea(self) -> int:
        return self.holding.pea

    @property
    def official(self) -> Fraction:
        return self.holding.mhz_pops

    @property
    def difference(self) -> Fraction:
        return self.official - self.measured

    @property
    def is_within_error(self) -> bool:
        """Whether the official total is in the range of our count and its draws."""
        if not self.estimate or not self.difference:
            return False
        drawn = self.estimate.draw(DRAWS)
        least = min(self.measured, Fraction(min(drawn), 1000))
        most = max(self.measured, Fraction(max(drawn), 1000))
        return least <= self.official <= most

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
        mhz = Fraction(CHANNEL_KHZ if self.difference > 0 else -CHANNEL_KHZ, 1000)
        fits = [area for area in areas if self.explained_by(area[0] * mhz)]
        return min(fits, key=lambda area: abs(self.difference - area[0] * mhz), default=None)


@dataclass(frozen=True, repr=False)
class Reconciliation(Tabular):
    holdings: Holdings  # the official ones, with the labels of both sides
    peas: tuple[Difference, ...]  # the largest difference first
    other_overlap: str
    is_licensed: bool  # whether any loaded license bears its name


def differences(
    official: Sequence[Holding],
    measured: Sequence[Holding],
    other_reading: Sequence[Holding],
    estimates: Sequence[Estimate],
) -> tuple[Difference, ...]:
    """One for each of `official`, the largest first. Elsewhere a missing PEA holds nothing."""
    ours = {h.pea: h for h in measured}
    otherwise = {h.pea: h.mhz_pops for h in other_reading}
    errors = {estimate.holding.pea: estimate for estimate in estimates}
    found = [
        Difference(
            held,
            ours[held.pea].mhz_pops if held.pea in ours else Fraction(0),
            otherwise.get(held.pea, Fraction(0)),
            ours[held.pea].contributions if held.pea in ours else (),
            errors.get(held.pea),
        )
        for held in official
    ]
    return tuple(sorted(found, key=lambda d: (-abs(d.difference), d.pea)))
