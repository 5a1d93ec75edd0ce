"""Active 39 GHz licenses from a ULS public access zip, streamed.

Field numbers count from 1, as in the FCC's record definitions.
"""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from ...errors import InputError
from ...rules.licenses import License, Stated
from ...text import count, fold, listing
from .. import limits
from ..source import Loaded, Source
from .uls_markets import market_parts
from .uls_records import Record, Records
from .uls_shapes import rectangles
from .uls_stream import Stream, is_uls

__all__ = ["NoLicensesError", "is_uls", "read_uls"]

_OTHER_BAND = "with no frequency in 38.6 to 40.0 GHz"
# Lets the millions of records in other bands go by without being split.
_NEAR_BAND = re.compile(rb"\|\s*(3[89]\d{3}|40\d{3})[.|\s]")


class NoLicensesError(InputError):
    """A sound ULS file that gives no license in the band. Another file may."""


def read_uls(source: Source) -> Loaded[list[License]]:
    with source.unzip(limits.BULK_BYTES) as archive:
        if not archive.named("hd.dat"):
            raise InputError(f"{source.name} has no HD.dat, so it is not a ULS license file.")
        stream = Stream(source.name, archive)
        found, skipped = _select(stream)

    licenses: list[License] = []
    notices = []
    doubted: dict[str, dict[str, None]] = defaultdict(dict)
    for records in found.values():
        call_sign = records["HD"][0][5] or f"system id {records['HD'][0][2]}"
        doubts: list[str] = []
        try:
            licenses += _licenses(records, doubts)
        except ValueError as error:
            skipped["that could not be placed"] += 1
            notices.append(f"{source.name}: skipped {call_sign}, because {error}.")
        else:
            for doubt in doubts:
                doubted[doubt][call_sign] = None
    notices += [f"{source.name}: check {listing(who)}: {doubt}." for doubt, who in doubted.items()]
    taken = len(found) - skipped["that could not be placed"]
    reasons = listing(f"{number:,} {reason}" for reason, number in skipped.items() if number)
    summary = f"Of its {count(taken + skipped.total(), 'license')}, skipped {reasons or 'none'}."
    if stream.stray:
        notices.append(f"{source.name}: skipped {count(stream.stray, 'line')} of no known record.")
    if not licenses:
        problem = f"{source.name} has no 39 GHz licenses{' that can be used' * bool(found)}."
        raise NoLicensesError(f"{problem} {summary}", *notices[: limits.PROBLEMS])
    notices.insert(0, f"{source.name}: took {count(taken, 'active 39 GHz license')}. {summary}")
    licenses = _with_frns(source.name, licenses, notices)
    return Loaded(named_by_frn(licenses), tuple(notices))


def _select(stream: Stream) -> tuple[dict[bytes, Records], Counter[str]]:
    """The records of the active licenses in the band, and a count of the others."""
    found: dict[bytes, Records] = defaultdict(lambda: defaultdict(list))

    def system_id(line: bytes) -> bytes:
        return line.partition(b"|")[0].strip()

    for kind in ("MF", "FR"):
        for line in stream.records(kind):
            if _NEAR_BAND.search(line + b"|") and _in_band(Record(kind, line)):
                found[system_id(line)][kind] = []
        limits.enforce(stream.name, len(found), limits.TABLE_ROWS, "licenses in the band")
    active: dict[bytes, Records] = {}
    skipped: Counter[str] = Counter()
    for line in stream.records("HD"):
        if (key := system_id(line)) not in found:
            skipped[_OTHER_BAND] += 1
        elif (header := Record("HD", line))[6].upper() != "A":
            skipped["not active"] += 1
        elif header[5].upper().startswith("L"):
            skipped["leased"] += 1
        else:
            active[key] = found[key]
        if key in found:
            found[key]["HD"].append(header)
    skipped["with no HD record"] = sum(not records["HD"] for records in found.values())
    # Frequencies again, now all of them: an area with none in the band is not one with none.
    for kinds in (("MF", "MK", "MP", "MC"), ("FR", "LO"), ("EN",)):
        wanted = {key for key, records in active.items() if kinds[0] in ("EN", *records)}
        for kind in kinds if wanted else ():
            for line in stream.records(kind):
                if (key := system_id(line)) in wanted:
                    active[key][kind].append(Record(kind, line))
    vertices = sum(len(records["MC"]) for records in active.values())
    limits.enforce(stream.name, vertices, limits.VERTICES, "vertices")
    return active, skipped


def _in_band(record: Record) -> bool:
    try:
        return record.band() is not None
    except ValueError:
        return True  # near the band and unreadable: its license must be named, not passed over


def _licenses(records: Records, doubts: list[str]) -> list[License]:
    licensee = next((r for r in records["EN"] if r[6].upper() == "L" and (r[8] or r[23])), None)
    if licensee is None:
        raise ValueError("no EN record names its licensee")
    header = records["HD"][0]
    if header[10]:
        doubts.append("the status is active, but a cancellation date is given. The status is used")
    frn = licensee.number(23) and licensee[23].zfill(10)
    name = licensee[8] or f"FRN {frn}"
    stated: tuple[Stated, ...] = ()
    if records["MF"]:
        parts, stated = market_parts(records, doubts)
    else:
        parts = list(rectangles(records, doubts))
    place = f"system id {header[2]}"
    return [License(name, area, bands, header[5], place, frn, stated) for area, bands in parts]


def _with_frns(file: str, licenses: list[License], notices: list[str]) -> list[License]:
    """A license with no FRN takes the FRN of its licensee's name, if that has just one."""
    frns = defaultdict(set)
    for found in licenses:
        if found.frn:
            frns[fold(found.incumbent)].add(found.frn)
    only = {name: min(known) for name, known in frns.items() if len(known) == 1}
    if joined := {x.label: None for x in licenses if not x.frn and fold(x.incumbent) in only}:
        notices.append(
            f"{file}: no FRN is given for {listing(joined)}. Each counts for the licensee of the "
            "same name."
        )
    return [x if x.frn else replace(x, frn=only.get(fold(x.incumbent), "")) for x in licenses]


def named_by_frn(licenses: list[License]) -> list[License]:
    """One incumbent for each FRN, under its commonest name; namesakes get their FRN added."""
    spelled: dict[str, Counter[str]] = defaultdict(Counter)
    for found in licenses:
        spelled[found.frn or fold(found.incumbent)][found.incumbent] += 1
    names = {key: min(seen, key=lambda n: (-seen[n], n)) for key, seen in spelled.items()}
    uses = Counter(map(fold, names.values()))

    def name_of(found: License) -> str:
        name = names[found.frn or fold(found.incumbent)]
        return f"{name} (FRN {found.frn})" if found.frn and uses[fold(name)] > 1 else name

    return [replace(found, incumbent=name_of(found)) for found in licenses]
