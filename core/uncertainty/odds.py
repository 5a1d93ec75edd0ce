"""The chance of each ending, over the error in the counts and the FCC's random draw.

This is Monte Carlo simulation. Each draw of the counts is a scenario, and Option 1 is solved in
each. Where a scenario's ties can be listed, each gets an equal share of that draw, so the FCC's
choice adds no sampling error. Otherwise one tie is sampled. The time limit bounds only the
scenarios that need a full search; one that it cuts short makes the odds inexact.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeVar

from ..results import Tabular
from ..rules.model import Firmness, Outcome, Reconfiguration
from ..rules.option1.ties import Choice, Ties
from .sample import FIRM, CountSample
from .scenario_solver import ScenarioSolver
from .scenarios import Optima, Scenario, Scenarios

K = TypeVar("K")
Share = int | Fraction  # whole draws stay integers, which are much quicker


@dataclass(frozen=True)
class PeaOdds:
    pea: int
    whole_blocks: Mapping[int, Fraction]  # shares by count
    partial: Fraction
    nothing: Fraction  # the share of draws that leave no block here, whole or partial


@dataclass(frozen=True, repr=False)
class Odds(Tabular):
    preview: Reconfiguration
    firmness: Firmness  # the result's one word, which other numbers of draws do not change
    draws: int
    same: Fraction  # the share of draws that give the previewed licenses
    outcomes: Mapping[Outcome, Fraction]
    peas: tuple[PeaOdds, ...]
    whole_blocks: tuple[int, int]  # the fewest and the most in all, in any draw
    exact: bool  # every draw's `Optima` are exact
    assumes: tuple[str, ...] = ()  # what the preview's certainty does, which a Study adds


class Simulation:
    """The best results on our counts, put to the test of a sample of the FCC's."""

    def __init__(self, ties: Ties, sample: CountSample) -> None:
        self.ties, self.draws = ties, sample.draws
        self.scenarios = Scenarios(sample.holdings, sample.counts, sample.draws)

    def _solved(self, seed: int, time_limit: float) -> Iterator[tuple[Scenario, int, Optima]]:
        return ScenarioSolver(self.scenarios, self.ties, seed, time_limit).each()

    def firmness(self, time_limit: float) -> Firmness:
        """It stops as soon as too many draws have gone against our results.

        - Firm: one result is best on our counts, and 95% of the draws give it.
        - Tied: in 95% of the draws, every result that is best on our counts is among the best.
        - Fragile: neither.
        """
        choices = {self.ties.result_of(choice): choice for choice in self.ties.choices}
        results = [self._licenses(choice) for choice in choices.values()]
        most_lost = (1 - FIRM) * self.draws
        # No solving is needed where the licenses are worth less than T. All ties are worth alike.
        if sum(results[0].raised(s) is None for s in self.scenarios.drawn) > most_lost:
            return "fragile"
        same: Share = 0
        lost = 0
        for scenario, times, optima in self._solved(0, time_limit):
            given = _by_result(optima)
            same += _share(times * given[results[0].choice(scenario, optima)], len(optima.choices))
            if not all(result.is_best(scenario, optima, given) for result in results):
                lost += times
            if lost > most_lost:
                return "fragile"
        return "firm" if len(results) == 1 and same >= FIRM * self.draws else "tied"

    def _licenses(self, choice: Choice) -> "_Licenses":
        return _Licenses(Reconfiguration(self.ties.holdings, *choice), self.scenarios)

    def odds(
        self,
        preview: Reconfiguration,
        firmness: Firmness,
        seed: int,
        time_limit: float,
        progress: Callable[[float], None],
    ) -> Odds:
        """The seed chooses among ties that are too many to list."""
        previewed, tally = _Licenses(preview, self.scenarios), _Tally(self.scenarios)
        same: Share = 0
        done, exact = 0, True
        for scenario, times, optima in self._solved(seed, time_limit):
            hits = _by_result(optima)[previewed.choice(scenario, optima)]
            same += _share(times * hits, len(optima.choices))
            exact = exact and optima.exact
            tally.add(scenario, times, optima)
            done += times
            progress(done / self.draws)
        by_pea = (tally.of(h.pea, self.draws) for h in self.scenarios.holdings.peas)
        return Odds(
            preview=preview,
            firmness=firmness,
            draws=self.draws,
            same=Fraction(same, self.draws),
            outcomes={name: Fraction(n, self.draws) for name, n in tally.outcomes.items()},
            peas=tuple(found for found in by_pea if found),
            whole_blocks=(min(tally.totals), max(tally.totals)),
            exact=exact,
        )


def _by_result(optima: Optima) -> Counter[Choice | None]:
    """How many of the choices give each result. Rounding up hides the partial PEA."""
    if optima.stays_partial:
        return Counter(optima.choices)
    return Counter(Choice(choice.raised, None) for choice in optima.choices)


class _Licenses:
    """One result's licenses, and the choice that gives them in each scenario."""

    def __init__(self, result: Reconfiguration, scenarios: Scenarios) -> None:
        self._scenarios = scenarios
        blocks, self._partial = result.licenses
        self._blocks = defaultdict(int, blocks)
        self._always_raised = result.raised.difference(scenarios.uncertain)
        self._by_floors: dict[tuple[int, ...], tuple[frozenset[int] | None, int]] = {}

    def raised(self, scenario: Scenario) -> frozenset[int] | None:
        """The PEAs to raise. None if no choice gives these licenses, or they do not cover T."""
        if scenario.floors not in self._by_floors:
            self._by_floors[scenario.floors] = self._above(self._scenarios.floors(scenario))
        raised, worth = self._by_floors[scenario.floors]
        return raised if worth >= scenario.target else None

    def _above(self, floors: Mapping[int, int]) -> tuple[frozenset[int] | None, int]:
        """What must be raised from these floors, and its worth."""
        raised = set(self._always_raised)
        for pea, floor in floors.items():
            extra = self._blocks[pea] - floor
            if extra not in (0, 1) or (extra and pea == self._partial):
                return None, 0
            if extra or pea == self._partial:
                raised.add(pea)
        return frozenset(raised), sum(self._scenarios.size[pea] for pea in raised)

    def choice(self, scenario: Scenario, optima: Optima) -> Choice | None:
        """As `_by_result` counts it."""
        raised = self.raised(scenario)
        if raised is None or optima.stays_partial != bool(self._partial):
            return None
        return Choice(raised, self._partial)

    def is_best(self, scenario: Scenario, optima: Optima, given: Counter[Choice | None]) -> bool:
        if (choice := self.choice(scenario, optima)) is None:
            return False
        if given[choice] or scenario == self._scenarios.counted:
            return True
        return not optima.listed and optima.exact and self._ranks_with(choice, scenario, optima)

    def _ranks_with(self, choice: Choice, scenario: Scenario, optima: Optima) -> bool:
        """Whether it is as good as a sample of ties that happens to lack it."""
        size, held = self._scenarios.size, self._scenarios.holdings.by_pea
        best = optima.choices[0]
        if not choice.raised.issubset(scenario.peas):
            return False
        if sum(size[pea] for pea in choice.raised) != sum(size[pea] for pea in best.raised):
            return False
        if best.partial_pea is None:
            return True
        return any(held[pea].weight == held[best.partial_pea].weight for pea in choice.raised)


def _share(part: int, whole: int) -> Share:
    return Fraction(part, whole) if part % whole else part // whole


class _Tally:
    def __init__(self, scenarios: Scenarios) -> None:
        self.scenarios = scenarios
        self.outcomes: dict[Outcome, Share] = {"whole": 0, "rounded_up": 0, "partial": 0}
        self.totals: set[int] = set()  # of whole blocks
        self._certain_floors = scenarios.holdings.whole_blocks - sum(scenarios.counted.floors)
        columns = zip(*(scenario.floors for scenario in scenarios.drawn), strict=True)
        self.floors = dict(zip(scenarios.uncertain, map(Counter, columns), strict=True))
        # Choices by their share of a draw, and then by PEA: with its floor, if it is uncertain.
        self.raised: dict[Share, Counter[tuple[int, int | None]]] = defaultdict(Counter)
        self.partial: dict[Share, Counter[tuple[int, int | None]]] = defaultdict(Counter)

    def add(self, scenario: Scenario, times: int, optima: Optima) -> None:
        floors, choices = self.scenarios.floors(scenario), optima.choices
        share = _share(times, len(choices))
        below = self._certain_floors + sum(scenario.floors)
        if optima.stays_partial:
            partial = [choice.partial_pea for choice in choices if choice.partial_pea]
            self.partial[share].update((pea, floors.get(pea)) for pea in partial)
            whole = [pea for raised, partial_pea in choices for pea in raised if pea != partial_pea]
            self.totals.update(below + len(choice.raised) - 1 for choice in choices)
        else:
            whole = [pea for choice in choices for pea in choice.raised]
            self.totals.update(below + len(choice.raised) for choice in choices)
        self.raised[share].update(zip(whole, map(floors.get, whole), strict=True))
        self.outcomes[self._outcome(scenario, choices[0], optima)] += times

    def _outcome(self, scenario: Scenario, choice: Choice, optima: Optima) -> Outcome:
        if optima.stays_partial:
            return "partial"
        if choice.partial_pea:
            return "rounded_up"
        worth = sum(self.scenarios.size[pea] for pea in choice.raised)
        return "whole" if worth == scenario.target else "rounded_up"

    def of(self, pea: int, draws: int) -> PeaOdds | None:
        """None where nothing is held and no draw gives anything."""
        held = self.scenarios.holdings.by_pea[pea]
        shares: dict[int, Share] = defaultdict(int)
        partial: dict[int, Share] = {}
        for floor, times in self.floors.get(pea, {None: draws}).items():
            raised = _draws(self.raised, (pea, floor))
            blocks = held.whole_blocks if floor is None else floor
            shares[blocks] += times - raised
            shares[blocks + 1] += raised
            partial[blocks] = _draws(self.partial, (pea, floor))
        by_count = {n: Fraction(share, draws) for n, share in sorted(shares.items()) if share}
        nothing = Fraction(shares[0] - partial.get(0, 0), draws)
        if not held.mhz_pops and nothing == 1:
            return None
        return PeaOdds(pea, by_count, Fraction(sum(partial.values()), draws), nothing)


def _draws(tally: Mapping[Share, Counter[K]], key: K) -> Share:
    return sum([share * hits[key] for share, hits in tally.items() if key in hits])


class DrawnResult(NamedTuple):
    whole_blocks: Mapping[int, int]  # by PEA, with no zeros
    partial_pea: int | None  # only if its block stays partial
    fraction: Fraction  # of that block

    @classmethod
    def of(cls, result: Reconfiguration) -> "DrawnResult":
        blocks, partial_pea = result.licenses
        fraction = result.partial_fraction if partial_pea else Fraction(0)
        return cls(dict(sorted(blocks)), partial_pea, fraction)


def drawn_results(ties: Ties, sample: CountSample, time_limit: float) -> list[DrawnResult]:
    """The ties on our own counts, and then those in each draw of the FCC's."""
    counted = (Reconfiguration(ties.holdings, *choice) for choice in ties.choices)
    results = [DrawnResult.of(result) for result in counted]
    scenarios = Scenarios(sample.holdings, sample.counts, sample.draws)
    for scenario, _, optima in ScenarioSolver(scenarios, ties, 0, time_limit).each():
        results += [_result(scenarios, scenario, c, optima.stays_partial) for c in optima.choices]
    return results


def _result(
    scenarios: Scenarios, scenario: Scenario, choice: Choice, stays_partial: bool
) -> DrawnResult:
    blocks = {h.pea: h.whole_blocks for h in scenarios.holdings.peas} | scenarios.floors(scenario)
    partial_pea = choice.partial_pea if stays_partial else None
    for pea in choice.raised - {partial_pea}:
        blocks[pea] += 1
    fraction = Fraction(0)
    if partial_pea:
        white_space = sum(scenarios.size[pea] for pea in choice.raised) - scenario.target
        fraction = 1 - Fraction(white_space, scenarios.size[partial_pea])
    return DrawnResult({pea: n for pea, n in blocks.items() if n}, partial_pea, fraction)
