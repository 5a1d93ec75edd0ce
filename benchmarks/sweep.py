"""Our solver alone, over every shape and size: how many are proven, and in what memory."""

import statistics

from . import cases
from .measure import alone, header, row
from .solver import Answer, ours

SIZES = (1, 5, 12, 24, 36, 40, 44, 48, 52, 56, 60, 100, 200, 415)


def _sweep(decimals: int) -> list[Answer]:
    return [
        ours(cases.holdings(shape, size, decimals, seed))
        for shape in cases.SHAPES
        for size in SIZES
        for seed in (1, 2)
    ]


def run() -> None:
    header("Decimals", "Cases", "Proven", "Median", "Slowest", "Peak memory")
    for decimals in (2, 6):
        answers, megabytes = alone(_sweep, decimals)
        times, proven = [a[0] for a in answers], sum(a[2] for a in answers)
        figures = f"{statistics.median(times):.3f} s", f"{max(times):.2f} s", f"{megabytes:.0f} MB"
        row(decimals, len(answers), proven, *figures)
