"""DuckDB, GDAL and Arrow each take some characters of a path for a URL's or a pattern's."""

import shutil
import tempfile
from functools import partial
from pathlib import Path

import geopandas
import pandas as pd
import pytest
import shapely
from support import WINDOWS, layer_bytes, redistricting, zipped

from core.grid.store import Grid

NAMES = ["Smith! [v2] (Peña) #1 & 5%20", "a=b;c {d} it's" if WINDOWS else "why? a=b;c {d}* it's"]
POINTS = pd.DataFrame({"POP10": [5000, 874], "LATITUDE": [31.5, 31.2], "LONGITUDE": [-104.5, -105]})
X, Y = -800_000, 960_000  # in west Texas


@pytest.fixture(params=NAMES)
def odd(request, tmp_path, monkeypatch):
    """A file's path, less its suffix. Its folder is also the working, data and temporary one."""
    (folder := tmp_path / request.param).mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.setenv("RECONFIG39_HOME", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield f"{folder / request.param}"
    assert list(tmp_path.iterdir()) == [folder]


def save(frame, stem, suffix):
    """Written elsewhere and moved, since GeoPandas trips on these names too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tempfile, "tempdir", None)
        with tempfile.TemporaryDirectory() as folder:
            if suffix == ".zip":
                Path(folder, "x.zip").write_bytes(layer_bytes(frame, suffix))
            else:
                (frame.to_parquet if suffix == ".parquet" else frame.to_file)(f"{folder}/x{suffix}")
            for part in Path(folder).iterdir():
                shutil.move(part, stem + part.suffix)
    return stem + suffix


def build(cli, *arguments):
    run = cli("build", "--json", *arguments)
    assert run.status == 0, run.err
    return run.records[0]


def test_a_grid_is_built_kept_and_set_aside(odd, cli):
    path = Path(f"{odd}.duckdb")
    path.write_bytes(b"damaged")
    build(cli, "--pea", 414, "--grid", path)
    build(cli, "--pea", 415, "--grid", path.name)
    assert [*Grid(path).peas] == [414, 415]
    assert Path(f"{path}.damaged").read_bytes() == b"damaged"
    assert len(list(path.parent.iterdir())) == 2


def test_a_name_is_not_a_pattern(tmp_path, cli):
    names = {"g1.duckdb": 414, "g[1].duckdb": 415}
    if not WINDOWS:  # which forbids these names
        names |= {"g?.duckdb": 413, "g*.duckdb": 411}
    for name, pea in names.items():
        build(cli, "--pea", pea, "--grid", tmp_path / name)
    assert {name: min(Grid(tmp_path / name).peas) for name in names} == names


def test_census_files_and_their_folder(odd, cli):
    places = geopandas.points_from_xy(POINTS.LONGITUDE, POINTS.LATITUDE, crs=4269)
    for people, suffix in enumerate((".shp", ".gpkg", ".geojson", ".zip", ".parquet"), 1):
        save(geopandas.GeoDataFrame({"POP10": [people, 10]}, geometry=places), odd, suffix)
    Path(f"{odd}.csv").write_text(POINTS.to_csv(index=False), "utf-8")
    blocks = redistricting([("481099503001000", 100_000, 31.5, -104.5)])
    Path(f"{odd}.pl.zip").write_bytes(zipped({"txgeo2010.pl": blocks}))
    files = [p.name for p in Path().iterdir() if p.suffix not in (".shx", ".dbf", ".prj", ".cpg")]
    for census in (files, [Path(odd).parent]):
        assert build(cli, "--pea", 411, "--census", *census)["population"] == 65 + 5874 + 100_000


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".zip"])
def test_the_fccs_geography(odd, cli, suffix):
    squares = shapely.box([X, X + 2000], Y, [X + 2000, X + 4000], Y + 2000)
    cells = geopandas.GeoDataFrame({"PEA_Num": [411, 411]}, geometry=squares, crs=5070)
    points = geopandas.GeoDataFrame({"POP10": [3, 4]}, geometry=cells.centroid)
    grid, people = save(cells, odd, suffix), save(points, f"{odd} points", suffix)
    assert build(cli, "--boundaries", grid)["built"] == [411]
    assert build(cli, "--fcc-grid", grid, "--fcc-points", people)["population"] == 7


@pytest.mark.filterwarnings("ignore:.*non conformant file extension")  # read here from memory
def test_cells_out(odd, cli):
    cells = build(cli, "--pea", 415)["cells"]
    tables = {".csv": pd.read_csv, ".xlsx": partial(pd.read_excel, engine="openpyxl")}
    for suffix in (*tables, ".geojson", ".gpkg", ".zip", ".kml"):
        run = cli("cells", "--pea", 415, "--out", odd + suffix)
        assert run.status == 0, run.err
        with Path(odd + suffix).open("rb") as file:
            assert len(tables.get(suffix, geopandas.read_file)(file)) == cells
