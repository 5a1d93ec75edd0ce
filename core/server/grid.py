"""The server's one grid, which every visitor shares."""

from functools import lru_cache
from pathlib import Path

from ..grid import build
from ..grid.store import Grid, stamp
from ..progress import Progress
from . import handoff


def exists() -> bool:
    return build.exists(handoff.grid())


def current(progress: Progress) -> Grid:
    """It is built if there is none, and opened again when its file changes."""
    if not exists():
        build.ensure(handoff.grid(), progress)
    return _opened(handoff.grid(), stamp(handoff.grid()))


@lru_cache(maxsize=1)
def _opened(path: Path, version: object) -> Grid:
    return Grid(path)


def version() -> tuple[object, ...]:
    """Changes when it or any other of the server's files does, so that no result goes stale."""
    files = [handoff.study(), *(file for _, file in handoff.project().every_file())]
    paths = [handoff.grid(), *(Path(file.name) for file in files if file)]
    return tuple((str(path), stamp(path)) for path in paths)
