"""All that is worked out for one incumbent. Each result is found once, and kept here."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from ..facts import Notice
from ..planning.best import Goal, NoneInTime
from ..planning.decision import Decision, Draws, Sites, decide
from ..planning.keep_sites import keep_sites
from ..planning.money import Money
from ..planning.plans import Plan, Values, plan
from ..planning.ranking import PartialChoice
from ..planning.repair import Repair, option1_by_mip
from ..planning.sites import PlacedSites, Survey, near_boundary
from ..progress import Progress, silent
from ..readers.source import Loaded, Source
from ..rules import solvers
from ..rules.footprint import Edge, Footprint
from ..rules.model import Firmness, Pins, Proposal, Reconfiguration
from ..rules.option1.exact import Impasse
from ..rules.option1.ties import Ties
from ..rules.option2 import check
from ..rules.statement import Statement
from ..search.arrays import Mask
from ..uncertainty.certainty import Certainty, Evidence, Outlook, Overlaps, firmness, not_the_best
from ..uncertainty.certainty import decide as decide_certainty
from ..uncertainty.margin import Margin, just_beyond, margin
from ..uncertainty.odds import Odds, Simulation, drawn_results
from ..uncertainty.prospect import Prospect, Safety, safety
from ..uncertainty.reconcile import Reconciliation
from ..uncertainty.sample import CountSample, most_divided
from . import footprints, verdicts
from .checked import Search
from .footprints import LabeledFootprint
from .holdings import evidence_in, on_the_grid, overlaps, people_reached, reconcile, statement
from .inputs import Inputs
from .memory import Memory, remembered
from .proposals import completed, ranked, repaired
from .verdicts import Verdict

MANY_PEAS = 50  # with this many fractions, a few PEAs' errors usually exceed the margin
FIRST_PEAS = 4
NONE_IN_TIME = "No proposal that keeps the pins was found in time. Allow more time, or pin less."


class Analysis:
    """Its arguments are already checked, by `Study`."""

    def __init__(self, inputs: Inputs, incumbent: str, memory: Memory) -> None:
        self._inputs, self.incumbent, self.memory = inputs, incumbent, memory
        self.holdings = inputs.holdings(incumbent)
        self.searches: set[Search] = set()  # those for which Option 1 has been found
        self._is_measured = incumbent not in inputs.totals

    # What is held today

    @remembered(is_large=True)
    def statement(self) -> Statement:
        return statement(self._inputs, self.holdings)

    @remembered()
    def reconcile(self) -> Reconciliation:
        return reconcile(self._inputs, self.holdings)

    @remembered()
    def _people(self) -> int | None:
        return people_reached(self._inputs, self.holdings)

    # Option 1

    @remembered(8)
    def _ties(self, seed: int, limit: float) -> Ties:
        return solvers.ties(self.holdings, seed, limit)

    @remembered()
    def option1(self, search: Search, solver: str) -> Reconfiguration:
        if solver == "mip":
            return option1_by_mip(self.holdings, *search)
        ties = self._ties(*search)  # the odds and the margin start from it too
        self.searches.add(search)
        # A later version may not draw the tie that the study was saved with.
        record = self._inputs.record
        if record and record.seed == search.seed and (then := record.option1.get(self.incumbent)):
            licenses = (then.whole_blocks, then.partial_pea)
            if same := solvers.still_among_best(ties, search.seed, *licenses):
                return same
        return solvers.option1(ties, search.seed)

    # How sure that is. No seed changes it, so it rests on the ties of seed 0.

    def certainty(self, search: Search, solver: str) -> Certainty:
        found, best = self._certainty(search.time_limit), self._ties(0, search.time_limit)
        return not_the_best(found) if self.option1(search, solver).rank > best.rank else found

    @remembered()
    def firmness(self, limit: float) -> Firmness:
        return firmness(self._ties(0, limit), self._enough_evidence(limit), limit)

    @remembered()
    def outlook(self, search: Search, solver: str, progress: Progress) -> Outlook:
        result, found = self.option1(search, solver), self.certainty(search, solver)
        can_vary = found.tie_count != 1 or bool(self._sample.counts)
        if not can_vary or not found.proven or self.holdings.has_estimated_totals:
            return Outlook(result, found, None)
        unseeded = Search(0, search.time_limit)
        odds = self._odds(result, self._sample, unseeded, progress)
        return Outlook(result, found, replace(odds, assumes=found.assumes))

    @remembered()
    def odds(self, draws: int, search: Search, progress: Progress) -> Odds:
        sample = CountSample.of(self.holdings, self._evidence().estimates, draws)
        found = self._odds(self.option1(search, "exact"), sample, search, progress)
        return replace(found, assumes=self.certainty(search, "exact").assumes)

    @remembered()
    def beyond(self, outlook: Outlook, limit: float) -> Mapping[str, Reconfiguration]:
        return just_beyond(outlook.result, outlook.margin, limit)

    def _odds(
        self, preview: Reconfiguration, sample: CountSample, search: Search, progress: Progress
    ) -> Odds:
        simulation = Simulation(self._ties(0, search.time_limit), sample)
        word = self.firmness(search.time_limit)
        return simulation.odds(preview, word, *search, lambda n: progress("Drawing the odds", n))

    @remembered()
    def _certainty(self, limit: float) -> Certainty:
        ties, evidence = self._ties(0, limit), self._enough_evidence(limit)
        return decide_certainty(ties, self._margin(limit), evidence, self._overlaps(), limit)

    @remembered()
    def _margin(self, limit: float) -> Margin | None:
        ties = self._ties(0, limit)
        # An unproven result has only an upper bound, which is not worth a long wait.
        return margin(ties, limit if ties.proven else 0)

    @property
    def _sample(self) -> CountSample:
        return self._evidence().sample

    @remembered()
    def _evidence(self) -> Evidence:
        if not self._is_measured:
            return Evidence(self.holdings)
        return evidence_in(
            self._inputs, self.holdings, self._inputs.ledger.contributions(self.incumbent)
        )

    def _enough_evidence(self, limit: float) -> Evidence:
        """Reading every PEA's cells is slow, and a few may already show that it is fragile."""
        if self._is_measured and len(self.holdings.fractional) >= MANY_PEAS:
            first = most_divided(self.holdings)[:FIRST_PEAS]
            if first and (found := self._margin(limit)):
                few = evidence_in(self._inputs, self.holdings, first)
                if few.exceeds(found) and few.with_census_blocks.exceeds(found):
                    return few
        return self._evidence()

    @remembered()
    def _overlaps(self) -> Overlaps:
        return overlaps(self._inputs, self.holdings) if self._is_measured else Overlaps()

    # Proposals

    @remembered(200)
    def option2(self, proposal: Proposal) -> Verdict:
        elsewhere = proposal.blocks.keys() - self.holdings.by_pea.keys()
        unheld = {pea: self._inputs.holding(pea) for pea in elsewhere}
        ruling = check(self.holdings, proposal, unheld)
        if not ruling.result:
            return verdicts.verdict(ruling, self.repair(proposal, Pins()))
        return verdicts.verdict(ruling, None, safety(ruling, self._evidence(), self._overlaps()))

    def safety(self, result: Reconfiguration) -> Safety:
        """As the proposal that we would write for it."""
        found = self.option2(Proposal.of(result)).safety
        assert found
        return found

    @remembered(200)
    def prospect(self, verdict: Verdict, search: Search) -> Prospect | None:
        return (
            Prospect.of(verdict.safety, self.option1(search, "exact")) if verdict.safety else None
        )

    @remembered()
    def complete(self, pins: Pins, search: Search) -> Reconfiguration:
        return completed(self.holdings, pins, *search)

    @remembered(200)
    def best(
        self,
        goal: Goal,
        values: Values,
        pins: Pins,
        search: Search,
        limit: float,
    ) -> Plan | str:
        """Or why there is none, which may have taken as long to learn.

        `limit` is for this search alone. Option 1, which it is compared with, has `search`.
        """
        try:
            found = plan(self.option1(search, "exact"), goal, values, pins, self._sample, limit)
        except NoneInTime:
            return NONE_IN_TIME
        if found:
            safer = found.safer and replace(found.safer, safety=self.safety(found.safer.result))
            return replace(found, safety=self.safety(found.result), safer=safer)
        why = solvers.complete(self.holdings, pins, search.seed, limit)
        assert isinstance(why, Impasse)
        return verdicts.impasse(why, self.holdings, pins)

    @remembered()
    def rank_partials(self, pins: Pins, limit: float) -> Sequence[PartialChoice]:
        return ranked(self.holdings, pins, limit)

    @remembered()
    def repair(self, proposal: Proposal, pins: Pins) -> Repair:
        found = repaired(self.holdings, proposal, pins)
        return replace(found, safety=self.option2(found.proposal).safety)

    # The three options

    def decide(
        self,
        money: Money,
        safe: Safety | None,
        sites: Source | None,
        search: Search,
        *,
        relinquish: bool,
    ) -> Decision:
        """`safe` is of any proposal."""
        outlook = self.outlook(search, "exact", silent)
        placed = self.placed_sites(sites) if sites else None
        can_vary = outlook.firmness != "firm" and outlook.certainty.proven
        found = decide(
            outlook,
            self._draws(search.time_limit) if can_vary else Draws(self.holdings, ()),
            safe.result if safe else None,
            money,
            people_today=self._people(),
            sites=Sites(placed.value, self.footprint) if placed else None,
            relinquish=relinquish,
        )
        facts = [*found.facts, *(Notice("reading", x) for x in (placed.notices if placed else ()))]
        if relinquish and safe and safe.result.kept_partial:
            text = (
                "Relinquishing was asked for Option 1 alone. Option 2 keeps its partial block in "
                f"{safe.result.kept_partial.name}, as the proposal says."
            )
            facts.append(Notice("relinquish", text))
        return replace(found, facts=tuple(facts), safety=safe)

    @remembered(is_large=True)
    def _draws(self, limit: float) -> Draws:
        sample = self._sample
        return Draws(sample.holdings, drawn_results(self._ties(0, limit), sample, limit))

    # Footprints and sites

    def footprint(self, result: Reconfiguration) -> Footprint | None:
        if not (partial := result.kept_partial):
            return None
        return self.footprint_at(partial.pea, result.partial_fraction, self._inputs.readings.edge)

    @remembered(is_large=True)
    def footprint_at(self, pea: int, fraction: Fraction, edge: Edge) -> Footprint:
        self._inputs.require_geography()
        return footprints.footprint(self._inputs, self.holdings, pea, fraction, edge)

    @remembered(is_large=True)
    def labeled(self, drawn: Footprint, follows: footprints.Follows) -> LabeledFootprint:
        """Apart, since finding the counties is wasted on the many that a search draws."""
        return footprints.labeled(self._inputs, self.holdings, drawn, follows)

    def under_other_edge(self, footprint: Footprint) -> int:
        if footprint.direction != "shrink":
            return 0
        fraction = footprint.target_population / int(footprint.cells.population.sum())
        other = self.footprint_at(footprint.pea, fraction, self._inputs.readings.other_edge)
        return int((other.final != footprint.final).sum())

    @remembered(is_large=True)
    def sites(self, file: Source, result: Reconfiguration) -> Survey:
        return self._survey(self.placed_sites(file), result)

    @remembered(is_large=True)
    def keep_sites(
        self, file: Source, pins: Pins, search: Search, draft: Proposal | None
    ) -> Survey:
        placed = self.placed_sites(file)
        start = self.complete(pins, search) if pins else self.option1(search, "exact")
        kept = keep_sites(placed.value, start, pins, self.footprint, *search, draft)
        found = replace(self._survey(placed, kept.result), safety=self.safety(kept.result))
        return replace(found, pins=kept.pins, keeps_most=kept.proven)

    @remembered(is_large=True)
    def placed_sites(self, file: Source) -> Loaded[PlacedSites]:
        return footprints.place_sites(self._inputs, self.incumbent, file)

    def _survey(self, placed: Loaded[PlacedSites], result: Reconfiguration) -> Survey:
        drawn = placed.value.footprint(result, self.footprint)
        unsure = self._unsure_cells(drawn) if drawn else None
        sites = placed.value.outcomes(result, drawn, unsure)
        return Survey(result, sites, placed.notices, on_the_grid(self._inputs, self.holdings))

    def _unsure_cells(self, drawn: Footprint) -> Mask | None:
        """None where the FCC's own counts drew the boundary."""
        error = self._sample.error / self.holdings.by_pea[drawn.pea].block_value
        if not error and self._inputs.grid.peas[drawn.pea].method == "fcc":
            return None
        return near_boundary(drawn, error, self._inputs.readings.edge)
