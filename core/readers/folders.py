"""A folder, read in place as if it were the zip of its files."""

import hashlib
import io
import os
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ..errors import InputError
from . import limits


def unreadable(name: str, error: OSError) -> InputError:
    return InputError(f"{name} cannot be read: {error.strerror or error}.")


class Folder:
    """Has as much of ZipFile as the readers use. Hidden files and folders are no part of it."""

    def __init__(self, name: str) -> None:
        self._root = Path(name)
        self._members: dict[str, zipfile.ZipInfo] = {}
        self._paths: dict[str, Path] = {}
        try:
            for path in _files(self._root):
                self._add(path)
                limits.enforce(name, len(self._members), limits.ZIP_MEMBERS, "files")
        except OSError as error:
            raise unreadable(error.filename or name, error) from error
        if not self._members:
            raise InputError(f"{name} is an empty folder.")

    def _add(self, path: Path) -> None:
        inside = os.fsencode(path.relative_to(self._root).as_posix())
        member = zipfile.ZipInfo(inside.decode(errors="backslashreplace"))
        member.file_size = path.stat().st_size
        self._members[member.filename] = member
        self._paths[member.filename] = path

    @property
    def size(self) -> int:
        return sum(member.file_size for member in self._members.values())

    def namelist(self) -> list[str]:
        return sorted(self._members)

    def infolist(self) -> list[zipfile.ZipInfo]:
        return [self._members[name] for name in self.namelist()]

    @contextmanager
    def open(self, member: str | zipfile.ZipInfo) -> Iterator[IO[bytes]]:
        path = self._paths[member if isinstance(member, str) else member.filename]
        try:
            with path.open("rb") as file:
                yield file
        except OSError as error:
            raise unreadable(str(path), error) from error

    def read(self, member: str | zipfile.ZipInfo) -> bytes:
        with self.open(member) as file:
            return file.read()

    def sha256(self) -> str:
        """Of the files' names and contents, so it is the same wherever the folder is copied."""
        digest = hashlib.sha256()
        for name in self.namelist():
            with self.open(name) as file:
                content = hashlib.file_digest(file, "sha256")  # type: ignore[call-overload]
            digest.update(name.encode() + b"\0" + content.digest())
        return digest.hexdigest()

    def zipped(self) -> bytes:
        """The same files always give the same bytes: their dates are left out."""
        limits.enforce(str(self._root), self.size, limits.BULK_BYTES, "bytes")
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for member in self.infolist():
                entry = zipfile.ZipInfo(member.filename)
                entry.file_size = member.file_size
                entry.compress_type = zipfile.ZIP_DEFLATED
                entry.external_attr = 0o644 << 16
                with self.open(member) as file, archive.open(entry, "w") as out:
                    shutil.copyfileobj(file, out)
        return packed.getvalue()


def _files(folder: Path) -> Iterator[Path]:
    for path in folder.iterdir():
        if path.name.startswith("."):
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and not path.is_symlink():  # a link may lead back to its own folder
            yield from _files(path)
