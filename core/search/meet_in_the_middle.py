"""Meet in the middle: every subset with the least sum at or above a target.

Each half of the items has its own sums, and a subset is one sum from each. Where those are too
many to hold, they are made and matched one window of values at a time, on two threads. Sizes too
long for 64 bits are cut short for the search, and all that comes close is then summed in full.
"""

import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from .arrays import Ints
from .sieve import THREADS, near

ONE_WINDOW = 34  # items, up to which all the sums are matched at once
MOST_ITEMS = 64
SUM_BITS = 61
WINDOW = 1 << 17  # sums, so that a window stays in the processor's cache
SAMPLES = 32  # of each window, to place its edges
CROWDED = 16 * WINDOW
MOST_PAIRS = 2000
FEW = 1 << 13  # sums, which are quicker to sort than to sift

Pair = tuple[int, int]  # what the large items leave of the target, and a sum of the small ones


class Met(NamedTuple):
    excess: int
    masks: list[int]  # none: nothing is within the slack
    ended: bool  # if not, these are only the best that were seen


class Crowded(Exception):
    """Too many sums are equal, or nearly so, to match them one by one."""


class _Half:
    """`start` plus each subset sum of some sizes."""

    def __init__(self, sizes: list[int], start: int) -> None:
        self.sizes, self.start, self.split = sizes, start, len(sizes) // 2
        self.low, self.high = _sums(sizes[: self.split], start), _sums(sizes[self.split :], 0)

    def whole(self) -> Ints:
        return np.add.outer(self.high, self.low).ravel()

    def masks(self, value: int) -> list[int]:
        lows = self._lows
        return [
            high << self.split | low
            for high, part in enumerate(self.high)
            if value - part in lows
            for low in lows[value - part]
        ]

    @cached_property
    def _lows(self) -> dict[int, list[int]]:
        lows = defaultdict(list)
        for mask, value in enumerate(self.low):
            lows[value].append(mask)
        return lows


class _Rows:
    """A half's values as a few shifted copies of one sorted row."""

    def __init__(self, half: _Half) -> None:
        split = min(max(len(half.sizes) - 20, 5), 9)
        self.row = np.sort(_Half(half.sizes[split:], 0).whole())
        self.shifts = np.sort(_sums(half.sizes[:split], half.start))[::-1]
        self.least = int(self.row[0] + self.shifts[-1])
        self.most = int(self.row[-1] + self.shifts[0])

    def sample(self, step: int) -> Ints:
        places = np.arange(0, len(self.row) * len(self.shifts), step | 1)
        return self.shifts[places // len(self.row)] + self.row[places % len(self.row)]

    def between(self, low: int, high: int) -> Ints:
        """From low up to, but not with, high."""
        starts, ends = (self.row.searchsorted(edge - self.shifts) for edge in (low, high))
        counts = ends - starts
        if counts.sum() > CROWDED:
            raise Crowded
        row = self.row
        values: Ints = np.concatenate(
            [row[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
        )
        values += self.shifts.repeat(counts)
        return values


class _Meeting:
    def __init__(self, sizes: list[int], target: int, slack: int) -> None:
        self.sizes, self.target, self.slack = sizes, target, slack
        cut = max(sum(sizes).bit_length() - SUM_BITS, 0)
        short, self.split = [size >> cut for size in sizes], len(sizes) // 2
        # Cutting lowers a sum by less than one for each item.
        self.error = len(sizes) if cut else 0
        self.reach = min(slack >> cut, sum(short))  # the most excess still of interest
        self.sums = _Half(short[: self.split], 0)
        self.needs = _Half([-size for size in short[self.split :]], -(-target >> cut))
        self.pairs: list[Pair] = []

    def match(self, needs: Ints, sums: Ints) -> list[Pair]:
        """The pairs of which one is the best here, if that is within reach."""
        error, reach = self.error, self.reach
        if len(needs) + len(sums) > FEW and len(sums):
            if reach * len(sums) * 64 > np.ptp(sums[::61]).item():
                reach = self._narrowed(reach, np.sort(needs[::11]), np.sort(sums[::11]))
            if len(sums) > 2 * len(needs):  # marking costs more than testing
                sums = near(sums, needs, -reach, error)
            needs = near(needs, sums, -error, reach)
            sums = near(sums, needs, -reach, error)
            needs = near(needs, sums, -error, reach)
        needs, sums = np.sort(needs), np.sort(sums)
        if not len(sums):
            return []
        needs = needs[: needs.searchsorted(sums[-1] + error, "right")]
        starts = sums.searchsorted(needs - error)
        gaps = sums.take(starts) - needs
        # A sum that is not below its need is sure to cover it, however much was cut.
        sure = gaps[gaps >= 0] if error else gaps
        reach = min(reach, sure.min().item() + error) if len(sure) else reach
        close = (gaps <= reach).nonzero()[0]
        starts, needs = starts[close], needs[close]
        ends = sums.searchsorted(needs + reach, "right")
        if (ends - starts).sum() > MOST_PAIRS:
            raise Crowded
        spans = zip(needs.tolist(), starts.tolist(), ends.tolist(), strict=True)
        return [(need, value) for need, start, end in spans for value in sums[start:end].tolist()]

    def _narrowed(self, reach: int, needs: Ints, sums: Ints) -> int:
        """Both arrays are sorted."""
        needs = needs[: needs.searchsorted(sums[-1], "right")]
        if not len(needs):
            return reach
        return min(reach, int((sums[sums.searchsorted(needs)] - needs).min()) + self.error)

    def add(self, pairs: list[Pair]) -> None:
        pairs = self.pairs + pairs
        sure = (value - need + self.error for need, value in pairs if value >= need)
        self.reach = min(self.reach, min(sure, default=self.reach))
        self.pairs = [(need, value) for need, value in pairs if value - need <= self.reach]
        if len(self.pairs) > MOST_PAIRS:
            raise Crowded

    def by_windows(self, most_fits: int, deadline: float) -> bool:
        """Say whether every window was seen. Threads share nothing that changes in a round."""
        if time.monotonic() > deadline:  # before the rows, which take a while to sort
            return False
        needs, sums = _Rows(self.needs), _Rows(self.sums)

        def match(window: Pair) -> list[Pair]:
            low, high = window
            return self.match(
                needs.between(low, high), sums.between(low - self.error, high + self.reach)
            )

        with ThreadPoolExecutor(THREADS) as pool:
            for windows in _rounds(self._windows(needs, sums)):
                if time.monotonic() > deadline:
                    return False
                self.add([pair for pairs in pool.map(match, windows) for pair in pairs])
                if not self.reach and len(self.pairs) > most_fits:
                    return False
        return True

    def _windows(self, needs: _Rows, sums: _Rows) -> list[Pair]:
        """They cover every need that a sum could meet. The narrowest, and so likeliest, lead."""
        low = max(needs.least, sums.least - self.reach)
        high = min(needs.most, sums.most + self.error) + 1
        if low >= high:
            return []
        step = WINDOW // SAMPLES
        sample = np.sort(np.concatenate((needs.sample(step), sums.sample(step))))
        inner = sample[(low < sample) & (sample < high)][SAMPLES::SAMPLES]
        edges = sorted({low, *inner.tolist(), high})
        return sorted(pairwise(edges), key=lambda edge: edge[1] - edge[0])

    def result(self, ended: bool) -> Met:
        by_excess = defaultdict(list)
        best_first = sorted(set(self.pairs), key=lambda p: (p[1] < p[0], p[1] - p[0]))
        for need, value in best_first if ended else best_first[:1]:
            for large, small in product(self.needs.masks(need), self.sums.masks(value)):
                mask = large << self.split | small
                total = sum(size for bit, size in enumerate(self.sizes) if mask >> bit & 1)
                by_excess[total - self.target].append(mask)
        least = min((excess for excess in by_excess if 0 <= excess <= self.slack), default=None)
        return Met(0, [], ended) if least is None else Met(least, by_excess[least], ended)


def _sums(sizes: list[int], start: int) -> list[int]:
    sums = [start]
    for size in sizes:
        sums += [value + size for value in sums]
    return sums


def _rounds(windows: list[Pair]) -> Iterator[list[Pair]]:
    """Short at first, since what one round finds makes the next one quicker."""
    at = 0
    while at < len(windows):
        length = min(max(at, THREADS), 64)
        yield windows[at : at + length]
        at += length


def meet(sizes: list[int], target: int, slack: int, most_fits: int, deadline: float) -> Met:
    """Sizes ascend, and bit i of a mask takes size i. The target is at most their total.

    It stops early where sums crowd, or once more than `most_fits` hit the target exactly.
    """
    meeting = _Meeting(sizes, target, slack)
    try:
        if len(sizes) > ONE_WINDOW:
            return meeting.result(meeting.by_windows(most_fits, deadline))
        meeting.add(meeting.match(meeting.needs.whole(), meeting.sums.whole()))
    except Crowded:
        return meeting.result(False)
    return meeting.result(True)
