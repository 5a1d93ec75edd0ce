"""The whole band: who committed to what, and what that takes of each PEA."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TYPE_CHECKING

from ..errors import InputError, raise_together
from ..progress import Progress
from ..readers import bundle
from ..readers.plans import read_commitments
from ..readers.source import Loaded, Source
from ..rules.band import Commitment, Option, Participant, Use, uses
from ..rules.footprint import Footprint
from ..rules.model import Firmness, Holdings, Reconfiguration
from ..text import listing
from .inputs import Fingerprint
from .proposals import Submission

if TYPE_CHECKING:
    from .study import Study


@dataclass(frozen=True)
class Entry(Participant):
    submission: Submission | None = None  # even if a commitment sets it aside
    notices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Band:
    incumbents: tuple[Entry, ...]
    peas: tuple[Use, ...]  # those that are over come first, and then those that could be
    files: tuple[Fingerprint, ...]  # the commitments and the proposals
    notices: tuple[str, ...]
    seed: int
    time_limit: float

    @property
    def over(self) -> list[Use]:
        return [use for use in self.peas if use.free < 0]

    @property
    def unresolved(self) -> list[Entry]:
        return [entry for entry in self.incumbents if entry.is_unresolved]

    @property
    def is_sound(self) -> bool:
        """No PEA is over, and no proposal is rejected or missing."""
        submissions = (entry.submission for entry in self.incumbents if entry.submission)
        return not (self.over or self.unresolved) and all(s.verdict.acceptable for s in submissions)


@dataclass(frozen=True)
class Crossing:
    """Where two incumbents' partial footprints cover the same cells."""

    incumbents: tuple[str, str]
    cells: int
    population: int


def assemble(
    study: "Study",
    proposals: Sequence[Source],
    commitments: Source | None,
    seed: int,
    time_limit: float,
    progress: Progress,
) -> Band:
    listed = read_commitments(commitments, study.incumbents) if commitments else Loaded({})
    filed = _one_each(study, proposals)
    entries = []

    def preview(name: str) -> tuple[Reconfiguration, Firmness]:
        return (
            study.option1(name, seed=seed, time_limit=time_limit),
            study.firmness(name, seed=seed, time_limit=time_limit),
        )

    for at, name in enumerate(study.incumbents):
        progress("Reconfiguring every incumbent", at / len(study.incumbents))
        held = study.holdings(name)
        entries.append(_entry(held, listed.value.get(name), filed.get(name), preview))
    files = list(dict.fromkeys(submission.file for submission in filed.values()))
    if commitments:
        files.insert(0, Fingerprint("commitments", commitments.base_name, commitments.sha256))
    notices = (*listed.notices, *listed.remarks)
    return Band(
        tuple(entries), uses(entries, bundle.peas()), tuple(files), notices, seed, time_limit
    )


def _one_each(study: "Study", proposals: Sequence[Source]) -> dict[str, Submission]:
    filed: dict[str, list[tuple[str, Submission]]] = defaultdict(list)
    errors: list[InputError] = []
    for source in dict.fromkeys(proposals):
        try:
            for submission in study.submissions(source):
                filed[submission.verdict.holdings.incumbent].append((source.name, submission))
        except InputError as error:
            errors.append(error)
    errors += [
        InputError(
            f"{incumbent} has {len(found)} proposals: {listing((name for name, _ in found), 20)}. "
            "Keep one."
        )
        for incumbent, found in filed.items()
        if len(found) > 1
    ]
    raise_together(errors)
    return {incumbent: found[0][1] for incumbent, found in filed.items()}


def _entry(
    held: Holdings,
    commitment: Commitment | None,
    submission: Submission | None,
    preview: Callable[[str], tuple[Reconfiguration, Firmness]],
) -> Entry:
    """With no commitment, a proposal means Option 2, and none means Option 1."""
    option: Option = commitment.option if commitment else 2 if submission else 1
    notices = []
    if submission and option != 2:
        notices.append(f"It committed to Option {option}, so {submission.file.name} is set aside.")
    result, firmness = preview(held.incumbent) if option == 1 else (None, None)
    if option == 2 and submission:
        result = submission.verdict.result
    wish = commitment.relinquish if commitment else None
    if result and wish is not None and wish != result.relinquished:
        result = _relinquishing(result, wish, submission if option == 2 else None, notices)
    return Entry(held, option, result, firmness, submission, tuple(notices))


def _relinquishing(
    result: Reconfiguration, wish: bool, submission: Submission | None, notices: list[str]
) -> Reconfiguration:
    if result.outcome != "partial":
        notices.append("Its commitment relinquishes a partial block, but it has none.")
        return result
    if submission:
        verb = "relinquishes" if wish else "keeps"
        notices.append(
            f"Its commitment {verb} the partial block, and {submission.file.name} does not. "
            "The commitment is followed."
        )
    return replace(result, relinquished=wish)


def crossings(footprints: Mapping[str, Footprint]) -> list[Crossing]:
    """Of footprints in one PEA, by incumbent."""
    return [
        Crossing((first, second), int(both.sum()), one.cells.people(both))
        for (first, one), (second, other) in combinations(footprints.items(), 2)
        if (both := one.final & other.final).any()
    ]
