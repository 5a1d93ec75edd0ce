"""Cells as shapes in degrees, and places as cells."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..readers.geography.boundaries import polygons
from ..readers.licenses.areas import unwrapped, wrapped
from ..rules.cells import Ints, Mask
from .mesh import Mesh
from .regions import SIDE, Fishnet, Shapes
from .store import Grid


def dissolved(mesh: Mesh, chosen: Mask) -> BaseGeometry:
    """One valid shape, cut at the 180th meridian."""
    # Along a long coast it is quicker to cut whole squares out of the PEA than to join its pieces.
    if chosen[mesh.border].sum() > 500 and not mesh.overhang:
        union = polygons(shapely.union_all(mesh.strips(chosen)).intersection(mesh.land))
    else:
        union = mesh.union(chosen)
    # A long straight edge is a curve in degrees.
    return in_degrees(mesh.fishnet, np.array([shapely.segmentize(union, SIDE)]))[0]


def cell_shapes(mesh: Mesh, which: Ints) -> Shapes:
    return in_degrees(mesh.fishnet, mesh.outlines(which))


def in_degrees(fishnet: Fishnet, shapes: Shapes) -> Shapes:
    shapes = fishnet.unproject(shapes)
    west, _, east, _ = shapely.bounds(shapes).T
    crosses = east - west > 180
    for at in np.flatnonzero(crosses | ~shapely.is_valid(shapes)):
        whole = polygons(unwrapped(shapes[at]) if crosses[at] else shapes[at])
        shapes[at] = polygons(wrapped(whole))
    return shapes


def locate(grid: Grid, latitude: float, longitude: float) -> tuple[int, int] | None:
    """The PEA at a place, and the index of its cell there."""
    sql = "SELECT pea FROM grid.boundaries WHERE ST_Intersects(shape, ST_Point(?, ?)) ORDER BY pea"
    peas = grid.query(sql, longitude, latitude)["pea"].tolist()
    if not peas:
        return None
    mesh = grid.mesh(peas[0])
    x, y = mesh.fishnet.to_meters(np.array([longitude]), np.array([latitude]))
    return peas[0], int(mesh.locate(x, y)[0])
