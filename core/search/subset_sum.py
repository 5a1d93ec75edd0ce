"""Exact search for the subsets whose sum is the least at or above a target.

A meeting in the middle is quickest where the best subsets are few. The walk is where they abound,
or where bounds cut the search short. The meeting's answer stands only if the walk would have found
the same subsets, so no result depends on which of them ran.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from . import meet_in_the_middle
from .branch_and_bound import LARGEST_INT64, Walk

ALWAYS_MEET = 20  # items, up to which a meeting costs too little to weigh
LIKELY_FITS = 8  # with more exact fits than this to expect, one alone is unlikely
# Up to this many items the walk always lists every tie: in 64 bits, and in Python's integers.
LISTED_ITEMS, LISTED_LONG_ITEMS = 38, 28
SLOW_WALK_ITEMS = 53  # from here on, the walk seldom finds one of a few exact fits in time

Subset = frozenset[int]


@dataclass(frozen=True)
class Found:
    excess: int  # of each subset's sum over the target
    subsets: tuple[Subset, ...]  # none: nothing was found within the slack
    bound: int  # no subset has less excess than this
    proven: bool = True
    listed: bool = True  # the subsets are all that have this excess


@dataclass(frozen=True)
class _Task:
    """The search in a unit that leaves the sizes no common divisor."""

    sizes: Mapping[int, int]
    target: int
    slack: int
    keep: int
    deadline: float
    as_walked: bool

    def solve(self, start: Subset | None, seed: int) -> Found:
        count = len(self.sizes)
        fits = (
            0
            if count <= ALWAYS_MEET
            else self._fits()
            if count <= meet_in_the_middle.MOST_ITEMS
            else math.inf
        )
        worth, met = fits < max(LIKELY_FITS, self._most_fits), None
        if (
            worth
            and count <= meet_in_the_middle.ONE_WINDOW
            and (met := self._meet(self.slack)).proven
        ):
            return met
        walk = Walk(self.sizes, self.target, self.slack, self.keep, seed)
        if start is not None:
            walk.record(sum(self.sizes[item] for item in start) - self.target, start)
        if worth and not met:
            # A short walk may settle it, and otherwise leaves the meeting a small slack.
            if (walked := self._walk(walk, self._pause(fits))).proven:
                return walked
            if (met := self._meet(min(walk.best, self.slack))).proven:
                return met
        walked = self._walk(walk, math.inf)
        better = met and met.subsets and not walked.proven and met.excess < walked.excess
        return met if met and better else walked

    def _pause(self, fits: float) -> int:
        """The walk's work before a meeting. More where that would most likely be in vain."""
        sums = 1 << len(self.sizes) // 2
        in_vain = fits > 2 * max(self._most_fits, 1) and not self._takes_first_fit
        return 2 * sums if in_vain else min(max(sums >> 5, 2**14), 2**22)

    @property
    def _takes_first_fit(self) -> bool:
        """A meeting's rounds come in a fixed order, so its first fit is the same on any machine."""
        return (
            len(self.sizes) >= SLOW_WALK_ITEMS
            and not sum(self.sizes.values()) >> meet_in_the_middle.SUM_BITS
        )

    @property
    def _most_fits(self) -> int:
        """The walk gives up listing exact fits after a while, and so may not find them all."""
        long = sum(self.sizes.values()) >= LARGEST_INT64
        if len(self.sizes) <= (LISTED_LONG_ITEMS if long else LISTED_ITEMS):
            return self.keep + 1
        return 0 if self.as_walked or self._takes_first_fit else 1

    def _fits(self) -> float:
        """About how many subsets hit the target exactly, if their sums are normally spread."""
        sizes = self.sizes.values()
        squares = sum(size * size for size in sizes)
        off_center = (2 * self.target - sum(sizes)) ** 2 / (2 * squares)
        return math.exp(len(sizes) * math.log(2) - off_center - math.log(3 * squares // 2) / 2)

    def _walk(self, walk: Walk, pause: float) -> Found:
        ended = walk.run(self.deadline, pause)
        listed = ended and len(walk.subsets) <= self.keep
        return Found(walk.best, tuple(walk.subsets), 0, ended or not walk.best, listed)

    def _meet(self, slack: int) -> Found:
        """Proven only where the walk would find the same subsets, or would be too slow to."""
        items = sorted(self.sizes, key=self.sizes.__getitem__)
        sizes, most_fits = [self.sizes[item] for item in items], self._most_fits
        excess, masks, ended = meet_in_the_middle.meet(
            sizes, self.target, slack, most_fits, self.deadline
        )
        subsets = tuple(
            frozenset(item for bit, item in enumerate(items) if mask >> bit & 1)
            for mask in masks[: self.keep + 1]
        )
        if self._takes_first_fit and masks and not excess:
            return Found(0, subsets, 0, listed=False)
        proven = ended and len(masks) <= (self.keep + 1 if excess else most_fits)
        return Found(excess, subsets, 0, proven, proven and len(masks) <= self.keep)


def _greedy(sizes: Mapping[int, int], target: int) -> tuple[int, Subset]:
    """A fair subset at once, so that there is an answer whenever time runs out."""
    taken: list[int] = []
    endings = []
    for item in sorted(sizes, key=lambda item: (-sizes[item], item)):
        if sizes[item] < target:
            target -= sizes[item]
            taken.append(item)
        else:
            endings.append((sizes[item] - target, len(taken), item))
    excess, length, last = min(endings)
    return excess, frozenset([*taken[:length], last])


def least_sum(
    sizes: Mapping[int, int],
    target: int,
    slack: int,
    *,
    keep: int,
    deadline: float,
    seed: int,
    as_walked: bool = False,
) -> Found:
    """Find the least sum from target to target + slack, and list its subsets up to `keep`.

    Sizes are above zero. The deadline is a time.monotonic() value. With `as_walked`, a lone exact
    fit is called listed only if the walk alone would call it so.
    """
    nothing = Found(0, (), slack + 1)
    if target <= 0:
        return Found(-target, (frozenset(),), -target) if -target <= slack else nothing
    if sum(sizes.values()) < target:
        return nothing
    first_excess, first = _greedy(sizes, target)
    slack = min(slack, first_excess)
    usable = {item: size for item, size in sizes.items() if size <= target + slack}
    spare = sum(usable.values()) - target
    if spare < 0:
        return nothing
    needed = frozenset(item for item, size in usable.items() if size > spare)
    free = {item: size for item, size in usable.items() if item not in needed}
    target -= sum(usable[item] for item in needed)
    unit = math.gcd(*free.values()) or 1
    bound = max(-target, -target % unit)
    if bound > slack:
        return nothing
    if target <= 0:
        return Found(bound, (needed,), bound)

    in_units = {item: size // unit for item, size in free.items()}
    start = first - needed if first_excess <= slack else None
    task = _Task(
        in_units, (target + bound) // unit, (slack - bound) // unit, keep, deadline, as_walked
    )
    found = task.solve(start, seed)
    if not found.subsets:
        return nothing if found.proven else Found(0, (), bound, proven=False, listed=False)
    excess = bound + found.excess * unit
    subsets = tuple(sorted((subset | needed for subset in found.subsets), key=sorted))
    if found.proven:
        return Found(excess, subsets, excess, listed=found.listed)
    # An unfinished search may hold an item that it does not need.
    trimmed = set(subsets[0])
    for item in sorted(trimmed, key=lambda item: (-sizes[item], item)):
        if sizes[item] <= excess:
            trimmed.remove(item)
            excess -= sizes[item]
    return Found(excess, (frozenset(trimmed),), bound, proven=False, listed=False)
