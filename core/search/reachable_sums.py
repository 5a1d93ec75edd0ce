"""Subset sum for small integers: one subset with the least sum at or above a need.

Method. Dynamic programming over the reachable sums, which are the bits of one long integer: bit s
is set when some of the items so far add up to s. An item adds a copy of those bits, shifted by its
size. The work is about items × need / 64, and there is no time limit.

Why it is right. Take any best subset, and its last item. The others add up to less than the need,
or the subset would not be the best. So it is enough to keep the sums below the need, and to try
each item as the one that reaches it. A shortcut comes first, but it stands only if it hits the need
exactly, which nothing can beat.
"""

import math

import numpy as np

from .arrays import Ints, Mask


def least_at_least(amounts: Ints, need: int) -> Mask:
    """The items whose sum is the least that is `need` or more, for 0 < need <= their total."""
    unit = math.gcd(*amounts.tolist())
    sizes = [amount // unit for amount in amounts.tolist()]
    need = -(-need // unit)  # rounded up
    items = [item for item, size in enumerate(sizes) if size]

    chosen = _try_exact_fit(sizes, items, need)
    if sum(sizes[item] for item in chosen) != need:
        chosen = _least(sizes, items, need)
    kept = np.zeros(len(sizes), bool)
    kept[chosen] = True
    return kept


def _try_exact_fit(sizes: list[int], items: list[int], need: int) -> list[int]:
    """Take large items in their order, until the small ones can most likely make up the rest."""
    small = sorted(items, key=sizes.__getitem__)[: max(32, len(items) // 8)]
    half = sum(sizes[item] for item in small) // 2  # where their sums lie thickest
    chosen = []
    for item in sorted(set(items).difference(small)):
        if need > half and need - sizes[item] >= half // 2:
            chosen.append(item)
            need -= sizes[item]
    if 0 < need <= 2 * half:
        chosen += _least(sizes, small, need)
    return chosen


def _least(sizes: list[int], items: list[int], need: int) -> list[int]:
    # Keeping the sums of every step could take gigabytes. Keep a few, and redo the rest later.
    interval = math.isqrt(len(items)) + 1
    checkpoints = []
    below_need = (1 << need) - 1
    reachable = 1
    best, last = sum(sizes) + 1, 0  # the least sum, and the step that adds its last item
    for step, item in enumerate(items):
        if step % interval == 0:
            checkpoints.append(reachable)
        least_before = max(need - sizes[item], 0)
        if enough := reachable >> least_before:
            total = least_before + _lowest_bit(enough) + sizes[item]
            if total < best:
                best, last = total, step
            if best == need:
                break
        if sizes[item] < need:
            reachable |= (reachable << sizes[item]) & below_need

    # Going back, an item is taken only if what is left could not be reached without it.
    chosen = [items[last]]
    left = best - sizes[items[last]]
    for first in reversed(range(0, last, interval)):
        run = items[first : min(first + interval, last)]
        up_to_left = (2 << left) - 1
        before = [checkpoints[first // interval] & up_to_left]
        for item in run[:-1]:
            shifted = before[-1] << min(sizes[item], need)
            before.append(before[-1] | (shifted & up_to_left))
        for item, sums in zip(reversed(run), reversed(before), strict=True):
            if not (sums >> left) & 1:
                chosen.append(item)
                left -= sizes[item]
    return chosen


def _lowest_bit(bits: int) -> int:
    return (bits & -bits).bit_length() - 1
