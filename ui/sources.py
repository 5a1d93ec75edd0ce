"""The server's own data: its grid, the files that it was started with, and who may change them."""

import ipaddress
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from urllib.parse import urlsplit

import streamlit as st

from core import Source, Study
from core.output.backdrop import Grid
from core.progress import Progress
from core.project import Project, Readings, saved
from core.server import handoff

# Forwarded, X-Forwarded-For, X-Real-IP, CF-Connecting-IP, Via and their kin.
_FORWARDING = re.compile(r"forward|proxy|^via$|^x-(real|original|envoy|scheme)|-ip$")


@contextmanager
def progress_bar() -> Iterator[Progress]:
    place = st.empty()

    def update(step: str, share: float) -> None:
        place.progress(share, f"{step}…")

    yield update
    place.empty()


def grid() -> Grid:
    note = st.empty()
    if not handoff.has_grid():
        note.info("Building the national population grid. This happens once, in under a minute.")
    with progress_bar() as progress:
        found = handoff.open_grid(progress)
    note.empty()
    return found


def project() -> Project:
    """The one that the server was started with."""
    given = handoff.project()
    if not (file := handoff.study()):
        return given
    opened = _saved_study(file.name, handoff.version())
    return opened.with_changes(opened.changes.then(given.changes))


@st.cache_resource(max_entries=1, show_spinner=False)
def _saved_study(path: str, version: object) -> Project:
    return saved.read(Source(path))


def study(readings: Readings) -> Study:
    """Shared by every visitor who has loaded no inputs."""
    return _study(handoff.version(), readings)


@st.cache_resource(max_entries=4, show_spinner=False)
def _study(version: object, readings: Readings) -> Study:
    return Study.of(replace(project(), readings=readings), handoff.grid())


def may_rebuild() -> bool:
    """Whether only this machine can reach the server, and the visitor came straight to it."""
    if not _is_loopback(st.get_option("server.address")):
        return False
    headers = st.context.headers  # empty only where there is no server, as in AppTest
    return not headers or came_directly(headers, st.get_option("server.port"))


def came_directly(headers: Mapping[str, str], port: int) -> bool:
    """Whether a request shows no sign of a proxy, and used a loopback name."""
    sent = {name.lower(): value.lower() for name, value in headers.items()}
    if any(map(_FORWARDING.search, sent)):
        return False
    host = sent.get("host", "")
    try:
        address = urlsplit(f"//{host}")
        # A proxy that adds no header either keeps Host, with its own port, or rewrites it.
        return (
            _is_loopback(address.hostname)
            and (address.port or 80) == port
            and ("origin" not in sent or urlsplit(sent["origin"]).netloc == host)
        )
    except ValueError:
        return False


def _is_loopback(name: str | None) -> bool:
    try:
        return ipaddress.ip_address(name or "").is_loopback
    except ValueError:
        return name == "localhost"
