"""Fetch 2010 population files from the Census Bureau: cached, retried and resumed."""

import csv
import os
import re
import time
import zipfile
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path

import requests
from filelock import FileLock

from ...errors import InputError
from ...paths import DATA, home
from ...progress import Progress
from ...text import quoted
from ...writing import rename
from .. import bundle, limits

CENSUS = "https://www2.census.gov"
KINDS = ("blocks", "block-groups")
ATTEMPTS = 4  # in a row that bring nothing new
FIRST_WAIT = 0.5
TIMEOUT = (10, 60)


class _FailedError(Exception):
    """The cause, and whether another try may help."""

    def __init__(self, cause: str, *, passing: bool = True) -> None:
        super().__init__(cause)
        self.passing = passing


def addresses(kind: str, peas: Iterable[int]) -> list[str]:
    """The files that cover these PEAs. The island areas, but for Puerto Rico, have none."""
    if kind not in KINDS:
        raise InputError(f"Cannot download {quoted(kind)}. Choose blocks or block-groups.")
    site = os.environ.get("RECONFIG39_CENSUS_URL", CENSUS).rstrip("/")
    wanted = {state for pea in peas for state in bundle.pea_states()[pea]}
    with (DATA / "states.csv").open(encoding="utf-8", newline="") as file:
        states = [row for row in csv.DictReader(file) if row["state_fips"] in wanted]
    if states and kind == "block-groups":
        return [f"{site}/geo/docs/reference/cenpop2010/blkgrp/CenPop2010_Mean_BG.txt"]
    return [
        f"{site}/census_2010/01-Redistricting_File--PL_94-171/"
        f"{state['name'].replace(' ', '_')}/{state['code'].lower()}2010.pl.zip"
        for state in states
    ]


def download(kind: str, peas: Iterable[int], progress: Progress) -> list[Path]:
    folder = home() / "census"
    files = {url: folder / url.rpartition("/")[2] for url in addresses(kind, peas)}
    if not files:
        raise InputError("The Census Bureau has no such files for the chosen PEAs.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock"):
            for done, (url, path) in enumerate(files.items()):

                def report(share: float, done: int = done) -> None:
                    progress("Downloading census files", (done + share) / len(files))

                if _fault(path):
                    _fetch(url, path, report)
                report(1)
    except (_FailedError, OSError) as error:
        raise InputError(
            f"The download stopped: {error}. Try again, or fetch these files by hand into "
            f"{folder} and repeat the command (or give them to --census):",
            *(url for url, path in files.items() if _fault(path)),
        ) from error
    return list(files.values())


def _fetch(url: str, path: Path, report: Callable[[float], None]) -> None:
    part = path.with_name(f".{path.name}.part")
    failures = furthest = 0
    while True:
        try:
            _continue(url, part, report)
            if fault := _fault(part, path.suffix, thorough=True):
                part.unlink()
                raise _FailedError(f"{path.name} {fault}")
            rename(part, path)
            return
        except (_FailedError, requests.RequestException) as error:
            size = part.stat().st_size if part.exists() else 0
            failures, furthest = 0 if size > furthest else failures + 1, max(size, furthest)
            if not isinstance(error, _FailedError):
                error = _FailedError(f"no connection for {path.name}, or it kept breaking")
            if failures >= ATTEMPTS or not error.passing:
                raise error from None
            time.sleep(FIRST_WAIT * (2**failures - 1) / 2)


def _continue(url: str, part: Path, report: Callable[[float], None]) -> None:
    """One request, for what the partial file still lacks."""
    have = part.stat().st_size if part.exists() else 0
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={have}-"} if have else {})
    with requests.get(url, headers=headers, stream=True, timeout=TIMEOUT) as response:
        status = response.status_code
        span = re.match(r"bytes (\d+)-", response.headers.get("Content-Range", ""))
        if status == 416 or (status == 206 and (not span or int(span[1]) != have)):
            part.unlink(missing_ok=True)
            raise _FailedError("the server could not resume")
        if status not in (200, 206):
            passing = status >= 500 or status in (408, 429)
            raise _FailedError(f"the server answered {status} for {url}", passing=passing)
        if "html" in response.headers.get("Content-Type", ""):
            raise _FailedError(f"the server sent an HTML page in place of {url}")
        have *= status == 206
        length = response.headers.get("Content-Length", "")
        total = have + int(length) if length.isdigit() else 0
        with part.open("ab" if have else "wb") as file:
            for chunk in response.iter_content(1 << 14):
                have += file.write(chunk)
                if have > limits.BULK_BYTES:
                    raise _FailedError(f"{url} is far too large", passing=False)
                report(min(have / total, 1) if total else 0)
        if have < total:
            raise _FailedError(f"the connection kept breaking for {url}")


def _fault(path: Path, suffix: str = "", *, thorough: bool = False) -> str:
    """Why this is not the file that we asked for; nothing if it is."""
    if not path.exists():
        return "is missing"
    with path.open("rb") as file:
        head = file.read(200)
    if head.lstrip().startswith(b"<"):
        return "came as an HTML page"
    if (suffix or path.suffix) != ".zip":
        return "" if b"POPULATION" in head.upper() else "is not the block-group table"
    try:
        with zipfile.ZipFile(path) as archive:
            if not (thorough and archive.testzip()):
                return ""
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        pass
    return "is not a whole zip file"
