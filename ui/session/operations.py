"""The ways in which a visitor's files and readings can change. `drafts` has the rest.

An operation takes the project and gives a Change, or raises InputError. It checks only its own
arguments: `history.apply` then checks the outcome against all the rest.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from core import InputError, Source, Study
from core.project import ROLES, Project, saved, typed
from core.project.project import SAMPLES
from core.text import fold, free_name, listing

Part = tuple[str, Hashable]  # a field, and if that is a mapping or a set, a key in it
Operation = Callable[[Project], "Change"]


def parts(project: Project) -> dict[Part, Any]:
    found: dict[Part, Any] = {}
    for name, value in vars(project).items():
        if isinstance(value, dict):
            found |= {(name, key): item for key, item in value.items()}
        elif isinstance(value, frozenset):
            found |= {(name, key): True for key in value}
        else:
            found[name, None] = value
    return found


def with_parts(project: Project, changed: dict[Part, Any]) -> Project:
    """None takes a key out."""
    for (name, key), value in changed.items():
        if isinstance(held := getattr(project, name), dict):
            value = {k: item for k, item in (held | {key: value}).items() if item is not None}
        elif isinstance(held, frozenset):
            value = held | {key} if value else held - {key}
        project = replace(project, **{name: value})
    return project


def differences(one: Project, other: Project) -> frozenset[Part]:
    ours, theirs = parts(one), parts(other)
    return frozenset(part for part in ours | theirs if ours.get(part) != theirs.get(part))


@dataclass(frozen=True)
class Offer:
    """Another operation that the visitor may have meant. Its label holds only our own words."""

    label: str
    operation: Operation


@dataclass(frozen=True)
class Change:
    project: Project
    summary: str  # what was done, in words for the visitor
    offer: Offer | None = None
    is_quiet: bool = False  # the page itself shows what was done


class ConflictError(InputError):
    """The change is sound, but something else is in its way. `remedy` would clear that."""

    def __init__(self, remedy: Offer, *problems: str) -> None:
        super().__init__(*problems)
        self.remedy = remedy


def in_turn(project: Project, first: Operation, second: Operation) -> Change:
    """Two operations as one, so that both happen or neither does."""
    one = first(project)
    two = second(one.project)
    return Change(two.project, f"{one.summary} {two.summary}")


def upload(project: Project, role: str, files: Sequence[Source]) -> Change:
    """Licenses add up. Any other file takes the place of the one in its role."""
    if role in ("licenses", "holdings"):
        project = without_the_sample(project)
    if ROLES[role].is_several:
        return _add(project, role, files)
    (file,), earlier = files, project.files(role)
    summary = f"Loaded {file.name}."
    if earlier == (file,):
        summary = f"{file.name} was already loaded."
    elif earlier:
        summary = f"Loaded {file.name}, in place of the earlier {earlier[0].name}."
    return Change(project.with_files(role, files), summary)


def wait(project: Project, role: str, files: Sequence[Source]) -> Change:
    """Keep files that cannot be read, in place of any of their names that wait."""
    waiting = [*_still_waiting(project, role, files), *(replace(f, awaits=role) for f in files)]
    return Change(project.with_files("waiting", waiting), f"Kept {_names(files)}.", is_quiet=True)


def ending_wait(project: Project, role: str, files: Sequence[Source], take: Operation) -> Change:
    return take(project.with_files("waiting", _still_waiting(project, role, files)))


def _still_waiting(project: Project, role: str, files: Sequence[Source]) -> list[Source]:
    taken = {(role, file.name) for file in files}
    return [file for file in project.files("waiting") if (file.awaits, file.name) not in taken]


def add_up(project: Project) -> Change:
    files = (replace(file, adds=True) for file in project.files("licenses"))
    return Change(project.with_files("licenses", files), "The license files add up.")


def upload_own(project: Project, role: str, file: Source, study: Study, incumbent: str) -> Change:
    """For the incumbents that the file names, or else this one. Others keep what they have."""
    own = study.with_owners(role, file, incumbent)
    said = f"Loaded {file.name} for {listing(each.owner for each in own)}"
    if earlier := dict.fromkeys(f.name for each in own if (f := project.file(role, each.owner))):
        said += f", in place of {listing(earlier)}"
    notices = study.rows_for(own[0].owner, role, own[0]).notices
    after = project.with_files(role, [*project.files(role), *own])
    return Change(after, " ".join([f"{said}.", *notices]))


def without_the_sample(project: Project) -> Project:
    """An opened study may hold the fictional licenses, which a visitor's own data replaces."""
    if not project.record:
        return project
    sample = SAMPLES["licenses"].sha256
    own = [file for file in project.files("licenses") if file.sha256 != sample]
    return project.with_files("licenses", own)


def submit(project: Project, files: Sequence[Source], study: Study, incumbent: str) -> Change:
    """A proposal is its incumbent's, so it replaces no namesake that another has filed."""

    def corrects(file: Source, earlier: Source) -> bool:
        if file.owner:
            return file.owner == earlier.owner
        return (study.proposers(earlier) or {fold(earlier.owner)}) <= study.proposers(file)

    return _add(project, "proposals", [study.taken_for(incumbent, f) for f in files], corrects)


def _add(
    project: Project,
    role: str,
    files: Sequence[Source],
    corrects: Callable[[Source, Source], bool] = lambda file, earlier: True,
) -> Change:
    """A file takes the place of an earlier one of its name, if it `corrects` that."""
    earlier = {file.name: file for file in project.files(role)}
    new: dict[str, Source] = {}
    for file in files:
        if file not in project.files(role) and file not in new.values():
            others = [name for name, other in earlier.items() if not corrects(file, other)]
            others += typed.NAMES
            name = free_name(file.name, [*new, *others])
            new[name] = replace(file, name=name)
    if not new:
        return Change(project, f"{_names(files)}: already loaded, so nothing has changed.")

    kept = [file for file in project.files(role) if file.name not in new]
    replaced = [file for file in project.files(role) if file.name in new]
    after = project.with_files(role, [*kept, *new.values()])
    loaded = f"Loaded {listing(new)}"
    if replaced:
        both = Offer("Keep both", partial(add_beside, role=role, files=replaced))
        return Change(after, f"{loaded}, in place of the earlier {_names(replaced)}.", both)
    if kept and role == "licenses":
        summary = (
            f"{loaded} beside {listing(earlier)}, and all of them count. If it is a corrected "
            "copy, remove the earlier file, or a license that you changed will count twice."
        )
        instead = Offer("Remove the earlier file", partial(remove, role=role, files=kept))
        return Change(after, summary, instead if len(kept) == 1 else None)
    return Change(after, f"{loaded}.")


def add_beside(project: Project, role: str, files: Sequence[Source]) -> Change:
    """Add files under names that no other file in the role has."""
    held = list(project.files(role))
    added = []
    for file in files:
        name = free_name(file.name, [each.name for each in held])
        added.append(replace(file, name=name, adds=True))
        held.append(added[-1])
    summary = f"Both count. The earlier one is now called {_names(added)}."
    return Change(project.with_files(role, held), summary)


def _names(files: Sequence[Source]) -> str:
    return listing([file.name for file in files])


def remove(project: Project, role: str, files: Sequence[Source]) -> Change:
    """Exactly these files, wherever they stand by now."""
    kept = [file for file in project.files(role) if file not in files]
    return Change(project.with_files(role, kept), f"Removed {_names(files)}.")


def amend(project: Project, role: str, file: Source, **fields: Any) -> Change:
    """Say more of a file that is loaded: its columns, or whose it is."""
    files = [replace(f, **fields) if f == file else f for f in project.files(role)]
    return Change(project.with_files(role, files), f"Changed how {file.name} is read.")


def restore(project: Project, role: str, earlier: Project) -> Change:
    """One role's files as they once were, whatever else has changed since."""
    files = earlier.files(role)
    summary = f"Went back to {_names(files)}." if files else f"Went back to the server's {role}."
    return Change(project.with_files(role, files), summary)


def enter(project: Project, role: str, file: Source | None, owner: str = "") -> Change:
    """Typed rows, as a file. None: every row was cleared."""
    others = [each for each in project.files(role) if each.owner != owner]
    after = project.with_files(role, [*others, file and replace(file, owner=owner)])
    return Change(after, f"Changed the {role}{owner and f' of {owner}'}.", is_quiet=True)


def relinquish(project: Project, incumbent: str, wanted: bool) -> Change:
    after = with_parts(project, {("relinquishing", incumbent): wanted})
    return Change(after, f"Changed whether {incumbent} relinquishes.", is_quiet=True)


def read_as(project: Project, **readings: Any) -> Change:
    changed = replace(project.readings, **readings)
    return Change(replace(project, readings=changed), "Changed a reading.", is_quiet=True)


def reseed(project: Project, seed: int) -> Change:
    return Change(replace(project, seed=seed), "Drew another tied result.", is_quiet=True)


def open_study(project: Project, file: Source) -> Change:
    """In place of all that was loaded."""
    return Change(saved.read(file), f"Opened {file.name}.")
