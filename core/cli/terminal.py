"""Results on standard output; progress, notices and errors on standard error."""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TaskProgressColumn, TimeElapsedColumn
from rich.text import Text

from ..errors import InputError
from ..progress import Progress as Report
from ..reports import explain, tables
from ..study import Verdict
from .screen_tables import fitted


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
    console.print(Text(f"Note: {explain.NOT_FCC if _is_one_screen() else basis}.\n", "dim"))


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
