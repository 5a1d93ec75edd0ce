"""Seeded inputs on the real geography."""

import os
import random
import tempfile
from fractions import Fraction
from functools import cache
from pathlib import Path

from core import Holding, Holdings
from core.readers import bundle
from core.rules.licenses import CHANNELS

SHAPES = ("plain", "giants", "largest", "equal", "half", "low", "high")
_SCRATCH = tempfile.TemporaryDirectory(prefix="reconfig39-benchmark-")
SCRATCH = Path(_SCRATCH.name)


def holdings(shape: str, size: int, decimals: int, seed: int = 0, top: int = 5) -> Holdings:
    """`size` fractional PEAs, with weights from 0.05 to `top`."""
    rng = random.Random(f"{shape} {size} {decimals} {seed}")
    numbers = rng.sample(range(1, 416), size)
    if shape == "giants" and 3 < size < 250:
        numbers = rng.sample(range(1, 9), 3) + rng.sample(range(150, 412), size - 3)
    elif shape == "largest":
        numbers = list(range(1, size + 1))
    unit = 10**decimals
    weights = [Fraction(rng.randint(unit // 20, top * unit), unit) for _ in numbers]
    low, high = {"half": (0.5, 0.5), "low": (0, 0.01), "high": (0.98, 0.989)}.get(shape, (0, 0.98))
    held = []
    for number, weight in zip(sorted(numbers), weights, strict=True):
        pea = bundle.peas()[number]
        mhz_pops = Fraction(50 * max(1, int(2 * pea.population * rng.uniform(low, high))))
        weight = weights[0] if shape == "equal" else weight
        held.append(Holding(number, pea.name, pea.population, weight, mhz_pops))
    return Holdings("Fictional", tuple(held))


def block_groups() -> Path:
    path = Path(os.environ.get("RECONFIG39_TEST_DATA", "."), "CenPop2010_Mean_BG.txt")
    if not path.exists():
        raise SystemExit(f"Set RECONFIG39_TEST_DATA to a folder that holds {path.name}.")
    return path


@cache
def national_grid() -> Path:
    from .measure import command

    command("build", "--grid", path := SCRATCH / "national.duckdb")
    return path


def licenses(times: int = 1) -> Path:
    """A full band: 11,500 PEA licenses and 500 RSAs around towns, among 20 incumbents."""
    from core.paths import DATA

    rng = random.Random(times)
    towns = [
        line.split(",")
        for line in (DATA / "zip_areas_2010.csv").read_text("utf-8").splitlines()[1:]
    ]
    slots = [(pea, channel) for pea in range(1, 416) for channel in CHANNELS]
    lines = ["incumbent,call_sign,channels,pea,north,south,west,east"]
    for copy in range(times):
        rows = [f"{channel},{pea},,,," for pea, channel in rng.sample(slots, 11_500)]
        for town in rng.sample(towns, 500):
            y, x, half = float(town[4]), float(town[5]), rng.uniform(0.15, 0.4)
            corners = ",".join(f"{v:.4f}" for v in (y + half, y - half, x - half, x + half))
            rows.append(f"{rng.choice(list(CHANNELS))},,{corners}")
        lines += [
            f"Fictional {copy}-{rng.randrange(20)},X{copy}-{n},{r}" for n, r in enumerate(rows)
        ]
    path = SCRATCH / f"licenses-{times}.csv"
    path.write_text("\n".join(lines))
    return path
