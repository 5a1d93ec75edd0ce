"""Degrees, minutes and seconds in separate columns. 37' 21" is 0.6225°, and 59' 24" is 0.99°."""

import io
import json

import openpyxl
import pytest
from support import problems, source

from core.readers.licenses.files import read_licenses
from core.readers.plans import read_sites
from core.rules.licenses import Rectangle

SIGNED, LETTERED = "39,37,21,-104,59,24", "39,37,21,N,104,59,24,W"


def headers(*units, form="{} {}", axes=("Latitude", "Longitude")):
    return ",".join(form.format(axis, unit) for axis in axes for unit in units)


WAYS = {
    "units in brackets": (headers("(deg)", "(min)", "(sec)"), SIGNED),
    "words": (headers("Degrees", "Minutes", "Seconds", "Direction"), LETTERED),
    "a database": (
        headers("DEG", "MIN", "SEC", "DIR", form="{}_{}", axes=("LAT", "LON")),
        LETTERED,
    ),
    "letters": (headers("D", "M", "S", form="{}{}", axes=("Lat", "Long")), SIGNED),
    "the unit first": (headers("Deg", "Min", "Sec", form="{1} {0}", axes=("Lat", "Lon")), SIGNED),
    "signs": (headers("(°)", "(')", "(\u2033)"), "39°,37',21\u2033,-104°,59',24\u2033"),
    "bare units": ("Latitude,Min,Sec,N/S,Longitude,Min,Sec,E/W", LETTERED),
    "as pandas renames them": ("Latitude,Min,Sec,Longitude,Min.1,Sec.1", SIGNED),
    "a merged header": ("Latitude,,,,Longitude,,,", LETTERED),
    "a merged header and decimal minutes": ("Lat,,,Lon,,", "39,37.35,N,104,59.4,W"),
    "two rows": ("Latitude,,,Longitude,,\nDeg,Min,Sec,Deg,Min,Sec", SIGNED),
    "two rows of letters": ("Latitude,,,,Longitude,,,\nD,M,S,N/S,D,M,S,E/W", LETTERED),
    "a row of units": (headers("Deg", "Min", "Sec") + "\n-,-,-,(deg),(min),(arcsec)", SIGNED),
    "scientific": (headers("Deg", "Min", "Sec"), "39,37,2.1E+01,-104,59,24"),
    "out of order": ("Lat Sec,Lon Sec,Lat Min,Lon Min,Lon Deg,Lat Deg", "21,24,37,59,-104,39"),
    "as floats": (headers("Deg", "Min", "Sec"), "39.0,37.0,21.00,-104.0,-59.0,-24.0"),
    "a letter in a cell": (headers("Deg", "Min", "Sec"), "39N,37,21,104,59,24 W"),
    "a direction alone": ("Latitude,Longitude,Longitude Direction", "39.6225,104.99,West"),
    "beside decimals": (
        headers("Deg", "Min", "Sec", "Dir") + ",LATDEC,LONDEC",
        f"{LETTERED},39.6225,-104.99",
    ),
    "beside bounds": ("Lat,Lon,Lat Min,Lon Min", "39.6225,-104.99,39,-105"),
    "beside an antenna's direction": ("Lat,Lon,Direction", "39.6225,-104.99,E"),
}


def places(loaded):
    return [(site.latitude, site.longitude) for site in loaded.value[""]]


@pytest.mark.parametrize("way", WAYS)
def test_the_same_site_however_its_degrees_are_split(way):
    loaded = read_sites(source("\n".join(WAYS[way])))
    assert (places(loaded), loaded.notices) == ([(39.6225, -104.99)], ())


def test_decimal_commas_and_rows_of_both_kinds():
    text = "Lat;Min;Sec;Lon;Min;Sec\n39;37;21,0;-104;59,4;\n39,5;;;-104,5;;"
    assert places(read_sites(source(text))) == [(39.6225, -104.99), (39.5, -104.5)]


def test_a_header_merged_over_its_parts_in_a_workbook():
    book = openpyxl.Workbook()
    book.active.append(["Latitude", None, None, "Longitude"])
    book.active.append([39, 37, 21, -104, 59, 24])
    book.active.merge_cells("A1:C1")
    book.active.merge_cells("D1:F1")
    book.save(out := io.BytesIO())
    assert places(read_sites(source(out.getvalue(), "s.xlsx"))) == [(39.6225, -104.99)]


def test_in_a_layer_the_parts_count_only_where_there_is_no_point():
    fields = dict(zip(headers("Deg", "Min", "Sec").split(","), SIGNED.split(","), strict=True))
    shapes = [None, {"type": "Point", "coordinates": [-105, 40]}]
    features = [{"type": "Feature", "geometry": shape, "properties": fields} for shape in shapes]
    layer = source(json.dumps({"type": "FeatureCollection", "features": features}), "s.geojson")
    assert places(read_sites(layer)) == [(39.6225, -104.99), (40, -105)]


@pytest.mark.parametrize("units", [("(deg)", "(min)", "(sec)"), ("Degrees", "Minutes", "Seconds")])
def test_a_rectangles_corners(units):
    sides = headers(*units, axes=("North", "South", "West", "East"))
    text = f"incumbent,{sides}\nCo,39,42,0,39,36,0,-105,6,0,-104,57,0"
    (found,) = read_licenses(source(text)).value
    assert found.area.rectangle == Rectangle(-105.1, 39.6, -104.95, 39.7)


@pytest.mark.parametrize(
    ("latitude", "cause"),
    [
        ("39,,21,N", "its minutes are empty"),
        (",37,21,N", "its degrees are empty"),
        ("39.6,37,21,N", "its degrees are not whole"),
        ("39,61,21,N", "more than 60 minutes"),
        ("39,-37,21,N", "are negative"),
        ("39,#N/A,21,N", "error value"),
        ("39,37,21,W", "it is marked W"),
        ("39,37,21,up", "not a finite number of degrees"),
    ],
)
def test_bad_parts(latitude, cause):
    text = f"{headers('Deg', 'Min', 'Sec', 'Dir')}\n{LETTERED}\n{latitude},104,59,24,W"
    (problem,) = problems(read_sites, source(text))
    assert problem.startswith("file.csv, row 3, column Latitude Deg: ")
    assert cause in problem


def test_parts_under_unknown_headers_are_not_dropped_in_silence():
    file = source(f"A1,A2,A3,B1,B2,B3\n{SIGNED}")
    loaded = read_sites(file.with_columns({"latitude": "A1", "longitude": "B1"}))
    assert '"A2" is not read as a part of "A1"' in loaded.notices[0]
    loaded = read_sites(source(f"Lat,Min,Arc,Lon,Min,Arc\n{SIGNED}"))
    assert '"Arc" is not read as a part of "Lat"' in loaded.notices[0]
