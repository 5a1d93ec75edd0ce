"""`Study.odds` beside the solver run once for each draw. Both draw the same counts first."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

from core import Holdings, Study
from core.grid.coverage import Coverage
from core.grid.store import Grid
from core.project import TIME_LIMIT
from core.rules.licenses import Area, License, Rectangle
from core.rules.solvers import ties
from core.study import DRAWS
from core.study.ledger import Estimator, Ledger
from core.uncertainty.odds import Odds
from core.uncertainty.sample import CountSample
from core.uncertainty.scenarios import Counts, as_drawn

from . import cases, count_samples
from .measure import header, require, row, timed

NAME, NATIONAL = "Fictional", "Fictional Hawthorn Nationwide"
PEAS = 20
REPEAT = 5


def _within(grid: Grid, pea: int, rng: random.Random) -> Area:
    """A rectangle 11 km tall around someone's home, which reaches no other PEA."""
    cells = grid.cells(pea)
    while True:
        at = rng.choices(range(len(cells)), cells.population.tolist())[0]
        x, y = float(cells.longitude[at]), float(cells.latitude[at])
        area = Area(rectangle=Rectangle(x - 0.07, y - 0.05, x + 0.07, y + 0.05))
        if set(Coverage(grid, [area]).peas(area)) == {pea}:
            return area


def _regional(grid: Grid, seed: int) -> list[License]:
    """One license in each PEA: half are rectangles, and half the whole PEA."""
    rng = random.Random(f"odds {seed}")
    peas = enumerate(rng.sample(range(1, 412), PEAS))
    return [License(NAME, _within(grid, pea, rng) if n % 2 else Area(pea)) for n, pea in peas]


def _file(licenses: list[License]) -> Path:
    lines = ["call_sign,incumbent,pea,west,south,east,north"]
    for number, area in enumerate(found.area for found in licenses):
        where = ",".join(map(str, ("", *area.rectangle))) if area.rectangle else f"{area.pea},,,,"
        lines.append(f"X{number},{NAME},{where}")
    path = cases.SCRATCH / "odds.csv"
    path.write_text("\n".join(lines))
    return path


def _odds(name: str, licenses: Path | None) -> tuple[float, Odds, Study]:
    """As on the page, where the preview is already shown. A new study remembers no draws."""
    runs = []
    for _ in range(REPEAT):
        study = Study(licenses=licenses, grid=count_samples.default_grid())
        study.option1(name)
        runs.append((*timed(partial(study.odds, name)), study))
    return min(runs, key=lambda found: found[0])


def _drawn(held: Holdings, counts: Counts, draw: int) -> Holdings:
    return replace(held, peas=tuple(as_drawn(h, counts, draw) for h in held.peas))


def _separately(held: Holdings, counts: Counts) -> tuple[float, Counter[tuple[int, int]]]:
    """Also how often each PEA ends with each number of blocks, which is not timed."""
    seconds, solved = timed(
        lambda: [ties(_drawn(held, counts, draw), 0, TIME_LIMIT) for draw in range(DRAWS)], REPEAT
    )
    results = [found.draw(0) for found in solved]
    return seconds, Counter((pea, r.whole_blocks(pea)) for r in results for pea in held.by_pea)


def _agree(odds: Odds, times: Counter[tuple[int, int]]) -> bool:
    """Separate solves pick one of any ties, so they may differ by a draw or two."""
    shares = {(p.pea, n): share for p in odds.peas for n, share in p.whole_blocks.items()}
    return all(abs(shares.get(key, 0) - Fraction(n, DRAWS)) <= 0.02 for key, n in times.items())


def _against_separate_solves(grid: Grid, seed: int) -> tuple[float, bool]:
    seconds, odds, study = _odds(NAME, _file(licenses := _regional(grid, seed)))
    held, ledger = study.holdings(NAME), Ledger(licenses, grid)
    counting, counts = timed(
        lambda: CountSample.of(held, Estimator(ledger).estimates(NAME, held.peas)).counts, REPEAT
    )
    solving, times = _separately(held, counts)
    speedup = (counting + solving) / seconds
    figures = (f"{figure:.3f} s" for figure in (seconds, counting, solving))
    row(len(held.fractional), *figures, f"{speedup:.1f}", f"{solving / seconds:.1f}")
    return speedup, _agree(odds, times)


def _against_one_solve() -> float:
    seconds, _, study = _odds(NATIONAL, None)
    held = study.holdings(NATIONAL)
    once = timed(lambda: ties(held, 0, TIME_LIMIT), REPEAT)[0]
    header("Fractional PEAs", "Odds", "One solve", "Odds ÷ one solve")
    row(len(held.fractional), f"{seconds:.3f} s", f"{once:.3f} s", f"{seconds / once:.1f}")
    return seconds / once


def _growth() -> None:
    study = Study(grid=count_samples.default_grid())
    study.certainty(NATIONAL)
    fewer, more = (timed(partial(study.odds, NATIONAL, draws=n))[0] for n in (2_000, 20_000))
    header("2,000 draws", "20,000 draws", "Growth")
    row(f"{fewer:.1f} s", f"{more:.1f} s", f"× {more / fewer:.1f}")


def run() -> None:
    parts = "Drawing the counts", f"{DRAWS} solves"
    header("Fractional PEAs", "Odds", *parts, "Both ÷ odds", "Solves alone ÷ odds")
    grid = Grid(count_samples.default_grid())
    speedups, agree = zip(*(_against_separate_solves(grid, seed) for seed in range(3)), strict=True)
    print()
    least, ratio = min(speedups), _against_one_solve()
    print()
    _growth()
    print(f"\nAt least {least:.1f} times as fast as separate solves.")
    print(f"The national odds take {ratio:.1f} times one solve.")
    require("separate solves give the same odds", all(agree))
