"""Proposals and pins as users give them, matched to a study's incumbents."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ..errors import InputError
from ..planning.ranking import PartialChoice, rank_partials
from ..planning.repair import NoRepair, Repair, repair
from ..project.project import TIME_LIMIT
from ..readers.in_memory import from_rows
from ..readers.proposals import Written
from ..readers.source import Loaded, Source
from ..results import Tabular
from ..rules import solvers
from ..rules.model import Holdings, Pins, Proposal, Reconfiguration
from ..rules.option1.exact import Impasse
from ..rules.solvers import pins_of
from ..text import fold, listing, pea_list, quoted
from ..uncertainty.prospect import Safety
from . import checked
from .inputs import Fingerprint, Inputs
from .verdicts import Verdict, impasse


@dataclass(frozen=True)
class Submission:
    """One incumbent's proposal in a file, and the verdict on it."""

    file: Fingerprint
    verdict: Verdict


@dataclass(frozen=True)
class Filing:
    """What came of one file. A fault in one incumbent's name costs only that verdict."""

    file: Source
    submissions: tuple[Submission, ...]
    errors: tuple[InputError, ...]
    notices: tuple[str, ...] = ()

    @property
    def problems(self) -> tuple[str, ...]:
        """Why any verdict is lacking."""
        if not (self.errors or self.submissions):  # all of it was passed over
            return self.notices
        return tuple(problem for error in self.errors for problem in error.problems)


def filing(
    inputs: Inputs, source: Source, incumbent: str | None, judge: Callable[[Proposal], Verdict]
) -> Filing:
    try:
        found = written_in(inputs, source, incumbent)
    except InputError as error:
        return Filing(source, (), (error,))
    about = Fingerprint("proposal", source.base_name, source.sha256)
    submissions, errors = [], []
    for written in found.value:
        try:
            submissions.append(Submission(about, judge(matched(inputs, source, written))))
        except InputError as error:
            errors.append(error)
    return Filing(source, tuple(submissions), tuple(errors), found.notices)


def written_in(inputs: Inputs, source: Source, incumbent: str | None) -> Loaded[list[Written]]:
    """Each under a name. `incumbent` picks one, or is the owner of a file that has none."""
    found: list[Written] = inputs.read("proposals", source).value
    notices = []
    if not found[0].incumbent:
        only = inputs.incumbents[0] if len(inputs.incumbents) == 1 else None
        if not (owner := source.owner or incumbent or only):
            raise InputError(
                f"{source.name} does not say whose proposal it is. "
                "Add an incumbent column; commands about one incumbent also take --incumbent."
            )
        found = [replace(found[0], incumbent=owner)]
        if source.owner:
            notices.append(f"{source.name} names no incumbent, and is taken for {owner}'s.")
    wanted = [each for each in found if not incumbent or fold(each.incumbent) == fold(incumbent)]
    if incumbent and not wanted:
        names = listing(quoted(each.incumbent) for each in found)
        raise InputError(f"{source.name} is for {names}, not {quoted(incumbent)}.")
    kept = []
    for each in wanted:
        if excuse := inputs.excuse(each.incumbent, source):
            notices.append(f"{source.name} has a proposal of {excuse}. It is passed over.")
        else:
            kept.append(each)
    return Loaded(kept, tuple(notices))


def matched(inputs: Inputs, source: Source, written: Written) -> Proposal:
    """A share, such as 43.69%, is of the partial block alone, so the whole blocks are added."""
    if not (incumbent := inputs.spelled(written.incumbent)):
        raise InputError(f"{source.name} is for {inputs.stranger(written.incumbent)}.")
    blocks = dict(written.blocks)
    holdings = inputs.holdings(incumbent).by_pea if written.shares else {}
    for pea in written.shares:
        if (held := holdings.get(pea)) and (share := blocks[pea]) is not None:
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


def acceptable(verdict: Verdict, incumbent: str) -> Safety:
    if verdict.holdings.incumbent != incumbent:
        whose = verdict.holdings.incumbent
        raise InputError(f"The proposal is for {quoted(whose)}, not {quoted(incumbent)}.")
    if not verdict.safety:
        faults = (violation.message for violation in verdict.violations)
        raise InputError("The proposal is not acceptable, so it has no result.", *faults)
    return verdict.safety


def as_file(proposal: Proposal) -> Source:
    rows = [
        {
            "incumbent": proposal.incumbent,
            "pea": pea,
            "blocks": "partial" if blocks is None else blocks,
            "relinquish": "yes" if pea in proposal.offered else "",
        }
        for pea, blocks in proposal.blocks.items()
    ]
    return from_rows("proposal", rows)
