"""How firm a study's results are, given how far its counts may be from the FCC's."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import mul
from typing import Literal

from ..progress import Progress
from ..rules import solvers
from ..rules.licenses import CHANNEL_KHZ
from ..rules.model import (
    BLOCK_MHZ,
    NEARLY_WHOLE_PERCENT,
    Firmness,
    Holding,
    Holdings,
    Reconfiguration,
)
from ..rules.option1.problem import Problem
from ..rules.option2 import Ruling
from ..rules.preference import ROUNDING_PARTS
from ..uncertainty import acceptance
from ..uncertainty.margin import Margin, margin
from ..uncertainty.odds import FIRM, Odds, Trial
from ..uncertainty.scenarios import Counts, Scenarios
from .inputs import Inputs

DRAWS = 200
MANY_PEAS = 50  # with this many fractions, a few PEAs' errors usually swamp the margin
PROBED_PEAS = 4
Step = Literal["time", "blocks", "totals"]


@dataclass(frozen=True)
class Leeway:
    """A margin as an error in one PEA's count, the others being right."""

    holding: Holding
    mhz: Fraction  # held where the count is in doubt
    fewer: int
    more: int
    left_out: int  # the most people that the count could gain

    @property
    def people(self) -> int:
        return min(self.fewer, self.more)


@dataclass(frozen=True)
class Outlook:
    """How firm an Option 1 result is."""

    result: Reconfiguration
    firmness: Firmness
    margin: Margin | None
    leeway: Leeway | None
    estimated: tuple[int, ...]  # the PEAs whose counts are estimates, the most telling first
    step: Step | None  # what would help a fragile result most


@dataclass(frozen=True)
class Prospect:
    """How an accepted proposal stands."""

    result: Reconfiguration
    option1: Reconfiguration
    is_option1: bool | None
    margin: Margin | None
    leeway: Leeway | None
    estimated: tuple[int, ...]
    accepted: Fraction  # the share of draws in which it is still acceptable
    shaky: tuple[int, ...] = ()  # the PEAs whose own counts may break their rows, the worst first

    @property
    def is_safe(self) -> bool:
        return self.accepted >= FIRM


@dataclass(frozen=True)
class Doubt:
    """What the errors in our counts could do to any proposal."""

    holdings: Holdings  # with each PEA of `counts`
    counts: Counts

    @cached_property
    def error(self) -> Fraction:
        """T is off by no more than this in 95 draws of 100."""
        held = [*map(self.holdings.by_pea.__getitem__, self.counts)]
        parts = math.lcm(*(h.weight.denominator for h in held))
        weights = [int(h.weight * parts) for h in held]
        counted = sum(h.mhz_pops * h.weight for h in held) * 1000 * parts
        totals = (sum(map(mul, weights, draw)) for draw in zip(*self.counts.values(), strict=True))
        errors = sorted(abs(total - counted) for total in totals) or [0] * DRAWS
        return Fraction(errors[int(FIRM * DRAWS) - 1], 1000 * parts)

    @cached_property
    def slips(self) -> Mapping[int, acceptance.Slips]:
        return acceptance.slips(self.holdings, self.counts)

    def shaky(self, ruling: Ruling) -> tuple[int, ...]:
        draws = acceptance.shaky(ruling, self.slips)
        return tuple(sorted(draws, key=lambda pea: (-draws[pea], pea)))

    def accepted(self, ruling: Ruling) -> Fraction:
        return acceptance.share_accepted(ruling, self.holdings, self.counts, DRAWS)


class Forecast:
    """For one incumbent."""

    def __init__(self, inputs: Inputs, holdings: Holdings) -> None:
        self._inputs, self.holdings = inputs, holdings
        self.ties = lru_cache(maxsize=8)(lambda seed, limit: solvers.ties(holdings, seed, limit))
        self._margin = lru_cache(maxsize=8)(self._find_margin)
        self._is_swamped = lru_cache(maxsize=8)(self._probe)
        self.counts = lru_cache(maxsize=4)(self._counts)
        self.doubt = lru_cache(maxsize=4)(self._doubt)

    def _counts(
        self, draws: int, seed: int, *, with_blocks: bool = False, only: Sequence[int] | None = None
    ) -> Counts:
        inputs, name = self._inputs, self.holdings.incumbent
        if name in inputs.totals:
            return {}
        from .count_error import draw_counts

        drawn = draw_counts(
            inputs.ledger, name, draws, seed, "blocks" if with_blocks else None, only
        )
        return {pea: figures for pea, figures in sorted(drawn.items()) if pea in inputs.weights}

    def _widened(self, counts: Counts) -> Holdings:
        """With the PEAs where we count nobody, but the FCC may."""
        inputs, held = self._inputs, self.holdings
        empty = [
            replace(inputs.holding(pea), population=inputs.grid.peas[pea].population)
            for pea in counts.keys() - held.by_pea.keys()
        ]
        return (
            replace(held, peas=tuple(sorted((*held.peas, *empty), key=lambda h: h.pea)))
            if empty
            else held
        )

    def _trial(self, preview: Reconfiguration, counts: Counts, draws: int, limit: float) -> Trial:
        assert preview.proof
        counted = self.ties(preview.proof.seed, limit)
        return Trial(preview, counted, self._widened(counts), counts, draws)

    def odds(
        self, preview: Reconfiguration, draws: int, seed: int, limit: float, progress: Progress
    ) -> Odds:
        trial = self._trial(preview, self.counts(draws, seed), draws, limit)
        return trial.odds(seed, limit, lambda share: progress("Drawing the odds", share))

    def _find_margin(self, seed: int, limit: float) -> Margin | None:
        ties = self.ties(seed, limit)
        # An unproven result has only an upper bound, which is not worth a long wait.
        return margin(ties, limit if ties.proven else 0)

    @cached_property
    def _suspects(self) -> tuple[int, ...]:
        """The PEAs that an edge cuts, by the worth that it cuts off. This needs no cells."""

        def cut_off(h: Holding) -> Fraction:
            parts = h.contributions
            own = sum(c.counted for c in parts if c.covered_population < h.population)
            return h.weight * (own + sum(c.encumbered for c in parts))

        worth = {h.pea: cut_off(h) for h in self.holdings.peas}
        rough = (p for p in worth if worth[p] and self._inputs.grid.peas[p].method != "fcc")
        return tuple(sorted(rough, key=lambda pea: (-worth[pea], pea)))

    def _probe(self, seed: int, limit: float, *, with_blocks: bool = False) -> bool:
        """Whether a few PEAs' errors alone put half of the draws outside any range that wide.

        More independent errors can only spread T further, so the rest need not be drawn.
        """
        if len(self.holdings.fractional) < MANY_PEAS or not self._suspects:
            return False
        found = self._margin(seed, limit)
        few = self._counts(DRAWS, seed, with_blocks=with_blocks, only=self._suspects[:PROBED_PEAS])
        scenarios = Scenarios(self.holdings, few, DRAWS)
        totals = sorted(scenario.target for scenario in scenarios.drawn)
        narrowest = min(b - a for a, b in zip(totals, totals[DRAWS // 2 :], strict=False))
        return bool(found and narrowest * scenarios.unit > found.fall + found.rise)

    def firmness(
        self, result: Reconfiguration, seed: int, limit: float, *, with_blocks: bool = False
    ) -> Firmness:
        """`with_blocks` supposes that the counts were as good as census blocks make them."""
        if not self.ties(seed, limit).proven or self._is_swamped(
            seed, limit, with_blocks=with_blocks
        ):
            return "fragile"
        counts = (
            self.counts(DRAWS, seed, with_blocks=True) if with_blocks else self.counts(DRAWS, seed)
        )
        return self._trial(result, counts, DRAWS, limit).firmness(seed, limit)

    def outlook(self, result: Reconfiguration, seed: int, limit: float) -> Outlook:
        found, firmness = self._margin(seed, limit), self.firmness(result, seed, limit)
        is_swamped = firmness == "fragile" and self._is_swamped(seed, limit, with_blocks=False)
        estimated = self._suspects if is_swamped else self._estimated(self.counts(DRAWS, seed))
        step: Step | None = None
        if firmness == "fragile" and not estimated:
            step = "time"
        elif firmness == "fragile":
            helped = self.firmness(result, seed, limit, with_blocks=True) != "fragile"
            step = "blocks" if helped else "totals"
        return Outlook(result, firmness, found, self._leeway(found, estimated), estimated, step)

    def prospect(self, ruling: Ruling, option1: Reconfiguration, seed: int) -> Prospect:
        assert ruling.result
        doubt, found = self.doubt(seed), acceptance.margin(ruling)
        estimated = self._estimated(doubt.counts)
        return Prospect(
            ruling.result,
            option1,
            acceptance.is_option1(ruling.result, option1),
            found,
            self._leeway(found, estimated),
            estimated,
            doubt.accepted(ruling),
            doubt.shaky(ruling),
        )

    def _doubt(self, seed: int) -> Doubt:
        counts = self.counts(DRAWS, seed)
        return Doubt(self._widened(counts), counts)

    def _estimated(self, counts: Counts) -> tuple[int, ...]:
        held = self._widened(counts).by_pea

        def doubt(pea: int) -> float:
            counted = float(held[pea].mhz_pops)
            return float(held[pea].weight) * sum(abs(n / 1000 - counted) for n in counts[pea])

        doubts = {pea: doubt(pea) for pea in counts}
        return tuple(sorted(filter(doubts.get, counts), key=lambda pea: (-doubts[pea], pea)))

    def _leeway(self, found: Margin | None, estimated: tuple[int, ...]) -> Leeway | None:
        if not found:
            return None
        fractional = {h.pea: h for h in self.holdings.fractional}
        khz, most = CHANNEL_KHZ, None
        if pea := next((pea for pea in estimated if pea in fractional), None):
            surface = self._inputs.ledger.khz(self.holdings.incumbent, pea)
            holding, khz = fractional[pea], int(surface.max() - surface.min()) or khz
            most = int(surface.max()) * holding.population - 1000 * holding.mhz_pops
        else:
            holding = max(fractional.values(), key=lambda h: (h.weight, h.population))
        # A larger error would take this PEA out of S, where the margin no longer speaks.
        block, mhz = BLOCK_MHZ * holding.population, Fraction(khz, 1000)
        fewer = min(found.fall / holding.weight, holding.fraction * block)
        more = min(
            found.rise / holding.weight,
            (Fraction(NEARLY_WHOLE_PERCENT, 100) - holding.fraction) * block,
        )
        left_out = holding.population if most is None else int(most / khz)
        return Leeway(holding, mhz, int(fewer / mhz), int(more / mhz), left_out)

    def beyond(self, outlook: Outlook, limit: float) -> dict[str, Reconfiguration]:
        """The result just past the margin's `fall` and its `rise`, where T can go that far."""
        held, found = self.holdings, outlook.margin
        if not found or not found.exact or not (found.fall or found.rise):
            return {}
        problem = Problem(held)
        hair = problem.unit / (2 * ROUNDING_PARTS)
        ends = {"fall": -found.fall - hair, "rise": found.rise + hair}
        results = {}
        for end, error in ends.items():
            if (
                0
                < (total := held.fractional_value + error)
                <= problem.total(problem.size) * problem.unit
            ):
                ties = solvers.ties(held.with_total(total), 0, limit)
                drawn = (ties.draw(seed) for seed in range(min(ties.count, 2)))
                results[end] = max(drawn, key=lambda r: r.licenses != outlook.result.licenses)
        return results
