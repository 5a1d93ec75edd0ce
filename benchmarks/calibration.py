"""Odds on the default grid, against what Option 1 gives on the real block groups."""

import random
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from core import Reconfiguration, Study
from core.readers import bundle
from core.rules.cells import Floats

from . import cases, count_samples
from .measure import header, row

INCUMBENTS = 600
AREAS = (1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 7, 10, 14)  # an RSA often reaches several PEAs
SIZES = {"1": (1, 1), "2 to 3": (2, 3), "4 to 7": (4, 7), "8 or more": (8, 415), "All": (1, 415)}
BINS = 10


@dataclass(frozen=True)
class Trial:
    peas: int
    firm: bool
    unchanged: bool  # the block groups give the previewed licenses
    same: float  # the odds of that
    at_stake: bool  # the counts differ, and there is more than one PEA to choose from
    blocks: list[tuple[float, bool, bool]]  # "has a whole block here": odds, preview and truth


def _area(rng: random.Random) -> str:
    kind = rng.choices(["rectangle", "pea", "counties"], [45, 40, 15])[0]
    if kind == "rectangle":
        return ",," + ",".join(map(str, count_samples.rectangle(rng, *count_samples.town(rng))))
    pea = rng.randint(1, 412)
    counties = sorted(code for code, home in bundle.county_peas().items() if home == pea)
    some = rng.sample(counties, rng.randint(1, max(1, len(counties) // 2)))
    return f"{pea},{' '.join(some) if kind == 'counties' else ''},,,,"


def licenses(seed: int) -> Path:
    """Each area is held once, twice or three times: 50 to 150 MHz that overlap nothing."""
    rng = random.Random(f"calibration {seed}")
    lines = ["call_sign,incumbent,pea,counties,west,south,east,north"]
    for number in range(INCUMBENTS):
        for _ in range(rng.choice(AREAS)):
            for area in [_area(rng)] * rng.choice([1, 1, 1, 2, 3]):
                lines.append(f"X{len(lines)},Fictional {number},{area}")
    path = cases.SCRATCH / "calibration.csv"
    path.write_text("\n".join(lines))
    return path


def _with_a_block(result: Reconfiguration) -> set[int]:
    return {pea for pea, _ in result.licenses[0]}


def _trial(ours: Study, truth: Study, name: str, seed: int) -> Trial:
    odds = ours.odds(name, seed=seed)
    # The FCC's draw among ties has nothing to do with ours.
    preview, real = odds.preview, truth.option1(name, seed=random.Random(seed).getrandbits(30))
    chance = {o.pea: float(sum(s for n, s in o.whole_blocks.items() if n)) for o in odds.peas}
    before, after = ({h.pea: h for h in r.holdings.peas} for r in (preview, real))
    # A whole block that is held on both grids stays where it is, and tests nothing.
    kept = {p for p in before.keys() & after if before[p].whole_blocks and after[p].whole_blocks}
    previewed, given = _with_a_block(preview), _with_a_block(real)
    differ = {p: h.mhz_pops for p, h in before.items()} != {p: h.mhz_pops for p, h in after.items()}
    return Trial(
        len(before),
        odds.firmness == "firm",
        preview.licenses == real.licenses,
        float(odds.same),
        differ and len(preview.holdings.fractional) > 1,
        [
            (chance.get(pea, pea in previewed), pea in previewed, pea in given)
            for pea in sorted({*before, *after, *chance} - kept)
        ],
    )


def _bins(odds: Floats, happened: Floats) -> list[tuple[int, float, float]]:
    """For each tenth of the scale: how many forecasts, their mean, and how often they came true."""
    tenth = np.minimum(odds * BINS, BINS - 1).astype(int)
    members = (tenth == at for at in np.unique(tenth))
    return [(int(m.sum()), odds[m].mean(), happened[m].mean()) for m in members]


def _off_by(odds: Floats, happened: Floats) -> float:
    return sum(size * abs(said - seen) for size, said, seen in _bins(odds, happened)) / len(odds)


def _forecasts(trials: list[Trial]) -> Floats:
    return np.array([block for trial in trials for block in trial.blocks], float).T


def _brier(forecast: Floats, happened: Floats) -> float:
    return float(np.mean((forecast - happened) ** 2))


def _held(trials: list[Trial]) -> str:
    return f"{sum(trial.unchanged for trial in trials)} of {len(trials)}"


def _tables(trials: list[Trial]) -> None:
    scores = ("Calibration", "Brier: preview", "Brier: odds")
    header("PEAs", "Unchanged", "Firm, unchanged", "Of those, at stake", *scores)
    for name, (least, most) in SIZES.items():
        some = [trial for trial in trials if least <= trial.peas <= most]
        firm = [trial for trial in some if trial.firm]
        odds, preview, truth = _forecasts(some)
        figures = _off_by(odds, truth), _brier(preview, truth), _brier(odds, truth)
        at_stake = [trial for trial in firm if trial.at_stake]
        row(name, _held(some), _held(firm), _held(at_stake), *(f"{x:.3f}" for x in figures))
    print()
    header("Forecasts", "Mean odds of a whole block", "How often there was one")
    for size, said, seen in _bins(*_forecasts(trials)[[0, 2]]):
        row(size, f"{said:.2f}", f"{seen:.2f}")
    same, unchanged = np.array([(trial.same, trial.unchanged) for trial in trials], float).T
    print(f"\nCalibration of the odds of the previewed licenses: {_off_by(same, unchanged):.3f}")


def run(seed: int = 0) -> None:
    file = licenses(seed)
    ours = Study(licenses=file, grid=count_samples.default_grid())
    truth = Study(licenses=file, grid=count_samples.block_group_grid())
    names = [name for name in ours.incumbents if ours.holdings(name).peas]
    trials = [_trial(ours, truth, name, number) for number, name in enumerate(names)]
    _tables(trials)
    odds, preview, happened = _forecasts(trials)
    off, cut = _off_by(odds, happened), 1 - _brier(odds, happened) / _brier(preview, happened)
    firm = [trial for trial in trials if trial.firm and trial.at_stake]
    print(f"\nThe odds are off by {off:.3f}. Their Brier score is {cut:.0%} below the preview's.")
    print(f"Firm results that stay unchanged, where something is at stake: {_held(firm)}.")
