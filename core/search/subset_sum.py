"""Subset sum: the subsets whose sum is the least at or above a target.

`least_sum` reduces the problem, and `_search` hands what is left to one of two exact methods:
branch and bound, or meet in the middle. Neither method knows of the other. docs/algorithms.md
explains all of it.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from .branch_and_bound import branch_and_bound
from .meet_in_the_middle import MOST_ITEMS, ONE_WINDOW, SUM_BITS, Crowded, meet_in_the_middle
from .task import Found, Subset, Task

__all__ = ["Found", "Subset", "least_sum"]

CORE_ITEMS = 60
CORE_WINDOWS = 1024  # about a second


def least_sum(
    sizes: Mapping[int, int], target: int, slack: int, *, keep: int, deadline: float, seed: int
) -> Found:
    """Find the least sum from target to target + slack. `Task` describes the arguments.

    Four reductions come first, and none loses a best subset:

    1. The slack need not be more than the excess of a greedy subset.
    2. An item that alone passes target + slack is in no subset of interest.
    3. An item without which the others fall short is in every subset.
    4. Every sum is a multiple of the sizes' common divisor. So the target rises to the next
       multiple, the rise is a lower bound on the excess, and all amounts are divided through.

    If the deadline ends the search, the answer is the best subset so far, with `proven` false and
    the bound of step 4.
    """
    nothing = Found(0, (), slack + 1)
    if target <= 0:
        return Found(-target, (frozenset(),), -target) if -target <= slack else nothing
    if sum(sizes.values()) < target:
        return nothing

    greedy_excess, greedy = _greedy(sizes, target)
    slack = min(slack, greedy_excess)  # 1

    usable = {item: size for item, size in sizes.items() if size <= target + slack}  # 2
    spare = sum(usable.values()) - target
    if spare < 0:
        return nothing

    needed = frozenset(item for item, size in usable.items() if size > spare)  # 3
    free = {item: size for item, size in usable.items() if item not in needed}
    target -= sum(usable[item] for item in needed)

    unit = math.gcd(*free.values()) or 1  # 4
    bound = max(-target, -target % unit)
    if bound > slack:
        return nothing
    if target <= 0:
        return Found(bound, (needed,), bound)

    in_units = {item: size // unit for item, size in free.items()}
    task = Task(in_units, (target + bound) // unit, (slack - bound) // unit, keep, deadline, seed)
    found = _search(task, start=greedy - needed if greedy_excess <= slack else None)
    if not found.subsets:
        return nothing if found.proven else Found(0, (), bound, proven=False, listed=False)
    excess = bound + found.excess * unit
    subsets = tuple(sorted((subset | needed for subset in found.subsets), key=sorted))
    if found.proven:
        return Found(excess, subsets, excess, listed=found.listed)
    excess, subset = _trimmed(sizes, subsets[0], excess)
    return Found(excess, (subset,), bound, proven=False, listed=False)


def _search(task: Task, start: Subset | None) -> Found:
    """Choose the method. Both are exact, so the choice bears on speed, and not on the least sum.

    Branch and bound takes any problem, and is quick where exact fits abound or bounds cut deep.
    Otherwise meet in the middle is several times as fast, unless it finds the sums too crowded.
    """
    count = len(task.sizes)
    with suppress(Crowded):
        if count <= ONE_WINDOW:
            return meet_in_the_middle(task)
        # A thirty-second of the 2^(count/2) steps that meet in the middle would take.
        quick = branch_and_bound(task, start, work_limit=2 ** min(count // 2 - 5, 22))
        if quick.proven:
            return quick
        if quick.subsets:  # so that it is not lost if time runs out below
            start = quick.subsets[0]
        if count <= MOST_ITEMS:
            found = meet_in_the_middle(replace(task, slack=min(task.slack, quick.excess)))
            return found if found.proven or found.subsets else quick
        if fits := _exact_fits_in_core(task):
            return Found(0, fits, 0, listed=False)
    return branch_and_bound(task, start)


def _exact_fits_in_core(task: Task) -> tuple[Subset, ...]:
    """Some exact fits for a problem too large to meet in the middle, if they are quick to find.

    The largest items are settled greedily, so as to leave the smallest, the *core*, about half of
    their total to make up: that is where their sums lie thickest. This search may miss a fit. One
    that it finds is proven all the same, since nothing beats an exact fit.
    """
    order = _largest_first(task.sizes)
    core = {item: task.sizes[item] for item in order[-CORE_ITEMS:]}
    total, need, taken = sum(core.values()), task.target, set()
    for item in order[:-CORE_ITEMS]:
        if 2 * (need - task.sizes[item]) >= total:
            taken.add(item)
            need -= task.sizes[item]
    if need > total or total.bit_length() > SUM_BITS:  # sums that long hardly ever fit
        return ()
    found = meet_in_the_middle(replace(task, sizes=core, target=need, slack=0), CORE_WINDOWS)
    return tuple(subset | taken for subset in found.subsets) if found.proven else ()


def _greedy(sizes: Mapping[int, int], target: int) -> tuple[int, Subset]:
    """A fair subset and its excess, so that there is an answer whenever time runs out.

    Largest first, it takes each item that stays below the target, and tries each other as the last.
    """
    taken: list[int] = []
    endings = []
    for item in _largest_first(sizes):
        if sizes[item] < target:
            target -= sizes[item]
            taken.append(item)
        else:
            endings.append((sizes[item] - target, len(taken), item))
    excess, length, last = min(endings)
    return excess, frozenset([*taken[:length], last])


def _trimmed(sizes: Mapping[int, int], subset: Subset, excess: int) -> tuple[int, Subset]:
    """Without the items that it does not need, which an unfinished search may have taken."""
    for item in _largest_first({item: sizes[item] for item in subset}):
        if sizes[item] <= excess:
            subset -= {item}
            excess -= sizes[item]
    return excess, subset


def _largest_first(sizes: Mapping[int, int]) -> list[int]:
    return sorted(sizes, key=lambda item: (-sizes[item], item))
