"""A walk to the subsets whose sum is the least at or above a target.

The smallest items go into a sorted table of all their subset sums. The others are walked depth
first, many branches at a time, and each branch looks up the best way to finish in the table.
The table grows as the walk goes on, which keeps the two costs level. A branch is dropped only
by an integer bound, so a walk that ends has proven its answer. Floats only order the branches.

Where ties are too many to list, the order of the walk decides what a seed gives. Keep that order.
"""

import math
import random
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .sieve import THREADS, Sieve

# Work is counted in array elements, not seconds, so that it is the same on every machine.
STEP_WORK = 400  # the fixed cost of one step
TIE_WORK = 1 << 23  # spent on listing ties once the best sum is proven
UNTIMED_WORK = 1 << 14  # small problems finish under any time limit
FULL_TABLE = (1 << 25) // 3  # with the walk, stays under 1 GB
WIDEST = 1 << 15
LARGEST_INT64 = 1 << 62  # past this, arrays hold Python integers
PYTHON_INT_COST = 32
LONGEST_STRIDE = 128


@dataclass(frozen=True)
class _Level:
    """Sorted values, each reached from a value of the parent with or without one item."""

    values: NDArray[Any]
    depth: int = 0
    parent: "_Level | None" = None
    item: int = 0
    shift: int = 0

    def within(self, low: int, high: int) -> NDArray[Any]:
        values = self.values
        if not len(values) or low > int(values[-1]) or high < int(values[0]):
            return values[:0]
        low, high = max(low, int(values[0])), min(high, int(values[-1]))
        return values[values.searchsorted(low) : values.searchsorted(high, "right")]

    def branch(self, item: int, shift: int, low: int, high: int) -> "_Level":
        without, taken = self.within(low, high), self.within(low - shift, high - shift)
        kind = object if max(-low, high) >= LARGEST_INT64 else np.int64
        if kind is object or abs(shift) >= LARGEST_INT64:
            taken = taken.astype(object)
        values = np.concatenate((without, taken + shift), dtype=kind, casting="unsafe")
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


class Walk:
    def __init__(
        self, sizes: Mapping[int, int], target: int, slack: int, keep: int, seed: int
    ) -> None:
        self.items = _search_order(sizes)
        self.sizes = [sizes[item] for item in self.items]
        self.target, self.slack, self.keep = target, slack, keep
        smallest_first = self.sizes[::-1]
        self.rest = list(accumulate(smallest_first, initial=0))[::-1]
        self.squares = list(accumulate((s * s for s in smallest_first), initial=0))[::-1]
        self.divisor = list(accumulate(smallest_first, math.gcd, initial=0))[::-1]
        self.table = [_Level(np.zeros(1, np.int64))]
        self.table_work = self.work = 0
        self.best = slack + 1
        self.subsets: set[frozenset[int]] = set()
        self.stack = [_Level(np.array([target], object if target >= LARGEST_INT64 else np.int64))]
        self.width, self.rng = 64, random.Random(seed)
        self.sieve: Sieve | None = None
        self.stride = THREADS

    def run(self, deadline: float, pause: float = math.inf) -> bool:
        """Say whether every branch was seen. After a pause, at that much work, it can run on."""
        tie_limit = None
        while self.stack and self.slack >= 0:
            if self.best == 0:
                # The clock has no say here, so that a proven answer never depends on it.
                tie_limit = tie_limit or self.work + TIE_WORK
                if self.work > tie_limit:
                    return False
            elif self.work > pause or (self.work > UNTIMED_WORK and time.monotonic() > deadline):
                return False
            self._grow_table()
            if self._may_stride():
                self._stride()
            else:
                self._step(self._viable(self.stack.pop()))
        return True

    def _above_table(self, level: _Level) -> int:
        """How many more items are decided by branching."""
        return len(self.items) - level.depth - len(self.table) + 1

    def _step(self, level: _Level) -> None:
        if not len(level.values):
            return
        if self._above_table(level) <= 0:
            self.work += _cost(level)
            self._finish(level)
            self.width = min(self.width + self.width // 2, WIDEST)
        elif len(level.values) > self.width:
            self.stack += self._halves(level)
        else:
            self.work += _cost(level)
            depth = level.depth
            low, high = -self.slack, self.rest[depth + 1]
            self.stack.append(level.branch(self.items[depth], -self.sizes[depth], low, high))

    def _may_stride(self) -> bool:
        """A stride leaves work uncounted, so only while no count can change the walk's order."""
        return (
            self.table_work > FULL_TABLE
            and self.width == WIDEST
            and self.best > 0
            and self.rest[0] < LARGEST_INT64
            and len(self.table[-1].values) > 0
            and self._above_table(self.stack[-1]) > 0
        )

    def _stride(self) -> None:
        """Skip each last step while threads check it, then go back to the first with an ending."""
        if not self.sieve:  # of the endings with and without the last step's item
            table, last = self.table[-1].values, self.sizes[-len(self.table)]
            self.sieve = Sieve(np.append(table, table + last), self.slack)
        skipped: list[tuple[Future[bool], _Level, list[_Level], Any]] = []
        with ThreadPoolExecutor(THREADS) as pool:
            while self.stack and len(skipped) < self.stride and self._may_stride():
                level = self._viable(self.stack.pop())
                if self._above_table(level) == 1 and len(level.values) <= self.width:
                    self.work += _cost(level)
                    check = pool.submit(self._has_ending, level, self.sieve)
                    skipped.append((check, level, [*self.stack], self.rng.getstate()))
                else:
                    self._step(level)
        self.stride = min(2 * self.stride, LONGEST_STRIDE)
        for check, level, stack, state in skipped:
            if check.result():
                self.stack, self.stride = stack, THREADS
                self.rng.setstate(state)
                self._step(level)
                return

    def _has_ending(self, level: _Level, sieve: Sieve) -> bool:
        table = self.table[-1].values
        needs = sieve.passing(level.values)
        needs = np.append(needs, needs - self.sizes[level.depth])
        excess = table.take(table.searchsorted(needs), mode="clip") - needs
        return bool(((excess >= 0) & (excess <= self.slack)).any())

    def _grow_table(self) -> None:
        while self.table_work <= min(self.work, FULL_TABLE):
            depth = len(self.items) - len(self.table)
            if depth < 0:
                return
            low = max(self.target - (self.rest[0] - self.rest[depth]), 0)
            high = min(self.target + self.slack, self.rest[depth])
            level = self.table[-1].branch(self.items[depth], self.sizes[depth], low, high)
            self.table.append(level)
            self.table_work += _cost(level)

    def _viable(self, level: _Level) -> _Level:
        """Drop the branches that the remaining items' common divisor rules out."""
        divisor = self.divisor[level.depth]
        if divisor <= self.slack + 1:
            return level
        needs = level.values.astype(object) if divisor >= LARGEST_INT64 else level.values
        return replace(level, values=level.values[-needs % divisor <= self.slack])

    def _halves(self, level: _Level) -> list[_Level]:
        """Split a wide level. The half with more ways to finish is likelier to go first."""
        middle = len(level.values) // 2
        halves = [level.values[:middle], level.values[middle:]]
        rest, squares = self.rest[level.depth], self.squares[level.depth]
        low, high = ((2 * int(h[len(h) // 2]) - rest) ** 2 / (2 * squares) for h in halves)
        if self.rng.uniform(-1, 1) > math.tanh((low - high) / 2):
            halves.reverse()
        return [replace(level, values=half) for half in halves]

    def _finish(self, level: _Level) -> None:
        table = self.table[len(self.items) - level.depth]
        if not len(table.values):
            return
        needs = level.within(table.values.item(0) - self.slack, table.values.item(-1))
        if not len(needs):
            return
        sums = table.values[table.values.searchsorted(needs)]
        excess = sums - needs
        least = int(excess.min())
        if least > self.slack:
            return
        for at in np.flatnonzero(excess == least):
            for large in level.paths(int(needs[at])):
                for small in table.paths(int(sums[at])):
                    self.record(least, frozenset(large + small))
                    if self.slack < least:
                        return

    def record(self, excess: int, subset: frozenset[int]) -> None:
        if excess < self.best:
            self.best, self.subsets = excess, set()
        self.subsets.add(subset)
        # Once there are too many ties to list, only a better sum is of interest.
        self.slack = excess - (len(self.subsets) > self.keep)


def _cost(level: _Level) -> int:
    return STEP_WORK + len(level.values) * (PYTHON_INT_COST if level.values.dtype == object else 1)


def _search_order(sizes: Mapping[int, int]) -> list[int]:
    """Largest first, but ahead of all the few items that spoil a divisor of the others.

    One six-decimal weight among round ones is such an item. Once it is decided, the others'
    divisor gives a bound that can be met.
    """
    order = sorted(sizes, key=lambda item: (-sizes[item], item))
    values = [sizes[item] for item in order]
    allowed = min(len(values) // 4, 20)
    shared = {math.gcd(*values[at : at + 6]) for at in range(0, len(values) - 5, 3)}
    for divisor in sorted(shared - {1}, reverse=True):
        odd = sum(value % divisor > 0 for value in values)
        if odd <= allowed and 2**odd <= 16 * divisor:
            return sorted(order, key=lambda item: sizes[item] % divisor == 0)
    return order
