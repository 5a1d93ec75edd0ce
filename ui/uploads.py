"""Files in: a box to drop them on, and the list of those in use."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.typing import UploadedFile

from core import InputError, Source
from core.project import ROLES, MissingColumnsError, Scope
from core.server import streamlit_internals

from . import column_picker, news, session
from .session import controls, operations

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
    tab = session.current()
    chosen = tab.choices.incumbent
    if ROLES[role].scope is Scope.INCUMBENT:
        is_done = tab.do(role, operations.upload_own, role, *files, tab.own_study(), chosen)
    elif ROLES[role].is_filed:
        is_done = tab.do(role, operations.submit, files, tab.own_study(), chosen)
    else:
        is_done = tab.do(role, operations.upload, role, files)
    if not is_done and tab.news:
        tab.news = replace(tab.news, files=tuple(files))


def uploader(role: str, about: Callable[[Source], None] | None = None) -> None:
    """All that one role needs: the box, the files in use, what is said `about` each, and news."""
    kind = ROLES[role]
    box(kind.label, role, partial(load, role), kind.megabytes, several=kind.is_several)
    tab, is_own = session.current(), kind.scope is Scope.INCUMBENT
    files = [tab.project.file(role, tab.choices.incumbent)] if is_own else tab.project.files(role)
    for file in filter(None, files):
        whose = f", for {file.owner or 'every incumbent'}" if is_own else ""
        remove = tab.doing(role, operations.remove, role, [file])
        removable(f"In use: {file.name}{whose}", f"{role}.{file.name}.{file.sha256}", remove)
        if about:
            about(file)
    news.show(role)
    latest = tab.news
    with st.container():
        if latest and latest.place == role and latest.error:
            _offer_columns(role, latest.files, latest.error)


def _offer_columns(role: str, files: Sequence[Source], error: InputError) -> None:
    """The same upload again, once the user has said what its columns hold."""
    uploaded = {file.sha256 for file in files}
    tables = [part.table for part in MissingColumnsError.within(error)]
    tables = [table for table in tables if table.source.sha256 in uploaded]
    if tables:
        alike = {table.source.sha256 for table in tables if table.headers == tables[0].headers}

        def retry(columns: column_picker.Pairs) -> None:
            load(role, [replace(f, columns=columns) if f.sha256 in alike else f for f in files])

        column_picker.show(tables[0], retry, role)
    elif any(file.columns for file in files):  # its bad rows may come from a wrong choice
        unnamed = [replace(file, columns=()) for file in files]
        st.button("Choose the columns again", on_click=load, args=(role, unnamed))


def removable(words: str, key: str, remove: Callable[[], None]) -> None:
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
        st.button("Remove", f"remove.{key}", on_click=remove_once)
        st.text(words)
