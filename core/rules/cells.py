"""One PEA's grid cells, as the rules see them (guide section 2). core/grid makes them."""

from dataclasses import dataclass

from ..search.arrays import Floats, Ints, Mask

__all__ = ["Cells", "Floats", "Ints", "Mask"]


@dataclass(frozen=True, eq=False)
class Cells:
    """Parallel arrays, in order of row and then column. A cell's index is its place here."""

    pea: int
    row: Ints
    col: Ints
    population: Ints
    latitude: Floats  # of the internal point
    longitude: Floats

    def __len__(self) -> int:
        return len(self.row)

    def people(self, chosen: Mask) -> int:
        return int(self.population[chosen].sum())
