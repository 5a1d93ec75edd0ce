"""A full band's holdings, beside GeoPandas and plain NumPy.

Each side starts from the license file and the grid file, and ends with every incumbent's MHz-pops
by PEA, net of overlap. The baselines take whole-PEA licenses from the PEAs' totals, and test only
the RSAs, against only the cells with people. They check no input and explain no figure.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from core import Study
from core.grid.store import Grid

from . import cases
from .measure import alone, header, require, row, timed

Totals = dict[tuple[str, int], int]
Columns = dict[str, Any]
Join = Callable[[pd.DataFrame, Columns], tuple[Any, Any]]  # pairs of an RSA and a cell in it
_CORNERS = ["west", "south", "east", "north"]
_POPULATED = "SELECT pea, population, longitude, latitude FROM grid.cells WHERE population > 0"


def _ours(licenses: Path, grid: Path) -> Totals:
    study = Study(licenses=licenses, grid=grid)
    return {
        (name, holding.pea): int(holding.mhz_pops)
        for name in study.incumbents
        for holding in study.holdings(name).peas
    }


def _geopandas(rsas: pd.DataFrame, cells: Columns) -> tuple[Any, Any]:
    import geopandas
    import shapely

    boxes = geopandas.GeoSeries(shapely.box(*rsas[_CORNERS].to_numpy().T))
    points = geopandas.points_from_xy(cells["longitude"], cells["latitude"])
    cell, rsa = boxes.sindex.query(points)  # a box is its own envelope, so this needs no predicate
    return rsa, cell


def _numpy(rsas: pd.DataFrame, cells: Columns) -> tuple[Any, Any]:
    """Test each RSA against the cells of the PEAs whose extents it meets."""
    x, y = cells["longitude"], cells["latitude"]
    starts = np.flatnonzero(np.diff(cells["pea"], prepend=0))
    ends = [*starts[1:], len(x)]
    x0, y0, x1, y1 = (f.reduceat(v, starts) for f in (np.minimum, np.maximum) for v in (x, y))
    west, south, east, north = rsas[_CORNERS].to_numpy().T[:, :, None]
    near = (west <= x1) & (east >= x0) & (south <= y1) & (north >= y0)
    owners, found = [], []
    for rsa, at in zip(*near.nonzero(), strict=True):
        xs, ys = x[starts[at] : ends[at]], y[starts[at] : ends[at]]
        inside = (xs >= west[rsa]) & (xs <= east[rsa]) & (ys >= south[rsa]) & (ys <= north[rsa])
        owners.append(rsa)
        found.append(starts[at] + np.flatnonzero(inside))
    return np.repeat(owners, [len(own) for own in found]), np.concatenate(found)


def _baseline(join: Join, licenses: Path, grid: Path) -> Totals:
    table = pd.read_csv(licenses)
    store = Grid(grid)  # our own reader, which is faster than a new connection
    cells = store.query(_POPULATED)
    holder, names = pd.factorize(table["incumbent"])
    channel, channels = pd.factorize(table["channels"])
    is_rsa = table["pea"].isna().to_numpy()
    rsa, cell = join(table[is_rsa], cells)

    def people(owner: Any, size: int, at: Any) -> Any:
        """By owner and PEA."""
        bins = owner * 417 + cells["pea"][at]
        return np.bincount(bins, cells["population"][at], size * 417).reshape(size, 417)

    # A cell counts once on a channel: for each incumbent, and out of the PEA's license.
    slot, slots = cell * len(channels) + channel[is_rsa][rsa], len(channels)
    own, taken = pd.unique(slot * len(names) + holder[is_rsa][rsa]), pd.unique(slot)
    held = people(own % len(names), len(names), own // len(names) // slots)
    left = -people(taken % slots, slots, taken // slots)
    left[:, list(store.peas)] += [record.population for record in store.peas.values()]
    whole = table.assign(holder=holder, channel=channel)[~is_rsa][["holder", "channel", "pea"]]
    who, on, pea = whole.drop_duplicates().to_numpy(int).T
    np.add.at(held, (who, pea), left[on, pea])
    labels, figures = list(names), 50 * held[held > 0].astype(int)
    pairs = np.argwhere(held).tolist()
    return {(labels[at], pea): n for (at, pea), n in zip(pairs, figures.tolist(), strict=True)}


SIDES: dict[str, Callable[[Path, Path], Totals]] = {
    "Ours": _ours,
    "GeoPandas": partial(_baseline, _geopandas),
    "NumPy": partial(_baseline, _numpy),
}


def _measure(side: str, licenses: Path, grid: Path) -> tuple[float, Totals]:
    """The best of several runs, so that no side is charged for loading its libraries."""
    return timed(lambda: SIDES[side](licenses, grid), repeat=5)


def run() -> None:
    files = cases.licenses(), cases.national_grid()
    header("", "Seconds", "MHz-pops in all", "Peak memory")
    times, totals = [], []
    for side in SIDES:
        (seconds, found), megabytes = alone(_measure, side, *files)
        row(side, f"{seconds:.2f}", f"{sum(found.values()):,}", f"{megabytes:,.0f} MB")
        times.append(seconds)
        totals.append(found)
    ours, geopandas, numpy = times
    print(
        f"\nOurs takes {ours / geopandas:.2f} times GeoPandas and {ours / numpy:.2f} times NumPy."
    )
    require("all agree on every holding", totals[0] == totals[1] == totals[2])
