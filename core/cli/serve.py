"""Start the dashboard."""

import os
import socket
import sys
from pathlib import Path

from ..errors import InputError
from ..paths import ROOT
from .arguments import DATA_FLAGS
from .job import Job


def serve(job: Job) -> int:
    a = job.args
    _check_address(a.host, a.port)
    # Bad files stop the command here. A missing grid is left to the page, which shows progress.
    job.notify(job.load().inputs.remarks)
    for role in (flag.removeprefix("--") for flag in DATA_FLAGS):
        if file := getattr(a, role):
            os.environ[f"RECONFIG39_{role.upper()}"] = str(Path(file).resolve())
        else:
            os.environ.pop(f"RECONFIG39_{role.upper()}", None)

    from streamlit.runtime.pages_manager import PagesManager
    from streamlit.web import cli

    # Otherwise a first visit by deep link runs that page alone, without app.py's navigation.
    PagesManager.uses_pages_directory = False
    headless = a.no_browser or not sys.stdout.isatty()
    flags = [f"--server.address={a.host}", f"--server.headless={headless}"]
    flags += [f"--server.port={a.port}"] if a.port else []
    cli.main(["run", str(ROOT / "app.py"), *flags], standalone_mode=False)
    return 0


def _check_address(host: str, port: int | None) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, TypeError) as error:
        raise InputError(
            f"Cannot listen on {host}{f' port {port}' if port else ''}: {error}. "
            "Choose another --host or --port."
        ) from error
