"""Datums. Expected shifts come from the published geocentric offsets, by Molodensky's formulas."""

from math import cos, degrees, radians, sin

import geopandas
import pyproj
import pytest
import shapely
from support import layer_bytes, problems, source

from core.readers.layers.crs import to_nad83
from core.readers.licenses.files import read_licenses

METER = 1e-5  # in degrees, about


def from_clarke_1866(longitude, latitude, dx, dy, dz):
    radius, da, df = 6_378_206.4, -69.4, -0.37264639e-4
    lam, phi = radians(longitude), radians(latitude)
    north = -dx * sin(phi) * cos(lam) - dy * sin(phi) * sin(lam) + dz * cos(phi)
    north += (radius * df + da / 294.98) * sin(2 * phi)
    east = (-dx * sin(lam) + dy * cos(lam)) / cos(phi)
    return [longitude + degrees(east / radius), latitude + degrees(north / radius)]


@pytest.mark.parametrize(
    ("datum", "place", "offsets"),
    [
        ("NAD 27", (-105, 39.6), (-8, 159, 175)),
        ("North American Datum of 1927", (-150, 61), (-5, 135, 172)),
        ("Puerto Rico", (-66, 18.3), (11, 72, -101)),
        ("Guam 1963", (144.8, 13.4), (-100, -248, 259)),
        ("Guam 1963", (145.2, 13.4), (-100, -248, 259)),  # at sea
        ("EPSG:4169", (-170.7, -14.3), (-115, 118, 426)),
        ("Old Hawaiian", (-157.9, 21.3), (58, -283, -182)),
    ],
)
def test_old_datums_are_shifted(datum, place, offsets):
    expected = from_clarke_1866(*place, *offsets)
    assert to_nad83(datum, [place])[0].tolist() == pytest.approx(expected, abs=15 * METER)


@pytest.mark.parametrize("datum", ["NAD83", "wgs-84", "NAD83(2011)", "4269", "EPSG:6325", "4152"])
def test_modern_datums_stay_as_typed(datum):
    places = [[-157.9, 21.3], [144.8, 13.4], [-104.990278, 39.6225]]
    assert to_nad83(datum, places).tolist() == places


def test_the_center_of_a_projection_on_a_sphere():
    assert to_nad83(pyproj.CRS(2163), [(0, 0)])[0].tolist() == pytest.approx([-100, 45])


@pytest.mark.parametrize(
    ("datum", "place", "said"),
    [
        ("NAD27", (-157.9, 21.3), 'no shift from the datum "NAD27"'),
        ("NAD27", (-66, 18.3), "is known at 18.3000, -66.0000"),
        ("Guam 1963", (-105, 39), "Guam 1963"),
        (pyproj.CRS("+proj=longlat +ellps=clrk66"), (-105, 39), "no shift"),
        ("local", (-105, 39), '"local" is not a known datum'),
        ("5703", (-105, 39), "not a known datum"),
    ],
)
def test_no_shift_is_guessed(datum, place, said):
    with pytest.raises(ValueError, match=said):
        to_nad83(datum, [place])


@pytest.mark.parametrize("kind", [".gpkg", ".csv"])
def test_every_reader_converts_alike(kind):
    def read(code):
        box = shapely.box(-66.1, 18.2, -66, 18.3)
        if kind == ".csv":
            return read_licenses(source(f'incumbent,geometry\nA,"SRID={code};{box.wkt}"'))
        frame = geopandas.GeoDataFrame([{"incumbent": "A"}], geometry=[box], crs=code)
        return read_licenses(source(layer_bytes(frame, kind), "a.gpkg"))

    corner = shapely.from_wkb(read(4139).value[0].area.polygon).bounds[2:]
    assert corner == pytest.approx(from_clarke_1866(-66, 18.3, 11, 72, -101), abs=15 * METER)
    assert "NAD27" in problems(read, 4267)[0]
