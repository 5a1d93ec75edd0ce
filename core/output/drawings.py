"""Maps and a chart as SVG, drawn from bundled data for pages that are printed or kept."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import escape

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..text import in_millions
from . import backdrop, palette
from .backdrop import LOWER_48
from .camera import Camera, Place, continuous
from .palette import Color

WIDTH, HEIGHT = 680, 330
HALF, INSET = (340, 270), (222, 140)
_TEXT = 'font-size="11" font-family="Helvetica, Arial, sans-serif"'


@dataclass(frozen=True)
class Drawing:
    svg: str  # markup, with all text escaped
    title: str  # of the legend
    legend: Mapping[str, Color]  # by label


def _path(camera: Camera, shape: BaseGeometry, style: str) -> str:
    moves = _moves(camera, shapely.simplify(shape, 0.4 * camera.degrees))
    return f'<path d="{moves}" fill-rule="evenodd" {style}/>' if moves else ""


def _moves(camera: Camera, shape: BaseGeometry) -> str:
    parts = shapely.get_parts(shapely.get_parts(shapely.clip_by_rect(shape, *camera.bounds(4))))
    is_area = shapely.get_dimensions(parts) == 2
    lines = np.concatenate((shapely.get_rings(parts[is_area]), parts[~is_area]))
    xy, line = shapely.get_coordinates(lines, return_index=True)
    marks = np.where(np.diff(line, prepend=-1), "M", " ").tolist()
    return "".join(map("{}{:.1f} {:.1f}".format, marks, *camera.pixels(xy).T.tolist()))


@lru_cache(maxsize=2_000)
def _outline(pea: int, step: float) -> BaseGeometry:
    return shapely.simplify(backdrop.pea_shapes()[pea], 0.4 * step, preserve_topology=False)


@lru_cache(maxsize=2_000)
def _pea_moves(camera: Camera, pea: int) -> str:
    """Many notices have the same view."""
    return _moves(camera, _outline(pea, camera.step))


def _names(camera: Camera, places: Iterable[Place], *, dots: bool) -> str:
    marks = []
    for name, longitude, latitude in places:
        x, y = camera.pixel(longitude, latitude)
        half = 3 * len(name)
        middle = min(max(x, half), camera.width - half)
        text = (
            f'<text x="{middle:.0f}" y="{y + (-5 if dots else 4):.0f}" text-anchor="middle" {_TEXT}'
        )
        # The halo is its own element, since not every PDF printer knows paint-order.
        marks.append(f'{text} stroke="#fff" stroke-width="3">{escape(name)}</text>')
        marks.append(f"{text}>{escape(name)}</text>")
        if dots:
            marks.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2"/>')
    return "".join(marks)


def _svg(width: int, height: int, title: str, parts: Iterable[str]) -> str:
    size = f'width="{width}" viewBox="0 0 {width} {height}"'
    about = f'role="img" aria-label="{title}" stroke-linejoin="round"'
    return f"<svg {size} {about}>{''.join(parts)}</svg>"


def country(
    labels: Mapping[int, str],
    colors: Mapping[str, Color],
    title: str,
    outlined: Collection[int] = (),
    named: Collection[int] = (),
    abreast: int = 1,
) -> Drawing:
    """The Lower 48, and a small map for each other region in which some PEA has a label.

    Those that are `named` or `outlined` come first where not every name fits.
    """
    regions: dict[str, dict[int, Color]] = defaultdict(dict)
    for pea, label in labels.items():
        regions[backdrop.region(pea)][pea] = colors[label]
    maps, whole = [], (WIDTH, HEIGHT) if abreast == 1 else HALF
    if LOWER_48 in regions:
        maps.append(_region(regions[LOWER_48], outlined, named, whole))
    size = INSET if len(regions) > 1 else whole
    maps += [
        _region(some, outlined, named, size) for where, some in regions.items() if where != LOWER_48
    ]
    legend = {label: color for label, color in colors.items() if label in labels.values()}
    return Drawing("".join(maps), title, legend)


def _region(
    colors: Mapping[int, Color],
    outlined: Collection[int],
    named: Collection[int],
    size: tuple[int, int],
) -> str:
    shapes, where = backdrop.pea_shapes(), backdrop.region(min(colors))
    # Far, tiny islands would shrink the rest to specks.
    parts = shapely.get_parts([shapes[pea] for pea in colors])
    main = parts[shapely.area(parts) >= shapely.area(parts).max() / 50]
    subjects = parts if where == LOWER_48 else main
    camera = Camera.on(subjects, *size, 40 if where == LOWER_48 else 8_000)
    view = shapely.box(*camera.bounds())

    def style(pea: int) -> str:
        color = palette.css(colors[pea]) if pea in colors else "#ececec"
        # An outline of its own color keeps a small island in sight.
        line = f'"{color}" stroke-width="2"' if size == INSET else '"#fff" stroke-width="0.6"'
        return f'fill="{color}" stroke={line}'

    land = [
        f'<path d="{moves}" fill-rule="evenodd" {style(pea)}/>'
        for pea in shapes
        if view.intersects(backdrop.subject(pea)) and (moves := _pea_moves(camera, pea))
    ]
    if where == LOWER_48:
        land.append(_path(camera, backdrop.state_lines(), 'fill="none" stroke="#777"'))
    partial = [pea for pea in colors if pea in outlined]
    outlines = (
        _path(camera, _outline(pea, camera.step), 'fill="none" stroke="#111"') for pea in partial
    )
    first = [pea for pea in colors if pea in named]
    order = dict.fromkeys((*partial, *first, *sorted(colors)[:40]))
    labels = camera.beside(
        map(backdrop.named, order), max(size[0] // 40, len(partial) + len(first))
    )
    leaders = shapely.MultiLineString([(label[1:], spot[1:]) for label, spot in labels])
    names = _path(camera, leaders, 'stroke="#111" stroke-width="0.6"')
    names += _names(camera, (label for label, _ in labels), dots=False)
    return _svg(*size, "PEAs colored by what changes", (*land, *outlines, names))


def footprint(pea: int, before: BaseGeometry, after: BaseGeometry) -> Drawing:
    before, after = continuous(np.array([before, after]))
    parts = shapely.get_parts([before, after])
    main = parts[shapely.area(parts) >= shapely.area(parts).max() / 50]
    camera = Camera.on(shapely.envelope(shapely.multipolygons(main)).buffer(0.05), WIDTH, HEIGHT)
    around = backdrop.around(pea, camera)
    gone, block = palette.css(palette.VERMILION), palette.css(palette.SKY)
    y = HEIGHT - 10
    distance, length = camera.scale_bar(y)
    panel = length + 20 + 6 * len(distance)
    drawn = (
        *(_path(camera, shape, 'fill="#ececec"') for shape in around.land.values()),
        _path(camera, before, f'fill="{gone}" fill-opacity="0.55"'),
        _path(camera, after, f'fill="{block}" stroke="{palette.css(palette.BLUE)}"'),
        _path(camera, before, 'fill="none" stroke="#111" stroke-dasharray="3 2"'),
        _path(camera, around.county_lines, 'fill="none" stroke="#999" stroke-width="0.6"'),
        _path(camera, around.state_lines, 'fill="none" stroke="#555"'),
        _path(camera, around.edge, 'fill="none" stroke="#111" stroke-width="1.6"'),
        _names(camera, around.towns, dots=True),
        f'<rect y="{y - 14}" width="{panel:.0f}" height="24" fill="#fff"/>',
        f'<path d="M10 {y - 4}v4h{length:.1f}v-4" fill="none" stroke="#111"/>',
        f'<text x="{length + 16:.0f}" y="{y}" {_TEXT}>{distance}</text>',
    )
    legend: dict[str, Color] = {"In it": palette.SKY}
    if not after.buffer(1e-6).covers(before):
        legend["Held today, but not in it"] = (*palette.VERMILION, 140)
    return Drawing(
        _svg(WIDTH, HEIGHT, "The partial block's footprint", drawn), "The partial block", legend
    )


def dollars_by_level(lines: Mapping[str, tuple[Color, Sequence[tuple[float, float]]]]) -> Drawing:
    """Each line has a color, and points of a level of prices and an amount."""
    width, height, left, bottom = WIDTH, 160, 84, 34
    points = np.array([line for _, line in lines.values()])
    levels, amounts = _ticks(points[..., 0].max()), _ticks(points[..., 1].max())
    most_level = points[..., 0].max()

    def x(level: float) -> float:
        return left + (width - left - 20) * level / most_level

    def y(dollars: float) -> float:
        return height - bottom - (height - bottom - 12) * dollars / amounts[-1]

    def text(at: tuple[float, float], anchor: str, words: str) -> str:
        place = f'x="{at[0]:.0f}" y="{at[1]:.0f}" text-anchor="{anchor}"'
        return f"<text {place} {_TEXT}>{words}</text>"

    parts = ['<rect width="100%" height="100%" fill="#fff"/>']
    for dollars in amounts:
        words = in_millions(round(dollars)) if dollars >= 10**6 else f"{dollars:,g}"
        parts.append(f'<path d="M{left} {y(dollars):.1f}H{x(most_level):.1f}" stroke="#ddd"/>')
        parts.append(text((left - 6, y(dollars) + 4), "end", f"${words}"))
    for level in (level for level in levels if level <= most_level):
        parts.append(text((x(level), y(0) + 14), "middle", f"{level:,.0%}"))
    title = "The auction's prices, as a share of yours. The dashed line is at your own."
    parts.append(text((x(most_level / 2), height - 5), "middle", title))
    parts.append(f'<path d="M{x(1):.1f} 12V{y(0):.1f}" stroke="#555" stroke-dasharray="4 4"/>')
    for color, line in lines.values():
        path = " ".join(f"{x(level):.1f} {y(dollars):.1f}" for level, dollars in line)
        style = f'fill="none" stroke="{palette.css(color)}" stroke-width="2"'
        parts.append(f'<path d="M{path}" {style}/>')
    legend = {name: color for name, (color, _) in lines.items()}
    return Drawing(_svg(width, height, "Each option's total by price", parts), "Total", legend)


def _ticks(most: float) -> list[float]:
    """About five round figures, from zero to `most` or just past it."""
    power = 10 ** math.floor(math.log10(most / 5))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= most / 5)
    return [step * n for n in range(math.ceil(most / step) + 1)]
