"""What a map looks at, in Web Mercator, and what fits on it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..grid.regions import Shapes

Bounds = tuple[float, float, float, float]  # west, south, east, north
Place = tuple[str, float, float]  # a name, a longitude and a latitude
KM_PER_DEGREE = 111.32  # of longitude, on the equator
KM_PER_MILE = 1.609344
LINE = 14  # pixels, of a name
ALEUTIANS_FROM = 160  # degrees east: well clear of both Attu (172) and the Marianas (146)


def continuous(shapes: Shapes) -> Shapes:
    """The far Aleutians drawn beside the rest of Alaska, not at the map's other edge."""

    def shifted(xy: np.ndarray) -> np.ndarray:
        moved = xy.copy()
        moved[xy[:, 0] > ALEUTIANS_FROM, 0] -= 360
        return moved

    return shapely.transform(shapes, shifted)


def seamless(shape: BaseGeometry) -> BaseGeometry:
    """Continuous, and with its parts joined where 180° cut them, which is no edge."""
    shape = continuous(shape)
    return shapely.union_all(shapely.get_parts(shape)) if shape.bounds[0] <= -180 else shape


def continuous_longitude(longitude: float) -> float:
    return longitude - 360 if longitude > ALEUTIANS_FROM else longitude


def _mercator(latitude: float) -> float:
    return math.degrees(math.asinh(math.tan(math.radians(latitude))))


def _latitude(y: float) -> float:
    return math.degrees(math.atan(math.sinh(math.radians(y))))


@dataclass(frozen=True)
class Camera:
    longitude: float
    latitude: float
    scale: float  # pixels to a degree of longitude
    width: int
    height: int

    @classmethod
    def on(cls, shapes: Shapes, width: int, height: int, closest: float = 8_000) -> "Camera":
        """All of the shapes and a margin, at a scale of `closest` at most."""
        west, south, east, north = shapely.total_bounds(continuous(shapes)).tolist()
        low, high = _mercator(max(south, -80)), _mercator(min(north, 80))
        fit = 0.9 * min(width / max(east - west, 1e-9), height / max(high - low, 1e-9))
        return cls((west + east) / 2, _latitude((low + high) / 2), min(fit, closest), width, height)

    @property
    def degrees(self) -> float:
        """The height of a pixel, in latitude."""
        return math.cos(math.radians(self.latitude)) / self.scale

    def pixel(self, longitude: float, latitude: float) -> tuple[float, float]:
        """Right and down from the top-left corner."""
        up = _mercator(latitude) - _mercator(self.latitude)
        east = longitude - self.longitude
        return self.width / 2 + east * self.scale, self.height / 2 - up * self.scale

    def pixels(self, xy: np.ndarray) -> np.ndarray:
        """The same for rows of a longitude and a latitude."""
        up = np.degrees(np.arcsinh(np.tan(np.radians(xy[:, 1])))) - _mercator(self.latitude)
        east = xy[:, 0] - self.longitude
        return np.column_stack((east, -up)) * self.scale + (self.width / 2, self.height / 2)

    @property
    def step(self) -> float:
        """About a pixel, in one of a few sizes, so that simplified shapes can be used again."""
        return 2.0 ** round(math.log2(self.degrees))

    def place(self, x: float, y: float) -> tuple[float, float]:
        """The longitude and latitude of a pixel."""
        up = (self.height / 2 - y) / self.scale
        east = (x - self.width / 2) / self.scale
        return self.longitude + east, _latitude(_mercator(self.latitude) + up)

    def bounds(self, margin: int = 0) -> Bounds:
        """What is in view, and that many pixels more on each side."""
        bottom_left = self.place(-margin, self.height + margin)
        return (*bottom_left, *self.place(self.width + margin, -margin))

    def scale_bar(self, y: float, most: int = 140) -> tuple[str, float]:
        """A round distance in words, and its length in pixels along the row `y`."""
        km = KM_PER_DEGREE * math.cos(math.radians(self.place(0, y)[1])) / self.scale
        power = 10 ** math.floor(math.log10(most * km))
        length = max(step * power for step in (1, 2, 5) if step * power <= most * km)
        miles = float(f"{length / KM_PER_MILE:.2g}")
        return f"{length:,g} km ({miles:,g} mi)", length / km

    def spaced(self, places: Iterable[Place], most: int) -> list[Place]:
        """As many names as fit in 12-pixel type without touching; earlier ones win."""
        taken: list[Bounds] = []
        fitting = (p for p in places if _takes(taken, p[0], *self.pixel(*p[1:]), height=24))
        return list(islice(fitting, most))

    def beside(self, areas: Iterable[tuple[str, Shapes]], most: int) -> list[tuple[Place, Place]]:
        """Names for areas, each with the spot that it names. None covers much of its own area."""
        taken: list[Bounds] = []
        found = []
        for name, area in areas:
            inside = area.representative_point()
            x, y = self.pixel(inside.x, inside.y)
            west, south, east, north = area.bounds
            (left, bottom), (right, top) = self.pixel(west, south), self.pixel(east, north)
            half = _half_width(name)
            spots = [(x, top - 8), (x, bottom + 8), (right + half, y), (left - half, y)]
            spots += [(x, top - 22), (x, bottom + 22)]
            if (right - left) * (bottom - top) > 6 * 2 * half * LINE:
                spots.insert(0, (x, y))
            frame = shapely.box(half, LINE / 2, self.width - half, self.height - LINE / 2)
            spots.sort(key=lambda at: not shapely.contains_xy(frame, *at))
            if spot := next((at for at in spots if _takes(taken, name, *at, height=LINE)), None):
                found.append(((name, *self.place(*spot)), (name, inside.x, inside.y)))
            if len(found) == most:
                break
        return found


def _half_width(name: str) -> float:
    return 3.3 * len(name) + 4


def _takes(taken: list[Bounds], name: str, x: float, y: float, height: float) -> bool:
    """Whether a name has room there. If so, the room is now taken."""
    half = _half_width(name)
    west, north, east, south = box = (x - half, y - height / 2, x + half, y + height / 2)
    if any(west < e and w < east and north < s and n < south for w, n, e, s in taken):
        return False
    taken.append(box)
    return True
