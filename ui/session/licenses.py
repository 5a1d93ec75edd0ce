"""The ways in which licenses change with no upload: typed rows, and what-ifs."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from core import Changes, InputError, Source
from core.readers.in_memory import from_rows
from core.text import fold, quoted

from .contents import Contents
from .operations import Change, without_the_sample

Row = Mapping[str, str]

# Typed rows are a CSV file like any other, so the same reader checks them and a study saves them.
OWN, WHAT_IF = "typed licenses", "what-if licenses"


def typed(contents: Contents, table: str) -> list[Row]:
    """The rows of OWN or WHAT_IF."""
    for file in _files(contents, table):
        if file.name == f"{table}.csv":
            return list(csv.DictReader(io.StringIO(file.read().decode("utf-8-sig", "replace"))))
    return []


def add(contents: Contents, table: str, row: Row) -> Change:
    """A row with no call sign is given one, by which it can be removed or sold."""
    taken = {fold(each["call_sign"]) for name in (OWN, WHAT_IF) for each in typed(contents, name)}
    free = (f"TYPED-{number}" for number in count(1))
    call_sign = row.get("call_sign") or next(sign for sign in free if fold(sign) not in taken)
    if fold(call_sign) in taken:
        raise InputError(f"You have already typed a license {quoted(call_sign)}.")
    if table == OWN:
        contents = without_the_sample(contents)
    rows = [*typed(contents, table), {**row, "call_sign": call_sign}]
    return Change(_with_rows(contents, table, rows), f"Added the license {call_sign}.")


def remove(contents: Contents, table: str, call_sign: str) -> Change:
    rows = [row for row in typed(contents, table) if row["call_sign"] != call_sign]
    return Change(_with_rows(contents, table, rows), f"Removed the license {call_sign}.")


def _files(contents: Contents, table: str) -> tuple[Source, ...]:
    return contents.setup.licenses if table == OWN else contents.setup.changes.added


def _with_rows(contents: Contents, table: str, rows: Sequence[Row]) -> Contents:
    files = [file for file in _files(contents, table) if file.name != f"{table}.csv"]
    if rows:
        files.append(from_rows(table, rows))
    if table == OWN:
        return contents.with_files("licenses", files)
    return contents.with_parts({"changes": replace(contents.setup.changes, added=tuple(files))})


def move(contents: Contents, left_out: Mapping[str, bool], buyers: Mapping[str, str]) -> Change:
    """By label, for the licenses on show. An empty buyer leaves a license with its holder."""
    changes, shown = contents.setup.changes, {fold(label) for label in left_out}
    without = [label for label in changes.without if fold(label) not in shown]
    without += [label for label, is_out in left_out.items() if is_out]
    transfer = [pair for pair in changes.transfer if fold(pair[0]) not in shown]
    transfer += [(label, to) for label, to in buyers.items() if to and not left_out[label]]
    changes = replace(changes, without=tuple(sorted(without)), transfer=tuple(sorted(transfer)))
    return Change(contents.with_parts({"changes": changes}), "Changed the what-if.", is_quiet=True)


def end_what_if(contents: Contents) -> Change:
    return Change(contents.with_parts({"changes": Changes()}), "The licenses are as loaded again.")
