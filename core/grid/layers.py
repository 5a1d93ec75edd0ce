"""The grid as the two layers that guide section 2 publishes: cells, and their internal points."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from ..readers.geography.boundaries import polygons
from ..readers.layers.crs import NAD83
from ..rules.cells import Cells
from .database import BuiltPea
from .mesh import Mesh
from .regions import Shapes, region
from .shapes import in_degrees, true_to
from .store import Grid

Kind = Literal["cells", "points"]


@dataclass(frozen=True)
class Layer:
    """What shares one coordinate system."""

    name: str
    kind: Kind
    peas: Sequence[int]
    crs: str = NAD83


def layers(grid: Grid, peas: Iterable[int], kind: Kind) -> list[Layer]:
    """Cells are in their region's projection, where they are exact squares.

    Points are in degrees, as they are stored. Projecting one and back could carry it across the
    edge of a license.
    """
    if kind == "points":
        return [Layer(kind, kind, sorted(peas))]
    groups: dict[str, list[int]] = {}
    for pea in sorted(peas):
        groups.setdefault(grid.peas[pea].fishnet.crs, []).append(pea)
    found: dict[str, Layer] = {}
    for crs, members in groups.items():
        name = kind if len(groups) == 1 else f"{kind}_{region(members[0]).name}"
        if name in found:  # an imported PEA may have a projection of its own
            name += f"_{members[0]}"
        found[name] = Layer(name, kind, members, crs)
    return list(found.values())


def features(grid: Grid, layer: Layer) -> Iterator[tuple[Cells, Shapes]]:
    """One PEA at a time, so that the country is never in memory."""
    for one in grid.stored(layer.peas):
        cells = one.cells
        if layer.kind == "points":
            yield cells, shapely.points(cells.longitude, cells.latitude)
        elif layer.crs == NAD83:
            net = one.record.fishnet
            yield cells, shapely.orient_polygons(true_to(cells, net, in_degrees(net, _shapes(one))))
        else:
            yield cells, _shapes(one)


def _shapes(one: BuiltPea) -> Shapes:
    clipped = shapely.from_wkb(one.border_wkb)
    mixed = shapely.get_type_id(clipped) == shapely.GeometryType.GEOMETRYCOLLECTION
    clipped[mixed] = [polygons(shape) for shape in clipped[mixed]]
    mesh = Mesh(one.record.fishnet, one.cells.row, one.cells.col, one.border, clipped)
    return mesh.outlines(np.arange(len(mesh)))
