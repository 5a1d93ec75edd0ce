import gzip
import subprocess
import sys

import duckdb
import pytest
from support import WINDOWS, not_on_windows, problems, source

from core import Study, build_grid
from core.grid.store import Grid
from core.paths import ROOT

STORED = ROOT / "tests/stored"


@pytest.fixture
def grid(tmp_path):
    (folder := tmp_path / "it's a folder").mkdir()
    return build_grid(folder / "grid.duckdb", peas=[414]).path


def python(script, *arguments, **options):
    line = [
        sys.executable,
        "-c",
        f"import os, sys\nfrom core.cli import main\n{script}\nsys.exit(main())",
    ]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen([*line, *map(str, arguments)], cwd=ROOT, **pipes, **options)


def assert_whole_then_clean(grid, before):
    assert grid.read_bytes() == before
    assert Grid(grid).cells(414).population.sum() == 106_405
    assert build_grid(grid, peas=[415]).kept == (414,)
    assert list(grid.parent.iterdir()) == [grid]


@pytest.mark.parametrize(
    "step",
    ["core.grid.populate.cut", "core.grid.writer._tables", "os.fsync", "pathlib.Path.replace"],
)
def test_a_killed_build(grid, step):
    before = grid.read_bytes()
    script = f"import core.grid.build, pathlib\n{step} = lambda *_: os.kill(os.getpid(), 9)"
    build = python(script, "build", "--pea", 415, "--grid", grid)
    build.communicate()
    assert build.returncode == (9 if WINDOWS else -9)
    assert len(list(grid.parent.iterdir())) == 2
    assert_whole_then_clean(grid, before)


@not_on_windows("Windows has no limit on the size of a process's files")
@pytest.mark.parametrize("room", [4_000, 300_000, 2_000_000])
def test_a_full_disk(grid, room):
    before = grid.read_bytes()
    script = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    build = python(script, "build", "--pea", 415, "--grid", grid)
    assert "Could not write the grid" in build.communicate()[1]
    assert build.returncode == 2
    assert_whole_then_clean(grid, before)


def test_two_first_runs_at_once(tmp_path):
    grid = tmp_path / "grid.duckdb"
    runs = [python("", "cells", "--pea", 414, "--grid", grid) for _ in range(2)]
    (first, log), (second, other_log) = (run.communicate() for run in runs)
    assert [run.returncode for run in runs] == [0, 0]
    assert first == second != ""
    assert (log + other_log).count("Building the grid: 100%") == 1
    assert (list(tmp_path.iterdir()), len(Grid(grid).peas)) == ([grid], 415)


@pytest.mark.parametrize("harm", ["emptied", "cut", "overwritten", "scribbled"])
def test_a_damaged_grid_says_what_to_do_and_that_works(grid, harm, cli):
    data = grid.read_bytes()
    middle = bytes(byte ^ (at % 4096 == 100) for at, byte in enumerate(data[12288:]))
    grid.write_bytes(
        {
            "emptied": b"",
            "cut": data[:300_000],
            "overwritten": b"x" * 9999,
            "scribbled": data[:12288] + middle,
        }[harm]
    )
    run = cli("cells", "--pea", 414, "--grid", grid)
    assert run.status == 2
    assert "Rebuild it with `reconfig39 build`" in run.err
    assert cli("build", "--pea", 414, "--grid", grid).status == 0
    assert cli("cells", "--pea", 414, "--grid", grid).status == 0


def test_a_newer_grid_is_neither_read_nor_overwritten(grid):
    with duckdb.connect(str(grid)) as db:
        db.execute("UPDATE meta SET value = '2' WHERE key = 'format_version'")
    for use in (Grid, build_grid):
        assert "has format 2, which is newer" in problems(use, grid)[0]


def test_some_other_file_is_never_overwritten(write):
    file = write("licenses.csv", "pea\n1\n")
    assert "is not a grid" in problems(build_grid, file, peas=[414])[0]
    assert file.read_text("utf-8") == "pea\n1\n"


def test_an_open_grid_never_mixes_in_a_rebuilt_one(grid):
    old = Grid(grid)
    build_grid(grid, census=[source("pop,lat,lon\n9,17.72,-64.8")], peas=[414])
    assert "just rebuilt" in problems(old.cells, 414)[0]
    assert Grid(grid).cells(414).population.sum() == 9


def test_files_stored_in_format_1_still_open(write):
    """The grid is PEA 411 as 2 by 3 squares, with 10, 20 and 70 people along its bottom row."""
    grid = write("v1.duckdb", gzip.decompress((STORED / "grid-1.duckdb.gz").read_bytes()))
    study = Study(licenses=source("incumbent,pea\nA,411"), grid=grid)
    assert study.grid.cells(411).population.tolist() == [10, 20, 70, 0, 0, 0]
    assert study.shape(study.footprint(study.option1("A"))).is_valid
    (proposal,) = study.read_proposals(STORED / "proposal-1.csv")
    result = study.option2(proposal).result
    assert (result.partial_pea, result.partial_fraction, result.relinquished) == (411, 0.5, True)
    assert build_grid(grid, peas=[411]).cells == 6
