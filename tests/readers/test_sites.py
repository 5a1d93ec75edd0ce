"""Lists of sites as engineers keep them."""

import pytest
import shapely
from support import problems, source

from core.readers.plans import Site, read_sites

POINT = shapely.set_srid(shapely.Point(-104.99, 39.6225), 4326)


@pytest.mark.parametrize(
    "text",
    [
        "Name,LATDEC,LONDEC\nRoof,39.6225,-104.99",
        "Tower Name,Site Latitude,Site Longitude\nRoof,39.6225,-104.99",
        "name,Lat_DD,Long_DD\nRoof,39.6225,-104.99",
        "WKT,name\nPOINT (-104.99 39.6225),Roof",
        "geometry,name\nPoint Z(-104.99 39.6225 1600),Roof",
        "geometry,name\nMULTIPOINT ((-104.99 39.6225)),Roof",
        f"geom,name\n{shapely.to_wkb(POINT, hex=True, include_srid=True)},Roof",
        "WKT,lat,lon,name\nPOINT (1 2),39.6225,-104.99,Roof",
        "WKT,lat,lon,name\nPOINT (-104.99 39.6225),,,Roof",
    ],
)
def test_the_same_site(text):
    assert read_sites(source(text)).value[""] == [Site("Roof", 39.6225, -104.99)]


@pytest.mark.parametrize(
    ("geometry", "cause"),
    [
        ("POINT (39.6 -104.9)", "longitude first"),
        ("POINT (500000 4400000)", "not in degrees"),
        ("POINT EMPTY", "is not a point"),
        ("POINT (1)", "not valid WKT"),
        ("POLYGON EMPTY", "not a WKT POINT"),
        ("", "it is empty"),
    ],
)
def test_a_geometry_that_is_no_site(geometry, cause):
    (problem,) = problems(read_sites, source(f"name,WKT\nRoof,{geometry}"))
    assert "row 2, column WKT" in problem
    assert cause in problem
