"""Option 1, solved exactly: the choices that come first in the FCC's order (guide section 3).

The problem. Choose the PEAs of S to raise by one block, so that their M add up to T or more. The
excess is the white space y, and one raised PEA, the partial PEA, is short by that much. This is
what constraints (1) to (6) allow. `preference.py` has the four rules that rank these choices.

The method. Rules 1 to 3 come down to a few subset-sum searches, each for the least y under some
condition. `_Search` says which, and why they are enough. Rule 4, the draw, is in `ties.py`.

The proof. A result is `proven` only if every one of those searches was. They share one deadline. If
it ends any of them, the result is the best acceptable choice so far, with a lower bound on y.
"""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from ...search.subset_sum import Found, Subset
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


class Best(NamedTuple):
    """What rules 1 to 3 leave for the draw. Amounts are in the problem's unit."""

    choices: list[Choice]  # none: no choice keeps the pins
    white_space: int
    bound: int  # no choice that the FCC prefers has less white space
    proven: bool
    listed: bool  # these are all the best choices


def best_choices(
    holdings: Holdings, seed: int, time_limit: float, pins: Pins | None = None
) -> Ties | Impasse:
    """Rules 1 to 3, among the choices that keep the pins. The seed only orders the search."""
    problem, pins = Problem(holdings), pins or Pins()
    best, unit = solve(problem, pins, seed, time.monotonic() + time_limit), problem.unit
    if not best.choices:
        allowed = (problem.size.keys() - pins.down) | pins.raised
        return Impasse(problem.total(pins.up) * unit, problem.total(allowed) * unit, best.proven)
    white_space, bound = best.white_space * unit, best.bound * unit
    return Ties(holdings, tuple(best.choices), white_space, bound, best.proven, best.listed)


def solve(problem: Problem, pins: Pins, seed: int, deadline: float) -> Best:
    """The same, in integers."""
    search = _Search(problem, pins, seed, deadline)
    best = search.highest_weight(search.least_white_space())
    return best._replace(listed=best.listed and best.proven)


class _Search:
    def __init__(self, problem: Problem, pins: Pins, seed: int, deadline: float) -> None:
        self.problem, self.pins, self.seed, self.deadline = problem, pins, seed, deadline
        pinned = pins.raised | pins.down
        self.free = [pea for pea in problem.largest_first if pea not in pinned]

    def least_white_space(self) -> Found:
        """Rules 1 and 2: the white space that the FCC prefers, and the sets of PEAs that leave it.

        The least y of all is the answer if it is zero or rounds up. Otherwise a larger y that
        rounds up would beat it, and it is the answer only if there is none.

        The search need not ask that y be less than the partial PEA's block. A set with the least y
        has no free PEA with M <= y, since it would do better without that PEA.
        """
        problem, partial = self.problem, self.pins.partial
        if partial:  # one PEA's block decides what rounds up, so less is always better
            return self._least(self.free, slack=problem.size[partial] - 1)
        least = self._least(self.free, slack=problem.total(problem.size))
        if not least.subsets or not least.excess or self._rounds_up(least):
            return least
        rounding, proven = self._least_that_rounds_up(least.bound)
        best = rounding or least
        if least.proven and proven:
            return best
        return replace(best, bound=least.bound, proven=False)

    def _least_that_rounds_up(self, bound: int) -> tuple[Found | None, bool]:
        """The least y that rounds up, given that no y is below `bound`; and whether it is proven.

        A y rounds up if and only if it does so in the largest raised PEA. So each PEA is tried as
        the largest, with up to a tenth of its block to spare, and no set is seen twice. A PEA that
        is pinned up needs no turn: it is in every set, so the least y would have rounded up in it.
        """
        best, proven = None, True
        for at, largest in enumerate(self.free):
            if not self.problem.rounds_up(largest, bound):
                break  # nor will any smaller PEA
            slack = most_rounded(self.problem.size[largest])
            if best:
                slack = min(slack, best.excess)
            found = self._least(self.free[at + 1 :], slack, also=largest)
            proven &= found.proven
            if found.subsets and best and found.excess == best.excess:
                subsets, listed = best.subsets + found.subsets, best.listed and found.listed
                best = replace(best, subsets=subsets, listed=listed)
            elif found.subsets:
                best = found
        return best, proven

    def highest_weight(self, found: Found) -> Best:
        """Rule 3: of the choices with this white space, those whose partial PEA weighs the most.

        PEAs are tried from the highest weight down, and the first that some best set raises wins.
        Where the sets were too many to list, their lacking a PEA proves nothing, so a search asks.
        """
        best = Best([], found.excess, found.bound, found.proven, found.listed)
        if not found.excess:
            return best._replace(choices=[Choice(raised, None) for raised in found.subsets])
        for peas in self._by_weight(found):
            choices = [Choice(s, pea) for pea in peas for s in found.subsets if pea in s]
            best = best._replace(choices=choices, listed=found.listed)
            # Two sets are enough to show both that this weight wins and that the result is tied.
            if best.proven and not best.listed and len(_sets(choices)) < 2:
                best = self._search_each(peas, best)
            if best.choices:
                break
        return best

    def _by_weight(self, found: Found) -> Iterator[list[int]]:
        """The PEAs that could be the partial PEA, in the FCC's order, with equals together."""
        problem, white_space = self.problem, found.excess
        if self.pins.partial:
            able = [self.pins.partial]
        elif self._rounds_up(found):  # a PEA that is pinned up still ends whole
            able = [p for p in (*self.free, *self.pins.up) if problem.rounds_up(p, white_space)]
        else:
            able = [pea for pea in self.free if problem.size[pea] > white_space]
        possible = _members(found) if found.listed else problem.size
        ranks = {pea: problem.rank(pea, white_space) for pea in sorted(able) if pea in possible}
        while ranks:  # the first group nearly always serves, so sorting all would be a waste
            first = min(ranks.values())
            peas = [pea for pea, rank in ranks.items() if rank == first]
            yield peas
            for pea in peas:
                del ranks[pea]

    def _search_each(self, peas: list[int], known: Best) -> Best:
        """Add the best sets that raise each of these PEAs, until they are too many to list.

        The white space is already the best, so a search that allows that much finds no less.
        """
        choices, listed, proven = set(known.choices), True, True
        for pea in peas:
            if choices and (not listed or len(_sets(choices)) > self.problem.most_ties):
                listed = False
                break
            found = self._least(self.free, known.white_space, also=pea)
            choices.update(Choice(raised, pea) for raised in found.subsets)
            listed &= found.listed
            proven &= found.proven
        return known._replace(choices=list(choices), proven=proven, listed=listed)

    def _least(self, free: Iterable[int], slack: int, also: int | None = None) -> Found:
        """The least y up to `slack`, from the pinned PEAs, `also`, and any of `free`."""
        raised = self.pins.raised if also is None else self.pins.raised | {also}
        keep = self.problem.most_ties
        return self.problem.search(raised, free, slack, keep, self.deadline, self.seed)

    def _rounds_up(self, found: Found) -> bool:
        return any(self.problem.rounds_up(pea, found.excess) for pea in _members(found))


def _members(found: Found) -> Subset:
    return frozenset().union(*found.subsets)


def _sets(choices: Iterable[Choice]) -> set[Subset]:
    return {choice.raised for choice in choices}
