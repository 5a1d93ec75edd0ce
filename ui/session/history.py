"""A visitor's session: each change happens whole or not at all, and can be undone."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

from core import InputError, Study
from core.project import MB, ROLES, WORK, Project
from core.text import fold, listing

from .licenses import end_what_if
from .links import Choices
from .operations import (
    Change,
    ConflictError,
    Offer,
    Operation,
    Part,
    differences,
    parts,
    remove,
    with_parts,
)

MOST_BYTES = 1_000 * MB  # of the files in use, which is also the most that a saved study holds
MOST_UNDO_BYTES = 1_000 * MB  # of the files that only an undo would bring back
MOST_STEPS = 100
MOST_TABS = 100
OPENED = ("record", None)  # the part that opening a study changes

Load = Callable[[Project], Study]

_numbers = count(1)


@dataclass(frozen=True)
class Step:
    """A change that was made, with all that is needed to take it back."""

    number: int
    summary: str
    parts: frozenset[Part]
    before: Project


@dataclass(frozen=True)
class Session:
    project: Project
    saved: Project  # as last saved or opened
    steps: tuple[Step, ...] = ()
    saved_at: float | None = None  # when that was handed to the browser
    # Each tab's, by its name, for when it is reloaded. The last is where a new tab starts.
    choices: Mapping[str, Choices] = field(default_factory=dict)

    @property
    def is_unsaved(self) -> bool:
        return bool(differences(self.project, self.saved) - {OPENED})

    def choosing(self, tab: str, choices: Choices) -> "Session":
        others = [pair for pair in self.choices.items() if pair[0] != tab]
        return replace(self, choices=dict([*others[-MOST_TABS:], (tab, choices)]))

    def last_step(self, among: Collection[Part]) -> Step | None:
        """The latest change to any of these parts."""
        return next((step for step in reversed(self.steps) if step.parts & set(among)), None)

    def can_undo(self, step: Step) -> bool:
        """Steps on different parts are independent, so any may go that nothing later rests on."""
        return self.last_step(step.parts) is step

    def files(self) -> list[bytes]:
        """All that are held, each once."""
        return _files(self.project, self.saved, *(step.before for step in self.steps))

    def size(self) -> int:
        return sum(map(len, self.files()))


def apply(session: Session, operation: Operation, load: Load) -> tuple[Session, Change]:
    """The session after an operation. An InputError says why it cannot happen."""
    before, change = session.project, operation(session.project)
    if not (changed := differences(change.project, before)):
        return session, change
    _check(before, change.project, load)
    earlier = _notices(before, load)
    if fresh := [notice for notice in _notices(change.project, load) if notice not in earlier]:
        change = replace(change, summary=" ".join([change.summary, *fresh]), is_quiet=False)
    step = Step(next(_numbers), change.summary, changed, before)
    after = replace(session, project=change.project, steps=(*session.steps, step))
    if OPENED in changed:
        after = replace(after, saved=change.project, saved_at=None)
    return _within_limits(after), change


def undo(session: Session, step: Step, load: Load) -> Session:
    """The session with one step taken back. An InputError says why it cannot be."""
    if not session.can_undo(step):
        raise InputError("That change was already undone, or a later one rests on it.")
    earlier = parts(step.before)
    project = with_parts(session.project, {part: earlier.get(part) for part in step.parts})
    _check(session.project, project, load)
    others = tuple(other for other in session.steps if other is not step)
    return replace(session, project=project, steps=others)


def _check(before: Project, after: Project, load: Load) -> None:
    """Whatever passes this can be shown and saved. What did not change is not read again."""
    if _size(after) > MOST_BYTES:
        raise InputError(f"Your files would pass the limit of {MOST_BYTES // MB:,} MB in all.")
    is_same_what_if = after.changes and after.changes == before.changes
    if is_same_what_if and after.files("licenses") != before.files("licenses"):
        _check_what_if(after, load)
    study = load(after)
    is_new_study = after.inputs != before.inputs
    for role in WORK:
        files = after.files(role)
        is_new_file = files != before.files(role)
        if ROLES[role].is_filed or not files or not (is_new_file or is_new_study):
            continue
        try:
            study.check(Project().with_files(role, files).work)
        except InputError as error:
            if is_new_file:
                raise
            raise ConflictError(
                Offer(f"Remove the {role} and go on", partial(remove, role=role, files=files)),
                f"The {role} in {files[0].name} would no longer fit:",
                *error.problems,
            ) from error


def _notices(project: Project, load: Load) -> list[str]:
    """Of what the inputs do to the work. What is refused has been said elsewhere."""
    if any(project.files(role) for role in WORK):
        with suppress(InputError):
            return load(project).check(project.work)
    return []


def _check_what_if(after: Project, load: Load) -> None:
    """On other licenses. One that is known only by its row could now be another license."""
    changes = after.changes
    named = [*changes.without, *(label for label, _ in changes.transfer)]
    call_signs = {fold(found.call_sign) for found in load(end_what_if(after).project).licenses}
    if lost := [label for label in named if fold(label) not in call_signs]:
        raise ConflictError(
            Offer("End the what-if and go on", end_what_if),
            f"Your what-if changes {listing(lost)}, and the new licenses have no such call sign.",
        )


def _within_limits(session: Session) -> Session:
    """Without its oldest steps, where they are too many or too large. The last always stays."""
    most = _size(session.project) + MOST_UNDO_BYTES
    session = replace(session, steps=session.steps[-MOST_STEPS:])
    while len(session.steps) > 1 and session.size() > most:
        session = replace(session, steps=session.steps[1:])
    return session


def _files(*projects: Project) -> list[bytes]:
    files = (file for project in projects for _, file in project.every_file())
    return list({id(file.data): file.data or b"" for file in files}.values())


def _size(project: Project) -> int:
    return sum(map(len, _files(project)))
