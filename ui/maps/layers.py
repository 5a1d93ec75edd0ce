"""Shapes as deck.gl layers, small enough to stay quick. Simplifying is for display only.

Without a graphics card each kind of layer costs shader time, so there are only three, the cheapest:
flat polygons, straight lines and text.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pydeck as pdk
import shapely
import streamlit as st

from core.output.backdrop import Shapes
from core.output.camera import KM_PER_DEGREE, Place, continuous, continuous_longitude, seamless
from core.output.palette import Color

Row = dict[str, Any]  # p is the position, c the color and t the tooltip
Mark = tuple[float, float, Color, str]  # a longitude, a latitude, a color and a tooltip


def ink() -> Color:
    return (245, 245, 245) if st.context.theme.type == "dark" else (25, 25, 25)


def _thinned(shapes: Shapes, most: int, tolerance: float) -> tuple[Shapes, Shapes]:
    """Single parts with `most` vertices or fewer in all, and the index of each one's shape."""
    parts, owner = shapely.get_parts(continuous(np.asarray(shapes, object)), return_index=True)
    while shapely.get_num_coordinates(parts).sum() > most:
        # Specks and pinholes drop out as they fall below the tolerance.
        parts, again = shapely.get_parts(
            shapely.simplify(parts, tolerance, preserve_topology=False), return_index=True
        )
        kept = shapely.length(parts) > tolerance
        parts, owner = parts[kept], owner[again][kept]
        tolerance *= 1.6
    return parts, owner


def polygons(shapes: Shapes, most: int, decimals: int = 4) -> list[tuple[int, Any]]:
    """Each polygon in deck.gl's flat form, which is the quickest to read, and its shape's index."""
    parts, owner = _thinned(shapes, most, 10.0**-decimals)
    has_area = shapely.area(parts) > 0
    if not has_area.any():
        return []
    _, xy, (ring_starts, part_starts) = shapely.to_ragged_array(parts[has_area])
    flat = xy.round(decimals).ravel().tolist()
    starts = (2 * ring_starts).tolist()  # two numbers to a vertex

    def polygon(first: int, last: int) -> Any:
        positions = flat[starts[first] : starts[last] - 2]  # deck.gl closes the last ring
        holes = [start - starts[first] for start in starts[first + 1 : last]]
        return {"positions": positions, "holeIndices": holes} if holes else positions

    forms = map(polygon, part_starts[:-1], part_starts[1:])
    return list(zip(owner[has_area].tolist(), forms, strict=True))


def rows(shapes: Shapes, properties: Sequence[Row], most: int) -> list[Row]:
    return [{"p": polygon, **properties[at]} for at, polygon in polygons(shapes, most)]


def areas(name: str, data: list[Row], shape: str = "p", color: Color | None = None) -> pdk.Layer:
    return pdk.Layer(
        "SolidPolygonLayer",
        data,
        id=name,
        get_polygon=shape,
        position_format="'XY'",
        get_fill_color=list(color) if color else "c",
        pickable=bool(data) and "t" in data[0],
    )


def specks(name: str, points: list[Row], meters: float) -> pdk.Layer:
    """Small diamonds on the ground, each around the x and y of a row."""
    up = meters / 1000 / KM_PER_DEGREE
    east = up / math.cos(math.radians(points[0]["y"]))
    diamond = f"[x-{east:.6f},y,x,y-{up:.6f},x+{east:.6f},y,x,y+{up:.6f}]"
    return areas(name, points, diamond, ink())


def segments(shapes: Shapes, most: int) -> list[Row]:
    """Lines, or the outlines of polygons, in straight pieces."""
    parts = shapely.get_parts([seamless(shape) for shape in shapes] or np.array([], object))
    rings, owner = shapely.get_rings(parts, return_index=True)
    # A PEA has hairline holes where two states' outlines fail to meet.
    is_wide = shapely.area(shapely.polygons(rings)) > 5e-5 * shapely.length(rings)
    is_outer = np.diff(owner, prepend=-1) > 0
    parts = np.concatenate((parts[shapely.get_dimensions(parts) == 1], rings[is_outer | is_wide]))
    xy, line = shapely.get_coordinates(_thinned(parts, most, 1e-4)[0], return_index=True)
    points = xy.round(4).tolist()
    return [{"a": points[at], "b": points[at + 1]} for at in np.flatnonzero(line[1:] == line[:-1])]


def lines(name: str, data: list[Row], color: Color, pixels: float) -> pdk.Layer:
    return pdk.Layer(
        "LineLayer",
        data,
        id=name,
        get_source_position="a",
        get_target_position="b",
        get_color=list(color),
        get_width=pixels,
        pickable=False,
    )


def _text(name: str, data: list[Row], outline: Color, **style: object) -> pdk.Layer:
    return pdk.Layer(
        "TextLayer",
        data,
        id=name,
        get_position="p",
        font_family="'sans-serif'",
        character_set="'auto'",
        font_settings={"sdf": True, "fontSize": 32, "buffer": 6, "radius": 8, "smoothing": 0.2},
        outline_color=list(outline),
        **{"get_text": "n", "outline_width": 6, "pickable": False, **style},
    )


def names(places: Iterable[Place], *, dotted: Iterable[Place] = ()) -> pdk.Layer:
    """Names on their places. `dotted` ones stand above a dot, for a reader to see just where."""
    words = [(*place, 0) for place in places]
    for name, x, y in dotted:
        words += [("•", x, y, 0), (name, x, y, -10)]
    data = [{"p": [round(x, 4), round(y, 4)], "n": name, "o": [0, up]} for name, x, y, up in words]
    paper = tuple(270 - level for level in ink())
    return _text("names", data, paper, get_size=12, get_color=list(ink()), get_pixel_offset="o")


def marks(points: Iterable[Mark]) -> pdk.Layer:
    """Dots that keep their size at any zoom."""
    # deck.gl would run text that starts with @@, so a space that has no width goes first.
    data = [
        {
            "p": [continuous_longitude(longitude), latitude],
            "n": "●",
            "c": color,
            "t": tooltip.replace("@@", "\u200b@@", 1),
        }
        for longitude, latitude, color, tooltip in points
    ]
    return _text("marks", data, ink(), get_size=18, get_color="c", outline_width=4, pickable=True)
