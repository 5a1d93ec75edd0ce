"""Which cells a license covers: those whose internal points lie in its area (guide section 2).

A point on the area's edge counts as inside.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import shapely
from shapely.geometry.base import BaseGeometry

from ..readers import bundle, limits
from ..readers.geography import boundaries
from ..rules.cells import Ints, Mask
from ..rules.licenses import Area, Rectangle
from .database import DamagedGridError
from .store import Grid

_CELLS_A_QUERY = 500_000  # few queries, and little memory
_POINTS = """
SELECT pea, cell, population, longitude, latitude FROM grid.cells WHERE pea BETWEEN {} AND {}
"""
_UNBUILT_PEAS = """
SELECT area, pea FROM outlines, (FROM grid.boundaries ANTI JOIN grid.peas USING (pea))
WHERE ST_Intersects(shape, ST_GeomFromWKB(wkb))
"""


def outline(area: Area) -> BaseGeometry:
    """A rectangle's or a polygon's shape in degrees."""
    if area.rectangle:
        return shapely.MultiPolygon([shapely.box(*part) for part in area.rectangle.parts()])
    return shapely.from_wkb(area.polygon)


def _boxes(area: Area) -> list[Rectangle]:
    """Its bounds on each side of the 180th meridian."""
    if area.rectangle:
        return area.rectangle.parts()
    parts = shapely.get_parts(outline(area))
    eastern = shapely.bounds(parts)[:, 0] > 0
    return [
        Rectangle(*shapely.total_bounds(p)) for p in (parts[eastern], parts[~eastern]) if len(p)
    ]


def _batches(grid: Grid) -> Iterator[list[int]]:
    """Consecutive PEAs, with enough cells for one query."""
    batch: list[int] = []
    size = 0
    for pea in sorted(grid.peas):
        if batch and size + grid.peas[pea].cell_count > _CELLS_A_QUERY:
            yield batch
            batch, size = [], 0
        batch.append(pea)
        size += grid.peas[pea].cell_count
    if batch:
        yield batch


def _points(grid: Grid) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each PEA's cells, in order. Only an edited file needs sorting, and ORDER BY is slow."""
    for batch in _batches(grid):
        found = grid.query(_POINTS.format(batch[0], batch[-1]))
        owner, cell = found.pop("pea"), found.pop("cell")
        pea_falls = owner[1:] < owner[:-1]
        cell_falls = (owner[1:] == owner[:-1]) & (cell[1:] < cell[:-1])
        if pea_falls.any() or cell_falls.any():
            order = np.lexsort((cell, owner))
            owner = owner[order]
            found = {name: column[order] for name, column in found.items()}
        edges = np.searchsorted(owner, np.array([*batch, batch[-1] + 1], owner.dtype)).tolist()
        for pea, (start, end) in zip(batch, pairwise(edges), strict=True):
            if end - start != grid.peas[pea].cell_count:
                raise DamagedGridError(grid.path)
            if end > start:
                yield pea, {name: column[start:end] for name, column in found.items()}


def _in_boxes(points: dict[str, Any], boxes: Any) -> Iterator[tuple[int, Ints]]:
    """Each box that holds any of a PEA's points, and their cells."""
    x, y = points["longitude"], points["latitude"]
    west, south, east, north = boxes
    near = (west <= x.max()) & (east >= x.min()) & (south <= y.max()) & (north >= y.min())
    for at in near.nonzero()[0].tolist():
        inside = (x >= west[at]) & (x <= east[at]) & (y >= south[at]) & (y <= north[at])
        if len(cells := inside.nonzero()[0]):
            yield at, cells


class Coverage:
    """Finds every rectangle's and polygon's cells in one pass over the grid."""

    def __init__(self, grid: Grid, areas: Iterable[Area]) -> None:
        self.grid = grid
        self.counties = cache(self._county_of_cells)
        every = {part for area in areas for part in (area, *area.without)}
        drawn = [area for area in every if area.rectangle or area.polygon]
        self._boxed: dict[Area, dict[int, Ints]] = defaultdict(dict)
        self._unbuilt: dict[Area, set[int]] = defaultdict(set)
        self._populations: dict[int, Ints] = {}
        if drawn:
            self._search(drawn)
        if drawn and len(grid.peas) < len(bundle.peas()) - 1:
            self._search_unbuilt(drawn)

    def _search(self, areas: list[Area]) -> None:
        """Finds the cells within each area's bounds. A polygon's are narrowed when asked for."""
        owned = [(area, box) for area in areas for box in _boxes(area)]
        boxes = np.array([box for _, box in owned]).T.copy()
        found_for = [self._boxed[area] for area, _ in owned]  # hashing an area is slow
        total = 0
        for pea, points in _points(self.grid):
            before = total
            for at, cells in _in_boxes(points, boxes):
                total += len(cells)
                limits.enforce("The licenses' file", total, limits.COVERED_CELLS, "cells in RSAs")
                by_pea = found_for[at]
                by_pea[pea] = np.append(by_pea[pea], cells) if pea in by_pea else cells
            if total > before:
                self._populations[pea] = points["population"].astype(np.int64)

    def _search_unbuilt(self, areas: list[Area]) -> None:
        shapes = {"area": range(len(areas)), "wkb": [outline(area).wkb for area in areas]}
        found = self.grid.query(_UNBUILT_PEAS, outlines=pa.table(shapes))
        for at, pea in zip(found["area"], found["pea"].tolist(), strict=True):
            self._unbuilt[areas[at]].add(pea)

    def populations(self, peas: list[int]) -> dict[int, Ints]:
        """Each cell's people. The search has already read most of the PEAs that are asked for."""
        if unread := [pea for pea in peas if pea not in self._populations]:
            self._populations |= self.grid.populations(unread)
        return {pea: self._populations[pea] for pea in peas}

    def peas(self, area: Area) -> set[int]:
        """The PEAs that an area may reach, built or not."""
        if area.pea:
            return {area.pea}
        return {*self._boxed.get(area, ()), *self._unbuilt.get(area, ())}

    def cells(self, area: Area, pea: int) -> Mask | None:
        """None stands for the whole PEA."""
        if area.is_whole_pea and area.pea == pea:
            return None
        inside = np.zeros(self.grid.peas[pea].cell_count, bool)
        if area.rectangle or area.polygon:
            at = self._boxed.get(area, {}).get(pea, np.zeros(0, np.int64))
            if area.polygon:
                cells = self.grid.cells(pea)
                at = at[
                    shapely.intersects_xy(outline(area), cells.longitude[at], cells.latitude[at])
                ]
            inside[at] = True
        elif area.pea == pea:
            if area.counties:
                inside = np.isin(self.counties(pea), [int(code) for code in area.counties])
            else:
                inside[:] = True
        for hole in area.without:
            removed = self.cells(hole, pea)
            if removed is None:
                inside[:] = False
            else:
                inside &= ~removed
        return inside

    def _county_of_cells(self, pea: int) -> Ints:
        """Every cell is in exactly one of its PEA's counties, so that they add up to the PEA."""
        cells = self.grid.cells(pea)
        codes = np.array([code for code, home in bundle.county_peas().items() if home == pea])
        shapes = [boundaries.county(code) for code in codes]
        county = np.full(len(cells), -1)
        for index, shape in enumerate(shapes):
            left = np.flatnonzero(county < 0)
            inside = shapely.intersects_xy(shape, cells.longitude[left], cells.latitude[left])
            county[left[inside]] = index
        if len(left := np.flatnonzero(county < 0)):
            parts, owner = shapely.get_parts(shapes, return_index=True)
            net = self.grid.peas[pea].fishnet
            strays = shapely.points(*net.to_meters(cells.longitude[left], cells.latitude[left]))
            county[left] = owner[shapely.STRtree(net.project(parts)).nearest(strays)]
        return np.asarray(codes.astype(np.int64)[county])
