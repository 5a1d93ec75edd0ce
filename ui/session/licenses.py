"""The ways in which licenses change with no upload: typed rows, and what-ifs."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from core import Changes, InputError, Source
from core.project import Project
from core.project.typed import table as as_file
from core.text import fold, quoted

from .operations import Change, without_the_sample

Row = Mapping[str, str]

# Typed rows are a CSV file like any other, so the same reader checks them and a study saves them.
OWN, WHAT_IF = "typed licenses", "what-if licenses"
FIRST_COLUMNS = ("incumbent", "call_sign", "channels", "pea")
_ROLES = {OWN: "licenses", WHAT_IF: "added"}


def typed(project: Project, table: str) -> list[Row]:
    """The rows of OWN or WHAT_IF."""
    return [row for file in project.files(_ROLES[table]) for row in _rows(file, table)]


def _rows(file: Source, table: str) -> list[Row]:
    """None for any other file, even one that came with this name in a saved study."""
    if file.name != f"{table}.csv":
        return []
    rows = csv.DictReader(io.StringIO(file.read().decode("utf-8-sig", "replace")))
    return [*rows] if (rows.fieldnames or [])[:4] == [*FIRST_COLUMNS] else []


def add(project: Project, table: str, row: Row) -> Change:
    """A row with no call sign is given one, by which it can be removed or sold."""
    taken = {fold(each["call_sign"]) for name in (OWN, WHAT_IF) for each in typed(project, name)}
    free = (f"TYPED-{number}" for number in count(1))
    call_sign = row.get("call_sign") or next(sign for sign in free if fold(sign) not in taken)
    if fold(call_sign) in taken:
        raise InputError(f"You have already typed a license {quoted(call_sign)}.")
    if table == OWN:
        project = without_the_sample(project)
    rows = [*typed(project, table), {**row, "call_sign": call_sign}]
    return Change(_with_rows(project, table, rows), f"Added the license {call_sign}.")


def remove(project: Project, table: str, call_sign: str) -> Change:
    rows = [row for row in typed(project, table) if row["call_sign"] != call_sign]
    return Change(_with_rows(project, table, rows), f"Removed the license {call_sign}.")


def _with_rows(project: Project, table: str, rows: Sequence[Row]) -> Project:
    files = [file for file in project.files(_ROLES[table]) if not _rows(file, table)]
    return project.with_files(_ROLES[table], [*files, as_file(table, rows)])


def move(project: Project, left_out: Mapping[str, bool], buyers: Mapping[str, str]) -> Change:
    """By label, for the licenses on show. An empty buyer leaves a license with its holder."""
    changes, shown = project.changes, {fold(label) for label in left_out}
    without = [label for label in changes.without if fold(label) not in shown]
    without += [label for label, is_out in left_out.items() if is_out]
    transfer = [pair for pair in changes.transfer if fold(pair[0]) not in shown]
    transfer += [(label, to) for label, to in buyers.items() if to and not left_out[label]]
    changes = replace(changes, without=tuple(sorted(without)), transfer=tuple(sorted(transfer)))
    return Change(project.with_changes(changes), "Changed the what-if.", is_quiet=True)


def end_what_if(project: Project) -> Change:
    return Change(project.with_changes(Changes()), "The licenses are as loaded again.")
