"""The Study that a visitor's project stands for."""

from dataclasses import replace
from weakref import WeakValueDictionary

from core import Changes, Study
from core.project import INPUTS, WORK, Project
from core.server import handoff

from .. import sources

# A study is far larger than its files, so it lives only while an open tab holds it. Streamlit
# keeps a closed tab for two minutes, which is how a reload finds its results again.
_in_use: WeakValueDictionary[object, Study] = WeakValueDictionary()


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
    """Only studies of the server's own files are shared between browsers."""
    inputs = project.inputs
    if not has_own_inputs(inputs):
        return sources.study(inputs.readings)
    key = (browser, handoff.version(), inputs)
    if (study := _in_use.get(key)) is None:
        if (base := _before_what_if(inputs)) != inputs:  # which reads no file again
            study = load(base, browser).with_changes(inputs.changes)
        else:
            study = Study.of(with_the_servers(inputs), handoff.grid())
        _in_use[key] = study
    return study


def _before_what_if(project: Project) -> Project:
    """On the server's own files that is the study that all share, with any what-if of its own."""
    has_own_files = any(project.files(role) for role in INPUTS)
    return project.with_changes(Changes() if has_own_files else start().changes)
