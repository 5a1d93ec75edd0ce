"""A study tells another grid from another machine's rounding."""

import json
import shutil
import zipfile

import numpy as np
import pytest
from support import source, zipped

from core import Study, build_grid
from core.grid.database import attach, connect, load_spatial
from core.grid.regions import Fishnet
from core.grid.store import Grid

CENSUS = source("pop,lat,lon\n9,17.72,-64.8\n4,18.34,-64.9")
LICENSES = source("incumbent,pea,counties\nA,414,78010\n")
PEAS = [411, 414, 415]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("summary")
    grid = build_grid(folder / "grid.duckdb", census=[CENSUS], peas=PEAS).path
    Study(licenses=LICENSES, grid=grid).save(folder / "study.zip")
    return grid, folder / "study.zip"


@pytest.fixture(scope="module")
def noisy(tmp_path_factory):
    """The same grid, built by a PROJ that differs in the last bits."""
    rng = np.random.default_rng(0)

    def shaken(transform, by):
        def transformed(*arguments):
            return tuple(v + by * rng.choice([-1, 1], np.shape(v)) for v in transform(*arguments))

        return transformed

    def shifted(net, longitude, latitude):
        return tuple(values + 2e-8 for values in to_meters(net, longitude, latitude))

    to_meters = Fishnet.to_meters
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Fishnet, "to_degrees", shaken(Fishnet.to_degrees, 2e-13))
        patch.setattr(Fishnet, "to_meters", shifted)
        path = tmp_path_factory.mktemp("noisy") / "grid.duckdb"
        return build_grid(path, census=[CENSUS], peas=PEAS).path


def test_noise_is_not_another_grid(saved, noisy):
    assert all(Grid(noisy).fingerprints()[p] != Grid(saved[0]).fingerprints()[p] for p in PEAS)
    assert Study.open(saved[1], grid=noisy).differences() == []


def test_a_study_with_no_summaries_goes_by_its_fingerprints(saved, noisy):
    with zipfile.ZipFile(saved[1]) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["study.json"])
    del manifest["grid"]["summaries"]
    old = source(zipped(members | {"study.json": json.dumps(manifest)}), "old.zip")
    assert Study.open(old, grid=saved[0]).differences() == []
    assert "another machine's rounding" in Study.open(old, grid=noisy).differences()[0]


def test_an_export_that_is_built_again_is_not_another_grid(saved, cli, tmp_path):
    cells, points, copy = tmp_path / "c.zip", tmp_path / "p.zip", tmp_path / "copy.duckdb"
    cli("cells", "--all", "--grid", saved[0], "--out", cells, "--points", points)
    build_grid(copy, fcc_grid=[cells], fcc_points=[points])
    assert Study.open(saved[1], grid=copy).differences() == []


@pytest.mark.parametrize(
    "change",
    [
        "cells SET population = population + 1 WHERE cell = 3 AND",
        "cells SET latitude = latitude + 1e-7 WHERE cell = 3 AND",
        "cells SET longitude = longitude + 1e-6 * (2 * cell - 7) WHERE cell IN (3, 4) AND",
        "cells SET row = row - 1 WHERE cell = 0 AND",
        "border_cells SET shape = ST_Envelope(shape) WHERE cell = 0 AND",
        "peas SET method = 'blocks' WHERE",
    ],
)
def test_a_real_change_shows_through_the_noise(change, saved, noisy, tmp_path):
    copy = shutil.copyfile(noisy, tmp_path / "edited.duckdb")
    with connect() as db:
        load_spatial(db)
        attach(db, copy, "edited", write=True)
        db.execute(f"USE edited; UPDATE {change} pea = 415")
    (said,) = Study.open(saved[1], grid=copy).differences()
    assert "it differs in PEA 415." in said
