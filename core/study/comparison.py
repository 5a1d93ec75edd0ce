"""What differs between two studies, or between a saved study and what it gave when it was saved."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING

from ..errors import InputError
from ..paths import VERSION
from ..planning.decision import Stake
from ..planning.money import Money, blocks_today, in_dollars
from ..progress import Progress
from ..project.project import Outcome, Project, Record
from ..readers import bundle
from ..readers.source import Source
from ..results import Brief, Tabular
from ..rules.model import Firmness, Holdings, Reconfiguration
from ..search.arrays import Mask
from ..text import fold, pea_list
from ..uncertainty.certainty import Assumption, Certainty
from .analysis import Analysis
from .checked import Search
from .inputs import Inputs
from .money import fully_priced, read_money

if TYPE_CHECKING:
    from ..grid.store import Grid

ByPea = Mapping[int, tuple[Fraction, ...]]  # MHz-pops, Option 1's blocks, and blocks held
SAVING_SECONDS = 10.0  # for all the results that nobody has asked for yet
LEAST_SECONDS = 0.02


@dataclass(frozen=True)
class PeaMove:
    pea: int
    mhz_pops_before: Fraction
    mhz_pops_after: Fraction
    blocks_before: Fraction  # under Option 1
    blocks_after: Fraction
    held_before: Fraction  # in blocks too
    held_after: Fraction

    @property
    def name(self) -> str:
        return bundle.peas()[self.pea].name


@dataclass(frozen=True, repr=False)
class Move(Brief):
    """One incumbent's. A side is None where the study has no such incumbent."""

    incumbent: str
    before: Reconfiguration | None
    after: Reconfiguration | None
    certainty_before: Certainty | None
    certainty_after: Certainty | None
    peas: tuple[PeaMove, ...]  # only those that change
    stake: Stake

    @property
    def firmness_before(self) -> Firmness | None:
        return self.certainty_before.firmness if self.certainty_before else None

    @property
    def firmness_after(self) -> Firmness | None:
        return self.certainty_after.firmness if self.certainty_after else None

    @property
    def assumes(self) -> tuple[Assumption, ...]:
        """What either side's result rests on."""
        sides = filter(None, (self.certainty_before, self.certainty_after))
        return tuple(dict.fromkeys(assumed for side in sides for assumed in side.assumes))

    @property
    def is_firm(self) -> bool:
        """If not, another draw or count could move the blocks as much as the change does."""
        return {self.firmness_before, self.firmness_after} <= {"firm", None}


@dataclass(frozen=True, repr=False)
class Comparison(Tabular):
    incumbents: tuple[Move, ...]  # only those that change
    labels: Holdings  # it holds nothing, and carries the caveats and facts of both studies


class Side:
    """One of the two studies. Names match without regard to case."""

    def __init__(
        self,
        inputs: Inputs,
        analysis: Callable[[str], Analysis],
        work: Project,
        rate: Fraction | None,
    ) -> None:
        self.inputs, self._analysis, self.work, self._rate = inputs, analysis, work, rate
        self.search = Search(work.seed, work.time_limit)
        self._names = set(map(fold, inputs.incumbents))

    def problem(self, name: str) -> object:
        """All that Option 1 depends on."""
        held = self.holdings(name).peas
        return self.search, [(h.pea, h.mhz_pops, h.weight, h.population) for h in held]

    def holdings(self, name: str) -> Holdings:
        return self._analysis(name).holdings if fold(name) in self._names else Holdings(name, ())

    def money(self, name: str) -> Money:
        held, prices = self.holdings(name), self.work.file("prices")
        found = read_money(self.inputs, held, prices, self._rate, self.work.file("values", name))
        return fully_priced(held, found, prices, is_needed=False)

    def served(self, name: str, sites: Source) -> Mask | None:
        """Which of these sites have its spectrum. None if it is no incumbent here."""
        if fold(name) not in self._names:
            return None
        return self._analysis(name).placed_sites(sites).value.khz > 0

    def option1(self, name: str) -> Reconfiguration | None:
        if fold(name) not in self._names:
            return None
        return self._analysis(name).option1(self.search, "exact")

    def certainty(self, name: str) -> Certainty | None:
        if fold(name) not in self._names:
            return None
        return self._analysis(name).certainty(self.search, "exact")


def compare(before: Side, after: Side, progress: Progress) -> Comparison:
    names = _candidates(before, after)
    moves = []
    for done, name in enumerate(names):
        progress("Comparing incumbents", done / len(names))
        if before.problem(name) == after.problem(name):
            continue
        old, new = before.option1(name), after.option1(name)
        if peas := _moves(_by_pea(old), _by_pea(new)):
            sure = (before.certainty(name), after.certainty(name))
            moves.append(Move(name, old, new, *sure, peas, stake(name, before, after)))
    return Comparison(tuple(moves), _labels(moves, before.inputs, after.inputs))


def stake(name: str, before: Side, after: Side) -> Stake:
    old, new = before.holdings(name), after.holdings(name)
    then, now = before.money(name), after.money(name)

    def worth(held: Holdings, money: Money) -> Fraction | None:
        return in_dollars(blocks_today(held), money.worth(held)) if then.values else None

    def payment(held: Holdings, money: Money) -> Fraction | None:
        prices = money.prices.of_blocks(held)
        return in_dollars(blocks_today(held), prices) if money.prices else None

    lost, sites = None, before.work.file("sites", name)
    if sites and before.inputs.licenses and before.inputs.own("sites", sites, name).value:
        was, still = before.served(name, sites), after.served(name, sites)
        lost = 0 if was is None else int((was if still is None else was & ~still).sum())
    doubts = (notice for notice in (*then.notices, *now.notices) if notice.kind == "prices")
    return Stake(
        weighted=(old.value, new.value),
        worth=(worth(old, then), worth(new, now)),
        payment=(payment(old, then), payment(new, now)),
        sites_lost=lost,
        notices=tuple(dict.fromkeys(doubts)),
    )


def _candidates(before: Side, after: Side) -> list[str]:
    """Between what-ifs on the same files, only those whom a change affects can differ."""
    if before.inputs.as_loaded is after.inputs.as_loaded and before.search == after.search:
        names = [*before.inputs.affected(), *after.inputs.affected()]
    else:
        names = [*before.inputs.incumbents, *after.inputs.incumbents]
    return sorted({fold(name): name for name in names}.values(), key=fold)


def _by_pea(result: Reconfiguration | None) -> ByPea:
    if not result:
        return {}
    return {
        held.pea: (held.mhz_pops, result.blocks(held.pea), held.blocks)
        for held in result.holdings.peas
    }


def _moves(old: ByPea, new: ByPea) -> tuple[PeaMove, ...]:
    nothing = (Fraction(0),) * 3
    found = []
    for pea in sorted(old.keys() | new.keys()):
        if (before := old.get(pea, nothing)) != (after := new.get(pea, nothing)):
            found.append(PeaMove(pea, *chain.from_iterable(zip(before, after, strict=True))))
    return tuple(found)


def _labels(moves: Sequence[Move], before: Inputs, after: Inputs) -> Holdings:
    caveats = {*before.caveats, *after.caveats}
    for move in moves:
        for result in filter(None, (move.before, move.after)):
            caveats.update(result.holdings.caveats)
    return Holdings("", ()).labeled(caveats, dict.fromkeys([*before.facts, *after.facts]))


def outcomes(
    names: Iterable[str], analysis: Callable[[str], Analysis], search: Search
) -> dict[str, Outcome]:
    found = {}
    for name in names:
        with suppress(InputError):  # such as a missing weight, which the study may still gain
            found[name] = _outcome(analysis(name).option1(search, "exact"))
    return found


def quick_outcomes(
    names: Iterable[str], analysis: Callable[[str], Analysis], search: Search
) -> dict[str, Outcome]:
    """Each result that has been shown, and each other that is proven soon: nobody waits to save.

    A search gets half of the time that is left, so that a hard case leaves some for the rest.
    """
    deadline = time.monotonic() + SAVING_SECONDS
    found = {}
    for name in names:
        with suppress(InputError):
            seconds = max((deadline - time.monotonic()) / 2, LEAST_SECONDS)
            is_whole = search in analysis(name).searches or search.time_limit <= seconds
            allowed = search if is_whole else Search(search.seed, seconds)
            if (outcome := _outcome(analysis(name).option1(allowed, "exact"))).proven or is_whole:
                found[name] = outcome
    return found


def record(grid: "Grid | None", outcomes: Mapping[str, Outcome], search: Search) -> Record:
    if not grid:
        return Record(VERSION, None, {}, {}, outcomes, *search)
    summaries = grid.summaries  # first, since that finds the fingerprints too
    return Record(VERSION, grid.fingerprint, grid.fingerprints(), summaries, outcomes, *search)


def _outcome(result: Reconfiguration) -> Outcome:
    blocks, partial = result.licenses
    fraction = str(result.partial_fraction) if partial else "1"
    return Outcome(
        dict(sorted(blocks)), partial, fraction, bool(result.proof and result.proof.proven)
    )


def differences(
    then: Record, grid: "Grid | None", outcomes: Mapping[str, Outcome], names: Iterable[str]
) -> Iterator[str]:
    if then.version != VERSION:
        yield f"The study was saved by reconfig39 {then.version}, and this is {VERSION}."
    if grid and (peas := _changed_peas(then, grid)):
        sentence = (
            f"The grid is not the study's: it differs in {pea_list(peas, 30)}. Its fingerprint "
            f"is {grid.fingerprint}, and the study's was {then.grid}."
        )
        if not then.summaries:
            sentence += " For a study this old, another machine's rounding is enough to cause that."
        yield sentence
    for name in names:
        if name in then.option1:
            yield from _changes(name, then.option1[name], outcomes.get(name))


def _changed_peas(then: Record, grid: "Grid") -> list[int]:
    """Those whose fingerprints differ, and by more than floating-point noise."""

    def is_noise(pea: int) -> bool:
        in_both = pea in then.summaries and pea in grid.peas
        return in_both and then.summaries[pea].matches(grid.summaries[pea])

    now = grid.fingerprints()
    differing = (pea for pea in {*then.peas, *now} if then.peas.get(pea) != now.get(pea))
    return [pea for pea in differing if not is_noise(pea)]


def _changes(name: str, then: Outcome, now: Outcome | None) -> Iterator[str]:
    if not now:
        yield f"{name} had an Option 1 result when the study was saved, and has none here."
        return
    if not (then.proven and now.proven):
        runs = (("when it was saved", then), ("here", now))
        when = " and ".join(words for words, outcome in runs if not outcome.proven)
        yield f"{name}'s Option 1 search ran out of time {when}, so the machine's speed may matter."
    found = []
    old, new = then.whole_blocks, now.whole_blocks
    if peas := [pea for pea in {*old, *new} if old.get(pea) != new.get(pea)]:
        found.append(f"the whole blocks differ in {pea_list(peas, 30)}")
    if then.partial_pea != now.partial_pea:
        found.append(f"the partial block was {_place(then)}, and is {_place(now)}")
    elif then.fraction != now.fraction:
        found.append(
            f"the partial block in PEA {now.partial_pea} was {then.fraction}, and is {now.fraction}"
        )
    if found:
        yield f"{name}'s Option 1 is not as saved: {'; '.join(found)}."


def _place(outcome: Outcome) -> str:
    return f"in PEA {outcome.partial_pea}" if outcome.partial_pea else "absent"
