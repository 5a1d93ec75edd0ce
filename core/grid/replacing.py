"""Put a new grid in an old one's place: whole or not at all, and destroying nothing unasked."""

import hashlib
import itertools
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout
from platformdirs import user_cache_path

from ..errors import InputError
from ..progress import Progress
from .database import log_of
from .faults import cause_of


@contextmanager
def building(path: Path, progress: Progress) -> Iterator[Path]:
    """Be the only builder of this file, clear up after any that was killed, and name a draft."""
    scratch = path.with_name(f".{path.name}.building")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(
            _lock_folder(path) / f".{hashlib.sha256(bytes(path)).hexdigest()[:16]}.lock"
        )
        while not lock.is_locked:
            try:
                lock.acquire(timeout=0.5)
            except Timeout:
                progress("Waiting for another build of this grid", 0)
        try:
            shutil.rmtree(scratch, ignore_errors=True)
            scratch.mkdir()
            yield scratch / "grid.duckdb"
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            lock.release()
    except (OSError, duckdb.Error) as error:
        advice = (
            "Check that you may write to its folder, and that no other program has it open."
            if isinstance(error, PermissionError)
            else "Check that the disk has 300 MB free and that the folder can be written."
        )
        raise InputError(
            f"Could not write the grid {path} ({cause_of(error)}). Any earlier grid is unchanged. "
            + advice
        ) from error


def _lock_folder(path: Path) -> Path:
    """A lock file cannot be safely deleted, so it stays out of the user's own folders."""
    try:
        cache = user_cache_path("reconfig39", appauthor=False, ensure_exists=True)
    except OSError:
        return path.parent
    return cache if os.access(cache, os.W_OK) else path.parent


def replace(path: Path, draft: Path, keep_as: str | None = None) -> list[str]:
    """Gives notices of what was set aside. The old file is, if `keep_as` gives it a suffix."""
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    notices = []
    with ExitStack() as undo:
        if keep_as:
            notices.append(f"The earlier grid is now {_set_aside(path, keep_as, undo)}.")
        # DuckDB would apply the old file's log to the new one.
        if (log := log_of(path)).exists():
            notices.append(
                "Another program left a log of changes to the earlier grid. "
                f"It is now {_set_aside(log, 'old', undo)}."
            )
        _rename(draft, path)
        undo.pop_all()
    return notices


def _set_aside(path: Path, suffix: str, undo: ExitStack) -> Path:
    for number in itertools.count(1):
        ending = suffix if number == 1 else f"{suffix}-{number}"
        aside = path.with_name(f"{path.name}.{ending}")
        if not os.path.lexists(aside):
            break
    _rename(path, aside)
    undo.callback(_rename, aside, path)
    return aside


def _rename(old: Path, new: Path) -> None:
    # Windows refuses while another process is in the middle of a query.
    for wait in (0.1, 0.5, 2, 5):
        try:
            old.replace(new)
        except PermissionError:
            time.sleep(wait)
        else:
            return
    old.replace(new)
