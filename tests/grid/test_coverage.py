import random
import shutil

import pytest

from core import InputError, build_grid
from core.grid import coverage
from core.grid.coverage import Coverage
from core.grid.database import DamagedGridError, attach, connect
from core.grid.store import Grid
from core.readers import limits
from core.rules.licenses import Area, Rectangle

ISLANDS = Area(rectangle=Rectangle(-68, 17, -64, 19))


@pytest.fixture(scope="module")
def islands(tmp_path_factory):
    return build_grid(tmp_path_factory.mktemp("islands") / "grid.duckdb", peas=[412, 414]).path


def edited(path, folder, sql):
    copy = shutil.copyfile(path, folder / "edited.duckdb")
    with connect() as db:
        attach(db, copy, "grid", write=True)
        db.execute(f"{sql}; CHECKPOINT grid")
    return Grid(copy)


def inside(cells, box):
    return [
        box.west <= x <= box.east and box.south <= y <= box.north
        for x, y in zip(cells.longitude, cells.latitude, strict=True)
    ]


@pytest.mark.parametrize("cells_a_query", [100, 10**6])
@pytest.mark.parametrize("order", ["pea, cell", "pea DESC, cell", "pea, hash(cell)", "hash(cell)"])
def test_boxes_hold_the_points_on_their_edges(order, cells_a_query, islands, tmp_path, monkeypatch):
    monkeypatch.setattr(coverage, "_CELLS_A_QUERY", cells_a_query)
    sql = f"CREATE OR REPLACE TABLE grid.cells AS FROM grid.cells ORDER BY {order}"
    grid, rng = edited(islands, tmp_path, sql), random.Random(1)
    cells = {pea: Grid(islands).cells(pea) for pea in grid.peas}
    areas = []
    for _ in range(20):
        corners = [(c, rng.randrange(len(c))) for c in rng.choices(list(cells.values()), k=2)]
        xs, ys = zip(*((c.longitude[at], c.latitude[at]) for c, at in corners), strict=True)
        areas.append(Area(rectangle=Rectangle(min(xs), min(ys), max(xs), max(ys))))
    found = Coverage(grid, areas)
    for area in areas:
        expected = {pea: inside(own, area.rectangle) for pea, own in cells.items()}
        assert {pea: found.cells(area, pea).tolist() for pea in cells} == expected
        assert found.peas(area) == {pea for pea in cells if any(expected[pea])}
    for reader in (found, Coverage(grid, [])):
        for pea, population in reader.populations(list(cells)).items():
            assert population.tolist() == cells[pea].population.tolist()


def test_a_box_across_the_180th_meridian_holds_both_sides(national):
    grid, area = Grid(national), Area(rectangle=Rectangle(175, 50, -175, 55))
    found = Coverage(grid, [area])
    (pea,) = found.peas(area)
    x, y = grid.cells(pea).longitude, grid.cells(pea).latitude
    expected = (abs(x) >= 175) & (y <= 55)
    assert set(x[expected] > 0) == {False, True}
    assert (found.cells(area, pea) == expected).all()


def test_a_missing_cell_is_damage(islands, tmp_path):
    grid = edited(islands, tmp_path, "DELETE FROM grid.cells WHERE cell = 3")
    with pytest.raises(DamagedGridError):
        Coverage(grid, [ISLANDS])


def test_too_many_covered_cells_are_refused(islands, monkeypatch):
    monkeypatch.setattr(limits, "COVERED_CELLS", 100)
    with pytest.raises(InputError, match="limit of 100 cells in RSAs"):
        Coverage(Grid(islands), [ISLANDS])
