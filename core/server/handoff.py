"""The server's own inputs and grid, which `serve` hands to the dashboard that Streamlit starts."""

import json
import os
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

from ..grid import build
from ..grid.store import Grid, stamp
from ..paths import default_grid
from ..progress import Progress
from ..project import INPUTS, Project, Readings
from ..readers.source import Source

_SETTINGS = "RECONFIG39_SETTINGS"


def export(project: Project, study: str | None, grid: Path | None) -> None:
    for role in INPUTS:
        _export(role, (file.name for file in project.files(role)))
    _export("study", [study])
    _export("grid", [grid])
    settings = {
        "readings": asdict(project.readings),
        "columns": {role: file.columns for role, file in project.every_file()},
        "adding": [role for role, file in project.every_file() if file.adds],
        "without": project.without,
        "transfer": project.transfer,
    }
    os.environ[_SETTINGS] = json.dumps(settings)


def project() -> Project:
    """What the flags gave, apart from --study."""
    settings = json.loads(os.environ.get(_SETTINGS, "{}"))
    found = Project(
        readings=Readings(**settings.get("readings", {})),
        without=tuple(settings.get("without", ())),
        transfer=tuple(map(tuple, settings.get("transfer", ()))),
    )
    for role in INPUTS:
        columns = tuple(map(tuple, settings.get("columns", {}).get(role, ())))
        adds = role in settings.get("adding", ())
        found = found.with_files(role, (Source(p, None, columns, adds=adds) for p in _paths(role)))
    return found


def study() -> Source | None:
    return next(map(Source, _paths("study")), None)


def grid() -> Path:
    return next(map(Path, _paths("grid")), default_grid())


def _export(name: str, paths: Iterable[str | Path | None]) -> None:
    lines = (str(Path(path).resolve()) for path in paths if path)
    os.environ[f"RECONFIG39_{name.upper()}"] = "\n".join(lines)


def _paths(name: str) -> list[str]:
    return list(filter(None, os.environ.get(f"RECONFIG39_{name.upper()}", "").split("\n")))


def has_grid() -> bool:
    return build.exists(grid())


def open_grid(progress: Progress) -> Grid:
    return build.ensure(grid(), progress)


def version() -> tuple[object, ...]:
    """Changes when it or any other of the server's files does, so that no result goes stale."""
    files = [study(), *(file for _, file in project().every_file())]
    paths = [grid(), *(Path(file.name) for file in files if file)]
    return tuple((str(path), stamp(path)) for path in paths)
