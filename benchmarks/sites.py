"""The readable output for 20,000 sites beside its JSON, as whole commands."""

import random
import tempfile
from pathlib import Path

from core import Study

from . import cases
from .measure import command, header, row

SITES = 20_000
INCUMBENT = "Fictional Ginkgo Partners"  # Option 1 leaves most of its markets


def _table(grid: Path) -> str:
    """Sites where people live, in the incumbent's own PEAs."""
    study, rng = Study(grid=grid), random.Random(0)
    peas = study.holdings(INCUMBENT).by_pea
    lines = ["name,latitude,longitude"]
    for cells in map(study.grid.cells, peas):
        homes = rng.choices(range(len(cells)), cells.population.tolist(), k=SITES // len(peas))
        for at in homes:
            lines.append(f"Site {len(lines)},{cells.latitude[at]:.5f},{cells.longitude[at]:.5f}")
    return "\n".join(lines)


def run() -> None:
    grid = cases.national_grid()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "sites.csv")
        file.write_text(_table(grid))
        line = ("sites", file, "--incumbent", INCUMBENT, "--grid", grid)
        pairs = [(command(*line, "--json")[0], command(*line)[0]) for _ in range(2)]
    as_json, readable = map(min, zip(*pairs, strict=True))
    header("Sites", "JSON", "Readable", "Ratio")
    row(f"{SITES:,}", f"{as_json:.1f} s", f"{readable:.1f} s", f"{readable / as_json:.2f}")
