"""Files in: a box to drop them on, and the list of those in use."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.typing import UploadedFile

from core import InputError, Source
from core.project import ROLES, Reading, Scope, TableError, typed
from core.reports.holdings import described
from core.server import streamlit_internals

from . import columns, news, session, widgets
from .session import Tab, controls, operations
from .session.operations import Operation

DOUBLE_CLICK_SECONDS = 0.4


def box(
    label: str, name: str, take: Callable[[list[Source]], object], megabytes: int, *, several: bool
) -> None:
    """Hands files over and empties itself, since it would forget them on a change of page."""
    key = f"upload.{name}.{controls.turn(name)}"

    def taken(given: list[UploadedFile] | UploadedFile | None) -> None:
        if given:
            controls.renew(name)
            files = given if isinstance(given, list) else [given]
            for file in files:
                streamlit_internals.release_upload(file.file_id)
            take([Source(file.name, file.getvalue()) for file in files])

    st.file_uploader(
        label,
        key=key,
        on_change=controls.handing(key, taken),
        max_upload_size=megabytes,
        accept_multiple_files=several,
    )


def load(role: str, files: Sequence[Source]) -> None:
    """A table that cannot be read waits, as part of the work, and holds up no other."""
    tab = session.current()
    files = [_as_mapped_before(tab, role, replace(file, awaits="")) for file in files]
    if _take(tab, role, files) or not (tab.news and tab.news.error):
        return
    refused = {part.table.source.sha256 for part in TableError.within(tab.news.error)}
    if waiting := [file for file in files if file.sha256 in refused]:
        tab.do(role, operations.wait, role, waiting)
        if others := [file for file in files if file not in waiting]:
            load(role, others)


def _take(tab: Tab, role: str, files: Sequence[Source]) -> bool:
    chosen = tab.choices.incumbent
    take: Operation = partial(operations.upload, role=role, files=files)
    if ROLES[role].scope is Scope.INCUMBENT:
        own, study = operations.upload_own, tab.own_study()
        take = partial(own, role=role, file=files[0], study=study, incumbent=chosen)
    elif ROLES[role].is_filed:
        take = partial(operations.submit, files=files, study=tab.own_study(), incumbent=chosen)
    return tab.do(role, operations.ending_wait, role, files, take)


def _as_mapped_before(tab: Tab, role: str, file: Source) -> Source:
    """A corrected copy has the headers that were named for the earlier file, so they are again."""
    mapped = [each.columns for each in _files(tab, role) if each.columns]
    if file.columns or not mapped or not (table := _read(tab, role, file)[0]):
        return file
    fitting = (named for named in mapped if {header for _, header in named} <= {*table.headers})
    return replace(file, columns=next(fitting, ()))


def _files(tab: Tab, role: str) -> list[Source]:
    """Those in use, and then those that wait."""
    project, is_own = tab.project, ROLES[role].scope is Scope.INCUMBENT
    files = [project.file(role, tab.choices.incumbent)] if is_own else project.files(role)
    return [*filter(None, files), *(f for f in project.files("waiting") if f.awaits == role)]


def _read(tab: Tab, role: str, file: Source) -> tuple[Reading | None, InputError | None]:
    try:
        return tab.own_study().read(role, file).table, None
    except InputError as error:
        return error.table if isinstance(error, TableError) else None, error


def uploader(role: str, about: Callable[[Source], None] | None = None) -> None:
    """All that one role needs: the box, its files, what is said `about` each, and news."""
    kind, tab = ROLES[role], session.current()
    box(kind.label, role, partial(load, role), kind.megabytes, several=kind.is_several)
    for file in _files(tab, role):
        key = f"{role}.{file.name}.{file.sha256}.{file.awaits}"
        state = f"Not in use: {file.name}" if file.awaits else f"In use: {file.name}"
        if kind.scope is Scope.INCUMBENT and not file.awaits:
            state += f", for {file.owner or 'every incumbent'}"
        remove = tab.doing(role, operations.remove, "waiting" if file.awaits else role, [file])
        removable(state, file.name, key, remove)
        if about:
            about(file)
        if not typed.is_typed(file):
            _reading(tab, role, file, key)
    news.show(role)


def _reading(tab: Tab, role: str, file: Source, key: str) -> None:
    def change(named: columns.Pairs) -> None:
        if not file.awaits:
            tab.do(role, operations.amend, role, file, columns=named)
            return
        load(role, [replace(each, columns=named) for each in alike])

    table, error = _read(tab, role, file)
    alike = [file]  # those that wait with the same headers are named at once
    if file.awaits and table and ROLES[role].is_several:
        waiting = ((f, _read(tab, role, f)[0]) for f in _files(tab, role) if f.awaits)
        alike = [each for each, its in waiting if its and its.headers == table.headers]
    if file.awaits and error:
        widgets.problems("Say what its columns hold, or load a mended copy.", error)
    if table and not error:
        st.text(columns.in_words(table))
    if not table or file != alike[0]:
        return
    if error or file.awaits or st.toggle("See its first rows, or change that", key=key):
        if role == "licenses" and not error:
            widgets.table([described([x]) for x in tab.own_study().read(role, file).value[:5]])
        columns.picker(table, change, key)


def removable(words: str, name: str, key: str, remove: Callable[[], None]) -> None:
    """One row of a list. Its key names the thing itself, never its place in the list."""

    def remove_once() -> None:
        # The next row's button moves under the pointer, where a double click would press it.
        # On a slow server this one is still there, and removing nothing would replace the Undo.
        tab, now = session.current(), time.monotonic()
        is_too_soon = now - tab.notes.get("removed at", float("-inf")) <= DOUBLE_CLICK_SECONDS
        is_gone = tab.notes.get("removed") == (key, tab.project)
        if not (is_too_soon or is_gone):
            remove()
            if not (tab.news and tab.news.error):
                tab.notes.update({"removed at": now, "removed": (key, tab.project)})

    with st.container(horizontal=True, vertical_alignment="center"):
        # Only a screen reader gets the name. As code, it is not read as Markdown.
        st.button(f"Remove `{name.replace('`', ' ')}`", f"remove.{key}", on_click=remove_once)
        st.text(words)
