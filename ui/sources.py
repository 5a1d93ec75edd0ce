"""The server's own data: its grid, and the files that it was started with."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st

from core import Source, Study, Work
from core.grid.build import ensure, exists
from core.grid.store import Grid, stamp
from core.paths import default_grid
from core.progress import Progress
from core.server import handoff
from core.study import Readings, Setup


def grid_path() -> Path:
    return Path(next(iter(handoff.given("grid")), default_grid()))


def has_grid() -> bool:
    return exists(grid_path())


@contextmanager
def progress_bar() -> Iterator[Progress]:
    place = st.empty()

    def update(step: str, share: float) -> None:
        place.progress(share, f"{step}…")

    yield update
    place.empty()


def grid() -> Grid:
    if not has_grid():
        note = st.info(
            "Building the national population grid. This happens once, in under a minute."
        )
        with progress_bar() as progress:
            ensure(grid_path(), progress)
        note.empty()
    return _grid(grid_path(), stamp(grid_path()))


@st.cache_resource(max_entries=1, show_spinner=False)
def _grid(path: Path, version: object) -> Grid:
    return Grid(path)


def version() -> tuple[object, ...]:
    """Changes when a file on the server does, so that no result goes stale."""
    paths = [grid_path(), *(Path(file) for role in handoff.FILES for file in handoff.given(role))]
    return tuple((str(path), stamp(path)) for path in paths)


@st.cache_resource(max_entries=1, show_spinner=False)
def _saved_study(version: object) -> Study | None:
    """The one that the server was started with, if any."""
    for file in handoff.given("study"):
        opened = Study.open(file, grid=grid_path())
        return opened.with_changes(opened.changes.then(handoff.changes()))
    return None


def setup() -> Setup:
    if saved := _saved_study(version()):
        return saved.setup

    def files(role: str) -> tuple[Source, ...]:
        return tuple(Source(path).with_columns(handoff.columns()) for path in handoff.given(role))

    def file(role: str) -> Source | None:
        return next(iter(files(role)), None)

    given: dict[str, Any] = {
        name: int(text) if name == "weight_decimals" else text
        for name in handoff.READINGS
        for text in handoff.given(name)
    }
    return Setup(
        files("licenses"),
        file("holdings"),
        file("weights"),
        file("affiliates"),
        Readings(**given),
        handoff.changes(),
    )


def work() -> Work:
    saved = _saved_study(version())
    return saved.work if saved else Work()


def study(readings: Readings) -> Study:
    """Shared by every visitor who has loaded no inputs."""
    return _study(version(), readings)


@st.cache_resource(max_entries=4, show_spinner=False)
def _study(version: object, readings: Readings) -> Study:
    saved = _saved_study(version)
    if saved and saved.readings == readings:
        return saved
    return Study(**replace(setup(), readings=readings).arguments(), grid=grid_path())
