"""Results on standard output; progress, notices and errors on standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TaskProgressColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from ..errors import InputError
from ..progress import Progress as Report
from ..study import Verdict
from . import tables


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


def rejection(first: str, verdict: Verdict) -> None:
    say(first)
    for violation in verdict.violations:
        say(f"  {violation.message}")


def report(
    sentences: Iterable[str],
    rows: tables.Rows,
    basis: str,
    *more: tables.Rows,
    after: Iterable[str] = (),
) -> None:
    # Piped output is never wrapped, so that each line can be searched.
    console = Console(width=None if sys.stdout.isatty() else 10_000)
    for sentence in filter(None, sentences):
        console.print(Text(sentence))
    for shown in filter(None, (rows, *more)):
        for table in fitted(shown, console.width):
            console.print(table)
    for sentence in filter(None, after):
        console.print(Text(sentence))
    # Each label once: on one screen the notices have said them, and in a pipe this does.
    console.print(Text(f"Note: {tables.NOT_FCC if _is_one_screen() else basis}.\n", "dim"))


def _is_one_screen() -> bool:
    return sys.stdout.isatty() and sys.stderr.isatty()


@contextmanager
def progress() -> Iterator[Report]:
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


GAP = 2  # between two columns, and the two margins together
LONGEST_WORD = 30  # a longer one folds


@dataclass
class _Column:
    label: str
    cells: list[str]
    is_text: bool
    width: int  # at first, the least that splits no word
    wanted: int  # what its cells need to stay on one line


def fitted(rows: tables.Rows, width: int) -> Iterator[Table]:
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


def _column(key: str, rows: tables.Rows) -> _Column:
    about = tables.column(key)
    cells = [tables.shown(key, row[key]) for row in rows]
    is_text = any(isinstance(row[key], str) for row in rows) and not about.is_figure
    words = " ".join([about.label, *cells]).split()
    least = min(max(map(cell_len, words), default=1), LONGEST_WORD)
    return _Column(about.label, cells, is_text, least, max(map(cell_len, cells)))


def _spare(columns: Sequence[_Column], width: int) -> int:
    return width - sum(column.width + GAP for column in columns)


def _widths(columns: Sequence[_Column], width: int) -> list[int]:
    """Spare room goes to the cells that lack most, and then to the headers."""
    widths, spare = [column.width for column in columns], _spare(columns, width)
    for wanted in ([c.wanted for c in columns], [cell_len(c.label) for c in columns]):
        while spare > 0:
            lacks = [most - has for most, has in zip(wanted, widths, strict=True)]
            if max(lacks) <= 0:
                break
            widths[lacks.index(max(lacks))] += 1
            spare -= 1
    return widths


def _table(columns: Sequence[_Column], width: int) -> Table:
    table = Table(box=box.SIMPLE_HEAD, padding=(0, 1, 0, 0), pad_edge=False)
    for column, its in zip(columns, _widths(columns, width), strict=True):
        table.add_column(
            column.label, justify="left" if column.is_text else "right", overflow="fold", width=its
        )
    for cells in zip(*(column.cells for column in columns), strict=True):
        table.add_row(*map(Text, cells))
    return table
