"""Rows and columns for imported cells.

Footprints find a cell's neighbors by its row and column (guide section 4), and sites find their
cell by its square. So a file's numbering is never trusted alone: it must agree with the shapes.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from ..errors import InputError
from ..readers.source import Problems
from ..rules.cells import Floats, Ints
from .regions import SIDE, TOLERANCE, Fishnet, Shapes

_MOST_SQUARES = 10**8  # in the rectangle around a PEA; Alaska needs 2 million


@dataclass(frozen=True, eq=False)
class Numbering:
    """Rows run from bottom to top and columns from left to right, as in a grid that we build."""

    fishnet: Fishnet
    row: Ints
    col: Ints
    is_turned: bool = False  # the file numbered them in another direction

    def overhang(self, bounds: Floats) -> Floats:
        return self.fishnet.overhang(bounds, self.row, self.col)


def number(
    name: str, pea: int, features: Ints, shapes: Shapes, crs: str, given: tuple[Ints, Ints] | None
) -> Numbering:
    """`shapes` are in meters. `given` has the file's own rows and columns."""
    bounds = shapely.bounds(shapes)
    found = _from_squares(bounds, crs)
    are_squares = (found.overhang(bounds) <= TOLERANCE).all()
    if given is None:
        if not are_squares:
            raise InputError(
                f"{name}: PEA {pea}'s cells are not 2 km squares in its projection, so their "
                "neighbors are unknown. Add --column row=FIELD --column col=FIELD."
            )
        return found

    stated = _aligned(*given, found)
    if (np.ptp(stated.row) + 1) * (np.ptp(stated.col) + 1) > _MOST_SQUARES:
        raise InputError(f"{name}: PEA {pea}'s rows and columns do not number 2 km squares.")
    misplaced = stated.overhang(bounds) > TOLERANCE
    problems = Problems(name, "feature")
    if are_squares:
        for at in np.flatnonzero(misplaced):
            problems.add(
                features[at],
                "",
                f"row {given[0][at]} and column {given[1][at]} are not where its shape is among "
                f"PEA {pea}'s cells. Leave out the row and col fields, to go by the shapes",
            )
    elif misplaced.any():
        for one, other in _misnumbered_neighbors(shapes, stated):
            problems.add(
                features[other],
                "",
                f"it touches feature {features[one]}, but their rows and columns are not adjacent",
            )
    problems.raise_any()
    return stated


def _from_squares(bounds: Floats, crs: str) -> Numbering:
    """Each cell has the square that holds its middle."""
    fishnet = Fishnet(crs, _first_line(bounds[:, 0]), _first_line(bounds[:, 1]))
    x, y = ((bounds[:, :2] + bounds[:, 2:]) / 2).T
    return Numbering(fishnet, *fishnet.square(x, y))


def _first_line(edges: Floats) -> float:
    """The edge that most cells share, give or take whole squares, is a line of the fishnet."""
    offsets = (np.rint(edges % SIDE) % SIDE).astype(int)
    shared = np.sort(edges[offsets == np.bincount(offsets).argmax()])
    # A cell that the border clips by centimeters is among them, so take the middle one.
    lines = shared - np.rint((shared - shared[0]) / SIDE) * SIDE
    line = np.sort(lines)[(len(lines) - 1) // 2]
    return float(line - np.ceil((line - edges.min() - TOLERANCE) / SIDE) * SIDE)


def _aligned(row: Ints, col: Ints, found: Numbering) -> Numbering:
    """The file's numbers, in whichever of the eight directions is closest to the shapes.

    The guide counts from top to bottom, and its i and j are easily taken for each other.
    """

    def disagreement(candidate: tuple[Ints, Ints]) -> float:
        shifts = (candidate[0] - found.row, candidate[1] - found.col)
        return float(sum(abs(shift - np.median(shift)).sum() for shift in shifts))

    def both_ways(numbers: Ints) -> tuple[Ints, Ints]:
        return numbers, numbers.max() - numbers

    rows, cols = both_ways(row), both_ways(col)
    best_row, best_col = min([*product(rows, cols), *product(cols, rows)], key=disagreement)
    row_shift = int(np.median(best_row - found.row))
    col_shift = int(np.median(best_col - found.col))
    x, y = found.fishnet.point(-row_shift, -col_shift)
    is_turned = best_row is not row or best_col is not col
    return Numbering(Fishnet(found.fishnet.crs, float(x), float(y)), best_row, best_col, is_turned)


def _misnumbered_neighbors(shapes: Shapes, numbering: Numbering) -> Ints:
    """Pairs of cells that touch, at a side or a corner, but are numbered farther apart."""
    one, other = shapely.STRtree(shapes).query(shapes, "dwithin", TOLERANCE)
    rows_apart = abs(numbering.row[one] - numbering.row[other])
    cols_apart = abs(numbering.col[one] - numbering.col[other])
    wrong = (one < other) & (np.maximum(rows_apart, cols_apart) > 1)
    return np.column_stack((one, other))[wrong]
