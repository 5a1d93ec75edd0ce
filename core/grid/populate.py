"""Cut PEAs into cells, and put their people in them."""

from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..errors import InputError
from ..progress import Progress
from ..readers.geography.methods import Method
from ..readers.geography.points import BLOCK, BLOCK_GROUP, Points
from ..readers.source import Source
from ..rules.cells import Ints
from ..text import listing
from . import internal_points, spread
from .database import BuiltPea
from .mesh import cut
from .regions import fishnets, projection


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
            cells = internal_points.at_centroids(pea, mesh, spread.default_population(pea, mesh))
            return BuiltPea.of(mesh, cells, "zip areas", spread.SOURCE)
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
