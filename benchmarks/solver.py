"""Option 1 beside HiGHS and CBC on the FCC's program, and NumPy and CP-SAT on its subset sum.

Every white space printed is recomputed exactly from the solver's choice of PEAs.
"""

import math
import warnings
from fractions import Fraction

import numpy as np

from core import Holdings, Reconfiguration
from core.project import TIME_LIMIT
from core.rules.cells import Ints
from core.rules.model import reconfigurations
from core.rules.option1.problem import Problem
from core.rules.option2 import verified
from core.rules.solvers import option1, ties
from core.text import short

from . import cases
from .measure import alone, header, require, row, timed

CASES = [("plain", 24, 2), ("plain", 400, 2), ("giants", 200, 2), ("half", 60, 6)]
NUMPY_SIZES = (12, 24, 28, 32, 36, 40, 44, 48)  # past these its tables need gigabytes
Answer = tuple[float, Fraction | None, bool]  # seconds, true white space, claimed optimal


def ours(holdings: Holdings) -> Answer:
    seconds, result = timed(lambda: option1(ties(holdings, 0, TIME_LIMIT), 0))
    return seconds, result.white_space, bool(result.proof and result.proof.proven)


def _sums(sizes: list[int]) -> Ints:
    sums = np.zeros(1 << len(sizes), np.int64)
    for bit, size in enumerate(sizes):
        np.add(sums[: 1 << bit], size, out=sums[1 << bit : 2 << bit])
    return sums


def by_numpy(holdings: Holdings) -> Reconfiguration:
    """A plain meet in the middle. It finds one least white space, and no ties."""
    problem = Problem(holdings)
    peas, sizes = list(problem.size), list(problem.size.values())
    half = len(peas) // 2
    left, right = _sums(sizes[:half]), _sums(sizes[half:])
    needs, sums = np.sort(problem.target - left), np.sort(right)  # sorted keys search faster
    needs = needs[: needs.searchsorted(sums[-1], "right")]
    found = sums[sums.searchsorted(needs)]
    best = (found - needs).argmin()
    low, high = (left == problem.target - needs[best]).argmax(), (right == found[best]).argmax()
    mask = int(high) << half | int(low)
    raised = frozenset(pea for bit, pea in enumerate(peas) if mask >> bit & 1)
    return verified(reconfigurations(holdings, raised)[0])


def by_pulp(holdings: Holdings, name: str) -> Answer:
    import pulp

    from core.rules.option1.mip import highs, run_programs

    def cbc(seconds: float) -> pulp.LpSolver:
        with warnings.catch_warnings(action="ignore"):
            return pulp.PULP_CBC_CMD(msg=False, timeLimit=seconds, gapRel=0)

    backend = highs if name == "HiGHS" else cbc
    seconds, choices = timed(lambda: run_programs(holdings, TIME_LIMIT, backend))
    best = min(
        choices,
        key=lambda c: (c.white_space < 0, not c.rounds_up, abs(c.white_space)),
        default=None,
    )
    return seconds, best.white_space if best else None, False


def by_cp_sat(holdings: Holdings) -> Answer:
    from ortools.sat.python import cp_model

    problem = Problem(holdings)
    unit = math.gcd(*problem.size.values())
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    raised = {pea: model.new_bool_var(str(pea)) for pea in problem.size}
    total = sum(size // unit * raised[pea] for pea, size in problem.size.items())
    model.add(total >= -(-problem.target // unit))
    model.minimize(total)
    solver.parameters.max_time_in_seconds = TIME_LIMIT
    seconds, status = timed(lambda: solver.solve(model))
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return seconds, None, False
    chosen = frozenset(pea for pea, variable in raised.items() if solver.value(variable))
    return seconds, Reconfiguration(holdings, chosen, None).white_space, status == cp_model.OPTIMAL


def _cell(answer: Answer) -> str:
    seconds, white_space, proven = answer
    found = "none" if white_space is None else short(white_space, 4)
    return f"{seconds:.3f} s, {found}{' ✓' if proven else ''}"


def _beside_numpy(size: int, decimals: int) -> tuple[float, float, bool]:
    """Both go from the holdings to a checked result."""
    holdings, repeat = cases.holdings("plain", size, decimals), 20 if size <= 36 else 2
    own, result = timed(lambda: option1(ties(holdings, 0, TIME_LIMIT), 0), repeat)
    plain, theirs = timed(lambda: by_numpy(holdings), repeat)
    return own, plain, result.rank <= theirs.rank and bool(result.proof and result.proof.proven)


def _against_numpy() -> None:
    header("PEAs", "Decimals", "Ours", "NumPy", "Times as fast")
    for decimals in (2, 6):
        for size in NUMPY_SIZES:
            own, plain, as_good = _beside_numpy(size, decimals)
            row(
                size, decimals, f"{own * 1e3:.2f} ms", f"{plain * 1e3:.2f} ms", f"{plain / own:.2f}"
            )
            require("our result is proven, and as good as NumPy's", as_good)


def _against_solvers() -> None:
    print("\nSeconds and true white space. ✓ is proven; below zero falls short of what is held.\n")
    header("Shape", "PEAs", "Decimals", "Ours", "CP-SAT", "HiGHS", "CBC")
    for shape, size, decimals in CASES:
        holdings = cases.holdings(shape, size, decimals)
        # OR-Tools and highspy cannot share a process.
        own, cp_sat = alone(ours, holdings)[0], alone(by_cp_sat, holdings)[0]
        others = [alone(by_pulp, holdings, name)[0] for name in ("HiGHS", "CBC")]
        row(shape, size, decimals, *map(_cell, (own, cp_sat, *others)))


def run() -> None:
    _against_numpy()
    _against_solvers()
