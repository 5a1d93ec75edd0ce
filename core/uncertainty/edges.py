"""How many people live near the edges of what an incumbent holds in one PEA.

Only integer sums, exactly rounded sums and the four operations are used here, so that every
machine gets the same floats.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..rules.cells import Floats, Ints, Mask

# Half-widths of the squares that are looked at around a cell, in cells. The last is "wide".
REACHES = (1, 2, 3, 5, 8, 13)
WIDE = REACHES[-1]


class Pull(NamedTuple):
    """How the count would move if each cell's people were spread evenly around it."""

    near: float
    wide: float


class Spread(NamedTuple):
    """The ways in which a count's variance grows."""

    floor: float  # 1, wherever there is an edge
    near: float  # people near an edge, who are misplaced a few at a time
    lumps: float  # or a cell at a time
    together: float  # or all at once, as when an edge runs along a row of cells
    wide: float  # people who are misplaced by many kilometers
    whole: float  # people who belong in another part of the PEA


@dataclass(frozen=True)
class Edges:
    """In people: one who has the PEA's least bandwidth counts 0, and its greatest 1."""

    count: float
    population: int
    pull: Pull
    spread: Spread


def measure(row: Ints, col: Ints, people: Ints, khz: Ints) -> Edges:
    """From a PEA's cells. It must have people, and more than one bandwidth."""
    above = khz - khz.min()
    span, population = int(above.max()), int(people.sum())
    count = int(people @ above) / span
    between = np.flatnonzero((above > 0) & (above < span))
    mixed = _sum(people[between] * (above[between] / span) * (1 - above[between] / span))
    whole = count * (population - count) / population - mixed  # people × variance of bandwidth

    # Far from every cell that differs from the first, nothing adds to any sum.
    unusual = np.flatnonzero(above != above[0])
    close = np.flatnonzero(_around(row, unusual) & _around(col, unusual))
    near_gap, near_square, wide_gap, weight = _gaps(*(a[close] for a in (row, col, people, above)))
    near_gap, near_square, wide_gap = near_gap / span, near_square / span**2, wide_gap / span
    near = _sum(weight * near_square)
    return Edges(
        count,
        population,
        Pull(_sum(weight * near_gap), _sum(weight * wide_gap)),
        Spread(
            floor=1,
            near=near,
            lumps=_sum(weight * weight * near_square),
            together=near * near,
            wide=_sum(weight * wide_gap * wide_gap),
            whole=whole * whole,
        ),
    )


def _around(place: Ints, chosen: Ints) -> Mask:
    return (place >= place[chosen].min() - 2 * WIDE) & (place <= place[chosen].max() + 2 * WIDE)


def _gaps(row: Ints, col: Ints, people: Ints, khz: Ints) -> tuple[Floats, Floats, Floats, Ints]:
    """For each populated cell near an edge, how the bandwidth around it differs from its own.

    That is the mean difference nearby, its mean square, the mean difference in the wide square,
    and then the cell's people.
    """
    raster = _Raster(row, col)
    moments = raster.table(1, khz, khz * khz)
    at = np.flatnonzero(people)
    size, total, squares = raster.within(moments, at, WIDE)
    varied = squares != khz[at] * (2 * total - size * khz[at])
    at, wide_gap = at[varied], ((total - size * khz[at]) / size)[varied]

    own = khz[at]
    size, total, squares = raster.within(moments, at, _reach(raster, people, at))
    square = squares - own * (2 * total - size * own)
    return (total - size * own) / size, square / size, wide_gap, people[at]


def _reach(raster: "_Raster", people: Ints, at: Ints) -> Ints:
    """As far as the next populated cell, since a lone point stands for the land between."""
    populated = raster.table(people > 0)
    reach = np.full(len(at), REACHES[0])
    alone = np.arange(len(at))
    for tried, further in pairwise(REACHES):
        alone = alone[raster.within(populated, at[alone], tried)[0] == 1]
        if not len(alone):
            break
        reach[alone] = further
    return reach


class _Raster:
    """Sums over squares of cells, from summed-area tables."""

    def __init__(self, row: Ints, col: Ints) -> None:
        self._shape = int(np.ptp(row)) + 2 * WIDE + 2, int(np.ptp(col)) + 2 * WIDE + 2
        self._place = (row - row.min() + WIDE + 1) * self._shape[1] + col - col.min() + WIDE + 1

    def table(self, *values: Ints | Mask | int) -> Ints:
        """With a row for each of the values."""
        table = np.zeros((len(values), *self._shape), np.int64)
        for layer, some in zip(table, values, strict=True):
            layer.ravel()[self._place] = some
        return table.cumsum(1, out=table).cumsum(2, out=table).reshape(len(values), -1)

    def within(self, table: Ints, at: Ints, reach: Ints | int) -> Ints:
        side = 2 * reach + 1
        last = self._place[at] + reach * (self._shape[1] + 1)
        below = last - side * self._shape[1]
        up_to_top = table.take(last, 1) - table.take(last - side, 1)
        under_bottom = table.take(below, 1) - table.take(below - side, 1)
        return up_to_top - under_bottom


def _sum(values: Floats) -> float:
    return math.fsum(values[values != 0].tolist())
