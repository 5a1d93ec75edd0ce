"""A visitor's session: each change happens whole or not at all, and can be undone."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

from core import InputError, Source, Study, Work
from core.readers.limits import MB
from core.text import fold, listing

from .choices import Choices
from .contents import ADDITIONS, Contents
from .licenses import end_what_if
from .operations import Change, ConflictError, Offer, Operation, remove

MOST_BYTES = 1_000 * MB  # of the files in use, which is also the most that a saved study holds
MOST_UNDO_BYTES = 1_000 * MB  # of the files that only an undo would bring back
MOST_STEPS = 100

Load = Callable[[Contents], Study]

_numbers = count(1)


@dataclass(frozen=True)
class Step:
    """A change that was made, with all that is needed to take it back."""

    number: int
    summary: str
    parts: frozenset[str]
    before: Contents


@dataclass(frozen=True)
class Session:
    contents: Contents
    saved: Contents  # as last saved or opened
    steps: tuple[Step, ...] = ()
    choices: Choices = field(default_factory=Choices)  # any tab's latest, where a reload goes on

    @property
    def is_unsaved(self) -> bool:
        return bool(self.contents.differences(self.saved) - {"opened"})

    def last_step(self, parts: Collection[str]) -> Step | None:
        """The latest change to any of these parts."""
        return next((step for step in reversed(self.steps) if step.parts & set(parts)), None)

    def can_undo(self, step: Step) -> bool:
        """Steps on different parts are independent, so any may go that nothing later rests on."""
        return self.last_step(step.parts) is step

    def size(self) -> int:
        """The bytes of all files held, each counted once."""
        held = [self.contents, self.saved, *(step.before for step in self.steps)]
        files = [file for contents in held for file in contents.all_files()]
        return _size([*files, *(contents.opened.file for contents in held if contents.opened)])


def apply(session: Session, operation: Operation, load: Load) -> tuple[Session, Change]:
    """The session after an operation. An InputError says why it cannot happen."""
    before, change = session.contents, operation(session.contents)
    if not (parts := change.contents.differences(before)):
        return session, change
    _check(before, change.contents, load)
    step = Step(next(_numbers), change.summary, parts, before)
    after = replace(session, contents=change.contents, steps=(*session.steps, step))
    if "opened" in parts:
        after = replace(after, saved=change.contents)
    return _within_limits(after), change


def undo(session: Session, step: Step, load: Load) -> Session:
    """The session with one step taken back. An InputError says why it cannot be."""
    if not session.can_undo(step):
        raise InputError("That change was already undone, or a later one rests on it.")
    earlier = step.before.parts()
    contents = session.contents.with_parts({name: earlier.get(name) for name in step.parts})
    _check(session.contents, contents, load)
    others = tuple(other for other in session.steps if other is not step)
    return replace(session, contents=contents, steps=others)


def _check(before: Contents, after: Contents, load: Load) -> None:
    """Whatever passes this can be shown and saved. What did not change is not read again."""
    if _size(after.all_files()) > MOST_BYTES:
        raise InputError(f"Your files would pass the limit of {MOST_BYTES // MB:,} MB in all.")
    is_same_what_if = after.setup.changes and after.setup.changes == before.setup.changes
    if is_same_what_if and after.setup.licenses != before.setup.licenses:
        _check_what_if(after, load)
    study = load(after)
    is_new_study = after.setup != before.setup
    for role in ADDITIONS:
        files = after.files(role)
        is_new_file = files != before.files(role)
        # A proposal that cannot be read is a finding about its author, so staff may keep it.
        if role == "proposals" or not files or not (is_new_file or is_new_study):
            continue
        try:
            study.check(Work(**{role: files[0]}))  # type: ignore[arg-type]
        except InputError as error:
            if is_new_file:
                raise
            raise ConflictError(
                Offer(f"Remove the {role} and go on", partial(remove, role=role, files=files)),
                f"The {role} in {files[0].name} would no longer fit:",
                *error.problems,
            ) from error


def _check_what_if(after: Contents, load: Load) -> None:
    """On other licenses. One that is known only by its row could now be another license."""
    changes = after.setup.changes
    named = [*changes.without, *(label for label, _ in changes.transfer)]
    call_signs = {fold(found.call_sign) for found in load(end_what_if(after).contents).licenses}
    if lost := [label for label in named if fold(label) not in call_signs]:
        raise ConflictError(
            Offer("End the what-if and go on", end_what_if),
            f"Your what-if changes {listing(lost)}, and the new licenses have no such call sign.",
        )


def _within_limits(session: Session) -> Session:
    """Without its oldest steps, where they are too many or too large. The last always stays."""
    most = _size(session.contents.all_files()) + MOST_UNDO_BYTES
    session = replace(session, steps=session.steps[-MOST_STEPS:])
    while len(session.steps) > 1 and session.size() > most:
        session = replace(session, steps=session.steps[1:])
    return session


def _size(files: Iterable[Source]) -> int:
    return sum({id(file.data): len(file.data or b"") for file in files}.values())
