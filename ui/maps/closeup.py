"""A map of one PEA, on a backdrop that needs no outside request."""

from collections.abc import Callable, Collection, Mapping, Sequence

import pydeck as pdk
import shapely
import streamlit as st

from core.output import backdrop
from core.output.backdrop import Grid
from core.output.camera import Camera, continuous_longitude
from core.output.palette import GRAY, Color
from core.study import all_peas

from . import canvas, layers
from .layers import Row

MARGIN = 580  # pixels of backdrop beyond the opening view
LAND, NEIGHBORS = (*GRAY, 22), (*GRAY, 62)
COUNTY, STATE, EDGE = (*GRAY, 170), (*GRAY, 255), (140, 90, 190)


def _scale_bar(camera: Camera) -> tuple[list[Row], tuple[str, float, float]]:
    """It lies on the ground, so it stays true at any zoom."""
    left, y = 40, 34  # pixels from the top-left corner
    words, length = camera.scale_bar(y)
    corners = ((left, y - 5), (left, y), (left + length, y), (left + length, y - 5))
    bar = shapely.LineString([camera.place(*corner) for corner in corners])
    return layers.segments([bar], 4), (words, *camera.place(left + length / 2, y - 15))


def _among(named: Mapping[str, Color], colors: Collection[Color]) -> dict[str, Color]:
    return {label: color for label, color in named.items() if color in colors}


def show(
    grid: Grid,
    pea: int,
    camera: Camera,
    description: str,
    *,
    title: str,
    under: Sequence[pdk.Layer],
    over: Sequence[pdk.Layer],
    fills: Mapping[str, Color],
    strokes: Mapping[str, Color],
    marks: Sequence[layers.Mark] = (),
    dots: Mapping[str, Color] | None = None,
    pick: Callable[[Row], None] | None = None,
) -> None:
    """`under` and `over` go either side of the backdrop's lines.

    `fills`, `strokes` and `dots` name the colors of `under`, `over` and `marks`. The legend, under
    its `title`, keeps those that are on the map.
    """
    around = backdrop.around(pea, camera, MARGIN, grid.boundaries[pea])
    borders = {
        "County": (around.county_lines, COUNTY, 1),
        "State": (around.state_lines, STATE, 2.5),
        "PEA": (around.edge, EDGE, 2),
    }
    view = shapely.box(*camera.bounds())
    filled = {row["c"] for layer in under for row in layer.data}
    stroked = {tuple(layer.get_color) for layer in over if layer.data and layer.type == "LineLayer"}
    dotted = {
        color
        for x, y, color, _ in marks
        if view.intersects(shapely.Point(continuous_longitude(x), y))
    }
    lines = _among(strokes, stroked)
    lines |= {name: color for name, (shape, color, _) in borders.items() if view.intersects(shape)}
    with st.container(horizontal=True, vertical_alignment="center"):
        canvas.legend(title, _among(fills, filled), lines, _among(dots or {}, dotted))
        streets = st.toggle(
            "Streets",
            key=f"streets.{description}",
            help="Adds a basemap from Carto, an outside service, which then sees where you look.",
        )
    for layer in under:
        layer.opacity = 0.3 if streets else 1  # solid, so that both themes show the same colors
    land = [
        {"c": LAND if other == pea else NEIGHBORS, "t": all_peas()[other].label}
        for other in around.land
    ]
    bar, distance = _scale_bar(camera)
    # The scale's words come first, so that no town's name is written over them.
    _, *towns = camera.spaced([distance, *around.towns], len(around.towns) + 1)
    drawn = [
        layers.areas("land", layers.rows(list(around.land.values()), land, 6_000)),
        *under,
        *(
            layers.lines(name, layers.segments([shape], 2_000), color, pixels)
            for name, (shape, color, pixels) in borders.items()
        ),
        *over,
        layers.lines("scale", bar, layers.ink(), 1.5),
        layers.names([distance], dotted=[] if streets else towns),
        layers.marks(marks),
    ]
    canvas.show(
        drawn, camera, description, pick, streets=streets, spans_180=backdrop.spans_180(pea)
    )
