"""Our counts beside truer ones, for seeded licenses on real census points."""

import math
import os
import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from core import build_grid
from core.grid.coverage import Coverage
from core.grid.regions import CONTINENTAL, SIDE, Fishnet
from core.grid.store import Grid
from core.paths import DATA
from core.readers import bundle
from core.rules.cells import Cells, Floats, Ints
from core.rules.licenses import Rectangle
from core.uncertainty.edges import Edges, measure

from . import cases

METROPOLITAN = range(1, 21)
BLOCK_GROUPS_IN_A_TRACT = 3
RECTANGLES = 4000


@dataclass(frozen=True)
class Sample:
    pea: int
    license: int  # the same in each PEA that one license reaches
    edges: Edges
    truth: float


@cache
def default_grid() -> Path:
    return Path(os.environ.get("RECONFIG39_TEST_GRID") or cases.national_grid())


@cache
def block_group_grid() -> Path:
    if built := os.environ.get("RECONFIG39_TEST_BG_GRID"):
        return Path(built)
    return build_grid(cases.SCRATCH / "groups.duckdb", census=[cases.block_groups()]).path


@cache
def _zip_areas() -> tuple[list[tuple[float, float]], list[int]]:
    table = pd.read_csv(DATA / "zip_areas_2010.csv").dropna()
    return list(zip(table.longitude, table.latitude, strict=True)), list(table.population.cumsum())


def town(rng: random.Random) -> tuple[float, float]:
    """Half are chosen by population, so mostly cities; the rest are mostly in the country."""
    places, cumulative = _zip_areas()
    return rng.choices(places, cum_weights=rng.choice([cumulative, None]))[0]


def rectangle(rng: random.Random, x: float, y: float) -> Rectangle:
    """9 to 155 km tall, with the place somewhere in its middle half."""
    up = math.exp(rng.uniform(math.log(0.04), math.log(0.7)))
    across = up * rng.uniform(0.8, 1.8)
    x, y = x + across * rng.uniform(-0.5, 0.5), y + up * rng.uniform(-0.5, 0.5)
    return Rectangle(*(round(edge, 4) for edge in (x - across, y - up, x + across, y + up)))


@cache
def _licenses() -> list[list[Rectangle]]:
    """One in four is two or three rectangles around the same town, on different channels."""
    rng = random.Random("rectangles")
    towns = [town(rng) for _ in range(RECTANGLES)]
    return [[rectangle(rng, *at) for _ in range(rng.choice([1] * 6 + [2, 3]))] for at in towns]


def _channels(areas: list[Rectangle], x: Floats, y: Floats) -> Ints:
    inside = [(x >= a.west) & (x <= a.east) & (y >= a.south) & (y <= a.north) for a in areas]
    return np.sum(inside, axis=0)


@cache
def _block_groups() -> pd.DataFrame:
    names = ["state", "county", "tract", "group", "people", "y", "x"]
    table = pd.read_csv(cases.block_groups(), header=0, names=names)
    table["county"] += 1000 * table.state
    table["pea"] = table.county.map({int(c): pea for c, pea in bundle.county_peas().items()})
    return table[table.people > 0]


def _centers(points: pd.DataFrame, *by: str) -> pd.DataFrame:
    """Each group's people at their weighted mean, as the guide finds an internal point."""
    weighted = points.assign(x=points.x * points.people, y=points.y * points.people)
    sums = weighted.groupby(list(by))[["people", "x", "y"]].sum().reset_index()
    return sums.assign(x=sums.x / sums.people, y=sums.y / sums.people)


def _squared(points: pd.DataFrame, net: Fishnet) -> pd.DataFrame:
    row, col = net.square(*net.to_meters(points.x.to_numpy(), points.y.to_numpy()))
    return points.assign(row=row, col=col)


def _shifted(net: Fishnet, rng: random.Random) -> Fishnet:
    return Fishnet(net.crs, net.x + rng.uniform(0, SIDE), net.y + rng.uniform(0, SIDE))


def _laid(points: pd.DataFrame, net: Fishnet, land: Cells) -> Cells:
    """The same cells with other people in them. A point outside them goes to the nearest."""
    points = _squared(points, net)
    at = pd.MultiIndex.from_arrays([land.row, land.col]).get_indexer(
        pd.MultiIndex.from_frame(points[["row", "col"]])
    )
    for stray in np.flatnonzero(at < 0):
        row, col = points.row.iloc[stray], points.col.iloc[stray]
        at[stray] = np.argmin(np.hypot(land.row - row, land.col - col))
    found = _centers(points.assign(cell=at), "cell")
    people, y, x = np.zeros(len(land), np.int64), land.latitude.copy(), land.longitude.copy()
    people[found.cell], y[found.cell], x[found.cell] = found.people, found.y, found.x
    return Cells(land.pea, land.row, land.col, people, y, x)


def _sample(license_: int, ours: Cells, held: Ints, people: Ints, truly: Ints) -> Iterator[Sample]:
    """`held` is the channels in our cells, and `truly` those that the true `people` have."""
    if span := np.ptp(held):
        edges = measure(ours.row, ours.col, ours.population, held)
        truth = int(people @ (truly - held.min())) / span * edges.population / people.sum()
        yield Sample(ours.pea, license_, edges, truth)


def _rectangles(ours: Cells, truth: pd.DataFrame) -> Iterator[Sample]:
    west, east = ours.longitude.min(), ours.longitude.max()
    south, north = ours.latitude.min(), ours.latitude.max()
    people, x, y = (truth[name].to_numpy() for name in ("people", "x", "y"))
    for number, areas in enumerate(_licenses()):
        for a in areas:
            if a.west <= east and a.east >= west and a.south <= north and a.north >= south:
                held = _channels(areas, ours.longitude, ours.latitude)
                yield from _sample(number, ours, held, people, _channels(areas, x, y))
                break


def _counties(ours: Cells, county: Ints, points: pd.DataFrame) -> Iterator[Sample]:
    """A true cell goes with the county of the point nearest its internal point."""
    rng, codes = random.Random(f"counties {ours.pea}"), np.unique(county).tolist()
    pairs = _centers(points, "row", "col").merge(points, on=["row", "col"], suffixes=("", "_"))
    pairs["gap"] = np.hypot(pairs.x - pairs.x_, pairs.y - pairs.y_)
    truth = pairs.sort_values("gap", kind="stable").drop_duplicates(["row", "col"])
    for _ in range(min(len(codes) - 1, 6)):
        chosen = rng.sample(codes, rng.choice([1, rng.randrange(1, len(codes))]))
        held, truly = (np.isin(c, chosen).astype(np.int64) for c in (county, truth.county))
        yield from _sample(-1, ours, held, truth.people.to_numpy(), truly)


def national() -> dict[str, list[Sample]]:
    """By what our count is made from. The truth is block groups on a shifted fishnet."""
    grid, rng = Grid(default_grid()), random.Random("shifts")
    coverage = Coverage(grid, [])
    found: dict[str, list[Sample]] = defaultdict(list)
    for pea, groups in _block_groups().groupby("pea"):
        net, land = grid.peas[pea].fishnet, grid.cells(pea)
        shifted = _squared(groups, _shifted(net, rng))
        truth = _centers(shifted, "row", "col")
        tracts = _centers(groups, "county", "tract")
        sources = {
            "ZIP areas": land,
            "Tract centers": _laid(tracts, net, land),
            "County centers": _laid(_centers(groups, "county"), net, land),
        }
        if pea in METROPOLITAN:
            sources["Metropolitan block groups"] = _laid(groups, net, land)
        else:
            thinned = tracts.assign(people=-(-tracts.people // BLOCK_GROUPS_IN_A_TRACT))
            sources["Tracts, scaled to block groups"] = _laid(thinned, net, land)
        for name, ours in sources.items():
            found[name] += _rectangles(ours, truth)
        found["ZIP areas, counties"] += _counties(land, coverage.counties(pea), shifted)
    return found


def providence() -> dict[str, list[Sample]]:
    """The city stands for a PEA. The truth is its blocks, on another fishnet than ours."""
    path = cases.block_groups().with_name("providence_blocks_2010.csv")
    blocks = pd.read_csv(path, header=0, names=["geoid", "y", "x", "people"])
    blocks = blocks[blocks.people > 0].assign(group=blocks.geoid // 1000)
    sources = {"Providence blocks": blocks, "Providence block groups": _centers(blocks, "group")}
    rng = random.Random("providence")
    found: dict[str, list[Sample]] = defaultdict(list)
    for trial in range(60):
        net = _shifted(Fishnet(CONTINENTAL), rng)
        land = _centers(_squared(blocks, net), "row", "col")
        cells = Cells(trial, *(land[c].to_numpy() for c in ("row", "col", "people", "y", "x")))
        laid = {name: _laid(points, net, cells) for name, points in sources.items()}
        truth = _centers(_squared(blocks, _shifted(net, rng)), "row", "col")
        people, x, y = (truth[name].to_numpy() for name in ("people", "x", "y"))
        for _ in range(20):
            areas = [_across(rng, blocks)]
            for name, ours in laid.items():
                held = _channels(areas, ours.longitude, ours.latitude)
                found[name] += _sample(-1, ours, held, people, _channels(areas, x, y))
    return found


def _across(rng: random.Random, city: pd.DataFrame) -> Rectangle:
    """A rectangle with a side or a corner in the city."""
    x, y = rng.uniform(city.x.min(), city.x.max()), rng.uniform(city.y.min(), city.y.max())
    west, east = rng.choice([(x, 180), (-180, x), (-180, 180)])
    south, north = rng.choice([(y, 90), (-90, y), (-90, 90)])
    return Rectangle(west, south, east, north)
