"""Small pieces of pages. Users' text goes only where Markdown is not interpreted."""

import html
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import pandas as pd
import streamlit as st

from core import InputError
from core.output import tables
from core.project import TableError
from core.study import all_peas
from core.text import places_shown

from .session import controls


def answer(sentence: str) -> None:
    st.html(f'<h3 style="margin:0;line-height:1.35">{html.escape(sentence)}</h3>')


def pea_label(pea: int) -> str:
    return all_peas()[pea].label


def findings(error: InputError) -> list[str]:
    """On a page, a control stands in for any advice about flags."""
    said = (p.findings if isinstance(p, TableError) else p.problems for p in error.parts or [error])
    return [text for part in said for text in part]


def problems(title: str, error: InputError) -> None:
    st.error(title, icon=":material/error:")
    with st.container(border=True, height=300 if len(error.problems) > 8 else "content"):
        st.text("\n".join(findings(error)))


def notices(messages: Sequence[str]) -> None:
    if messages:
        with st.expander(
            f"Notices ({len(messages)})", len(messages) < 3, icon=":material/campaign:"
        ):
            st.text("\n".join(messages))


def figures(*items: tuple[str, str, str]) -> None:
    """Headline numbers: a label, a value and an explanation each."""
    with st.container(horizontal=True):
        for label, value, meaning in items:
            with st.container(border=True, width="content"):
                st.metric(label, value, help=meaning, width="content")


def _places(rows: tables.Rows) -> dict[str, int]:
    """For each column of quotients, the decimals that all its values need."""
    found = {}
    for key in rows[0] if rows else ():
        if least := tables.column(key).places:
            values = [row[key] for row in rows]
            needed = (places_shown(value, least) for value in values if isinstance(value, Fraction))
            found[key] = max(needed, default=least)
    return found


def frame(rows: tables.Rows) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Rows for a grid on the page, and their columns' settings."""
    shown = _places(rows)

    def display(key: str, value: tables.Value) -> tables.Value:
        if not isinstance(value, Fraction):
            return value
        places = shown.get(key)
        # Cut, not rounded, so that 0.98999 never reads as 0.9900.
        return int(value * 10**places) / 10**places if places else float(value)

    data = pd.DataFrame([{key: display(key, value) for key, value in row.items()} for row in rows])
    config = {}
    for key in data:
        column = tables.column(key)
        if pd.api.types.is_numeric_dtype(data[key]):
            form = f"%.{shown[key]}f" if key in shown else "localized"
            form = "plain" if key == "weight" else form
            config[key] = st.column_config.NumberColumn(
                column.label, help=column.help or None, format=form
            )
        else:
            config[key] = st.column_config.TextColumn(column.label, help=column.help or None)
    return data, config


def table(rows: tables.Rows, key: str = "", pick: Callable[[int], None] | None = None) -> None:
    """A sortable table. `pick` gets the index of a clicked row."""
    data, config = frame(rows)
    options: dict[str, Any] = {"hide_index": True, "column_config": config, "placeholder": ""}
    if pick:

        def picked(state: Mapping[str, Any]) -> None:
            for row, _ in state["selection"]["cells"]:
                pick(row)

        on_select = controls.handing(key, picked)
        options |= {"key": key, "on_select": on_select, "selection_mode": "single-cell"}
    st.dataframe(data, **options)
