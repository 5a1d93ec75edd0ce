"""Results on standard output; progress, notices and errors on standard error."""

import json
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import zip_longest
from textwrap import wrap

from rich import cells as rich_cells
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TaskProgressColumn, TimeElapsedColumn
from rich.text import Text

from ..errors import InputError
from ..facts import CAVEATS, Caveat
from ..progress import Progress as OnProgress
from ..text import printable
from . import tables
from .report import NOT_FCC, Report

MOST_ROWS = 30  # more would push the answer off the screen
GAP = 2  # between two columns, and the two margins together
LONGEST_WORD = 30  # a longer one folds


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def errors(error: InputError) -> None:
    for problem in error.problems:
        say(f"error: {problem}")


def notices(messages: Iterable[str]) -> None:
    for message in messages:
        say(f"notice: {message}")


def record(fields: dict[str, object]) -> None:
    print(json.dumps(fields), flush=True)


def report(found: Report, *, why: bool | None = None) -> None:
    """All but its notes and caveats. `why` is None where a command has no such flag."""
    console = _console()
    after = list(found.after)
    for sentence in filter(None, (*found.paragraphs, *(found.details() if why else ()))):
        console.print(Text(sentence))
    for rows in filter(None, found.tables()):
        if found.is_ranked and why is False and len(rows) > MOST_ROWS:
            after.append(f"These {MOST_ROWS} of {len(rows):,} PEAs change most. --why shows all.")
            rows = rows[:MOST_ROWS]
        for table in fitted(rows, console.width):
            print(table)
    for sentence in filter(None, after):
        console.print(Text(sentence))
    for part in found.parts:
        report(part)


def caveats(found: Collection[Caveat]) -> None:
    """Once, under all of a command's reports."""
    said = [CAVEATS[caveat] for caveat in Caveat if caveat in found]
    _console().print(Text(" ".join(["Note:", *said, f"This is {NOT_FCC}."]), "dim"))


def _console() -> Console:
    """Piped output is never wrapped, so that each line can be searched."""
    return Console(width=None if sys.stdout.isatty() else 10_000)


@contextmanager
def progress() -> Iterator[OnProgress]:
    """A live bar in a terminal; in a log, a line for each quarter."""
    columns = ("{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=Console(stderr=True), redirect_stdout=False)
    tasks: dict[str, TaskID] = {}
    logged = set()

    def update(step: str, share: float) -> None:
        if sys.stderr.isatty():
            if step not in tasks:
                bar.start()
                tasks[step] = bar.add_task(step, total=1)
            bar.update(tasks[step], completed=share)
        elif (mark := (step, int(share * 4))) not in logged:
            logged.add(mark)
            say(f"{step}: {mark[1] * 25}%")

    try:
        yield update
    finally:
        if tasks:
            bar.stop()


@dataclass
class _Column:
    label: str
    cells: list[str]
    is_text: bool
    width: int  # at first, the least that splits no word
    wanted: int  # what its cells need to stay on one line


def fitted(rows: tables.Rows, width: int) -> Iterator[str]:
    """Columns that do not fit go to another table, which repeats those that name the row."""
    columns = [_column(key, rows) for key in rows[0]]
    naming = columns[: 2 if next(iter(rows[0])) == "pea" else 1]
    part = list(naming)
    for column in columns[len(naming) :]:
        if len(part) > len(naming) and _spare([*part, column], width) < 0:
            yield _table(part, width)
            part = list(naming)
        part.append(column)
    yield _table(part, width)


def _width(text: str) -> int:
    return len(text) if text.isascii() else rich_cells.cell_len(text)


def _column(key: str, rows: tables.Rows) -> _Column:
    about = tables.column(key)
    cells = [printable(tables.shown(key, row[key])) for row in rows]
    is_text = any(isinstance(row[key], str) for row in rows) and not about.is_figure
    words = {*" ".join([about.label, *cells]).split()}
    least = min(max(map(_width, words), default=1), LONGEST_WORD)
    return _Column(about.label, cells, is_text, least, max(map(_width, cells)))


def _spare(columns: Sequence[_Column], width: int) -> int:
    return width - sum(column.width + GAP for column in columns)


def _widths(columns: Sequence[_Column], width: int) -> list[int]:
    """Spare room goes to the cells that lack most, and then to the headers."""
    widths, spare = [column.width for column in columns], _spare(columns, width)
    for wanted in ([c.wanted for c in columns], [_width(c.label) for c in columns]):
        while spare > 0:
            lacks = [most - has for most, has in zip(wanted, widths, strict=True)]
            if max(lacks) <= 0:
                break
            widths[lacks.index(max(lacks))] += 1
            spare -= 1
    return widths


def _table(columns: Sequence[_Column], width: int) -> str:
    """Padded by hand, since Rich takes a millisecond a row."""
    widths = _widths(columns, width)

    def lines(cells: Iterable[str]) -> Iterator[str]:
        wrapped = [
            [cell] if _width(cell) <= its else wrap(cell, its, break_on_hyphens=False)
            for cell, its in zip(cells, widths, strict=True)
        ]
        for line in zip_longest(*wrapped, fillvalue=""):
            gaps = (" " * (its - _width(text)) for text, its in zip(line, widths, strict=True))
            cells = (
                text + gap if column.is_text else gap + text
                for column, text, gap in zip(columns, line, gaps, strict=True)
            )
            yield f" {'  '.join(cells)}".rstrip()

    rows = zip(*(column.cells for column in columns), strict=True)
    rule = " " + "─" * (sum(widths) + GAP * (len(widths) - 1))
    body = (line for cells in rows for line in lines(cells))
    return "\n".join(["", *lines(column.label for column in columns), rule, *body, ""])
