"""Where exact places lie: in which PEA, county and licensed area."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from ..readers import bundle
from ..readers.geography import boundaries
from ..rules.cells import Ints, Mask
from ..rules.licenses import Area
from .coverage import outline
from .store import Grid


class Places:
    def __init__(self, grid: Grid, longitudes: Sequence[float], latitudes: Sequence[float]) -> None:
        self._grid = grid
        self._x, self._y = np.array(longitudes, float), np.array(latitudes, float)
        self._points = shapely.points(self._x, self._y)
        self._covered: dict[Area, Mask] = {}

    @cached_property
    def peas(self) -> Ints:
        """Zero for a place in none. On a border, the lower number."""
        numbers = np.array(sorted(self._grid.boundaries.keys() - {bundle.GULF_OF_MEXICO}))
        shapes = [self._grid.boundaries[pea] for pea in numbers]
        shape, place = shapely.STRtree(self._points).query(shapes, "intersects")
        found = np.zeros(len(self._x), np.int64)
        found[place[::-1]] = numbers[shape[::-1]]  # backward, since the last assignment stays
        return found

    @cached_property
    def _counties(self) -> Ints:
        found = np.zeros(len(self._x), np.int64)
        for pea in np.unique(self.peas[self.peas > 0]).tolist():
            codes = [code for code, home in bundle.county_peas().items() if home == pea]
            here = self.peas == pea
            nearest = shapely.STRtree([*map(boundaries.county, codes)]).nearest(self._points[here])
            found[here] = np.array(codes, np.int64)[nearest]
        return found

    def cells(self, pea: int) -> Ints:
        """The cell of each place that is in this PEA."""
        mesh, here = self._grid.mesh(pea), self.peas == pea
        return mesh.locate(*mesh.fishnet.to_meters(self._x[here], self._y[here]))

    def within(self, area: Area) -> Mask:
        if area not in self._covered:
            self._covered[area] = self._find_within(area)
        return self._covered[area]

    def _find_within(self, area: Area) -> Mask:
        inside = self.peas == area.pea if area.pea else np.ones(len(self._x), bool)
        if not inside.any():
            return inside
        if area.rectangle or area.polygon:
            inside &= shapely.intersects_xy(outline(area), self._x, self._y)
        elif area.counties:
            inside &= np.isin(self._counties, [int(code) for code in area.counties])
        for hole in area.without:
            inside &= ~self.within(hole)
        return inside
