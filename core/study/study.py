"""The Python API: it checks arguments and passes them on. Commands and pages call it too."""

import os
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import writing
from ..errors import InputError
from ..facts import Caveat, Notice
from ..paths import default_grid
from ..planning.band import ChannelShare, channel_shares
from ..planning.best import Goal
from ..planning.decision import Decision
from ..planning.money import Money
from ..planning.plans import GOALS, Plan, Values
from ..planning.repair import Repair
from ..planning.sites import Survey
from ..progress import Progress, silent
from ..project import ROLES, WORK, saved
from ..project.project import TIME_LIMIT, Changes, Project, Readings, Record, Work
from ..readers.proposals import names_in
from ..readers.source import Columns, File, Loaded, Source
from ..readers.tables.reading import Reading
from ..results import Brief, document
from ..rules import solvers
from ..rules.footprint import Edge, Footprint
from ..rules.holdings import Overlap
from ..rules.licenses import License
from ..rules.model import Firmness, Holdings, Proposal, Reconfiguration
from ..rules.statement import Statement
from ..text import fold, listing, quoted
from ..uncertainty.certainty import Certainty, Outlook
from ..uncertainty.odds import Odds
from ..uncertainty.prospect import Prospect, Safety
from ..uncertainty.reconcile import Reconciliation
from ..uncertainty.sample import DRAWS
from . import band, checked, comparison, footprints
from .analysis import Analysis
from .band import Band
from .checked import Search
from .comparison import Comparison
from .footprints import Counties, LabeledFootprint
from .holdings import on_the_grid
from .inputs import Inputs
from .memory import Memory, remembered
from .money import fully_priced, read_money, values_for
from .proposals import (
    Filing,
    Ranking,
    acceptable,
    as_file,
    checked_pins,
    filing,
    matched,
    written_in,
)
from .verdicts import Verdict

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

    from ..grid.build import BuildReport
    from ..grid.store import Grid

MOST_DRAWS = 100_000
Number = Fraction | Decimal | float | str
Proposed = Proposal | Plan | Repair | Survey | Outlook | Verdict | Reconfiguration | File


class Study(Brief):
    """One set of licenses or holdings, with weights and a grid. Each defaults to the sample's.

    It remembers its results, apart from those that rest on a file on disk, which may change.
    Threads may share one.
    """

    def __init__(
        self,
        *,
        licenses: File | Sequence[File] | None = None,
        holdings: File | None = None,
        weights: File | None = None,
        affiliates: File | None = None,
        grid: str | os.PathLike[str] | None = None,
        progress: Progress = silent,
        weight_decimals: int | None = None,
        overlap: Overlap = "net",
        edge: Edge = "shrink",
        columns: Columns | None = None,
        changes: Changes | None = None,
    ) -> None:
        files = checked.Files(columns)
        project = Project(readings=Readings(overlap, edge, weight_decimals))
        given = {
            "licenses": licenses,
            "holdings": holdings,
            "weights": weights,
            "affiliates": affiliates,
        }
        for role, file in given.items():
            project = project.with_files(role, files.of_role(file, role))
        self._load(
            project.with_changes(files.changes(changes or Changes())), grid, progress, columns
        )

    @classmethod
    def of(
        cls,
        project: Project,
        grid: str | os.PathLike[str] | None = None,
        progress: Progress = silent,
        columns: Columns | None = None,
    ) -> "Study":
        """`columns` are for the files that its methods are given."""
        study = cls.__new__(cls)
        study._load(project, grid, progress, columns)
        return study

    def _load(
        self, project: Project, grid: object, progress: Progress, columns: Columns | None
    ) -> None:
        self._files = checked.Files(columns)
        self._as_loaded: Study | None = None
        grid_path = Path(checked.path(grid or default_grid(), "The grid"))
        self._start(project, Inputs(project, grid_path, checked.progress(progress)))

    def _start(self, project: Project, loaded: Inputs) -> None:
        """From the files as they were read, with nothing remembered."""
        self.project, self.readings, self.changes = project, project.readings, project.changes
        self.work = project.work  # what an opened study holds beside its inputs
        self._inputs = loaded.changed(self.changes) if self.changes else loaded
        self.incumbents = self._inputs.incumbents
        self.files = tuple(self._inputs.files)
        self.facts = tuple(self._inputs.facts)  # these bear on results
        self.notices = tuple(fact.text for fact in self.facts)
        self.remarks = tuple(self._inputs.remarks)  # these only say how files were read
        self.caveats = tuple(self._inputs.caveats)
        self.official = frozenset(self._inputs.totals)  # the incumbents whose totals are given
        self.license_count = len(self._inputs.licenses)
        self.memory = Memory()
        self._analyses: dict[str, Analysis] = {}

    def apart(self) -> "Study":
        """The same study with a memory of its own. It reads and counts no license again."""
        other = copy(self)
        other._as_loaded = None
        other._start(self.project, self._inputs.as_loaded.apart())
        return other

    def _analysis(self, incumbent: str) -> Analysis:
        name = self._inputs.spelled(checked.instance(incumbent, str, "The incumbent"))
        if name is None:
            known = listing(map(quoted, self.incumbents), 12)
            raise InputError(f"There is no incumbent {quoted(incumbent)}. There are {known}.")
        if name not in self._analyses:
            made = Analysis(self._inputs, name, self.memory)
            self._analyses.setdefault(name, made)  # another thread may have been quicker
        return self._analyses[name]

    def _analysis_of(self, result: Reconfiguration) -> Analysis:
        return self._owner(checked.instance(result, Reconfiguration, "The result").holdings)

    def _result(self, given: Proposed) -> Reconfiguration:
        if isinstance(given, Plan | Repair | Survey | Outlook):
            return given.result
        if isinstance(given, Proposal | Verdict) or checked.is_file(given):
            verdict = self.option2(given)
            return acceptable(verdict, verdict.holdings.incumbent).result
        return checked.instance(given, Reconfiguration, "The result")

    def _owner(self, holdings: Holdings) -> Analysis:
        """A study and its what-if are easily mixed up, and would give an answer of neither."""
        analysis = self._analysis(holdings.incumbent)
        is_changed = self.changes or Caveat.WHAT_IF in holdings.caveats
        if is_changed and holdings.peas != analysis.holdings.peas:
            raise InputError("That result is for other licenses. Ask the study that gave it.")
        return analysis

    # Other files

    def read(self, role: str, file: File) -> Loaded[Any]:
        return self._inputs.read(role, self._files.source(file, role))

    @property
    def tables(self) -> dict[str, Reading]:
        """How each of its own files was read, by SHA-256, if it is a table."""
        found = self._inputs.loaded.items()
        return {file.sha256: loaded.table for (_, file), loaded in found if loaded.table}

    def rows_for(self, incumbent: str, role: str, file: Source) -> Loaded[list[Any]]:
        """Of a role in which each incumbent may have its own. There may be none."""
        return self._inputs.own(role, self._files.source(file, role), incumbent)

    def with_owners(self, role: str, file: Source, incumbent: str) -> list[Source]:
        """The file once for each incumbent that it names, and for this one if a row names none."""
        named = {fold(name or incumbent) for name in self.read(role, file).value}
        owners = [name for name in sorted(self._inputs.ever_known) if fold(name) in named]
        if not owners:
            raise InputError(*self.rows_for(incumbent, role, file).notices)
        return [replace(file, owner=name) for name in owners]

    # What is held today

    @property
    def has_geography(self) -> bool:
        return bool(self.license_count)

    @property
    def grid(self) -> "Grid":
        """Built on first need."""
        return self._inputs.grid

    def require_geography(self) -> None:
        self._inputs.require_geography()

    @property
    @remembered()
    def unweighted(self) -> Mapping[str, tuple[int, ...]]:
        """The held PEAs that lack a weight, for each incumbent that has any."""
        return self._inputs.unweighted(self._inputs.weights)

    def would_fit(self, weights: Source) -> bool:
        """Whether other weights can be read, and have every held PEA."""
        try:
            return not self._inputs.unweighted(self.read("weights", weights).value)
        except InputError:
            return False

    @property
    def licenses(self) -> Sequence[License]:
        """Every incumbent's, with any changes made."""
        return self._inputs.licenses

    def peas_of(self, found: License) -> list[int]:
        """Those that one of its licenses may reach, before any changes or after."""
        ledgers = (self._inputs.ledger, self._inputs.as_loaded.ledger)
        return sorted({pea for ledger in ledgers for pea in ledger.peas(found.area)})

    def licenses_in(self, pea: int) -> list[License]:
        """Every incumbent's."""
        return [claim.license for claim in self._inputs.ledger.claims(pea)]

    def licenses_at(self, pea: int, cell: int) -> list[License]:
        return self._inputs.ledger.covering(pea, cell)

    def channels(self, pea: int) -> list[ChannelShare]:
        """Who holds each of today's channels in a PEA."""
        self.require_geography()
        if not (claims := self._inputs.ledger.claims(pea)):
            return []
        return list(channel_shares(claims, self.grid.cells(pea).population, self.readings.overlap))

    def holdings(self, incumbent: str) -> Holdings:
        return self._analysis(incumbent).holdings

    def on_the_grid(self, holdings: Holdings) -> Holdings:
        """With the labels that its areas and footprints need."""
        return on_the_grid(self._inputs, holdings)

    def statement(self, incumbent: str) -> Statement:
        """The holdings license by license, with each deduction and its cause."""
        return self._analysis(incumbent).statement()

    def reconcile(self, incumbent: str) -> Reconciliation:
        """Official against measured MHz-pops, the largest differences first."""
        return self._analysis(incumbent).reconcile()

    # Option 1

    def option1(
        self,
        incumbent: str,
        *,
        seed: int = 0,
        solver: str = "exact",
        time_limit: float = TIME_LIMIT,
    ) -> Reconfiguration:
        """The FCC's choice. Successive seeds step through tied results."""
        return self._analysis(incumbent).option1(checked.search(seed, time_limit), _known(solver))

    def outlook(
        self,
        incumbent: str,
        *,
        seed: int = 0,
        solver: str = "exact",
        time_limit: float = TIME_LIMIT,
        progress: Progress = silent,
    ) -> Outlook:
        """Option 1, how sure it is, and what holds over the draws."""
        search, progress = checked.search(seed, time_limit), checked.progress(progress)
        return self._analysis(incumbent).outlook(search, _known(solver), progress)

    def certainty(
        self,
        incumbent: str,
        *,
        seed: int = 0,
        solver: str = "exact",
        time_limit: float = TIME_LIMIT,
    ) -> Certainty:
        """The outlook's certainty, which is quicker without the odds."""
        return self._analysis(incumbent).certainty(checked.search(seed, time_limit), _known(solver))

    def firmness(
        self, incumbent: str, *, seed: int = 0, time_limit: float = TIME_LIMIT
    ) -> Firmness:
        """The outlook's one word, which is quicker alone."""
        return self._analysis(incumbent).firmness(checked.search(seed, time_limit).time_limit)

    def beyond(
        self, outlook: Outlook, *, time_limit: float = TIME_LIMIT
    ) -> dict[str, Reconfiguration]:
        """The results just past the margin's `fall` and `rise`."""
        return dict(self._analysis_of(outlook.result).beyond(outlook, checked.seconds(time_limit)))

    def odds(
        self,
        incumbent: str,
        *,
        draws: int = DRAWS,
        seed: int = 0,
        time_limit: float = TIME_LIMIT,
        progress: Progress = silent,
    ) -> Odds:
        """The chance of each ending, over the error in our counts and the FCC's random draw."""
        draws = checked.whole_number(draws, "The number of draws")
        if not 0 < draws <= MOST_DRAWS:
            raise InputError(f"The number of draws must be from 1 to {MOST_DRAWS:,}.")
        search = checked.search(seed, time_limit)
        return self._analysis(incumbent).odds(draws, search, checked.progress(progress))

    # Option 2

    def proposers(self, file: Source) -> set[str]:
        """The folded names in a proposal file, even one with bad rows."""
        try:
            names = [each.incumbent for each in self.read("proposals", file).value]
        except InputError:
            names = self._names_in(file)
        return {fold(name) for name in names if name}

    def taken_for(self, incumbent: str, file: Source) -> Source:
        """A proposal file that names nobody becomes this incumbent's."""
        return file if self.proposers(file) else replace(file, owner=incumbent)

    @remembered(1_000)
    def _names_in(self, file: Source) -> list[str]:
        return names_in(file)

    def read_proposals(self, file: File, incumbent: str | None = None) -> list[Proposal]:
        """A file's proposals. `incumbent` picks one, or names the owner if the file does not."""
        if incumbent is not None:
            checked.instance(incumbent, str, "The incumbent")
        source = self._files.source(file, "proposals")
        found = written_in(self._inputs, source, incumbent)
        if not found.value:
            raise InputError(*found.notices)
        return [matched(self._inputs, source, written) for written in found.value]

    def _proposal(self, given: Proposed, incumbent: str | None = None) -> Proposal:
        """Wherever a proposal is taken, anything that holds just one serves."""
        if isinstance(given, Verdict | Repair):
            given = given.proposal
        if isinstance(given, Plan | Survey | Outlook):
            given = given.result
        if isinstance(given, Reconfiguration):
            given = Proposal.of(given)
        if isinstance(given, Proposal):
            return checked.proposal(given)
        if len(found := self.read_proposals(given, incumbent)) > 1:
            raise InputError("That file has several proposals. Choose one with read_proposals.")
        return found[0]

    def option2(self, proposal: Proposed) -> Verdict:
        proposal = self._proposal(proposal)
        return self._analysis(proposal.incumbent).option2(proposal)

    def filing(self, file: File, incumbent: str | None = None) -> Filing:
        """A file's proposals with their verdicts, and why any has none."""
        return filing(self._inputs, self._files.source(file, "proposals"), incumbent, self.option2)

    def prospect(
        self, verdict: Verdict, *, seed: int = 0, time_limit: float = TIME_LIMIT
    ) -> Prospect | None:
        """How an accepted proposal stands against Option 1 and the error in our counts."""
        holdings = checked.instance(verdict, Verdict, "The verdict").holdings
        return self._owner(holdings).prospect(verdict, checked.search(seed, time_limit))

    def safety(self, result: Reconfiguration) -> Safety:
        """How sure any result would be to stand as a proposal."""
        return self._analysis_of(result).safety(result)

    # Planning

    def complete(
        self,
        incumbent: str,
        *,
        up: Iterable[int] = (),
        down: Iterable[int] = (),
        partial: int | None = None,
        seed: int = 0,
        time_limit: float = TIME_LIMIT,
    ) -> Reconfiguration:
        """Option 1's rules applied around the pins. An InputError says why nothing fits."""
        analysis = self._analysis(incumbent)
        pins = checked_pins(analysis.holdings, up, down, partial)
        return analysis.complete(pins, checked.search(seed, time_limit))

    def money(
        self,
        incumbent: str,
        prices: File | Values | None = None,
        rate: Number | None = None,
        values: File | Values | None = None,
    ) -> Money:
        """The prices, and what one block is worth to the incumbent, by PEA."""
        own: Source | Values | None
        if isinstance(values, Mapping):
            own = checked.amounts_by_pea(values, "value")
        else:
            own = self._files.optional_source(values, "values")
        file = self._files.optional_source(prices, "prices")
        return read_money(self._inputs, self.holdings(incumbent), file, checked.rate(rate), own)

    def best(
        self,
        incumbent: str,
        goal: Goal = "worth",
        *,
        values: File | Values | None = None,
        prices: File | Values | None = None,
        price_per_mhz_pop: Number | None = None,
        up: Iterable[int] = (),
        down: Iterable[int] = (),
        partial: int | None = None,
        seed: int = 0,
        time_limit: float = TIME_LIMIT,
        search_limit: float | None = None,
    ) -> Plan:
        """The acceptable proposal that keeps the pins and scores most.

        `search_limit` cuts this search short, and leaves Option 1 its own `time_limit`.
        """
        checked.instance(goal, str, "The goal")
        analysis = self._analysis(incumbent)
        pins = checked_pins(analysis.holdings, up, down, partial)
        search = checked.search(seed, time_limit)
        limit = checked.seconds(time_limit if search_limit is None else search_limit)
        if goal not in GOALS:
            raise InputError(f"There is no goal {quoted(goal)}. The goals are {listing(GOALS)}.")
        is_given = any(each is not None for each in (values, prices, price_per_mhz_pop))
        worth: Values = {}
        unused = Notice("reading", f"Values and prices are not used for the goal {goal}.")
        facts: tuple[Notice, ...] = (unused,) if is_given else ()
        if goal == "values":
            if not is_given:
                raise InputError("The goal values needs a values file, with columns pea and value.")
            money = self.money(incumbent, prices, price_per_mhz_pop, values)
            worth, facts = values_for(analysis.holdings, money), money.notices
        found = analysis.best(goal, worth, pins, search, limit)
        if isinstance(found, str):
            raise InputError(found)
        return replace(found, facts=facts) if facts else found

    def rank_partials(
        self,
        incumbent: str,
        *,
        up: Iterable[int] = (),
        down: Iterable[int] = (),
        partial: int | None = None,
        time_limit: float = TIME_LIMIT,
    ) -> Ranking:
        """Each fractional PEA as the partial one, with the least white space the pins allow."""
        analysis = self._analysis(incumbent)
        pins = checked_pins(analysis.holdings, up, down, partial)
        return Ranking(analysis.rank_partials(pins, checked.seconds(time_limit)), analysis.holdings)

    def repair(
        self,
        proposal: Proposed,
        *,
        up: Iterable[int] = (),
        down: Iterable[int] = (),
        partial: int | None = None,
    ) -> Repair:
        """The acceptable proposal that keeps the pins and differs in the fewest rows."""
        proposal = self._proposal(proposal)
        analysis = self._analysis(proposal.incumbent)
        return analysis.repair(proposal, checked_pins(analysis.holdings, up, down, partial))

    def decide(
        self,
        incumbent: str,
        prices: File | Values | None = None,
        *,
        price_per_mhz_pop: Number | None = None,
        values: File | Values | None = None,
        proposal: Proposed | None = None,
        sites: File | None = None,
        relinquish: bool = False,
        seed: int = 0,
        time_limit: float = TIME_LIMIT,
        needs_every_price: bool = True,
    ) -> Decision:
        """Today, Option 1, any proposal and Option 3 side by side. Its money is an estimate.

        `price_per_mhz_pop` holds wherever `prices` has none. `relinquish` is for Option 1.
        """
        analysis, search = self._analysis(incumbent), checked.search(seed, time_limit)
        checked.instance(relinquish, bool, "relinquish")
        given = {"prices": prices, "values": values, "sites": sites}
        files = {role: self._files.optional_source(file, role) for role, file in given.items()}
        money = self.money(incumbent, files["prices"], price_per_mhz_pop, files["values"])
        money = fully_priced(analysis.holdings, money, files["prices"], needs_every_price)
        safe = None
        if proposal is not None:
            if checked.is_file(proposal):
                files["proposal"] = proposal = self._files.source(proposal, "proposals")
            verdict = self.option2(self._proposal(proposal, analysis.incumbent))
            safe = acceptable(verdict, analysis.incumbent)
        found = analysis.decide(money, safe, files["sites"], search, relinquish=relinquish)
        read = tuple((role, file.base_name, file.sha256) for role, file in files.items() if file)
        if self.changes and analysis.incumbent in self.affected:
            work = Work(prices=files["prices"], values=files["values"], sites=files["sites"])
            sides = (study._side(work, price_per_mhz_pop) for study in (self.as_loaded, self))
            found = replace(found, stake=comparison.stake(analysis.incumbent, *sides))
        return replace(found, files=read)

    # Footprints and sites

    def footprint(self, result: Proposed) -> LabeledFootprint | None:
        """The boundary of a result's partial block; None if it keeps none."""
        analysis = self._analysis_of(result := self._result(result))
        drawn = analysis.footprint(result)
        is_option1 = result.proof and not result.proof.pinned
        return analysis.labeled(drawn, "option1" if is_option1 else "option2") if drawn else None

    def footprint_at(
        self, incumbent: str, pea: int, fraction: Fraction | Decimal | str
    ) -> LabeledFootprint:
        """The boundary of a partial block of any size, in a PEA where a fraction is held."""
        share = checked.exact(fraction, "The fraction")
        if not 0 < share <= 1:
            raise InputError("The fraction must be above 0 and at most 1.")
        analysis = self._analysis(incumbent)
        drawn = analysis.footprint_at(checked.pea(pea), share, self.readings.edge)
        return analysis.labeled(drawn, "size")

    def under_other_edge(self, incumbent: str, footprint: Footprint) -> int:
        """In how many cells the other reading of the PEA's edge would differ."""
        return self._analysis(incumbent).under_other_edge(footprint)

    def shape(self, footprint: Footprint) -> "BaseGeometry":
        """A footprint as one valid Shapely shape, in NAD83 degrees."""
        checked.instance(footprint, Footprint, "The footprint")
        return self.grid.outline(footprint.pea, footprint.final)

    def counties(self, footprint: Footprint) -> Counties:
        """The counties that a footprint touches, with their people before and after."""
        drawn = checked.instance(footprint, LabeledFootprint, "The footprint")
        return Counties(footprints.counties(self._inputs, drawn), drawn)

    def sites(self, file: File, result: Proposed) -> Survey:
        """The MHz at each site of a table or point layer, today and under a result."""
        result = self._result(result)
        return self._analysis_of(result).sites(self._files.source(file, "sites"), result)

    def keep_sites(
        self,
        file: File,
        incumbent: str,
        *,
        up: Iterable[int] = (),
        down: Iterable[int] = (),
        partial: int | None = None,
        seed: int = 0,
        time_limit: float = TIME_LIMIT,
        draft: Proposed | None = None,
    ) -> Survey:
        """A proposal that leaves spectrum at every site, or at as many as we can find a way to.

        A `draft` is changed only as far as that needs.
        """
        search = checked.search(seed, time_limit)
        analysis = self._analysis(incumbent)
        pins = checked_pins(analysis.holdings, up, down, partial)
        start = None if draft is None else self._proposal(draft, analysis.incumbent)
        return analysis.keep_sites(self._files.source(file, "sites"), pins, search, start)

    # What if

    def what_if(
        self,
        *,
        without: str | Iterable[str] = (),
        transfer: Mapping[str, str] | None = None,
        add: File | Sequence[File] | None = None,
    ) -> "Study":
        """A study with these changes too. This one stays as it is."""
        more = self._files.changes(Changes(without, transfer, add))  # type: ignore[arg-type]
        return self.with_changes(self.changes.then(more))

    def with_changes(self, changes: Changes) -> "Study":
        """A study with these changes and no others. It reads and counts only what they touch."""
        changes = self._files.changes(changes)
        if changes == self.changes:
            return self
        if not changes and self._as_loaded:
            return self._as_loaded
        other = copy(self)
        other._as_loaded = self._as_loaded if self.changes else self
        other._start(
            self.project.with_changes(changes).with_work(self.work), self._inputs.as_loaded
        )
        return other

    @property
    def as_loaded(self) -> "Study":
        """With no changes."""
        if self.changes:
            self._as_loaded = self.with_changes(Changes())
        return self._as_loaded or self

    @property
    @remembered()
    def affected(self) -> list[str]:
        """The incumbents whose MHz-pops the changes move, among them any that are left none."""
        return sorted(self._inputs.affected(), key=fold)

    def compare(
        self,
        after: "Study",
        *,
        seed: int | None = None,
        time_limit: float | None = None,
        work: Work | None = None,
        price_per_mhz_pop: Number | None = None,
        progress: Progress = silent,
    ) -> Comparison:
        """What moves from this study to another.

        Each has the seed, prices, values and sites of its own work, unless others are given.
        """
        checked.instance(after, Study, "The other study")
        old, new = (s._side(work, price_per_mhz_pop, seed, time_limit) for s in (self, after))
        return comparison.compare(old, new, checked.progress(progress))

    def _side(
        self, work: Work | None, rate: object, seed: int | None = None, limit: float | None = None
    ) -> comparison.Side:
        own = self._files.with_work(self.project, self.work if work is None else work)
        search = checked.search(
            own.seed if seed is None else seed, own.time_limit if limit is None else limit
        )
        own = replace(own, **search._asdict())
        return comparison.Side(self._inputs, self._analysis, own, checked.rate(rate))

    # The study as a whole

    def band(
        self,
        proposals: Proposed | Iterable[Proposed] = (),
        commitments: File | None = None,
        *,
        seed: int = 0,
        time_limit: float = TIME_LIMIT,
        progress: Progress = silent,
        skip_unreadable: bool = False,
    ) -> Band:
        """Every incumbent's result, and what is left of each PEA's 14 blocks.

        With `skip_unreadable`, a proposal file that cannot be read is listed in `unread`, and
        an incumbent with several proposals is unresolved.
        """
        given = checked.one_or_several(proposals)
        written = (
            x if x is None or checked.is_file(x) else as_file(self._proposal(x)) for x in given
        )
        files = self._files.sources([*written], "proposals")
        listed = self._files.optional_source(commitments, "commitments")
        search = checked.search(seed, time_limit)
        return self._band(files, listed, search, skip_unreadable, checked.progress(progress))

    @remembered(is_large=True)
    def _band(
        self,
        files: tuple[Source, ...],
        listed: Source | None,
        search: Search,
        skip_unreadable: bool,
        progress: Progress,
    ) -> Band:
        filed = [self.filing(file) for file in dict.fromkeys(files)]

        def whose(file: Source) -> set[str]:
            return self.proposers(file) or {fold(file.owner)}

        return band.assemble(
            self._inputs,
            self._analysis,
            filed,
            whose,
            listed,
            search,
            progress,
            skip_unreadable=skip_unreadable,
        )

    def check(self, work: Work) -> list[str]:
        """Raises whatever would keep this work from being used or saved with this study.

        It gives notices of what the affiliates and any what-if do to the filings.
        """
        project = self._files.with_work(self.project, work)
        if project.time_limit > saved.MOST_SECONDS:
            raise InputError(f"A study's time limit is at most {saved.MOST_SECONDS:,} seconds.")
        for role, file in project.every_file():
            if role in WORK and not ROLES[role].is_filed:
                self._inputs.read(role, file)
        return band.bearing(self._inputs, project.files("proposals"), project.file("commitments"))

    def document(self, result: object) -> str:
        """A statement, notice, determination or memo, as HTML."""
        held = getattr(getattr(result, "result", None) or result, "holdings", result)
        if isinstance(held, Holdings):
            self._owner(held)
        if (page := document(result, self)) is None:
            kinds = "holdings, a statement, Option 1, a proposal or a decision"
            raise InputError(f"A {type(result).__name__} has no document. Give {kinds}.")
        return page.decode()

    def save(self, file: str | os.PathLike[str], work: Work | None = None) -> None:
        """Write one zip that holds the inputs as given, the work, and what they gave."""
        on_disk = (f.name for _, f in self._to_save(work).every_file() if f.data is None)
        writing.check_target(file, [self._inputs.grid_path, *on_disk])
        writing.write(file, self.to_bytes(work))

    def to_bytes(self, work: Work | None = None) -> bytes:
        project = self._to_save(work)
        self.check(project.work)
        search = Search(project.seed, project.time_limit)
        outcomes = comparison.quick_outcomes(self.incumbents, self._analysis, search)
        grid = self.grid if self.has_geography else None
        return saved.write(project, comparison.record(grid, outcomes, search))

    def _to_save(self, work: Work | None) -> Project:
        return self._files.with_work(
            self.project.with_samples(), self.work if work is None else work
        )

    @classmethod
    def open(
        cls,
        file: File,
        *,
        grid: str | os.PathLike[str] | None = None,
        progress: Progress = silent,
        columns: Columns | None = None,
    ) -> "Study":
        """A saved study, with its `work`. `differences` says whether it gives what it gave."""
        return cls.of(saved.read(checked.source(file, "study")), grid, progress, columns)

    def differences(self, incumbents: Sequence[str] = ()) -> list[str]:
        """How the version, the grid and Option 1 differ from when this study was saved."""
        then = self.project.record
        if not then or then.basis != self.project.basis:  # it is not the study that was saved
            return []
        return list(self._differences(then, tuple(checked.names(incumbents) or then.option1)))

    @remembered()
    def _differences(self, then: Record, names: tuple[str, ...]) -> list[str]:
        outcomes = comparison.outcomes(names, self._analysis, Search(then.seed, then.time_limit))
        grid = self.grid if self.has_geography else None
        return list(comparison.differences(then, grid, outcomes, names))


def _known(solver: str) -> str:
    if solver not in solvers.SOLVERS:
        raise InputError(f"There is no solver {quoted(str(solver))}. Choose exact or mip.")
    return solver


def build_grid(
    path: str | os.PathLike[str] | None = None,
    *,
    census: File | Sequence[File] = (),
    peas: int | Iterable[int] | None = None,
    download: str | None = None,
    boundaries: File | None = None,
    fcc_grid: File | Sequence[File] = (),
    fcc_points: File | Sequence[File] = (),
    columns: Columns | None = None,
    progress: Progress = silent,
) -> "BuildReport":
    """Build the chosen PEAs, or all, and keep the rest of any grid already there."""
    from ..grid import build  # it loads the GIS libraries, which a holdings file does not need

    files = checked.Files(None)
    return build.build_grid(
        checked.path(path, "The grid") if path else None,
        census=files.sources(census, "census"),
        peas=None if peas is None else checked.peas(peas),
        download=download,
        boundaries=files.optional_source(boundaries, "boundaries"),
        fcc_grid=files.sources(fcc_grid, "FCC grid"),
        fcc_points=files.sources(fcc_points, "FCC points"),
        columns=checked.columns(columns),
        progress=checked.progress(progress),
    )
