"""Solve a knapsack (see knapsack.py) by beam search over partial solutions, from both ends.

A state is a partial solution: a choice among the items decided so far, with its size and profit.
One list of states decides the items from the largest down, and another from the smallest up.
When every item is decided, the two lists are joined, as in meet in the middle.

A state leaves its list for one of three reasons.

1. It cannot become feasible: its size is out of reach of the limits, or its upper bound is
   below `min_profit`.
2. The list is wider than the beam, and it is among the least promising.
3. It is dominated: another state has the same size and at least its profit.

Reasons 1 and 3 lose no best solution, and are decided on integers. Reason 2 may lose one, so the
search reports an upper bound on all that it discarded that way. If it discarded nothing, its
answer is optimal. Floats only choose which states to discard, so they cannot make a claim false.
"""

import math
import time
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .knapsack import Item, Knapsack, Relaxation, divide_up
from .subset_sum import least_sum

# Work is counted in array elements, not seconds, so that it is the same on every machine.
STEP_WORK = 1000  # the fixed cost of deciding one item
PYTHON_INT_COST = 6
LARGEST_INT64 = 1 << 62  # past this, arrays hold Python integers
BITS = 30  # reduced costs are rounded up to this many, so that their products fit 64
NARROWEST = 8  # the fewest states that a beam keeps

Array = NDArray[Any]


class OutOfBudget(Exception):
    """The search has used up its time or its work."""


@dataclass
class Budget:
    """Allows `work`, and after that only until the deadline."""

    work: int
    deadline: float = -math.inf

    def spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0 and time.monotonic() > self.deadline:
            raise OutOfBudget


class Searched(NamedTuple):
    best: frozenset[int] | None  # the keys of the best feasible solution seen
    discarded_bound: Fraction | None  # on the score of those not seen; None if all were


def _dtype(amounts: list[int]) -> Any:
    return np.int64 if sum(map(abs, amounts)) < LARGEST_INT64 else object


class _StateBounds:
    """One relaxation's upper bound for every state of a list.

    A state's bound is a constant, plus the reduced costs of the items that it took, plus those of
    the undecided items that fill its remaining capacity in order of efficiency, the last in part.
    Costs are counted in steps large enough for 64-bit arithmetic. All rounding is upward.
    """

    def __init__(self, sack: Knapsack, relaxation: Relaxation, dtype: Any) -> None:
        items = relaxation.costs
        self.position = {item.key: at for at, item in enumerate(items)}
        self.scale = relaxation.scale
        self.step = (max(abs(item.cost) for item in items) >> BITS) + 1
        self.sizes = np.array([item.size for item in items], dtype)
        self.costs = np.array([divide_up(item.cost, self.step) for item in items], np.int64)
        # A fraction of an item needs only the leading BITS + 1 bits of its size.
        self.shifts = np.array([max(item.size.bit_length() - BITS - 1, 0) for item in items], dtype)
        self.short_sizes = (self.sizes >> self.shifts).astype(np.int64)
        self.constant = relaxation.scaled_bound - sum(item.cost for item in items if item.cost > 0)
        needed = divide_up(sack.min_profit * self.scale - self.constant, self.step)
        self.needed_cost = max(needed, -len(items) << BITS)  # no sum of costs is lower
        self.widest_surplus = int(self.costs[self.costs > 0].sum()) - self.needed_cost + 2
        self.state_costs = np.zeros(1, np.int64)

    def branch(self, key: int) -> None:
        """The states without this item come first, and then those with it."""
        at = self.position[key]
        self.state_costs = np.concatenate((self.state_costs, self.state_costs + self.costs[at]))
        self.sizes[at] = self.costs[at] = 0

    def keep(self, states: Array) -> None:
        self.state_costs = self.state_costs[states]

    def surpluses(self, capacities: Array) -> Array:
        """How far each state's bound is above `min_profit`, in steps, and never too little.

        The bound counts the whole break item, of cost c and size s, and takes off c * h / s for the
        overhang h, where 0 ≤ h ≤ s. To fit 64 bits, h and s lose the same low bits and become h'
        and s'. That moves the bound by less than one step, so adding one keeps it an upper bound.

        If no bits are lost, nothing moves. Otherwise s' ≥ 2^BITS, and h / s = (h' + a) / (s' + b),
        where the lost parts a and b are at least 0 and below 1. Then

            h / s - h' / s' = (a - b * h' / s') / (s' + b).

        Since h' ≤ s', the numerator is strictly between -1 and 1, so the two ratios differ by less
        than 1 / 2^BITS. The step is chosen so that |c| ≤ 2^BITS, so c times that is less than one.
        The division rounds down what is taken off, which can only raise the bound.
        """
        filled = self.sizes.cumsum()
        last = filled.searchsorted(capacities)  # each state's break item
        overhang = ((filled[last] - capacities) >> self.shifts[last]).astype(np.int64, copy=False)
        overhang_cost = self.costs[last] * overhang // self.short_sizes[last]
        filling = (self.costs.cumsum() + (1 - self.needed_cost))[last]
        return self.state_costs + filling - overhang_cost

    def as_profit(self, surplus: int) -> int:
        return ((surplus + self.needed_cost) * self.step + self.constant) // self.scale


class _Step(NamedTuple):
    """How to trace a state back over one item."""

    key: int
    states_before: int
    sources: Array  # each state's place in the doubled list: the second half took the item


class _States:
    """The partial solutions over the items decided so far, in order of size."""

    def __init__(self, sack: Knapsack, target_size: int) -> None:
        sizes = [item.size for item in sack.items]
        self.sack, self.target_size = sack, target_size
        self.undecided_size = sum(sizes)
        self.sizes = np.zeros(1, _dtype([2 * size for size in sizes]))
        self.profits = np.zeros(1, _dtype([item.profit for item in sack.items]))
        self.bounds = [_StateBounds(sack, r, self.sizes.dtype) for r in sack.relaxations()]
        self.steps: list[_Step] = []
        self.discarded_bound: int | None = None  # no discarded state leads to more profit
        has_python_ints = object in (self.sizes.dtype, self.profits.dtype)
        self.work_per_state = PYTHON_INT_COST if has_python_ints else 1

    def __len__(self) -> int:
        return len(self.sizes)

    def branch(self, item: Item, width: int) -> None:
        """Extend each state with and without the item, and keep at most `width`."""
        sack = self.sack
        sizes = np.concatenate((self.sizes, self.sizes + item.size))
        profits = np.concatenate((self.profits, self.profits + item.profit))
        self.undecided_size -= item.size

        # 1. Drop the states that cannot become feasible.
        can_fill = sizes >= sack.min_size - self.undecided_size
        fitting = np.flatnonzero(can_fill & (sizes <= sack.max_size))
        for bounds in self.bounds:
            bounds.branch(item.key)
            bounds.keep(fitting)
        capacities = sack.max_size - sizes[fitting]
        surpluses = [bounds.surpluses(capacities) for bounds in self.bounds]
        alive = np.flatnonzero(np.minimum(surpluses[0], surpluses[-1]) >= 0)  # places in `fitting`

        # 2. Narrow the rest to the beam.
        if len(alive) > width:
            surpluses = [surplus[alive] for surplus in surpluses]
            alive = alive[self._most_promising(surpluses, sizes[fitting[alive]], width)]

        # 3. Drop the dominated. Each half is in order of size, so this sort is a merge.
        alive = alive[sizes[fitting[alive]].argsort(kind="stable")]
        kept = fitting[alive]
        first = np.flatnonzero(sizes[kept[1:]] == sizes[kept[:-1]])  # of a pair of equal sizes
        if len(first):
            poorer = np.where(profits[kept[first]] >= profits[kept[first + 1]], first + 1, first)
            alive, kept = np.delete(alive, poorer), np.delete(kept, poorer)

        for bounds in self.bounds:
            bounds.keep(alive)
        self.steps.append(_Step(item.key, len(self), kept.astype(np.int32)))
        self.sizes, self.profits = sizes[kept], profits[kept]

    def _most_promising(self, surpluses: list[Array], sizes: Array, width: int) -> Array:
        """A mask of at most `width` states. The others count toward `discarded_bound`."""
        pairs = list(zip(self.bounds, surpluses, strict=True))
        promise = sum(surplus / bounds.widest_surplus for bounds, surplus in pairs)
        # Among equal bounds, a state that needs half of the undecided size has most ways to finish.
        share_needed = ((self.target_size - sizes) / (self.undecided_size + 1)).astype(float)
        promise = promise - np.abs(share_needed - 0.5) / 1000
        cut = len(sizes) - width - 1
        chosen: Array = promise > np.partition(promise, cut)[cut]
        bound = min(bounds.as_profit(int(surplus[~chosen].max())) for bounds, surplus in pairs)
        if self.discarded_bound is None or bound > self.discarded_bound:
            self.discarded_bound = bound
        return chosen

    def keys(self, state: int) -> set[int]:
        """The items that a state took."""
        taken = set()
        for step in reversed(self.steps):
            took, state = divmod(int(step.sources[state]), step.states_before)
            if took:
                taken.add(step.key)
        return taken


def _range_maxima(values: Array, starts: Array, ends: Array) -> Array:
    """The maximum of each range, none of them empty, by a sparse table built a level at a time."""
    maxima, span = values[starts], 1
    ranges = np.arange(len(starts))
    while True:
        # Each value now stands for `span` in a row, and two cover a range up to twice that.
        maxima[ranges] = np.maximum(values[starts[ranges]], values[ends[ranges] - span])
        ranges = ranges[ends[ranges] - starts[ranges] > 2 * span]
        if not len(ranges):
            return maxima
        values, span = np.maximum(values[:-span], values[span:]), 2 * span


def _first_with_value(values: Array, wanted: Array, starts: Array) -> Array:
    """For each wanted value, its first place at or after its start. There must be one."""
    order = values.argsort(kind="stable")
    ordered = values[order]
    # One integer for each pair of a value and a place, which sorts as the pair does.
    pairs = ordered.searchsorted(ordered) * len(values) + order
    places: Array = order[pairs.searchsorted(ordered.searchsorted(wanted) * len(values) + starts)]
    return places


def _join(sack: Knapsack, large: _States, small: _States) -> frozenset[int] | None:
    """The feasible pair of states with the most profit, and among those the least size."""
    starts = small.sizes.searchsorted(sack.min_size - large.sizes)
    ends = small.sizes.searchsorted(sack.max_size - large.sizes, "right")
    matched = np.flatnonzero(starts < ends)  # the large states that some small one completes
    if not len(matched):
        return None
    small_profits = _range_maxima(small.profits, starts[matched], ends[matched])
    profits = large.profits[matched] + small_profits
    if profits.max() < sack.min_profit:
        return None
    is_best = profits == profits.max()
    matched = matched[is_best]
    partners = _first_with_value(small.profits, small_profits[is_best], starts[matched])
    at = (large.sizes[matched] + small.sizes[partners]).argmin()
    return sack.taken | large.keys(matched[at]) | small.keys(partners[at])


def beam_search(sack: Knapsack, width: int, budget: Budget, *, prefer_small: bool) -> Searched:
    """One search with a beam of about `width` states. Raises OutOfBudget.

    Of the solutions that it sees, it gives the most profit, and among those the least size.
    `prefer_small` steers the beam toward `min_size`, and otherwise it aims at `max_size`.
    """
    if not sack.items:
        return Searched(sack.taken, None)
    items = sorted(sack.items, key=lambda item: (item.size, item.key))
    target_size = sack.min_size if prefer_small else sack.max_size
    large, small = _States(sack, target_size), _States(sack, target_size)
    while items and len(large) and len(small):
        # The shorter list grows, and the small items' list also once the other has overflowed.
        has_overflowed = large.discarded_bound is not None
        if len(small) < width and (has_overflowed or len(small) < len(large)):
            # It can only double, so this list never discards a state.
            states, item, limit = small, items.pop(0), 2 * width
        else:
            # Most of the work is best spent just before the two ends meet.
            states, item = large, items.pop()
            limit = max(2 * width // (1 + len(items) // 2), NARROWEST)
        budget.spend(STEP_WORK + len(states) * states.work_per_state)
        states.branch(item, limit)
    bound = None if large.discarded_bound is None else sack.score(large.discarded_bound)
    return Searched(_join(sack, large, small), bound)


def solve_subset_sum(sack: Knapsack, deadline: float) -> tuple[frozenset[int] | None, bool]:
    """The best solution where profits equal sizes, and whether that was proven by the deadline.

    The largest total within the capacity is the one that leaves out the least.
    """
    sizes = {item.key: item.size for item in sack.items}
    must_leave = sum(sizes.values()) - sack.max_size
    slack = sack.max_size - max(sack.min_size, sack.min_profit)
    left_out = least_sum(sizes, must_leave, slack, keep=0, deadline=deadline, seed=0)
    if not left_out.subsets:
        return None, left_out.proven
    return sack.taken.union(sizes) - left_out.subsets[0], left_out.proven
