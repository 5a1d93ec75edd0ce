"""The whole band: who committed to what, and what that takes of each PEA."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from ..errors import InputError, raise_together
from ..facts import CommitmentFact, CommitmentOverrules, NothingToRelinquish, ProposalSetAside
from ..planning.band import Commitment, Option, Participant, Use, uses
from ..progress import Progress
from ..readers import bundle
from ..readers.source import Loaded, Source
from ..reports.notices import sentences
from ..results import Brief, Tabular
from ..rules.footprint import Footprint
from ..text import fold, listing, quoted
from ..uncertainty.certainty import Certainty
from .analysis import Analysis
from .checked import Search
from .inputs import Fingerprint, Inputs
from .proposals import Submission, UnknownIncumbentError


@dataclass(frozen=True, repr=False)
class Entry(Brief, Participant):
    submission: Submission | None = None  # even if a commitment sets it aside
    facts: tuple[CommitmentFact, ...] = ()
    certainty: Certainty | None = None  # only of a firm result: it is slow for the others
    rivals: tuple[str, ...] = ()  # the files of its proposals, if it has several: none counts

    @property
    def notices(self) -> tuple[str, ...]:
        return tuple(sentences(self.facts))


@dataclass(frozen=True)
class Unread:
    """A proposal file that could not be read."""

    name: str
    problems: tuple[str, ...]


@dataclass(frozen=True)
class Filings:
    submissions: Mapping[str, Sequence[Submission]]  # by incumbent
    unread: tuple[Unread, ...]
    notices: tuple[str, ...]


@dataclass(frozen=True, repr=False)
class Band(Tabular):
    incumbents: tuple[Entry, ...]
    peas: tuple[Use, ...]  # those that are over come first, and then those that could be
    files: tuple[Fingerprint, ...]  # the commitments and the proposals
    notices: tuple[str, ...]
    seed: int
    time_limit: float
    unread: tuple[Unread, ...] = ()

    @property
    def over(self) -> list[Use]:
        return [use for use in self.peas if use.free < 0]

    @property
    def unresolved(self) -> list[Entry]:
        return [entry for entry in self.incumbents if entry.is_unresolved]

    @property
    def is_sound(self) -> bool:
        """No PEA is over, and no proposal is rejected, missing or unreadable."""
        if self.over or self.unresolved or self.unread:
            return False
        submissions = (entry.submission for entry in self.incumbents if entry.submission)
        return all(submission.verdict.acceptable for submission in submissions)


@dataclass(frozen=True)
class Crossing:
    """Where two incumbents' partial footprints cover the same cells."""

    incumbents: tuple[str, str]
    cells: int
    population: int


def filings(
    files: Sequence[Source], read: Callable[[Source], list[Submission]], *, skip_unreadable: bool
) -> Filings:
    """Unless `skip_unreadable`, two submissions for one incumbent are an error too."""
    filed: dict[str, list[tuple[str, Submission]]] = defaultdict(list)
    unread, errors, passed_over = [], [], []
    for source in dict.fromkeys(files):
        try:
            for submission in read(source):
                filed[submission.verdict.holdings.incumbent].append((source.name, submission))
        except InputError as error:
            if source.edition.fallback and isinstance(error, UnknownIncumbentError):
                passed_over.append(f"{error} It is passed over.")
            elif skip_unreadable:
                unread.append(Unread(source.base_name, error.problems))
            else:
                errors.append(error)
    for incumbent, found in filed.items():
        if len(found) > 1 and not skip_unreadable:
            names = listing((name for name, _ in found), 20)
            errors.append(InputError(f"{incumbent} has {len(found)} proposals: {names}. Keep one."))
    raise_together(errors)
    submissions = {incumbent: [each for _, each in found] for incumbent, found in filed.items()}
    return Filings(submissions, tuple(unread), tuple(passed_over))


def committed(inputs: Inputs, file: Source) -> Loaded[dict[str, Commitment]]:
    """By incumbent."""
    loaded = inputs.read("commitments", file)
    known = {fold(name): name for name in inputs.incumbents}
    found, problems, notices = {}, [], list(loaded.notices)
    for place, name, commitment in loaded.value:
        if fold(name) in known:
            found[known[fold(name)]] = commitment
        elif file.edition.fallback:
            notices.append(f"{place}: {quoted(name)} holds nothing here. It is passed over.")
        else:
            others = listing(map(quoted, inputs.incumbents), 12)
            problems.append(
                f"{place}: {quoted(name)} is not among the loaded incumbents, {others}."
            )
    if problems:
        raise InputError(*problems)
    return Loaded(found, tuple(notices), loaded.remarks)


def assemble(
    inputs: Inputs,
    analysis: Callable[[str], Analysis],
    filed: Filings,
    commitments: Source | None,
    search: Search,
    progress: Progress,
) -> Band:
    listed = committed(inputs, commitments) if commitments else Loaded({})
    incumbents, entries = inputs.incumbents, []
    for done, name in enumerate(incumbents):
        progress("Reconfiguring every incumbent", done / len(incumbents))
        own = filed.submissions.get(name, ())
        entries.append(_entry(analysis(name), listed.value.get(name), own, search))
    files = list(dict.fromkeys(each.file for own in filed.submissions.values() for each in own))
    if commitments:
        files.insert(0, Fingerprint("commitments", commitments.base_name, commitments.sha256))
    notices = (*listed.notices, *listed.remarks, *filed.notices)
    peas = uses(entries, bundle.peas())
    return Band(tuple(entries), peas, tuple(files), notices, *search, filed.unread)


def _entry(
    analysis: Analysis, commitment: Commitment | None, filed: Sequence[Submission], search: Search
) -> Entry:
    """With no commitment, a proposal means Option 2, and none means Option 1.

    We cannot choose among several proposals, so they leave the incumbent unresolved.
    """
    submission = filed[0] if len(filed) == 1 else None
    rivals = () if submission else tuple(each.file.name for each in filed)
    option: Option = 2 if filed else 1
    if commitment:
        option = commitment.option
    facts: list[CommitmentFact] = []
    if option != 2:
        facts += [ProposalSetAside(each.file.name, option) for each in filed]
    result = firmness = None
    if option == 1:
        result, firmness = analysis.option1(search, "exact"), analysis.firmness(search.time_limit)
    elif option == 2 and submission:
        result = submission.verdict.result
    wish = commitment.relinquish if commitment else None
    if result and wish is not None and wish != result.relinquished:
        if result.outcome != "partial":
            facts.append(NothingToRelinquish())
        else:
            result = replace(result, relinquished=wish)
            if submission and option == 2:
                facts.append(CommitmentOverrules(submission.file.name, wish))
    certainty = analysis.certainty(search, "exact") if firmness == "firm" else None
    held = analysis.holdings
    return Entry(held, option, result, firmness, submission, tuple(facts), certainty, rivals)


def crossings(footprints: Mapping[str, Footprint]) -> list[Crossing]:
    """Of footprints in one PEA, by incumbent."""
    return [
        Crossing((first, second), int(both.sum()), one.cells.people(both))
        for (first, one), (second, other) in combinations(footprints.items(), 2)
        if (both := one.final & other.final).any()
    ]
