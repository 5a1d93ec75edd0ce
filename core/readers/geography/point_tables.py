"""Census points from columns: a CSV or XLSX table, Parquet, or a map layer's fields.

Whole columns are converted at once. Only the values that fail go one by one through the
tolerant parsers, so that millions of clean rows stay fast.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ...errors import InputError
from ...rules.cells import Floats, Ints
from ...text import count, listing, quoted
from .. import limits
from ..layers import areas, datums
from ..source import Loaded, Problems, Source
from ..tables import numbers, split_degrees
from ..tables.cells import fault
from ..tables.headers import POPULATION_2010, Layout
from ..tables.names import key
from ..tables.sheets import cell_text, find_header
from ..tables.table import Table
from . import geoids
from .points import BLOCK, BLOCK_GROUP, COUNTY, DEGREE, TRACT, Points
from .redistricting import not_2010

CODES = ("geoid", "state_code", "county_code", "tract_code", "group_code", "block_code")
POINTS = Layout((("population",), ("latitude",), ("longitude",)), (*CODES, "datum"))
# Each code after the county's, the unit that it divides, and the unit that it names.
_PARTS = (
    ("tract_code", COUNTY, TRACT),
    ("block_code", TRACT, BLOCK),
    ("group_code", TRACT, BLOCK_GROUP),
)
_OF_2020 = {"geoid20", "pop20", "intptlat20", "intptlon20", "blockce20"}
# NHGIS writes G, the state, a zero, the county, a zero, and the rest of the GEOID.
_GISJOIN = r"^G(\d\d)0(\d{3})0(\d{6}(?:\d|\d{4})?)?$"
# The summary levels whose long GEOIDs end in a county's code and its parts, or in a ZIP code.
_SUMMARY_LEVELS = ("050", "140", "150", "100", "101", "750", "860")
_ANY_POPULATION = re.compile(r"^(total|tot|census)?(\d{4})?pop(ulation|s|est|estimate)?\d*$")
_OF_2010 = re.compile(r"pop.*2010|2010.*pop", re.I)
_COUNTIES_AFTER_2010 = [2063, 2066, 2158, 46102]


@dataclass(frozen=True)
class Columns:
    name: str
    headers: Mapping[str, str]
    values: Mapping[str, pa.ChunkedArray]
    rows: Ints
    all_headers: Sequence[str]
    has_joined_degrees: bool = False  # with any minutes and seconds from other columns


def refuse_2020(name: str, headers: Sequence[str]) -> None:
    keys = {key(header[:100]) for header in headers}
    if keys & _OF_2020 and keys.isdisjoint(POPULATION_2010.split()):
        raise not_2010(name)


def from_arrow(source: Source, table: pa.Table, all_headers: Sequence[str] = ()) -> Loaded[Points]:
    """If the table has only some of the file's columns, `all_headers` has them all, in order."""
    name = source.name
    refuse_2020(name, table.column_names)
    found = POINTS.of(source).columns(name, table.column_names)
    headers = {field: table.column_names[at] for field, at in found.items()}
    values = {field: table.column(at) for field, at in found.items()}
    rows = np.arange(1, len(table) + 1)
    return _points(Columns(name, headers, values, rows, all_headers or table.column_names))


def read_point_table(source: Source) -> Loaded[Points]:
    top = source.head(200_000).decode("utf-8-sig", "replace")
    refuse_2020(source.name, re.split(r"[,;\t|\r\n]", top[:5000].replace("\0", "")))
    try:
        return _points(_plain_csv(source, top))
    except (InputError, pa.ArrowException) as error:
        with source.open() as file:
            size = file.seek(0, 2)
        if size > limits.TABLE_BYTES or source.read().count(b"\n") > limits.TABLE_ROWS:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{source.name} is not a clean table: {str(error)[:300]}.") from error
    table = Table.read(source, POINTS)
    headers = {field: table.headers[at] for field, at in table.columns.items()}
    values = {
        f: pa.chunked_array([[table.get(row, f, str, required=False) or "" for row in table.rows]])
        for f in headers
    }
    table.problems.raise_any()
    rows = np.array([number for number, _ in table.rows])
    loaded = _points(
        Columns(table.name, headers, values, rows, table.headers, has_joined_degrees=True)
    )
    return Loaded(loaded.value, (*table.notices, *loaded.notices), tuple(table.remarks))


def _plain_csv(source: Source, top: str) -> Columns:
    layout = POINTS.of(source)
    delimiter, header_row = find_header(top, layout)
    line = (re.split(r"\r\n|\r|\n", top))[max(header_row - 1, 0)]
    headers = [cell_text(header).strip('"') for header in line.split(delimiter)]
    found = layout.columns(f"{source.name}, row {header_row}", headers)
    names = [str(at) for at in range(len(headers))]
    wanted = dict.fromkeys((names[at] for at in found.values()), pa.string())
    with source.open() as file:
        limits.enforce(source.name, file.seek(0, 2), limits.BULK_BYTES, "bytes")
        file.seek(0)
        breaks = sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(1 << 22), b""))
        file.seek(0)
        table = pyarrow.csv.read_csv(
            file,
            pyarrow.csv.ReadOptions(use_threads=False, skip_rows=header_row, column_names=names),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(include_columns=list(wanted), column_types=wanted),
        )
    if len(table) + header_row < breaks:
        raise InputError(f"{source.name}: a quotation mark joins rows. Save it without quotes.")
    filled = np.zeros(len(table), bool)
    for column in table.columns:
        filled |= pc.binary_length(column).to_numpy() > 0
    table = table if filled.all() else table.filter(filled)
    values = {field: table[names[at]] for field, at in found.items()}
    rows = np.flatnonzero(filled) + header_row + 1
    used = {field: headers[at] for field, at in found.items()}
    return Columns(source.name, used, values, rows, headers)


class _Parser:
    def __init__(self, columns: Columns) -> None:
        self.columns, self.problems = columns, Problems(columns.name)

    def text(self, field: str) -> pa.ChunkedArray:
        values = self.columns.values[field]
        try:
            if pa.types.is_floating(values.type) and field in CODES:
                values = values.cast(pa.int64())
            text = pc.utf8_trim_whitespace(values.cast(pa.string()).fill_null(""))
            if field == "geoid" and pc.any(pc.starts_with(text, "G")).as_py():
                return pc.replace_substring_regex(text, _GISJOIN, r"\1\2\3")
            return text
        except pa.ArrowException as error:
            header = self.columns.headers[field]
            raise InputError(f"{self.columns.name}, column {header}: not numbers.") from error

    def parse(self, field: str, plain: str, most: int, parse: Callable[[str], float]) -> Floats:
        """`plain` matches the values that mean just what they seem to."""
        text = self.text(field)
        clean = pc.match_substring_regex(text, plain)
        values = pc.if_else(clean, text, "inf").cast(pa.float64()).to_numpy().copy()
        odd = np.flatnonzero(abs(values) > most)
        for at, value in zip(odd, text.take(odd).to_pylist(), strict=True):
            try:
                if not value and field not in CODES:
                    raise ValueError("it is empty")
                values[at] = parse(value)
            except ValueError as error:
                values[at] = 0
                self.fail(int(at), field, str(error))
        return values

    def fail(self, at: int, field: str, cause: str) -> None:
        self.problems.add(self.columns.rows[at], self.columns.headers[field], cause)

    def code(self, field: str) -> Ints:
        """Codes have at most 15 digits, which a float holds exactly."""
        parse = _geoid if field == "geoid" else _part_of_geoid
        return self.parse(field, r"^\d{1,15}$", 10**15, parse).astype(np.int64)


_COUNT = numbers.Numbers("count")


def _population(text: str) -> float:
    value = _COUNT.not_negative(text)
    if value != int(value) or value > limits.POINT_POPULATION:
        raise ValueError(
            f"{quoted(text)} is not a whole number of people up to {limits.POINT_POPULATION:,}"
        )
    return float(value)


def _geoid(text: str) -> float:
    short = re.fullmatch(r"\d(?:[.,](\d*))?[eE]\+?(\d\d?)", text)
    if short and len(short[1] or "") < int(short[2]) - 3:
        raise ValueError(f"{quoted(text)} is a GEOID that a spreadsheet rounded. Export it as text")
    summary_level, _, code = text.rpartition("US")
    if summary_level and not summary_level.startswith(_SUMMARY_LEVELS):
        return 0  # a state, a city or the like, whose code may be as long as a tract's
    return _part_of_geoid(code)


def _part_of_geoid(text: str) -> float:
    if cause := fault(text):
        raise ValueError(cause)
    try:
        value = _COUNT.not_negative(text)
    except ValueError:
        return 0  # a name or some other id: the point is placed by its coordinates
    return float(value) if value == int(value) and value < 10**15 else 0


def _points(columns: Columns) -> Loaded[Points]:
    notices = _other_populations(columns)
    if _starts_with_descriptions(columns):
        notices.append(f"{columns.name}, row {columns.rows[0]} describes the columns: skipped.")
        rest = {field: values[1:] for field, values in columns.values.items()}
        columns = replace(columns, values=rest, rows=columns.rows[1:])
    name, size = columns.name, len(columns.rows)
    limits.enforce(name, size, limits.CENSUS_ROWS, "rows")
    if not size:
        raise InputError(f"{name} has a header but no rows.")
    parser = _Parser(columns)
    degrees = r"^[+-]?\d{1,3}(\.\d+)?$"
    population = parser.parse("population", r"^\d{1,9}$", limits.POINT_POPULATION, _population)
    latitude = parser.parse("latitude", degrees, 90, numbers.latitude)
    longitude = parser.parse("longitude", degrees, 180, numbers.longitude)
    _refuse_split_degrees(columns, {"latitude": latitude, "longitude": longitude})
    # A positive longitude that would be in the United States if it were negative.
    mirrored = (latitude > 17) & (latitude < 72) & (longitude > 64) & (longitude < 172)
    for at in np.flatnonzero(mirrored & ~((longitude > 144) & (longitude < 147) & (latitude < 21))):
        parser.fail(
            int(at), "longitude", f"the positive longitude {longitude[at]} {areas.NO_MINUS}"
        )
    if not parser.problems.found:
        notices += _convert_to_nad83(parser, longitude, latitude)
    geoid, level = _geoids(parser)
    county = geoids.counties(geoid, level)
    # Unless the header says "county", five digits may as well be a ZIP area.
    says_county = "county" in key(columns.headers.get("geoid", "county"))
    of_county = level == COUNTY
    if geoids.are_census_codes(county, of_county & (not says_county), latitude, longitude):
        _refuse_odd_geoids(parser, level)
    else:
        notices.append(
            f"{name}: its ids are not the county, tract or block codes of these places (they may "
            "be ZIP codes), and were ignored. Each point is placed by its coordinates."
        )
        county = geoid = level = np.zeros(size, np.int64)
    parser.problems.raise_any()

    if np.isin(county, _COUNTIES_AFTER_2010).any() and (level > COUNTY).all() and size > 100:
        raise not_2010(name)
    # A county's code alone may only say where a point is. Then the point is no census unit.
    is_unit = level > COUNTY
    if is_unit.any() or not says_county:
        rows = (values[of_county] for values in (county, population, latitude, longitude))
        is_unit[of_county] = geoids.whole_counties(*rows)
    points = Points.of(
        name,
        population=population,
        latitude=np.rint(latitude * DEGREE),
        longitude=np.rint(longitude * DEGREE),
        county=county,
        geoid=np.where(is_unit, geoid, 0),
        level=level,
        row=columns.rows,
    )
    return Loaded(points, tuple(notices))


def _refuse_split_degrees(columns: Columns, axes: Mapping[str, Floats]) -> None:
    """A table of ordinary size is then read again by `Table`, which joins them."""
    if columns.has_joined_degrees:
        return
    headers = list(columns.all_headers)
    for field, degrees in axes.items():
        header = columns.headers[field]
        parts = split_degrees.candidates(field, headers.index(header), headers)
        if "minutes" in parts and (degrees % 1 == 0).mean() >= 0.5:
            raise InputError(
                f"{columns.name}: {quoted(header)} has whole degrees, and the minutes stand in "
                "another column. In a map layer, Parquet or a very large table, give decimal "
                "degrees."
            )


def _convert_to_nad83(parser: _Parser, longitude: Floats, latitude: Floats) -> list[str]:
    """In place. Gives a notice for each datum whose points moved."""
    columns = parser.columns
    usual = datums.in_header(columns.headers["latitude"])
    field = "datum" if "datum" in columns.values else "latitude"
    if field == "datum":
        stated = parser.text("datum")
    elif usual:
        stated = pa.repeat("", len(latitude))
    else:
        return []
    notices = []
    for text in stated.unique().to_pylist():
        if datums.is_modern(datum := text or usual):
            continue
        from ..layers.crs import by_name, to_nad83  # slow to load

        some = np.flatnonzero(pc.equal(stated, text))
        given = np.column_stack([longitude[some], latitude[some]])
        try:
            converted = to_nad83(datum, given)
        except ValueError as error:
            parser.fail(int(some[0]), field, str(error))
            continue
        if not np.array_equal(converted, given):
            longitude[some], latitude[some] = converted.T
            points = count(len(some), "point")
            notices.append(
                f"{columns.name}: converted {points} from {by_name(datum).name} to NAD83."
            )
    return notices


def _other_populations(columns: Columns) -> list[str]:
    """Which column counts, where several could."""
    used = columns.headers["population"]
    others = [
        quoted(header)
        for header in columns.all_headers
        if header != used
        and (_ANY_POPULATION.match(key(header[:100])) or _OF_2010.search(header[:100]))
    ]
    if not others:
        return []
    return [
        f"{columns.name}: {quoted(used)} is counted, and not {listing(others)}. If another column "
        "is the 2010 Census count, name it with --column population=HEADER."
    ]


def _starts_with_descriptions(columns: Columns) -> bool:
    """NHGIS and data.census.gov put a row of them under the header."""
    if len(columns.rows) < 2:
        return False
    first = (str(columns.values[field][0].as_py() or "") for (field,) in POINTS.required)
    return all(re.search("[A-Za-z]{4}", text) for text in first)


def _refuse_odd_geoids(parser: _Parser, level: Ints) -> None:
    if "geoid" in parser.columns.values and (level > 0).mean() > 0.5:
        odd = np.flatnonzero(level == 0)
        for at, text in zip(odd, parser.text("geoid").take(odd).to_pylist(), strict=True):
            if text:
                parser.fail(int(at), "geoid", f"{quoted(text)} is not a GEOID like the others")


def _geoids(parser: _Parser) -> tuple[Ints, Ints]:
    """Each point's GEOID and its length with any leading zero; zeros where it has none."""
    has, size = parser.columns.values, len(parser.columns.rows)
    if "geoid" in has:
        geoid = parser.code("geoid")
        level = geoids.levels(geoid)
        return np.where(level > 0, geoid, 0), level
    if "county_code" not in has:
        return np.zeros(size, np.int64), np.zeros(size, np.int64)
    geoid = parser.code("county_code") % 10**5
    if "state_code" in has:
        geoid = np.where(geoid < 1000, parser.code("state_code") % 100 * 1000 + geoid, geoid)
    known = geoid > 1000
    level = np.full(size, COUNTY)
    # In a total's row, the codes of the smaller units are blank or zero.
    for field, parent, unit in _PARTS:
        if field in has:
            code = parser.code(field)
            is_given = code > 0
            if unit == BLOCK_GROUP:  # where zero is the water's
                is_given = pc.binary_length(parser.text(field)).to_numpy() > 0
            given = is_given & (level == parent)
            digits = 10 ** (unit - parent)
            geoid = np.where(given, geoid * digits + code % digits, geoid)
            level[given] = unit
    return np.where(known, geoid, 0), np.where(known, level, 0)
