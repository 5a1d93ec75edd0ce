"""Search a knapsack from both ends: the loads of its large items meet those of its small ones.

A load is dropped by an integer bound, or set aside when there are more than a pass allows.
A pass that sets none aside has seen every load. Floats only choose which to set aside.
"""

import math
import time
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .knapsack import Item, Knapsack, Relaxation
from .subset_sum import least_sum

# Work is counted in array elements, not seconds, so that it is the same on every machine.
STEP_WORK = 1000  # the fixed cost of one step
PYTHON_INT_COST = 6
LARGEST_INT64 = 1 << 62  # past this, arrays hold Python integers
BITS = 30  # costs are rounded up to this many, so that their products fit
NARROWEST = 8

Array = NDArray[Any]


class Spent(Exception):
    """The search has used up its time or its work."""


@dataclass
class Meter:
    """Allows `work`, and after that only until the deadline."""

    work: int
    deadline: float = -math.inf

    def spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0 and time.monotonic() > self.deadline:
            raise Spent


def _kind(amounts: list[int]) -> Any:
    return np.int64 if sum(map(abs, amounts)) < LARGEST_INT64 else object


class _Outlook:
    """One relaxation's bound on each load, with the items not yet decided taken in fractions."""

    def __init__(self, sack: Knapsack, relaxation: Relaxation, kind: Any) -> None:
        items = relaxation.items
        self.place = {item.pea: at for at, item in enumerate(items)}
        step = (max(abs(item.profit) for item in items) >> BITS) + 1
        self.sizes = np.array([item.size for item in items], kind)
        self.costs = np.array([-(-item.profit // step) for item in items], np.int64)
        self.shifts = np.array([max(item.size.bit_length() - BITS - 1, 0) for item in items], kind)
        self.short_sizes = (self.sizes >> self.shifts).astype(np.int64)
        self.step, self.scale = step, relaxation.scale
        self.origin = relaxation.peak - sum(item.profit for item in items if item.profit > 0)
        least = -((self.origin - sack.need * self.scale) // step)
        self.least = max(least, -len(items) << BITS)
        self.spare = int(self.costs[self.costs > 0].sum()) - self.least + 2
        self.paid = np.zeros(1, np.int64)  # by each load

    def decide(self, pea: int) -> None:
        at = self.place[pea]
        self.paid = np.concatenate((self.paid, self.paid + self.costs[at]))
        self.sizes[at] = self.costs[at] = 0

    def margins(self, rooms: Array) -> Array:
        """At least how far each load's bound is above the need. The items left fill each room."""
        ends = self.sizes.cumsum()
        last = ends.searchsorted(rooms)
        over = ((ends[last] - rooms) >> self.shifts[last]).astype(np.int64, copy=False)
        # Shortened sizes move this by at most one, which is added back.
        unused = self.costs[last] * over // self.short_sizes[last]
        return self.paid + (self.costs.cumsum() + (1 - self.least))[last] - unused

    def profit(self, margin: int) -> int:
        return ((margin + self.least) * self.step + self.origin) // self.scale


class _Loads:
    """The ways to take the items decided so far that may still meet the need, by size."""

    def __init__(self, sack: Knapsack, aim: int) -> None:
        sizes = [item.size for item in sack.items]
        self.aim = aim  # the size that the loads worth keeping can best reach
        self.sack, self.rest = sack, sum(sizes)
        self.sizes = np.zeros(1, _kind(sizes * 2))
        self.profits = np.zeros(1, _kind([item.profit for item in sack.items]))
        self.outlooks = [_Outlook(sack, r, self.sizes.dtype) for r in sack.relaxations()]
        self.trail: list[tuple[int, int, Array]] = []  # PEA, loads before it, and their sources
        self.unseen: int | None = None  # no load that was set aside leads to more profit
        self.cost = PYTHON_INT_COST if object in (self.sizes.dtype, self.profits.dtype) else 1

    def __len__(self) -> int:
        return len(self.sizes)

    def decide(self, item: Item, width: int) -> None:
        """Extend each load with and without the item, and keep at most `width`."""
        sizes = np.concatenate((self.sizes, self.sizes + item.size))
        profits = np.concatenate((self.profits, self.profits + item.profit))
        self.rest -= item.size
        kept = np.flatnonzero((sizes >= self.sack.low - self.rest) & (sizes <= self.sack.high))
        rooms = self.sack.high - sizes[kept]
        for outlook in self.outlooks:
            outlook.decide(item.pea)
            outlook.paid = outlook.paid[kept]
        margins = [outlook.margins(rooms) for outlook in self.outlooks]
        alive = np.flatnonzero(np.minimum(margins[0], margins[-1]) >= 0)
        if len(alive) > width:
            alive = self._most_promising(
                alive, [m[alive] for m in margins], self.aim - sizes[kept[alive]], width
            )
        alive = alive[sizes[kept[alive]].argsort(kind="stable")]  # merges two sorted runs
        kept = kept[alive]
        same = np.flatnonzero(sizes[kept[1:]] == sizes[kept[:-1]])
        if len(same):
            poorer = same + (profits[kept[same]] >= profits[kept[same + 1]])
            alive, kept = np.delete(alive, poorer), np.delete(kept, poorer)
        for outlook in self.outlooks:
            outlook.paid = outlook.paid[alive]
        self.trail.append((item.pea, len(self), kept.astype(np.int32)))
        self.sizes, self.profits = sizes[kept], profits[kept]

    def _most_promising(
        self, alive: Array, margins: list[Array], rooms: Array, width: int
    ) -> Array:
        pairs = list(zip(self.outlooks, margins, strict=True))
        merit = sum(margin / outlook.spare for outlook, margin in pairs)
        # Among equal bounds, a load that leaves room for half the rest has most ways to finish.
        merit = merit - np.abs((rooms / (self.rest + 1)).astype(float) - 0.5) / 1000
        chosen = merit > np.partition(merit, len(alive) - width - 1)[len(alive) - width - 1]
        unseen = min(outlook.profit(int(margin[~chosen].max())) for outlook, margin in pairs)
        self.unseen = unseen if self.unseen is None else max(unseen, self.unseen)
        return alive[chosen]

    def peas(self, at: int) -> set[int]:
        taken = set()
        for pea, before, sources in reversed(self.trail):
            took, at = divmod(int(sources[at]), before)
            if took:
                taken.add(pea)
        return taken


def _greatest(values: Array, starts: Array, ends: Array) -> Array:
    """The greatest of each run of values. No run is empty."""
    greatest, span = values[starts], 1
    runs = np.arange(len(starts))
    while True:
        # Each value now stands for `span` in a row, and two of them cover a run up to twice that.
        greatest[runs] = np.maximum(values[starts[runs]], values[ends[runs] - span])
        runs = runs[ends[runs] - starts[runs] > 2 * span]
        if not len(runs):
            return greatest
        values, span = np.maximum(values[:-span], values[span:]), 2 * span


def _meet(sack: Knapsack, large: _Loads, small: _Loads) -> frozenset[int] | None:
    """The lightest of the most profitable pairs of loads."""
    starts = small.sizes.searchsorted(sack.low - large.sizes)
    ends = small.sizes.searchsorted(sack.high - large.sizes, "right")
    able = np.flatnonzero(starts < ends)
    if not len(able):
        return None
    endings = _greatest(small.profits, starts[able], ends[able])
    profits = large.profits[able] + endings
    if (most := profits.max()) < sack.need:
        return None
    able, endings = able[profits == most], endings[profits == most]
    # Each one's lightest ending is the first in its run with that profit.
    order = small.profits.argsort(kind="stable")
    ranked = small.profits[order]
    keys = ranked.searchsorted(ranked) * len(small) + order
    firsts = order[keys.searchsorted(ranked.searchsorted(endings) * len(small) + starts[able])]
    at = (large.sizes[able] + small.sizes[firsts]).argmin()
    return sack.taken | large.peas(able[at]) | small.peas(firsts[at])


def search(
    sack: Knapsack, width: int, meter: Meter, lightly: bool
) -> tuple[frozenset[int] | None, Fraction | None]:
    """The best load seen, and a bound on the score of those not seen, if there are any."""
    if not sack.items:
        return sack.taken, None
    items = sorted(sack.items, key=lambda item: (item.size, item.pea))
    aim = sack.low if lightly else sack.high
    large, small = _Loads(sack, aim), _Loads(sack, aim)
    while items and len(large) and len(small):
        if len(small) < len(large) + (large.unseen is not None) * width and len(small) < width:
            loads, item, most = small, items.pop(0), 2 * width
        else:
            # Most of the work is best spent just before the two ends meet.
            loads, item = large, items.pop()
            most = max(2 * width // (1 + len(items) // 2), NARROWEST)
        meter.spend(STEP_WORK + len(loads) * loads.cost)
        loads.decide(item, most)
    unseen = None if large.unseen is None else sack.score(large.unseen)
    return _meet(sack, large, small), unseen


def heaviest(sack: Knapsack, deadline: float) -> tuple[frozenset[int] | None, bool]:
    """The best load of a subset sum, and whether that is proven. It leaves out the least."""
    sizes = {item.pea: item.size for item in sack.items}
    least_left, slack = sum(sizes.values()) - sack.high, sack.high - max(sack.low, sack.need)
    left = least_sum(sizes, least_left, slack, keep=0, deadline=deadline, seed=0)
    return sack.taken.union(sizes) - left.subsets[0] if left.subsets else None, left.proven
