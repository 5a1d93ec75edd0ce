"""Cut one PEA into cells (guide section 2, "Creating the 2x2 km Uniform Grid").

A cell is the part of one square of the fishnet that lies in the PEA.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..readers.geography.boundaries import polygons
from ..rules.cells import Floats, Ints, Mask
from .regions import SIDE, TOLERANCE, Fishnet, Shapes

SLIVER = 1e-4  # square meters: less is rounding error, not land
_ROW = 1 << 20  # packs a row and a column into one sortable number


@dataclass(frozen=True, eq=False)
class Mesh:
    """A PEA's cells in order of row and column, with shapes in meters for those on its border."""

    fishnet: Fishnet
    row: Ints
    col: Ints
    border: Ints  # indexes of cells
    border_shapes: Shapes

    def __len__(self) -> int:
        return len(self.row)

    @cached_property
    def _keys(self) -> Ints:
        return self.row * _ROW + self.col

    @cached_property
    def shapes(self) -> Shapes:
        """For every cell; None for a plain square."""
        shapes = np.full(len(self), None, object)
        shapes[self.border] = self.border_shapes
        return shapes

    @cached_property
    def area(self) -> Floats:
        area = np.full(len(self), SIDE**2)
        area[self.border] = shapely.area(self.border_shapes)
        return area

    @cached_property
    def centroids(self) -> tuple[Floats, Floats]:
        x, y = self.fishnet.point(self.row + 0.5, self.col + 0.5)
        middles = shapely.get_coordinates(shapely.centroid(self.border_shapes))
        x[self.border], y[self.border] = middles.T
        return x, y

    def outlines(self, which: Ints) -> Shapes:
        shapes = self.shapes[which]
        plain = shapely.is_missing(shapes)
        shapes[plain] = self.fishnet.boxes(self.row[which[plain]], self.col[which[plain]])
        return shapes

    def strips(self, chosen: Mask) -> Shapes:
        """The chosen cells' whole squares, joined along each row: far fewer shapes to dissolve."""
        row, col = self.row[chosen], self.col[chosen]
        follows = (np.diff(row, prepend=-2) == 0) & (np.diff(col, prepend=-2) == 1)
        starts = np.flatnonzero(~follows)
        return self.fishnet.boxes(row[starts], col[starts], 1, np.diff(starts, append=len(row)))

    def union(self, chosen: Mask) -> BaseGeometry:
        plain = chosen & shapely.is_missing(self.shapes)
        return polygons(shapely.union_all([*self.strips(plain), *self.shapes[chosen & ~plain]]))

    @cached_property
    def land(self) -> BaseGeometry:
        return self.union(np.ones(len(self), bool))

    @cached_property
    def overhang(self) -> float:
        """The most meters that a cell reaches out of its square, as only an imported one can."""
        row, col = self.row[self.border], self.col[self.border]
        reaches = self.fishnet.overhang(shapely.bounds(self.border_shapes), row, col)
        return float(reaches.max(initial=0))

    def find(self, row: Ints, col: Ints) -> tuple[Ints, Mask]:
        """Each square's cell, and whether it has one."""
        keys = row * _ROW + col
        at = np.searchsorted(self._keys, keys).clip(max=len(self) - 1)
        return at, self._keys[at] == keys

    def locate(self, x: Floats, y: Floats) -> Ints:
        """The cell in each point's square, or else the nearest."""
        if self.overhang > TOLERANCE:  # then only the shapes say where a cell is
            every = self.outlines(np.arange(len(self)))
            return shapely.STRtree(every).nearest(shapely.points(x, y))
        at, found = self.find(*self.fishnet.square(x, y))
        if not found.all():
            strays = shapely.points(x[~found], y[~found])
            rim = self.border if len(self.border) else np.arange(len(self))
            at[~found] = rim[shapely.STRtree(self.outlines(rim)).nearest(strays)]
        return at


def cut(outline: BaseGeometry, fishnet: Fishnet) -> Mesh:
    """The cells of `outline`, which is in meters, by a scanline fill.

    Only the squares that the outline crosses are clipped. No border passes between two crossed
    squares that follow each other in a row, so one point tells whether all of that gap is inside.
    """
    outline = polygons(outline)
    crossed = _crossed(outline, fishnet)
    row, col = np.divmod(crossed, _ROW)
    gaps = np.flatnonzero((row[1:] == row[:-1]) & (col[1:] > col[:-1] + 1))
    gaps = gaps[shapely.contains_xy(outline, *fishnet.point(row[gaps] + 0.5, col[gaps] + 1.5))]
    inside = runs(crossed[gaps] + 1, crossed[gaps + 1] - crossed[gaps] - 1)

    # Clipping to a rectangle is quick but can go wrong where a vertex lies on an edge.
    # The areas show when it has, and the general overlay then takes over.
    try:
        pieces = _clip(outline, fishnet, row, col)
        missing = outline.area - shapely.area(pieces).sum() - len(inside) * SIDE**2
        sound = abs(missing) < 1 and shapely.is_valid(pieces).all()
    except shapely.errors.GEOSException:
        sound = False
    if not sound:
        pieces = np.array([*map(polygons, shapely.intersection(outline, fishnet.boxes(row, col)))])
    has_area = shapely.area(pieces) > SLIVER
    keys = np.sort(np.concatenate((crossed[has_area], inside)), kind="stable")
    border = np.searchsorted(keys, crossed[has_area])
    return Mesh(fishnet, keys // _ROW, keys % _ROW, border, pieces[has_area])


def runs(starts: Ints, lengths: Ints) -> Ints:
    """range(start, start + length) for each pair, end to end."""
    return np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())


def _crossed(outline: BaseGeometry, fishnet: Fishnet) -> Ints:
    """Every square that the outline touches, and a few beside them."""
    rings = shapely.segmentize(shapely.get_rings(shapely.get_parts(outline)), SIDE / 8)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    joined = ring[1:] == ring[:-1]
    margin = 1e-6
    low = fishnet.square(*(np.minimum(xy[1:], xy[:-1])[joined] - margin).T)
    high = fishnet.square(*(np.maximum(xy[1:], xy[:-1])[joined] + margin).T)
    # A segment is shorter than a square, so it touches only the squares at its bounds' corners.
    corners = product((low[0], high[0]), (low[1], high[1]))
    keys = np.concatenate([row.clip(0) * _ROW + col.clip(0) for row, col in corners])
    return np.unique(keys[np.diff(keys, prepend=-1) != 0])  # most repeat the one before


def _clip(outline: BaseGeometry, fishnet: Fishnet, row: Ints, col: Ints) -> Shapes:
    """Divide and conquer: halve the squares' bounds, so that no square meets a whole coastline."""
    pieces = np.empty(len(row), object)
    west, south = np.array(fishnet.point(row, col)).tolist()
    east, north = np.array(fishnet.point(row + 1, col + 1)).tolist()
    clip = shapely.lib.clip_by_rect  # the wrapper's checks cost as much as a clip
    pending = [(outline, np.arange(len(row)))]
    while pending:
        shape, squares = pending.pop()
        rows, cols = row[squares], col[squares]
        first, last = squares[cols.argmin()], squares[cols.argmax()]
        shape = clip(shape, west[first], south[squares[0]], east[last], north[squares[-1]])
        if len(squares) <= 24:
            for at in squares.tolist():
                pieces[at] = clip(shape, west[at], south[at], east[at], north[at])
            continue
        is_tall = rows[-1] - rows[0] > col[last] - col[first]
        along = rows if is_tall else cols
        lower = along <= (along.min() + along.max()) // 2
        pending += [(shape, squares[lower]), (shape, squares[~lower])]
    return pieces
