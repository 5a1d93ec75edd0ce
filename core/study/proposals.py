"""Proposals and pins as users give them, matched to a study's incumbents."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ..errors import InputError
from ..planning.pins import pins_of
from ..planning.ranking import PartialChoice, rank_partials
from ..planning.repair import NoRepair, Repair, repair
from ..project.project import TIME_LIMIT
from ..readers.proposals import Written
from ..readers.source import Source
from ..reports.verdicts import Verdict, impasse
from ..results import Tabular
from ..rules import solvers
from ..rules.model import Holdings, Pins, Proposal, Reconfiguration
from ..rules.option1.exact import Impasse
from ..text import fold, listing, pea_list, quoted
from . import checked
from .inputs import Fingerprint, Inputs


@dataclass(frozen=True)
class Submission:
    """One incumbent's proposal in a file, and the verdict on it."""

    file: Fingerprint
    verdict: Verdict


class UnknownIncumbentError(InputError):
    """A sound proposal, from someone who holds nothing here."""


def proposals_in(
    inputs: Inputs, source: Source, owner: str | None, holdings: Callable[[str], Holdings]
) -> list[Proposal]:
    known = inputs.incumbents
    written = {w.incumbent: w for w in inputs.read("proposals", source).value}
    if "" in written:
        if owner is None and len(known) > 1:
            raise InputError(
                f"{source.name} does not say whose proposal it is. "
                "Add an incumbent column; commands about one incumbent also take --incumbent."
            )
        written = {owner or known[0]: written[""]}
    names = [name for name in written if not owner or fold(name) == fold(owner)]
    if owner and not names:
        raise InputError(
            f"{source.name} is for {listing(map(quoted, written))}, not {quoted(owner)}."
        )
    spelling = {fold(name): name for name in known}
    found = [name for name in names if fold(name) in spelling]
    if unknown := [name for name in names if fold(name) not in spelling]:
        problem = (
            f"{source.name} is for {listing(map(quoted, unknown))}, but the loaded "
            f"incumbents are {listing(map(quoted, known), 12)}."
        )
        # An earlier version may have counted more incumbents, such as one with only a lease.
        if not (found and source.edition.fallback):
            raise UnknownIncumbentError(problem)
        notice = f"{problem} Those rows are passed over."
        written = {name: replace(w, notices=(*w.notices, notice)) for name, w in written.items()}
    return [_in_blocks(written[name], spelling[fold(name)], holdings) for name in found]


def _in_blocks(written: Written, incumbent: str, holdings: Callable[[str], Holdings]) -> Proposal:
    """A share, such as 43.69%, is of the partial block alone, so the whole blocks are added."""
    blocks = dict(written.blocks)
    for pea in written.shares:
        if (held := holdings(incumbent).by_pea.get(pea)) and (share := blocks[pea]) is not None:
            blocks[pea] = share + held.whole_blocks
    return Proposal(incumbent, blocks, written.relinquish, written.notices, written.relinquish_in)


def checked_pins(
    holdings: Holdings, up: Iterable[int], down: Iterable[int], partial: int | None
) -> Pins:
    partial = None if partial is None else checked.pea(partial)
    pins = Pins(checked.peas(up), checked.peas(down), partial)
    named = set() if partial is None else {partial}
    if fixed := (pins.up | pins.down | named) - {h.pea for h in holdings.fractional}:
        raise InputError(f"{pea_list(fixed)}: no fractional block is held there, so none can move.")
    if twice := (pins.up & pins.down) | (named & (pins.up | pins.down)):
        raise InputError(f"{pea_list(twice)}: choose only one of up, down and partial.")
    return pins


def completed(holdings: Holdings, pins: Pins, seed: int, time_limit: float) -> Reconfiguration:
    """Option 1's rules around the pins. If nothing keeps them, the error names those in the way."""
    found = solvers.complete(holdings, pins, seed, time_limit)
    if isinstance(found, Impasse):
        raise InputError(impasse(found, holdings, pins))
    return found


def repaired(holdings: Holdings, proposal: Proposal, pins: Pins) -> Repair:
    try:
        return repair(holdings, proposal, pins)
    except NoRepair:
        # Either nothing keeps the pins, or it takes the stronger search to find what does.
        found = completed(holdings, pins, 0, TIME_LIMIT)
        return replace(repair(holdings, proposal, pins_of(found)), proven=False)


def ranked(holdings: Holdings, pins: Pins, time_limit: float) -> list[PartialChoice]:
    choices = rank_partials(holdings, time_limit, pins)
    if pins and not choices[0].result:
        completed(holdings, pins, 0, time_limit)  # for its error
    return choices


class Ranking(Tabular, list[PartialChoice]):
    def __init__(self, choices: Iterable[PartialChoice], holdings: Holdings) -> None:
        super().__init__(choices)
        self.holdings = holdings


def acceptable(verdict: Verdict, incumbent: str) -> Reconfiguration:
    if verdict.holdings.incumbent != incumbent:
        whose = verdict.holdings.incumbent
        raise InputError(f"The proposal is for {quoted(whose)}, not {quoted(incumbent)}.")
    if not verdict.result:
        faults = (violation.message for violation in verdict.violations)
        raise InputError("The proposal is not acceptable, so it cannot be compared.", *faults)
    return verdict.result
