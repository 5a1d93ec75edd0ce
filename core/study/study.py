"""The Python API. The command line and the pages call the same methods."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..paths import default_grid
from ..planning.best import Goal
from ..planning.mip_result import option1_by_mip
from ..planning.ranking import PartialChoice
from ..planning.repair import Repair
from ..progress import Progress, silent
from ..readers import bundle
from ..readers.plans import read_commitments, read_sites, read_values
from ..readers.source import Columns, File, Source
from ..readers.tables import roles
from ..reports import verdicts
from ..reports.verdicts import Verdict
from ..rules import solvers
from ..rules.band import ChannelShare, channel_shares
from ..rules.cells import Ints
from ..rules.footprint import Edge, Footprint
from ..rules.holdings import Overlap
from ..rules.licenses import License
from ..rules.model import Firmness, Holdings, Proposal, Reconfiguration
from ..rules.option1.exact import Impasse
from ..rules.option2 import check, verified
from ..text import fold, listing, pea_list, quoted
from ..uncertainty.odds import Odds
from . import band, goals, ground, reproduce, saved
from .band import Band
from .forecast import DRAWS, Forecast, Outlook, Prospect
from .goals import Plan, Values
from .ground import County, Survey
from .inputs import Fingerprint, Inputs
from .proposals import Submission, checked_pins, completed, proposals_in, ranked, repaired
from .reconcile import Reconciliation, on_the_grid, reconcile
from .setup import Readings, Setup
from .work import TIME_LIMIT, Work

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

    from ..grid.store import Grid
    from .sites import Field

MOST_DRAWS = 100_000


class Study:
    """One set of licenses or holdings, with weights and a grid. Each defaults to the sample's."""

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
    ) -> None:
        self._columns = roles.checked(columns)
        lists = [licenses] if isinstance(licenses, str | os.PathLike | Source) else licenses or []
        holdings, weights, affiliates = (
            self._source(file) if file else None for file in (holdings, weights, affiliates)
        )
        self.readings = Readings(overlap, edge, weight_decimals)
        self.setup = Setup(
            tuple(map(self._source, filter(None, lists))),
            holdings,
            weights,
            affiliates,
            self.readings,
        )
        grid_path = Path(grid or default_grid())
        self._inputs = Inputs(self.setup, grid_path, progress)
        self.incumbents = self._inputs.incumbents
        self.files = tuple(self._inputs.files)
        self.notices = tuple(self._inputs.notices)  # these bear on results
        self.remarks = tuple(self._inputs.remarks)  # these only say how files were read
        self.caveats = tuple(self._inputs.caveats)
        self.official = frozenset(self._inputs.totals)  # the incumbents whose totals are given
        self.license_count = len(self._inputs.licenses)
        self.work = Work()  # what an opened study holds beside its inputs
        self._record: saved.Record | None = None
        self._names = {fold(name): name for name in self.incumbents}
        # Results are remembered here and nowhere else, so no study sees another's.
        self._holdings = lru_cache(maxsize=None)(self._inputs.holdings)
        self._option1 = lru_cache(maxsize=128)(self._solve)
        self._forecast = lru_cache(maxsize=None)(
            lambda name: Forecast(self._inputs, self.holdings(name))
        )
        self._outlook = lru_cache(maxsize=128)(self._look_out)
        self._footprint = lru_cache(maxsize=8)(self._draw)

    def _source(self, file: File) -> Source:
        """Every table that a study reads takes the columns that it was given."""
        return Source.of(file).with_columns(self._columns)

    @property
    def has_geography(self) -> bool:
        return bool(self.license_count)

    @property
    def grid(self) -> "Grid":
        """Built on first need."""
        return self._inputs.grid

    def require_geography(self) -> None:
        if not self.has_geography:
            raise InputError(
                "A holdings file gives totals with no geography, so there is no footprint to "
                "draw. Give the licenses too."
            )

    def licenses_in(self, pea: int) -> list[License]:
        """Every incumbent's."""
        return [claim.license for claim in self._inputs.ledger.claims(pea)]

    def licenses_at(self, pea: int, cell: int) -> list[License]:
        return self._inputs.ledger.covering(pea, cell)

    def holdings(self, incumbent: str) -> Holdings:
        if fold(incumbent) not in self._names:
            known = listing(map(quoted, self.incumbents), 12)
            raise InputError(f"There is no incumbent {quoted(incumbent)}. There are {known}.")
        return self._holdings(self._names[fold(incumbent)])

    def option1(
        self,
        incumbent: str,
        *,
        seed: int = 0,
        solver: str = "exact",
        time_limit: float = TIME_LIMIT,
    ) -> Reconfiguration:
        """The FCC's choice. Successive seeds step through tied results."""
        if solver not in solvers.SOLVERS:
            raise InputError(f"There is no solver {quoted(solver)}. Choose exact or mip.")
        return self._option1(self.holdings(incumbent).incumbent, seed, solver, time_limit)

    def _solve(self, incumbent: str, seed: int, solver: str, limit: float) -> Reconfiguration:
        if solver == "exact":  # the odds and the margin start from the same search
            return verified(self._forecast(incumbent).ties(seed, limit).draw(seed))
        return option1_by_mip(self.holdings(incumbent), seed, limit)

    def outlook(
        self,
        incumbent: str,
        *,
        seed: int = 0,
        solver: str = "exact",
        time_limit: float = TIME_LIMIT,
    ) -> Outlook:
        """Option 1 with how firm it is, and its margin."""
        return self._outlook(self.holdings(incumbent).incumbent, seed, solver, time_limit)

    def _look_out(self, incumbent: str, seed: int, solver: str, limit: float) -> Outlook:
        result = self.option1(incumbent, seed=seed, solver=solver, time_limit=limit)
        return self._forecast(incumbent).outlook(result, seed, limit)

    def firmness(
        self, incumbent: str, *, seed: int = 0, time_limit: float = TIME_LIMIT
    ) -> Firmness:
        """The outlook's one word, which is quicker alone."""
        result = self.option1(incumbent, seed=seed, time_limit=time_limit)
        return self._forecast(result.holdings.incumbent).firmness(result, seed, time_limit)

    def beyond(
        self, outlook: Outlook, *, time_limit: float = TIME_LIMIT
    ) -> dict[str, Reconfiguration]:
        """The results just past the margin's `fall` and `rise`."""
        return self._forecast(outlook.result.holdings.incumbent).beyond(outlook, time_limit)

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
        if not 0 < draws <= MOST_DRAWS:
            raise InputError(f"The number of draws must be from 1 to {MOST_DRAWS:,}.")
        preview = self.option1(incumbent, seed=seed, time_limit=time_limit)
        forecast = self._forecast(preview.holdings.incumbent)
        return forecast.odds(preview, draws, seed, time_limit, progress)

    def under_other_overlap(
        self, result: Reconfiguration, *, time_limit: float = TIME_LIMIT
    ) -> Reconfiguration | None:
        """Option 1 with overlaps read the other way, if that changes it."""
        held = result.holdings
        # Among countless ties, any other search would draw other licenses.
        if held.incumbent in self._inputs.totals or not result.proof or not result.proof.tie_count:
            return None
        with suppress(InputError):  # a PEA that only the other reading holds may have no weight
            other = self._inputs.holdings(held.incumbent, self.readings.other_overlap)
            if [(h.pea, h.mhz_pops) for h in other.peas] != [
                (h.pea, h.mhz_pops) for h in held.peas
            ]:
                found = solvers.option1(other, result.proof.seed, time_limit)
                is_same = found.licenses == result.licenses and not found.kept_partial
                return None if is_same else found
        return None

    def reconcile(self, incumbent: str) -> Reconciliation:
        """Official against measured MHz-pops, the largest differences first."""
        return reconcile(self._inputs, self.holdings(incumbent))

    def read_proposals(self, file: File, incumbent: str | None = None) -> list[Proposal]:
        """A file's proposals. `incumbent` picks one, or names the owner if the file does not."""
        return proposals_in(self._source(file), incumbent, self.incumbents, self.holdings)

    def option2(self, proposal: Proposal) -> Verdict:
        holdings = self.holdings(proposal.incumbent)
        elsewhere = proposal.blocks.keys() - holdings.by_pea.keys()
        if unknown := elsewhere - bundle.peas().keys():
            raise InputError(f"There is no {pea_list(unknown)}. PEAs run from 1 to 416.")
        ruling = check(holdings, proposal, {pea: self._inputs.holding(pea) for pea in elsewhere})
        return verdicts.verdict(ruling, None if ruling.result else self.repair(proposal))

    def submissions(self, file: File, incumbent: str | None = None) -> list[Submission]:
        """A file's proposals with their verdicts."""
        proposals = self.read_proposals(source := self._source(file), incumbent)
        about = Fingerprint("proposal", source.base_name, source.sha256)
        return [Submission(about, self.option2(proposal)) for proposal in proposals]

    def prospect(
        self, verdict: Verdict, *, seed: int = 0, time_limit: float = TIME_LIMIT
    ) -> Prospect | None:
        """How an accepted proposal stands against Option 1 and the error in our counts."""
        if not verdict.result:
            return None
        held = verdict.holdings
        option1 = self.option1(held.incumbent, seed=seed, time_limit=time_limit)
        return self._forecast(held.incumbent).prospect(check(held, verdict.proposal), option1, seed)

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
        held = self.holdings(incumbent)
        return completed(held, checked_pins(held, up, down, partial), seed, time_limit)

    def best(
        self,
        incumbent: str,
        goal: Goal = "worth",
        *,
        values: File | Values | None = None,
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
        held = self.holdings(incumbent)
        pins = checked_pins(held, up, down, partial)
        if values and not isinstance(values, Mapping):
            values = self._source(values)
        by_pea, notices = goals.values_for(held, goal, values)
        option1 = self.option1(incumbent, seed=seed, time_limit=time_limit)
        doubt = self._forecast(held.incumbent).doubt(seed)
        limit = time_limit if search_limit is None else search_limit
        if found := goals.plan(option1, goal, by_pea, pins, doubt, limit):
            return replace(found, notices=tuple(notices))
        why = solvers.complete(held, pins, seed, limit)
        assert isinstance(why, Impasse)
        raise InputError(verdicts.impasse(why, held, pins))

    def rank_partials(
        self,
        incumbent: str,
        *,
        up: Iterable[int] = (),
        down: Iterable[int] = (),
        partial: int | None = None,
        time_limit: float = TIME_LIMIT,
    ) -> list[PartialChoice]:
        """Each fractional PEA as the partial one, with the least white space the pins allow."""
        held = self.holdings(incumbent)
        return ranked(held, checked_pins(held, up, down, partial), time_limit)

    def repair(
        self,
        proposal: Proposal,
        *,
        up: Iterable[int] = (),
        down: Iterable[int] = (),
        partial: int | None = None,
    ) -> Repair:
        """The acceptable proposal that keeps the pins and differs in the fewest rows."""
        held = self.holdings(proposal.incumbent)
        return repaired(held, proposal, checked_pins(held, up, down, partial))

    def footprint(self, result: Reconfiguration) -> Footprint | None:
        """The boundary of a result's partial block; None if it keeps none."""
        if not (partial := result.kept_partial):
            return None
        return self.footprint_at(result.holdings.incumbent, partial.pea, result.partial_fraction)

    def footprint_at(
        self, incumbent: str, pea: int, fraction: Fraction | Decimal | str
    ) -> Footprint:
        """The boundary of a partial block of any size, in a PEA where a fraction is held."""
        if not 0 < Fraction(fraction) <= 1:
            raise InputError("The fraction must be above 0 and at most 1.")
        return self._footprint(incumbent, pea, Fraction(fraction), self.readings.edge)

    def under_other_edge(self, incumbent: str, footprint: Footprint) -> int:
        """In how many cells the other reading of the PEA's edge would differ."""
        if footprint.direction != "shrink":
            return 0
        fraction = footprint.target_population / int(footprint.cells.population.sum())
        other = self._footprint(incumbent, footprint.pea, fraction, self.readings.other_edge)
        return int((other.final != footprint.final).sum())

    def on_the_grid(self, holdings: Holdings) -> Holdings:
        """With the labels that its areas and footprints need."""
        return on_the_grid(self._inputs, holdings)

    def _draw(self, incumbent: str, pea: int, fraction: Fraction, edge: Edge) -> Footprint:
        self.require_geography()
        return ground.footprint(self._inputs, self.holdings(incumbent), pea, fraction, edge)

    def counties(self, footprint: Footprint) -> list[County]:
        """The counties that a footprint touches, with their people before and after."""
        return ground.counties(self._inputs, footprint)

    def county_codes(self, pea: int) -> Ints:
        """The FIPS code of each cell's county."""
        return self._inputs.ledger.counties(pea)

    def sites(self, file: File, result: Reconfiguration) -> Survey:
        """The MHz at each site of a table or point layer, today and under a result."""
        return self._field(result.holdings.incumbent, self._source(file)).under(result)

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
    ) -> Survey:
        """A proposal that leaves spectrum at every site, or at as many as we can find a way to."""
        pins = checked_pins(self.holdings(incumbent), up, down, partial)
        return self._field(incumbent, self._source(file)).keep(pins, seed, time_limit)

    def _field(self, incumbent: str, source: Source) -> "Field":
        from .sites import Field

        self.require_geography()
        forecast = self._forecast((held := self.holdings(incumbent)).incumbent)
        return Field(self._inputs, held, source, self.footprint, lambda: forecast.doubt(0).error)

    def shape(self, footprint: Footprint) -> "BaseGeometry":
        """A footprint as one valid Shapely shape, in NAD83 degrees."""
        from ..grid.edges import outline

        return outline(self.grid, footprint.pea, footprint.final)

    def band(
        self,
        proposals: Iterable[File] = (),
        commitments: File | None = None,
        *,
        seed: int = 0,
        time_limit: float = TIME_LIMIT,
        progress: Progress = silent,
    ) -> Band:
        """Every incumbent's result, and what is left of each PEA's 14 blocks."""
        sources = [self._source(file) for file in proposals]
        listed = self._source(commitments) if commitments else None
        return band.assemble(self, sources, listed, seed, time_limit, progress)

    def channels(self, pea: int) -> list[ChannelShare]:
        """Who holds each of today's channels in a PEA."""
        self.require_geography()
        if not (claims := self._inputs.ledger.claims(pea)):
            return []
        return list(channel_shares(claims, self.grid.cells(pea).population, self.readings.overlap))

    def save(self, file: str | os.PathLike[str], work: Work | None = None) -> None:
        """Write one zip that holds the inputs as given, the work, and what they gave."""
        data, path = self.to_bytes(work), Path(file)
        unfinished = path.with_name(f"{path.name}.{os.getpid()}.part")  # spares an earlier save
        try:
            unfinished.write_bytes(data)
            unfinished.replace(path)
        except OSError as error:
            with suppress(OSError):
                unfinished.unlink()
            raise InputError(f"Could not write {os.fspath(file)}: {error.strerror}.") from error

    def to_bytes(self, work: Work | None = None) -> bytes:
        work = (work or self.work).with_columns(self._columns)
        self._check(work)
        return saved.write(saved.Saved(self._inputs.setup, work, self._run(self.incumbents, work)))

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
        found = saved.read(Source.of(file))
        study = cls(**found.setup.arguments(), grid=grid, progress=progress)
        study.work, study._record = found.work, found.record
        study._columns = roles.checked(columns)
        return study

    def differences(self, incumbents: Sequence[str] = ()) -> list[str]:
        """How the version, the grid and Option 1 differ from when this study was saved."""
        if not self._record:
            return []
        names = incumbents or list(self._record.option1)
        return list(reproduce.differences(self._record, self._run(names, self.work), names))

    def _check(self, work: Work) -> None:
        """A file that cannot be read is refused when it is saved, not when it is next needed."""
        if work.values:
            read_values(work.values)
        if work.sites:
            read_sites(work.sites)
        if work.commitments:
            read_commitments(work.commitments, self.incumbents)

    def _run(self, names: Sequence[str], work: Work) -> saved.Record:
        return reproduce.record(
            self.grid if self.has_geography else None,
            names,
            lambda name: self.option1(name, seed=work.seed, time_limit=work.time_limit),
        )
