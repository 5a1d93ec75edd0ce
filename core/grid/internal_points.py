"""Each cell's population, and the one point that stands for it.

Guide section 2, "Calculating the Internal Point for each 2x2 km Grid Cell":

1. A cell with no census point has its centroid.
2. A cell with one census point has that point.
3. A cell with several has the population-weighted mean of their latitudes and of their longitudes.
   If nobody lives at any of them there is no mean, and we take the centroid.
4. A point that falls outside its cell moves to the nearest point inside.
"""

import numpy as np
import shapely

from ..readers.geography.points import DEGREE, Points
from ..rules.cells import Cells, Floats, Ints
from .mesh import Mesh
from .regions import Shapes

# "Inside" by a centimeter, so that a point stays inside after rounding and reprojection.
INSET = 0.01


def from_points(pea: int, mesh: Mesh, points: Points) -> Cells:
    net = mesh.fishnet
    at = mesh.locate(*net.to_meters(points.longitude / DEGREE, points.latitude / DEGREE))
    population = _sums(at, points.population.astype(np.int64), len(mesh))
    # Rule 2: a lone census point counts even with nobody there.
    alone = np.bincount(at, minlength=len(mesh))[at] == 1
    weights = np.where(alone, 1, points.population).astype(np.int64)
    totals = _sums(at, weights, len(mesh))
    placed = np.flatnonzero(totals)

    def mean(values: Ints) -> Floats:
        """Rule 3. The sums are whole numbers, so the order of the points does not matter."""
        whole, rest = np.divmod(_sums(at, weights * values, len(mesh))[placed], totals[placed])
        return (whole + rest / totals[placed]) / DEGREE

    # A square on the 180th meridian may have points on both sides of it.
    longitudes = points.longitude.astype(np.int64)
    east = np.zeros(len(mesh), bool)
    east[at[longitudes > 170 * DEGREE]] = True
    longitude = mean(np.where(east[at] & (longitudes < 0), longitudes + 360 * DEGREE, longitudes))
    longitude[longitude > 180] -= 360
    latitude = mean(points.latitude.astype(np.int64))
    return _cells(pea, mesh, population, placed, longitude, latitude)


def at_centroids(pea: int, mesh: Mesh, population: Ints) -> Cells:
    return _cells(pea, mesh, population, np.zeros(0, np.int64), np.zeros(0), np.zeros(0))


def _sums(at: Ints, values: Ints, size: int) -> Ints:
    sums = np.zeros(size, np.int64)
    np.add.at(sums, at, values)
    return sums


def _cells(
    pea: int, mesh: Mesh, population: Ints, placed: Ints, longitude: Floats, latitude: Floats
) -> Cells:
    """Cells in `placed` have the given points, and the rest their centroids (rule 1)."""
    net = mesh.fishnet
    x, y = np.array(mesh.centroids)  # a copy
    x[placed], y[placed] = net.to_meters(longitude, latitude)
    row, col = net.square(x, y)
    outside = (row != mesh.row) | (col != mesh.col)
    outside[mesh.border] = ~shapely.intersects_xy(
        mesh.border_shapes, x[mesh.border], y[mesh.border]
    )
    moved = np.flatnonzero(outside)
    shapes = mesh.outlines(moved)
    x[moved], y[moved] = _nearest_inside(shapes, np.column_stack((x[moved], y[moved]))).T

    longitudes, latitudes = net.to_degrees(x, y)
    kept = ~outside[placed]
    longitudes[placed[kept]], latitudes[placed[kept]] = longitude[kept], latitude[kept]
    return Cells(pea, mesh.row, mesh.col, population, latitudes, longitudes)


def _nearest_inside(shapes: Shapes, xy: Floats) -> Floats:
    """Rule 4: go to the nearest point of the cell's edge, and on by INSET."""

    def nearest(targets: Shapes, origins: Floats) -> Floats:
        lines = shapely.shortest_line(targets, shapely.points(origins))
        return np.asarray(shapely.get_coordinates(lines)[::2])

    edge = nearest(shapes, xy)
    heading = edge - xy
    inside = edge + heading * INSET / np.hypot(*heading.T)[:, None].clip(min=1e-12)
    # At a corner or in a sliver, carrying straight on leaves the cell again.
    again = np.flatnonzero(~shapely.contains_xy(shapes, *inside.T))
    cores = shapely.buffer(shapes[again], -INSET, quad_segs=1)
    cores = np.where(shapely.is_empty(cores), shapely.point_on_surface(shapes[again]), cores)
    inside[again] = nearest(cores, xy[again])
    return inside
