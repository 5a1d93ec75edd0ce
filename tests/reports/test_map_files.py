"""Our map files, as GDAL and as our own reader see them."""

import io
import tempfile
from fractions import Fraction
from xml.etree import ElementTree

import geopandas
import pyogrio
import pytest
import shapely
from readers.layers.test_layers import ODD
from readers.licenses.test_areas import BOX, HOLE
from support import HOSTILE, source

from core import Study
from core.output import map_files
from core.output.map_files import DRIVERS
from core.reports.footprint import footprint_file, footprint_report

SHAPES = [BOX - HOLE, shapely.box(172, 51, 180, 52) | shapely.box(-180, 51, -179, 52)]
COLUMNS = {
    "incumbent": [HOSTILE, "Señal & Co"],
    "pea": [20, None],
    "mhz_pops": [2**40, 1],
    "share": [Fraction(1, 4), 0.5],
    "frn": ["0012", None],
}
RECTANGLE = "incumbent,west,south,east,north\nA,-105.1,39.6,-104.95,39.7"


@pytest.fixture(scope="module")
def drawn(national):
    study = Study(licenses=source(RECTANGLE))
    found = study.footprint_at("A", 20, "0.1")
    return study, found, footprint_report(found)


def through_gdal(data, suffix, write):
    return geopandas.read_file(write("out" + suffix, data))


@pytest.mark.parametrize("suffix", DRIVERS)
def test_many_features_keep_their_shapes_and_types(suffix, write):
    layer = through_gdal(map_files.layer_file("docket", COLUMNS, SHAPES, suffix), suffix, write)
    assert layer.geom_equals(geopandas.GeoSeries(SHAPES, crs=layer.crs)).all()
    assert layer.incumbent.tolist() == COLUMNS["incumbent"]
    assert (layer.mhz_pops.tolist(), layer.share.tolist()) == ([2**40, 1], [0.25, 0.5])
    assert (layer.pea[0], layer.pea.isna()[1], layer.frn[0]) == (20, True, "0012")


def test_a_geopackage_has_one_type_of_shape_and_may_be_empty(write):
    info = pyogrio.read_info(
        write("a.gpkg", map_files.layer_file("docket", COLUMNS, SHAPES, ".gpkg"))
    )
    assert (info["layer_name"], info["geometry_type"]) == ("docket", "MultiPolygon")
    assert dict(zip(info["fields"], info["dtypes"], strict=True))["pea"] == "int64"
    assert through_gdal(
        map_files.layer_file("docket", {"pea": []}, [], ".gpkg"), ".gpkg", write
    ).empty


@pytest.mark.parametrize("suffix", DRIVERS)
def test_a_footprint_takes_more_fields_however_long(suffix, write):
    counties = "; ".join(f"Doña Ana {number}" for number in range(50))
    data = map_files.layer_file("footprint", {"counties": [counties]}, [BOX], suffix)
    layer = through_gdal(data, suffix, write)
    assert " ".join(layer.filter(like="counties").iloc[0]) == counties


@pytest.mark.parametrize("cells", [False, True])
@pytest.mark.parametrize("suffix", DRIVERS)
def test_a_footprint_reads_back_as_licenses(drawn, suffix, cells):
    data = footprint_file(*drawn, suffix, cells=cells)
    (held,) = Study(licenses=source(data, "x" + suffix)).holdings("A").peas
    assert (held.pea, held.mhz_pops) == (20, 50 * drawn[1].population)


@pytest.mark.parametrize("suffix", DRIVERS)
def test_a_peas_cells_read_back_once_they_have_an_incumbent(drawn, suffix):
    rows = [row | {"incumbent": "A"} for row in map_files.cell_rows(drawn[0].grid.cells(415))]
    data = map_files.cells_file(drawn[0].grid, 415, suffix, rows)
    (held,) = Study(licenses=source(data, "x" + suffix)).holdings("A").peas
    assert (held.pea, held.mhz_pops) == (415, 50 * 55_519)  # American Samoa in 2010


def test_placemarks_have_names(drawn):
    def names(cells):
        data = io.BytesIO(footprint_file(*drawn, ".kml", cells=cells))
        return [n.text for n in ElementTree.parse(data).iterfind(".//{*}Placemark/{*}name")]

    assert names(False) == ["A: partial block in PEA 20, a size to try, and not a result"]
    assert len(set(names(True))) == drawn[1].final.sum()


@pytest.mark.parametrize("suffix", DRIVERS)
def test_an_odd_temporary_folder(suffix, tmp_path, write, monkeypatch):
    (tmp_path / ODD).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / ODD))
    assert (
        len(through_gdal(map_files.layer_file("docket", COLUMNS, SHAPES, suffix), suffix, write))
        == 2
    )
    assert not any((tmp_path / ODD).iterdir())
