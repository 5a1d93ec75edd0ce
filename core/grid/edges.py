"""Exported outlines that hold the same people as their cells do."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..rules.cells import Cells, Mask
from .regions import Fishnet, Shapes
from .shapes import dissolved
from .store import Grid

_NEAR = 2e-5  # degrees: more than a cell's edge ever bows


def outline(grid: Grid, pea: int, chosen: Mask) -> BaseGeometry:
    """One shape in NAD83 degrees, which as a license covers just these cells' people."""
    mesh = grid.mesh(pea)
    return true_to(grid.cells(pea), mesh.fishnet, np.array([dissolved(mesh, chosen)]))[0]


def true_to(cells: Cells, fishnet: Fishnet, shapes: Shapes) -> Shapes:
    """Shapes in degrees, with a vertex wherever an edge passes close to a cell's people.

    A cell's straight edge is a curve in degrees, and bows by up to 25 cm. An internal point can
    be 1 cm from it, and would fall on the wrong side of the chord.
    """
    shapes = shapes.copy()
    points = shapely.points(cells.longitude, cells.latitude)[cells.population > 0]
    outlines = shapely.boundary(shapes)
    which, near = shapely.STRtree(points).query(outlines, "dwithin", _NEAR)
    for at in np.unique(which):
        edge = fishnet.project(outlines[at])
        close_points = fishnet.project(points[near[which == at]])
        feet = shapely.get_point(shapely.shortest_line(edge, close_points), 0)  # on the true edge
        for foot in fishnet.unproject(feet):
            bow = shapes[at].boundary.distance(foot)
            if bow < _NEAR and (bent := shapely.snap(shapes[at], foot, 2 * bow)).is_valid:
                shapes[at] = bent
    return shapes
