"""How far our count of an incumbent's MHz-pops in a PEA may be from the FCC's.

docs/error-model.md gives the method. `python -m benchmarks error_fit` refits the constants.
"""

import math
import random
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ..grid.squares import squares
from ..readers.geography.methods import Method
from ..rules.cells import Floats, Ints
from ..rules.holdings import Claim
from ..rules.licenses import Area, License
from ..uncertainty.edges import Edges, Pull, Spread, measure
from .ledger import Ledger


@dataclass(frozen=True)
class Model:
    """The true count is ours + bias + scale × Student's t with 4 degrees of freedom."""

    pull: Pull
    spread: Spread

    def bias(self, edges: Edges) -> float:
        return math.fsum(a * b for a, b in zip(self.pull, edges.pull, strict=True))

    def scale(self, edges: Edges) -> float:
        return math.sqrt(math.fsum(a * b for a, b in zip(self.spread, edges.spread, strict=True)))


MODELS = {
    "zip areas": Model(Pull(0.699, -0.094), Spread(418_000, 4_180, 0.0484, 0, 1_140, 0.00014)),
    "zip areas, counties": Model(
        Pull(0.5, -0.0549), Spread(113_000, 1_980, 0.235, 0, 4.72, 0.00133)
    ),
    "block groups": Model(Pull(0.597, -0.00464), Spread(33_800, 0, 0.0844, 0.00411, 0, 0)),
    "blocks": Model(Pull(0.0866, -0.00051), Spread(0, 0, 0.0674, 0.0035, 0, 0)),
    "points": Model(Pull(0.687, -0.00887), Spread(1_300_000, 0, 0.0317, 0.00853, 30.1, 1.66e-5)),
}


def draw_counts(
    ledger: Ledger,
    incumbent: str,
    draws: int,
    seed: int,
    method: Method | None = None,
    only: Collection[int] | None = None,
) -> dict[int, list[int]]:
    """A plausible true figure in kHz-pops for each draw, in each PEA whose count is uncertain.

    That may include a PEA where the licenses cover only cells that we take to be empty.
    With a `method`, suppose that every PEA that is not on the FCC's own grid had that source.
    """
    records = [
        ledger.grid.peas[pea] for pea in (ledger.contributions(incumbent) if only is None else only)
    ]
    models = {
        record.pea: _model(method or record.method, cuts)
        for record in records
        if record.method != "fcc"
        and record.population
        and (cuts := _cuts(ledger.claims(record.pea, incumbent), incumbent))
    }
    counts = {}
    for pea, cells in zip(models, squares(ledger.grid, list(models)), strict=True):
        khz = ledger.khz(incumbent, pea)
        if khz.min() < khz.max() and models[pea].scale(edges := measure(*cells, khz)):
            # Each PEA has a stream of its own, so that no PEA's draws depend on another's.
            rng = random.Random(f"count {seed} {pea}")
            counts[pea] = _khz_pops(_people(models[pea], edges, draws, rng), edges.population, khz)
    return counts


def _cuts(claims: Sequence[Claim], incumbent: str) -> list[Area]:
    """The areas whose edges may change what the incumbent holds."""
    own = [claim.license for claim in claims if claim.license.incumbent == incumbent]
    return [
        claim.license.area
        for claim in claims
        if claim.cells is not None
        and (claim.license.incumbent == incumbent or _encumbers(claim.license, own))
        and not claim.cells.all()
    ]


def _encumbers(other: License, own: Sequence[License]) -> bool:
    return other.area.is_rsa and any(
        theirs.low < ours.high and ours.low < theirs.high
        for theirs in other.bands
        for found in own
        for ours in found.bands
    )


def _model(method: Method, cuts: Sequence[Area]) -> Model:
    if any(part.rectangle or part.polygon for area in cuts for part in (area, *area.without)):
        return MODELS[method]
    # No block group crosses a county line, so there only the fishnet's error is left.
    return MODELS[
        {"zip areas": "zip areas, counties", "block groups": "blocks"}.get(method, method)
    ]


def _people(model: Model, edges: Edges, draws: int, rng: random.Random) -> Floats:
    middle, scale = edges.count + model.bias(edges), model.scale(edges)
    return (middle + scale * _student(draws, rng)).clip(0, edges.population)


def _khz_pops(counts: Floats, population: int, khz: Ints) -> list[int]:
    """Whole people, each with a whole number of the steps by which the bandwidth varies."""
    least = int(khz.min())
    step = int(np.gcd.reduce(khz[khz > least] - least))
    steps = np.rint(counts * ((int(khz.max()) - least) // step)).astype(np.int64)
    return (least * population + step * steps).tolist()


def _student(draws: int, rng: random.Random) -> Floats:
    """Student's t with 4 degrees of freedom, by operations that every machine rounds alike."""
    triples = np.array([rng.random() for _ in range(3 * draws)]).reshape(draws, 3)
    beta = np.sort(triples)[:, 1]  # Beta(2, 2)
    return np.asarray((2 * beta - 1) / np.sqrt(beta * (1 - beta)))
