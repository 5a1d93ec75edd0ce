"""Solves Option 1 in each of many scenarios, by the first of three ways that serves.

1. With few PEAs, the exact search lists every best choice.
2. With many, `tie_sampling.py` draws one: exactly if it can, and else on a coarser scale.
3. What is left goes to the exact search too, and those scenarios share the time limit. One that
   it cuts short gives the best choices found, and is reported as inexact.
"""

import math
import time
from collections import Counter
from collections.abc import Iterator

import numpy as np

from ..rules.model import Pins
from ..rules.option1.exact import solve
from ..rules.option1.problem import Problem
from ..rules.option1.ties import Ties
from ..search.sampler import LARGEST_SUM
from .scenarios import Optima, Scenario, Scenarios
from .tie_sampling import TieSampler

# PEAs up to which each scenario is searched in full: always, and where that is likely to pay.
ALWAYS_SEARCHED, MOST_SEARCHED = 26, 40
# The sampler's budget of steps is for this many draws. Shared by more, most would go unsolved.
DRAWS_A_BATCH = 200

Solved = tuple[Scenario, int, Optima]  # with the number of draws that it stands for


class ScenarioSolver:
    def __init__(self, scenarios: Scenarios, counted: Ties, seed: int, time_limit: float) -> None:
        """`counted` has the best choices on our own counts."""
        self._scenarios, self._counted, self._time_limit = scenarios, counted, time_limit
        self._rng = np.random.default_rng(abs(seed))
        self._problem = Problem(scenarios.holdings)

    def each(self) -> Iterator[Solved]:
        """Every draw once, as soon as it is solved. Equal ones mostly come together."""
        left: Counter[Scenario] = Counter()
        for scenario, times in Counter(self._scenarios.drawn).items():
            if optima := self._listed(scenario):
                yield scenario, times, optima
            else:
                left[scenario] = times
        for coarse in (False, True):
            if left:
                for scenario, times, optima in self._sampled(list(left.elements()), coarse=coarse):
                    left[scenario] -= times
                    yield scenario, times, optima
                left = +left  # without the scenarios that have no draws left
        deadline = time.monotonic() + self._time_limit
        for done, (scenario, times) in enumerate(left.items()):
            seconds = (deadline - time.monotonic()) / (len(left) - done)
            yield scenario, times, self._searched(scenario, seconds)

    def _listed(self, scenario: Scenario) -> Optima | None:
        peas, counted = scenario.peas, self._counted
        if scenario == self._scenarios.counted and counted.listed:
            return Optima(counted.choices, counted.rank.stays_partial, listed=True, exact=True)
        if len(peas) > ALWAYS_SEARCHED:
            if len(peas) > MOST_SEARCHED or not counted.listed:
                return None
            if sum(self._scenarios.size[pea] for pea in peas) > LARGEST_SUM:
                return None
        optima = self._searched(scenario, math.inf)
        return optima if optima.listed else None

    def _sampled(self, draws: list[Scenario], *, coarse: bool) -> Iterator[Solved]:
        ties = TieSampler(self._scenarios, self._counted, self._rng, coarse=coarse)
        for start in range(0, len(draws), DRAWS_A_BATCH):
            batch = draws[start : start + DRAWS_A_BATCH]
            times = Counter(batch)
            for scenario, optima in ties.draw(batch).items():
                yield scenario, times[scenario], optima

    def _searched(self, scenario: Scenario, seconds: float) -> Optima:
        size = {pea: self._scenarios.size[pea] for pea in scenario.peas}
        problem = self._problem.replaced(size, scenario.target, self._scenarios.unit)
        best = solve(problem, Pins(), int(self._rng.integers(1 << 30)), time.monotonic() + seconds)
        partial_pea = best.choices[0].partial_pea
        is_whole = partial_pea is None or problem.rounds_up(partial_pea, best.white_space)
        # Ties that are proven but not all listed are no even sample, so they are not exact.
        return Optima(best.choices, not is_whole, listed=best.listed, exact=best.listed)
