"""Cells as shapes in degrees, and places as cells. An export holds the same people as its cells."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..readers.geography.boundaries import polygons
from ..readers.layers.areas import unwrapped, wrapped
from ..rules.cells import Cells, Ints, Mask
from .mesh import Mesh
from .regions import SIDE, Fishnet, Shapes

_NEAR = 2e-5  # degrees: more than a cell's edge ever bows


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
