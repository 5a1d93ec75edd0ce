"""A folder serves wherever its zip does."""

import io
import os
import zipfile

import geopandas
import pytest
import shapely
from readers.licenses.test_uls import header, market
from support import layer_bytes, problems, uls, zipped

from core import Study
from core.readers import limits
from core.readers.geography.census import read_census
from core.readers.licenses.files import read_licenses
from core.readers.source import Source

ULS = uls(*header(1), *market(1, "PEA411", (38600, 38650)))


def unpacked(data, folder):
    zipfile.ZipFile(io.BytesIO(data)).extractall(folder)
    return Source(str(folder))


@pytest.mark.parametrize("name", ["l_market", "week.csv", "a.shp"])
def test_uls(tmp_path, name):
    (found,) = read_licenses(unpacked(ULS, tmp_path / name)).value
    assert (found.incumbent, found.area.pea, found.channels) == ("Acme", 411, "1-A")


def test_a_map_layer_in_a_folder_within(tmp_path):
    box = shapely.box(-105, 39, -104, 40)
    frame = geopandas.GeoDataFrame(
        [{"incumbent": "A", "channels": "1-A"}], geometry=[box], crs=4269
    )
    folder = unpacked(zipped({"maps/a.gpkg": layer_bytes(frame, ".gpkg")}), tmp_path)
    assert [found.incumbent for found in read_licenses(folder).value] == ["A"]


@pytest.mark.parametrize("read", [read_licenses, lambda folder: read_census([folder])])
def test_a_geodatabase_says_what_to_do(tmp_path, read):
    folder = unpacked(zipped({"a00000001.gdbtable": "x"}), tmp_path / "a.gdb")
    assert "Export the layer as a GeoPackage" in problems(read, folder)[0]


def test_a_study_of_a_folder_is_saved_whole(tmp_path, national):
    study = Study(licenses=unpacked(ULS, tmp_path / "week").name)
    first = study.to_bytes()
    os.utime(tmp_path / "week/HD.dat", (1e9, 1e9))
    (tmp_path / "week/.DS_Store").write_text("x", "utf-8")
    assert study.to_bytes() == first
    for saved in (Source("s.zip", first), unpacked(first, tmp_path / "saved")):
        assert Study.open(saved).holdings("Acme").peas[0].blocks == 0.5
    (tmp_path / "week/MF.dat").write_text("", "utf-8")
    assert "has changed since it was loaded" in problems(study.to_bytes)[0]


def test_the_folder_that_one_is_in_has_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert Source(".").base_name == tmp_path.name


def test_folders_that_cannot_serve(tmp_path, monkeypatch):
    assert "is an empty folder" in problems(read_licenses, Source(str(tmp_path)))[0]
    (tmp_path / "a.csv").write_text("incumbent,pea\nA,1", "utf-8")
    (tmp_path / "b.csv").write_text("incumbent,pea\nA,2", "utf-8")
    assert "is a folder, not a table" in problems(read_licenses, Source(str(tmp_path)))[0]
    monkeypatch.setattr(limits, "ZIP_MEMBERS", 1)
    assert "limit of 1 files" in problems(read_licenses, Source(str(tmp_path)))[0]
