"""The error for a table whose columns we cannot tell, with what a user needs to name them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...errors import InputError
from ...text import listing, quoted
from ..source import Source

SHOWN_ROWS = 5
_NAMES = ("incumbent", "licensee", "parent")  # the required roles whose cells are not numbers


@dataclass(frozen=True)
class Unmatched:
    source: Source
    roles: tuple[str, ...]  # all that this kind of table has
    missing: tuple[tuple[str, ...], ...]  # each group needs one of its roles
    repeated: tuple[str, ...]  # roles that several columns could have
    known: Mapping[str, str]  # the header found for each other role
    headers: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # the first few, each as long as the headers


class MissingColumnsError(InputError):
    """The same file may be read once its Source has more `columns`."""

    def __init__(self, where: str, table: Unmatched) -> None:
        super().__init__(f"{where}: {_cause(table)} {_advice(table)}".rstrip())
        self.table = table

    @classmethod
    def within(cls, error: InputError) -> list["MissingColumnsError"]:
        """Those among the errors of files that were read together."""
        return [part for part in error.parts or [error] if isinstance(part, cls)]


def _cause(table: Unmatched) -> str:
    has = listing(map(quoted, filter(None, table.headers)), 30) or "none"
    if not table.missing:
        return f"more than one column for {listing(table.repeated)}. Its headers are {has}."
    lacks = ", and none for ".join(map(_any_of, table.missing))
    return f"no column for {lacks}. Its headers are {has}."


def _any_of(roles: Sequence[str]) -> str:
    return " or ".join(filter(None, [", ".join(roles[:-1]), roles[-1]]))


def _advice(table: Unmatched) -> str:
    if not table.missing:
        return "Keep one, or give it a header of its own and name that with --column ROLE=HEADER."
    absent = [
        f"It has no {quoted(header)}, which was named for {role}."
        for role, header in table.source.columns
        if any(role in group for group in table.missing)
    ]
    role = table.missing[0][0]
    if not (header := _example(table, role)):
        return " ".join([*absent, "Add what is missing."])
    flag = f"{role}={header}" if re.fullmatch(r"[\w.-]+", header) else f"{role}={quoted(header)}"
    how = (
        f"Say which is which with --column ROLE=HEADER: if {quoted(header)} is the {role}, add "
        f"--column {flag}. The roles are {listing(table.roles, 30)}."
    )
    return " ".join([*absent, how])


def _example(table: Unmatched, role: str) -> str:
    """A header with no role yet, if possible one whose first cell would suit this role."""
    first = table.rows[0] if table.rows else [""] * len(table.headers)
    free = {
        header: bool(re.match(r"[-+$]?\.?\d", cell))
        for header, cell in zip(table.headers, first, strict=True)
        if header and header not in table.known.values()
    }
    suitable = [header for header, is_number in free.items() if is_number != (role in _NAMES)]
    return next(iter(suitable or free), "")
