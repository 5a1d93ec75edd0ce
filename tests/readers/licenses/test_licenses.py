import json

import geopandas
import pytest
import shapely
from support import layer_bytes, problems, source, zipped

from core.readers import limits
from core.readers.licenses.files import read_licenses
from core.rules.licenses import CHANNELS, Area, Rectangle

HEADER = "incumbent,call_sign,channels,pea,counties,north,south,west,east,geometry\n"
SHAPE = shapely.Polygon([(-105.1, 39.6), (-104.8, 39.6), (-104.9, 39.9)])
LAYER = geopandas.GeoDataFrame(
    {"Licensee": ["Señal"], "channels": ["1-A 1-B"]}, geometry=[SHAPE], crs=4269
)


def test_each_kind_of_area():
    rows = f'A,K1,1-A,20\nA,,,2,6037\nA,,,,,40 30 N,40,75 W,-74\nA,,,,,,,,,"{SHAPE}"'
    licenses = read_licenses(source(HEADER + rows)).value
    assert [found.area for found in licenses] == [
        Area(20),
        Area(2, ("06037",)),
        Area(rectangle=Rectangle(-75, 40, -74, 40.5)),
        Area(polygon=SHAPE.wkb),
    ]
    assert (licenses[0].label, licenses[0].bands, licenses[1].label) == (
        "K1",
        (CHANNELS["1-A"],),
        "row 3",
    )


def test_every_bad_row_at_once():
    rows = {
        "A,,,,,41,40,74,75": "column west: the positive longitude 74.0 lands in no PEA",
        "A,,,,,40,41,-75,-74": "column north: north (40.0) is not above south (41.0): the "
        "corners are swapped",
        "A,,,,,41,40,-74,-75": "column west: west (-74.0) is not west of east (-75.0)",
        "A,,,,,41,40,-74": "column east: it is empty",
        "A,,15-A,1": 'column channels: "15-A": unknown channel',
        "A,,1-Apr,1": "turned into a date",
        "A,,,1,06037": "column counties: county 06037 is in PEA 2, not PEA 1",
        "A,,,1,99999": "unknown 2010 county",
        "A,,,1,,41,40,-75,-74": "it has a PEA and corners",
        "A": "it has no area",
        'A,,,,,,,,,"POINT (-75 40)"': "not a WKT POLYGON",
        'A,,,,,,,,,"POLYGON ((-75 40, -74 41, -74 40, -75 41, -75 40))"': "Self-intersection",
        'A,,,,,,,,,"POLYGON ((40 -75, 41 -75, 41 -74, 40 -75))"': "positive longitude",
        "A,K1,1-A,1": None,
        "a,k1,1-a,PEA001": "repeated from row 15",
    }
    found = problems(read_licenses, source(HEADER + "\n".join(rows)))
    for number, cause in enumerate(rows.values(), 2):
        own = [problem for problem in found if problem.startswith(f"file.csv, row {number},")]
        assert cause in own[0] if cause else not own


def test_columns_that_look_as_if_they_matter():
    assert (
        "is a holdings file" in problems(read_licenses, source("incumbent,pea,mhz_pops\nA,1,5"))[0]
    )
    notices = read_licenses(
        source("incumbent,pea,MHz,Status\nA Inc.,1,200,x\nA Inc,1,50,x")
    ).notices
    expected = ("those rows count", "each row is 50 MHz", "differ only in punctuation")
    assert all(words in notice for words, notice in zip(expected, notices, strict=True))


def test_positive_longitudes_are_right_in_guam():
    assert (
        read_licenses(source(HEADER + "A,,,,,14,13,144.5,145")).value[0].area.rectangle.west
        == 144.5
    )


def test_repeats_with_no_call_sign_count_with_a_notice():
    loaded = read_licenses(source("incumbent,pea\nA,1\nA,1"))
    assert len(loaded.value) == 2
    assert "1 repeated row with no call sign: 3 (as 2)" in loaded.notices[0]


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".zip"])
@pytest.mark.parametrize("crs", [4269, 4326, 3857, 5070, 2232])
def test_map_layers_in_any_crs(suffix, crs):
    (found,) = read_licenses(source(layer_bytes(LAYER.to_crs(crs), suffix), f"x{suffix}")).value
    assert (found.incumbent, found.channels, found.place) == ("Señal", "1-A 1-B", "feature 1")
    assert shapely.from_wkb(found.area.polygon).hausdorff_distance(SHAPE) < 2e-5


def test_a_feature_with_no_geometry_may_name_a_pea():
    feature = {"type": "Feature", "properties": {"incumbent": "A", "pea": 20}, "geometry": None}
    assert read_licenses(source(json.dumps(feature), "x.geojson")).value[0].area == Area(20)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_unusable_layers():
    linked = {
        "type": "FeatureCollection",
        "features": [],
        "crs": {"type": "link", "properties": {"href": "x"}},
    }
    cases = {
        "declares no CRS": (layer_bytes(LAYER.set_crs(None, allow_override=True), ".zip"), ".zip"),
        "feature 1, column geometry: the geometry is a Point": (
            layer_bytes(LAYER.set_geometry([SHAPE.centroid]), ".gpkg"),
            ".gpkg",
        ),
        "lacks the shapefile's .shx": (zipped({"a.shp": ""}), ".zip"),
        "exactly one shapefile": (zipped({"a.shp": "", "b.shp": ""}), ".zip"),
        "damaged shapefile": (
            zipped({f"a.{part}": "<OGRVRTDataSource/>" for part in ("shp", "shx", "dbf")}),
            ".zip",
        ),
        "with a known CRS": (json.dumps(linked), ".geojson"),
        "no column for incumbent": (layer_bytes(LAYER[["geometry"]], ".geojson"), ".geojson"),
    }
    for cause, (content, suffix) in cases.items():
        assert cause in problems(read_licenses, source(content, f"x{suffix}"))[0]


def test_the_limit_on_vertices(monkeypatch):
    monkeypatch.setattr(limits, "VERTICES", 2)
    for file in (
        source(f'incumbent,wkt\nA,"{SHAPE}"'),
        source(layer_bytes(LAYER, ".gpkg"), "x.gpkg"),
    ):
        assert "limit of 2 vertices" in problems(read_licenses, file)[0]
