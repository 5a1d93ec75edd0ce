"""Branch and bound for the subsets whose sum is the least at or above a target.

Method. The largest items are decided one at a time, depth first. A node of the tree is known by its
*need*: the target less the items taken so far. Nodes of one depth are branched together, as a
sorted array, in which equal needs merge. The smallest items are not branched on. They go into a
sorted table of their subset sums, where a node finds its best completion by binary search. The
table takes in one more item whenever the tree has cost more than the table has.

Why it is right. A node is dropped only by one of three tests in integers:

1. Its need is more than all the undecided items together.
2. It is already further past the target than the slack, which shrinks to the best excess found.
3. No multiple of the undecided items' common divisor is within the slack above its need.

So when no node is left, no subset is better than those found. They are also all the best, unless
more than `keep` tie: from then on, test 2 drops the ties too. An exact fit is proven at once, since
no excess is below zero. Floats and random numbers only order the nodes.

Limits. The deadline can end the search only before an exact fit is found, and the answer is then
unproven. After one, the search for ties is limited by a count of work and not by the clock. So a
proven answer is the same on every machine.
"""

import math
import random
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .task import Found, Subset, Task

# Work is counted in array elements.
STEP_WORK = 400  # the fixed cost of one step
PYTHON_INT_COST = 32  # of an element that is too long for 64 bits
TIE_WORK = 1 << 23  # spent on listing ties after the first exact fit
UNTIMED_WORK = 1 << 14  # small problems finish under any deadline
FULL_TABLE = (1 << 25) // 3  # keeps the whole search under 1 GB

# Nodes that are branched together. Few at first, so that a good subset is found early.
NARROWEST, WIDEST = 64, 1 << 15
LARGEST_INT64 = 1 << 62  # past this, arrays hold Python integers


def branch_and_bound(
    task: Task, start: Subset | None = None, work_limit: float = math.inf
) -> Found:
    """`start` is a known subset within the slack. The work limit acts as the deadline does."""
    search = _Search(task)
    if start is not None:
        search.record(sum(task.sizes[item] for item in start) - task.target, start)
    finished = search.run(work_limit)
    proven = finished or search.best == 0
    listed = finished and len(search.subsets) <= task.keep
    return Found(search.best, tuple(search.subsets), 0, proven, listed)


@dataclass(frozen=True)
class _Level:
    """Sorted, distinct values: the needs of some nodes, or the sums of the table.

    Each is a value of the parent, either as it was or shifted by taking one item.
    """

    values: NDArray[Any]
    depth: int = 0
    parent: "_Level | None" = None
    item: int = 0
    shift: int = 0

    @property
    def work(self) -> int:
        each = PYTHON_INT_COST if self.values.dtype == object else 1
        return STEP_WORK + each * len(self.values)

    def within(self, low: int, high: int) -> NDArray[Any]:
        values = self.values
        if not len(values) or low > int(values[-1]) or high < int(values[0]):
            return values[:0]
        low, high = max(low, int(values[0])), min(high, int(values[-1]))  # now they fit the dtype
        return values[values.searchsorted(low) : values.searchsorted(high, "right")]

    def branch(self, item: int, shift: int, low: int, high: int) -> "_Level":
        """The next level: each value without the item and with it, if from low to high."""
        without = self.within(low, high)
        taken = self.within(low - shift, high - shift)
        dtype = _dtype(max(-low, high))
        if dtype is object or abs(shift) >= LARGEST_INT64:
            taken = taken.astype(object)
        values: NDArray[Any]
        values = np.concatenate((without, taken + shift), dtype=dtype, casting="unsafe")
        if len(without) and len(taken) and values[len(without) - 1] >= values[len(without)]:
            values.sort(kind="stable")  # merges the two sorted runs
            fresh = values[1:] != values[:-1]
            if not fresh.all():
                values = values[np.append(True, fresh)]
        return _Level(values, self.depth + 1, self, item, shift)

    def paths(self, value: int) -> Iterator[tuple[int, ...]]:
        """Every choice of items that leads to one of this level's values."""
        stack: list[tuple[_Level, int, tuple[int, ...]]] = [(self, value, ())]
        while stack:
            level, value, items = stack.pop()
            parent = level.parent
            if parent is None:
                yield items
                continue
            if parent.has(value):
                stack.append((parent, value, items))
            if parent.has(value - level.shift):
                stack.append((parent, value - level.shift, (*items, level.item)))

    def has(self, value: int) -> bool:
        values = self.values
        if not values.item(0) <= value <= values.item(-1):
            return False
        return bool(values.item(values.searchsorted(value)) == value)


class _Search:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.items = _branching_order(task.sizes)
        self.sizes = [task.sizes[item] for item in self.items]

        # By depth, over the items that are still undecided there.
        backward = self.sizes[::-1]
        self.rest = list(accumulate(backward, initial=0))[::-1]
        self.squares = list(accumulate((size * size for size in backward), initial=0))[::-1]
        self.divisor = list(accumulate(backward, math.gcd, initial=0))[::-1]

        self.stack = [_Level(np.array([task.target], _dtype(task.target)))]
        self.table = [_Level(np.zeros(1, np.int64))]  # entry k has the sums of the last k items
        self.work = self.table_work = 0
        self.width = NARROWEST
        self.rng = random.Random(task.seed)

        self.slack = task.slack
        self.best = task.slack + 1  # the excess of the subsets
        self.subsets: set[Subset] = set()

    def run(self, work_limit: float) -> bool:
        """Say whether every node that could matter was seen."""
        tie_limit = None
        while self.stack and self.slack >= 0:
            if self.best == 0:
                tie_limit = tie_limit or self.work + TIE_WORK
                if self.work > tie_limit:
                    return False
            elif self.work > work_limit or self._is_late():
                return False
            self._grow_table()
            self._step(self._prune_by_divisor(self.stack.pop()))
        return True

    def record(self, excess: int, subset: Subset) -> None:
        if excess < self.best:
            self.best, self.subsets = excess, set()
        self.subsets.add(subset)
        # Once there are too many ties to list, only a better sum is of interest.
        self.slack = excess - 1 if len(self.subsets) > self.task.keep else excess

    def _is_late(self) -> bool:
        return self.work > UNTIMED_WORK and time.monotonic() > self.task.deadline

    def _step(self, nodes: _Level) -> None:
        if not len(nodes.values):
            return
        depth = nodes.depth
        undecided = len(self.items) - depth
        if undecided < len(self.table):
            self.work += nodes.work
            self._complete(nodes, self.table[undecided])
            self.width = min(self.width + self.width // 2, WIDEST)
        elif len(nodes.values) > self.width:
            self.stack += self._split(nodes)
        else:
            self.work += nodes.work
            high, low = self.rest[depth + 1], -self.slack  # tests 1 and 2
            self.stack.append(nodes.branch(self.items[depth], -self.sizes[depth], low, high))

    def _prune_by_divisor(self, nodes: _Level) -> _Level:
        """Test 3."""
        divisor = self.divisor[nodes.depth]
        if divisor <= self.slack + 1:
            return nodes
        needs = nodes.values.astype(object) if divisor >= LARGEST_INT64 else nodes.values
        return replace(nodes, values=nodes.values[-needs % divisor <= self.slack])

    def _grow_table(self) -> None:
        target = self.task.target
        while self.table_work <= min(self.work, FULL_TABLE):
            depth = len(self.items) - len(self.table)
            if depth < 0:
                return
            # A lower sum falls short even with every other item, and a higher passes the slack.
            others = self.rest[0] - self.rest[depth]
            low, high = max(target - others, 0), min(target + self.slack, self.rest[depth])
            level = self.table[-1].branch(self.items[depth], self.sizes[depth], low, high)
            self.table.append(level)
            self.table_work += level.work

    def _split(self, nodes: _Level) -> list[_Level]:
        """Two halves for the stack. The one with more completions is likelier to be on top."""
        middle = len(nodes.values) // 2
        lower, upper = nodes.values[:middle], nodes.values[middle:]

        def rarity(needs: NDArray[Any]) -> float:
            """Minus the log density at the median need, if the undecided sums are normal."""
            median = int(needs[len(needs) // 2])
            return (2 * median - self.rest[nodes.depth]) ** 2 / (2 * self.squares[nodes.depth])

        halves = [lower, upper]
        if self.rng.uniform(-1, 1) > math.tanh((rarity(lower) - rarity(upper)) / 2):
            halves.reverse()
        return [replace(nodes, values=half) for half in halves]

    def _complete(self, nodes: _Level, table: _Level) -> None:
        """Give each node the least sum in the table that meets its need, and record the best."""
        if not len(table.values):
            return
        needs = nodes.within(table.values.item(0) - self.slack, table.values.item(-1))
        if not len(needs):
            return
        sums = table.values[table.values.searchsorted(needs)]
        excess = sums - needs
        least = int(excess.min())
        if least > self.slack:
            return
        for at in np.flatnonzero(excess == least):
            for large in nodes.paths(int(needs[at])):
                for small in table.paths(int(sums[at])):
                    self.record(least, frozenset(large + small))
                    if self.slack < least:
                        return


def _dtype(largest: int) -> type:
    return object if largest >= LARGEST_INT64 else np.int64


def _branching_order(sizes: Mapping[int, int]) -> list[int]:
    """Largest first, but ahead of all the few items that spoil a divisor of the others.

    A long number among round ones is such an item. Once it is decided, test 3 has a large divisor
    to work with. Any order gives a right answer, so the divisors tried are only a guess: those of
    runs of six neighbors.
    """
    order = sorted(sizes, key=lambda item: (-sizes[item], item))
    values = [sizes[item] for item in order]
    most_odd = min(len(values) // 4, 20)
    divisors = {math.gcd(*values[at : at + 6]) for at in range(0, len(values) - 5, 3)}
    for divisor in sorted(divisors - {1}, reverse=True):
        odd = sum(value % divisor > 0 for value in values)
        # With many more subsets of odd items than remainders, the test would drop too little.
        if odd <= most_odd and 2**odd <= 16 * divisor:
            return sorted(order, key=lambda item: sizes[item] % divisor == 0)
    return order
