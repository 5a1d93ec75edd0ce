"""Paths that reach GDAL and SQLite as they are. pyogrio takes one for a URL, and cuts it at !."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

_PREFIX = "reconfig39-"


def is_plain(path: PurePath) -> bool:
    # pyogrio leaves a path with a drive letter alone.
    return path.drive.endswith(":") or not re.search(
        r"^/vsi|^//|[!;?\t\r\n\udc80-\udcff]", str(path)
    )


def sqlite_uri(path: PurePath) -> str:
    """SQLite refuses a Windows share's `file://server/…`, and takes `file:////server/…`."""
    written = path.as_posix().replace("//?/UNC/", "//", 1).removeprefix("//?/")
    slash = "" if written.startswith("/") else "/"  # before a drive letter
    return f"file://{slash}{quote(os.fsencode(written), safe='/:')}"


def stand_in(plain: Path, file: Path) -> None:
    """Give a file a plain path. Windows lets few users make a link, so it may be a copy."""
    try:
        plain.symlink_to(file)
    except OSError:
        shutil.copyfile(file, plain)


@contextmanager
def plain_folder() -> Iterator[Path]:
    """A temporary folder, reached through a link if its own path is not plain."""
    with tempfile.TemporaryDirectory(prefix=_PREFIX) as folder:
        if is_plain(Path(folder)) or os.name != "posix":
            yield Path(folder)
            return
        with tempfile.TemporaryDirectory(prefix=_PREFIX, dir="/tmp") as plain:
            link = Path(plain, "link")
            link.symlink_to(folder)
            yield link
