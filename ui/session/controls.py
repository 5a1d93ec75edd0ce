"""Widgets whose state is the session's, so that what they show is what is in force."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from core.project import Project

from .tab import current

Rows = list[dict[str, Any]]


def bound(key: str, value: object, changed: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that shows `value`, and hands any other to `changed`."""
    st.session_state[key] = value
    return {"key": key, "on_change": handing(key, changed)}


def handing(key: str, take: Callable[[Any], object]) -> Callable[[], None]:
    """A callback that hands over what the widget of this key then holds."""

    def callback() -> None:
        take(st.session_state[key])

    return callback


def bind(name: str, shown: object = None) -> dict[str, Any]:
    """Arguments that tie a widget to a choice. `shown` replaces one that does not apply."""
    tab = current()
    value = getattr(tab.choices, name) if shown is None else shown
    return bound(f"choice.{name}", value, lambda chosen: tab.choose(name, chosen))


def switch(name: str, options: Mapping[str, str]) -> str:
    """Shows a row of labeled options for a choice. The first is the default."""
    chosen = getattr(current().choices, name)
    if chosen not in options:
        chosen = next(iter(options))
    st.segmented_control(
        name.capitalize(),
        list(options),
        format_func=options.__getitem__,
        required=True,
        label_visibility="collapsed",
        **bind(name, chosen),
    )
    return chosen


def open_tab(key: str, name: str) -> None:
    """Bring one of a page's tabs to the front."""
    st.session_state[key] = name


def turn(name: str) -> int:
    """Part of a widget's key. A new key is the only way to empty some widgets."""
    return st.session_state.get(f"{name}.turn", 0)


def renew(name: str) -> None:
    st.session_state[f"{name}.turn"] = turn(name) + 1


@dataclass
class _Editing:
    data: pd.DataFrame  # Streamlit reports edits against this, so it must stay as it was
    subject: Hashable
    project: Project  # as they were after the editor's own last edit

    def hand_over(self, rows: Rows, edited: Callable[[Rows], object]) -> None:
        tab = current()
        drawn_from = tab.project
        edited(rows)
        if self.project == drawn_from:
            self.project = tab.project


def _key(name: str, at: int = 0) -> str:
    return f"{name}.{turn(name)}.{at}"


def _resume(name: str, subject: Hashable, data: pd.DataFrame) -> _Editing:
    """The editing that is under way, or a new one if its widgets are gone or out of date."""
    tab = current()
    editing: _Editing | None = tab.notes.get(name)
    is_on_page = _key(name) in st.session_state
    if editing and is_on_page and (editing.subject, editing.project) == (subject, tab.project):
        return editing
    renew(name)
    editing = tab.notes[name] = _Editing(data, subject, tab.project)
    return editing


def editor(
    name: str,
    subject: Hashable,
    data: pd.DataFrame,
    edited: Callable[[Rows], object],
    **options: Any,
) -> None:
    """A table whose every edit goes at once to `edited`, with all of the rows as they now stand.

    It keeps its place and its focus while the visitor types. It starts anew from `data` when
    `subject` changes, or when anything else changes the project, such as an undo.
    """
    editing = _resume(name, subject, data)

    def take(edits: Mapping[str, Any]) -> None:
        rows = editing.data.to_dict("records")
        for at, changes in edits["edited_rows"].items():
            rows[int(at)] |= changes
        editing.hand_over(rows, edited)

    key = _key(name)
    st.data_editor(editing.data, key=key, on_change=handing(key, take), hide_index=True, **options)


def boxes(
    name: str, subject: Hashable, data: pd.DataFrame, column: str, edited: Callable[[Rows], object]
) -> None:
    """As `editor`, with a text box for one column of each row, labeled by the row's "label".

    A table opens a cell only after its first key, so a busy browser drops or misplaces quick
    typing. A text box never does.
    """
    editing = _resume(name, subject, data)
    rows = editing.data.to_dict("records")
    keys = [_key(name, at) for at in range(len(rows))]

    def take() -> None:
        now = [
            row | {column: st.session_state.get(key, row[column])}
            for row, key in zip(rows, keys, strict=True)
        ]
        editing.hand_over(now, edited)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for row, key in zip(rows, keys, strict=True):
            st.text_input(
                row["label"], row[column], max_chars=40, key=key, on_change=take, width=176
            )
