"""The records of a ULS public access zip, one kind at a time, and which of several zips is newest.

A daily file repeats every record of each license that changed, under the same system id. So a
license is taken whole from one file, and whatever the others say of it is passed over.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, NamedTuple

from ...errors import InputError
from .. import limits
from ..source import Archive, Source

_MEMBER_START = re.compile(rb"[A-Z][A-Z\d]\|\d+\||File Creation Date:")
_MONTHS = b"Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
# As in "File Creation Date: Tue Aug 25 08:17:47 EDT 2015".
_CREATED = re.compile(rb"(%b) +(\d\d?) (\d\d):(\d\d):(\d\d) (?:\w+ )?(\d{4})" % b"|".join(_MONTHS))
_DATE = re.compile(rb"\s*(\d\d?)/(\d\d?)/(\d{4})")
_STATUS, _LAST_ACTION = 6, 44  # fields of HD

Time = tuple[int, ...]  # from the year down; empty if it is not known


def is_uls(source: Source) -> bool:
    if not source.is_zip:
        return False
    with source.unzip(limits.BULK_BYTES) as archive:
        return bool(archive.named("??.dat")) or is_quiet_day(archive)


def is_uls_member(source: Source) -> bool:
    """Some browsers unpack a download, and a page takes files but no folder."""
    is_named_so = source.suffix == ".dat" or source.base_name == "counts"
    return is_named_so and not source.is_folder and bool(_MEMBER_START.match(source.head(40)))


def is_quiet_day(archive: Archive) -> bool:
    """On a day with no changes, a daily file has only its member `counts`."""
    return bool(archive.named("counts")) and archive.named("counts") == archive.named("*")


def system_id(line: bytes) -> bytes:
    return line.partition(b"|")[0].strip()


class Stream:
    def __init__(self, name: str, archive: Archive) -> None:
        self.name = name
        self.archive = archive
        self.stray = 0  # lines of no known record

    def records(self, kind: str) -> Iterator[bytes]:
        """Each from its second field on."""
        for member in self.archive.named(f"{kind.lower()}.dat"):
            with self.archive.zip.open(member) as file:
                yield from self._joined(file, f"{kind}|".encode(), member.filename)

    def _joined(self, file: IO[bytes], start: bytes, member: str) -> Iterator[bytes]:
        """Free text may hold a line break, so a record ends only where the next begins."""
        pending = b"\n" + file.read(3).removeprefix(b"\xef\xbb\xbf")
        first = True
        while True:
            chunk = file.read(limits.LINE_BYTES)
            records = (pending + chunk.replace(b"\r", b"\n")).split(b"\n" + start)
            pending = records.pop() if chunk else b""
            limits.enforce(
                f"{self.name} ({member})", len(pending), limits.LINE_BYTES, "bytes a row"
            )
            if first and records:
                self.stray += sum(bool(line.strip()) for line in records.pop(0).splitlines())
                first = False
            yield from records
            if not chunk:
                return


class Newer(NamedTuple):
    """The file that supersedes a license, and the license's status there."""

    file: str
    status: str


Superseded = Mapping[bytes, Newer]  # by system id


class _Version(NamedTuple):
    source: Source
    created: Time
    last_action: Time
    status: str


def superseded(sources: Iterable[Source]) -> dict[Source, dict[bytes, Newer]]:
    """For each file, the licenses of which another has a newer version."""
    found: dict[Source, dict[bytes, Newer]] = {source: {} for source in sources}
    try:
        repeated = _repeated(list(filter(is_uls, found)))
    except InputError:  # a damaged file is reported when it is read
        return found
    for license_id, versions in repeated.items():
        ranks = _ranks(versions)
        newest = versions[ranks.index(max(ranks))]
        for version, rank in zip(versions, ranks, strict=True):
            if rank < max(ranks):
                found[version.source][license_id] = Newer(newest.source.name, newest.status)
    return found


def _ranks(versions: list[_Version]) -> list[tuple[Time, Time, bool]]:
    """By the file's date, then by the license's last action. A date counts only if all have it.

    Where the dates do not tell, the version that is no longer active is taken for the later one.
    """
    are_dated = all(version.created for version in versions)
    have_actions = all(version.last_action for version in versions)
    return [
        (
            version.created if are_dated else (),
            version.last_action if have_actions else (),
            version.status != "A",
        )
        for version in versions
    ]


def _repeated(files: list[Source]) -> dict[bytes, list[_Version]]:
    """The versions of each license that is in more than one file."""
    if len(files) < 2:
        return {}
    listed: Counter[bytes] = Counter()
    for source in files:
        with source.unzip(limits.BULK_BYTES) as archive:
            listed.update(set(map(system_id, Stream(source.name, archive).records("HD"))))
    versions: dict[bytes, list[_Version]] = {key: [] for key, n in listed.items() if n > 1}
    if not versions:
        return {}
    for source in files:
        with source.unzip(limits.BULK_BYTES) as archive:
            created = _created(archive)
            for line in Stream(source.name, archive).records("HD"):
                if (license_id := system_id(line)) in versions:
                    versions[license_id].append(_version(source, created, line))
    return versions


def _created(archive: Archive) -> Time:
    for member in archive.named("counts"):
        with archive.zip.open(member) as file:
            if found := _CREATED.search(file.readline(200)):
                month, day, hour, minute, second, year = found.groups()
                return int(year), _MONTHS.index(month), *map(int, (day, hour, minute, second))
    return ()


def _version(source: Source, created: Time, line: bytes) -> _Version:
    fields = dict(enumerate(line.split(b"|"), 2))  # a Record is slow for a whole weekly file
    last_action: Time = ()
    if found := _DATE.match(fields.get(_LAST_ACTION, b"")):
        month, day, year = map(int, found.groups())
        last_action = (year, month, day)
    status = fields.get(_STATUS, b"").strip().upper().decode("ascii", "ignore")
    return _Version(source, created, last_action, status)
