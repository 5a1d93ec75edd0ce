"""What was assumed about a table of licenses, where its other columns leave a doubt."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from ...rules.licenses import License
from ...text import count, listing, quoted
from .. import bundle
from ..tables import counties, names
from ..tables.cells import cell_at
from ..tables.reading import MissingColumnsError, speaks_of
from ..tables.table import Table
from . import spectrum

Sign = Callable[[str, str, list[License]], bool]  # from a header, a cell and its row's licenses
_LOOKED_AT = 20_000  # filled cells of a column: more than the whole band has licenses
_TRIED = 100  # filled cells of a column, to see what it holds
_PLACES = ("counties", "north", "geometry")
_AREA = re.compile(
    r'(polygon|surface) ?z?m? ?\(|"coordinates"|^(\\x)?0[01][0-9a-f]{40}'
    r"|\b(county|parish)(,|$)|\d ?°",
    re.I,
)
_CHANNEL = re.compile(r"\b1?\d-[AB]\b|\b3[89][.,]?\d[\d.]* ?- ?[34][089][.,]?\d[\d.]*")

# For a column that is not read: what its header is like, and what is assumed without it.
_SPECTRUM = ("chan|block|mhz|freq|band|spectrum", "each row is 50 MHz. Name one column channels")
_COUNTIES = ("count[yi]|partition", "each PEA is held whole. Name the column counties")
_POINTS = (r"^(lat|lon)|radius|coordinates", "each PEA is held whole. Give corners or a geometry")
_AREAS = (
    r"^([xy][\W_]?m(in|ax)|m(in|ax)[\W_]?[xy])$|[\W_](lat(itude)?|lon(g|gitude)?)$",
    "each PEA is held whole. Give any smaller area as counties, corners or a geometry",
)
_MORE = (r"(count[yi]|chan|block|freq)\D*\d\d?$", "it adds nothing. List them all in one cell")
_EXCLUDED = ("exclu[ds](?!iv)|except", "nothing is taken out. List only what is held")
_STATUS = ("status|active|auth.*type", "every row counts. Remove licenses that are not in force")


def ask_about_columns(table: Table) -> None:
    """No column is ignored whose cells are plainly channels or PEAs, while that role is empty."""
    asked: dict[int, str] = {}
    for at, header in enumerate(table.headers):
        if header not in table.ignored or table.layout.ignores(header):
            continue
        rows = [*islice((row for row in table.rows if cell_at(row, at)), _TRIED)]
        texts = [cell_at(row, at) for row in rows]
        if not table.columns.keys() & spectrum.FIELDS and _are_most(names.channels, texts):
            asked[at] = "channels"
        elif "pea" in table.layout.fields and not table.has("pea") and _are_most(names.pea, texts):
            # Any small number could be a PEA's, so numbers alone are not plain.
            is_needed = any(not any(table.text(row, area) for area in _PLACES) for row in rows)
            if is_needed or speaks_of("pea", header) or re.search("(?i)[a-z]", "".join(texts)):
                asked[at] = "pea"
    if asked and table.layout.source.edition.is_strict:
        raise MissingColumnsError(table.name, replace(table.reading, asked=asked))


def _are_most(parse: Callable[[str], object], texts: list[str]) -> bool:
    fitting = 0
    for text in texts:
        with suppress(ValueError):
            fitting += bool(parse(text[:300]))
    return 2 * fitting > len(texts)


def assumptions(table: Table, licenses: list[License]) -> list[str]:
    """An ignored column that looks as if it should matter gets a notice of what was assumed."""
    whole = any(found.area.is_whole_pea for found in licenses)
    applies = {
        _EXCLUDED: True,
        _SPECTRUM: not table.columns.keys() & spectrum.FIELDS,
        _COUNTIES: whole and "counties" not in table.columns,
        _POINTS: whole,
        _AREAS: whole,
        _MORE: True,
        _STATUS: True,
    }
    signs: dict[tuple[str, str], Sign] = {_MORE: _has_more_channels, _AREAS: _has_an_area}
    notices = []
    ignored = table.ignored
    for (pattern, assumed), matters in applies.items():
        alike = []
        if matters:
            alike = [header for header in ignored if re.search(pattern, header[:100], re.I)]
        if sign := signs.get((pattern, assumed)):
            alike += _showing(sign, table, [h for h in ignored if h not in alike], licenses)
        if alike:
            notices.append(
                f"{table.name}: {listing(map(quoted, alike))} is not read, so {assumed}."
            )
            ignored = [header for header in ignored if header not in alike]
    if "counties" in table.columns and (rows := _corners_with_codes(table)):
        notices.append(
            f"{table.name} has {count(len(rows), table.unit)} with both corners and county codes: "
            f"{listing(rows)}. There the corners are the area, and are not cut to the counties."
        )
    given = {county for found in licenses for county in found.area.counties}
    return notices + [f"{table.name}: {doubt}." for doubt in counties.doubts(given)]


def _showing(
    sign: Sign, table: Table, headers: list[str], licenses: list[License]
) -> Iterator[str]:
    """The columns whose cells give them away, whatever their headers."""
    if not headers:
        return
    by_place = defaultdict(list)
    for found in licenses:
        by_place[found.place].append(found)
    for at, header in enumerate(table.headers):
        if header not in headers:
            continue
        rows = (row for row in table.rows if cell_at(row, at))
        cells = ((cell_at(row, at)[:300], f"{table.unit} {row[0]}") for row in rows)
        if any(sign(header, text, by_place[place]) for text, place in islice(cells, _LOOKED_AT)):
            yield header


def _has_an_area(header: str, text: str, licenses: list[License]) -> bool:
    if not (peas := {found.area.pea for found in licenses if found.area.is_whole_pea}):
        return False
    if names.key(header[:100]).startswith("submarket"):
        return bool(text.strip("0."))
    codes = (code.zfill(5) for code in re.findall(r"(?<![\w.,-])\d{4,5}(?![\w.-])", text))
    in_the_pea = any(bundle.county_peas().get(code) in peas for code in codes)
    return in_the_pea or bool(_AREA.search(text))


def _has_more_channels(header: str, text: str, licenses: list[License]) -> bool:
    if not licenses:
        return False
    counted = {band for found in licenses for band in found.bands}
    for named in _CHANNEL.findall(text):
        with suppress(ValueError):
            if not counted.issuperset(names.channels(named)):
                return True
    return False


def _corners_with_codes(table: Table) -> list[int]:
    columns = zip(table.rows, *map(table.column, ("north", "geometry", "counties")), strict=True)
    return [
        row[0]
        for row, north, geometry, named in columns
        if north and not geometry and not counties.are_names(named)
    ]
