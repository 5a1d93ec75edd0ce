"""Quick tests of whether a value may lie near one of many others.

Values fall into cells, and a map marks the cells in use. Far-apart cells share a mark, so a test
may pass a value in vain. It never fails one that is near.
"""

import numpy as np

from .arrays import Ints

THREADS = 2  # for sifting, which NumPy does without Python's lock


def _cells(values: Ints, width: int, shift: int, count: int) -> list[Ints]:
    """Of all that is up to `width` below a value. Width is under 2^shift; count a power of two."""
    crossing = values[values & (1 << shift) - 1 < width] - width
    cells = [values >> shift, crossing >> shift]
    for some in cells:
        some &= count - 1
    return cells


def _shift(values: Ints, width: int, count: int) -> int:
    """Cells as wide as they can be while the map still tells the values apart."""
    spread = int(np.ptp(values[:: len(values) // 64 | 1]))
    return max(width.bit_length(), (spread // count).bit_length() - 2)


def near(probes: Ints, values: Ints, low: int, high: int) -> Ints:
    """The probes for which some value may be from probe + low to probe + high."""
    if not len(values):
        return probes[:0]
    count = min(16 << len(values).bit_length(), 1 << 20)
    shift, marks = _shift(values, high - low, count), np.zeros(count, np.bool_)
    for cells in _cells(values - low if low else values, high - low, shift, count):
        marks[cells] = True
    cells = probes >> shift
    cells &= count - 1
    return probes.compress(marks.take(cells, mode="wrap"))


class Sieve:
    """The same test for millions of values: a bit a cell, in small maps that stay in cache."""

    def __init__(self, values: Ints, slack: int) -> None:
        self.count = 8 << (len(values) - 1).bit_length()
        coarse = _shift(values, slack, 4 * self.count)
        self.maps = []
        for shift in sorted({max(coarse - k, slack.bit_length()) for k in (0, 5, 10)})[::-1]:
            marks = np.zeros(self.count, np.bool_)
            for at in range(0, len(values), 1 << 16):
                for cells in _cells(values[at : at + (1 << 16)], slack, shift, self.count):
                    marks[cells] = True
            self.maps.append((shift, np.packbits(marks)))

    def passing(self, needs: Ints) -> Ints:
        """The needs that some value may exceed by at most the slack."""
        for shift, marks in self.maps:
            cells = needs >> shift
            bits = cells.astype(np.uint8) & 7
            cells >>= 3
            cells &= self.count // 8 - 1
            needs = needs.compress(marks.take(cells, mode="wrap") << bits >= 128)
        return needs
