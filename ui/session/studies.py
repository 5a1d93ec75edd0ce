"""The Study that a visitor's contents stand for."""

from dataclasses import replace
from weakref import WeakValueDictionary

from core import Changes, Study

from .. import sources
from .contents import ADDITIONS, INPUTS, Contents

# A study is far larger than its files, so it lives only while an open tab holds it. Streamlit
# keeps a closed tab for two minutes, which is how a reload finds its results again.
_in_use: WeakValueDictionary[object, Study] = WeakValueDictionary()


def start() -> Contents:
    """What every visitor begins with: the server's readings and work, and no file of its own."""
    contents = Contents(sources.setup(), sources.work())
    for role in INPUTS:
        contents = contents.with_files(role, ())
    return contents


def has_own_inputs(contents: Contents) -> bool:
    """Readings aside, since a link can carry those."""
    first = start().setup
    return replace(contents.setup, readings=first.readings) != first


def is_private(contents: Contents) -> bool:
    """Whether anything in it came from the visitor's own files or typing."""
    first = start()
    added = any(contents.files(role) != first.files(role) for role in ADDITIONS)
    return added or has_own_inputs(contents)


def load(contents: Contents, browser: str) -> Study:
    """Only studies of the server's own files are shared between browsers."""
    if not has_own_inputs(contents):
        return sources.study(contents.setup.readings)
    opened = (
        contents.opened if contents.opened and contents.opened.setup == contents.setup else None
    )
    key = (browser, sources.version(), contents.setup, opened)
    if (study := _in_use.get(key)) is None:
        if opened:
            study = Study.open(opened.file, grid=sources.grid_path())
        elif (base := _before_what_if(contents)) != contents:  # which reads no file again
            study = load(base, browser).with_changes(contents.setup.changes)
        else:
            study = Study(**contents.over(sources.setup()).arguments(), grid=sources.grid_path())
        _in_use[key] = study
    return study


def _before_what_if(contents: Contents) -> Contents:
    """On the server's own files that is the study that all share, with any what-if of its own."""
    has_own_files = any(contents.files(role) for role in INPUTS)
    return contents.with_parts({"changes": Changes() if has_own_files else start().setup.changes})
