"""A quick filter for the values that may lie near one of many others.

It is a Bloom filter with one hash function. The number line is cut into buckets, and a table marks
each bucket that holds a point near some value. Far-apart buckets share a mark, so a probe may pass
in vain. A probe that is near always passes, so the filter bears only on speed.
"""

import numpy as np

from .arrays import Ints

MOST_MARKS = 1 << 20  # so that the table stays in the processor's cache


def near(probes: Ints, values: Ints, low: int, high: int) -> Ints:
    """The probes for which some value may be from probe + low to probe + high."""
    if not len(values):
        return probes[:0]
    count = min(16 << len(values).bit_length(), MOST_MARKS)
    width = high - low
    # A bucket is 2^shift wide: wider than `width`, and otherwise as wide as tells values apart.
    spread = int(np.ptp(values[:: len(values) // 64 | 1]))
    shift = max(width.bit_length(), (spread // count).bit_length() - 2)

    def places(points: Ints) -> Ints:
        buckets = points >> shift
        buckets &= count - 1
        return buckets

    # The probes near a value run from its top down by `width`, so they span at most two buckets.
    tops = values - low if low else values
    spanning = tops[(tops & ((1 << shift) - 1)) < width]
    marks = np.zeros(count, np.bool_)
    marks[places(tops)] = True
    marks[places(spanning - width)] = True
    return probes.compress(marks.take(places(probes), mode="wrap"))
