"""Starts Streamlit with our additions."""

import os
import shutil
import signal
import socket
import sys
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from starlette.formparsers import MultiPartParser

from ..errors import InputError
from ..paths import ROOT
from . import cookie, hosts

MEMORY_FOLDER = "/dev/shm"
ROOM = 10**9  # a container's is often 64 MB, too small for the files that pages take


def url(host: str, port: int, names: list[str]) -> str:
    """Where a browser on this machine finds the server."""
    name = hosts.canonical(host) or host
    if name in ("", "0.0.0.0", "::"):
        name = "localhost" if not names or "localhost" in names else names[0]
    elif names and name not in names:
        name = names[0]
    return f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"


def run(host: str, port: int, names: list[str], url_to_open: str | None) -> None:
    import streamlit as st
    from starlette.middleware import Middleware

    from . import streamlit_internals

    @asynccontextmanager
    async def started(_: object) -> AsyncIterator[None]:
        if url_to_open:
            streamlit_internals.open_browser(url_to_open)
        yield

    streamlit_internals.always_run_app_script()
    streamlit_internals.judge_origins_offline(lambda origin: hosts.origin_is_ours(origin, names))
    sys.argv = [str(ROOT / "app.py")]  # Streamlit finds config.toml and our modules beside this
    middleware = [Middleware(hosts.OnlyNames, names)] if names else []
    middleware.append(Middleware(cookie.BrowserKey))
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        "logger.hideWelcomeMessage": True,
    }
    _keep_uploads_in_memory()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):  # being stopped is a server's normal end
        st.App(ROOT / "app.py", lifespan=started, middleware=middleware).run(config=options)


def free_port(host: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in [wanted] if wanted else range(8501, 8601):
        try:
            socket.create_server((host, port), family=family).close()
        except (OSError, TypeError) as error:
            cause = error
        else:
            return port
    raise InputError(f"Cannot listen on {host}: {cause}. Choose another --host or --port.")


def _keep_uploads_in_memory() -> None:
    """Starlette would spool any upload above 1 MB, and GDAL reads and writes only real files."""
    MultiPartParser.spool_max_size = 0  # no limit
    if "TMPDIR" in os.environ or not os.access(MEMORY_FOLDER, os.W_OK):
        return
    if shutil.disk_usage(MEMORY_FOLDER).free >= ROOM:
        tempfile.tempdir = MEMORY_FOLDER
