"""A ULS market license: the areas that it includes and excludes, each on its own frequencies.

An area is known by its number and its mark: D is defined (the market, or counties), and U is
undefined (an outline). Whatever is not understood raises ValueError, and the license is skipped.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from ...rules.licenses import Area, Band, Rectangle, Stated
from ...text import people, quoted
from .. import bundle
from ..geography import boundaries
from ..layers import areas
from ..tables import names
from .uls_records import Record, Records, bands_of, grouped, merged

Part = tuple[Area, tuple[Band, ...]]
Point = tuple[float, float]
_OFFSHORE_DEGREES = 0.25  # the FCC's PEAs take in water that the bundled shores leave out
_COUNTY = re.compile(r"[A-Z]?([0-9]{4,5})(?:\s*[:-]\D*|\s\D*)?", re.I)
_SMALLER = re.compile(r"\d|\b(count(y|ies)|parish|borough|part|portion|tract)s?\b", re.I)


def rectangles(records: Records, doubts: list[str]) -> Iterator[Part]:
    locations, sites = grouped(records["LO"], 9), grouped(records["FR"], 7)
    if len(records["LO"]) == 1 and len(sites) == 1:
        locations = dict.fromkeys(sites, records["LO"])
    if any(r[28] for number in locations.keys() - sites.keys() for r in locations[number]):
        doubts.append("a rectangle has no frequencies, and is left out")
    for number, frequencies in sites.items():
        if not any(record.band() for record in frequencies):
            continue
        boxes = {_rectangle(r) for r in locations.get(number, ()) if r[20] and r[28]}
        if len(boxes) != 1:
            raise ValueError(f"location {number or 0} is not a rectangle with two corners")
        yield Area(rectangle=boxes.pop()), bands_of(frequencies)


def _rectangle(location: Record) -> Rectangle:
    longitudes, latitudes = zip(location.position(20), location.position(28), strict=True)
    west, east = sorted(longitudes, key=lambda degrees: degrees % 360)
    box = Rectangle(west, min(latitudes), east, max(latitudes))
    if faults := areas.rectangle_faults(box):
        raise ValueError(faults[0][1])
    return box


def outline(corners: list[Record], pea: int, doubts: list[str]) -> Area:
    """An undefined area. A ring within another is a hole in it."""
    rings = [shapely.from_wkb(areas.polygon(ring)) for ring in _rings(_in_order(corners, doubts))]
    if not rings:
        raise ValueError("an outline of it has fewer than three corners")
    distinct = {ring.normalize().wkb: ring for ring in rings}
    shape, *smaller = sorted(distinct.values(), key=lambda ring: -ring.area)
    for ring in smaller:
        if shape.overlaps(ring):
            raise ValueError("two rings of one outline cross each other")
        shape = shape.symmetric_difference(ring)
    # An exclusion that is misplaced would take nothing out, and leave the whole PEA.
    home = boundaries.bundled_peas().get(pea)
    if home and not shape.distance(home) <= _OFFSHORE_DEGREES:
        raise ValueError(f"an outline of it lies outside PEA {pea}")
    return Area(pea, polygon=shape.wkb)


def _in_order(corners: list[Record], doubts: list[str]) -> list[Point]:
    points: dict[int, Point] = {}
    for corner in corners:
        if not corner[7].isdecimal():
            raise ValueError(f"a corner of it has {quoted(corner[7])} for its place in order")
        point = corner.position(8)
        if points.setdefault(int(corner[7]), point) != point:
            raise ValueError(f"an outline of it has two corners numbered {int(corner[7])}")
    if max(points) > len(points):
        doubts.append("the numbers of an outline's corners have gaps, so a corner may be missing")
    return [point for point, _ in groupby(points[order] for order in sorted(points))]


def _rings(points: list[Point]) -> Iterator[BaseGeometry]:
    """A ring ends where it comes back to its first corner. The last need not."""
    ring: list[Point] = []
    closed: set[Point] = set()
    for point in points:
        if len(ring) > 2 and point == ring[0]:
            yield shapely.Polygon(ring)
            closed.update(ring)
            ring = []
        else:
            ring.append(point)
    if closed.issuperset(ring):
        return  # only the way back to the start
    if len(set(ring)) < 3:
        raise ValueError("an outline of it has fewer than three corners")
    yield shapely.Polygon(ring)


class _Key(NamedTuple):
    number: str
    mark: str

    def __str__(self) -> str:
        kind = {"D": "defined area", "U": "undefined area"}.get(self.mark, "area")
        return f"{kind} {self.number or 0}"


class _Piece(NamedTuple):
    area: Area
    included: bool
    bands: tuple[Band, ...]
    stated: Stated | None


def market_parts(
    records: Records, doubts: list[str], people_field: int
) -> tuple[list[Part], tuple[Stated, ...]]:
    """Parts that share no cell on any frequency, and the populations that the file states."""
    markets = sorted({record[6].upper() for record in records["MK"]}) or [""]
    if len(markets) > 1:
        raise ValueError("it has more than one market")
    if not markets[0].startswith("PEA"):
        raise ValueError(f"its market {quoted(markets[0])} is not a PEA")
    pea = names.pea(markets[0])
    people = records["MK"][0].people(people_field)
    if any(record[15].upper() == "Y" for record in records["MP"]):
        doubts.append("an area is marked as white space, and counts as its I or E mark says")
    if _is_undivided(records, pea, people, doubts):
        _refuse_named_areas(records, markets[0])
        return [(Area(pea), bands_of(records["MF"]))], ()
    _refuse_other_counties(records)
    pieces = list(_pieces(records, pea, doubts))
    if not (parts := _parts(pieces, pea)):
        raise ValueError("it includes no area on its frequencies in the band")
    if _submarket(records) not in ("", "0") and any(area.is_whole_pea for area, _ in parts):
        _refuse_fewer(people, pea, "its submarket")
    if _submarket(records) == "0" and not all(area.is_whole_pea for area, _ in parts):
        doubts.append("submarket 0 means never partitioned, but partitions are given, and used")
    return parts, tuple(dict.fromkeys(piece.stated for piece in pieces if piece.stated))


def _submarket(records: Records) -> str:
    """Its number with no leading zeros; blank if the file gives none."""
    market = records["MK"][0]
    if not market[8]:
        return ""
    return market.number(8) or "0"


def _is_undivided(records: Records, pea: int, people: int, doubts: list[str]) -> bool:
    keys = {_Key(record.number(6), record[9].upper()) for record in records["MF"]}
    if records["MC"] or any(key.mark == "U" for key in keys):
        return False
    if _submarket(records) == "0":
        return all(
            r[9].upper() in ("I", "")
            and r[13].upper() != "U"
            and _defined(r, pea, records["MK"][0][9], doubts).is_whole_pea
            for r in records["MP"]
        )
    if records["MP"] or any(key.mark for key in keys):
        return False
    if not _submarket(records):
        return True
    if any(key.number for key in keys):
        return False
    # As when only the frequencies were divided: nothing refers to an area.
    _refuse_fewer(people, pea, "its partition, which no record describes,")
    doubts.append("the submarket is not 0, but no record names an area, so the whole PEA counts")
    return True


def _refuse_named_areas(records: Records, market: str) -> None:
    """Newer MF records name their area too, which shows a partition even with no MP record."""
    for area in sorted({record[10].upper() for record in records["MF"]} - {"", market}):
        if _COUNTY.fullmatch(area) or _submarket(records) not in ("", "0"):
            raise ValueError(f"no MP record describes its area {quoted(area)}")


def _refuse_other_counties(records: Records) -> None:
    described = {_county_code(record).zfill(5) for record in records["MP"]}
    for named in filter(None, (_COUNTY.fullmatch(record[10]) for record in records["MF"])):
        if named[1].zfill(5) not in described:
            raise ValueError(f"no MP record describes its area {quoted(named[0])}")


def _pieces(records: Records, pea: int, doubts: list[str]) -> Iterator[_Piece]:
    outlines = grouped(records["MC"], 6)
    listed: dict[_Key, list[Record]] = defaultdict(list)
    for record in records["MP"]:
        drawn = record.number(10) in outlines and not _county_code(record)
        mark = record[13].upper() or ("U" if drawn else "D")
        listed[_Key(record.number(10), mark)].append(record)
    if strays := [number for number in outlines if _Key(number, "U") not in listed]:
        raise ValueError(f"no MP record includes or excludes its {_Key(strays[0], 'U')}")
    for key, bands in _frequencies(records["MF"], listed).items():
        if not bands:
            continue
        for record in listed[key]:
            if record[9].upper() not in ("I", "E"):
                raise ValueError(f"its {key} is marked neither included (I) nor excluded (E)")
            if key.mark == "D":
                area = _defined(record, pea, records["MK"][0][9], doubts)
            elif key.mark != "U":
                raise ValueError(f"its {key} is marked neither defined (D) nor undefined (U)")
            elif key.number in outlines:
                area = outline(outlines[key.number], pea, doubts)
            else:
                raise ValueError(f"no MC record outlines its {key}")
            yield _Piece(area, record[9].upper() == "I", bands, _stated(record, key, area))


def _frequencies(
    rows: list[Record], listed: dict[_Key, list[Record]]
) -> dict[_Key, tuple[Band, ...]]:
    """Each area's frequencies in the band."""
    groups: dict[_Key, list[Record]] = defaultdict(list)
    for row in rows:
        groups[_Key(row.number(6), row[9].upper())].append(row)
    own: dict[_Key, list[Record]] = {key: [] for key in listed}
    unmarked = not any(record[13] for records in listed.values() for record in records)
    if listed and len(groups) == 1 and (unmarked or (len(listed) == 1 and _Key("", "") in groups)):
        return dict.fromkeys(listed, bands_of(rows))  # the only frequencies that there are
    for key, group in groups.items():
        matches = [k for k in listed if k.number == key.number and key.mark in ("", k.mark)]
        if len(matches) > 1:
            raise ValueError(f"its frequencies for {key} could be the defined or the undefined")
        if matches:
            own[matches[0]] += group
        elif bands_of(group):
            raise ValueError(f"no MP record describes its {key}")
    if bare := [key for key, group in own.items() if not group]:
        raise ValueError(f"no MF record gives the frequencies of its {bare[0]}")
    return {key: bands_of(group) for key, group in own.items()}


def _county_code(record: Record) -> str:
    found = _COUNTY.fullmatch(record[7]) or _COUNTY.fullmatch(record[6])
    return found[1] if found else ""


def _defined(record: Record, pea: int, market_name: str, doubts: list[str]) -> Area:
    """A county, or the whole market."""
    market, text = record[6].upper(), record[7]
    if code := _county_code(record):
        if re.search(r"(?i)\b(part|partial|portion|pt)\b", text):
            raise ValueError(f"its area {quoted(text)} is only part of a county")
        codes = names.counties(code)
        if elsewhere := {bundle.county_peas()[code] for code in codes} - {pea}:
            raise ValueError(f"its county {code} is in PEA {min(elsewhere)}, not PEA {pea}")
        return Area(pea, codes)
    if market and not (market.startswith("PEA") and names.pea(market) == pea):
        raise ValueError(f"its area {quoted(market)} is neither PEA {pea} nor a county")
    rest = re.sub(rf"(?i)\bPEA ?0*{pea}\b", "", text)
    if names.key(rest) not in ("", names.key(market_name), names.key(bundle.peas()[pea].name)):
        if _SMALLER.search(rest) or _names_a_county(rest):
            raise ValueError(f"its area {quoted(text)} is neither PEA {pea} nor a county's code")
        _refuse_fewer(record.people(8), pea, f"its area {quoted(text)}, which names no county,")
        doubts.append(f"the area {quoted(text)} names no county, so it counts as the whole PEA")
    elif not (market or text):
        raise ValueError("an MP record of it names no area")
    return Area(pea)


def _refuse_fewer(stated: int, pea: int, area: str) -> None:
    """A doubtful area is not the whole PEA if the file gives it clearly fewer people."""
    whole = bundle.peas()[pea].population
    if 0 < 10 * stated < 9 * whole:
        raise ValueError(f"{area} has {people(stated)}, and PEA {pea} has {whole:,}")


def _names_a_county(text: str) -> bool:
    try:
        return bool(names.counties(text))
    except ValueError:
        return False


def _stated(record: Record, key: _Key, area: Area) -> Stated | None:
    if not record.people(8):
        return None
    name = f"county {_county_code(record)}" if area.counties else str(key)
    return Stated(area, name, record.people(8), record[12] if record[12].isdecimal() else "")


def _parts(pieces: list[_Piece], pea: int) -> list[Part]:
    """On each frequency, all that is included there, less all that is excluded there."""
    edges = sorted({edge for piece in pieces for band in piece.bands for edge in band})
    slices: dict[tuple[int, ...], list[Band]] = defaultdict(list)
    for low, high in pairwise(edges):
        on = (at for at, p in enumerate(pieces) if any(b.low <= low < b.high for b in p.bands))
        slices[tuple(on)].append(Band(low, high))
    parts: dict[Area, list[Band]] = defaultdict(list)
    for indexes, bands in slices.items():
        on_slice = [pieces[at] for at in indexes]
        included = _union([piece.area for piece in on_slice if piece.included], pea)
        excluded = _union([piece.area for piece in on_slice if not piece.included], pea)
        if Area(pea) in excluded:
            continue
        for at, area in enumerate(included):
            parts[replace(area, without=(*included[:at], *excluded))] += bands
    return [(area, merged(bands)) for area, bands in parts.items()]


def _union(pieces: list[Area], pea: int) -> list[Area]:
    """The whole PEA, or at most one area of counties and one of outlines."""
    if Area(pea) in pieces:
        return [Area(pea)]
    counties = tuple(sorted({code for area in pieces for code in area.counties}))
    outlines = sorted({area.polygon for area in pieces if area.polygon})
    union = []
    if counties:
        union.append(Area(pea, counties))
    if len(outlines) == 1:
        union.append(Area(pea, polygon=outlines[0]))
    elif outlines:
        union.append(Area(pea, polygon=shapely.union_all(shapely.from_wkb(outlines)).wkb))
    return union
