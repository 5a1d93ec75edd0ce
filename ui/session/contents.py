"""All that a visitor has loaded and drafted, as one value."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Any

from core import Source, Work
from core.study import Setup

INPUTS = ("licenses", "holdings", "weights", "affiliates")  # the roles of a Setup's files
ADDITIONS = ("proposals", "commitments", "values", "sites", "prices")  # and of a Work's
SEVERAL = ("licenses", "proposals")  # the other roles take one file each

_SETUP_FIELDS = tuple(each.name for each in fields(Setup))
_WORK_FIELDS = tuple(each.name for each in fields(Work) if each.name != "drafts")
_DRAFT = "draft of "


def draft_part(incumbent: str) -> str:
    return _DRAFT + incumbent


@dataclass(frozen=True)
class Opened:
    """A saved study, whose record of results applies as long as its setup is unchanged."""

    file: Source
    setup: Setup


@dataclass(frozen=True)
class Contents:
    """A part is what can change alone: a field of `setup` or `work`, one draft, or `opened`."""

    setup: Setup = field(default_factory=Setup)  # with the visitor's own files only
    work: Work = field(default_factory=Work)
    opened: Opened | None = None

    def parts(self) -> dict[str, Any]:
        return {
            **{name: getattr(self.setup, name) for name in _SETUP_FIELDS},
            **{name: getattr(self.work, name) for name in _WORK_FIELDS},
            **{draft_part(name): draft for name, draft in self.work.drafts.items()},
            "opened": self.opened,
        }

    def with_parts(self, changed: dict[str, Any]) -> "Contents":
        parts = self.parts() | changed
        drafts = {
            name.removeprefix(_DRAFT): draft
            for name, draft in parts.items()
            if name.startswith(_DRAFT) and draft is not None
        }
        return Contents(
            Setup(**{name: parts[name] for name in _SETUP_FIELDS}),
            Work(**{name: parts[name] for name in _WORK_FIELDS}, drafts=drafts),
            parts["opened"],
        )

    def differences(self, other: "Contents") -> frozenset[str]:
        """The names of the parts that differ."""
        ours, theirs = self.parts(), other.parts()
        return frozenset(name for name in ours | theirs if ours.get(name) != theirs.get(name))

    def files(self, role: str) -> tuple[Source, ...]:
        held = getattr(self.setup if role in INPUTS else self.work, role)
        if role in SEVERAL:
            return held
        return (held,) if held else ()

    def with_files(self, role: str, files: Iterable[Source]) -> "Contents":
        given = tuple(files)
        return self.with_parts({role: given if role in SEVERAL else next(iter(given), None)})

    def all_files(self) -> list[Source]:
        return [file for role in (*INPUTS, *ADDITIONS) for file in self.files(role)]

    def over(self, server: Setup) -> Setup:
        """The visitor's files, and the server's in each role that the visitor has left empty."""
        own = self.setup
        if self.opened and (own.licenses or own.holdings):  # a saved study is whole
            return own
        borrowed = {role: getattr(server, role) for role in INPUTS if not getattr(own, role)}
        if own.licenses:  # the server's totals are for the server's licenses
            borrowed.pop("holdings", None)
        return replace(own, **borrowed)
