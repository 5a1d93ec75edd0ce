"""Census points under headers of their own, in split degrees, and on an old datum."""

import io

import geopandas
import pandas as pd
import pytest
import shapely
from support import layer_bytes, problems, source

from core.readers.geography.census import read_census
from core.readers.geography.points import DEGREE

SPLIT = "pop,Latitude,Min,Sec,Longitude,Min,Sec\n600,39,37,21,-104,59,24"
SHIFT = 1.9 / 3600  # near Denver, NAD27 lies about this far east of NAD83


def places(file):
    points = read_census([file]).value
    return list(zip(points.latitude / DEGREE, points.longitude / DEGREE, strict=True))


def parquet(text):
    pd.read_csv(io.StringIO(text)).to_parquet(out := io.BytesIO())
    return source(out.getvalue(), "points.parquet")


def test_build_takes_named_columns(cli, write, tmp_path):
    census = write("c.csv", "Souls,N,W\n600,17.72,-64.8\n* Counted in 2010.")
    flags = ["build", "--grid", tmp_path / "g.duckdb", "--pea", 414, "--json"]
    named = ["--column", "population=Souls,latitude=N,longitude=W"]
    assert "--column population=HEADER" in cli(*flags, "--census", census).err
    assert "--column needs a file" in cli(*flags, *named).err
    assert cli(*flags, "--census", census, *named).records[0]["population"] == 600


def test_split_degrees_are_joined_or_refused():
    assert places(source(SPLIT)) == [(39.6225, -104.99)]
    assert "give decimal degrees" in problems(places, parquet(SPLIT))[0]


@pytest.mark.parametrize("saved", [source, parquet])
def test_an_old_datum_is_converted(saved):
    file = saved("pop,lat,lon,datum\n1,39.6,-105.1,NAD27\n1,39.6,-105.1,NAD83")
    old, modern = places(file)
    assert old == pytest.approx((39.6, -105.1 - SHIFT), abs=0.0001)
    assert modern == (39.6, -105.1)
    assert read_census([file]).notices == (f"{file.name}: converted 1 point from NAD27 to NAD83.",)


def test_a_datum_in_a_header_and_one_that_is_unknown():
    (place,) = places(source("pop,lat_nad27,lon_nad27\n1,39.6,-105.1"))
    assert place == pytest.approx((39.6, -105.1 - SHIFT), abs=0.0001)
    (problem,) = problems(places, source("pop,lat,lon,datum\n1,39.6,-105.1,local"))
    assert 'row 2, column datum: "local" is not a known datum' in problem


def test_shapes_are_converted_once():
    fields = {"pop": [1], "datum": ["NAD27"]}
    frame = geopandas.GeoDataFrame(fields, geometry=[shapely.Point(-105.1, 39.6)], crs=4267)
    (place,) = places(source(layer_bytes(frame, ".gpkg"), "p.gpkg"))
    assert place == pytest.approx((39.6, -105.1 - SHIFT), abs=0.0001)
