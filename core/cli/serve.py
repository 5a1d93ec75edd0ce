"""The command that starts the dashboard."""

import sys

from ..server import handoff, hosts, launch
from .job import Job


def serve(job: Job) -> int:
    a = job.args
    names = list(dict.fromkeys(map(hosts.allowed_name, a.allowed_host)))
    port = launch.free_port(a.host, a.port)
    # Bad files stop the command here. A missing grid is left to the page, which shows progress.
    job.notify(job.load().remarks)
    handoff.export(job.given, a.study, a.grid)
    url = launch.url(a.host, port, names)
    print(f"The dashboard is at {url} (Ctrl+C stops it).", flush=True)
    if names:
        print(f"It answers only to: {', '.join(names)}.", flush=True)
    launch.run(a.host, port, names, url if sys.stdout.isatty() and not a.no_browser else None)
    return 0
