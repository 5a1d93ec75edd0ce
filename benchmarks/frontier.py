"""Where proofs end: the most populous PEAs, with weights up to 400, in the default time limit."""

import statistics
from fractions import Fraction

from core.project import TIME_LIMIT
from core.rules.model import BLOCK_MHZ
from core.rules.solvers import option1, ties

from . import cases
from .measure import alone, header, row, timed

# PEAs, decimals and cases
FAMILIES = [(52, 6, 3), (56, 6, 8), (64, 6, 2), (415, 6, 2), (56, 15, 2), (60, 15, 1), (100, 15, 1)]


def _solve(size: int, decimals: int, seed: int) -> tuple[float, bool, Fraction]:
    """Seconds, whether it is proven, and the gap in people of the partial PEA."""
    holdings = cases.holdings("largest", size, decimals, seed, top=400)
    seconds, result = timed(lambda: option1(ties(holdings, 0, TIME_LIMIT), 0))
    assert result.proof
    gap = result.white_space - result.proof.lower_bound
    people = gap / (BLOCK_MHZ * result.partial.weight) if result.partial else gap
    return seconds, result.proof.proven, people


def _family(size: int, decimals: int, count: int) -> list[tuple[float, bool, Fraction]]:
    return [_solve(size, decimals, seed) for seed in range(count)]


def run() -> None:
    header("PEAs", "Decimals", "Proven", "Median", "Widest gap in people", "Peak memory")
    for family in FAMILIES:
        answers, megabytes = alone(_family, *family)
        times, proofs, gaps = zip(*answers, strict=True)
        figures = f"{statistics.median(times):.1f} s", f"{float(max(gaps)):.1g}"
        row(*family[:2], f"{sum(proofs)} of {len(proofs)}", *figures, f"{megabytes:.0f} MB")
