"""Where a file's headers are not the usual ones, its user says what each column holds."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import TypeAlias

import pandas as pd
import streamlit as st

from core import InputError
from core.project import MissingColumnsError, Unmatched, letters
from core.text import listing

Pairs: TypeAlias = tuple[tuple[str, str], ...]  # roles, each with its header

NOT_USED = ""
MOST_IN_VIEW = 8  # more columns than this scroll
_LABELS = {
    NOT_USED: "Not used",
    "pea": "PEA",
    "frn": "FRN",
    "mhz_pops": "MHz-pops",
    "price_per_mhz_pop": "Price per MHz-pop",
    "geometry": "Geometry (WKT)",
    "block": "Frequency block",
    "lower": "Lower frequency",
    "upper": "Upper frequency",
    "status": "License status",
    "authority": "Type of authorization",
    "parent": "Parent incumbent",
    **{side: f"{side.capitalize()} edge" for side in ("north", "south", "west", "east")},
}


def without_flags(error: InputError) -> InputError:
    """On a page, the picker stands in for the advice about --column."""
    findings = {str(part): part.finding for part in MissingColumnsError.within(error)}
    return InputError(*(findings.get(problem, problem) for problem in error.problems))


def show(table: Unmatched, retry: Callable[[Pairs], object], key: str) -> None:
    """The file's first rows, and a choice for each header. `retry` gets all its named columns."""
    places = {header: at for at, header in enumerate(table.headers) if header}
    key = f"columns.{key}.{table.source.sha256}"
    with st.form(key):
        st.text(f"What does each column of {table.source.base_name} hold?")
        first_rows = {header: [row[at] for row in table.rows] for header, at in places.items()}
        st.dataframe(pd.DataFrame(first_rows), hide_index=True)
        with st.container(height=400 if len(places) > MOST_IN_VIEW else "content", border=False):
            chosen = {header: _choice(table, at, key) for header, at in places.items()}
        is_asked = st.form_submit_button("Load with these columns", type="primary")
    if not is_asked:
        return
    columns = _named(table, chosen)
    uses = Counter(role for role, _ in columns)
    if twice := [_label(role) for role, times in uses.items() if times > 1]:
        st.error(f"Choose only one column for {listing(twice)}.", icon=":material/error:")
    else:
        retry(columns)
        st.rerun()


def _choice(table: Unmatched, at: int, key: str) -> str:
    header = table.headers[at]
    role = _role_of(table, header)
    # A usual header always has a role, unless another column is given that role.
    options = [*table.roles] if _is_usual(table, header) else [NOT_USED, *table.roles]
    name, choice = st.columns(2, vertical_alignment="center")
    name.text(header)  # a label would be read as Markdown
    return choice.selectbox(
        f"Column {letters(at)} holds",
        options,
        options.index(role),
        format_func=_label,
        key=f"{key}.{at}",
        label_visibility="collapsed",
    )


def _role_of(table: Unmatched, header: str) -> str:
    roles = [role for role, its in (*table.known.items(), *table.source.columns) if its == header]
    return next((role for role in roles if role in table.roles), NOT_USED)


def _is_usual(table: Unmatched, header: str) -> bool:
    role = _role_of(table, header)
    return role != NOT_USED and (role, header) not in table.source.columns


def _named(table: Unmatched, chosen: Mapping[str, str]) -> Pairs:
    """A usual header that keeps its role needs no naming, and gives way to one that is named."""
    return tuple(
        (role, header)
        for header, role in chosen.items()
        if role != NOT_USED and not (_is_usual(table, header) and role == _role_of(table, header))
    )


def _label(role: str) -> str:
    return _LABELS.get(role, role.replace("_", " ").capitalize())
