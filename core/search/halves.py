"""Option 1 for many values of T at once, from two tables of subset sums that all of them share."""

from copy import copy

import numpy as np

from ..rules.preference import most_rounded
from .arrays import Ints, Mask

MOST_ITEMS = 40  # two tables of a million sums
MOST_TIES = 4096
LARGEST_SUM = 1 << 61


def subset_sums(sizes: list[int]) -> tuple[Ints, Ints]:
    """Every subset's sum in ascending order, and its mask, with a bit for each item."""
    sums, masks = np.zeros((2, 1), np.int64)
    for bit, size in enumerate(sizes):
        sums = np.concatenate((sums, sums + size))
        order = sums.argsort(kind="stable")  # only merges the two runs
        sums, masks = sums[order], np.concatenate((masks, masks | 1 << bit))[order]
    return sums, masks


class Halves:
    """Sizes ascend, so the highest bit of a subset's mask is its largest item."""

    def __init__(self, sizes: list[int]) -> None:
        self.split = (len(sizes) + 1) // 2
        self._rounded = np.array([0, *map(most_rounded, sizes)], np.int64)
        low, self._low_mask = subset_sums(sizes[: self.split])
        # One entry past the end stands for "cannot reach T", and is never the least.
        self._low = np.append(low, 2 * LARGEST_SUM)
        self._high, self._high_mask = (a[::-1].copy() for a in subset_sums(sizes[self.split :]))

    def without(self, mask: int) -> "Halves":
        """With these items in no subset. Sifting the tables is far quicker than sorting anew."""
        return Halves._sift(copy(self), mask)

    def _sift(self, mask: int) -> "Halves":
        if out := mask & ((1 << self.split) - 1):
            kept = np.flatnonzero(self._low_mask & out == 0)
            self._low_mask, self._low = self._low_mask[kept], self._low[np.append(kept, -1)]
        if out := mask >> self.split:
            kept = np.flatnonzero(self._high_mask & out == 0)
            self._high_mask, self._high = self._high_mask[kept], self._high[kept]
        return self

    def best(self, target: int) -> tuple[int, list[int]] | None:
        """The white space of rules 1 and 2, and every subset with it; None for too many."""
        needs = target - self._high
        excess = self._low.take(self._low.searchsorted(needs)) - needs
        least = excess.item(excess.argmin())
        masks = self._subsets(needs, least, excess == least)
        if masks is None or least <= self._rounded[max(masks).bit_length()]:
            return None if masks is None else (least, masks)
        # More white space may still round up. The largest item decides, in whichever half it is.
        able = excess[(excess <= self._room(self._high_mask, self.split)) & (self._high_mask > 0)]
        alone = self._low[:-1] - target
        alone = alone[(alone >= 0) & (alone <= self._room(self._low_mask, 0))]
        if not len(able) + len(alone):
            return least, masks
        least = int(np.concatenate((able, alone)).min())
        masks = self._subsets(needs, least, excess <= least)
        return None if masks is None else (least, masks)

    def _room(self, masks: Ints, first: int) -> Ints:
        """The most white space that each subset's largest item rounds up."""
        return self._rounded[first + np.frexp(masks)[1]]  # the exponent is the bit length

    def _subsets(self, needs: Ints, excess: int, among: Mask) -> list[int] | None:
        rows = among.nonzero()[0]
        wanted = needs[rows] + excess
        starts, ends = self._low.searchsorted(wanted), self._low.searchsorted(wanted, "right")
        masks: list[int] = []
        for at in (ends > starts).nonzero()[0][: MOST_TIES + 1].tolist():
            start, end = starts.item(at), ends.item(at)
            if len(masks) + end - start > MOST_TIES:
                return None
            high = self._high_mask.item(rows.item(at)) << self.split
            masks += [high | low for low in self._low_mask[start:end].tolist()]
        return masks
