"""The Python API's way to build a grid: it checks arguments and passes them on."""

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ..progress import Progress, silent
from ..readers.source import Columns, File
from . import checked

if TYPE_CHECKING:
    from ..grid.build import BuildReport


def build_grid(
    path: str | os.PathLike[str] | None = None,
    *,
    census: File | Sequence[File] = (),
    peas: int | Iterable[int] | None = None,
    download: str | None = None,
    boundaries: File | None = None,
    fcc_grid: File | Sequence[File] = (),
    fcc_points: File | Sequence[File] = (),
    columns: Columns | None = None,
    progress: Progress = silent,
) -> "BuildReport":
    """Build the chosen PEAs, or all, and keep the rest of any grid already there."""
    from ..grid import build  # it loads the GIS libraries, which a holdings file does not need

    files = checked.Files(None)
    return build.build_grid(
        checked.path(path, "The grid") if path else None,
        census=files.sources(census, "census"),
        peas=None if peas is None else checked.peas(peas),
        download=download,
        boundaries=files.optional_source(boundaries, "boundaries"),
        fcc_grid=files.sources(fcc_grid, "FCC grid"),
        fcc_points=files.sources(fcc_points, "FCC points"),
        columns=checked.columns(columns),
        progress=checked.progress(progress),
    )
