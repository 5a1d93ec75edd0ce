"""The regions, each with an Albers equal-area projection and one fishnet (guide section 2).

The guide names five, and gives no parameters. Puerto Rico and the Virgin Islands are our sixth.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pyproj
import shapely
from shapely.geometry.base import BaseGeometry

from ..readers import bundle
from ..rules.cells import Floats, Ints

SIDE = 2000.0  # meters
TOLERANCE = 1.0  # meters that a published corner or point may be off, from its rounding
CONTINENTAL = "EPSG:5070"
_ALBERS = "+proj=aea +lat_1={} +lat_2={} +lat_0={} +lon_0={} +datum=NAD83"

Shapes = Any  # one Shapely geometry or an array of them


@dataclass(frozen=True)
class Region:
    name: str
    crs: str
    states: tuple[str, ...] = ()  # FIPS codes


_MAINLAND = Region("continental", CONTINENTAL)
_OTHERS = (
    Region("alaska", "EPSG:3338", ("02",)),
    Region("hawaii", "ESRI:102007", ("15",)),
    Region("puerto_rico_virgin_islands", _ALBERS.format(8, 18, 3, -66), ("72", "78")),
    Region("guam_northern_marianas", _ALBERS.format(13, 20, 13, 145), ("66", "69")),
    Region("american_samoa", _ALBERS.format(-14, -12, -15, -170), ("60",)),
)


def region(pea: int) -> Region:
    state = min(bundle.pea_states()[pea])
    return next((other for other in _OTHERS if state in other.states), _MAINLAND)


def projection(pea: int) -> str:
    return region(pea).crs


@cache
def _transformer(crs: str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs("EPSG:4269", crs, always_xy=True)


@dataclass(frozen=True)
class Fishnet:
    """A projection, and the bottom-left corner of square (0, 0) in it."""

    crs: str
    x: float = 0.0
    y: float = 0.0

    def to_meters(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        return _transformer(self.crs).transform(longitude, latitude)

    def to_degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude."""
        return _transformer(self.crs).transform(x, y, direction="INVERSE")

    def project(self, shapes: Shapes) -> Shapes:
        return shapely.transform(shapes, self.to_meters, interleaved=False)

    def unproject(self, shapes: Shapes) -> Shapes:
        return shapely.transform(shapes, self.to_degrees, interleaved=False)

    def square(self, x: Floats, y: Floats) -> tuple[Ints, Ints]:
        """Row and column."""
        row, col = np.floor((y - self.y) / SIDE), np.floor((x - self.x) / SIDE)
        return row.astype(np.int64), col.astype(np.int64)

    def point(self, row: Any, col: Any) -> tuple[Floats, Floats]:
        """Where grid coordinates are, in meters; whole ones are a square's bottom-left corner."""
        return self.x + col * SIDE, self.y + row * SIDE

    def boxes(self, row: Ints, col: Ints, rows: int | Ints = 1, cols: int | Ints = 1) -> Shapes:
        return shapely.box(*self.point(row, col), *self.point(row + rows, col + cols))

    def overhang(self, bounds: Floats, row: Ints, col: Ints) -> Floats:
        """The farthest that each shape's bounds reach out of its square, in meters."""
        low, high = self.point(row, col), self.point(row + 1, col + 1)
        return np.vstack((low - bounds.T[:2], bounds.T[2:] - high)).max(axis=0)


def fishnets(boundaries: Mapping[int, BaseGeometry], peas: Iterable[int]) -> dict[str, Fishnet]:
    """The fishnets that these PEAs need. Each starts at the bottom left of its whole region."""
    found = {}
    for crs in {projection(pea) for pea in peas}:
        members = [shape for pea, shape in boundaries.items() if projection(pea) == crs]
        x, y = Fishnet(crs).to_meters(*shapely.get_coordinates(members).T)
        found[crs] = Fishnet(crs, float(x.min()), float(y.min()))
    return found
