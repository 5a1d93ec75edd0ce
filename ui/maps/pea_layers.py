"""Layers within one PEA: licenses and cells."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pydeck as pdk
import shapely

from core.output import backdrop, palette
from core.output.backdrop import Grid
from core.output.camera import continuous
from core.output.palette import Color
from core.rules.cells import Cells, Ints, Mask
from core.rules.licenses import Area, License
from core.text import count, listing, people

from . import layers
from .layers import Row

WINDOW = 64  # cells a side, in a PEA too large to send cell by cell
SINGLE_CELLS = 4_500
MOST_OUTLINES = 400
LICENSE_COLORS = {"Whole PEA": (*palette.SKY, 70), "Smaller area": (*palette.ORANGE, 130)}
LICENSE_LINES = {"License for part of a PEA": palette.VERMILION}
PEOPLE_STEPS = (1, 10, 100, 1_000, 5_000, 20_000)
PEOPLE_COLORS = {"0": palette.NOTHING} | {
    f"{least:,}+": color for least, color in zip(PEOPLE_STEPS, palette.RAMP, strict=True)
}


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
