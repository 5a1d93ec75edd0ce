"""Fit the error model's constants on even PEAs, and test the shipped ones on odd PEAs."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from core.rules.cells import Floats
from core.uncertainty.edges import Pull, Spread
from core.uncertainty.error_model import MODELS, Model

from . import count_samples
from .count_samples import Sample
from .measure import header, require, row

EVIDENCE = {
    "zip areas": ("ZIP areas",),
    "zip areas, counties": ("ZIP areas, counties",),
    "block groups": ("Providence block groups", "Tracts, scaled to block groups"),
    "blocks": ("Providence blocks", "Metropolitan block groups"),
    "points": ("Tract centers", "County centers"),
}
# Counts within this many people are one outcome, or lucky exact counts would rule the fit.
SLACK = 25


def _below(t: Floats) -> Floats:
    """The distribution function of Student's t with 4 degrees of freedom."""
    beta = 0.5 + t / (2 * np.sqrt(4 + t * t))
    return beta * beta * (3 - 2 * beta)


class _Observed:
    def __init__(self, samples: Sequence[Sample]) -> None:
        self.pull = np.array([s.edges.pull for s in samples])
        self.spread = np.array([s.edges.spread for s in samples])
        truth, count, everyone = np.array(
            [(s.truth, s.edges.count, s.edges.population) for s in samples]
        ).T
        self.error = truth - count
        # A truth of nobody or everybody stands for all the errors that are cut off there.
        self.low = np.where(truth <= SLACK, -1e12, self.error - SLACK)
        self.high = np.where(truth >= everyone - SLACK, 1e12, self.error + SLACK)

    def ranks(self, pull: Floats, spread: Floats) -> tuple[Floats, Floats]:
        """The model's chance of an error below each end of the observed one."""
        bias, scale = self.pull @ pull, np.sqrt(self.spread @ spread + 1)  # never 0
        return _below((self.low - bias) / scale), _below((self.high - bias) / scale)

    def rank(self, model: Model) -> Floats:
        """Uniform from 0 to 1, if the model is right."""
        low, high = self.ranks(np.array(model.pull), np.array(model.spread))
        return np.random.default_rng(0).uniform(low, np.maximum(low, high))


def fit(samples: Sequence[Sample]) -> Model:
    """By maximum likelihood, to three digits."""
    seen = _Observed(samples)
    unit = np.median(seen.error**2 + SLACK**2) / seen.spread.mean(axis=0)

    # Squares keep each term positive. With exponentials, one that strays near 0 never returns.
    def likelihood(guess: Floats) -> float:
        low, high = seen.ranks(guess[:2], unit * guess[2:] ** 2)
        return float(np.log(high - low + 1e-12).sum())

    best = _climb(likelihood, np.concatenate(([0, 0], np.ones(len(unit)))))
    spread = unit * best[2:] ** 2
    # A term that makes under a thousandth of the variance has no settled value.
    shares = seen.spread * spread / (seen.spread @ spread + SLACK**2)[:, None]
    spread[shares.mean(axis=0) < 0.001] = 0
    rounded = [float(f"{value:.3g}") for value in (*best[:2], *spread)]
    return Model(Pull(*rounded[:2]), Spread(*rounded[2:]))


def _climb(height: Callable[[Floats], float], guess: Floats) -> Floats:
    """Newton's method, each step with the damping that climbs most."""
    axes = np.eye(len(guess))

    def slopes(at: Floats) -> Floats:
        return np.array([height(at + 1e-4 * a) - height(at - 1e-4 * a) for a in axes]) / 2e-4

    while True:
        slope = slopes(guess)
        bend = np.array([slope - slopes(guess + 1e-3 * axis) for axis in axes]) / 1e-3
        steps = (np.linalg.solve(bend + 3.0**power * axes, slope) for power in range(-12, 14))
        best = max((guess + step for step in steps), key=height)
        if height(best) < height(guess) + 1e-5:
            return guess
        guess = best


def _neighbors(samples: Sequence[Sample], ranks: Floats) -> float:
    """The rank correlation between one license's errors in two PEAs."""
    by_license = defaultdict(list)
    for sample, rank in zip(samples, ranks, strict=True):
        by_license[sample.license].append(rank)
    pairs = [pair for found in by_license.values() for pair in combinations(found, 2)]
    return float(np.corrcoef(np.array(pairs).T)[0, 1])


def _agree(fitted: Model, shipped: Model) -> bool:
    pulls = np.allclose(fitted.pull, shipped.pull, rtol=0, atol=0.01)
    return pulls and np.allclose(fitted.spread, shipped.spread, rtol=0.05, atol=0)


def run() -> None:
    samples = count_samples.national() | count_samples.providence()
    fitted = {
        name: fit([s for source in sources for s in samples[source] if s.pea % 2 == 0])
        for name, sources in EVIDENCE.items()
    }
    header("Model", *(f"Pull: {name}" for name in Pull._fields), *Spread._fields)
    for name, model in fitted.items():
        row(name, *(f"{value:g}" for value in (*model.pull, *model.spread)))
    print()
    header(
        "Model", "Tested on", "Counts", "Median error", "Within 50%", "90%", "99%", "Above middle"
    )
    for name, sources in EVIDENCE.items():
        for source in sources:
            seen = _Observed([s for s in samples[source] if s.pea % 2])
            ranks = seen.rank(MODELS[name])
            within = [np.mean(abs(ranks - 0.5) < share / 2) for share in (0.5, 0.9, 0.99)]
            shares = (f"{share:.1%}" for share in (*within, np.mean(ranks > 0.5)))
            row(name, source, f"{len(ranks):,}", f"{np.median(abs(seen.error)):,.0f}", *shares)
    zips = samples["ZIP areas"]
    between = _neighbors(zips, _Observed(zips).rank(MODELS["zip areas"]))
    print(f"\nCorrelation of one license's errors in two PEAs: {between:.2f}")
    same = all(_agree(model, MODELS[name]) for name, model in fitted.items())
    require("the fit gives the constants that the product has", same)
