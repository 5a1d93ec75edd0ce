"""Census points in bulk, with each person in them once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any

import numpy as np
import pyarrow.csv
from numpy.typing import NDArray

from ...errors import InputError
from ...paths import DATA
from ...rules.cells import Floats
from ...text import count, listing, people
from .. import limits

DEGREE = 10**7  # the Census gives seven decimals; as integers they add up exactly
# A point's level is the length of its GEOID.
BLOCK, BLOCK_GROUP, TRACT, COUNTY = 15, 12, 11, 5
LEVEL_NAMES = {BLOCK: "blocks", BLOCK_GROUP: "block groups", TRACT: "tracts", COUNTY: "counties"}


@dataclass(frozen=True, eq=False)
class Points:
    population: NDArray[np.int32]
    latitude: NDArray[np.int32]  # in 1 / DEGREE
    longitude: NDArray[np.int32]
    county: NDArray[np.int32]  # 0: none
    geoid: NDArray[np.int64]  # 0: none
    level: NDArray[np.int8]
    row: NDArray[np.int32]
    file: NDArray[np.int32]  # an index into `files`
    files: tuple[str, ...]

    @classmethod
    def of(cls, name: str, **arrays: NDArray[Any]) -> "Points":
        kinds = {"geoid": np.int64, "level": np.int8}
        arrays["file"] = np.zeros(len(arrays["row"]))
        sized = {key: array.astype(kinds.get(key, np.int32)) for key, array in arrays.items()}
        return cls(files=(name,), **sized)

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, which: NDArray[Any]) -> "Points":
        return replace(self, **{name: getattr(self, name)[which] for name in _ARRAYS})

    def place(self, at: int) -> str:
        return f"{self.files[self.file[at]]}, row {self.row[at]}"

    def describe(self) -> str:
        """How many, with their people, and where the largest are."""
        largest = np.argsort(-self.population, kind="stable")[:10]
        places = "; ".join(f"{self.place(at)}: {people(self.population[at])}" for at in largest)
        more = f"; and {len(self) - len(largest):,} more" if len(self) > len(largest) else ""
        total = int(self.population.sum(dtype=np.int64))
        return f"{count(len(self), 'census point')} with {people(total)} ({places}{more})"


_ARRAYS = [field.name for field in fields(Points) if field.name != "files"]


def joined(parts: Sequence[Points]) -> Points:
    files = list(dict.fromkeys(name for part in parts for name in part.files))
    arrays = {name: np.concatenate([getattr(part, name) for part in parts]) for name in _ARRAYS}
    arrays["file"] = np.concatenate(
        [
            np.array([files.index(name) for name in part.files], np.int32)[part.file]
            for part in parts
        ]
    )
    return Points(files=tuple(files), **arrays)


def once_each(points: Points, notices: list[str]) -> Points:
    """Drop repeats, and take people out of a larger unit where its smaller ones are given."""
    points = _without_repeats(points, notices)
    levels = [level for level in LEVEL_NAMES if (points.level == level).any()]
    for level in levels[1:]:
        coarse = np.flatnonzero((points.level == level) & (points.geoid > 0))
        if not len(coarse):
            continue
        coarse = coarse[np.argsort(points.geoid[coarse])]
        fine = np.flatnonzero(points.level > level)
        parent = points.geoid[fine] // 10 ** (points.level[fine].astype(np.int64) - level)
        at = np.searchsorted(points.geoid[coarse], parent).clip(max=len(coarse) - 1)
        inside = points.geoid[coarse[at]] == parent
        if not inside.any():
            continue
        population = points.population.astype(np.int64)
        np.subtract.at(population, coarse[at[inside]], population[fine[inside]])
        touched = np.unique(coarse[at[inside]])
        keep = np.ones(len(points), bool)
        keep[touched] = population[touched] > 0
        points = replace(points, population=population.astype(np.int32))[keep]
        notices.append(
            f"{len(touched):,} of the {LEVEL_NAMES[level]} were also given in smaller units. "
            "Their people count once, at the smaller units."
        )
    return points


def _without_repeats(points: Points, notices: list[str]) -> Points:
    identity = points.geoid * 16 + points.level
    unnamed = points.geoid == 0
    # A block with no number is known by its place; other unnamed points are all distinct.
    by_place = unnamed & (points.level == BLOCK)
    place = points.latitude[by_place].astype(np.int64) + 90 * DEGREE
    identity[by_place] = -1 - place * (361 * DEGREE) - points.longitude[by_place] - 180 * DEGREE
    named = np.flatnonzero(~unnamed | by_place)
    order = named[np.argsort(identity[named], kind="stable")]
    same = np.flatnonzero(np.diff(identity[order]) == 0)
    first, again = order[same], order[same + 1]
    differs = points.population[first] != points.population[again]
    if (conflict := np.flatnonzero(differs & ~unnamed[again])[: limits.PROBLEMS]).size:
        raise InputError(
            *(
                f"{points.place(b)}: GEOID {points.geoid[b]:0{points.level[b]}} is repeated with "
                f"{people(points.population[b])}, but {points.place(a)} has {points.population[a]}."
                for a, b in zip(first[conflict], again[conflict], strict=True)
            )
        )
    again = again[~differs]
    if not len(again):
        return points
    files = listing(points.files[at] for at in np.unique(points.file[again]))
    total = people(int(points.population[again].sum(dtype=np.int64)))
    notices.append(
        f"{count(len(again), 'census point')} with {total} in {files} were given twice, "
        "and count once."
    )
    keep = np.ones(len(points), bool)
    keep[again] = False
    return points[keep]


@cache
def zip_areas() -> Mapping[str, Floats]:
    """The bundled 2010 ZIP areas, by column. An island area's county has NaN for its `zcta`."""
    table = pyarrow.csv.read_csv(DATA / "zip_areas_2010.csv")
    return {name: np.asarray(table[name].to_numpy(), float) for name in table.column_names}
