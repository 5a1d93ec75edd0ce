"""Every file that a user asks for is written here: whole or not at all, and never over an input."""

import os
import secrets
import stat
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .errors import InputError

PathName = str | os.PathLike[str]


def write(path: PathName, data: bytes, inputs: Iterable[PathName] = ()) -> None:
    with writing(path, inputs) as file:
        file.write(data)


@contextmanager
def writing(path: PathName, inputs: Iterable[PathName] = ()) -> Iterator[BinaryIO]:
    """An open file, which takes the place of `path` only if the block ends well."""
    check_target(path, inputs)
    try:
        if Path(path).exists() and not Path(path).is_file():
            with Path(path).open("wb") as pipe:  # a pipe or device cannot be replaced
                yield pipe
        else:
            with _replacing(Path(os.path.realpath(path))) as file:  # a link stays a link
                yield file
    except OSError as error:
        cause = error.strerror or error
        if isinstance(error, PermissionError):  # as Windows says of a file that is open in Excel
            cause = f"{cause}. If another program has it open, close it there"
        raise InputError(f"Could not write {os.fspath(path)}: {cause}.") from error


def rename(old: Path, new: Path) -> None:
    """Windows refuses while anything reads either file, so look for a gap, for 8 seconds."""
    for _ in range(80):
        with suppress(PermissionError):
            old.replace(new)
            return
        time.sleep(0.1)
    old.replace(new)


def check_target(path: PathName, inputs: Iterable[PathName] = ()) -> None:
    """What can be known before any work is done."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in str(path):
        raise InputError("Give the name of the file to write.")
    if any(is_same_file(path, file) for file in inputs):
        raise InputError(f"{os.fspath(path)} is also an input. Choose another name for the output.")


def is_same_file(one: PathName, other: PathName) -> bool:
    """By identity too: a hard link, or a name in another case, can be the same file."""
    try:
        return Path(one).samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    earlier = target.stat() if target.exists() else None
    if earlier:
        target.open("ab").close()  # a read-only file is refused, though its folder allows a rename
    unfinished = target.with_name(f".reconfig39-{secrets.token_hex(6)}.part")
    # Private until it has the earlier file's permissions. A new file gets the usual ones.
    mode = 0o600 if earlier else 0o666
    try:
        with open(unfinished, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if earlier:
            _copy_permissions(earlier, unfinished)
        rename(unfinished, target)
    finally:
        with suppress(OSError):
            unfinished.unlink()


def _copy_permissions(earlier: os.stat_result, path: Path) -> None:
    if hasattr(os, "chown"):
        for owner, group in ((-1, earlier.st_gid), (earlier.st_uid, -1)):
            with suppress(OSError):  # only an administrator may give a file away
                os.chown(path, owner, group)
    with suppress(OSError):  # some drives have no permissions
        path.chmod(stat.S_IMODE(earlier.st_mode))
