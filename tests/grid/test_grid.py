import csv
import random
from collections import defaultdict

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from support import problems, source

from core import Study, build_grid
from core.grid import mesh
from core.grid.populate import apportion
from core.grid.regions import Fishnet
from core.grid.store import Grid
from core.paths import DATA

OFFICIAL = {
    int(r["pea"]): int(r["population"])
    for r in csv.DictReader((DATA / "peas.csv").read_text("utf-8").splitlines())
}
BOUNDARIES = geopandas.read_parquet(DATA / "pea_boundaries.parquet").set_index("pea")
ALBERS = "+proj=aea +lat_1={} +lat_2={} +lat_0={} +lon_0={} +datum=NAD83"
ELSEWHERE = [42, 212, 264, 298, 360, 412, 413, 414, 415]
REGIONS = {
    21: ("EPSG:5070", [pea for pea in range(1, 416) if pea not in ELSEWHERE]),
    212: ("EPSG:3338", [212, 264, 298, 360]),
    42: ("ESRI:102007", [42]),
    414: (ALBERS.format(8, 18, 3, -66), [412, 414]),
    413: (ALBERS.format(13, 20, 13, 145), [413]),
    415: (ALBERS.format(-14, -12, -15, -170), [415]),
}


def built(tmp_path, rows, pea=411):
    table = "geoid,population,latitude,longitude\n" + "\n".join(",".join(map(str, r)) for r in rows)
    report = build_grid(tmp_path / "g.duckdb", census=[source(table)], peas=[pea])
    return report, Grid(report.path)


def test_the_default_grid_has_every_peas_official_population(national):
    grid = Grid(national)
    sums = grid.query("SELECT pea, sum(population)::BIGINT AS n FROM grid.cells GROUP BY pea")
    assert dict(zip(sums["pea"], sums["n"], strict=True)) | {416: 0} == OFFICIAL
    assert grid.peas[298].cell_count == 236_499
    assert round(sum(record.cell_count for record in grid.peas.values()), -4) == 2_440_000


@pytest.mark.parametrize("pea", REGIONS)
def test_cells_are_a_plain_overlay_and_hold_their_points(pea, national):
    crs, members = REGIONS[pea]
    projected = BOUNDARIES.loc[members].to_crs(crs)
    (x, y), outline = projected.total_bounds[:2], projected.geometry[pea]
    west, south, east, north = ((np.array(outline.bounds) - (x, y, x, y)) // 2000).astype(int)
    row, col = (a.ravel() for a in np.mgrid[south : north + 1, west : east + 1])
    squares = shapely.box(
        x + col * 2000, y + row * 2000, x + col * 2000 + 2000, y + row * 2000 + 2000
    )
    shapely.prepare(outline)
    near = np.flatnonzero(shapely.intersects(outline, squares))
    pieces = shapely.intersection(squares[near], outline)
    near, pieces = near[shapely.area(pieces) > 0], pieces[shapely.area(pieces) > 0]

    grid = Grid(national)
    cells = grid.cells(pea)
    assert (cells.row.tolist(), cells.col.tolist()) == (row[near].tolist(), col[near].tolist())
    assert grid.mesh(pea).area == pytest.approx(shapely.area(pieces), abs=0.01)
    to_meters = pyproj.Transformer.from_crs(4269, crs, always_xy=True).transform
    points = shapely.points(*to_meters(cells.longitude, cells.latitude))
    assert shapely.intersects(pieces, points).all()
    middles = shapely.centroid(pieces)
    assert (shapely.distance(points, middles) - shapely.distance(pieces, middles)).max() < 1


def test_an_outline_on_the_fishnets_own_lines():
    shape = shapely.Polygon([(0, 0), (6000, 0), (6000, 2000), (4000, 4000), (0, 4000)])
    cut = mesh.cut(shape, Fishnet("EPSG:5070"))
    assert list(zip(cut.row, cut.col, strict=True)) == [
        (0, 0),
        (0, 1),
        (0, 2),
        (1, 0),
        (1, 1),
        (1, 2),
    ]
    assert cut.area.tolist() == [4e6] * 5 + [2e6]


def test_a_faulty_quick_clip_is_noticed(monkeypatch):
    monkeypatch.setattr(shapely, "clip_by_rect", lambda *_: shapely.Polygon())
    assert mesh.cut(shapely.box(0, 0, 3000, 1000), Fishnet("EPSG:5070")).area.tolist() == [2e6, 1e6]


def test_internal_points_by_hand(tmp_path):
    rows = [
        ("", 30, 31.5001, -104.5001),
        ("", 10, 31.5005, -104.5009),
        ("", 0, 31.5003, -104.5002),
        ("", 7, 31.2345678, -104.7654321),
        ("", 0, 31.3, -104.3),  # alone, so the guide makes it the internal point
        ("", 0, 31.4001, -104.4001),
        ("", 0, 31.4002, -104.4002),
    ]
    _, grid = built(tmp_path, rows)
    cells = grid.cells(411)

    def cell(latitude, longitude):
        at = grid.locate(latitude, longitude)[1]
        return cells.population[at], cells.latitude[at], cells.longitude[at]

    assert cell(31.5001, -104.5001) == (40, 31.5002, -104.5003)
    assert cell(31.2345678, -104.7654321) == (7, 31.2345678, -104.7654321)
    assert cell(31.3, -104.3) == (0, 31.3, -104.3)
    net = grid.peas[411].fishnet
    _, latitude, longitude = cell(31.4001, -104.4001)
    x, y = net.to_meters(longitude, latitude)
    assert ((x - net.x) % 2000, (y - net.y) % 2000) == pytest.approx((1000, 1000), abs=0.01)


def test_county_codes_outrank_coordinates_and_strays_are_reported(tmp_path):
    rows = [
        ("48109", 5, 32.2, -104.5),  # Culberson County's code, but a place in New Mexico
        ("", 11, 32.2, -104.5),
        ("", 13, 31.5, -104.5),
        ("", 17, 25.0, -90.0),
    ]
    report, grid = built(tmp_path, rows)
    cells = grid.cells(411)
    assert sorted(cells.population[cells.population > 0]) == [5, 13]
    assert cells.latitude[cells.population == 5][0] == pytest.approx(32.0, abs=0.001)
    assert any("file.csv, row 5: 17 people" in notice for notice in report.notices)
    assert any("left out: 1, with 11 people" in notice for notice in report.notices)
    assert any(
        "has 18 people in this grid; its official population is 5,874" in n for n in report.notices
    )


def test_a_point_far_from_its_county_counts_with_a_notice(tmp_path):
    report, _ = built(tmp_path, [("481099503001", 5, 41.5, -104.5)])
    assert report.population == 5
    assert report.notices[0].startswith("Far from the county's PEA")


def test_a_point_offshore_joins_the_pea_within_ten_kilometers(tmp_path):
    report, _ = built(tmp_path, [("", 3, 17.65, -64.75), ("", 4, 17.5, -64.75)], 414)
    assert report.population == 3


def test_no_person_is_lost_in_gridding(tmp_path):
    rng = random.Random(10)
    rows = [
        (
            rng.choice(["", "78010"]),
            rng.randint(0, 500),
            rng.uniform(17.71, 17.77),
            rng.uniform(-64.9, -64.6),
        )
        for _ in range(2000)
    ]
    report, grid = built(tmp_path, rows, 414)
    assert report.population == grid.cells(414).population.sum() == sum(row[1] for row in rows)


def test_the_aleutians_keep_their_hemispheres(national):
    longitude = Grid(national).cells(264).longitude
    assert ((longitude > 172) | (longitude < -140)).all()
    assert longitude.max() > 179


def test_apportioning_by_largest_remainder():
    assert apportion(np.array([1.0, 1.0, 0.0, 2.5]), 10).tolist() == [2, 2, 0, 6]


def test_refining_keeps_the_rest_and_each_pea_records_its_source(tmp_path):
    path = tmp_path / "g.duckdb"
    table = source("population,lat,lon\n9,17.72,-64.8", "mine.csv")
    build_grid(path, census=[table], peas=[414, 415])
    sources = {pea: record.source for pea, record in Grid(path).peas.items()}
    assert sources == {414: "mine.csv", 415: "2010 ZIP areas (bundled)"}
    report, grid = built(tmp_path, [("", 13, 31.5, -104.5)])
    assert (report.built, report.kept) == ((411,), (414, 415))
    assert [grid.cells(pea).population.sum() for pea in (411, 414, 415)] == [13, 9, 55_519]
    assert "went back to the approximate default" in build_grid(path, peas=[414]).notices[0]


def test_a_missing_pea_is_named_only_for_those_who_need_it(tmp_path):
    path = build_grid(tmp_path / "g.duckdb", peas=[411]).path
    table = "incumbent,pea,north,south,west,east\nA,411\nB,20\nC,,32.2,31.5,-104.6,-104.4"
    study = Study(licenses=source(table), grid=path)
    assert study.holdings("A").peas[0].mhz_pops == 5_874 * 50
    assert "B needs PEA 20, which the grid" in problems(study.holdings, "B")[0]
    assert "C needs PEA" in problems(study.holdings, "C")[0]


def test_block_groups_give_official_totals_and_every_sample_result(test_data, tmp_path):
    path = build_grid(tmp_path / "g.duckdb", census=[test_data / "CenPop2010_Mean_BG.txt"]).path
    peas = Grid(path).peas
    assert {pea: record.population for pea, record in peas.items()} | {416: 0} == OFFICIAL
    assert [pea for pea in peas if peas[pea].method != "block groups"] == [413, 414, 415]
    study = Study(grid=path)
    for name in study.incumbents:
        result = study.option1(name)
        assert result.proof.proven
        if footprint := study.footprint(result):
            assert footprint.population >= footprint.target_population
            assert study.shape(footprint).is_valid


def test_providence_blocks_against_plain_arithmetic(test_data, tmp_path):
    file = test_data / "providence_blocks_2010.csv"
    cells = Grid(build_grid(tmp_path / "g.duckdb", census=[file], peas=[7]).path).cells(7)
    x, y = BOUNDARIES.loc[REGIONS[21][1]].to_crs(5070).total_bounds[:2]
    to_meters = pyproj.Transformer.from_crs(4269, 5070, always_xy=True).transform
    expected = defaultdict(int)
    for block in csv.DictReader(file.read_text("utf-8").splitlines()):
        east, north = to_meters(float(block["INTPTLON10"]), float(block["INTPTLAT10"]))
        expected[(north - y) // 2000, (east - x) // 2000] += int(block["POP10"])
    found = zip(cells.row, cells.col, cells.population, strict=True)
    assert {(r, c): n for r, c, n in found if n} == {k: n for k, n in expected.items() if n}
