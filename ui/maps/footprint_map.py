"""The map of a footprint, after any number of its rings."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from core import Footprint
from core.output import backdrop, palette
from core.output.backdrop import Grid
from core.output.camera import Camera, continuous
from core.output.palette import Color
from core.rules.cells import Mask
from core.text import count, listing, people

from . import canvas, closeup, layers


def _parts(footprint: Footprint, ring: int) -> Mapping[str, tuple[Color, Mask]]:
    """What became of each cell once `ring` rings are done. Cool colors are in, warm ones out."""
    start, now = footprint.start, footprint.after(ring)
    latest = (footprint.ring == ring) & (ring > 0)
    name = "Last ring" if ring == footprint.rings else f"Ring {ring:,}"
    today, added, taken, left, removed = palette.FOOTPRINT_COLORS
    parts = {
        "Today's area": (today, start & now & ~latest),
        "Added": (added, now & ~start & ~latest),
        f"{name}: in": (taken, latest & now),
        f"{name}: out": (left, latest & ~now),
        "Removed": (removed, start & ~now & ~latest),
    }
    return {label: part for label, part in parts.items() if part[1].any()}


def _camera(footprint: Footprint, marks: Sequence[layers.Mark]) -> Camera:
    """The same for every ring, so that a replay keeps the view."""
    cells, involved = footprint.cells, footprint.start | (footprint.ring > 0)
    if cells.people(involved):
        involved &= cells.population > 0  # far, empty islands would shrink the rest to a speck
    places = shapely.multipoints(np.column_stack((cells.longitude, cells.latitude))[involved])
    points = continuous(np.array([shapely.Point(mark[:2]) for mark in marks], object))
    near = points[shapely.dwithin(backdrop.pea_shapes()[footprint.pea].envelope, points, 0.02)]
    return Camera.on([continuous(places).envelope.buffer(0.04), *near], canvas.WIDTH, canvas.HEIGHT)


def towns(grid: Grid, footprint: Footprint) -> str:
    """The largest towns in the block and out of it."""
    block = grid.dissolved(footprint.pea, footprint.final)
    inside, outside = backdrop.towns_within(footprint.pea, block)
    return f"Town centers in the block: {_first(inside, 6)}. Outside it: {_first(outside, 4)}."


def _first(names: list[str], most: int) -> str:
    if len(names) > most:
        return listing([*names[:most], "others"])
    return listing(names) or "none listed"


def show(
    grid: Grid,
    footprint: Footprint,
    ring: int = -1,
    marks: Sequence[layers.Mark] = (),
    legend: Mapping[str, Color] | None = None,
) -> None:
    """A negative `ring` shows the result. The view takes in the `marks` that are near the PEA,
    and `legend` names their colors.
    """
    cells, pea = footprint.cells, footprint.pea
    parts = _parts(footprint, footprint.rings if ring < 0 else ring)
    about = [
        {"c": color, "t": f"{label}\n{count(int(at.sum()), 'cell')}, {people(cells.people(at))}"}
        for label, (color, at) in parts.items()
    ]
    fills = layers.rows([grid.dissolved(pea, at) for _, at in parts.values()], about, 16_000)
    boundary = layers.segments([grid.dissolved(pea, footprint.final)], 4_000)
    closeup.show(
        grid,
        pea,
        _camera(footprint, marks),
        "The footprint",
        title="The partial block",
        under=[layers.areas("footprint", fills)],
        over=[layers.lines("boundary", boundary, layers.ink(), 2)],
        fills={label: color for label, (color, _) in parts.items()},
        strokes={"Its boundary": layers.ink()},
        marks=marks,
        dots=legend,
    )
