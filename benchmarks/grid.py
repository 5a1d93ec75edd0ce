"""The national grid from block groups, beside vectorized Shapely and a GeoPandas overlay.

Ours is the whole command, Alaska's coast included. The baselines skip their imports, and build
only in the contiguous states, where a cell costs least.
"""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from core.paths import DATA

from . import cases
from .measure import alone, command, header, row, timed

OVERLAY_PEAS = range(5, 411, 15)  # all of them would take minutes
SIDE = 2000


def _geopandas() -> tuple[float, int]:
    import geopandas
    import pandas as pd
    import shapely

    peas = geopandas.read_parquet(DATA / "pea_boundaries.parquet")
    table = pd.read_csv(cases.block_groups())
    places = geopandas.points_from_xy(table.LONGITUDE, table.LATITUDE, crs=4269)
    points = geopandas.GeoDataFrame(table[["POPULATION"]], geometry=places).to_crs(5070)

    def build(number: int) -> int:
        pea = peas[peas.pea == number].to_crs(5070)
        west, south, east, north = pea.total_bounds
        x, y = np.meshgrid(np.arange(west, east, SIDE), np.arange(south, north, SIDE))
        squares = shapely.box(x, y, x + SIDE, y + SIDE).ravel()
        cells = geopandas.overlay(geopandas.GeoDataFrame(geometry=squares, crs=5070), pea)
        joined = points.cx[west:east, south:north].sjoin(cells, predicate="within")
        cells["population"] = joined.groupby("index_right").POPULATION.sum()
        cells["point"] = cells.centroid.to_crs(4269)
        return len(cells)

    return timed(lambda: sum(map(build, OVERLAY_PEAS)))


def _shapely(threads: int, folder: Path) -> tuple[float, int]:
    """A prepared outline sorts the squares, and only those on the border are clipped."""
    import geopandas
    import pandas as pd
    import pyproj
    import shapely

    from core.grid.regions import CONTINENTAL, projection
    from core.readers import bundle

    albers = pyproj.Transformer.from_crs(4269, 5070, always_xy=True)

    def build(number: int, outline: shapely.Geometry, points: pd.DataFrame) -> int:
        outline = shapely.transform(outline, albers.transform, interleaved=False)
        shapely.prepare(outline)
        west, south, east, north = outline.bounds
        x, y = np.meshgrid(np.arange(west, east, SIDE), np.arange(south, north, SIDE))
        squares = shapely.box(x, y, x + SIDE, y + SIDE).ravel()
        kept = np.flatnonzero(shapely.intersects(outline, squares))
        border = ~shapely.contains_properly(outline, squares[kept])
        pieces = shapely.intersection(squares[kept[border]], outline)
        middles = np.column_stack((x.ravel()[kept], y.ravel()[kept])) + SIDE / 2
        middles[border] = shapely.get_coordinates(shapely.centroid(pieces))

        across, up = albers.transform(points.LONGITUDE.to_numpy(), points.LATITUDE.to_numpy())
        square = (up - south) // SIDE * x.shape[1] + (across - west) // SIDE
        at = np.searchsorted(kept, square).clip(max=len(kept) - 1)
        people, *moments = (
            np.bincount(at, points.POPULATION * value, len(kept)) for value in (1, across, up)
        )
        middles[people > 0] = (np.array(moments)[:, people > 0] / people[people > 0]).T
        longitude, latitude = albers.transform(middles[:, 0], middles[:, 1], direction="INVERSE")
        shapes = np.full(len(kept), None)
        shapes[border] = shapely.to_wkb(pieces)
        cells = {"square": kept, "people": people, "x": longitude, "y": latitude, "shape": shapes}
        pd.DataFrame(cells).to_parquet(folder / f"{number}.parquet")
        return len(kept)

    def nation() -> int:
        outlines = geopandas.read_parquet(DATA / "pea_boundaries.parquet").set_index("pea").geometry
        table = pd.read_csv(cases.block_groups())
        homes = {int(code): pea for code, pea in bundle.county_peas().items()}
        groups = table.groupby((table.STATEFP * 1000 + table.COUNTYFP).map(homes))
        jobs = [(n, outlines[n], own) for n, own in groups if projection(n) == CONTINENTAL]
        with ThreadPoolExecutor(threads) as pool:
            return sum(pool.map(lambda job: build(*job), jobs))

    return timed(nation)


def run() -> None:
    from core.grid.store import Grid

    path, folder = cases.SCRATCH / "block-groups.duckdb", cases.SCRATCH / "shapely"
    folder.mkdir()
    seconds, megabytes = command("build", "--census", cases.block_groups(), "--grid", path)
    cells = sum(record.cell_count for record in Grid(path).peas.values())
    rate = cells / seconds
    header("", "Cells", "Seconds", "Cells a second", "Ours is faster by")
    row("Ours, two threads", f"{cells:,}", f"{seconds:.1f}", f"{rate:,.0f}", "")

    def beside(name: str, seconds: float, cells: int) -> float:
        ratio = rate * seconds / cells
        row(name, f"{cells:,}", f"{seconds:.1f}", f"{cells / seconds:,.0f}", f"{ratio:.1f}")
        return ratio

    threaded = beside("Shapely, two threads", *alone(_shapely, 2, folder)[0])
    plain = beside("Shapely", *alone(_shapely, 1, folder)[0])
    overlay = beside("GeoPandas", *alone(_geopandas)[0])
    print(f"\nAgainst the fastest baseline: {min(threaded, plain, overlay):.1f} times.")
    print(f"Our peak memory: {megabytes:.0f} MB.")
