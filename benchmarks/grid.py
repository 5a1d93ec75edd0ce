"""The national grid from block groups, beside a GeoPandas fishnet, overlay and spatial join."""

import numpy as np

from . import cases
from .measure import alone, command, header, row, target, timed

BASELINE_PEAS = range(5, 411, 15)  # its rate on these stands for the nation's


def _baseline() -> tuple[float, int]:
    import geopandas
    import pandas as pd
    import shapely

    from core.paths import DATA

    peas = geopandas.read_parquet(DATA / "pea_boundaries.parquet")
    table = pd.read_csv(cases.block_groups())
    places = geopandas.points_from_xy(table.LONGITUDE, table.LATITUDE, crs=4269)
    points = geopandas.GeoDataFrame(table[["POPULATION"]], geometry=places).to_crs(5070)

    def build(number: int) -> int:
        pea = peas[peas.pea == number].to_crs(5070)
        west, south, east, north = pea.total_bounds
        x, y = np.meshgrid(np.arange(west, east, 2000), np.arange(south, north, 2000))
        squares = shapely.box(x, y, x + 2000, y + 2000).ravel()
        cells = geopandas.overlay(geopandas.GeoDataFrame(geometry=squares, crs=5070), pea)
        joined = points.cx[west:east, south:north].sjoin(cells, predicate="within")
        cells["population"] = joined.groupby("index_right").POPULATION.sum()
        cells["point"] = cells.centroid.to_crs(4269)
        return len(cells)

    return timed(lambda: sum(map(build, BASELINE_PEAS)))


def run() -> bool:
    from core.grid.store import Grid

    path = cases.SCRATCH / "block-groups.duckdb"
    seconds, megabytes = command("build", "--census", cases.block_groups(), "--grid", path)
    cells = sum(record.cell_count for record in Grid(path).peas.values())
    (their_seconds, their_cells), _ = alone(_baseline)
    header("", "Cells", "Seconds", "Cells a second", "Peak memory")
    row("Ours", f"{cells:,}", f"{seconds:.1f}", f"{cells / seconds:,.0f}", f"{megabytes:.0f} MB")
    rate = their_cells / their_seconds
    row("GeoPandas", f"{their_cells:,}", f"{their_seconds:.1f}", f"{rate:,.0f}", "")
    ratio = cells / seconds / rate
    return target(
        f"at least 10 times the rate ({ratio:.1f}), under 2 GB", ratio >= 10 and megabytes < 2000
    )
