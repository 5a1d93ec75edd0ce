"""Which licenses are holdings: the active ones, less leases and temporary authority."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from ...errors import InputError
from ...text import listing, quoted
from ..tables.cells import Line
from ..tables.names import key
from ..tables.table import Table

LEASE = "lease"
# By the FCC's codes. Locations and frequencies have the statuses T and X too.
STATUSES = {
    "C": "canceled",
    "E": "expired",
    "T": "terminated",
    "L": "pending legal status",
    "X": "termination pending",
    "P": "parent canceled",
}
AUTHORITIES = {"S": "special temporary authority", "D": "developmental", "M": "demonstration"}
_MOST_NAMED = 30  # for one reason: a weekly file has thousands that have expired

# As a table may spell them.
_ACTIVE = ("", "a", "active")
_STATUS_WORDS = {key(status): status for status in STATUSES.values()} | {
    "cancelled": STATUSES["C"],
    "pendinglegal": STATUSES["L"],
    "termpending": STATUSES["X"],
    "parentcancelled": STATUSES["P"],
    "parentstationcanceled": STATUSES["P"],
    "parentstationcancelled": STATUSES["P"],
    "inactive": "not active",
    "notactive": "not active",
}
_AUTHORITY_WORDS = {key(kind): kind for kind in AUTHORITIES.values()} | {
    "specialtemporary": AUTHORITIES["S"],
    "sta": AUTHORITIES["S"],
}
_LEASE_ID = re.compile(r"L\d{9}", re.I)  # users' own labels may start with L too


class NoLicensesError(InputError):
    """A sound file that gives no license in the band. Another file may."""


def left_out_notices(file: str, by_reason: Mapping[str, Iterable[str]]) -> list[str]:
    return [
        f"{file}: left out {listing(dict.fromkeys(labels), _MOST_NAMED)} ({reason})."
        for reason, labels in by_reason.items()
    ]


def keep_in_force(table: Table) -> None:
    """Takes the rows that are not holdings out of a table of licenses, and names them."""
    statuses = _statuses(table)
    left_out = defaultdict(list)
    kept: list[Line] = []
    for row, call_sign, status, authority in zip(
        table.rows, *map(table.column, ("call_sign", "status", "authority")), strict=True
    ):
        reason = statuses.get(status)
        if authority and not reason:
            reason = _AUTHORITY_WORDS.get(key(authority[:100]))
        if not reason and _LEASE_ID.fullmatch(call_sign):
            reason = LEASE
        if reason:
            left_out[reason].append(call_sign[:40] or table.problems.place(row[0]))
        else:
            kept.append(row)
    table.rows = kept
    notices = left_out_notices(table.name, left_out)
    if not kept:
        table.problems.raise_any()
        raise NoLicensesError(f"{table.name} has no licenses that can be used.", *notices)
    table.notices += notices


def _statuses(table: Table) -> dict[str, str]:
    """What each cell of the status column means, where it means that a license does not count."""
    words = {text: key(text[:100]) for text in table.column("status")}
    ended = {text: _STATUS_WORDS[word] for text, word in words.items() if word in _STATUS_WORDS}
    others = [text for text, word in words.items() if text not in ended and word not in _ACTIVE]
    # Among a user's own statuses, P may as well be "planned", and X a check mark.
    if "A" in words and all(text in STATUSES for text in others):
        return ended | STATUSES
    if others:
        table.notices.append(
            f"{table.name}: {quoted(table.header('status'))} has {listing(map(quoted, others))}, "
            f"which is not understood, so those {table.unit}s count. Remove licenses that are not "
            "in force."
        )
    return ended
