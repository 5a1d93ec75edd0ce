"""The FCC's best choices in each of many scenarios, by the quickest way that suits each."""

import math
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..rules.model import Pins
from ..rules.option1.exact import solve
from ..rules.option1.problem import Problem
from ..rules.option1.ties import Choice, Ties
from ..rules.preference import rank, rounds_up
from ..search import sampler
from ..search.sampler import Sampler, Wanted
from .scenarios import Scenario, Scenarios

# PEAs up to which each scenario is searched in full: always, and where that is likely to pay.
ALWAYS_SEARCHED, MOST_SEARCHED = 26, 40
MOST_SPACING = 200  # tries for one success; past this, sums are closed on a coarser scale
COARSE_SPACING = 4


@dataclass(frozen=True)
class Drawn:
    """What the FCC draws from in one scenario: every best choice, or an even sample of them."""

    choices: Sequence[Choice]
    stays_partial: bool
    listed: bool
    exact: bool  # otherwise the choices are only within a hair of the best


class _Aim(NamedTuple):
    """What the best choices of a scenario have in common."""

    total: int
    stays_partial: bool
    partial_peas: list[int]  # each holds one of these, if there are any


@dataclass(frozen=True)
class _PartialPea:
    block_value: int
    weight: Fraction


class Redraw:
    def __init__(self, scenarios: Scenarios, counted: Ties, seed: int, time_limit: float) -> None:
        self.scenarios, self.counted, self.size = scenarios, counted, scenarios.size
        self.rng = np.random.default_rng(abs(seed))
        self.deadline = time.monotonic() + time_limit
        held = scenarios.holdings.by_pea
        self.partial_pea = {
            pea: _PartialPea(size, held[pea].weight) for pea, size in self.size.items()
        }
        ranks = {
            pea: rank(partial_pea.block_value, partial_pea).negated_weight
            for pea, partial_pea in self.partial_pea.items()
        }
        places = {
            negated_weight: at for at, negated_weight in enumerate(sorted(set(ranks.values())))
        }
        self.place = {pea: places[negated_weight] for pea, negated_weight in ranks.items()}
        self.problem = Problem(scenarios.holdings)

    def each(self) -> Iterator[tuple[Scenario, int, Drawn]]:
        """Each distinct scenario with how often it was drawn, as soon as it is solved."""
        times = Counter(self.scenarios.drawn)
        left = []
        for scenario in times:
            if drawn := self._listed(scenario):
                yield scenario, times[scenario], drawn
            else:
                left.append(scenario)
        for coarse in (False, True):
            samples = self._sampled([s for s in left for _ in range(times[s])], coarse=coarse)
            for scenario, drawn in samples.items():
                yield scenario, times[scenario], drawn
            left = [scenario for scenario in left if scenario not in samples]
        for at, scenario in enumerate(left):
            seconds = (self.deadline - time.monotonic()) / (len(left) - at)
            yield scenario, times[scenario], self._searched(scenario, seconds)

    def _listed(self, scenario: Scenario) -> Drawn | None:
        peas, counted = scenario.peas, self.counted
        if scenario == self.scenarios.counted and counted.listed:
            return Drawn(counted.choices, counted.rank.stays_partial, True, True)
        if len(peas) > ALWAYS_SEARCHED:
            is_long = sum(self.size[pea] for pea in peas) > sampler.LARGEST_SUM
            if len(peas) > MOST_SEARCHED or is_long or not counted.listed:
                return None
        drawn = self._searched(scenario, math.inf)
        return drawn if drawn.listed else None

    def _heaviest(self, peas: Iterable[int], excess: int) -> tuple[bool, list[int]]:
        """Whether a block stays partial, and the partial PEAs that the FCC prefers."""
        able = [pea for pea in peas if self.size[pea] > excess]
        rounding = [pea for pea in able if rounds_up(self.size[pea], excess)]
        able = rounding or able  # among those that round up alike, the order is fixed
        first = min(map(self.place.__getitem__, able))
        return not rounding, sorted([pea for pea in able if self.place[pea] == first])

    def _searched(self, scenario: Scenario, seconds: float) -> Drawn:
        size = {pea: self.size[pea] for pea in scenario.peas}
        problem = self.problem.replaced(size, scenario.target, self.scenarios.unit)
        best = solve(problem, Pins(), int(self.rng.integers(1 << 30)), time.monotonic() + seconds)
        partial_pea = best.choices[0].partial_pea
        stays_partial = partial_pea is not None and not problem.rounds_up(
            partial_pea, best.white_space
        )
        return Drawn(best.choices, stays_partial, best.listed, best.listed)

    def _sampled(self, draws: list[Scenario], *, coarse: bool) -> dict[Scenario, Drawn]:
        unit = self._sampling_unit(coarse=coarse) if draws else 0
        blur = unit * len(self.size) * coarse
        aims = {s: aim for s in dict.fromkeys(draws) if unit and (aim := self._aim(s, blur))}
        if not (draws := [scenario for scenario in draws if scenario in aims]):
            return {}
        peas = self.scenarios.peas
        sizes = [max((2 * self.size[pea] + unit) // (2 * unit), 1) for pea in peas]
        wanted = self._wanted([(s, aims[s]) for s in draws], sizes, unit)
        rows = Sampler(sizes, wanted.allowed.mean(axis=0) > 0.9).draw(wanted, self.rng)
        found: dict[Scenario, list[Choice]] = {}
        for scenario, taken in zip(draws, rows, strict=True):
            if taken is not None:
                raised, partial_peas = (
                    frozenset(np.compress(taken, peas).tolist()),
                    aims[scenario].partial_peas,
                )
                able = (
                    partial_peas
                    if len(partial_peas) == 1
                    else [pea for pea in partial_peas if pea in raised]
                )
                partial_pea = able[self.rng.integers(len(able))] if able else None
                found.setdefault(scenario, []).append(Choice(raised.union(able), partial_pea))
        return {
            s: Drawn(some, aims[s].stays_partial, False, not coarse) for s, some in found.items()
        }

    def _sampling_unit(self, *, coarse: bool) -> int:
        """Zero where sums are too sparse or too long to be closed exactly."""
        unit = math.gcd(*self.size.values())
        sizes = [size // unit for size in self.size.values()]
        spacing, too_long = sampler.spacing(sizes), sum(sizes) // sampler.LARGEST_SUM
        if coarse:
            return unit * max(spacing // COARSE_SPACING, too_long + 1)
        return 0 if spacing > MOST_SPACING or too_long else unit

    def _wanted(self, draws: list[tuple[Scenario, _Aim]], sizes: list[int], unit: int) -> Wanted:
        place = {pea: at for at, pea in enumerate(self.scenarios.peas)}
        sums = np.array([-(-aim.total // unit) for _, aim in draws], np.int64)
        allowed, favored = np.zeros((2, len(draws), len(place)), bool)
        for row, (scenario, aim) in enumerate(draws):
            allowed[row, [place[pea] for pea in scenario.peas]] = True
            partial_peas = [place[pea] for pea in aim.partial_peas]
            if len(partial_peas) == 1:  # it is in every best choice, so it need not be drawn
                allowed[row, partial_peas[0]] = False
                sums[row] -= sizes[partial_peas[0]]
            else:
                favored[row, partial_peas] = True
        return Wanted(sums, allowed, favored)

    def _aim(self, scenario: Scenario, blur: int) -> _Aim | None:
        """Proven for the counted holdings. Otherwise the best conceivable, which a find proves."""
        counted, size = self.counted, self.size
        if scenario == self.scenarios.counted and counted.proven:
            excess = int(counted.white_space / self.scenarios.unit)
            best = counted.rank._replace(white_space=excess)
            able = [pea for pea in scenario.peas if 0 < excess < size[pea]]
            partial_peas = [pea for pea in able if rank(excess, self.partial_pea[pea]) == best]
            return _Aim(scenario.target + excess, best.stays_partial, partial_peas)
        divisor = math.gcd(*map(size.__getitem__, scenario.peas))
        excess = -scenario.target % divisor
        fitting = [pea for pea in scenario.peas if size[pea] <= scenario.target + excess]
        # The least white space is the best only if it rounds up.
        if not fitting or not rounds_up(size[fitting[-1]], excess + blur):
            return None
        # Rule 3 chooses only among ties, which takes more subsets than there are sums.
        tied = len(fitting) > (sum(map(size.__getitem__, fitting)) // divisor).bit_length()
        partial_peas = self._heaviest(fitting, excess)[1] if excess and (tied or not blur) else []
        return _Aim(scenario.target + excess, False, partial_peas)
