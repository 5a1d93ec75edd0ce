"""The chance of each ending, over the error in the counts and the FCC's random draw."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from ..rules.model import Firmness, Holdings, Outcome, Reconfiguration
from ..rules.option1.ties import Choice, Ties
from .redraw import Drawn, Redraw
from .scenarios import Counts, Scenario, Scenarios

K = TypeVar("K")
FIRM = Fraction(95, 100)
Share = int | Fraction  # whole draws stay integers, which are much quicker


@dataclass(frozen=True)
class PeaOdds:
    pea: int
    whole_blocks: Mapping[int, Fraction]  # shares by count
    partial: Fraction


@dataclass(frozen=True)
class Odds:
    preview: Reconfiguration
    draws: int
    same: Fraction  # the share of draws that give the previewed licenses
    among_best: Fraction  # the share in which those are among the best, whichever the FCC draws
    outcomes: Mapping[Outcome, Fraction]
    peas: tuple[PeaOdds, ...]
    exact: bool  # otherwise some draws are of choices only within a hair of the best

    @property
    def firmness(self) -> Firmness:
        proven = self.preview.proof and self.preview.proof.proven
        return _firmness(self.same, self.among_best) if proven else "fragile"


def _firmness(same: Fraction, among_best: Fraction) -> Firmness:
    return "firm" if same >= FIRM else "tied" if among_best >= FIRM else "fragile"


class Trial:
    """A preview put to the test. `holdings` also has each PEA of `counts` that it lacks."""

    def __init__(
        self,
        preview: Reconfiguration,
        counted: Ties,
        holdings: Holdings,
        counts: Counts,
        draws: int,
    ) -> None:
        self.preview, self.counted, self.holdings, self.draws = preview, counted, holdings, draws
        self.scenarios = Scenarios(holdings, counts, draws)
        blocks, self._partial = preview.licenses
        self._blocks = defaultdict(int, blocks)
        self._steady = frozenset(
            h.pea
            for h in holdings.fractional
            if h.pea not in counts and self._blocks[h.pea] > h.whole_blocks
        )
        self._choices: dict[tuple[int, ...], tuple[frozenset[int] | None, int]] = {}

    def _solved(self, seed: int, time_limit: float) -> Iterator[tuple[Scenario, int, Drawn]]:
        return Redraw(self.scenarios, self.counted, seed, time_limit).each()

    def _raised(self, scenario: Scenario) -> frozenset[int] | None:
        """The choice that gives the previewed licenses in this scenario, if one covers its T."""
        if scenario.floors not in self._choices:
            self._choices[scenario.floors] = self._choice(self.scenarios.floors(scenario))
        raised, total = self._choices[scenario.floors]
        return raised if total >= scenario.target else None

    def _choice(self, floors: Mapping[int, int]) -> tuple[frozenset[int] | None, int]:
        """What must be raised from these floors, and its worth."""
        extra = {pea: self._blocks[pea] - floor for pea, floor in floors.items()}
        if not set(extra.values()) <= {0, 1} or extra.get(self._partial or 0):
            return None, 0
        raised = self._steady.union((p for p in extra if extra[p]), filter(None, [self._partial]))
        return raised, sum(map(self.scenarios.size.__getitem__, raised))

    def _agreement(self, scenario: Scenario, times: int, drawn: Drawn) -> tuple[Share, int]:
        """How many of these draws give the previewed licenses, and in how many they are best."""
        if drawn.stays_partial != bool(self._partial) or (raised := self._raised(scenario)) is None:
            return 0, 0
        hits = sum(
            choice.raised == raised and (not self._partial or choice.partial_pea == self._partial)
            for choice in drawn.choices
        )
        among = hits > 0 or (not drawn.listed and self._ties_with(raised, scenario, drawn))
        return _share(times * hits, len(drawn.choices)), times * among

    def _ties_with(self, raised: frozenset[int], scenario: Scenario, drawn: Drawn) -> bool:
        """Whether the preview is as good as a sample of ties that happens to lack it."""
        if scenario == self.scenarios.counted:
            return self.counted.proven and self.preview.rank == self.counted.rank
        size, held, (other, partial_pea) = (
            self.scenarios.size,
            self.holdings.by_pea,
            drawn.choices[0],
        )
        if not drawn.exact or not raised <= set(scenario.peas):
            return False
        as_heavy = partial_pea is None or any(
            held[pea].weight == held[partial_pea].weight for pea in raised
        )
        return as_heavy and sum(size[pea] for pea in raised) == sum(size[pea] for pea in other)

    def firmness(self, seed: int, time_limit: float) -> Firmness:
        """As `odds` would say, but it stops once enough draws have gone against the preview."""
        most_lost = (1 - FIRM) * self.draws
        if sum(self._raised(scenario) is None for scenario in self.scenarios.drawn) > most_lost:
            return "fragile"
        same, among, lost = Fraction(0), 0, 0
        for scenario, times, drawn in self._solved(seed, time_limit):
            hits, best = self._agreement(scenario, times, drawn)
            same, among, lost = same + hits, among + best, lost + times - best
            if lost > most_lost:
                break
        return _firmness(same / self.draws, Fraction(among, self.draws))

    def odds(self, seed: int, time_limit: float, progress: Callable[[float], None]) -> Odds:
        same: Share
        tally, same, among, done, exact = _Tally(self.scenarios), 0, 0, 0, True
        for scenario, times, drawn in self._solved(seed, time_limit):
            hits, best = self._agreement(scenario, times, drawn)
            same += hits
            among, done, exact = among + best, done + times, exact and drawn.exact
            tally.add(scenario, times, drawn)
            progress(done / self.draws)
        draws = self.draws
        outcomes = {name: Fraction(share, draws) for name, share in tally.outcomes.items()}
        peas = tuple(filter(None, (tally.of(h.pea, draws) for h in self.holdings.peas)))
        shares = Fraction(same, draws), Fraction(among, draws)
        return Odds(self.preview, draws, *shares, outcomes, peas, exact)


def _share(part: int, whole: int) -> Share:
    return Fraction(part, whole) if part % whole else part // whole


class _Tally:
    def __init__(self, scenarios: Scenarios) -> None:
        self.scenarios = scenarios
        self.outcomes: dict[Outcome, Share] = {"whole": 0, "rounded_up": 0, "partial": 0}
        columns = zip(*(scenario.floors for scenario in scenarios.drawn), strict=True)
        self.floors = dict(zip(scenarios.uncertain, map(Counter, columns), strict=True))
        # Choices by their share of a draw, and then by PEA: with its floor, if it is uncertain.
        self.raised: dict[Share, Counter[tuple[int, int | None]]] = defaultdict(Counter)
        self.partial: dict[Share, Counter[int | None]] = defaultdict(Counter)

    def add(self, scenario: Scenario, times: int, drawn: Drawn) -> None:
        floors, choices = self.scenarios.floors(scenario), drawn.choices
        share = _share(times, len(choices))
        if drawn.stays_partial:
            self.partial[share].update([choice.partial_pea for choice in choices])
            whole = [pea for raised, partial_pea in choices for pea in raised if pea != partial_pea]
        else:
            whole = [pea for raised, _ in choices for pea in raised]
        self.raised[share].update(zip(whole, map(floors.get, whole), strict=True))
        self.outcomes[self._outcome(scenario, choices[0], drawn)] += times

    def _outcome(self, scenario: Scenario, choice: Choice, drawn: Drawn) -> Outcome:
        if drawn.stays_partial:
            return "partial"
        fits = (
            not choice.partial_pea
            and sum(self.scenarios.size[p] for p in choice.raised) == scenario.target
        )
        return "whole" if fits else "rounded_up"

    def of(self, pea: int, draws: int) -> PeaOdds | None:
        """None where nothing is held and no draw gives anything."""
        held = self.scenarios.holdings.by_pea[pea]
        shares: dict[int, Share] = defaultdict(int)
        for floor, times in self.floors.get(pea, {None: draws}).items():
            raised = _draws(self.raised, (pea, floor))
            blocks = held.whole_blocks if floor is None else floor
            shares[blocks] += times - raised
            shares[blocks + 1] += raised
        by_count = {n: Fraction(share, draws) for n, share in sorted(shares.items()) if share}
        partial = _draws(self.partial, pea)
        if not held.mhz_pops and by_count == {0: 1} and not partial:
            return None
        return PeaOdds(pea, by_count, Fraction(partial, draws))


def _draws(tally: Mapping[Share, Counter[K]], key: K) -> Share:
    return sum([share * hits[key] for share, hits in tally.items() if key in hits])
