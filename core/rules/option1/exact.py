"""Search for the choices that come first in the FCC's order of preference."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from ...search.subset_sum import Found
from ..model import Holdings, Pins
from ..preference import most_rounded
from .problem import Problem
from .ties import Choice, Ties


@dataclass(frozen=True)
class Impasse:
    """No choice keeps the pins. Amounts are weighted MHz-pops."""

    least: Fraction  # what the PEAs pinned up take
    most: Fraction  # what all but those pinned down would
    proven: bool


def best_choices(
    holdings: Holdings, seed: int, time_limit: float, pins: Pins | None = None
) -> Ties | Impasse:
    """Rules 1 to 3, among the choices that keep the pins. The seed only orders the search."""
    search = _Search(Problem(holdings), pins or Pins(), seed, time.monotonic() + time_limit)
    found, problem = search.least_white_space(), search.problem
    choices, listed, proven = search.heaviest_partial_peas(found)
    if not choices:
        least, most = problem.total(search.pins.up), problem.total([*search.fixed, *search.free])
        return Impasse(least * problem.unit, most * problem.unit, proven)
    white_space, bound = found.excess * problem.unit, found.bound * problem.unit
    return Ties(holdings, tuple(choices), white_space, bound, proven, listed and proven)


class _Search:
    def __init__(self, problem: Problem, pins: Pins, seed: int, deadline: float) -> None:
        self.problem, self.pins, self.seed, self.deadline = problem, pins, seed, deadline
        self.fixed = pins.up | {pins.partial} if pins.partial else pins.up
        self.free = [pea for pea in problem.largest_first if pea not in self.fixed | pins.down]

    def least(self, slack: int, free: Iterable[int], *also: int) -> Found:
        raised, keep = self.fixed.union(also), self.problem.most_ties
        return self.problem.search(raised, free, slack, keep, self.deadline, self.seed)

    def rounds_up(self, found: Found) -> bool:
        members = frozenset().union(*found.subsets)
        return any(self.problem.rounds_up(pea, found.excess) for pea in members)

    def least_white_space(self) -> Found:
        """Rules 1 and 2."""
        size, named = self.problem.size, self.pins.partial
        least = self.least(size[named] - 1 if named else self.problem.total(size), self.free)
        if not least.subsets or not least.excess or named or self.rounds_up(least):
            return least
        # More white space may still round up, in a larger PEA. Try each as the largest raised.
        best, proven = None, least.proven
        for at, pea in enumerate(self.free):
            if not self.problem.rounds_up(pea, least.bound):
                break
            slack = most_rounded(size[pea])
            found = self.least(min(slack, best.excess) if best else slack, self.free[at + 1 :], pea)
            proven &= found.proven
            if found.subsets and best and found.excess == best.excess:
                subsets, listed = best.subsets + found.subsets, best.listed and found.listed
                best = replace(best, subsets=subsets, listed=listed)
            elif found.subsets:
                best = found
        best = best or least
        return best if proven else replace(best, bound=least.bound, proven=False)

    def partial_peas(self, found: Found) -> Iterator[list[int]]:
        """The PEAs that could bear this white space, in the FCC's order, with equals together."""
        problem, excess = self.problem, found.excess
        if self.pins.partial:
            able = [self.pins.partial]
        elif self.rounds_up(found):
            able = [pea for pea in (*self.free, *self.pins.up) if problem.rounds_up(pea, excess)]
        else:
            able = [pea for pea in self.free if problem.size[pea] > excess]
        among = frozenset().union(*found.subsets) if found.listed else problem.size
        ranks = {pea: problem.rank(pea, excess) for pea in sorted(able) if pea in among}
        while ranks:  # the first group nearly always serves, so sorting all would be a waste
            first = min(ranks.values())
            peas = [pea for pea, rank in ranks.items() if rank == first]
            yield peas
            for pea in peas:
                del ranks[pea]

    def heaviest_partial_peas(self, found: Found) -> tuple[list[Choice], bool, bool]:
        """Rule 3: what is left for the draw, whether that is all, and whether it is proven."""
        proven = found.proven
        if not found.excess:
            return [Choice(subset, None) for subset in found.subsets], found.listed, proven
        for peas in self.partial_peas(found):
            choices = [Choice(s, pea) for pea in peas for s in found.subsets if pea in s]
            listed = found.listed
            if not listed and proven and len({choice.raised for choice in choices}) < 2:
                choices, listed, proven = self._partial_in(peas, found.excess, choices)
            if choices:
                return choices, listed, proven
        return [], True, proven

    def _partial_in(
        self, peas: list[int], excess: int, known: list[Choice]
    ) -> tuple[list[Choice], bool, bool]:
        """With too many subsets to list, ask of each PEA whether one of them holds it."""
        choices, listed, proven = set(known), True, True
        for pea in peas:
            subsets = {choice.raised for choice in choices}
            if choices and (not listed or len(subsets) > self.problem.most_ties):
                return list(choices), False, proven
            found = self.least(excess, self.free, pea)
            choices.update(Choice(subset, pea) for subset in found.subsets)
            listed, proven = listed and found.listed, proven and found.proven
        return list(choices), listed, proven
