"""The Study that a visitor's project stands for."""

from dataclasses import replace

from core import Changes, Study
from core.project import INPUTS, WORK, Project
from core.server import handoff

from .. import sources
from .store import STORE


def start() -> Project:
    """What every visitor begins with: the server's readings and work, and no input of its own."""
    project = replace(sources.project(), record=None)
    for role in INPUTS:
        project = project.with_files(role, ())
    return project


def has_own_inputs(project: Project) -> bool:
    """Readings aside, since a link can carry those."""
    first = start().inputs
    return replace(project.inputs, readings=first.readings) != first


def is_private(project: Project) -> bool:
    """Whether anything in it came from the visitor's own files or typing."""
    first = start()
    return any(project.files(role) != first.files(role) for role in WORK) or has_own_inputs(project)


def with_the_servers(project: Project) -> Project:
    """The visitor's files, and the server's in each role that the visitor has left empty."""
    if project.record and not project.is_sample:  # a saved study is whole
        return project
    server, filled = sources.project(), project
    for role in INPUTS:
        is_for_other_licenses = role == "holdings" and project.files("licenses")
        if not (project.files(role) or is_for_other_licenses):
            filled = filled.with_files(role, server.files(role))
    return filled


def load(project: Project, browser: str) -> Study:
    """Visitors share a study only until they give it data, since it remembers what it reads."""
    inputs = project.inputs
    if not is_private(project):
        return sources.study(inputs.readings)
    return own(inputs, browser)


def own(inputs: Project, browser: str) -> Study:
    """One that no other browser has."""
    base = _before_what_if(inputs)
    as_loaded = own(base, browser) if base != inputs else None

    def make() -> Study:
        if as_loaded:  # which reads no file again
            return as_loaded.with_changes(inputs.changes)
        if not has_own_inputs(inputs):
            return sources.study(inputs.readings).apart()
        return Study.of(with_the_servers(inputs), handoff.grid())

    return STORE.study(browser, (handoff.version(), inputs), make)


def _before_what_if(project: Project) -> Project:
    """On the server's own files that is the study that all share, with any what-if of its own."""
    has_own_files = any(project.files(role) for role in INPUTS)
    return project.with_changes(Changes() if has_own_files else start().changes)
