"""What lies around a PEA, from bundled data alone, so that its map needs no basemap.

Shapes are in degrees, made `continuous`, and are for display only.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..grid.regions import Shapes
from ..readers import bundle
from ..readers.geography import boundaries
from .camera import Camera, Place, continuous

MOST_TOWNS = 28
NEAR = 0.002  # degrees


@dataclass(frozen=True)
class Backdrop:
    """Simplified to the camera's pixels, and cut off some way beyond its view."""

    land: Mapping[int, BaseGeometry]  # by PEA, this one included; the rest is water or abroad
    county_lines: BaseGeometry
    state_lines: BaseGeometry
    edge: BaseGeometry  # of this PEA, as lines
    towns: tuple[Place, ...]  # the largest whose names fit in the view


@cache
def pea_shapes() -> Mapping[int, BaseGeometry]:
    return {pea: continuous(shape) for pea, shape in boundaries.bundled_peas().items()}


def spans_180(pea: int) -> bool:
    return bool(pea_shapes()[pea].bounds[0] < -180)


@lru_cache(maxsize=64)
def around(pea: int, camera: Camera, margin: int = 0, boundary: Shapes = None) -> Backdrop:
    """The camera's view, and `margin` pixels more on each side.

    `boundary` is the PEA's shape in a grid, which may have been built on other outlines than ours.
    """
    window, pixel = camera.bounds(margin), camera.degrees
    box = shapely.box(*window)

    def cut(shape: Shapes, pixels: float) -> Shapes:
        inside = shapely.clip_by_rect(shape, *window)
        return shapely.simplify(inside, pixels * pixel, preserve_topology=False)

    shapes = {**pea_shapes(), **({} if boundary is None else {pea: continuous(boundary)})}
    near = [other for other, shape in shapes.items() if box.intersects(shape.envelope)]
    land = {other: cut(shapes[other], 0.6) for other in near}
    county_lines, state_lines = _borders(near, box)
    # Around specks of islands, a line would be a blot.
    rings = shapely.get_rings(shapely.get_parts(shapes[pea]))
    rings = rings[shapely.area(shapely.polygons(rings)) > (4 * pixel) ** 2]
    return Backdrop(
        {other: shape for other, shape in land.items() if not shape.is_empty},
        cut(county_lines, 0.8),
        cut(state_lines, 0.8),
        cut(shapely.multilinestrings(rings), 0.6) if len(rings) else shapely.MultiLineString(),
        _named(pea, near, camera),
    )


def _borders(peas: list[int], box: BaseGeometry) -> tuple[BaseGeometry, BaseGeometry]:
    """The lines between two counties of one state, and between two states. Shores are neither."""
    codes = [code for code, pea in bundle.county_peas().items() if pea in peas]
    shapes = continuous(np.array([boundaries.county(code) for code in codes], object))
    rims = shapely.clip_by_rect(shapely.boundary(shapes), *box.bounds)
    one, other = shapely.STRtree(rims).query(rims)
    one, other = one[one < other], other[one < other]
    states = np.array([code[:2] for code in codes])
    crosses, theirs = states[one] != states[other], rims[other]
    # Each state's counties were drawn on their own, so two states' lines only nearly meet.
    theirs[crosses] = shapely.buffer(shapely.simplify(theirs[crosses], NEAR / 4), NEAR, quad_segs=1)
    pieces, pair = shapely.get_parts(shapely.intersection(rims[one], theirs), return_index=True)
    is_line = shapely.length(pieces) > 0
    county = shapely.MultiLineString(list(pieces[is_line & ~crosses[pair]]))
    state = shapely.MultiLineString(list(pieces[is_line & crosses[pair]]))
    return shapely.line_merge(county), shapely.line_merge(state)


def _named(pea: int, near: list[int], camera: Camera) -> tuple[Place, ...]:
    west, south, east, north = camera.bounds(-14)
    ranked = sorted(
        # The map is about this PEA, so a neighbor's town must be much larger to come first.
        (-town.population * (5 if other == pea else 1), town.name, town.longitude, town.latitude)
        for other in near
        for town in bundle.towns()[other]
        if west < town.longitude < east and south < town.latitude < north
    )
    return tuple(camera.spaced((town[1:] for town in ranked), MOST_TOWNS))


def towns_within(pea: int, area: BaseGeometry) -> tuple[list[str], list[str]]:
    """The PEA's towns whose centers are in an area, and the others, each largest first."""
    found = bundle.towns()[pea]
    points = shapely.points([(town.longitude, town.latitude) for town in found])
    # A center just off the generalized shore goes with the nearest land.
    offshore = shapely.distance(boundaries.bundled_peas()[pea], points)
    inside = shapely.dwithin(area, points, np.where(offshore > 0, offshore + 1e-4, 0))
    names = np.array([town.name for town in found])
    return names[inside].tolist(), names[~inside].tolist()
