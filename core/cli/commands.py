"""From a command's name to its function. Only that command's module is loaded."""

from argparse import Namespace
from collections.abc import Callable
from importlib import import_module

from .job import Job

_MODULES = {
    "serve": ("serve",),
    "grid_commands": ("build",),
    "cells_command": ("cells",),
    "holdings_commands": ("holdings",),
    "preview_commands": ("reconcile", "option1", "odds"),
    "proposal_commands": ("option2", "complete", "rank", "repair", "best"),
    "footprint_commands": ("footprint", "sites"),
    "decide_command": ("decide",),
    "compare_command": ("compare",),
    "study_commands": ("band", "save"),
}


def run(arguments: Namespace) -> int:
    name = arguments.command
    module = next(module for module, names in _MODULES.items() if name in names)
    command: Callable[[Job], int] = getattr(import_module(f".{module}", __package__), name)
    job = Job(arguments)
    if name == "serve":  # it waits for visitors, which is no work
        return command(job)
    with job.status.shown():
        return command(job)
