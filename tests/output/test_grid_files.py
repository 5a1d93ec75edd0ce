"""The grid's export, and its way back through `build`."""

import csv
import io
import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from contextlib import contextmanager
from functools import partial

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from support import problems, source

from core import Study, build_grid
from core.grid.store import Grid
from core.output import grid_files, map_files
from core.paths import ROOT

# One PEA of each region. Those with census points come back as "points", the rest as "zip areas".
PEAS = [42, 60, 212, 413, 414, 415]
FLAGS = [word for pea in PEAS for word in ("--pea", pea)]
CENSUS = "pop,lat,lon\n9,17.72,-64.8\n4,18.34,-64.9\n7,17.75,-64.7"
LICENSES = """incumbent,south,north,west,east
A,17.72,17.74,-64.8,-64.75
A,13.2,13.5,144.6,144.8
A,-14.4,-14.28,-170.9,-170.7
A,21.2,21.35,-158.0,-157.8
A,61.1,61.2,-150.0,-149.8
"""


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "grid.duckdb"
    return build_grid(path, census=[source(CENSUS)], peas=PEAS).path


@pytest.fixture
def export(cli, small, tmp_path):
    def export(suffix, *flags):
        files = tmp_path / f"cells{suffix}", tmp_path / f"points{suffix}"
        run = cli("cells", "--grid", small, *flags, "--out", files[0], "--points", files[1])
        assert (run.status, run.out) == (0, ""), run.err
        return files

    return export


def rebuilt(cli, cells, points):
    path = cells.with_name("back.duckdb")
    run = cli("build", "--grid", path, "--fcc-grid", cells, "--fcc-points", points)
    assert run.status == 0, run.err
    return Grid(path), run.err


@pytest.mark.parametrize("suffix", [".zip", ".gpkg"])
def test_the_export_builds_the_same_grid(suffix, export, small, cli):
    back, said = rebuilt(cli, *export(suffix, *FLAGS))
    assert "are not the FCC's" in said
    assert "Approximate population" in said
    before = Grid(small)
    for pea in PEAS:
        assert back.peas[pea].method == before.peas[pea].method != "fcc"
        for name in ("row", "col", "population", "latitude", "longitude"):
            assert np.array_equal(getattr(back.cells(pea), name), getattr(before.cells(pea), name))
        assert back.mesh(pea).area == pytest.approx(before.mesh(pea).area, abs=0.01)

    then, now = (Study(licenses=source(LICENSES), grid=grid.path) for grid in (before, back))
    assert now.holdings("A").peas == then.holdings("A").peas
    assert now.holdings("A").caveats == then.holdings("A").caveats
    assert len(now.holdings("A").fractional) == 5
    for held in now.holdings("A").fractional:
        for fraction in ("1/20", "99/100"):  # the second has to cross to other islands
            old, new = (study.footprint_at("A", held.pea, fraction) for study in (then, now))
            assert np.array_equal(old.final, new.final)


def test_each_region_has_its_own_equal_area_layer(export, small):
    cells, points = export(".zip", "--all")
    places = geopandas.read_file(points).set_index("id")
    assert places.index.is_unique
    names = [name for name, _ in pyogrio.list_layers(cells)]
    assert len(names) == 6
    seen = 0
    for name in names:
        layer = geopandas.read_file(cells, layer=name)
        assert layer.area.max() == pytest.approx(4e6)
        biggest = layer.to_crs(4269).geometry[layer.area.idxmax()]
        on_earth, _ = places.crs.get_geod().geometry_area_perimeter(biggest)
        assert abs(on_earth) == pytest.approx(4e6, rel=1e-4)
        own = places.loc[layer["id"]].to_crs(layer.crs)
        assert shapely.dwithin(layer.geometry.to_numpy(), own.geometry.to_numpy(), 1e-3).all()
        seen += len(layer)
    assert seen == len(places) == sum(pea.cell_count for pea in Grid(small).peas.values())
    assert places.groupby("pea")["population"].sum()[[414, 415]].tolist() == [20, 55_519]


def test_every_field_is_short_and_documented(export):
    cells, points = export(".zip", "--pea", 414)
    manual = (ROOT / "docs/files.md").read_text("utf-8")
    for file in (cells, points):
        readme = zipfile.ZipFile(file).read("README.txt").decode()
        fields = pyogrio.read_info(file)["fields"].tolist()
        assert fields == list(grid_files.FIELDS)
        assert all(f"`{field}`" in manual and f"\n{field} " in readme for field in fields)
        assert set(geopandas.read_file(file)["basis"]) == {
            "approximate placement; not an FCC product"
        }


def test_geojson_and_the_cells_of_one_pea_come_back_too(export, small, cli, tmp_path):
    cells, points = export(".geojson", "--pea", 415)
    assert cli("cells", "--grid", small, "--pea", 415, "--out", tmp_path / "one.zip").status == 0
    for file in (cells, tmp_path / "one.zip"):
        back, _ = rebuilt(cli, file, points)
        assert back.peas[415].method == "zip areas"
        assert np.array_equal(back.cells(415).population, Grid(small).cells(415).population)


def test_an_export_that_lost_its_method_is_still_not_the_fccs(export, cli):
    files = export(".gpkg", "--pea", 415)
    for file in files:
        layer = geopandas.read_file(file).drop(columns="pop_method")
        file.unlink()
        layer.to_file(file)
    assert "Approximate placement" in rebuilt(cli, *files)[1]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".kml"])
def test_several_peas_in_other_formats(suffix, small, cli, tmp_path):
    out = tmp_path / f"cells{suffix}"
    assert cli("cells", "--grid", small, "--pea", 414, 415, "--out", out).status == 0
    table = {
        ".csv": pd.read_csv,
        ".xlsx": partial(pd.read_excel, engine="openpyxl"),
        ".kml": geopandas.read_file,
    }[suffix](out)
    assert table.groupby("pea")["population"].sum().to_dict() == {414: 20, 415: 55_519}


def test_several_peas_on_standard_output(small, cli):
    flags = ("cells", "--grid", small, "--pea", 415, "--pea", 414, "--pea", 416, "--pea", 414)
    rows = list(csv.DictReader(io.StringIO(cli(*flags).out)))
    assert sum(int(row["population"]) for row in rows) == 20 + 55_519
    assert [record["pea"] for record in cli(*flags, "--json").records] == [414, 415, 416]


@pytest.mark.parametrize(("stop", "status"), [(KeyboardInterrupt(), 130), (OSError("full"), 2)])
def test_neither_file_is_written_unless_both_are(stop, status, small, cli, write, monkeypatch):
    def stopping(grid, layer):
        yield from features(grid, layer)
        if layer.kind == "points":
            raise stop

    features = grid_files.features
    monkeypatch.setattr(grid_files, "features", stopping)
    out = write("cells.zip", "earlier")
    run = cli(
        "cells", "--grid", small, "--pea", 414, "--out", out, "--points", out.parent / "p.zip"
    )
    assert run.status == status
    assert [file.read_text("utf-8") for file in out.parent.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "or --all"),
        ("--all --pea 414", "or --all"),
        ("--pea 414 --pea 20 --out c.zip", "needs PEA 20"),
        ("--pea 414 --out c.zip --points ./c.zip", "the same file"),
        ("--pea 414 --points p.kml", "the extension must be"),
        ("--pea 414 --out c.zip --points absent/p.zip", f"Could not write absent{os.sep}p.zip"),
        ("--all --out c.xlsx", "too many for .xlsx"),
    ],
)
def test_mistakes(flags, cause, small, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(grid_files, "MOST_IN_MEMORY", 1000)
    run = cli("cells", "--grid", small, *flags.split())
    assert run.status == 2
    assert cause in run.err
    assert not any(tmp_path.iterdir())


def test_the_grid_is_never_written_over(small, cli, tmp_path):
    grid = shutil.copyfile(small, tmp_path / "grid.gpkg")
    assert "also an input" in cli("cells", "--grid", grid, "--all", "--points", grid).err


@contextmanager
def disk_full_at(size):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))  # Python ignores the signal
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("suffix", [".zip", ".gpkg", ".geojson"])
@pytest.mark.parametrize("what", ["cells", "points", "one PEA"])
def test_a_disk_that_fills_with_the_last_bytes(what, suffix, small):
    grid = Grid(small)

    def written():
        if what == "one PEA":
            return io.BytesIO(map_files.grid_file(grid, 415, suffix))
        grid_files.write(file := io.BytesIO(), grid, [415], what, suffix)
        return file

    size = len(written().getvalue())
    if suffix == ".zip":
        size = max(member.file_size for member in zipfile.ZipFile(written()).infolist())
    with disk_full_at(size - 20):
        found = problems(written)
    assert "has room" in found[0]


@pytest.mark.skipif(os.name != "posix", reason="Windows ends a process with no signal")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_an_export_that_is_stopped_leaves_nothing_behind(national, tmp_path, name):
    out, temporary = tmp_path / "out", tmp_path / "temporary"
    out.mkdir()
    temporary.mkdir()
    command = [sys.executable, "-m", "core.cli", "cells", "--all", "--out", out / "cells.gpkg"]
    environment = {**os.environ, "TMPDIR": str(temporary)}
    stop = getattr(signal, name)
    heeded = partial(signal.signal, stop, signal.SIG_DFL)  # a job in the background ignores some
    with subprocess.Popen(command, cwd=ROOT, env=environment, preexec_fn=heeded) as export:
        while not list(temporary.glob("*/*")):
            assert export.poll() is None
            time.sleep(0.05)
        export.send_signal(stop)
    assert (export.returncode, [*out.iterdir(), *temporary.iterdir()]) == (130, [])
