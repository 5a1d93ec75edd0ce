"""Where a saved study's parts are: in its zip, in that zip unpacked, or in either zipped again."""

import re
from pathlib import Path
from zipfile import ZipInfo

from ..errors import InputError
from ..readers import limits
from ..readers.source import Archive, Source
from ..text import listing, quoted

MANIFEST = "study.json"
_NUMBERED = re.compile(r"files/\d{3,}-")
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^/]*$|Thumbs\.db$|desktop\.ini$)|/$")
_ZIP_HEADER = 30  # bytes before the first member's name


def _path(member: ZipInfo) -> str:
    return member.filename.replace("\\", "/")  # as Windows PowerShell writes them


def _key(path: str) -> str:
    """An input is known by its number, since zip programs respell accented names."""
    numbered = _NUMBERED.match(path)
    return numbered[0] if numbered else path


class Package:
    def __init__(self, name: str, archive: Archive) -> None:
        self._archive = archive
        members = {_path(m): m for m in archive.zip.infolist() if not _LITTER.search(_path(m))}
        manifests = [path for path in members if path.rpartition("/")[2] == MANIFEST]
        if not manifests:
            raise InputError(f"{name} is not a saved study: it has no {MANIFEST}.")
        if len(manifests) > 1 and MANIFEST not in manifests:
            raise InputError(
                f"{name} holds several studies: {listing(map(quoted, manifests))}. Give one."
            )
        self.manifest = members.pop(min(manifests, key=len))
        root = _path(self.manifest).removesuffix(MANIFEST)
        self.has_other_files = not all(
            path.startswith(root) and _NUMBERED.match(path.removeprefix(root)) for path in members
        )
        self._unread = {
            path.removeprefix(root): member
            for path, member in members.items()
            if path.startswith(root)
        }

    def take(self, path: str) -> bytes | None:
        """Each member once, or a small file could fill the memory."""
        if path not in self._unread:
            path = next((other for other in self._unread if _key(other) == _key(path)), "")
        member = self._unread.pop(path, None)
        return self._archive.zip.read(member) if member else None


def whole(source: Source) -> Source:
    """One who has unpacked a study may well point at its manifest."""
    if source.base_name != MANIFEST or source.is_zip:
        return source
    if source.data is not None:
        raise InputError(f"{MANIFEST} is only a part of a study. Zip its folder, and give that.")
    return Source(str(Path(source.name).parent))


def given_as_input(source: Source) -> InputError | None:
    """The better error for an input that cannot be read, if it is a study."""
    try:
        with source.unzip(limits.BULK_BYTES) as archive:
            Package(source.name, archive)
    except InputError:
        return None
    return InputError(
        f"{source.name} is a saved study. Open it with --study, or with Open in a page's sidebar."
    )


def is_saved(source: Source) -> bool:
    """Whether it is a study, however damaged, and holds nothing else. So is an empty file."""
    try:
        with source.unzip(limits.BULK_BYTES) as archive:
            return not Package(source.name, archive).has_other_files
    except InputError:
        if source.is_folder:
            return False
    # As we write it, the manifest comes first, and that shows even if the rest is cut off.
    head = source.head(_ZIP_HEADER + len(MANIFEST))
    return head[:2] in (b"PK", b"") and head[_ZIP_HEADER:] in (MANIFEST.encode(), b"")
