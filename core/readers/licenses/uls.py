"""Active 39 GHz licenses from a ULS public access zip, streamed.

Field numbers count from 1, as in the FCC's record definitions.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from ...errors import InputError
from ...rules.licenses import License, Stated
from ...text import count, fold, listing, quoted
from .. import limits
from ..source import Edition, Loaded, Source
from .in_force import AUTHORITIES, LEASE, STATUSES, NoLicensesError, left_out_notices
from .uls_markets import market_parts, rectangles
from .uls_records import Record, Records
from .uls_stream import Stream, Superseded, is_quiet_day, system_id

# Lets the millions of records in other bands go by without being split.
_NEAR_BAND = re.compile(rb"\|\s*(3[89]\d{3}|40\d{3})[.|\s]")


@dataclass
class _Tally:
    """What became of a file's licenses. The lists hold call signs."""

    taken: int = 0
    other_bands: int = 0
    headless: int = 0  # with no HD record
    left_out: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # by reason
    ended_parts: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    doubted: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    unplaced: list[tuple[str, str]] = field(default_factory=list)  # each with its cause


def read_uls(source: Source, superseded: Superseded) -> Loaded[list[License]]:
    name, edition = source.name, source.edition
    tally = _Tally()
    with source.unzip(limits.BULK_BYTES) as archive:
        if is_quiet_day(archive):
            raise NoLicensesError(
                f"{name} is the daily file of a day with no changes, so it adds nothing to a "
                "weekly file."
            )
        if not archive.named("hd.dat"):
            raise InputError(f"{name} has no HD.dat, so it is not a ULS license file.")
        stream = Stream(name, archive)
        found = _select(stream, superseded if edition.in_force_only else {}, tally, edition)

    licenses = [part for records in found for part in _take(records, tally, edition)]
    notices = _notices(name, tally)
    if stream.stray:
        notices.append(f"{name}: skipped {count(stream.stray, 'line')} of no known record.")
    if not licenses:
        usable = " that can be used" if tally.unplaced or tally.left_out else ""
        problem = f"{name} has no 39 GHz licenses{usable}. {_summary(tally)}"
        if tally.left_out and not superseded:  # a superseded file is not the latest daily one
            problem += " If it is a daily file, it counts only together with a weekly one."
        raise NoLicensesError(problem, *notices[: limits.PROBLEMS])
    took = f"{name}: took {count(tally.taken, 'active 39 GHz license')}. {_summary(tally)}"
    licenses = _with_frns(name, licenses, notices)
    return Loaded(named_by_frn(licenses), (took, *notices))


def _summary(tally: _Tally) -> str:
    skipped = {
        "not in force or superseded": sum(map(len, tally.left_out.values())),
        "with no frequency in 38.6 to 40.0 GHz": tally.other_bands,
        "with no HD record": tally.headless,
        "that could not be placed": len(tally.unplaced),
    }
    total = tally.taken + sum(skipped.values())
    reasons = listing(f"{number:,} {reason}" for reason, number in skipped.items() if number)
    return f"Of its {count(total, 'license')}, skipped {reasons or 'none'}."


def _notices(file: str, tally: _Tally) -> list[str]:
    notices = [f"{file}: skipped {sign}, because {cause}." for sign, cause in tally.unplaced]
    notices += left_out_notices(file, tally.left_out)
    notices += left_out_notices(file, tally.ended_parts)
    for doubt, call_signs in tally.doubted.items():
        notices.append(f"{file}: check {listing(dict.fromkeys(call_signs))}: {doubt}.")
    return notices


def _select(
    stream: Stream, superseded: Superseded, tally: _Tally, edition: Edition
) -> list[Records]:
    """The records of each license in the band whose HD record makes it a holding."""
    found: dict[bytes, Records] = defaultdict(lambda: defaultdict(list))
    for kind in ("MF", "FR"):
        for line in stream.records(kind):
            if _NEAR_BAND.search(line + b"|") and _in_band(Record(kind, line)):
                found[system_id(line)][kind] = []
        limits.enforce(stream.name, len(found), limits.TABLE_ROWS, "licenses in the band")
    active: dict[bytes, Records] = {}
    for line in stream.records("HD"):
        if (key := system_id(line)) not in found:
            tally.other_bands += 1
            continue
        header = Record("HD", line)
        found[key]["HD"].append(header)
        if newer := superseded.get(key):
            there = "" if newer.status == "A" else f", which has it as {_status(newer.status)}"
            tally.left_out[f"superseded by {newer.file}{there}"].append(_call_sign(header))
        elif reason := _why_no_holding(header, edition):
            tally.left_out[reason].append(_call_sign(header))
        else:
            active[key] = found[key]
    tally.headless = sum(not records["HD"] for records in found.values())
    in_markets = {key: records for key, records in active.items() if "MF" in records}
    at_locations = {key: records for key, records in active.items() if "FR" in records}
    # Frequencies again, now all of them: an area with none in the band is not one with none.
    _gather(stream, ("MF", "MK", "MP", "MC"), in_markets)
    _gather(stream, ("FR", "LO"), at_locations)
    _gather(stream, ("EN",), active)
    vertices = sum(len(records["MC"]) for records in active.values())
    limits.enforce(stream.name, vertices, limits.VERTICES, "vertices")
    return list(active.values())


def _gather(stream: Stream, kinds: tuple[str, ...], wanted: dict[bytes, Records]) -> None:
    if not wanted:
        return
    for kind in kinds:
        for line in stream.records(kind):
            if (key := system_id(line)) in wanted:
                wanted[key][kind].append(Record(kind, line))


def _call_sign(header: Record) -> str:
    return header[5] or f"system id {header[2]}"


def _status(code: str) -> str:
    return STATUSES.get(code, f"status {quoted(code)}")


def _why_no_holding(header: Record, edition: Edition) -> str | None:
    if (status := header[6].upper()) != "A":
        return _status(status)
    if header[5].upper().startswith("L"):
        return LEASE
    return AUTHORITIES.get(header[29].upper()) if edition.in_force_only else None


def _take(records: Records, tally: _Tally, edition: Edition) -> list[License]:
    """One license's parts. What becomes of it goes into the tally."""
    call_sign = _call_sign(records["HD"][0])
    ended = _drop_terminated(records) if edition.in_force_only and not records["MF"] else []
    if ended and not any(map(_in_band, records["FR"])):
        tally.left_out[f"{ended[0][1]} on all its frequencies"].append(call_sign)
        return []
    doubts: list[str] = []
    try:
        licenses = _licenses(records, doubts, edition)
    except ValueError as error:
        tally.unplaced.append((call_sign, str(error)))
        return []
    tally.taken += 1
    for part, status in ended:
        tally.ended_parts[status].append(f"{part} of {call_sign}")
    for doubt in doubts:
        tally.doubted[doubt].append(call_sign)
    return licenses


def _drop_terminated(records: Records) -> list[tuple[str, str]]:
    """Takes them out of an RSA's records. Gives those in the band, each with its status."""
    locations, frequencies = records["LO"], records["FR"]
    in_use = {location.number(9) for location in locations if not location.termination()}
    closed = {r.number(9): r.termination() for r in locations if r.number(9) not in in_use}
    if len(locations) == 1 and closed:  # the only location is every frequency's
        closed = {record.number(7): locations[0].termination() for record in frequencies}
    ended, kept = [], []
    for record in frequencies:
        number = record.number(7)
        status = closed.get(number) or record.termination()
        if not status:
            kept.append(record)
        elif _in_band(record):
            place = f"location {number or 0}"
            part = place if number in closed else f"{_megahertz(record)} at {place}"
            ended.append((part, STATUSES[status]))
    emptied = {r.number(7) for r in frequencies} - {r.number(7) for r in kept}
    records["FR"] = kept
    records["LO"] = [r for r in locations if not r.termination() and r.number(9) not in emptied]
    return ended


def _megahertz(frequency: Record) -> str:
    ends = (re.sub(r"\.0*$", "", frequency[number]) for number in (11, 12))
    return "-".join(filter(None, ends)) + " MHz"


def _in_band(record: Record) -> bool:
    try:
        return record.band() is not None
    except ValueError:
        return True  # near the band and unreadable: its license must be named, not passed over


def _licenses(records: Records, doubts: list[str], edition: Edition) -> list[License]:
    licensee = next((r for r in records["EN"] if r[6].upper() == "L" and (r[8] or r[23])), None)
    if licensee is None:
        raise ValueError("no EN record names its licensee")
    header = records["HD"][0]
    if header[10]:
        doubts.append("the status is active, but a cancellation date is given. The status is used")
    frn = licensee[23].zfill(10) if licensee.number(23) else ""
    name = licensee[8] or f"FRN {frn}"
    stated: tuple[Stated, ...] = ()
    if records["MF"]:
        parts, stated = market_parts(records, doubts, edition.uls_people_field)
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
