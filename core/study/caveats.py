"""The caveats that a grid's way of placing people calls for."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ..facts import Caveat

if TYPE_CHECKING:
    from ..grid.store import Grid

_BY_METHOD = {
    "zip areas": Caveat.APPROXIMATE_POPULATION,
    "block groups": Caveat.APPROXIMATE_PLACEMENT,
    "points": Caveat.APPROXIMATE_PLACEMENT,
}


def population_caveats(grid: "Grid", peas: Iterable[int]) -> list[Caveat]:
    methods = {grid.peas[pea].method for pea in peas}
    return sorted({caveat for method, caveat in _BY_METHOD.items() if method in methods})
