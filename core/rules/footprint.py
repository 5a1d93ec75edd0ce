"""The boundary of a partial block (guide section 4).

The problem. Today's area C must become one whose population is at least a target: the partial
block's fraction of the PEA. The guide counts weighted MHz-pops, but within one PEA those are people
times a constant.

The method is the guide's. A *ring* is its set B: the cells that share a side with C from outside,
when C grows, or from inside, when it shrinks. Whole rings are added or removed until one would
cross the target. That ring is split: the block keeps all its empty cells, and the subset of the
others with the least population that meets the target. The guide's two programs both ask for this,
since to remove the most is to keep the least.

Why it is exact. The rings leave no choice, and `least_at_least` solves the split exactly, by
dynamic programming on whole people. There is no time limit, so a footprint has no `proven` of its
own: it is exact for the fraction and the cells that it is given. ◆ Several subsets of the last ring
may have that population. We always take the same one, and the FCC may take another.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np

from ..search.reachable_sums import least_at_least
from .cells import Cells, Ints, Mask

Direction = Literal["grow", "shrink", "none"]
# ◆ Whether a shrinking area loses cells along the PEA's own edge, or keeps them.
Edge = Literal["shrink", "keep"]


@dataclass(frozen=True, eq=False)
class Footprint:
    """The arrays run parallel to `cells`."""

    cells: Cells
    target_population: Fraction
    direction: Direction
    start: Mask  # today's partial holding
    final: Mask
    ring: Ints  # the ring that each cell belongs to, from 1; 0 for cells that no ring reached
    rings: int  # how many, a split last ring included
    split: bool  # whether the last ring was split to meet the target

    @property
    def pea(self) -> int:
        return self.cells.pea

    @property
    def population(self) -> int:
        return self.cells.people(self.final)

    def after(self, rings: int) -> Mask:
        """The area once this many rings are done."""
        return np.where((self.ring > 0) & (self.ring <= rings), self.final, self.start)


def draw(cells: Cells, start: Mask, fraction: Fraction, edge: Edge = "shrink") -> Footprint:
    """Draw a partial block of `fraction`, from 0 to 1, starting from at least one cell."""
    target = fraction * int(cells.population.sum())
    current = cells.people(start)
    final, ring_of = start.copy(), np.zeros(len(cells), np.int64)
    if current == target:
        return Footprint(cells, target, "none", start, final, ring_of, 0, False)

    grow = current < target
    raster = _Raster(cells)
    # People are whole, so these stand for the target exactly, and compare faster.
    below, above = math.floor(target), math.ceil(target)
    rings, split = 0, False
    for ring in raster.outward(start) if grow else raster.inward(start, edge):
        rings += 1
        ring_of[ring] = rings
        people = cells.population[ring]
        if grow:
            without_ring = current
            current += int(people.sum())
            split = current > below
        else:
            current -= int(people.sum())
            without_ring = current
            split = current < above
        if split:
            final[ring] = least_at_least(people, above - without_ring) | (people == 0)
            break
        final[ring] = grow
        if current == below == above:
            break
    direction: Direction = "grow" if grow else "shrink"
    return Footprint(cells, target, direction, start, final, ring_of, rings, split)


class _Raster:
    """Finds the rings, by breadth-first search. Each is an array of indexes of cells.

    The PEA's squares are laid out row after row, with an empty border, so that a neighbor is one
    addition away. `place` is each cell's square, and `index` each square's cell.
    """

    def __init__(self, cells: Cells) -> None:
        self.row, self.col = cells.row, cells.col
        row, col = cells.row - (cells.row.min() - 1), cells.col - (cells.col.min() - 1)
        self.width = width = int(col.max()) + 2
        self.place = row * width + col
        self.index = np.zeros((int(row.max()) + 2) * width, np.int32)
        self.index[self.place] = np.arange(len(cells))
        self.sides = np.array([[-width], [-1], [1], [width]])

    def _lay(self, chosen: Mask) -> Mask:
        """From a mask of cells to a mask of squares."""
        laid = np.zeros(len(self.index), bool)
        laid[self.place[chosen]] = True
        return laid

    def _touching(self, laid: Mask) -> Mask:
        """For each cell, whether it has a side on a marked square."""
        near = np.zeros_like(laid)
        for step in (1, self.width):
            near[step:] |= laid[:-step]
            near[:-step] |= laid[step:]
        return near[self.place]

    def _flood(self, ring: Ints, remaining: Mask) -> Iterator[Ints]:
        """Yield this ring and each next one, taking them out of `remaining`."""
        while len(ring):
            remaining[ring] = False
            yield self.index[ring].astype(np.int64)
            around = (ring + self.sides).ravel()
            around = around[remaining[around]]
            around.sort()
            fresh = np.ones(len(around), bool)  # as np.unique, which is slower
            np.not_equal(around[1:], around[:-1], out=fresh[1:])
            ring = around[fresh]

    def inward(self, start: Mask, edge: Edge) -> Iterator[Ints]:
        """The rings of a shrinking area. ◆ Beyond the PEA is "not in C", unless `edge` is keep."""
        remaining = self._lay(start)
        if edge == "keep":
            inland = start & self._touching(self._lay(~start))
            yield from self._flood(self.place[inland], remaining)
            # What is left has no side on another cell, so the PEA's edge gives way after all.
        left = remaining[self.place]
        yield from self._flood(self.place[left & self._touching(~remaining)], remaining)

    def outward(self, start: Mask) -> Iterator[Ints]:
        """The rings of a growing area.

        ◆ When it has no neighbor left, the next ring is the nearest cells by rows plus columns.
        """
        remaining = self._lay(~start)
        yield from self._flood(self.place[~start & self._touching(self._lay(start))], remaining)
        # Only islands are left. The nearest cells of two separate pieces lie on their coasts.
        coast = np.flatnonzero(self._touching(~self._lay(np.ones_like(start))))
        distance = np.full(len(coast), np.iinfo(np.int64).max)
        while (outside := remaining[self.place[coast]]).any():
            reached = coast[~outside]
            coast, distance = coast[outside], distance[outside]
            for at in range(0, len(reached), 256):  # a few at a time, to save memory
                some = reached[at : at + 256, None]
                rows = abs(self.row[some] - self.row[coast])
                columns = abs(self.col[some] - self.col[coast])
                distance = np.minimum(distance, (rows + columns).min(axis=0))
            yield from self._flood(self.place[coast[distance == distance.min()]], remaining)
