"""A grid that cannot be read for now is not a damaged grid, and no grid is ever destroyed."""

import ctypes
import errno
import gzip
import os
import sqlite3
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import duckdb
import geopandas
import pytest
import shapely
from support import WINDOWS, in_use, layer_bytes, not_on_windows, problems, source

from core import build_grid
from core.grid import database, store
from core.grid.store import Grid
from core.paths import ROOT

STORED = gzip.decompress((ROOT / "tests/stored/grid-1.duckdb.gz").read_bytes())
EDIT = "UPDATE cells SET population = 1"


@pytest.fixture
def grid(write):
    """PEA 411 as six cells, with 100 people."""
    return write("grid.duckdb", STORED)


def contents(folder):
    def content(path):
        try:
            return path.read_bytes()
        except PermissionError:  # Windows lets nobody read a locked file
            return path.stat().st_size, path.stat().st_mtime_ns

    return {path.name: content(path) for path in folder.iterdir()}


def refusals(grid):
    """What reading and building say, neither of which may change anything."""
    before = contents(grid.parent)
    said = [*problems(Grid, grid), *problems(build_grid, grid, peas=[411])]
    assert contents(grid.parent) == before
    return [text.replace(str(grid.parent), "") for text in said]


@contextmanager
def held(grid, sql="SELECT 1", read_only=False):
    """Another program has the file open, and dies at the end without closing it."""
    script = (
        f"import duckdb, sys; db = duckdb.connect(sys.argv[1], {read_only}); db.execute({sql!r});"
        "import os; print(flush=True); sys.stdin.read(); os._exit(1)"
    )
    line = [sys.executable, "-c", script, grid]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        yield process


def test_a_grid_that_another_program_has_open(grid):
    opened = Grid(grid)
    with held(grid) as process:
        for text in (*refusals(grid), *problems(opened.cells, 411)):
            assert "is open in another program" in text
            assert f"PID {process.pid}" in text or WINDOWS  # whose venv runs Python as a child
            assert "damaged" not in text
    assert opened.cells(411).population.sum() == 100


def test_a_grid_that_this_notebook_has_open(grid):
    with duckdb.connect(grid):
        assert all("is open in another" in text for text in refusals(grid))


@not_on_windows("Windows replaces no file that is open")
def test_a_reader_is_no_obstacle(grid):
    with held(grid, read_only=True):
        assert build_grid(grid, peas=[411]).cells == 6


@pytest.mark.parametrize("moment", ["Building the grid", "Saving the grid"])
def test_a_grid_that_is_opened_during_a_build(grid, moment):
    holder = held(grid)

    def progress(step, share):
        if step == moment:
            holder.__enter__()

    said = problems(build_grid, grid, peas=[411], progress=progress)
    holder.__exit__(None, None, None)
    assert "is open in another program" in said[0]
    assert contents(grid.parent) == {grid.name: STORED}


def without_privilege():
    """Root ignores a file's permissions, until it gives up the two capabilities to do so."""
    for capability in (1, 2) if os.geteuid() == 0 else ():
        if ctypes.CDLL(None).prctl(24, capability, 0, 0, 0):  # PR_CAPBSET_DROP
            raise OSError


@not_on_windows("chmod cannot forbid reading on Windows")
def test_no_permission(tmp_path):
    grids = [tmp_path / name / "grid.duckdb" for name in ("file", "folder", "unwritable")]
    for grid in grids:
        grid.parent.mkdir()
        grid.write_bytes(STORED)
    modes = {grids[0]: 0, grids[1].parent: 0, grids[2].parent: 0o555}
    script = (
        "import sys, pathlib, core; from core.grid.build import ensure\n"
        "for grid in map(pathlib.Path, sys.argv[1:]):\n"
        "    for use in (lambda: ensure(grid, print), lambda: core.build_grid(grid, peas=[411])):\n"
        "        try: use()\n"
        "        except core.InputError as error: print(error)"
    )
    for path, mode in modes.items():
        path.chmod(mode)
    try:
        line = [sys.executable, "-c", script, *grids]
        run = subprocess.run(
            line,
            cwd=ROOT,
            capture_output=True,
            encoding="utf-8",
            preexec_fn=without_privilege,
            check=True,
        )
    except subprocess.CalledProcessError as error:
        pytest.fail(error.stderr)
    except subprocess.SubprocessError:
        pytest.skip("root cannot give up its privileges here")
    finally:
        for path in modes:
            path.chmod(0o700)
    said = run.stdout
    assert [said.count(f"{grid} (Permission denied)") for grid in grids] == [2, 2, 1]
    assert "damaged" not in said
    assert all(contents(grid.parent) == {grid.name: STORED} for grid in grids)


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (duckdb.IOException, 'IO Error: Could not read from file "{}": Input/output error'),
        (duckdb.IOException, 'IO Error: Cannot open file "{}": Too many open files'),
        (duckdb.IOException, 'IO Error: Could not set lock on file "{}": No locks available'),
        (duckdb.OutOfMemoryException, "Out of Memory Error: Allocation failure"),
    ],
)
def test_a_passing_failure_of_the_machine(write, monkeypatch, error, cause):
    grid = write("Corrupt database file.duckdb", STORED)

    def attach(*_, **__):
        raise error(cause.format(grid))

    monkeypatch.setattr(store, "attach", attach)
    for text in refusals(grid):
        assert cause.rpartition(": ")[2] in text
        assert "damaged" not in text
        assert "another program" not in text


def test_a_short_read_from_a_failing_disk(write, monkeypatch):
    grid, real = write("grid.duckdb", STORED[:5000]), Path.open

    def failing(path, *arguments, **options):
        if path == grid:
            raise OSError(errno.EIO, os.strerror(errno.EIO))
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", failing)
    assert f"({os.strerror(errno.EIO)})" in problems(build_grid, grid, peas=[414])[0]
    assert list(grid.parent.iterdir()) == [grid]


def test_other_things_named_as_the_grid(tmp_path):
    sqlite3.connect(tmp_path / "cases.db").execute("CREATE TABLE t (a)").connection.close()
    with duckdb.connect(tmp_path / "mine.duckdb") as db:
        db.execute("CREATE TABLE meta AS SELECT 1 AS a, 2 AS b, 3 AS c")
    for name in ("cases.db", "mine.duckdb"):
        assert all("is not a grid" in text for text in refusals(tmp_path / name))
    assert "is not a grid" in problems(build_grid, tmp_path, peas=[414])[0]


def test_a_damaged_grid_is_set_aside_and_overwrites_nothing(write):
    write("grid.duckdb.damaged", "an earlier one")
    grid = write("grid.duckdb", STORED[:5000])
    assert "delete" not in problems(Grid, grid)[0].lower()
    assert problems(build_grid, grid, census=[source("no census")], peas=[414])
    assert grid.read_bytes() == STORED[:5000]

    notices = " ".join(build_grid(grid, peas=[414]).notices)
    assert f"{grid}.damaged-2" in notices
    assert "has only PEA 414" in notices
    found = contents(grid.parent)
    assert found.pop(grid.name).startswith(b"DUCK", 8)
    assert found == {
        "grid.duckdb.damaged": b"an earlier one",
        "grid.duckdb.damaged-2": STORED[:5000],
    }


def test_a_grid_that_has_lost_rows_is_damaged(grid):
    with duckdb.connect(grid) as db:
        db.execute("DELETE FROM cells WHERE cell = 1")
    assert "is damaged" in problems(Grid(grid).fingerprints)[0]
    assert f"{grid}.damaged" in " ".join(build_grid(grid, peas=[414]).notices)


def test_a_failed_replacement_puts_everything_back(write, monkeypatch):
    grid, real = write("grid.duckdb", b"cut"), Path.replace
    write("grid.duckdb.wal", "changes")

    def failing(path, target):
        if path.parent != grid.parent:
            raise OSError(errno.EIO, os.strerror(errno.EIO))
        return real(path, target)

    monkeypatch.setattr(Path, "replace", failing)
    assert "Could not write" in problems(build_grid, grid, peas=[414])[0]
    assert contents(grid.parent) == {"grid.duckdb": b"cut", "grid.duckdb.wal": b"changes"}


def test_boundaries_that_drop_peas_do_not_destroy_them(grid):
    frame = geopandas.GeoDataFrame(
        {"PEA_Num": [20]}, geometry=[shapely.box(-105, 39.7, -104.9, 39.8)], crs=4269
    )
    report = build_grid(grid, boundaries=source(layer_bytes(frame, ".gpkg"), "peas.gpkg"))
    assert f"{grid}.old" in " ".join(report.notices)
    assert Path(f"{grid}.old").read_bytes() == STORED


@pytest.fixture
def log(grid):
    """What a program leaves when it dies with changes that are not yet in the file."""
    with held(grid, EDIT):
        pass
    return Path(f"{grid}.wal")


def test_a_leftover_log_never_reaches_a_new_grid(grid, log):
    changes = log.read_bytes()
    assert Grid(grid).cells(411).population.sum() == 6
    report = build_grid(grid, peas=[411])
    assert Grid(grid).cells(411).population.sum() == report.population > 6
    assert f"{log}.old" in " ".join(report.notices)
    assert Path(f"{log}.old").read_bytes() == changes

    grid.unlink()
    log.write_bytes(changes)
    report = build_grid(grid, peas=[414])
    assert Grid(grid).cells(414).population.sum() == 106_405
    assert f"{log}.old-2" in " ".join(report.notices)


def test_a_damaged_log_is_not_a_damaged_grid(grid, log):
    changes = log.read_bytes()
    log.write_bytes(changes[:60] + b"zzz" + changes[63:])
    assert all(f"Move {os.sep}grid.duckdb.wal" in text for text in refusals(grid))
    log.rename(grid.with_name("elsewhere"))
    assert Grid(grid).cells(411).population.sum() == 100


def test_changes_in_a_log_show_as_a_changed_grid(grid):
    opened = Grid(grid)
    with held(grid, EDIT):
        pass
    assert "Try again" in problems(opened.cells, 411)[0]


def fails_to_open(monkeypatch, message):
    def attach(_, path, *__, **___):
        raise duckdb.IOException(f"IO Error: {message.format(path)}")

    monkeypatch.setattr(store, "attach", attach)


PAST_THE_END = (
    'Could not read file "{}" (error in ReadFile(location: 798720, nr_bytes: 262144)): '
    "Ende der Datei.\r\n"
)


@pytest.mark.parametrize(
    ("size", "message"),
    [
        (5000, 'Could not read all bytes from file "{}": wanted=4096 read=904'),
        (28_672, 'Could not read all bytes from file "{}": wanted=262144 read=16384'),
        (300_000, PAST_THE_END),
        (798_720, PAST_THE_END),  # between two blocks
        (300_000, "Words that no release has used yet"),
    ],
)
def test_a_cut_grid_is_damaged_in_the_words_of_windows(write, monkeypatch, size, message):
    grid = write("grid.duckdb", STORED[:size])
    fails_to_open(monkeypatch, message)
    assert "is damaged" in problems(Grid, grid)[0]
    build_grid(grid, peas=[414])
    assert Path(f"{grid}.damaged").read_bytes() == STORED[:size]


@pytest.mark.parametrize("size", [5000, 28_672, 300_000, 798_720])
def test_a_cut_grid_is_damaged_here(write, size):
    assert "is damaged" in problems(Grid, write("grid.duckdb", STORED[:size]))[0]


def test_a_failed_read_within_a_whole_grid_is_not_damage(grid, monkeypatch):
    fails_to_open(monkeypatch, PAST_THE_END.replace("Ende der Datei", "Netzwerkfehler"))
    for text in refusals(grid):
        assert "Netzwerkfehler). Nothing was changed" in text


@pytest.mark.parametrize(("code", "said"), [(32, "open in another program"), (5, "permission")])
def test_windows_tells_a_lock_from_a_permission_in_any_language(grid, monkeypatch, code, said):
    def refused(*_, **__):
        raise PermissionError(errno.EACCES, "Zugriff verweigert")

    fails_to_open(monkeypatch, 'Cannot open file "{}": Nicht jetzt.\r\n')
    kernel = SimpleNamespace(CreateFileW=lambda *_: -1)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refused)
        patch.setattr(database, "sys", SimpleNamespace(platform="win32"), raising=False)
        patch.setattr(ctypes, "WinDLL", lambda *_, **__: kernel, raising=False)
        patch.setattr(ctypes, "get_last_error", lambda: code, raising=False)
        (text,) = problems(Grid, grid)
    assert said in text.replace(str(grid), "")


def test_a_build_waits_for_a_brief_reader(grid, monkeypatch):
    in_use(monkeypatch, grid, lambda seconds: not 3 < seconds < 3.3)  # between two queries
    assert build_grid(grid, peas=[411]).cells == 6
    assert grid.read_bytes() != STORED


@pytest.mark.parametrize("content", [STORED, b"cut"], ids=["whole", "damaged"])
def test_a_build_gives_up_on_a_reader_that_stays(write, monkeypatch, content):
    in_use(monkeypatch, grid := write("grid.duckdb", content), lambda seconds: True)
    (text,) = problems(build_grid, grid, peas=[411])
    assert "Another program has it open" in text
    assert "folder" not in text
    assert contents(grid.parent) == {grid.name: content}


@pytest.mark.skipif(not WINDOWS, reason="only Windows replaces no file that is open")
def test_a_real_reader_on_windows(grid):
    with held(grid, read_only=True) as reader:
        assert "Another program has it open" in problems(build_grid, grid, peas=[411])[0]
        assert contents(grid.parent) == {grid.name: STORED}

        def progress(step, share):
            if (step, share) == ("Saving the grid", 0):
                threading.Timer(2, reader.stdin.close).start()

        assert build_grid(grid, peas=[411], progress=progress).cells == 6
