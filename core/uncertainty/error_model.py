"""How far our count of an incumbent's MHz-pops in a PEA may be from the FCC's.

The model is a heteroscedastic regression with Student's t errors: both the bias and the variance
are linear in the terms of `edges.py`. docs/uncertainty.md defines them and gives the coverage on
held-out data. `python -m benchmarks error_fit` refits the constants.
"""

import math
import random
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..rules.model import Holding
from ..search.arrays import Floats, Ints
from .edges import Edges, Pull, Spread, measure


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
# No block group crosses a county line, so along one only the fishnet's error is left.
_ALONG_COUNTY_LINES = {"zip areas": "zip areas, counties", "block groups": "blocks"}


@dataclass(frozen=True)
class Estimate:
    """Our count in a PEA where the incumbent's bandwidth varies from cell to cell."""

    holding: Holding  # of nothing, if the licenses cover only cells that we take to be empty
    source: str  # of the grid's people, as `MODELS` names it
    follows_county_lines: bool
    edges: Edges
    least_khz: int
    most_khz: int
    step_khz: int  # every cell has the least and a whole number of these

    @classmethod
    def of(
        cls,
        holding: Holding,
        source: str,
        follows_county_lines: bool,
        cells: tuple[Ints, Ints, Ints],
        khz: Ints,
    ) -> "Estimate":
        """`cells` has each cell's row, column and people, and `khz` what is held there."""
        least, most = int(khz.min()), int(khz.max())
        step = int(np.gcd.reduce(khz[khz > least] - least))
        return cls(holding, source, follows_county_lines, measure(*cells, khz), least, most, step)

    @property
    def model(self) -> Model:
        if self.follows_county_lines:
            return MODELS[_ALONG_COUNTY_LINES.get(self.source, self.source)]
        return MODELS[self.source]

    @property
    def has_error(self) -> bool:
        return self.model.scale(self.edges) > 0

    def draw(self, draws: int) -> list[int]:
        """Plausible true figures in kHz-pops. The first ones are the same however many follow.

        Each PEA has a fixed random stream of its own. So its draws depend neither on another
        PEA's nor on the user's seed, which only chooses among ties.
        """
        model, edges = self.model, self.edges
        errors = model.scale(edges) * _student(self.holding.pea, draws)
        people = (edges.count + model.bias(edges) + errors).clip(0, edges.population)
        steps_a_person = (self.most_khz - self.least_khz) // self.step_khz
        steps = np.rint(people * steps_a_person).astype(np.int64)
        return (self.least_khz * edges.population + self.step_khz * steps).tolist()


@lru_cache(maxsize=416)  # every incumbent in a PEA asks for the same
def _student(pea: int, draws: int) -> Floats:
    """Student's t with 4 degrees of freedom, by operations that every machine rounds alike."""
    rng = random.Random(f"count 0 {pea}")
    triples = np.array([rng.random() for _ in range(3 * draws)]).reshape(draws, 3)
    beta = np.sort(triples)[:, 1]  # the median of three uniforms is Beta(2, 2)
    return np.asarray((2 * beta - 1) / np.sqrt(beta * (1 - beta)))
