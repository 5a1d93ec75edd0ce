"""Start the dashboard."""

import signal
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from ..errors import InputError
from ..paths import ROOT
from . import cookie, handoff, hosts, off_disk
from .job import Job


def serve(job: Job) -> int:
    a = job.args
    names = list(dict.fromkeys(map(hosts.allowed_name, a.allowed_host)))
    port = _free_port(a.host, a.port)
    # Bad files stop the command here. A missing grid is left to the page, which shows progress.
    job.notify(job.load().remarks)
    handoff.export(a)
    url = _url(a.host, port, names)
    print(f"The dashboard is at {url} (Ctrl+C stops it).", flush=True)
    if names:
        print(f"It answers only to: {', '.join(names)}.", flush=True)
    _run(a.host, port, names, url if sys.stdout.isatty() and not a.no_browser else None)
    return 0


def _url(host: str, port: int, names: list[str]) -> str:
    """Where a browser on this machine finds the server."""
    name = hosts.canonical(host) or host
    if name in ("", "0.0.0.0", "::"):
        name = "localhost" if not names or "localhost" in names else names[0]
    elif names and name not in names:
        name = names[0]
    return f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"


def _run(host: str, port: int, names: list[str], url_to_open: str | None) -> None:
    import streamlit as st
    from starlette.middleware import Middleware

    from . import streamlit_internals

    @asynccontextmanager
    async def started(_: object) -> AsyncIterator[None]:
        if url_to_open:
            streamlit_internals.open_browser(url_to_open)
        yield

    streamlit_internals.always_run_app_script()
    streamlit_internals.judge_origins_offline(lambda url: hosts.origin_is_ours(url, names))
    sys.argv = [str(ROOT / "app.py")]  # Streamlit finds config.toml and our modules beside this
    middleware = [Middleware(hosts.OnlyNames, names)] if names else []
    middleware.append(Middleware(cookie.BrowserKey))
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        "logger.hideWelcomeMessage": True,
    }
    off_disk.keep_uploads_in_memory()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):  # being stopped is a server's normal end
        st.App(ROOT / "app.py", lifespan=started, middleware=middleware).run(config=options)


def _free_port(host: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in [wanted] if wanted else range(8501, 8601):
        try:
            socket.create_server((host, port), family=family).close()
        except (OSError, TypeError) as error:
            cause = error
        else:
            return port
    raise InputError(f"Cannot listen on {host}: {cause}. Choose another --host or --port.")
