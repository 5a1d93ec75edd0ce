"""Whether Option 1 gives other licenses when overlapping licenses are read the other way."""

from dataclasses import dataclass
from fractions import Fraction

from ..rules import solvers
from ..rules.model import Holdings, Reconfiguration
from ..rules.option1.ties import Ties
from .margin import Margin


@dataclass(frozen=True)
class OtherReading:
    result: Reconfiguration | None  # one of its results; None where ties are too many to compare


def under_other_reading(
    ties: Ties, margin: Margin | None, other: Holdings, time_limit: float
) -> OtherReading | None:
    """None if both readings leave the FCC the same results to draw from.

    Listed ties are compared as sets, the partial block's size included. Two samples of unlisted
    ties would always differ, so there the margin decides.
    """
    if not ties.listed or not all(h.weight for h in other.peas):
        return None if _within_margin(ties.holdings, margin, other) else OtherReading(None)
    ours, theirs = _results(ties), _results(solvers.ties(other, 0, time_limit))
    if ours.keys() == theirs.keys():
        return None
    new = [result for key, result in theirs.items() if key not in ours]
    return OtherReading((new or list(theirs.values()))[0])


def _results(ties: Ties) -> dict[object, Reconfiguration]:
    results: dict[object, Reconfiguration] = {}
    for choice in ties.choices:
        result = Reconfiguration(ties.holdings, *choice)
        size = result.partial_fraction if result.kept_partial else Fraction(1)
        results[result.licenses, size] = result
    return results


def _within_margin(ours: Holdings, margin: Margin | None, other: Holdings) -> bool:
    def floors(holdings: Holdings) -> list[tuple[int, int, bool]]:
        return [(h.pea, h.whole_blocks, bool(h.fraction)) for h in holdings.peas]

    if floors(ours) != floors(other):
        return False
    shift = other.fractional_value - ours.fractional_value
    return not margin or not shift or -margin.fall < shift < margin.rise
