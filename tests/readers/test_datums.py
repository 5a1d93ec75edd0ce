"""Tables that name a datum. Near Denver, NAD27 lies about 1.9 seconds of arc east of NAD83."""

import json

import pytest
import shapely
from support import problems, source

from core.readers.licenses.files import read_licenses
from core.readers.plans import read_sites

SHIFT = 1.9 / 3600
BOX = "POLYGON ((-105.1 39.6, -104.95 39.6, -104.95 39.7, -105.1 39.7, -105.1 39.6))"


def near(*degrees):
    return pytest.approx(degrees, abs=0.0001)  # about 10 m, of a shift of 45 m


def test_a_rectangle_is_converted_and_says_so():
    corners = "39.7,39.6,-105.1,-104.95"
    rows = [f"Co,{n}-A,{corners},{d}" for n, d in enumerate(["NAD27", "NAD 83", "", "NAD27"], 1)]
    text = "\n".join(["incumbent,channels,north,south,west,east,datum", *rows])
    loaded = read_licenses(source(text))
    old, modern, unstated, _ = (found.area.rectangle for found in loaded.value)
    assert tuple(old) == near(-105.1 - SHIFT, 39.6, -104.95 - SHIFT, 39.7)
    assert tuple(modern) == tuple(unstated) == (-105.1, 39.6, -104.95, 39.7)
    assert loaded.notices == ("file.csv, rows 2 and 5: converted from NAD27 to NAD83.",)


@pytest.mark.parametrize("geometry", [BOX, f"SRID=4267;{BOX}"])
def test_a_polygon_is_converted_once(geometry):
    (found,) = read_licenses(source(f'incumbent,wkt,Datum\nCo,"{geometry}",NAD27')).value
    assert shapely.from_wkb(found.area.polygon).bounds[:2] == near(-105.1 - SHIFT, 39.6)


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon,Horizontal Datum\n39.6,-105.1,North American Datum of 1927",
        "lat,lon,CRS\n39.6,-105.1,EPSG:4267",
        "Latitude (NAD27),Longitude (NAD27)\n39.6,-105.1",
        "LAT27,LON27\n39.6,-105.1",
        "WKT,datum\nPOINT (-105.1 39.6),NAD27",
        "WKT,datum\nSRID=4267;POINT (-105.1 39.6),NAD27",
    ],
)
def test_a_site_is_converted_once(text):
    (site,) = read_sites(source(text)).value[""]
    assert (site.longitude, site.latitude) == near(-105.1 - SHIFT, 39.6)


def test_only_the_rows_that_cannot_be_converted_are_refused():
    text = "lat,lon,Datum\n39.6,-105.1,NAD27\n21.3,-157.9,NAD27\n39.6,-105.1,local"
    hawaii, local = problems(read_sites, source(text))
    assert 'row 3, column Datum: no shift from the datum "NAD27"' in hawaii
    assert 'row 4, column Datum: "local" is not a known datum' in local


def test_a_row_with_no_coordinates_needs_no_datum():
    assert read_licenses(source("incumbent,pea,datum\nCo,20,n/a")).value[0].area.pea == 20


def test_a_layers_own_crs_counts_before_a_field_and_the_doubt_is_said():
    point = {"type": "Point", "coordinates": [-105.1, 39.6]}
    feature = {"type": "Feature", "geometry": point, "properties": {"datum": "NAD27"}}
    layer = json.dumps({"type": "FeatureCollection", "features": [feature]})
    loaded = read_sites(source(layer, "s.geojson"))
    assert loaded.value[""][0].longitude == -105.1
    assert 'a field gives the datum "NAD27"' in loaded.notices[0]
