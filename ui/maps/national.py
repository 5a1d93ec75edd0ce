"""Maps of many PEAs, in any colors."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import shapely
import streamlit as st

from core.output import backdrop
from core.output.backdrop import LOWER_48, REGIONS, Shapes, pea_shapes, region, spans_180, subject
from core.output.camera import Camera
from core.output.palette import NOTHING, RAMP, Color
from core.study import all_peas

from .. import session
from ..session import controls
from . import canvas, layers
from .layers import Row

HEIGHT = 400
CLOSEST = 45  # pixels to a degree: in the Lower 48, a lone PEA is seen among several states
BLOCK_STEPS = {
    "Under 1": 1,
    "1 to under 2": 2,
    "2 to under 3": 3,
    "3 to under 5": 5,
    "5 or more": math.inf,
}
BLOCK_COLORS: Mapping[str, Color] = dict(zip(BLOCK_STEPS, RAMP, strict=False))


def block_color(blocks: Fraction) -> Color:
    if not blocks:
        return NOTHING
    step = next(label for label, below in BLOCK_STEPS.items() if blocks < below)
    return BLOCK_COLORS[step]


@lru_cache(maxsize=4_000)
def _tile(pea: int, pixel: float) -> Shapes:
    """A PEA drawn a little small. The gaps are its borders, which costs far less than lines."""
    parts = shapely.get_parts(pea_shapes()[pea])
    parts = parts[shapely.area(parts) >= min(2 * pixel**2, shapely.area(parts).max())]
    plain = shapely.simplify(parts, 0.45 * pixel, preserve_topology=False)
    inset = shapely.buffer(plain, -0.4 * pixel, join_style="mitre", mitre_limit=1.5)
    # An island too small for that keeps its own shape.
    small = shapely.is_empty(inset)
    inset[small] = shapely.simplify(parts[small], 0.45 * pixel)
    return shapely.multipolygons(shapely.get_parts(inset))


@lru_cache(maxsize=4_000)
def _polygons(pea: int, pixel: float) -> list[Any]:
    decimals = 2 if pixel > 0.03 else 3
    return [polygon for _, polygon in layers.polygons([_tile(pea, pixel)], 6_000, decimals)]


@lru_cache(maxsize=4_000)
def _targets(pea: int, pixel: float) -> list[Any]:
    """A rough shape, a little large, to lie unseen under a tile and catch clicks on its border."""
    rough = _tile(pea, pixel).buffer(3 * pixel, join_style="bevel").simplify(2 * pixel)
    return [polygon for _, polygon in layers.polygons([rough], 200, 2 if pixel > 0.01 else 3)]


@cache
def _state_lines(pixel: float) -> list[Row]:
    lines = shapely.get_parts(backdrop.state_lines().simplify(0.6 * pixel))
    return _strokes(lines, 0.55 * pixel)


def _strokes(lines: Shapes, reach: float) -> list[Row]:
    """Lines as thin areas, since another kind of layer would cost the browser far more."""
    thin = shapely.buffer(lines, reach, cap_style="flat", join_style="bevel")
    return [{"p": polygon} for _, polygon in layers.polygons(thin, 12_000, 3)]


def _choose_region(shown: Collection[int], opening: int | None) -> str:
    counts = Counter(region(pea) for pea in shown)
    names = [name for name in REGIONS.values() if counts[name]] or [LOWER_48]
    where = region(opening) if opening in shown else max(names, key=counts.__getitem__)
    if (chosen := session.current().choices.region) in names:
        where = chosen
    if len(names) > 1:
        st.segmented_control(
            "Region",
            names,
            format_func=lambda name: f"{name} ({counts[name]})",
            required=True,
            label_visibility="collapsed",
            **controls.bind("region", where),
        )
    return where


def _in_use(legend: Mapping[str, Color], colors: list[Color], counted: bool) -> dict[str, Color]:
    times = Counter(colors)
    return {
        f"{label} ({times[color]})" if counted else label: color
        for label, color in legend.items()
        if times[color]
    }


def show(
    styles: Mapping[int, tuple[Color, str]],
    legend: Mapping[str, Color],
    description: str,
    *,
    title: str,
    counted: bool = False,
    marked: Collection[int] = (),
    opening: int | None = None,
    pick: Callable[[int], None] | None = None,
    rest: str = "Nothing held",
) -> None:
    """A page-wide map under its legend. Each style is a PEA's color and the rest of its tooltip.

    The legend, under its `title`, keeps the colors of the region on show, `counted` if asked.
    `marked` PEAs are outlined, and `rest` is the tooltip of those with no style. The map opens on
    the region of the PEA `opening`, else on the one with the most styles. `pick` gets the number of
    a styled PEA at every click on it. `description` is for screen readers, and tells a page's maps
    apart.
    """
    styles = {pea: style for pea, style in styles.items() if pea in pea_shapes()}
    with st.container(horizontal=True, vertical_alignment="center"):
        key = st.empty()
        where = _choose_region(styles, opening)
    with key:
        colors = [color for pea, (color, _) in styles.items() if region(pea) == where]
        if counted and len(colors) < len(styles):  # or its counts would contradict the answer's
            title += f", in {'the ' if where == LOWER_48 else ''}{where}"
        canvas.legend(title, _in_use(legend, colors, counted))
    peas = [pea for pea in pea_shapes() if region(pea) == where]
    styled = [pea for pea in peas if pea in styles]
    subjects = [subject(pea) for pea in styled or peas]
    camera = Camera.on(subjects, canvas.WIDTH, HEIGHT, CLOSEST if where == LOWER_48 else 8_000)
    pixel = camera.step
    view = shapely.box(*camera.bounds(380))

    def about(pea: int) -> Row:
        color, words = styles.get(pea, (NOTHING, rest))
        return {"c": color, "t": f"{all_peas()[pea].label}\n{words}", "pea": pea}

    def picked(row: Row) -> None:
        if pick and row.get("pea") in styles:
            tab = session.current()
            chosen = tab.choices.region  # choosing a PEA forgets it, and the view would jump
            pick(row["pea"])
            tab.choose("region", chosen)

    rows: list[Row] = []
    if pick:
        for pea in styled:
            unseen = {**about(pea), "c": (*styles[pea][0][:3], 0)}
            rows += [{"p": polygon, **unseen} for polygon in _targets(pea, pixel)]
    for pea in peas:
        size = pixel if view.intersects(subject(pea)) else max(pixel, 0.125)
        rows += [{"p": polygon, **about(pea)} for polygon in _polygons(pea, size)]
    outlined = [_tile(pea, pixel) for pea in peas if pea in marked]
    order = sorted(peas, key=lambda pea: (pea not in marked, pea not in styles, pea))
    named = [pea for pea in order if pea in styles or pea <= 40 or where != LOWER_48]
    labels = camera.beside(map(backdrop.named, named), 24)
    leaders = [shapely.LineString([label[1:], spot[1:]]) for label, spot in labels]
    drawn = [
        layers.areas("peas", rows),
        layers.areas(
            "states", _state_lines(pixel) if where == LOWER_48 else [], color=(*layers.ink(), 130)
        ),
        layers.areas("leaders", _strokes(leaders, 0.4 * pixel), color=layers.ink()),
        layers.lines("marked", layers.segments(outlined, 3_000), layers.ink(), 2),
        layers.names(label for label, _ in labels),
    ]
    on_click = picked if pick else None
    canvas.show(drawn, camera, description, on_click, spans_180=any(map(spans_180, peas)))
