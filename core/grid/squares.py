"""Where many PEAs' people are on the fishnet, in one query."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..rules.cells import Ints
from .store import Grid

# DuckDB skips more of the file for a union of single PEAs than for a join or a list.
_SQUARES = "SELECT {:d} + cell AS at, row, col, population FROM grid.cells WHERE pea = {:d}"


def squares(grid: Grid, peas: Sequence[int]) -> Iterator[tuple[Ints, Ints, Ints]]:
    """For each PEA in turn, its cells' rows, columns and populations."""
    if not peas:
        return
    starts = np.cumsum([0, *(grid.peas[pea].cell_count for pea in peas)])
    found = grid.query(" UNION ALL ".join(map(_SQUARES.format, starts, peas)))
    at = found["at"]
    if (at[1:] < at[:-1]).any():  # as built, they are in order
        order = np.argsort(at)
        found = {name: column[order] for name, column in found.items()}
    row = found["row"].astype(np.int64)
    col = found["col"].astype(np.int64)
    people = found["population"].astype(np.int64)
    for start, end in pairwise(starts):
        yield row[start:end], col[start:end], people[start:end]
