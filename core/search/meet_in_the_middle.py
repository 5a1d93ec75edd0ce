"""Meet in the middle for the subsets whose sum is the least at or above a target.

Method. The items are split into a small half and a large half. Each subset of the small half has a
*sum*, and each subset of the large half leaves a *need*: the target less its own sum. A subset of
all the items is one such pair, and its excess is sum - need. Binary search gives each need the
least sum that meets it. That takes about 2^(n/2) steps for n items.

Past 34 items the halves are too long to hold. The range of needs is then cut into windows, and each
window's needs and sums are made, matched and forgotten in turn.

Sizes whose total passes 61 bits lose their last bits for the matching. That lowers a subset's sum
by less than one for each item, so every comparison allows for that `error`, and the few pairs that
come close are then added up in full.

Why it is right. The windows cover every need that any sum could meet, and each is matched with all
the sums within reach of it. A pair is dropped only if it falls short, or if another pair is sure
to be better. So after the last window, the pairs that are left hold every best subset.

Limits. The deadline is read between rounds of windows, and ends the search as unproven. Up to 34
items there are no rounds, so it always finishes. An exact fit is proven at once. After one, the
search for ties is limited by a count of windows and not by the clock. Rounds come in a fixed order,
so a proven answer is the same on every machine.
"""

import math
import random
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import islice, pairwise, product
from typing import NamedTuple

import numpy as np

from .arrays import Ints
from .sieve import near
from .task import Found, Subset, Task

# Sizes are cut until their total has this many bits. A need plus the reach, or a sum less a need,
# can have one bit more, and must fit a signed 64-bit integer, with a bit to spare. This is the only
# constant that correctness depends on: more bits could overflow, and fewer only cost time.
SUM_BITS = 61

# These set speed and memory. They cannot change a proven excess, but they can change which ties are
# given where not all are listed.
MOST_ITEMS = 64  # that callers send; a half's row is then 64 MB, and two more items double it
WINDOW = 1 << 17  # needs and sums: 1 MB, near the processor's cache; smaller ones add overhead
ONE_WINDOW = 34  # items, up to which each half is within WINDOW and all is matched at once
SAMPLES = 32  # of each window, to place its edges; fewer give uneven windows, more a long sort
FEW = 1 << 13  # needs and sums, up to which they are quicker to sort than to sieve
THREADS = 2  # NumPy works without Python's lock; fixed, since the rounds' lengths depend on it

# These bound the search for ties after an exact fit. One that they stop is proven, but not listed.
SHORT_SEARCH = 1024  # windows, which is up to 52 items and about a second: it runs to its end
TIE_WINDOWS = 128  # what a longer one may add to look for a few, since all could take minutes

# Past these the search raises `Crowded` and gives no answer, so they too bound only its cost.
MOST_IN_WINDOW = 16 * WINDOW  # needs or sums, 16 MB; no edge can divide a run of equal values
MOST_PAIRS = 2000  # close pairs, or their subsets; few, since Python handles them one by one


class Crowded(Exception):
    """Too many sums are equal, or nearly so, to match them one by one."""


class _Pair(NamedTuple):
    need: int
    sum: int

    @property
    def excess(self) -> int:
        return self.sum - self.need


def meet_in_the_middle(task: Task, window_limit: float = math.inf) -> Found:
    """The window limit acts as the deadline does. Raises `Crowded` if the sizes do not suit."""
    search = _Search(task)
    is_small = len(task.sizes) <= ONE_WINDOW
    finished = search.all_at_once() if is_small else search.by_windows(window_limit)
    excess, subsets = search.best_subsets()
    listed = finished and len(subsets) <= task.keep
    return Found(excess, tuple(subsets), 0, finished or search.has_exact_fit, listed)


class _Search:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.items = sorted(task.sizes, key=task.sizes.__getitem__)
        cut = max(sum(task.sizes.values()).bit_length() - SUM_BITS, 0)
        sizes = [task.sizes[item] >> cut for item in self.items]
        target = -(-task.target >> cut)  # rounded up
        self.error = len(sizes) if cut else 0
        self.reach = min(task.slack >> cut, sum(sizes))  # the most excess still of interest
        self.split = len(sizes) // 2
        self.sums = _Half(sizes[: self.split], 0)
        self.needs = _Half([-size for size in sizes[self.split :]], target)
        self.pairs: list[_Pair] = []

    @property
    def has_exact_fit(self) -> bool:
        return not self.error and not self.reach and bool(self.pairs)

    def all_at_once(self) -> bool:
        self._keep(self._match(self.needs.values(), self.sums.values()))
        return True

    def by_windows(self, limit: float) -> bool:
        """Say whether every window was seen. Threads share nothing that changes in a round."""
        if self._is_late():  # before the rows, which take a while to sort
            return False
        needs, sums = _Rows(self.needs), _Rows(self.sums)

        def match(window: tuple[int, int]) -> list[_Pair]:
            low, high = window
            within_reach = sums.between(low - self.error, high + self.reach)
            return self._match(needs.between(low, high), within_reach)

        windows = self._windows(needs, sums)
        tie_limit = math.inf if len(windows) <= SHORT_SEARCH else TIE_WINDOWS
        before_fit = after_fit = 0
        with ThreadPoolExecutor(THREADS) as pool:
            for some in _rounds(windows):
                if self.has_exact_fit:
                    if after_fit >= tie_limit or len(self.pairs) > self.task.keep:
                        return False
                    after_fit += len(some)
                else:
                    if before_fit >= limit or self._is_late():
                        return False
                    before_fit += len(some)
                self._keep([pair for pairs in pool.map(match, some) for pair in pairs])
        return True

    def best_subsets(self) -> tuple[int, list[Subset]]:
        """The least excess in full precision, and subsets among the pairs that have it."""
        task, pairs = self.task, sorted(set(self.pairs))
        if len(pairs) > task.keep + 1:
            random.Random(task.seed).shuffle(pairs)
        if not self.error:  # then the pairs all tie
            return self.reach, list(islice(self._subsets(pairs), task.keep + 1))
        by_excess = defaultdict(list)
        for count, subset in enumerate(self._subsets(pairs)):
            if count > MOST_PAIRS:
                raise Crowded
            excess = sum(task.sizes[item] for item in subset) - task.target
            if 0 <= excess <= task.slack:
                by_excess[excess].append(subset)
        least = min(by_excess, default=0)
        return least, by_excess[least][: task.keep + 1]

    def _subsets(self, pairs: list[_Pair]) -> Iterator[Subset]:
        for pair in pairs:
            for large, small in product(self.needs.masks(pair.need), self.sums.masks(pair.sum)):
                mask = large << self.split | small
                yield frozenset([item for bit, item in enumerate(self.items) if mask >> bit & 1])

    def _is_late(self) -> bool:
        return time.monotonic() > self.task.deadline

    def _windows(self, needs: "_Rows", sums: "_Rows") -> list[tuple[int, int]]:
        """Ranges of needs, about equally full. The narrowest, and so the likeliest, come first."""
        low = max(needs.least, sums.least - self.reach)
        high = min(needs.most, sums.most + self.error) + 1
        if low >= high:
            return []
        step = WINDOW // SAMPLES
        sample = np.sort(np.concatenate((needs.sample(step), sums.sample(step))))
        inner = sample[(low < sample) & (sample < high)][SAMPLES::SAMPLES]
        edges = sorted({low, *inner.tolist(), high})
        return sorted(pairwise(edges), key=lambda window: window[1] - window[0])

    def _match(self, needs: Ints, sums: Ints) -> list[_Pair]:
        """The pairs of which one is the best among these, if that is within reach."""
        error, reach = self.error, self.reach
        if len(needs) + len(sums) > FEW and len(sums):
            needs, sums, reach = self._sieved(needs, sums)
        if not len(sums):
            return []
        needs, sums = np.sort(needs), np.sort(sums)
        needs = needs[: needs.searchsorted(sums[-1] + error, "right")]
        starts = sums.searchsorted(needs - error)
        excess = sums.take(starts) - needs
        # A sum that is not below its need is sure to meet it, however much was cut.
        sure = excess[excess >= 0] if error else excess
        if len(sure):
            reach = min(reach, sure.min().item() + error)
        close = (excess <= reach).nonzero()[0]
        starts, needs = starts[close], needs[close]
        ends = sums.searchsorted(needs + reach, "right")
        if (ends - starts).sum() > MOST_PAIRS:
            raise Crowded
        return [
            _Pair(need, value)
            for need, start, end in zip(needs.tolist(), starts.tolist(), ends.tolist(), strict=True)
            for value in sums[start:end].tolist()
        ]

    def _sieved(self, needs: Ints, sums: Ints) -> tuple[Ints, Ints, int]:
        """Without most values that have no partner within reach, which halves the whole time."""
        error, reach = self.error, self.reach
        # The samples set only speed. Odd strides do not fall in step with the subsets' bits.
        spread = np.ptp(sums[::61]).item()
        if 64 * reach * len(sums) > spread:
            # Over about one need in 64 would pass. The best pair in a sample gives a shorter reach.
            some_needs, some_sums = np.sort(needs[::11]), np.sort(sums[::11])
            some_needs = some_needs[: some_needs.searchsorted(some_sums[-1], "right")]
            if len(some_needs):
                excess = some_sums[some_sums.searchsorted(some_needs)] - some_needs
                reach = min(reach, int(excess.min()) + error)
        if len(sums) > 2 * len(needs):  # it is cheaper to mark the shorter array
            sums = near(sums, needs, -reach, error)
        needs = near(needs, sums, -error, reach)
        sums = near(sums, needs, -reach, error)
        needs = near(needs, sums, -error, reach)
        return needs, sums, reach

    def _keep(self, new: list[_Pair]) -> None:
        """Shorten the reach by these pairs, and hold on to all that are still within it."""
        pairs = self.pairs + new
        for pair in pairs:
            if pair.excess >= 0:
                self.reach = min(self.reach, pair.excess + self.error)
        self.pairs = [pair for pair in pairs if pair.excess <= self.reach]
        if len(self.pairs) > MOST_PAIRS:
            raise Crowded


class _Half:
    """`start` plus each subset sum of some sizes, held as the sums of two quarters."""

    def __init__(self, sizes: list[int], start: int) -> None:
        self.sizes, self.start = sizes, start
        self.split = len(sizes) // 2
        self.low = _subset_sums(sizes[: self.split], start)
        self.high = _subset_sums(sizes[self.split :], 0)

    def values(self) -> Ints:
        return np.add.outer(self.high, self.low).ravel()

    def masks(self, value: int) -> list[int]:
        """The subsets that give this value. Bit i takes size i."""
        return [
            high << self.split | low
            for high, part in enumerate(self.high)
            for low in self._low_masks.get(value - part, ())
        ]

    @cached_property
    def _low_masks(self) -> dict[int, list[int]]:
        masks = defaultdict(list)
        for mask, value in enumerate(self.low):
            masks[value].append(mask)
        return masks


class _Rows:
    """A half's values as shifted copies of one sorted row, so that any range is quick to make."""

    def __init__(self, half: _Half) -> None:
        # More copies make the row shorter to sort and hold, but each costs a slice in every window.
        split = min(max(len(half.sizes) - 20, 5), 9)  # 32 to 512 copies
        self.row = np.sort(_Half(half.sizes[split:], 0).values())
        self.shifts = np.sort(_subset_sums(half.sizes[:split], half.start))[::-1]
        self.least = int(self.row[0] + self.shifts[-1])
        self.most = int(self.row[-1] + self.shifts[0])

    def sample(self, step: int) -> Ints:
        places = np.arange(0, len(self.row) * len(self.shifts), step | 1)
        return self.shifts[places // len(self.row)] + self.row[places % len(self.row)]

    def between(self, low: int, high: int) -> Ints:
        """From low up to, but not with, high."""
        starts = self.row.searchsorted(low - self.shifts)
        ends = self.row.searchsorted(high - self.shifts)
        counts = ends - starts
        if counts.sum() > MOST_IN_WINDOW:
            raise Crowded
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        values: Ints = np.concatenate([self.row[start:end] for start, end in spans])
        values += self.shifts.repeat(counts)
        return values


def _subset_sums(sizes: list[int], start: int) -> list[int]:
    """`start` plus each subset's sum, in order of mask."""
    sums = [start]
    for size in sizes:
        sums += [value + size for value in sums]
    return sums


def _rounds(windows: list[tuple[int, int]]) -> Iterator[list[tuple[int, int]]]:
    """Short at first, since what one round finds makes the next one quicker.

    None is longer than 64 windows, so that the deadline is read about ten times a second.
    """
    at = 0
    while at < len(windows):
        length = min(max(at, THREADS), 64)
        yield windows[at : at + length]
        at += length
