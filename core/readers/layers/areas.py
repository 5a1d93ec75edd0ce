"""Checks on the rectangles and polygons that licenses give."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...rules.licenses import Rectangle
from .features import pieces
from .geometry_text import from_text as from_wkt

__all__ = ["NO_MINUS", "from_wkt", "polygon", "rectangle_faults", "unwrapped", "wrapped"]

# The only PEAs with positive longitudes: Guam with the Northern Marianas, and the far Aleutians.
_MARIANAS = Rectangle(144.0, 13.0, 146.5, 21.0)
_ALEUTIANS = Rectangle(172.0, 51.0, 180.0, 53.5)
NO_MINUS = "lands in no PEA. Longitudes in the Americas are negative: add a minus sign or W"
_NOISE = 1e-11  # square degrees: about a tenth of a square meter
_CROSSINGS = 100  # rounding makes a few; a scribble has millions, and is slow to untangle


def _is_eastern(box: Rectangle) -> bool:
    return any(
        box.west <= islands.east and box.east >= islands.west and _is_level_with(box, islands)
        for islands in (_MARIANAS, _ALEUTIANS)
    )


def _is_level_with(box: Rectangle, islands: Rectangle) -> bool:
    return box.south <= islands.north and box.north >= islands.south


def _spans_180(box: Rectangle) -> bool:
    """Whether a positive west and a negative east are meant, and are not a lost minus sign."""
    if box.east >= 0:
        return False
    if box.west == 180 or (box.west >= 170 and box.east <= -160):
        return True
    if _is_level_with(box, _ALEUTIANS) and box.west >= 170:
        return True
    return _is_level_with(box, _MARIANAS) and 140 <= box.west <= _MARIANAS.east


def rectangle_faults(box: Rectangle) -> list[tuple[str, str]]:
    """Each fault's field and cause."""
    faults = []
    if box.north <= box.south:
        cause = f"north ({box.north}) is not above south ({box.south}): the corners are swapped"
        faults.append(("north", cause + " or equal"))
    if _spans_180(box):
        return faults
    west, east = sorted([box.west, box.east])
    south, north = sorted([box.south, box.north])
    upright = Rectangle(west, south, east, north)
    positive = [field for field in ("west", "east") if getattr(box, field) > 0]
    if positive and (len(positive) == 1 or not _is_eastern(upright)):
        faults += [(f, f"the positive longitude {getattr(box, f)} {NO_MINUS}") for f in positive]
    elif box.west >= box.east:
        cause = f"west ({box.west}) is not west of east ({box.east}): the corners are swapped"
        faults.append(("west", cause + " or equal"))
    return faults


def polygon(shape: BaseGeometry) -> bytes:
    """A valid polygon in degrees, as WKB, cut in two if it crosses the 180th meridian.

    A collection's points and lines are left out, which the caller is to say.
    """
    if shape.is_empty or not any(part.geom_type == "Polygon" for part in pieces(shape)):
        kind = "empty" if shape.is_empty else f"a {shape.geom_type}"
        raise ValueError(f"the geometry is {kind}, and a license needs a polygon")
    degrees = shapely.get_coordinates(shape)
    # Some programs carry on past 180°, east as far as the Virgin Islands or west as far as Guam.
    if not ((degrees >= (-220, -90)) & (degrees <= (300, 90))).all():
        raise ValueError("its coordinates are not finite degrees with the longitude first")
    try:
        area = _area(shapely.force_2d(shape))
    except shapely.errors.ShapelyError as error:
        raise ValueError(f"the polygon is not valid: {error}") from None
    if not area.area:
        raise ValueError("the polygon is not valid: it has no area")
    return bytes(area.wkb)


def _area(shape: BaseGeometry) -> BaseGeometry:
    if shape.geom_type == "Polygon":
        return _placed(shape)
    if shape.geom_type == "MultiPolygon":
        return joined([piece for part in pieces(shape) for piece in pieces(_placed(part))])
    members, pending = [], [shape]
    for member in pending:
        if member.geom_type == "GeometryCollection":
            pending += member.geoms
        elif member.geom_type.endswith("Polygon") and not member.is_empty:
            members.append(_area(member))
    return shapely.union_all(members)


def _placed(part: BaseGeometry) -> BaseGeometry:
    """One polygon, valid and within ±180°."""
    box = Rectangle(*part.bounds)
    if box.east > 0 and box.west < 0:
        x = shapely.get_coordinates(part)[:, 0]
        across = box._replace(west=x[x > 0].min(), east=box.west)
        if not _spans_180(across):
            raise ValueError(f"the positive longitude {across.west} {NO_MINUS}")
        part = unwrapped(part)
    elif box.east > 0 and not (_is_eastern(box) or (box.east >= 180 and box.west >= 140)):
        raise ValueError(f"the positive longitude {box.east} {NO_MINUS}")
    valid = repaired(part)
    return valid if valid.is_empty else wrapped(valid)


def unwrapped(shape: BaseGeometry) -> BaseGeometry:
    """With eastern longitudes carried on past -180, so that the Aleutians are one chain."""
    return shapely.transform(shape, lambda xy: np.where(xy[:, :1] > 0, xy - (360, 0), xy))


def wrapped(shape: BaseGeometry) -> BaseGeometry:
    """A valid shape cut at the 180th meridian, with every longitude from -180 to 180."""
    west, _, east, _ = shape.bounds
    if west >= -180 and east <= 180:
        return shape
    cut = []
    for turn in (-360, 0, 360):
        piece = shape.intersection(shapely.box(turn - 180, -90, turn + 180, 90))
        moved = shapely.transform(piece, lambda xy, turn=turn: xy - (turn, 0))
        cut += [part for part in shapely.get_parts(moved) if part.area > 0]
    return shapely.MultiPolygon(cut)


def repaired(polygon: BaseGeometry) -> BaseGeometry:
    """One polygon, without its spikes, its rings that touch themselves and its repeated holes."""
    if polygon.is_valid:
        return polygon
    outline = _enclosed(polygon.exterior)
    distinct = {shapely.normalize(_enclosed(ring)) for ring in polygon.interiors}
    holes = shapely.union_all(sorted(distinct, key=lambda hole: hole.wkb))
    if holes.is_empty:
        return outline
    if holes.difference(outline).area > _NOISE:
        raise _in_doubt(polygon, "a hole is not within its outline")
    if sum(hole.area for hole in distinct) - holes.area > _NOISE:
        raise _in_doubt(polygon, "its holes overlap")
    if (rest := outline.difference(holes)).area <= _NOISE:
        raise _in_doubt(polygon, "its holes take up all of it")
    return rest


def joined(parts: list[BaseGeometry]) -> BaseGeometry:
    """The valid parts of a multipolygon as one shape. They may touch, overlap or repeat."""
    whole = shapely.MultiPolygon(parts)
    if whole.is_valid:
        return whole
    if shapely.STRtree(parts).query(parts, "contains_properly").size:
        raise _in_doubt(whole, "one part is inside another, and may be meant as a hole")
    return shapely.union_all(parts)


def _enclosed(ring: BaseGeometry) -> BaseGeometry:
    """What a ring encloses, if it goes around all of that once and in one direction."""
    polygon = shapely.Polygon(ring)
    if polygon.is_valid:
        return polygon
    if not _is_scribble(ring):
        wound = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
        alternating = shapely.make_valid(polygon)
        # An invalid ring's own area is a signed sum, in which a bow tie's halves cancel.
        if np.ptp([wound.area, alternating.area, polygon.area]) <= _NOISE:
            return wound
    raise _in_doubt(polygon, "its outline crosses itself")


def _is_scribble(ring: BaseGeometry) -> bool:
    xy = shapely.get_coordinates(ring)
    edges = shapely.linestrings(np.stack((xy[:-1], xy[1:]), axis=1))
    tree, crossings = shapely.STRtree(edges), 0
    for start in range(0, len(edges), 20):
        crossings += tree.query(edges[start : start + 20], "crosses").shape[1]
        if crossings > 2 * _CROSSINGS:
            return True
    return False


def _in_doubt(shape: BaseGeometry, why: str) -> ValueError:
    return ValueError(
        f"the polygon is not valid: {shapely.is_valid_reason(shape)}. Its area is in doubt, since "
        f"{why}. Correct it in a GIS program"
    )
