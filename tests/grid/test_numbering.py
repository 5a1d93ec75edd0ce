"""An imported grid's rows and columns, whichever way they run, against its own shapes."""

import geopandas
import numpy as np
import pytest
import shapely
from support import layer_bytes, problems, source

from core import build_grid
from core.grid.places import Places
from core.grid.store import Grid

X, Y = -800_123.0, 960_456.0  # in PEA 411, and not on our fishnet
ROW, COL = np.divmod(np.arange(12), 4)  # from the bottom, and from the left
COLUMNS = {"row": "R", "col": "C"}


def published(row, col, side=2000, turn=0, ids=range(12)):
    """Twelve cells with 0 to 11 people, and the middle of each in degrees."""
    squares = shapely.box(
        X + COL * side, Y + ROW * side, X + (COL + 1) * side, Y + (ROW + 1) * side
    )
    shapes = geopandas.GeoSeries(squares, crs=5070).rotate(turn, origin=(X, Y))
    middles = shapes.centroid.to_crs(4269)
    cells = geopandas.GeoDataFrame({"PEA": 411, "R": row, "C": col, "K": ids}, geometry=shapes)
    points = geopandas.GeoDataFrame({"POP": range(12), "K": range(12)}, geometry=middles)
    files = {
        "fcc_grid": [source(layer_bytes(cells, ".zip"), "grid.zip")],
        "fcc_points": [source(layer_bytes(points, ".zip"), "points.zip")],
    }
    return files, middles


@pytest.mark.parametrize(
    ("row", "col", "shape", "is_turned"),
    [
        (ROW + 70, COL + 5, {}, False),
        (70 - ROW, COL, {}, True),
        (ROW, 9 - COL, {}, True),
        (COL + 1, 3 - ROW, {}, True),  # the guide's i and j
        (70 - ROW, COL, {"side": 2600}, True),
        (70 - ROW, COL, {"turn": 20}, True),  # squares in a projection that is not ours
    ],
)
def test_each_site_finds_its_own_cell(row, col, shape, is_turned, tmp_path):
    files, middles = published(row, col, **shape)
    report = build_grid(tmp_path / "g.duckdb", **files, columns=COLUMNS)
    grid = Grid(report.path)
    cells = grid.cells(411)
    assert cells.population[Places(grid, middles.x, middles.y).cells(411)].tolist() == [*range(12)]
    assert (cells.row - cells.row[0]).tolist() == ROW.tolist()
    assert (cells.col - cells.col[0]).tolist() == COL.tolist()
    assert any("run the other way" in notice for notice in report.notices) == is_turned


@pytest.mark.parametrize(
    ("side", "cause"),
    [
        (2000, "grid.zip, feature 1: row 0 and column 3 are not where its shape is"),
        (2600, "grid.zip, feature 2: it touches feature 1, but"),
    ],
)
def test_numbers_that_the_shapes_contradict(side, cause, tmp_path):
    swapped = COL[[3, 1, 2, 0, *range(4, 12)]]
    files, _ = published(ROW, swapped, side)
    assert cause in problems(build_grid, tmp_path / "g.duckdb", **files, columns=COLUMNS)[0]


def test_ids_that_the_shapes_contradict(tmp_path):
    files, _ = published(ROW, COL, ids=range(11, -1, -1))
    found = problems(build_grid, tmp_path / "g.duckdb", **files, columns={"id": "K"})
    assert "feature 1: the point with this cell's id lies outside it" in found[0]


def test_the_two_files_in_each_others_place(tmp_path):
    files, _ = published(ROW, COL)
    swapped = {"fcc_grid": files["fcc_points"], "fcc_points": files["fcc_grid"]}
    assert "points.zip has no polygons" in problems(build_grid, tmp_path / "g.duckdb", **swapped)[0]
