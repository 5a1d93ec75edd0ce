"""The whole band: who committed to what, and what that takes of each PEA."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations

from ..errors import InputError, raise_together
from ..facts import Notice
from ..planning.band import Commitment, Option, Participant, Use, uses
from ..progress import Progress
from ..readers import bundle
from ..readers.source import Loaded, Source
from ..results import Brief, Tabular
from ..rules.footprint import Footprint
from ..text import fold, listing
from ..uncertainty.certainty import Certainty
from .analysis import Analysis
from .checked import Search
from .inputs import Fingerprint, Inputs
from .proposals import Filing, Submission, written_in


@dataclass(frozen=True, repr=False)
class Entry(Brief, Participant):
    submission: Submission | None = None  # even if a commitment sets it aside
    facts: tuple[Notice, ...] = ()
    certainty: Certainty | None = None  # only of a firm result: it is slow for the others
    rivals: tuple[str, ...] = ()  # the files of its proposals, if it has several: none counts
    commitment: Commitment | None = None
    unread: tuple[str, ...] = ()  # its files that got no verdict, if none got one

    @property
    def notices(self) -> tuple[str, ...]:
        return tuple(fact.text for fact in self.facts)


@dataclass(frozen=True)
class Unread:
    """A proposal file that could not be read, or not all of it."""

    name: str
    problems: tuple[str, ...]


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


def committed(inputs: Inputs, file: Source | None) -> Loaded[dict[str, Commitment]]:
    """By incumbent."""
    loaded = inputs.read("commitments", file) if file else Loaded(())
    found, problems, notices = {}, [], list(loaded.notices)
    for place, name, commitment in loaded.value:
        if incumbent := inputs.spelled(name):
            found[incumbent] = commitment
        elif file and (excuse := inputs.excuse(name, file)):
            notices.append(f"{place}: it names {excuse}. That commitment is passed over.")
        else:
            problems.append(f"{place}: it names {inputs.stranger(name)}.")
    if problems:
        raise InputError(*problems)
    return Loaded(found, tuple(notices), loaded.remarks)


def bearing(inputs: Inputs, proposals: Sequence[Source], commitments: Source | None) -> list[str]:
    """What the affiliates and any what-if do to these filings. No proposal is judged for it."""
    listed = committed(inputs, commitments)
    notices = list(listed.notices)
    options: dict[str, Option] = {}
    for file in proposals:
        with suppress(InputError):  # which is a finding about the file, and is listed with it
            found = written_in(inputs, file, None)
            notices += found.notices
            for written in found.value:
                if name := inputs.spelled(written.incumbent):
                    options[name] = 2
                elif inputs.members:
                    notices.append(f"{file.name} is for {inputs.stranger(written.incumbent)}.")
    options |= {name: commitment.option for name, commitment in listed.value.items()}
    for name, option in options.items():
        if members := inputs.members.get(name):
            notices.append(f"{name}: {_merged(members, option).text}")
    return notices


def assemble(
    inputs: Inputs,
    analysis: Callable[[str], Analysis],
    filings: Sequence[Filing],
    whose: Callable[[Source], Iterable[str]],
    commitments: Source | None,
    search: Search,
    progress: Progress,
    *,
    skip_unreadable: bool,
) -> Band:
    """Unless `skip_unreadable`, two submissions for one incumbent are an error too."""
    filed = defaultdict(list)
    for submission in (each for filing in filings for each in filing.submissions):
        filed[submission.verdict.holdings.incumbent].append(submission)
    if not skip_unreadable:
        errors = [error for filing in filings for error in filing.errors]
        for name, own in filed.items():
            if len(own) > 1:
                names = listing((each.file.name for each in own), 20)
                errors.append(InputError(f"{name} has {len(own)} proposals: {names}. Keep one."))
        raise_together(errors)
    unreadable = defaultdict(list)
    for filing in filings:
        for name in whose(filing.file) if filing.errors else ():
            unreadable[name].append(filing.file.base_name)
    listed, entries = committed(inputs, commitments), []
    for done, name in enumerate(inputs.incumbents):
        progress("Reconfiguring every incumbent", done / len(inputs.incumbents))
        members = inputs.members.get(name, ())
        entry = _entry(analysis(name), listed.value.get(name), filed[name], members, search)
        entries.append(
            entry if filed[name] else replace(entry, unread=tuple(unreadable[fold(name)]))
        )
    files = list(dict.fromkeys(each.file for filing in filings for each in filing.submissions))
    if commitments:
        files.insert(0, Fingerprint("commitments", commitments.base_name, commitments.sha256))
    notices = (*listed.notices, *listed.remarks, *(n for each in filings for n in each.notices))
    unread = tuple(Unread(each.file.base_name, each.problems) for each in filings if each.errors)
    return Band(
        tuple(entries), uses(entries, bundle.peas()), tuple(files), notices, *search, unread
    )


def _entry(
    analysis: Analysis,
    commitment: Commitment | None,
    filed: Sequence[Submission],
    members: tuple[str, ...],
    search: Search,
) -> Entry:
    """With no commitment, a proposal means Option 2, and none means Option 1.

    We cannot choose among several proposals, so they leave the incumbent unresolved.
    """
    submission = filed[0] if len(filed) == 1 else None
    rivals = () if submission else tuple(each.file.name for each in filed)
    option: Option = 2 if filed else 1
    if commitment:
        option = commitment.option
    facts: list[Notice] = []
    if members and (commitment or filed):
        facts.append(_merged(members, option))
    if option != 2:
        for each in filed:
            text = f"It committed to Option {option}, so {each.file.name} is set aside."
            facts.append(Notice("set_aside", text))
    result = firmness = None
    if option == 1:
        result, firmness = analysis.option1(search, "exact"), analysis.firmness(search.time_limit)
    elif option == 2 and submission:
        result = submission.verdict.result
    wish = commitment.relinquish if commitment else None
    if result and wish is not None and wish != result.relinquished:
        if result.outcome != "partial":
            text = "Its commitment relinquishes a partial block, but it has none."
            facts.append(Notice("relinquish", text))
        else:
            result = replace(result, relinquished=wish)
            if submission and option == 2:
                text = (
                    f"Its commitment {'relinquishes' if wish else 'keeps'} the partial block, and "
                    f"{submission.file.name} does not. The commitment is followed."
                )
                facts.append(Notice("relinquish", text))
    certainty = analysis.certainty(search, "exact") if firmness == "firm" else None
    held = analysis.holdings
    return Entry(
        held, option, result, firmness, submission, tuple(facts), certainty, rivals, commitment
    )


def _merged(members: Sequence[str], option: Option) -> Notice:
    effect = {
        1: "its commitment to Option 1 covers",
        2: "its proposal under Option 2 must account for",
        3: "its commitment to Option 3 gives up",
    }[option]
    text = f"By the affiliates table, {effect} the licenses of {listing(members)} too."
    return Notice("merged", text)


def crossings(footprints: Mapping[str, Footprint]) -> list[Crossing]:
    """Of footprints in one PEA, by incumbent."""
    return [
        Crossing((first, second), int(both.sum()), one.cells.people(both))
        for (first, one), (second, other) in combinations(footprints.items(), 2)
        if (both := one.final & other.final).any()
    ]
