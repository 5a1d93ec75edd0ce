"""Whether two grids are the same but for floating-point noise.

Releases of PROJ differ in the last bits of a coordinate, by about 2e-13 degrees, and that changes
a fingerprint. Rounding before hashing would not help: among millions of coordinates, some lie on
the boundary between two rounded values. So only whole numbers are hashed here. The rest is
averaged, and compared with a tolerance. Noise below the tolerance in every cell moves an average
by less than the tolerance, so it is never taken for a difference.
"""

import hashlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from .database import BuiltPea

_DEGREES = 1e-11  # about a micrometer
_SQUARE_METERS = 0.01  # that much, all around a cell
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Summary:
    """One PEA. Saved studies record these, so the recipe must never change."""

    counts: str  # SHA-256 of its method, and of its cells' rows, columns and people
    latitude: float
    longitude: float
    area: float

    def matches(self, other: "Summary") -> bool:
        return (
            self.counts == other.counts
            and abs(self.latitude - other.latitude) <= _DEGREES
            and abs(self.longitude - other.longitude) <= _DEGREES
            and abs(self.area - other.area) <= _SQUARE_METERS
        )


def of_pea(pea: "BuiltPea") -> Summary:
    import shapely  # a study with no grid loads no GIS library

    from .regions import SIDE

    cells = pea.cells
    digest = hashlib.sha256(f"{pea.record.method}\0".encode())
    for whole in (cells.row, cells.col, cells.population):
        digest.update(np.ascontiguousarray(whole, "<i4").data)
    area = np.full(len(cells), SIDE**2)
    area[pea.border] = shapely.area(shapely.from_wkb(pea.border_wkb))
    # No two cells weigh the same, so that opposite changes in two of them do not cancel.
    weights = 1 + np.arange(len(cells)) * _GOLDEN % 1
    means = [np.average(of, weights=weights) for of in (cells.latitude, cells.longitude, area)]
    return Summary(digest.hexdigest(), *map(float, means))
