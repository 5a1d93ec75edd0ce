"""Cut PEAs into cells, and put their people in them."""

from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..errors import InputError
from ..progress import Progress
from ..readers import bundle
from ..readers.bundle import Method
from ..readers.geography.points import BLOCK, BLOCK_GROUP, Points, zip_areas
from ..readers.source import Source
from ..rules.cells import Floats, Ints
from ..text import listing
from . import internal_points
from .database import BuiltPea
from .mesh import Mesh, cut, runs
from .regions import SIDE, fishnets, projection

SOURCE = "2010 ZIP areas (bundled)"


def populate(
    outlines: Mapping[int, BaseGeometry],
    peas: list[int],
    points: Points | None,
    members: Mapping[int, Ints],
    progress: Progress,
) -> Generator[BuiltPea, None, None]:
    """Each PEA in turn. Close it to stop the work early."""
    nets = fishnets(outlines, peas)

    def one(pea: int) -> BuiltPea:
        net = nets[projection(pea)]
        mesh = cut(net.project(outlines[pea]), net)
        if not len(mesh):
            raise InputError(f"The boundary of PEA {pea} has no area.")
        if points is None or pea not in members:
            cells = internal_points.at_centroids(pea, mesh, default_population(pea, mesh))
            return BuiltPea.of(mesh, cells, "zip areas", SOURCE)
        own = points[members[pea]]
        names = [Source(own.files[at]).base_name for at in np.flatnonzero(np.bincount(own.file))]
        return BuiltPea.of(
            mesh, internal_points.from_points(pea, mesh, own), _method(own), listing(names)
        )

    # Clipping holds the interpreter, while projection and sorting do not: two threads overlap them.
    pool = ThreadPoolExecutor(2)
    try:
        for done, result in enumerate(pool.map(one, peas), 1):
            yield result
            progress("Building the grid", done / len(peas))
    finally:
        pool.shutdown(cancel_futures=True)


def _method(points: Points) -> Method:
    coarsest = points.level.min()
    if coarsest == BLOCK:
        return "blocks"
    return "block groups" if coarsest == BLOCK_GROUP else "points"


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
