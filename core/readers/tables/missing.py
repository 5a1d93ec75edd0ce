"""The error for a table whose columns we cannot tell, with what a user needs to name them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ...errors import InputError
from ...text import listing, quoted
from ..source import Source
from .names import key

SHOWN_ROWS = 5
_BIDDER = ("bidder", "biddername", "winningbidder", "highbidder", "winner")
_PLAIN_WORD = r"[\w.-]{1,60}"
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
        self.table = table
        self.finding = " ".join([f"{where}: {_cause(table)}", *_hints(table)])  # with no flag
        super().__init__(f"{self.finding} {_advice(table)}")

    @classmethod
    def within(cls, error: InputError) -> list["MissingColumnsError"]:
        """Those among the errors of files that were read together."""
        return [part for part in error.parts or [error] if isinstance(part, cls)]


def _cause(table: Unmatched) -> str:
    has = listing(map(quoted, filter(None, table.headers)), 30) or "none"
    if not table.missing:
        return f"more than one column for {listing(table.repeated)}. Its headers are {has}."
    lacks = ", and none for ".join(listing(group, joiner="or") for group in table.missing)
    return f"no column for {lacks}. Its headers are {has}."


def _bidder(table: Unmatched) -> str:
    """The header that shows a table with no incumbent to be an auction's results, if any."""
    headers = table.headers if ("incumbent",) in table.missing else ()
    return next((header for header in headers if key(header[:100]) in _BIDDER), "")


def _hints(table: Unmatched) -> Iterator[str]:
    if _bidder(table):
        yield (
            "It looks like auction results, and what a bidder won may have changed hands since. "
            "Give today's licenses, such as the FCC's ULS files."
        )
    for role, header in table.source.columns:
        if any(role in group for group in table.missing):
            yield f"It has no {quoted(header)}, which was named for {role}."


def _advice(table: Unmatched) -> str:
    if not table.missing:
        return "Keep one, or give it a header of its own and name that with --column ROLE=HEADER."
    if bidder := _bidder(table):
        return (
            f"If each row is held by its bidder today, add --column {_flag('incumbent', bidder)}."
        )
    role = table.missing[0][0]
    if not (header := _example(table, role)):
        return "Add what is missing."
    return (
        f"Say which is which with --column ROLE=HEADER: if {quoted(header)} is the {role}, add "
        f"--column {_flag(role, header)}. The roles are {listing(table.roles, 30)}."
    )


def _flag(role: str, header: str) -> str:
    return f"{role}={header if re.fullmatch(_PLAIN_WORD, header) else quoted(header)}"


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
