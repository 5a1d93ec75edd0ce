"""The approximate default population: ZIP areas spread over cells, scaled to official totals."""

import numpy as np

from ..readers import bundle
from ..readers.geography.zip_areas import zip_areas
from ..rules.cells import Floats, Ints
from .mesh import Mesh, runs
from .regions import SIDE

SOURCE = "2010 ZIP areas (bundled)"


def default_population(pea: int, mesh: Mesh) -> Ints:
    """Areal interpolation, which stands in for the census blocks of guide section 2.

    Each ZIP area is a disc of its land area. Its people go to the cells whose centroids are in the
    disc, in proportion to their areas, or to the nearest cell if there is none.
    """
    areas = zip_areas()
    own = areas["pea"] == pea
    people = areas["population"][own]
    x, y = mesh.fishnet.to_meters(areas["longitude"][own], areas["latitude"][own])
    radius = np.sqrt(areas["land_km2"][own] * 1e6 / np.pi)

    # Pair each area with the squares around it, and keep the cells whose middle is in its disc.
    reach = (radius // SIDE).astype(np.int64) + 1
    width = 2 * reach + 1
    area = np.repeat(np.arange(len(x)), width**2)
    up, across = np.divmod(runs(np.zeros_like(width), width**2), width[area])
    row, col = mesh.fishnet.square(x, y)
    cell, found = mesh.find((row - reach)[area] + up, (col - reach)[area] + across)
    middle_x, middle_y = mesh.centroids
    found &= np.hypot(middle_x[cell] - x[area], middle_y[cell] - y[area]) <= radius[area]
    small = np.setdiff1d(np.arange(len(x)), area[found])
    area = np.append(area[found], small)
    cell = np.append(cell[found], mesh.locate(x[small], y[small]))

    share = mesh.area[cell] / np.bincount(area, mesh.area[cell])[area]
    shares = np.bincount(cell, share * people[area], len(mesh)).astype(float)
    return apportion(shares, bundle.peas()[pea].population)


def apportion(shares: Floats, total: int) -> Ints:
    """Whole people in proportion to shares, by largest remainder."""
    units = np.rint(shares / shares.sum() * 2**36).astype(np.int64)
    whole, remainder = np.divmod(units * total, units.sum())
    whole[np.argsort(-remainder, kind="stable")[: total - whole.sum()]] += 1
    return whole
