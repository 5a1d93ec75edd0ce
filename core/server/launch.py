"""Starts Streamlit with our additions, and answers only to the names that are allowed."""

import ipaddress
import os
import re
import shutil
import socket
import sys
import tempfile
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager, suppress
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from ..errors import InputError
from ..paths import ROOT
from . import cookie

MEMORY_FOLDER = "/dev/shm"
ROOM = 10**9  # a container's is often 64 MB, too small for the files that pages take
REFUSAL = "This server does not answer to that name. Its operator can add it with --allowed-host."


def url(host: str, port: int, names: list[str]) -> str:
    """Where a browser on this machine finds the server."""
    name = canonical(host) or host
    if name in ("", "0.0.0.0", "::"):
        name = "localhost" if not names or "localhost" in names else names[0]
    elif names and name not in names:
        name = names[0]
    return f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"


def run(host: str, port: int, names: list[str], *, open_browser: bool) -> None:
    import streamlit as st
    from starlette.middleware import Middleware

    from . import streamlit_internals

    @asynccontextmanager
    async def started(_: object) -> AsyncIterator[None]:
        path = st.get_option("server.baseUrlPath").strip("/")  # only now are all settings read
        address = url(host, port, names) + (f"/{path}/" if path else "")
        print(f"The dashboard is at {address} (Ctrl+C stops it).", flush=True)
        if names:
            print(f"It answers only to: {', '.join(names)}.", flush=True)
        if open_browser:
            streamlit_internals.open_browser(address)
        yield

    streamlit_internals.always_run_app_script()
    streamlit_internals.judge_origins_offline(lambda origin: origin_is_ours(origin, names))
    sys.argv = [str(ROOT / "app.py")]  # Streamlit finds config.toml and our modules beside this
    middleware = [Middleware(OnlyNames, names)] if names else []
    middleware.append(Middleware(cookie.BrowserKey))
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        "logger.hideWelcomeMessage": True,
    }
    _keep_uploads_in_memory()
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


def canonical(text: str) -> str | None:
    """A host name or IP address in one spelling, or None if it is neither."""
    with suppress(ValueError):
        return str(ipaddress.ip_address(text.removeprefix("[").removesuffix("]")))
    with suppress(UnicodeError):
        name = text.encode("idna").decode().lower().removesuffix(".")
        if re.fullmatch(r"[\w.-]+", name):
            return name
    return None


def allowed_name(text: str) -> str:
    if name := canonical(text):
        return name
    raise InputError(
        f"--allowed-host {text!r} is not a host name. Give one name or IP address, such as "
        "dashboard.example.com, with no http://, port or wildcard. Repeat the flag for more."
    )


def origin_is_ours(origin: str, names: Collection[str]) -> bool:
    """Whether a page came from an allowed name, or from an address of this machine."""
    name = canonical(urlsplit(origin).hostname or "")
    return name is not None and (name in names or _is_own_address(name))


def _is_own_address(name: str) -> bool:
    """Only an address of this machine can be bound, and binding sends nothing."""
    with suppress(ValueError, OSError):
        address = ipaddress.ip_address(name)  # a name would be looked up
        with socket.socket(socket.AF_INET if address.version == 4 else socket.AF_INET6) as probe:
            probe.bind((name, 0))
            return True
    return False


class OnlyNames:
    """Refuses other names. Streamlit's own server.allowedHosts guards the WebSocket alone."""

    def __init__(self, app: ASGIApp, names: Collection[str]) -> None:
        self.app, self.names = app, names

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or self._allows(Headers(scope=scope).get("host", "")):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await PlainTextResponse(REFUSAL, 400)(scope, receive, send)

    def _allows(self, host: str) -> bool:
        return canonical(re.sub(r":\d+$", "", host)) in self.names
