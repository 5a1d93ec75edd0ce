"""Draws one of a scenario's best choices, where they are too many to search for and list.

Problem: with many PEAs in S, a vast number of subsets have the best sum, and the FCC draws one.

Method: guess the best sum, and have `search.sampler` draw a subset that has it. Every sum is a
multiple of the blocks' greatest common divisor, so the first such multiple at or above T is a
lower bound. A subset that attains the bound and rounds up is therefore optimal: finding it is the
proof. Where the sums are too sparse for that, the blocks are rounded to a coarser unit. A choice
is then only within that rounding of the best, and is reported as inexact.

There is no time limit here. The sampler counts its steps, so a seed gives the same on any machine.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..rules.option1.ties import Choice, Ties
from ..rules.preference import Rank, rank, rounds_up
from ..search import sampler
from ..search.arrays import Mask
from ..search.sampler import Sampler, Wanted
from .scenarios import Optima, Scenario, Scenarios

MOST_SPACING = 200  # tries for one success; past this, sums are matched in a coarser unit
COARSE_SPACING = 4
NEARLY_ALWAYS = 0.9


class _Goal(NamedTuple):
    """What the best choices of a scenario have in common."""

    total: int
    stays_partial: bool
    partial_peas: list[int]  # each holds one of these, if there are any


@dataclass(frozen=True)
class _Block:
    """As the FCC's order of preference sees a partial PEA."""

    block_value: int
    weight: Fraction


class TieSampler:
    def __init__(
        self, scenarios: Scenarios, counted: Ties, rng: np.random.Generator, *, coarse: bool
    ) -> None:
        self._scenarios, self._counted, self._rng, self._coarse = scenarios, counted, rng, coarse
        self._size = size = scenarios.size
        self._unit = _unit(list(size.values()), coarse=coarse)
        self._rounding_error = self._unit * len(size) if coarse else 0
        held = scenarios.holdings.by_pea
        self._blocks = {pea: _Block(size[pea], held[pea].weight) for pea in size}
        # Each PEA's place under the FCC's rule 3, as an integer, which is quick to compare.
        order = {pea: self._rank(pea, 1).negated_weight for pea in size}
        places = {weight: at for at, weight in enumerate(sorted(set(order.values())))}
        self._place = {pea: places[order[pea]] for pea in size}
        self._sampler: Sampler | None = None

    def draw(self, draws: Sequence[Scenario]) -> dict[Scenario, Optima]:
        """A choice for each of these, by scenario. One for which none is found is left out."""
        if not self._unit:
            return {}
        goals = {s: goal for s in dict.fromkeys(draws) if (goal := self._goal(s))}
        if not (draws := [scenario for scenario in draws if scenario in goals]):
            return {}
        sizes = [self._rounded(self._size[pea]) for pea in self._scenarios.peas]
        wanted = self._wanted([(scenario, goals[scenario]) for scenario in draws], sizes)
        if not self._sampler:  # its table is costly, and serves every later call
            self._sampler = Sampler(sizes, wanted.allowed.mean(axis=0) > NEARLY_ALWAYS)
        found: dict[Scenario, list[Choice]] = {}
        for scenario, taken in zip(draws, self._sampler.draw(wanted, self._rng), strict=True):
            if taken is not None:
                found.setdefault(scenario, []).append(self._choice(taken, goals[scenario]))
        return {
            scenario: Optima(
                some, goals[scenario].stays_partial, listed=False, exact=not self._coarse
            )
            for scenario, some in found.items()
        }

    def _rounded(self, size: int) -> int:
        """To the nearest unit, and at least one."""
        return max((2 * size + self._unit) // (2 * self._unit), 1)

    def _rank(self, pea: int, white_space: int) -> Rank:
        return rank(white_space, self._blocks[pea])

    def _goal(self, scenario: Scenario) -> _Goal | None:
        """Known for our own counts. Otherwise the lower bound, if attaining it would be best."""
        counted, size = self._counted, self._size
        if scenario == self._scenarios.counted and counted.proven:
            white_space = int(counted.white_space / self._scenarios.unit)
            best = counted.rank._replace(white_space=white_space)
            able = [pea for pea in scenario.peas if 0 < white_space < size[pea]]
            partial_peas = [pea for pea in able if self._rank(pea, white_space) == best]
            return _Goal(scenario.target + white_space, best.stays_partial, partial_peas)
        if not scenario.peas:
            return None
        divisor = math.gcd(*map(size.__getitem__, scenario.peas))
        white_space = -scenario.target % divisor
        total = scenario.target + white_space
        fitting = [pea for pea in scenario.peas if size[pea] <= total]
        # The least white space is the best only if it rounds up.
        if not fitting or not rounds_up(size[fitting[-1]], white_space + self._rounding_error):
            return None
        # Rule 3 chooses only among ties, which takes more subsets than there are sums.
        sums = sum(map(size.__getitem__, fitting)) // divisor
        has_ties = len(fitting) > sums.bit_length()
        if not white_space or (self._coarse and not has_ties):
            return _Goal(total, False, [])
        able = [pea for pea in fitting if size[pea] > white_space]
        able = [pea for pea in able if rounds_up(size[pea], white_space)] or able
        first = min(map(self._place.__getitem__, able))
        return _Goal(total, False, sorted(pea for pea in able if self._place[pea] == first))

    def _wanted(self, draws: list[tuple[Scenario, _Goal]], sizes: list[int]) -> Wanted:
        column = {pea: at for at, pea in enumerate(self._scenarios.peas)}
        sums = np.array([-(-goal.total // self._unit) for _, goal in draws], np.int64)
        allowed = np.zeros((len(draws), len(column)), bool)
        favored = np.zeros_like(allowed)
        for row, (scenario, goal) in enumerate(draws):
            allowed[row, [column[pea] for pea in scenario.peas]] = True
            partial = [column[pea] for pea in goal.partial_peas]
            if len(partial) == 1:  # it is in every best choice, so it need not be drawn
                allowed[row, partial[0]] = False
                sums[row] -= sizes[partial[0]]
            else:
                favored[row, partial] = True
        return Wanted(sums, allowed, favored)

    def _choice(self, taken: Mask, goal: _Goal) -> Choice:
        raised = frozenset(np.compress(taken, self._scenarios.peas).tolist())
        able = goal.partial_peas
        if len(able) > 1:
            able = [pea for pea in able if pea in raised]
        partial_pea = able[self._rng.integers(len(able))] if able else None
        return Choice(raised.union(able), partial_pea)


def _unit(sizes: list[int], *, coarse: bool) -> int:
    """What sums are matched in. Zero where they are too sparse or too long to match exactly."""
    divisor = math.gcd(*sizes)
    reduced = [size // divisor for size in sizes]
    spacing, times_too_long = sampler.spacing(reduced), sum(reduced) // sampler.LARGEST_SUM
    if coarse:
        return divisor * max(spacing // COARSE_SPACING, times_too_long + 1)
    return 0 if spacing > MOST_SPACING or times_too_long else divisor
