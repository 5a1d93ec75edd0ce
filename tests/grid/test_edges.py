"""Outlines in degrees, and the internal points beside them."""

import numpy as np
import pytest
import shapely

from core.grid.shapes import cell_shapes, true_to
from core.rules.cells import Cells


@pytest.mark.parametrize("pea", [20, 212])
def test_a_point_a_centimeter_from_an_edge_stays_on_its_side(sample, pea):
    mesh = sample.grid.mesh(pea)
    at = np.setdiff1d(np.arange(len(mesh)), mesh.border)[:1]
    west, south, east, north = mesh.outlines(at)[0].bounds
    x, y = (west + east) / 2, (south + north) / 2
    spots = [
        spot
        for step in (0.01, -0.01)
        for spot in ((x, south + step), (x, north - step), (west + step, y), (east - step, y))
    ]
    points = mesh.fishnet.unproject(shapely.points(spots))
    ones = np.ones(8, np.int64)
    cells = Cells(pea, ones, np.arange(8), ones, shapely.get_y(points), shapely.get_x(points))
    plain = cell_shapes(mesh, at)
    inside = [True] * 4 + [False] * 4
    assert shapely.intersects(plain[0], points).tolist() != inside
    assert shapely.intersects(true_to(cells, mesh.fishnet, plain)[0], points).tolist() == inside
