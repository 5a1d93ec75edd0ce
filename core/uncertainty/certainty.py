"""How sure an Option 1 result is. It is decided here alone, and no seed has a say in it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from ..results import Tabular
from ..rules import solvers
from ..rules.model import Firmness, Holdings, Reconfiguration
from ..rules.option1.ties import Ties
from .error_model import Estimate
from .margin import Margin, MarginInPeople, in_people
from .odds import Odds, Simulation
from .sample import DRAWS, CountSample
from .scenarios import Scenarios

Assumption = Literal["no_other_rsas", "exact_figures", "estimated_totals", "overlap_reading"]
Step = Literal["time", "blocks", "totals"]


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


@dataclass(frozen=True)
class Evidence:
    """One incumbent's holdings, with all that we know of where they may differ from the FCC's."""

    holdings: Holdings
    estimates: tuple[Estimate, ...] = ()

    @cached_property
    def sample(self) -> CountSample:
        return CountSample.of(self.holdings, self.estimates)

    @cached_property
    def with_census_blocks(self) -> "Evidence":
        """Supposing that the counts were as good as census blocks make them."""
        return replace(self, estimates=tuple(replace(e, source="blocks") for e in self.estimates))

    def in_people(self, margin: Margin | None) -> MarginInPeople | None:
        if not margin:
            return None
        return in_people(margin, self.holdings, self.estimates, self.sample.estimated)

    def exceeds(self, margin: Margin) -> bool:
        """Whether half of the draws of T lie outside any range as wide as the margin.

        More independent errors can only spread T further, so this needs only some estimates.
        """
        scenarios = Scenarios(self.sample.holdings, self.sample.counts, DRAWS)
        totals = sorted(scenario.target for scenario in scenarios.drawn)
        half = DRAWS // 2
        narrowest = min(high - low for low, high in zip(totals, totals[half:], strict=False))
        return narrowest * scenarios.unit > margin.fall + margin.rise


@dataclass(frozen=True)
class Overlaps:
    """What we know of the licenses that share the incumbent's channels."""

    rsas_unseen: bool = False  # PEA licenses are netted, but no other holder's RSA is loaded
    other_reading: Holdings | None = None  # if reading overlaps the other way changes the holdings


@dataclass(frozen=True)
class Certainty:
    """The same for every result that the FCC may draw from our figures."""

    firmness: Firmness
    assumes: tuple[Assumption, ...]
    step: Step | None  # what would help a fragile result most
    estimated: tuple[int, ...]  # the PEAs whose counts are estimates, the most telling first
    proven: bool  # that our results are the best on our figures
    tie_count: int | None  # of the best results on our figures; None if they cannot be listed
    margin: Margin | None  # None where no fraction is held
    people: MarginInPeople | None
    other_reading: OtherReading | None  # if it gives other licenses

    @property
    def is_unconditional(self) -> bool:
        """Firm, with nothing assumed."""
        return self.firmness == "firm" and not self.assumes


@dataclass(frozen=True, repr=False)
class Outlook(Tabular):
    """An Option 1 result, and how sure it is."""

    result: Reconfiguration
    certainty: Certainty
    odds: Odds | None  # None where there is nothing to draw, or the search did not end

    @property
    def firmness(self) -> Firmness:
        return self.certainty.firmness

    @property
    def margin(self) -> Margin | None:
        return self.certainty.margin

    @property
    def estimated(self) -> tuple[int, ...]:
        return self.certainty.estimated

    @property
    def assumes(self) -> tuple[Assumption, ...]:
        return self.certainty.assumes

    @property
    def step(self) -> Step | None:
        return self.certainty.step


def firmness(ties: Ties, evidence: Evidence, time_limit: float) -> Firmness:
    """Fragile if the search did not end or the error cannot be drawn; else as the draws say."""
    if not ties.proven or evidence.holdings.has_estimated_totals:
        return "fragile"
    return Simulation(ties, evidence.sample).firmness(time_limit)


def decide(
    ties: Ties, margin: Margin | None, evidence: Evidence, overlaps: Overlaps, time_limit: float
) -> Certainty:
    word = firmness(ties, evidence, time_limit)
    people = evidence.in_people(margin)
    other = None
    if overlaps.other_reading:
        other = under_other_reading(ties, margin, overlaps.other_reading, time_limit)
    return Certainty(
        firmness=word,
        assumes=assumptions(evidence, overlaps, people, depends_on_reading=other is not None),
        step=_step(ties, evidence, time_limit) if word == "fragile" else None,
        estimated=evidence.sample.estimated,
        proven=ties.proven,
        tie_count=ties.count if ties.listed else None,
        margin=margin,
        people=people,
        other_reading=other,
    )


def not_the_best(certainty: Certainty) -> Certainty:
    """For a result that the exact search beats, as a floating-point solver's can be."""
    return replace(certainty, firmness="fragile", step="time", proven=False)


def assumptions(
    evidence: Evidence,
    overlaps: Overlaps,
    people: MarginInPeople | None,
    *,
    depends_on_reading: bool,
) -> tuple[Assumption, ...]:
    """What a result rests on that the draws do not test."""
    holds: Sequence[tuple[Assumption, bool]] = (
        ("no_other_rsas", overlaps.rsas_unseen),
        ("exact_figures", people is not None and people.is_under_one_person),
        ("estimated_totals", evidence.holdings.has_estimated_totals),
        ("overlap_reading", depends_on_reading),
    )
    return tuple(assumption for assumption, applies in holds if applies)


def _step(ties: Ties, evidence: Evidence, time_limit: float) -> Step:
    """Census blocks are advised only if the result would stop being fragile on them."""
    if not evidence.sample.estimated:
        return "time"
    helped = firmness(ties, evidence.with_census_blocks, time_limit) != "fragile"
    return "blocks" if helped else "totals"
