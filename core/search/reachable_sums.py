"""The exact choice within the ring that would cross the target."""

import math

import numpy as np

from .arrays import Ints, Mask


def least_at_least(people: Ints, need: int) -> Mask:
    """The cells whose population is the least that is `need` or more, for 0 < need <= all."""
    sizes: list[int] = people.tolist()
    populated = [at for at, size in enumerate(sizes) if size]
    unit = math.gcd(*sizes)
    sizes, need = [size // unit for size in sizes], -(-need // unit)

    # An exact fit cannot be beaten, and in a large ring the small cells nearly always give one.
    # So first take the others in order of row. The kept cells need not touch one another.
    small = sorted(populated, key=sizes.__getitem__)[: max(32, len(populated) // 8)]
    left, spare = need, sum(sizes[at] for at in small) // 2
    chosen = []
    for at in sorted(set(populated).difference(small)):
        if left - sizes[at] >= spare // 2 and left > spare:
            chosen.append(at)
            left -= sizes[at]
    rest = _least(sizes, small, left) if 0 < left <= 2 * spare else []
    chosen += rest
    if sum(sizes[at] for at in chosen) != need:
        chosen = _least(sizes, populated, need)
    kept = np.zeros(len(sizes), bool)
    kept[chosen] = True
    return kept


def _least(sizes: list[int], among: list[int], need: int) -> list[int]:
    """Subset sum on a bitset: bit s is set when some cells hold exactly s people."""
    # Keeping every step for the walk back could take gigabytes; keep a few and redo the rest.
    stride = math.isqrt(len(among)) + 1
    below = (1 << need) - 1
    checkpoints, reachable = [], 1
    best, last = sum(sizes) + 1, 0
    for step, at in enumerate(among):
        if step % stride == 0:
            checkpoints.append(reachable)
        # Only sums below the need are kept, and each cell is tried as the one that passes it.
        skip = max(need - sizes[at], 0)
        if enough := reachable >> skip:
            total = skip + (enough & -enough).bit_length() - 1 + sizes[at]
            if total < best:
                best, last = total, step
            if best == need:
                break
        if sizes[at] < need:
            reachable |= (reachable << sizes[at]) & below

    chosen, left = [among[last]], best - sizes[among[last]]
    for first in reversed(range(0, last, stride)):
        run = among[first : min(first + stride, last)]
        within = (2 << left) - 1
        before = [checkpoints[first // stride] & within]
        for at in run[:-1]:
            before.append(before[-1] | (before[-1] << min(sizes[at], need)) & within)
        for at, sums in zip(reversed(run), reversed(before), strict=True):
            if not sums >> left & 1:
                chosen.append(at)
                left -= sizes[at]
    return chosen
