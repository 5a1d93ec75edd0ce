"""Maps as SVG, drawn from bundled data for pages that are printed or kept."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from html import escape

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..readers import bundle
from . import backdrop, palette
from .backdrop import LOWER_48
from .camera import Camera, Place, continuous
from .palette import Color

WIDTH, HEIGHT = 680, 330
INSET = (222, 140)
_TEXT = 'font-size="11" font-family="Helvetica, Arial, sans-serif"'


@dataclass(frozen=True)
class Drawing:
    svg: str  # markup, with all text escaped
    title: str  # of the legend
    legend: Mapping[str, str]  # CSS colors by label


def _path(camera: Camera, shape: BaseGeometry, style: str) -> str:
    shape = shapely.clip_by_rect(shape, *camera.bounds(4))
    parts = shapely.get_parts(shapely.get_parts(shape))
    parts = shapely.simplify(parts, 0.4 * camera.degrees)
    is_area = shapely.get_dimensions(parts) == 2
    moves = []
    for line in (*shapely.get_rings(parts[is_area]), *parts[~is_area]):
        points = (camera.pixel(x, y) for x, y in shapely.get_coordinates(line).tolist())
        moves.append("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in points))
    return f'<path d="{"".join(moves)}" fill-rule="evenodd" {style}/>' if moves else ""


def _names(camera: Camera, places: Iterable[Place], *, dots: bool) -> str:
    marks = []
    for name, longitude, latitude in places:
        x, y = camera.pixel(longitude, latitude)
        half = 3 * len(name)
        middle = min(max(x, half), camera.width - half)
        text = f'<text x="{middle:.0f}" y="{y - 5:.0f}" text-anchor="middle" {_TEXT}'
        # The halo is its own element, since not every PDF printer knows paint-order.
        marks.append(f'{text} stroke="#fff" stroke-width="3">{escape(name)}</text>')
        marks.append(f"{text}>{escape(name)}</text>")
        if dots:
            marks.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2"/>')
    return "".join(marks)


def _svg(camera: Camera, title: str, parts: Iterable[str]) -> str:
    size = f'width="{camera.width}" viewBox="0 0 {camera.width} {camera.height}"'
    about = f'role="img" aria-label="{title}" stroke-linejoin="round"'
    return f"<svg {size} {about}>{''.join(parts)}</svg>"


def country(
    labels: Mapping[int, str], colors: Mapping[str, Color], title: str, outlined: Collection[int]
) -> Drawing:
    """The Lower 48, and a small map for each other region in which some PEA has a label."""
    regions: dict[str, dict[int, Color]] = defaultdict(dict)
    for pea, label in labels.items():
        regions[backdrop.region(pea)][pea] = colors[label]
    maps = []
    if LOWER_48 in regions:
        maps.append(_region(regions[LOWER_48], outlined, (WIDTH, HEIGHT)))
    size = INSET if len(regions) > 1 else (WIDTH, HEIGHT)
    maps += [_region(some, outlined, size) for where, some in regions.items() if where != LOWER_48]
    legend = {
        label: palette.css(color) for label, color in colors.items() if label in labels.values()
    }
    return Drawing("".join(maps), title, legend)


def _region(colors: Mapping[int, Color], outlined: Collection[int], size: tuple[int, int]) -> str:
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

    land = (
        _path(camera, shape, style(pea))
        for pea, shape in shapes.items()
        if view.intersects(shape.envelope)
    )
    partial = [pea for pea in colors if pea in outlined]
    outlines = (_path(camera, shapes[pea], 'fill="none" stroke="#111"') for pea in partial)
    spots = {pea: shapes[pea].representative_point() for pea in (*partial, *sorted(colors)[:40])}
    places = (
        (bundle.peas()[pea].name.split(",")[0], spot.x, spot.y)
        for pea, spot in spots.items()
        if view.contains(spot)
    )
    names = _names(camera, camera.spaced(places, 18), dots=False)
    return _svg(camera, "PEAs colored by what changes", (*land, *outlines, names))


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
    legend = {"In it": block}
    if not after.buffer(1e-6).covers(before):
        legend["Held today, but not in it"] = palette.css((*palette.VERMILION, 140))
    return Drawing(
        _svg(camera, "The partial block's footprint", drawn), "The partial block", legend
    )
