"""The best that can be done with each PEA as the partial one.

For one PEA, the least white space is a subset sum, which Option 1's search solves and proves. One
search with no PEA named comes first. No PEA can do better than its bound, so a choice that meets
the bound is proven best for every PEA in it that can bear its white space, and spares their
searches. The time limit is shared out, and a search that it stops leaves its row unproven.
"""

import math
import time
from dataclasses import dataclass

from ..results import Brief
from ..rules.model import Holding, Holdings, Pins, Reconfiguration
from ..rules.option1.problem import Problem
from ..rules.preference import most_rounded
from ..rules.solvers import NO_PINS
from ..search.subset_sum import Subset


@dataclass(frozen=True, repr=False)
class PartialChoice(Brief):
    """The best that can be done with one PEA as the partial one."""

    holding: Holding
    result: Reconfiguration | None  # None: this PEA cannot be the partial one, or not with the pins
    proven: bool


def rank_partials(
    holdings: Holdings, time_limit: float, pins: Pins = NO_PINS
) -> list[PartialChoice]:
    """Every fractional PEA as the partial one, in the FCC's order of preference."""
    start = time.monotonic()
    problem = Problem(holdings)
    size = problem.size
    free = [pea for pea in size if pea not in pins.down]
    # The most white space that each PEA may bear. One that is pinned up must round up.
    slack = {
        pea: most_rounded(size[pea]) if pea in pins.up else size[pea] - 1
        for pea in ([pins.partial] if pins.partial else free)
    }
    overall = problem.search(pins.up, free, problem.total(size), 0, start + time_limit / 2, 0)
    best: dict[int, tuple[Subset | None, bool]] = dict.fromkeys(size.keys() - slack, (None, True))

    def share(raised: Subset, excess: int) -> None:
        # A choice that meets the overall bound is also the best for each of its members.
        if excess == overall.bound:
            best.update((pea, (raised, True)) for pea in raised if excess <= slack.get(pea, -1))

    if overall.subsets:
        share(overall.subsets[0], overall.excess)
    for pea in problem.largest_first:
        if pea in best:
            continue
        now = time.monotonic()
        # Many of the PEAs left will need no search, so each gets more than an equal share.
        deadline = now + (start + time_limit - now) / math.sqrt(len(size) - len(best))
        found = problem.search(pins.up | {pea}, free, slack[pea], 0, deadline, pea)
        best[pea] = (found.subsets[0] if found.subsets else None, found.proven)
        if found.subsets:
            share(found.subsets[0], found.excess)

    def choice(holding: Holding) -> PartialChoice:
        raised, proven = best[holding.pea]
        result = None if raised is None else _partial_in(holdings, problem, raised, holding.pea)
        return PartialChoice(holding, result, proven)

    def preference(choice: PartialChoice) -> tuple[object, ...]:
        result, held = choice.result, choice.holding
        if result is None:
            return (2, held.pea)  # last, since a rank starts with False or True
        return (*result.rank, -held.weight, held.pea)

    return sorted(map(choice, holdings.fractional), key=preference)


def _partial_in(holdings: Holdings, problem: Problem, raised: Subset, pea: int) -> Reconfiguration:
    return Reconfiguration(
        holdings, raised, pea if problem.total(raised) > problem.target else None
    )
