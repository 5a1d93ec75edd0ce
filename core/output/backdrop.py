"""The shapes that maps draw. Those around a PEA are bundled, so that no basemap is needed.

Shapes are in degrees, made `continuous`, and are for display only.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..grid.coverage import outline
from ..grid.regions import CONTINENTAL, SIDE, projection
from ..grid.regions import Shapes as Shapes
from ..grid.shapes import in_degrees
from ..grid.store import Grid as Grid
from ..readers import bundle
from ..readers.geography import boundaries
from ..rules.cells import Ints
from ..rules.licenses import Area
from .camera import Camera, Place, continuous, seamless

MOST_TOWNS = 28
NEAR = 0.002  # degrees
LOWER_48 = "Lower 48"
REGIONS = {
    CONTINENTAL: LOWER_48,
    projection(212): "Alaska",
    projection(42): "Hawaii",
    projection(412): "Puerto Rico & USVI",
    projection(413): "Guam & Marianas",
    projection(415): "American Samoa",
}
# These PEAs run far out along all but empty islands, so maps open on the main ones.
_MAIN_ISLANDS = {
    42: shapely.box(-160.6, 18.8, -154.7, 22.4),
    413: shapely.box(144.4, 13.0, 146.0, 15.4),
    415: shapely.box(-171.0, -14.5, -169.3, -14.1),
}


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
    return {pea: seamless(shape) for pea, shape in boundaries.bundled_peas().items()}


@cache
def region(pea: int) -> str:
    return REGIONS[projection(pea)]


@cache
def subject(pea: int) -> Shapes:
    """What a map of this PEA opens on."""
    return _MAIN_ISLANDS.get(pea, pea_shapes()[pea].envelope)


@cache
def named(pea: int) -> tuple[str, BaseGeometry]:
    """Its city, and the part of it that a map's name should stand by."""
    name, shape = bundle.peas()[pea].name.split(",")[0], pea_shapes()[pea]
    if region(pea) not in (LOWER_48, "Alaska"):
        return name, shape.intersection(subject(pea))
    return name, max(shapely.get_parts(shape), key=shapely.area)


@cache
def state_lines() -> BaseGeometry:
    """Between the Lower 48, to about a kilometer. Shores and the nation's borders are left out."""
    counties = defaultdict(list)
    for code, pea in bundle.county_peas().items():
        if region(pea) == LOWER_48:
            counties[code[:2]].append(boundaries.county(code))
    states = [shapely.coverage_union_all(some) for some in counties.values()]
    rough = shapely.simplify(states, 0.01, preserve_topology=False)
    one, other = shapely.STRtree(rough).query(rough)
    near = shapely.buffer(rough, 0.025, quad_segs=1)[other[one < other]]
    rims = shapely.boundary(rough)[one[one < other]]
    pieces = shapely.get_parts(shapely.intersection(rims, near))
    return shapely.line_merge(shapely.multilinestrings(pieces[shapely.length(pieces) > 0]))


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

    shapes = {**pea_shapes(), **({} if boundary is None else {pea: seamless(boundary)})}
    near = [other for other, shape in shapes.items() if box.intersects(shape.envelope)]
    land = {other: cut(shapes[other], 0.6) for other in near}
    county_lines, between_states = _borders(near, box)
    # Around specks of islands, a line would be a blot.
    rings = shapely.get_rings(shapely.get_parts(shapes[pea]))
    rings = rings[shapely.area(shapely.polygons(rings)) > (4 * pixel) ** 2]
    return Backdrop(
        {other: shape for other, shape in land.items() if not shape.is_empty},
        cut(county_lines, 0.8),
        cut(between_states, 0.8),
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


def area_shape(area: Area, grid: Grid) -> Shapes:
    if area.rectangle or area.polygon:
        shape = outline(area)
    elif area.counties:
        shape = shapely.union_all([boundaries.county(code) for code in area.counties])
    else:
        shape = grid.boundaries.get(area.pea or 0, shapely.Polygon())
    for hole in area.without:
        shape = shape.difference(area_shape(hole, grid))
    return shape


def cells_apart(grid: Grid, pea: int, at: Ints) -> Shapes:
    """Cells drawn a little small. The gaps are the grid, which costs far less than lines."""
    mesh = grid.mesh(pea)
    shapes = mesh.outlines(at)
    xy, cell = shapely.get_coordinates(shapes, return_index=True)
    middles = np.column_stack(mesh.fishnet.point(mesh.row[at] + 0.5, mesh.col[at] + 0.5))[cell]
    return in_degrees(
        mesh.fishnet, shapely.set_coordinates(shapes, middles + 0.97 * (xy - middles))
    )


def squares(grid: Grid, pea: int, at: Ints, side: int) -> Shapes:
    """The squares of `side` cells each way in which these cells lie, cut to the PEA."""
    cells, fishnet = grid.cells(pea), grid.peas[pea].fishnet
    boxes = fishnet.boxes(cells.row[at] // side * side, cells.col[at] // side * side, side, side)
    edge = fishnet.project(grid.boundaries[pea])
    land = boundaries.polygons(edge.simplify(side * SIDE / 10, preserve_topology=False))
    shapely.prepare(land)
    coastal = ~shapely.contains(land, boxes)
    boxes[coastal] = shapely.intersection(boxes[coastal], land)
    return in_degrees(fishnet, boxes)
