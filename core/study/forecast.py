"""Gathers, once, what `core/uncertainty` needs to say how sure one incumbent's results are."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, lru_cache

from ..progress import Progress
from ..rules import solvers
from ..rules.model import Firmness, Holding, Holdings, Reconfiguration
from ..rules.option1.ties import Ties
from ..rules.option2 import Ruling
from ..uncertainty import certainty
from ..uncertainty.certainty import Certainty, Evidence, Outlook, Overlaps
from ..uncertainty.margin import Margin, margin
from ..uncertainty.odds import Odds, Simulation
from ..uncertainty.prospect import Prospect, prospect
from ..uncertainty.sample import CountSample, most_divided
from .inputs import Inputs

MANY_PEAS = 50  # with this many fractions, a few PEAs' errors usually exceed the margin
FIRST_PEAS = 4


class Forecast:
    def __init__(self, inputs: Inputs, holdings: Holdings) -> None:
        self._inputs, self.holdings = inputs, holdings
        self._is_measured = holdings.incumbent not in inputs.totals
        self.ties = lru_cache(maxsize=8)(self._search)
        self._margin = lru_cache(maxsize=2)(self._find_margin)
        self._certainty = lru_cache(maxsize=2)(self._decide)
        self.firmness = lru_cache(maxsize=2)(self._firmness)

    def certainty(self, result: Reconfiguration, limit: float) -> Certainty:
        found = self._certainty(limit)
        return certainty.not_the_best(found) if result.rank > self.ties(0, limit).rank else found

    def outlook(self, result: Reconfiguration, limit: float, progress: Progress) -> Outlook:
        found = self.certainty(result, limit)
        can_vary = found.tie_count != 1 or bool(self.evidence.sample.counts)
        if not can_vary or not found.proven or self.holdings.has_estimated_totals:
            return Outlook(result, found, None)
        return Outlook(result, found, self._odds(result, self.sample, 0, limit, progress))

    def odds(
        self, preview: Reconfiguration, draws: int, seed: int, limit: float, progress: Progress
    ) -> Odds:
        sample = CountSample.of(self.holdings, self.evidence.estimates, draws)
        return self._odds(preview, sample, seed, limit, progress)

    def prospect(self, ruling: Ruling, option1: Reconfiguration) -> Prospect:
        return prospect(ruling, option1, self.evidence, self._overlaps)

    @property
    def sample(self) -> CountSample:
        return self.evidence.sample

    @cached_property
    def evidence(self) -> Evidence:
        if not self._is_measured:
            return Evidence(self.holdings)
        return self._evidence_in(self._inputs.ledger.contributions(self.holdings.incumbent))

    def _search(self, seed: int, limit: float) -> Ties:
        return solvers.ties(self.holdings, seed, limit)

    def _find_margin(self, limit: float) -> Margin | None:
        ties = self.ties(0, limit)
        # An unproven result has only an upper bound, which is not worth a long wait.
        return margin(ties, limit if ties.proven else 0)

    def _firmness(self, limit: float) -> Firmness:
        return certainty.firmness(self.ties(0, limit), self._enough_evidence(limit), limit)

    def _decide(self, limit: float) -> Certainty:
        ties, evidence = self.ties(0, limit), self._enough_evidence(limit)
        return certainty.decide(ties, self._margin(limit), evidence, self._overlaps, limit)

    def _odds(
        self,
        preview: Reconfiguration,
        sample: CountSample,
        seed: int,
        limit: float,
        progress: Progress,
    ) -> Odds:
        simulation, word = Simulation(self.ties(0, limit), sample), self.firmness(limit)
        return simulation.odds(
            preview, word, seed, limit, lambda n: progress("Drawing the odds", n)
        )

    def _enough_evidence(self, limit: float) -> Evidence:
        """Reading every PEA's cells is slow, and a few may already show that it is fragile."""
        if self._is_measured and len(self.holdings.fractional) >= MANY_PEAS:
            first = most_divided(self.holdings)[:FIRST_PEAS]
            if first and (found := self._margin(limit)):
                few = self._evidence_in(first)
                if few.exceeds(found) and few.with_census_blocks.exceeds(found):
                    return few
        return self.evidence

    def _evidence_in(self, peas: Iterable[int]) -> Evidence:
        inputs = self._inputs
        weighted = [self._holding(pea) for pea in peas if pea in inputs.weights]
        found = inputs.estimator.estimates(self.holdings.incumbent, weighted)
        return Evidence(self.holdings, tuple(found))

    def _holding(self, pea: int) -> Holding:
        if pea in self.holdings.by_pea:
            return self.holdings.by_pea[pea]
        return replace(self._inputs.holding(pea), population=self._inputs.grid.peas[pea].population)

    @cached_property
    def _overlaps(self) -> Overlaps:
        if not self._is_measured:
            return Overlaps()
        inputs, name = self._inputs, self.holdings.incumbent
        parts = [c for some in inputs.ledger.contributions(name).values() for c in some]
        is_netted = inputs.readings.overlap == "net"
        rsas_unseen = (
            is_netted
            and any(not part.license.area.is_rsa for part in parts)
            and inputs.ledger.rsa_holders <= {name}
        )
        if is_netted and not any(part.encumbered or part.repeated for part in parts):
            return Overlaps(rsas_unseen)
        other = [h for h in inputs.measured(name, inputs.readings.other_overlap) if h.mhz_pops]
        if {h.pea: h.mhz_pops for h in other} == {h.pea: h.mhz_pops for h in self.holdings.peas}:
            return Overlaps(rsas_unseen)
        return Overlaps(rsas_unseen, replace(self.holdings, peas=tuple(other)))
