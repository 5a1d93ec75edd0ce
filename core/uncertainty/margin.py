"""How far T can fall and rise, S and every M unchanged, before the best results change.

This is ranging, the sensitivity analysis of a right-hand side. Let s be the best choices' sum. The
FCC ranks a choice by its white space, which is its sum less T, so moving T keeps the order of any
two choices except at three kinds of breakpoint:

1. T falls to the next lower sum, which is then an exact fit, or rises past s.
2. T rises until a choice that the 90% rule did not cover comes within it.
3. Among the choices of sum s, the 90% rule allows another partial PEA, or none.

The nearest breakpoint of each kind is a subset-sum problem, solved exactly, and the margin ends at
the nearest of all. A search that the time limit cuts short can only miss a nearer one. The margin
is then an upper bound, and says so.
"""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from ..rules import solvers
from ..rules.licenses import CHANNEL_KHZ
from ..rules.model import BLOCK_MHZ, NEARLY_WHOLE_PERCENT, Holding, Holdings, Reconfiguration
from ..rules.option1.problem import Problem
from ..rules.option1.ties import Ties
from ..rules.preference import ROUNDING_PARTS, Rank, rank, rounds_up
from ..search.subset_sum import Found, Subset
from .error_model import Estimate

NO_PEAS = frozenset[int]()


@dataclass(frozen=True)
class Margin:
    """In weighted MHz-pops. The results stand strictly within it, and may change at either end."""

    fall: Fraction
    rise: Fraction
    exact: bool  # otherwise both are upper bounds


def margin(ties: Ties, time_limit: float) -> Margin | None:
    if not ties.holdings.fractional:
        return None
    search = _Search(ties, time.monotonic() + time_limit)
    (fall, fall_exact), (rise, rise_exact) = search.fall(), search.rise()
    unit = search.problem.unit
    return Margin(fall * unit, rise * unit, ties.proven and fall_exact and rise_exact)


def just_beyond(
    result: Reconfiguration, found: Margin | None, time_limit: float
) -> dict[str, Reconfiguration]:
    """The result just past the margin's `fall` and its `rise`, where T can go that far."""
    if not found or not found.exact or not (found.fall or found.rise):
        return {}
    held, problem = result.holdings, Problem(result.holdings)
    # Every change falls on a tenth of the unit, so half of that passes one and not the next.
    nudge = problem.unit / (2 * ROUNDING_PARTS)
    results = {}
    for end, shift in (("fall", -found.fall - nudge), ("rise", found.rise + nudge)):
        total = held.fractional_value + shift
        if 0 < total <= problem.total(problem.size) * problem.unit:
            ties = solvers.ties(held.with_total(total), 0, time_limit)
            drawn = (ties.draw(seed) for seed in range(min(ties.count, 2)))
            results[end] = max(drawn, key=lambda other: other.licenses != result.licenses)
    return results


class _Search:
    """Amounts are in the problem's unit. Each answer comes with whether it is proven."""

    def __init__(self, ties: Ties, deadline: float) -> None:
        self.problem, self.ties, self.deadline = Problem(ties.holdings), ties, deadline
        self.white_space = int(ties.white_space / self.problem.unit)
        self.known = {choice.raised for choice in ties.choices}  # of sum s

    def least(self, raised: Subset, free: Iterable[int], slack: int) -> Found:
        return self.problem.search(raised, free, slack, 0, self.deadline, 0)

    def fall(self) -> tuple[Fraction, bool]:
        gap, proven = self.problem.gap_below(self.deadline)
        if self.ties.rank.stays_partial or not self.ties.proven:
            return Fraction(gap), proven
        lines = sorted(
            line
            for line in self._rounding_limits()
            if self.white_space <= line < self.white_space + gap
        )
        # With no white space, every subset ties; with any, those with the heaviest partial PEA.
        if not self.white_space:
            lines.insert(0, Fraction(0))
        change, is_sure = self._first_change(lines, 1)
        return (Fraction(gap) if change is None else change - self.white_space), proven and is_sure

    def rise(self) -> tuple[Fraction, bool]:
        problem, white_space = self.problem, self.white_space
        if not self.ties.proven:  # the true result is no worse, or else rounds up
            if not self.ties.rank.stays_partial:
                return Fraction(white_space), False
            largest = Fraction(problem.size[problem.largest_first[0]], ROUNDING_PARTS)
            return max(Fraction(white_space), largest), False
        rise, proven = self._until_another_rounds_up()
        if self.ties.rank.stays_partial:
            return rise, proven
        lines = sorted(
            (line for line in self._rounding_limits() if white_space - rise < line < white_space),
            reverse=True,
        )
        change, is_sure = self._first_change(lines, -1)
        return (rise if change is None else white_space - change), proven and is_sure

    def _until_another_rounds_up(self) -> tuple[Fraction, bool]:
        """Try each PEA as the largest raised, since that one rounds up first."""
        problem, rise, proven = self.problem, Fraction(self.white_space), True
        # Once the best rounds up, only a lower sum can displace it, and mostly there is none.
        most = None if self.ties.rank.stays_partial else self.white_space - 1
        if most is not None:
            lower = self.least(NO_PEAS, problem.size, most) if most >= 0 else None
            if not lower or not lower.subsets:
                return rise, not lower or lower.proven
        for at, pea in enumerate(problem.largest_first):
            line = Fraction(problem.size[pea], ROUNDING_PARTS)
            slack = int(rise + line) if most is None else min(most, int(rise + line))
            found = self.least(frozenset([pea]), problem.largest_first[at + 1 :], slack)
            proven &= found.proven
            if found.subsets:
                rise = min(rise, found.excess - line)
        return rise, proven

    def _rounding_limits(self) -> set[Fraction]:
        """The white spaces at which some PEA stops rounding up."""
        return {Fraction(size, ROUNDING_PARTS) for size in self.problem.size.values()}

    def _first_change(self, lines: list[Fraction], direction: int) -> tuple[Fraction | None, bool]:
        """The first of these white spaces past which other subsets of sum s are the best."""
        if not lines:
            return None, True
        now, proven = self._partial_peas(Fraction(self.white_space))
        for line in lines:
            past, is_sure = self._partial_peas(line + Fraction(direction, 2 * ROUNDING_PARTS))
            proven &= is_sure
            for some, others in ((now, past), (past, now)):
                found, is_sure = self._exists(some - others, others)
                proven &= is_sure
                if found:
                    return line, proven
        return None, proven

    def _partial_peas(self, white_space: Fraction) -> tuple[Subset, bool]:
        """The PEAs of which a subset of sum s must hold one, to be best with this white space."""
        size, held = self.problem.size, self.problem.holdings.by_pea
        if not white_space:
            return frozenset(size), True

        def order(pea: int) -> Rank:
            return rank(white_space * self.problem.unit, held[pea])

        proven = True
        able = [pea for pea in size if rounds_up(size[pea], white_space)]
        for _, group in groupby(sorted(able, key=order), order):
            peas = frozenset(group)
            found, is_sure = self._exists(peas, NO_PEAS)
            proven &= is_sure
            if found:
                return peas, proven
        return NO_PEAS, proven

    def _exists(self, one_of: Subset, none_of: Subset) -> tuple[bool, bool]:
        """Whether some subset of sum s has one of these PEAs and none of those."""
        if any(subset & one_of and not subset & none_of for subset in self.known):
            return True, True
        proven, free = True, set(self.problem.size) - none_of
        for pea in sorted(one_of):
            free.discard(pea)
            found = self.problem.shifted(self.white_space).search(
                frozenset([pea]), free, 0, 0, self.deadline, 0
            )
            self.known.update(found.subsets)
            if found.subsets:
                return True, True
            proven &= found.proven
        return False, proven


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
