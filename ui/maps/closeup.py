"""A map of one PEA with its licenses or its cells, on a backdrop that needs no outside request."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pydeck as pdk
import shapely
import streamlit as st

from core.output import backdrop, palette
from core.output.backdrop import Grid
from core.output.camera import Camera, continuous, continuous_longitude
from core.output.palette import GRAY, Color
from core.rules.cells import Cells, Ints, Mask
from core.rules.licenses import Area, License
from core.study import all_peas
from core.text import count, listing, people

from . import canvas, layers
from .layers import Row

MARGIN = 580  # pixels of backdrop beyond the opening view
LAND, NEIGHBORS = (*GRAY, 22), (*GRAY, 62)
COUNTY, STATE, EDGE = (*GRAY, 170), (*GRAY, 255), (140, 90, 190)
WINDOW = 64  # cells a side, in a PEA too large to send cell by cell
SINGLE_CELLS = 4_500
MOST_OUTLINES = 400
LICENSE_COLORS = {"Whole PEA": (*palette.SKY, 70), "Smaller area": (*palette.ORANGE, 130)}
LICENSE_LINES = {"License for part of a PEA": palette.VERMILION}
PEOPLE_STEPS = (1, 10, 100, 1_000, 5_000, 20_000)
PEOPLE_COLORS = {"0": palette.NOTHING} | {
    f"{least:,}+": color for least, color in zip(PEOPLE_STEPS, palette.RAMP, strict=True)
}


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


def licenses(found: Iterable[License], grid: Grid, *, filled: bool) -> tuple[list[pdk.Layer], str]:
    """Outlines, one for all the licenses that share an area; and a note if some are left out.

    A whole PEA gets no outline, since the backdrop has its edge.
    """
    by_area = defaultdict(list)
    for one in found:
        by_area[one.area].append(one)
    shown = sorted(by_area, key=lambda area: not area.is_whole_pea)[:MOST_OUTLINES]
    shapes = [backdrop.area_shape(area, grid) for area in shown]
    smaller = [shape for area, shape in zip(shown, shapes, strict=True) if not area.is_whole_pea]
    drawn = [layers.lines("licenses", layers.segments(smaller, 4_000), palette.VERMILION, 2)]
    if filled:
        about = [_about(area, by_area[area]) for area in shown]
        drawn.insert(0, layers.areas("areas", layers.rows(shapes, about, 8_000)))
    left_out = len(by_area) - len(shown)
    note = f"{count(left_out, 'more license area')} are counted but not drawn." if left_out else ""
    return drawn, note


def _about(area: Area, found: list[License]) -> Row:
    names = (f"{x.incumbent[:60]} {x.label[:30]} {x.channels[:40]}".strip() for x in found)
    fill = LICENSE_COLORS["Whole PEA" if area.is_whole_pea else "Smaller area"]
    return {"c": fill, "t": f"{area.kind}: {listing(names, 4)}"}


def _people_colors(population: Ints) -> list[Color]:
    colors = list(PEOPLE_COLORS.values())
    return [colors[step] for step in np.searchsorted(PEOPLE_STEPS, population, "right")]


@dataclass(frozen=True)
class CellView:
    cells: list[Row]
    points: list[Row]
    group: int  # cells a side of the coarser squares; 1 if every cell is shown


def cell_view(grid: Grid, pea: int, center: int | None) -> CellView:
    """Every cell of a small PEA. In a large one, those near `center`, and groups elsewhere."""
    cells = grid.cells(pea)
    near = np.ones(len(cells), bool)
    group, groups = 1, []
    if len(cells) > SINGLE_CELLS:
        group = max(2, math.ceil(math.sqrt(len(cells) / 1_500)))
        center = int(cells.population.argmax()) if center is None else center
        reach = (WINDOW // group - 1) // 2
        for place in (cells.row // group, cells.col // group):
            near &= abs(place - place[center]) <= reach
        groups = _groups(grid, cells, ~near, group)
    at = np.flatnonzero(near)
    x, y, population = cells.longitude[at], cells.latitude[at], cells.population[at]
    tips = (
        f"Row {row}, col {col}\n{people(number)}\nPoint {north:.5f}, {east:.5f}"
        for row, col, number, north, east in zip(
            cells.row[at], cells.col[at], population, y, x, strict=True
        )
    )
    properties = [
        {"c": c, "t": tip} for c, tip in zip(_people_colors(population), tips, strict=True)
    ]
    xy = shapely.get_coordinates(continuous(shapely.points(x, y))).round(4).tolist()
    single = layers.rows(backdrop.cells_apart(grid, pea, at), properties, 5 * len(at) + 6_000)
    return CellView(groups + single, [{"x": east, "y": north} for east, north in xy], group)


def _groups(grid: Grid, cells: Cells, chosen: Mask, side: int) -> list[Row]:
    at = np.flatnonzero(chosen)
    key = cells.row[at] // side * 10**6 + cells.col[at] // side
    _, first, group, sizes = np.unique(
        key, return_index=True, return_inverse=True, return_counts=True
    )
    first = at[first]
    totals = np.bincount(group, cells.population[at]).astype(np.int64)
    averages = np.ceil(totals / sizes).astype(np.int64)  # up, so that anyone at all shows
    properties: list[Row] = [
        {
            "c": color,
            "t": f"{count(size, 'cell')}, {people(total)}\nClick to open",
            "at": [round(float(cells.latitude[i]), 5), round(float(cells.longitude[i]), 5)],
        }
        for i, size, total, color in zip(
            first, sizes, totals, _people_colors(averages), strict=True
        )
    ]
    return layers.rows(backdrop.squares(grid, cells.pea, first, side), properties, 12_000)
