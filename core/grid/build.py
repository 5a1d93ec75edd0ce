"""Build a grid, and say what a user should know about it."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..errors import InputError
from ..paths import default_grid
from ..progress import Progress, silent
from ..readers import bundle
from ..readers.geography.boundaries import BUNDLED, bundled_peas, read_boundaries
from ..readers.geography.census import read_census
from ..readers.geography.geoids import FAR_DEGREES
from ..readers.geography.points import DEGREE, Points
from ..readers.source import Columns, File, Source
from ..readers.tables import headers
from ..rules.cells import Ints
from ..text import pea_list
from . import database
from .assign import assign
from .database import BuiltPea, DamagedGridError, unreadable
from .populate import populate
from .store import Grid, stamp
from .writer import building, replace, write

Boundaries = Mapping[int, BaseGeometry]


@dataclass(frozen=True)
class BuildReport:
    path: Path
    built: tuple[int, ...]  # PEAs
    kept: tuple[int, ...]  # from the earlier grid
    cells: int  # in the built PEAs
    population: int
    notices: tuple[str, ...]
    fingerprint: str  # of the whole grid, kept PEAs too


def ensure(path: Path, progress: Progress) -> Grid:
    """Open a grid, first building the default one if there is none."""
    path = path.resolve()
    if not exists(path):
        with building(path, progress) as draft:
            if not exists(path):  # unless another process built it while we waited
                outlines = bundled_peas()
                with closing(populate(outlines, sorted(outlines), None, {}, progress)) as coming:
                    write(draft, coming, outlines, BUNDLED, None)
                progress("Saving the grid", 0)
                replace(path, draft)
                progress("Saving the grid", 1)
    return _opened(path, stamp(path))


@lru_cache(maxsize=1)
def _opened(path: Path, version: object) -> Grid:
    """Studies share it, since the cells and shapes that it keeps take tens of megabytes."""
    return Grid(path)


def build_grid(
    path: str | os.PathLike[str] | None = None,
    *,
    census: Sequence[File] = (),
    peas: Iterable[int] | None = None,
    download: str | None = None,
    boundaries: File | None = None,
    fcc_grid: Sequence[File] = (),
    fcc_points: Sequence[File] = (),
    columns: Columns | None = None,
    progress: Progress = silent,
) -> BuildReport:
    """Build the chosen PEAs, or all, and keep the rest of any grid already there."""
    path = Path(path or default_grid()).resolve()
    importing = bool(fcc_grid or fcc_points)
    if importing and (census or download):
        raise InputError(
            "The FCC's grid has its own population. Leave out --census and --download."
        )
    named = headers.checked(columns)
    if named and not (importing or census or boundaries):
        raise InputError("--column needs a file: give --census, --boundaries or --fcc-grid.")
    census = [Source.of(file).with_columns(named) for file in census]
    if boundaries:
        boundaries = Source.of(boundaries).with_columns(named)
    notices: list[str] = []
    chosen = None if peas is None else set(peas)
    with building(path, progress) as draft:
        found = _previous(path)
        previous = found  # the grid to keep other PEAs from, if they still fit
        damaged = not found and exists(path)
        outlines, outline_source = _boundaries(boundaries, previous, notices)
        wanted = _wanted(chosen, outlines, notices)
        earlier = dict(previous.peas) if previous else {}
        if boundaries and previous and dict(outlines) != previous.boundaries:
            if chosen and earlier.keys() - chosen:
                raise InputError(
                    f"Other boundaries move every cell, so the rest of {path} cannot be kept. "
                    "Leave out --pea, or name a new file with --grid."
                )
            previous = None

        if importing:
            fields = dict(reversed(named))  # each role's first header
            built = _import(fcc_grid, fcc_points, fields, chosen, notices, progress)
            write(draft, built, outlines, outline_source, previous)
        else:
            files: list[File] = [*census, *_download(download, wanted, progress)]
            points, members = _census(files, outlines, wanted, notices, progress)
            if files:
                wanted = _refined(wanted, members, previous, notices)
            with closing(populate(outlines, wanted, points, members, progress)) as coming:
                built = write(draft, coming, outlines, outline_source, previous)
            if points is not None:
                notices += far_points(points, members, outlines)
        if not built:
            raise InputError(
                "Nothing to build: the files have no data in the chosen PEAs.", *notices
            )
        refined_before = {pea for pea, record in earlier.items() if record.method != "zip areas"}
        notices += differences(built, refined_before)
        progress("Saving the grid", 0)
        records = [one.record for one in built]
        numbers = sorted(record.pea for record in records)
        kept = previous.fingerprints(earlier.keys() - numbers) if previous else {}
        if found:
            found.query("SELECT 1")  # raises if another program has opened or changed it since
        dropped = earlier.keys() - numbers - kept.keys()
        notices += losses(numbers, outlines.keys(), dropped, damaged=damaged)
        notices += replace(path, draft, _keep_as(damaged, bool(dropped)))
        progress("Saving the grid", 1)
    fresh = {one.record.pea: database.pea_fingerprint(one) for one in built}
    return BuildReport(
        path,
        tuple(numbers),
        tuple(kept),
        sum(record.cell_count for record in records),
        sum(record.population for record in records),
        tuple(notices),
        database.grid_fingerprint({**kept, **fresh}),
    )


def _keep_as(is_damaged: bool, has_more_peas: bool) -> str | None:
    """The earlier grid is set aside under this suffix if it holds what the new one may lack."""
    if is_damaged:
        return "damaged"
    return "old" if has_more_peas else None


def exists(path: Path) -> bool:
    """As Path.exists, but a folder that cannot be entered gets a clear error."""
    try:
        path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return False
    except OSError as error:
        raise unreadable(path, error) from error
    return True


def _previous(path: Path) -> Grid | None:
    """The grid that is there, unless it is damaged. Any other fault stops the build."""
    if not exists(path):
        return None
    try:
        grid = Grid(path)
        grid.verify()
    except DamagedGridError:
        return None
    return grid


def _boundaries(
    file: File | None, previous: Grid | None, notices: list[str]
) -> tuple[Boundaries, str]:
    if file:
        loaded = read_boundaries(Source.of(file))
        notices += loaded.notices
        return loaded.value, Source.of(file).base_name
    if previous:
        return previous.boundaries, previous.meta["boundaries"]
    return bundled_peas(), BUNDLED


def _wanted(chosen: set[int] | None, outlines: Boundaries, notices: list[str]) -> list[int]:
    if chosen is None:
        return sorted(outlines)
    if unknown := chosen - outlines.keys() - {bundle.GULF_OF_MEXICO}:
        raise InputError(f"There is no boundary for {pea_list(unknown)}.")
    if bundle.GULF_OF_MEXICO in chosen:
        notices.append("PEA 416 (Gulf of Mexico) has no people and no cells.")
    return sorted(chosen & outlines.keys())


def _download(kind: str | None, peas: list[int], progress: Progress) -> list[Path]:
    if not kind:
        return []
    from ..readers.geography.download import download  # loads a web library

    return download(kind, peas, progress)


def _import(
    cells: Sequence[File],
    points: Sequence[File],
    columns: Mapping[str, str],
    chosen: set[int] | None,
    notices: list[str],
    progress: Progress,
) -> list[BuiltPea]:
    from ..readers.geography.fcc_grid import read_fcc_grid  # loads GeoPandas
    from .imported import import_grid

    layers = read_fcc_grid([*map(Source.of, cells)], [*map(Source.of, points)], columns, progress)
    built = import_grid(*layers, chosen, notices, progress)
    if absent := (chosen or set()) - {one.record.pea for one in built} - {bundle.GULF_OF_MEXICO}:
        raise InputError(f"The --fcc-grid files have no cells in {pea_list(absent)}.")
    return built


def _census(
    files: Sequence[File],
    outlines: Boundaries,
    wanted: list[int],
    notices: list[str],
    progress: Progress,
) -> tuple[Points | None, dict[int, Ints]]:
    """The points, and the indexes of each wanted PEA's own."""
    if not files:
        return None, {}
    loaded = read_census([Source.of(file) for file in files], progress)
    points = loaded.value
    notices += loaded.notices
    homes = assign(points, outlines, notices)
    order = np.argsort(homes, kind="stable")
    ends = np.cumsum(np.bincount(homes, minlength=len(bundle.peas()) + 1))
    members = {pea: order[ends[pea - 1] : ends[pea]] for pea in wanted if ends[pea] > ends[pea - 1]}
    others = (homes > 0) & ~np.isin(homes, wanted)
    if others.any():
        notices.append(
            f"Census points in PEAs that were not chosen were left out: {others.sum():,}, "
            f"with {points.population[others].sum(dtype=np.int64):,} people."
        )
    return points, members


def _refined(
    wanted: list[int], members: Mapping[int, Ints], previous: Grid | None, notices: list[str]
) -> list[int]:
    """A PEA with no supplied point stays as the grid has it, or else gets the default."""
    kept = {pea for pea in wanted if pea not in members and previous and pea in previous.peas}
    if kept:
        notices.append(f"No census point lies in {pea_list(kept)}: kept as the grid had them.")
    if fallen := set(wanted) - kept - members.keys():
        notices.append(
            f"No census point lies in {pea_list(fallen)}: the approximate default is used there."
        )
    return [pea for pea in wanted if pea not in kept]


def far_points(
    points: Points, members: Mapping[int, Ints], outlines: Mapping[int, BaseGeometry]
) -> list[str]:
    """A county code outranks coordinates, which could hide a mistyped one."""
    far = [np.zeros(0, np.int64)]
    for pea, at in members.items():
        west, south, east, north = outlines[pea].bounds
        x, y = points.longitude[at] / DEGREE, points.latitude[at] / DEGREE
        beyond = np.maximum.reduce([west - x, x - east, south - y, y - north])
        far.append(at[(beyond > FAR_DEGREES) & (points.population[at] > 0)])
    strays = points[np.concatenate(far)]
    if not len(strays):
        return []
    return [f"Far from the county's PEA, and put in its nearest cell: {strays.describe()}."]


def differences(built: list[BuiltPea], refined_before: set[int]) -> list[str]:
    """Totals that are not the official ones, and census data that a build replaced."""
    records = [one.record for one in built]
    measured = [record for record in records if record.method != "zip areas"]
    notices = []
    for record in measured:
        pea = bundle.peas()[record.pea]
        if record.population != pea.population:
            notices.append(
                f"{pea.label} has {record.population:,} people in this grid; its official "
                f"population is {pea.population:,}."
            )
    if measured:
        exact = len(measured) - len(notices)
        notices.append(
            f"{exact} of {len(measured)} PEAs with supplied data match their official total."
        )
    if lost := refined_before & {r.pea for r in records if r.method == "zip areas"}:
        notices.append(
            f"{pea_list(lost)} had census data, and went back to the approximate default."
        )
    return notices


def losses(
    built: Collection[int], possible: Collection[int], dropped: Collection[int], *, damaged: bool
) -> list[str]:
    """What the earlier grid had, or may have had, that the new one lacks."""
    if dropped:
        return [f"The new grid lacks {pea_list(dropped)}, which the earlier one had."]
    if not damaged:
        return []
    notices = [
        "The earlier grid was damaged, so nothing was kept from it: "
        "no other PEA, census data or boundaries."
    ]
    if len(built) < len(possible):
        notices.append(
            f"The new grid has only {pea_list(built)}. For the whole country, build it again "
            "without --pea."
        )
    return notices
