"""From a command's name to its function."""

from argparse import Namespace

from .cells_command import cells
from .compare_command import compare
from .decide_command import decide
from .footprint_commands import footprint, sites
from .grid_commands import build
from .holdings_commands import holdings
from .job import Job
from .preview_commands import odds, option1, reconcile
from .proposal_commands import best, complete, option2, rank, repair
from .serve import serve
from .study_commands import band, save

_COMMANDS = (
    serve,
    build,
    cells,
    holdings,
    reconcile,
    option1,
    odds,
    option2,
    complete,
    rank,
    repair,
    footprint,
    best,
    sites,
    decide,
    compare,
    band,
    save,
)


def run(arguments: Namespace) -> int:
    command = {command.__name__: command for command in _COMMANDS}[arguments.command]
    job = Job(arguments)
    if command is serve:  # it waits for visitors, which is no work
        return command(job)
    with job.status.shown():
        return command(job)
