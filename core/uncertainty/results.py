"""Every result that Option 1 has in some draw, for figures that the odds by PEA cannot give."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from ..rules.model import Reconfiguration
from ..rules.option1.ties import Choice, Ties
from .sample import CountSample
from .scenario_solver import ScenarioSolver
from .scenarios import Scenario, Scenarios


class DrawnResult(NamedTuple):
    whole_blocks: Mapping[int, int]  # by PEA, with no zeros
    partial_pea: int | None  # only if its block stays partial
    fraction: Fraction  # of that block

    @classmethod
    def of(cls, result: Reconfiguration) -> "DrawnResult":
        blocks, partial_pea = result.licenses
        fraction = result.partial_fraction if partial_pea else Fraction(0)
        return cls(dict(sorted(blocks)), partial_pea, fraction)


def drawn_results(ties: Ties, sample: CountSample, time_limit: float) -> list[DrawnResult]:
    """The ties on our own counts, and then those in each draw of the FCC's."""
    counted = (Reconfiguration(ties.holdings, *choice) for choice in ties.choices)
    results = [DrawnResult.of(result) for result in counted]
    scenarios = Scenarios(sample.holdings, sample.counts, sample.draws)
    for scenario, _, optima in ScenarioSolver(scenarios, ties, 0, time_limit).each():
        results += [_result(scenarios, scenario, c, optima.stays_partial) for c in optima.choices]
    return results


def _result(
    scenarios: Scenarios, scenario: Scenario, choice: Choice, stays_partial: bool
) -> DrawnResult:
    blocks = {h.pea: h.whole_blocks for h in scenarios.holdings.peas} | scenarios.floors(scenario)
    partial_pea = choice.partial_pea if stays_partial else None
    for pea in choice.raised - {partial_pea}:
        blocks[pea] += 1
    fraction = Fraction(0)
    if partial_pea:
        white_space = sum(scenarios.size[pea] for pea in choice.raised) - scenario.target
        fraction = 1 - Fraction(white_space, scenarios.size[partial_pea])
    return DrawnResult({pea: n for pea, n in blocks.items() if n}, partial_pea, fraction)
