"""All that is worked out for one incumbent. Each result is found once, and kept here."""

from dataclasses import astuple, replace
from fractions import Fraction
from typing import NamedTuple

from ..errors import InputError
from ..planning.best import Goal, NoneInTime
from ..planning.decision import Decision, Draws, count_sites, decide, relinquishing
from ..planning.keep_sites import keep_sites
from ..planning.mip_result import option1_by_mip
from ..planning.plans import Plan, Values, plan
from ..planning.repair import Repair
from ..planning.sites import PlacedSites, Survey, near_boundary
from ..progress import Progress, silent
from ..project.saved import Outcome
from ..readers.source import Loaded, Source
from ..reports import verdicts
from ..reports.verdicts import Verdict
from ..rules import solvers
from ..rules.footprint import Edge, Footprint
from ..rules.model import Firmness, Pins, Proposal, Reconfiguration
from ..rules.option1.exact import Impasse
from ..rules.option2 import check, verified
from ..rules.statement import Statement
from ..search.arrays import Mask
from ..uncertainty.certainty import Certainty, Outlook
from ..uncertainty.margin import just_beyond
from ..uncertainty.odds import Odds
from ..uncertainty.prospect import Prospect
from ..uncertainty.reconcile import Reconciliation
from ..uncertainty.results import drawn_results
from . import footprints
from .checked import Search
from .footprints import LabeledFootprint
from .forecast import Forecast
from .holdings import on_the_grid, people_reached, reconcile, statement
from .inputs import Inputs
from .memory import Memory, Same
from .money import Money, values_for
from .proposals import Ranking, completed, ranked, repaired

NONE_IN_TIME = "No proposal that keeps the pins was found in time. Allow more time, or pin less."


class Earlier(NamedTuple):
    """The Option 1 result that a study was saved with, which a later version may not draw."""

    seed: int
    outcome: Outcome


class Analysis:
    """Its arguments are already checked, by `Study`."""

    def __init__(
        self, inputs: Inputs, incumbent: str, large: Memory, earlier: Earlier | None
    ) -> None:
        """`large` is shared by a study's incumbents, for what takes megabytes."""
        self._inputs = inputs
        self.incumbent = incumbent
        self.holdings = inputs.holdings(incumbent)
        self._forecast = Forecast(inputs, self.holdings)
        self._option1 = Memory(32)  # apart, so that an afternoon's drafts do not push it out
        self._results = Memory(200)
        self._large = large
        self._earlier = earlier

    def option1(self, search: Search, solver: str = "exact") -> Reconfiguration:
        def solve() -> Reconfiguration:
            if solver == "mip":
                return option1_by_mip(self.holdings, *search)
            ties = self._forecast.ties(*search)  # the odds and the margin start from it too
            if (then := self._earlier) and then.seed == search.seed:
                licenses = (then.outcome.whole_blocks, then.outcome.partial_pea)
                if same := solvers.still_among_best(ties, search.seed, *licenses):
                    return same
            return verified(ties.draw(search.seed))

        return self._option1.get((search, solver), solve)

    def has_option1(self, search: Search) -> bool:
        return (search, "exact") in self._option1

    def certainty(self, search: Search, solver: str) -> Certainty:
        return self._forecast.certainty(self.option1(search, solver), search.time_limit)

    def outlook(self, search: Search, solver: str, progress: Progress) -> Outlook:
        result = self.option1(search, solver)
        return self._results.get(
            ("outlook", Same(result)),
            lambda: self._forecast.outlook(result, search.time_limit, progress),
        )

    def firmness(self, search: Search) -> Firmness:
        return self._forecast.firmness(search.time_limit)

    def beyond(self, outlook: Outlook, time_limit: float) -> dict[str, Reconfiguration]:
        def search() -> dict[str, Reconfiguration]:
            return just_beyond(outlook.result, outlook.margin, time_limit)

        return dict(self._results.get(("beyond", Same(outlook), time_limit), search))

    def odds(self, draws: int, search: Search, progress: Progress) -> Odds:
        preview = self.option1(search)
        return self._results.get(
            ("odds", Same(preview), draws),
            lambda: self._forecast.odds(preview, draws, *search, progress),
        )

    def statement(self) -> Statement:
        key = ("statement", self.incumbent)
        return self._large.get(key, lambda: statement(self._inputs, self.holdings))

    def reconcile(self) -> Reconciliation:
        return self._results.get("reconcile", lambda: reconcile(self._inputs, self.holdings))

    def option2(self, proposal: Proposal) -> Verdict:
        def judge() -> Verdict:
            elsewhere = proposal.blocks.keys() - self.holdings.by_pea.keys()
            unheld = {pea: self._inputs.holding(pea) for pea in elsewhere}
            ruling = check(self.holdings, proposal, unheld)
            repair = None if ruling.result else self.repair(proposal, Pins())
            return verdicts.verdict(ruling, repair)

        return self._results.get(("option2", _as_written(proposal)), judge)

    def prospect(self, verdict: Verdict, search: Search) -> Prospect | None:
        def assess() -> Prospect:
            ruling = check(verdict.holdings, verdict.proposal)
            return self._forecast.prospect(ruling, self.option1(search))

        if not verdict.result:
            return None
        return self._results.get(("prospect", Same(verdict), search), assess)

    def complete(self, pins: Pins, search: Search) -> Reconfiguration:
        key = ("complete", pins, search)
        return self._results.get(key, lambda: completed(self.holdings, pins, *search))

    def best(
        self, goal: Goal, values: Source | Values | None, pins: Pins, search: Search, limit: float
    ) -> Plan:
        """`limit` is for this search alone. Option 1, which it is compared with, has `search`."""
        by_pea, notices = values_for(self.holdings, goal, values)
        option1 = self.option1(search)

        def find() -> Plan | tuple[str, ...]:
            try:
                found = plan(option1, goal, by_pea, pins, self._forecast.sample, limit)
            except NoneInTime:  # it took the whole limit, so it is worth remembering
                return (NONE_IN_TIME,)
            if found:
                return replace(found, notices=tuple(notices))
            why = solvers.complete(self.holdings, pins, search.seed, limit)
            assert isinstance(why, Impasse)
            return (verdicts.impasse(why, self.holdings, pins),)

        key = ("best", goal, frozenset(by_pea.items()), tuple(notices), pins, search, limit)
        found = self._results.get(key, find)
        if not isinstance(found, Plan):
            raise InputError(*found)
        return found

    def rank_partials(self, pins: Pins, time_limit: float) -> Ranking:
        key = ("rank", pins, time_limit)
        choices = self._results.get(key, lambda: ranked(self.holdings, pins, time_limit))
        return Ranking(choices, self.holdings)

    def repair(self, proposal: Proposal, pins: Pins) -> Repair:
        key = ("repair", _as_written(proposal), pins)
        return self._results.get(key, lambda: repaired(self.holdings, proposal, pins))

    def decide(
        self,
        money: Money,
        proposal: Reconfiguration | None,
        sites: Source | None,
        search: Search,
        *,
        relinquish: bool,
    ) -> Decision:
        outlook = self.outlook(search, "exact", silent)
        option1 = relinquishing(outlook.result) if relinquish else outlook.result
        site_counts, notices = None, money.notices
        if sites:
            placed = self._placed_sites(sites)
            site_counts = count_sites(placed.value, option1, proposal, self.footprint)
            notices = [*notices, *placed.notices]
        found = decide(
            outlook,
            self._draws(outlook, search.time_limit),
            proposal,
            prices=money.prices,
            values=money.values,
            people_today=self._results.get(
                "people", lambda: people_reached(self._inputs, self.holdings)
            ),
            sites=site_counts,
            relinquish=relinquish,
        )
        return replace(found, notices=tuple(notices))

    def _draws(self, outlook: Outlook, time_limit: float) -> Draws:
        if outlook.firmness == "firm" or not outlook.certainty.proven:
            return Draws(self.holdings, ())
        sample, ties = self._forecast.sample, self._forecast.ties(0, time_limit)
        key = ("draws", self.incumbent, time_limit)
        results = self._large.get(key, lambda: drawn_results(ties, sample, time_limit))
        return Draws(sample.holdings, results)

    def footprint(self, result: Reconfiguration) -> Footprint | None:
        if not (partial := result.kept_partial):
            return None
        return self.footprint_at(partial.pea, result.partial_fraction, self._inputs.readings.edge)

    def footprint_at(self, pea: int, fraction: Fraction, edge: Edge) -> Footprint:
        self._inputs.require_geography()
        return self._large.get(
            ("footprint", self.incumbent, pea, fraction, edge),
            lambda: footprints.footprint(self._inputs, self.holdings, pea, fraction, edge),
        )

    def labeled(self, drawn: Footprint) -> LabeledFootprint:
        """Apart, since finding the counties is wasted on the many that a search draws."""
        key = ("labeled", Same(drawn))
        return self._large.get(key, lambda: footprints.labeled(self._inputs, self.holdings, drawn))

    def under_other_edge(self, footprint: Footprint) -> int:
        if footprint.direction != "shrink":
            return 0
        fraction = footprint.target_population / int(footprint.cells.population.sum())
        other = self.footprint_at(footprint.pea, fraction, self._inputs.readings.other_edge)
        return int((other.final != footprint.final).sum())

    def sites(self, file: Source, result: Reconfiguration) -> Survey:
        key = ("sites", Same(result))
        return self._large.get(key, lambda: self._survey(self._placed_sites(file), result), file)

    def keep_sites(self, file: Source, pins: Pins, search: Search) -> Survey:
        def survey() -> Survey:
            placed = self._placed_sites(file)
            start = self.complete(pins, search) if pins else self.option1(search)
            kept = keep_sites(placed.value, start, pins, self.footprint, *search)
            found = self._survey(placed, kept.result)
            return replace(found, pins=kept.pins, keeps_most=kept.proven)

        return self._large.get(("keep sites", self.incumbent, pins, search), survey, file)

    def _placed_sites(self, file: Source) -> Loaded[PlacedSites]:
        from .sites import place_sites  # the GIS libraries are slow to load

        key = ("placed sites", self.incumbent)
        return self._large.get(key, lambda: place_sites(self._inputs, self.incumbent, file), file)

    def _survey(self, placed: Loaded[PlacedSites], result: Reconfiguration) -> Survey:
        drawn = placed.value.footprint(result, self.footprint)
        unsure = self._unsure_cells(drawn) if drawn else None
        sites = placed.value.outcomes(result, drawn, unsure)
        return Survey(result, sites, placed.notices, on_the_grid(self._inputs, self.holdings))

    def _unsure_cells(self, drawn: Footprint) -> Mask | None:
        """None where the FCC's own counts drew the boundary."""
        error = self._forecast.sample.error / self.holdings.by_pea[drawn.pea].block_value
        if not error and self._inputs.grid.peas[drawn.pea].method == "fcc":
            return None
        return near_boundary(drawn, error, self._inputs.readings.edge)


def _as_written(proposal: Proposal) -> str:
    """A key: 0.5 and 0.50 are equal numbers, but are checked to different precision."""
    return repr(astuple(proposal))
