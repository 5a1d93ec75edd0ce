"""A margin in people, which a reader can weigh against a census count."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..rules.licenses import CHANNEL_KHZ
from ..rules.model import BLOCK_MHZ, NEARLY_WHOLE_PERCENT, Holding, Holdings
from .error_model import Estimate
from .margin import Margin


@dataclass(frozen=True)
class MarginInPeople:
    """How far one PEA's count can be off before a margin ends, the other counts being right."""

    holding: Holding
    mhz: Fraction  # what one person more or fewer adds or takes
    fewer: int
    more: int
    uncounted: int  # the most people that the count could gain
    is_under_one_person: bool


def in_people(
    margin: Margin, holdings: Holdings, estimates: Sequence[Estimate], estimated: Sequence[int]
) -> MarginInPeople:
    """In the first of the `estimated` PEAs that has a fraction, or else in the heaviest PEA."""
    fractional = {h.pea: h for h in holdings.fractional}
    by_pea = {e.holding.pea: e for e in estimates if e.holding.pea in fractional}
    if estimate := next((by_pea[pea] for pea in estimated if pea in by_pea), None):
        held = fractional[estimate.holding.pea]
        mhz = Fraction(estimate.most_khz - estimate.least_khz, 1000)
        fullest = Fraction(estimate.most_khz * held.population, 1000)
        uncounted = int((fullest - held.mhz_pops) / mhz)
    else:
        held = max(fractional.values(), key=lambda h: (h.weight, h.population))
        mhz, uncounted = Fraction(CHANNEL_KHZ, 1000), held.population
    fall, rise = margin.fall / held.weight / mhz, margin.rise / held.weight / mhz
    # A larger error would take this PEA out of S, where the margin no longer speaks.
    people_a_block = BLOCK_MHZ * held.population / mhz
    to_nothing = held.fraction * people_a_block
    to_whole = (Fraction(NEARLY_WHOLE_PERCENT, 100) - held.fraction) * people_a_block
    fewer, more = int(min(fall, to_nothing)), int(min(rise, to_whole))
    return MarginInPeople(held, mhz, fewer, more, uncounted, min(fall, rise) < 1)
