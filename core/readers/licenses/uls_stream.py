"""The records of a ULS public access zip, one kind at a time, with none kept in memory."""

import re
from collections.abc import Iterator
from typing import IO

from .. import limits
from ..source import Archive, Source

_MEMBER_START = re.compile(rb"[A-Z][A-Z\d]\|\d+\||File Creation Date:")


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
