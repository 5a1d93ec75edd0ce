"""A file's coordinate reference system, and the way from it to NAD83."""

import re
import warnings
from functools import lru_cache

import numpy as np
import pyproj
import pyproj.network
from pyproj.transformer import TransformerGroup

from ...errors import InputError
from ...rules.cells import Floats, Mask
from ...text import quoted

Bounds = tuple[float, float, float, float]  # west, south, east, north

NAD83 = "EPSG:4269"
_WGS84 = "EPSG:4326"
_MODERN_RADIUS = 6_378_137  # meters, of the ellipsoids of NAD83, WGS 84 and their later versions
_LICENSED_PLACES = re.compile("United States|Puerto Rico|Guam|American Samoa|^World")
_OFFSHORE_DEGREES = 1  # a shift is published for the land, and licenses take in water
# Datums as people write them, in lower case and with only their letters and digits.
_DATUM_NAMES = {
    r"(nad|northamerican(datum)?(of)?)(19)?83(\d{4}|harn|[pm]a11|cors96|nsrs2007)?|83": 4269,
    r"(wgs|worldgeodeticsystem)(19)?84(g\d+)?": 4326,
    r"(nad|northamerican(datum)?(of)?)(19)?27(conus)?|27": 4267,
    r"(wgs|worldgeodeticsystem)(19)?72": 4322,
    r"oldhawaiian(datum)?": 4135,
    r"puertorico(datum)?(1940)?|pr40": 4139,
    r"guam(datum)?(19)?63": 4675,
    r"americansamoa(datum)?(19)?62": 4169,
}
# PROJ opens the files that a CRS names: in a PROJ string, in WKT, or in PROJJSON.
_OWN_FILES = r"(@?(null|conus|alaska|ntv\w+\.\w+),?)+|(epsg|esri):\d+"
_NAMES_A_FILE = re.compile(
    rf'(init|grids?|file|model)\s*=(?!({_OWN_FILES})([\s"]|$))'
    r'|parameterfile|proj4_grids"\s*,\s*"[^"]*[/\\]|^\s*\{',
    re.I,
)


# conda turns this on, and PROJ then downloads the datum shift that a file's CRS calls for.
pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]


def refuse_links(name: str, definition: str) -> None:
    if _NAMES_A_FILE.search(definition):
        raise InputError(
            f"{name} has a CRS that depends on another file, which is never opened. "
            "Export it in NAD83 or WGS 84."
        )


@lru_cache
def first_known(*definitions: str) -> pyproj.CRS | None:
    for definition in definitions:
        try:
            return pyproj.CRS(definition)
        except (pyproj.exceptions.CRSError, UnicodeError):
            continue
    return None


def by_code(*codes: object) -> pyproj.CRS | None:
    """PostGIS and ArcGIS give a bare number, which is EPSG's or Esri's."""
    numbers = filter(str.isdecimal, (str(code).removesuffix(".0") for code in codes))
    return first_known(*(f"{owner}:{code}" for code in numbers for owner in ("EPSG", "ESRI")))


@lru_cache
def by_name(text: str) -> pyproj.CRS:
    """The datum that a table's cell names, in words or by its EPSG code."""
    name = re.sub(r"[\W_]", "", text.lower())
    for pattern, code in _DATUM_NAMES.items():
        if re.fullmatch(pattern, name):
            return pyproj.CRS.from_epsg(code)
    crs = by_code(name.removeprefix("epsg"))
    if crs and crs.is_projected:  # degrees that stand beside eastings and northings
        crs = crs.geodetic_crs
    if crs is None or not crs.is_geographic:
        raise ValueError(f"{quoted(text)} is not a known datum. Give NAD83 or WGS 84 degrees")
    return crs


def to_nad83(crs: pyproj.CRS | str, xy: Floats, *, ballpark: bool = False) -> Floats:
    """Rows of x and y, in a CRS or on a named datum, as NAD83 longitudes and latitudes.

    WGS 84 and the versions of NAD83 agree to a meter or two, and a shift would move typed edges,
    so they are read as NAD83. An older datum gets the best shift that is published for each
    point's place. Where there is none, this raises ValueError. PROJ alone would use a "ballpark"
    shift of zero, or with that turned off another country's, and be hundreds of meters off.
    `ballpark` leaves it to PROJ all the same.

    A point that lies outside its projection comes back infinite.
    """
    try:
        if ballpark and not pyproj.CRS(crs).equals(_WGS84, ignore_axis_order=True):
            return _moved(_transformer(crs, NAD83, ballpark=True), xy)
        return _converted(by_name(crs) if isinstance(crs, str) else crs, np.asarray(xy, float))
    except pyproj.exceptions.ProjError as error:
        raise ValueError("its CRS cannot be converted to NAD83") from error


def _converted(crs: pyproj.CRS, xy: Floats) -> Floats:
    datum = crs.geodetic_crs
    if datum is None or not (crs.is_geographic or crs.is_projected):
        raise ValueError("its CRS cannot be converted to NAD83")
    if _needs_no_shift(datum):
        return _moved(_transformer(crs, datum), xy)
    if crs.is_bound and crs.coordinate_operation and crs.coordinate_operation.towgs84:
        return _moved(_transformer(crs, _WGS84), xy)  # by the file's own shift
    return _shifted(datum, _moved(_transformer(crs, datum), xy))


def _needs_no_shift(datum: pyproj.CRS) -> bool:
    ellipsoid, meridian = datum.ellipsoid, datum.prime_meridian
    if ellipsoid is None or meridian is None or meridian.longitude:
        return False
    in_degrees = datum.axis_info[0].unit_name.lower().startswith("degree")
    # A sphere, as in the National Atlas's projection, is no datum: degrees are put on it unshifted.
    is_sphere = not ellipsoid.inverse_flattening
    return in_degrees and (is_sphere or ellipsoid.semi_major_metre == _MODERN_RADIUS)


def _shifted(datum: pyproj.CRS, degrees: Floats) -> Floats:
    shifted = degrees.copy()
    waiting = np.isfinite(degrees).all(axis=1)
    for margin in (0, _OFFSHORE_DEGREES):
        for shift, area in _shifts(datum):
            here = waiting & _within(area, degrees, margin)
            shifted[here] = _moved(shift, degrees[here])
            waiting &= ~here
    if waiting.any():
        longitude, latitude = degrees[waiting][0]
        raise ValueError(
            f"no shift from the datum {quoted(datum.name)} to NAD83 is known at {latitude:.4f}, "
            f"{longitude:.4f}. Check the datum, or give the coordinates in NAD83 or WGS 84"
        )
    return shifted


@lru_cache
def _shifts(datum: pyproj.CRS) -> list[tuple[pyproj.Transformer, Bounds]]:
    """The most accurate first. They lead to WGS 84: those to NAD83 need grids that PROJ lacks."""
    with warnings.catch_warnings(action="ignore"):  # of those grids
        group = TransformerGroup(datum, _WGS84, always_xy=True, allow_ballpark=False)
    rated = [shift for shift in group.transformers if shift.accuracy >= 0]
    return [
        (shift, shift.area_of_use.bounds)
        for shift in sorted(rated, key=lambda shift: shift.accuracy)
        if shift.area_of_use and _LICENSED_PLACES.search(shift.area_of_use.name or "")
    ]


def _within(area: Bounds, degrees: Floats, margin: float) -> Mask:
    west, south, east, north = area
    longitude, latitude = degrees.T
    width = (east - west) % 360 or 360  # an area may cross the 180th meridian
    with np.errstate(invalid="ignore"):
        across = (longitude - west + margin) % 360 <= width + 2 * margin
    return np.asarray(across & (south - margin <= latitude) & (latitude <= north + margin))


@lru_cache
def _transformer(
    start: pyproj.CRS | str, end: pyproj.CRS | str, ballpark: bool = False
) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(start, end, always_xy=True, allow_ballpark=ballpark)


def _moved(transformer: pyproj.Transformer, xy: Floats) -> Floats:
    x, y = xy.T
    if len(xy) == 1:  # pyproj would take an array of one for a number, and NumPy warns of that
        return np.array([transformer.transform(x[0], y[0])])
    return np.column_stack(transformer.transform(x, y))
