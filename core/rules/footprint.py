"""The boundary of a partial block: grow or shrink today's area ring by ring (guide section 4)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np

from ..search.reachable_sums import least_at_least
from .cells import Cells, Ints, Mask

Direction = Literal["grow", "shrink", "none"]
# Whether a shrinking area loses cells along the PEA's own edge, or keeps them.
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
    population = cells.population
    target = fraction * int(population.sum())
    current = int(population[start].sum())
    grow = current < target
    final, ring_of = start.copy(), np.zeros(len(cells), np.int64)
    if current == target:
        return Footprint(cells, target, "none", start, final, ring_of, 0, False)

    raster = _Raster(cells)
    lowest, highest = math.floor(target), math.ceil(target)
    rings, split = 0, False
    for ring in raster.outward(start) if grow else raster.inward(start, edge):
        rings += 1
        ring_of[ring] = rings
        people = population[ring]
        without = current if grow else current - int(people.sum())
        current = without + int(people.sum()) if grow else without
        split = current > lowest if grow else current < highest
        if split:
            final[ring] = least_at_least(people, highest - without) | (people == 0)
            break
        final[ring] = grow
        if current == lowest == highest:
            break
    direction: Direction = "grow" if grow else "shrink"
    return Footprint(cells, target, direction, start, final, ring_of, rings, split)


class _Raster:
    """The cells laid out flat with a margin, so that a neighbor is one addition away."""

    def __init__(self, cells: Cells) -> None:
        self.row, self.col = cells.row, cells.col
        row, col = cells.row - (cells.row.min() - 1), cells.col - (cells.col.min() - 1)
        width = int(col.max()) + 2
        self.place = row * width + col
        self.index = np.zeros((int(row.max()) + 2) * width, np.int32)
        self.index[self.place] = np.arange(len(cells))
        self.sides = np.array([[-width], [-1], [1], [width]])

    def _lay(self, chosen: Mask) -> Mask:
        laid = np.zeros(len(self.index), bool)
        laid[self.place[chosen]] = True
        return laid

    def _touching(self, laid: Mask) -> Mask:
        """For each cell, whether it has a side on a marked square."""
        width = int(self.sides[-1, 0])
        near = np.zeros_like(laid)
        for step in (1, width):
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
            fresh = np.ones(len(around), bool)
            np.not_equal(around[1:], around[:-1], out=fresh[1:])
            ring = around[fresh]

    def inward(self, start: Mask, edge: Edge) -> Iterator[Ints]:
        remaining = self._lay(start)
        if edge == "keep":
            inland = start & self._touching(self._lay(~start))
            yield from self._flood(self.place[inland], remaining)
            # What is left has no side on another cell, so the PEA's edge gives way after all.
        left = remaining[self.place]
        yield from self._flood(self.place[left & self._touching(~remaining)], remaining)

    def outward(self, start: Mask) -> Iterator[Ints]:
        remaining = self._lay(~start)
        yield from self._flood(self.place[~start & self._touching(self._lay(start))], remaining)
        # Only islands are left. The nearest cells of two separate pieces lie on their coasts.
        coast = np.flatnonzero(self._touching(~self._lay(np.ones_like(start))))
        distance = np.full(len(coast), np.iinfo(np.int64).max)
        while (outside := remaining[self.place[coast]]).any():
            reached, coast, distance = coast[~outside], coast[outside], distance[outside]
            for at in range(0, len(reached), 256):
                some = reached[at : at + 256, None]
                steps = abs(self.row[some] - self.row[coast]) + abs(
                    self.col[some] - self.col[coast]
                )
                distance = np.minimum(distance, steps.min(axis=0))
            yield from self._flood(self.place[coast[distance == distance.min()]], remaining)
