"""The largest and the most populous PEA, beside two ring walks: on sets, and on a NumPy raster."""

import math
import warnings
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np

from core.rules.cells import Cells, Ints, Mask
from core.rules.footprint import draw

from . import cases
from .measure import alone, header, row, timed

Square = tuple[int, int]
FRACTIONS = {"grow": Fraction(5, 6), "shrink": Fraction(2, 7)}
REPEAT = 3


def _case(grid: Path, pea: int, direction: str) -> tuple[Cells, Mask]:
    from core.grid.store import Grid

    cells = Grid(grid).cells(pea)
    if pea == 1:  # as uneven as census blocks make it
        chance = (cells.population + 5) * np.random.default_rng(1).lognormal(0, 0.7, len(cells))
        people = np.random.default_rng(2).multinomial(cells.population.sum(), chance / chance.sum())
        cells = replace(cells, population=people)
    middle = len(cells) // 2 if pea == 298 else int(cells.population.argmax())
    near = (abs(cells.row - cells.row[middle]) < 4) & (abs(cells.col - cells.col[middle]) < 4)
    return cells, near if direction == "grow" else np.ones(len(cells), bool)


def _sides(square: Square) -> tuple[Square, ...]:
    r, c = square
    return (r - 1, c), (r + 1, c), (r, c - 1), (r, c + 1)


def _walk(people: dict[Square, int], area: set[Square], goal: Fraction) -> int:
    """Each ring comes from the last one, which is far quicker than from the whole of C."""
    import pulp

    total = sum(people[square] for square in area)
    grow = total < goal
    ring: set[Square] = set()
    while total != goal:
        if ring:
            beside = {side for square in ring for side in _sides(square) if side in people}
            ring = beside - area if grow else beside & area
        elif grow:
            ring = {side for square in area for side in _sides(square) if side in people} - area
        else:
            ring = {square for square in area if any(side not in area for side in _sides(square))}
        change = sum(people[square] for square in ring)
        if not ring:
            raise RuntimeError("the baseline does not cross to islands")
        if total + change > goal if grow else total - change < goal:
            base = total if grow else total - change
            program = pulp.LpProblem()
            kept = {
                s: program.add_variable(f"x{s[0]}_{s[1]}", cat=pulp.LpBinary) for s in sorted(ring)
            }
            gain = pulp.lpSum(people[square] * x for square, x in kept.items())
            program += gain
            program += gain >= math.ceil(goal) - base
            with warnings.catch_warnings(action="ignore"):
                program.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=60))
            return base + round(gain.value())
        area ^= ring
        total += change if grow else -change
    return total


def _least(people: Ints, need: int) -> int:
    """The least subset sum that meets the need, by a bitset and the usual walk back through it."""
    sums = [1]
    for size in (sizes := people[people > 0].tolist()):
        sums.append(sums[-1] | sums[-1] << size)
    above = sums.pop() >> need
    left, chosen = need + (above & -above).bit_length() - 1, []
    for size, without in zip(sizes[::-1], sums[::-1], strict=True):
        if not without >> left & 1:
            chosen.append(size)
            left -= size
    return sum(chosen)


def _raster(cells: Cells, start: Mask, fraction: Fraction) -> int:
    """Dilate a picture of the PEA, one ring at a time."""
    place = cells.row - cells.row.min() + 1, cells.col - cells.col.min() + 1
    people = np.zeros((place[0].max() + 2, place[1].max() + 2), np.int64)
    area, land = np.zeros(people.shape, bool), np.zeros(people.shape, bool)
    people[place], area[place], land[place] = cells.population, start, True
    total, goal = cells.people(start), fraction * int(cells.population.sum())
    grow = total < goal
    passed, waiting = (area, land & ~area) if grow else (~area, area)
    while total != goal:
        beside = passed[:-2, 1:-1] | passed[2:, 1:-1] | passed[1:-1, :-2] | passed[1:-1, 2:]
        ring = np.flatnonzero(np.pad(beside, 1) & waiting)
        if not len(ring):
            raise RuntimeError("the baseline does not cross to islands")
        change = int((sizes := people.ravel()[ring]).sum())
        if total + change > goal if grow else total - change < goal:
            base = total if grow else total - change
            return base + _least(sizes, math.ceil(goal) - base)
        passed.ravel()[ring], waiting.ravel()[ring] = True, False
        total += change if grow else -change
    return total


def _ours(grid: Path, pea: int, direction: str) -> tuple[float, int]:
    cells, start = _case(grid, pea, direction)
    return timed(lambda: draw(cells, start, FRACTIONS[direction]).population, REPEAT)


def _numpy(grid: Path, pea: int, direction: str) -> tuple[float, int]:
    cells, start = _case(grid, pea, direction)
    return timed(lambda: _raster(cells, start, FRACTIONS[direction]), REPEAT)


def _sets(grid: Path, pea: int, direction: str) -> tuple[float, int]:
    cells, start = _case(grid, pea, direction)
    squares = list(zip(cells.row.tolist(), cells.col.tolist(), strict=True))
    people = dict(zip(squares, cells.population.tolist(), strict=True))
    area = {squares[at] for at in np.flatnonzero(start)}
    goal = FRACTIONS[direction] * sum(people.values())
    return timed(lambda: _walk(people, area.copy(), goal), REPEAT)


def run() -> None:
    header("PEA", "Direction", "Ours", "NumPy", "Sets and PuLP", "Ratio", "People", "Peak memory")
    for pea in (298, 1):
        for direction in FRACTIONS:
            case = cases.national_grid(), pea, direction
            (ours, people), megabytes = alone(_ours, *case)
            (raster, exact), (sets, solved) = (alone(other, *case)[0] for other in (_numpy, _sets))
            assert people == exact <= solved
            ratio = min(raster, sets) / ours
            times = (f"{seconds:.4f} s" for seconds in (ours, raster, sets))
            row(pea, direction, *times, f"{ratio:.1f}", f"{people:,}", f"{megabytes:.0f} MB")
