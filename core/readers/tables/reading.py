"""How a table was read, and the errors that carry it, so that its user can correct it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ...errors import InputError
from ...text import listing, quoted
from ..source import Source
from .names import key

SHOWN_ROWS = 5
IGNORE = "ignore"  # the role of a column that its user wants left unread
_BIDDER = ("bidder", "biddername", "winningbidder", "highbidder", "winner")
_PLAIN_WORD = r"[\w.-]{0,60}\w"
# Words by which a header speaks of a role, beside the role's own.
_SPEAKS = {
    "incumbent": r"h[eo]ld|own|licensee|compan|carrier|operator|entity",
    "pea": r"\bpea|mkt|market",
    "blocks": r"block|propos",
    "mhz_pops": r"mhz",
    "weight": r"factor",
    "population": r"pop|people|persons",
    "price": r"\$|¢|cost|forecast",
    "value": r"\$|worth",
    "latitude": r"\blat|north",
    "longitude": r"\blon|\blng|west",
}


@dataclass(frozen=True)
class Reading:
    source: Source
    roles: tuple[str, ...]  # all that this kind of table has
    headers: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # the first few, each as long as the headers
    taken: Mapping[int, str]  # the role of each column that is read
    missing: tuple[tuple[str, ...], ...] = ()  # each group needs one of its roles
    repeated: tuple[str, ...] = ()  # roles that several columns could have
    asked: Mapping[int, str] = field(default_factory=dict)  # what a column's cells plainly are

    @property
    def ignored(self) -> list[str]:
        return [header for at, header in enumerate(self.headers) if header and at not in self.taken]


class TableError(InputError):
    """The same file may be read once its Source has other `columns`."""

    def __init__(
        self, table: Reading, *problems: str, cells: Sequence[tuple[str, str]] = ()
    ) -> None:
        """`cells` has each problem's header and cause."""
        super().__init__(*problems)
        self.table, self.cells = table, cells
        self.findings = problems  # without any advice about flags

    @classmethod
    def within(cls, error: InputError) -> list["TableError"]:
        """Those among the errors of files that were read together."""
        return [part for part in error.parts or [error] if isinstance(part, TableError)]


class MissingColumnsError(TableError):
    def __init__(self, where: str, table: Reading) -> None:
        finding = " ".join([f"{where}: {_cause(table)}", *_hints(table)])
        super().__init__(table, f"{finding} {_advice(table)}")
        self.findings = (finding,)


def speaks_of(role: str, header: str) -> bool:
    own = "" if role == "pea" else role.replace("_", ".?")  # which is in "repeat" too
    words = "|".join(filter(None, [_SPEAKS.get(role), own]))
    return bool(re.search(words, header[:100].replace("_", " "), re.I))


def _cause(table: Reading) -> str:
    if table.asked:
        seen = (
            f"{quoted(table.headers[at])} seems to hold {'PEAs' if role == 'pea' else role}"
            for at, role in table.asked.items()
        )
        return f"{listing(seen)}, but no header says so."
    has = listing(map(quoted, filter(None, table.headers)), 30) or "none"
    if not table.missing:
        return f"more than one column for {listing(table.repeated)}. Its headers are {has}."
    lacks = ", and none for ".join(listing(group, joiner="or") for group in table.missing)
    return f"no column for {lacks}. Its headers are {has}."


def _bidder(table: Reading) -> str:
    """The header that shows a table with no incumbent to be an auction's results, if any."""
    headers = table.headers if ("incumbent",) in table.missing else ()
    return next((header for header in headers if key(header[:100]) in _BIDDER), "")


def _hints(table: Reading) -> Iterator[str]:
    if _bidder(table):
        yield (
            "It looks like auction results, and what a bidder won may have changed hands since. "
            "Give today's licenses, such as the FCC's ULS files."
        )
    for role, header in table.source.columns:
        if any(role in group for group in table.missing):
            yield f"It has no {quoted(header)}, which was named for {role}."


def _advice(table: Reading) -> str:
    if table.asked:
        flags = " ".join(_flag(role, table.headers[at]) for at, role in table.asked.items())
        return f"Add {flags}, or else {_flag(IGNORE, table.headers[min(table.asked)])}."
    if not table.missing:
        return "Keep one, or give it a header of its own and name that with --column ROLE=HEADER."
    if bidder := _bidder(table):
        return f"If each row is held by its bidder today, add {_flag('incumbent', bidder)}."
    role, roles = table.missing[0][0], f"The roles are {listing(table.roles, 30)}."
    if not table.ignored:
        return "Add what is missing."
    if len(likely := [header for header in table.ignored if speaks_of(role, header)]) == 1:
        return f"If {quoted(likely[0])} is the {role}, add {_flag(role, likely[0])}. {roles}"
    which = listing(map(quoted, likely), joiner="or") or "a column"
    return f"If {which} is the {role}, name it with --column {role}=HEADER. {roles}"


def _flag(role: str, header: str) -> str:
    return f"--column {role}={header if re.fullmatch(_PLAIN_WORD, header) else quoted(header)}"
