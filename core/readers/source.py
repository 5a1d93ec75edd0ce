"""A file or folder on disk, or an upload, and what reading it gave."""

import hashlib
import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any, BinaryIO, Generic, TypeVar

from ..errors import InputError
from ..text import printable, quoted
from . import limits
from .folders import Folder, unreadable

T = TypeVar("T")
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")


@dataclass(frozen=True)
class Edition:
    """The rules by which a file is read. These are today's, and `earlier.py` has the others."""

    study_format: int | None = None  # of the earlier study that first held the file
    knows: Callable[[str], bool] = lambda header: True
    layout: Callable[[Any], Any] = lambda layout: layout
    is_strict: bool = True  # if not, skip any check that reading can go on without
    tidies_rows: bool = True  # footnotes, and degrees that are split over columns
    in_force_only: bool = True
    uls_people_field: int = 13
    numbers_namesakes: bool = True  # or else a change to "a.csv, row 2" is to each such file
    fallback: "Edition | None" = None  # for a file that these rules refuse


TODAY = Edition()


@dataclass(frozen=True)
class Source:
    """A named input: the bytes given, or else the file of that name. A folder reads as its zip."""

    name: str
    data: bytes | None = field(default=None, repr=False)
    columns: tuple[tuple[str, str], ...] = ()  # roles, each with its header; a mapping serves too
    owner: str = ""  # the incumbent whose rows are those that name none
    edition: Edition = field(default=TODAY, compare=False, repr=False)
    adds: bool = False  # its user has said that it adds to earlier files, and corrects none
    awaits: str = ""  # the role that it is for, while it cannot be read in that

    def __post_init__(self) -> None:
        by_role = sorted(dict.fromkeys(pairs(self.columns)), key=lambda pair: pair[0])
        object.__setattr__(self, "columns", tuple(by_role))

    def with_columns(self, columns: "Columns") -> "Source":
        """With more roles named. The file's own count first."""
        if not columns:
            return self
        return replace(self, columns=(*self.columns, *pairs(columns)))

    @classmethod
    def of(cls, file: "File") -> "Source":
        return file if isinstance(file, Source) else cls(os.fspath(file))

    @property
    def is_folder(self) -> bool:
        # Path.is_dir raises where access is denied, which `open` reports better.
        return self.data is None and os.path.isdir(self.name)  # noqa: PTH112

    @property
    def base_name(self) -> str:
        """As it is shown and saved. A folder may be given as a dot or two."""
        return printable(
            (Path(self.name).resolve() if self.is_folder else PurePath(self.name)).name
        )

    @property
    def suffix(self) -> str:
        return ".zip" if self.is_folder else PurePath(self.name).suffix.lower()

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        try:
            data = Folder(self.name).zipped() if self.is_folder else self.data
            with Path(self.name).open("rb") if data is None else io.BytesIO(data) as file:
                yield file
        except OSError as error:
            raise unreadable(self.name, error) from error

    def head(self, size: int) -> bytes:
        with self.open() as file:
            return file.read(size)

    def read(self) -> bytes:
        data = self.head(limits.TABLE_BYTES + 1)
        limits.enforce(self.name, len(data), limits.TABLE_BYTES, "bytes")
        return data

    @cached_property
    def sha256(self) -> str:
        if self.is_folder:
            return Folder(self.name).sha256()
        with self.open() as file:
            return hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]

    @property
    def is_zip(self) -> bool:
        return self.is_folder or self.head(4) in _ZIP_MARKS or self.suffix == ".zip"

    @contextmanager
    def unzip(self, limit: int) -> Iterator["Archive"]:
        """Damage shows only as members are read, so the whole block is guarded."""
        if self.is_folder:
            folder = Folder(self.name)
            limits.enforce(self.name, folder.size, limit, "bytes")
            yield Archive(folder)
            return
        damage = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeDecodeError)
        with self.open() as file:
            try:
                with zipfile.ZipFile(file) as archive:
                    members = archive.infolist()
                    limits.enforce(self.name, len(members), limits.ZIP_MEMBERS, "files")
                    # zipfile never gives more than a member declares, so this bounds the work.
                    size = sum(member.file_size for member in members)
                    limits.enforce(self.name, size, limit, "bytes unpacked")
                    if any(member.header_offset < 0 for member in members):
                        raise zipfile.BadZipFile("bad offset")
                    yield Archive(archive)
            except damage as error:
                raise InputError(
                    f"{self.name} is not a whole, unencrypted zip file ({error}). "
                    "Download or save it again."
                ) from error


# Headers by role. As pairs, a role may have several: the first that a table has counts.
Columns = Mapping[str, str] | Sequence[tuple[str, str]]


def pairs(columns: Columns) -> list[tuple[str, str]]:
    return list(columns.items() if isinstance(columns, Mapping) else columns)


File = str | os.PathLike[str] | Source


@dataclass(frozen=True)
class Archive:
    zip: zipfile.ZipFile | Folder

    def named(self, pattern: str) -> list[zipfile.ZipInfo]:
        """Members whose lower-case base name matches, less the litter that macOS adds."""
        names = ((m, PurePath(m.filename.replace("\\", "/").lower())) for m in self.zip.infolist())
        return [m for m, n in names if n.name and n.match(pattern) and not n.name.startswith("._")]


@dataclass(frozen=True)
class Loaded(Generic[T]):
    value: T
    notices: tuple[str, ...] = ()  # bear on results, and travel with them
    remarks: tuple[str, ...] = ()  # only say how the file was read
    table: Any = None  # the `Reading`, if it was a table


class Problems:
    """Collects a file's bad rows, so that all are reported at once."""

    def __init__(self, name: str, unit: str = "row") -> None:
        self.name, self.unit = name, unit
        self.found: list[tuple[int, str, str]] = []  # each with its row and column
        self.more = 0
        self.titles: dict[int, str] = {}  # for rows that their author knows by name

    def place(self, row: int) -> str:
        title = self.titles.get(row)
        return f"{self.unit} {row}" + (f" ({quoted(title)})" if title else "")

    def add(self, row: int, column: str, cause: str) -> None:
        if len(self.found) < limits.PROBLEMS:
            self.found.append((row, column, cause))
        else:
            self.more += 1

    def said(self) -> list[str]:
        found = [
            f"{self.name}, {self.place(row)}{column and f', column {column}'}: {cause}."
            for row, column, cause in sorted(self.found, key=lambda problem: problem[0])
        ]
        return found + [f"{self.name}: {self.more:,} more problems."] * bool(self.more)

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.said())
