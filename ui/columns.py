"""How a table was read, and the one control that changes that."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import pandas as pd
import streamlit as st

from core.project import IGNORE, Reading, letters
from core.text import listing, quoted

Pairs: TypeAlias = tuple[tuple[str, str], ...]  # roles, each with its header

MOST_IN_VIEW = 8  # more columns than this scroll
_LABELS = {
    IGNORE: "Not used",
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
    "for_incumbent": "Incumbent",
    **{side: f"{side.capitalize()} edge" for side in ("north", "south", "west", "east")},
}


def _label(role: str) -> str:
    return _LABELS.get(role, role.replace("_", " ").capitalize())


def in_words(table: Reading) -> str:
    taken = (f"{quoted(table.headers[at])} as {_label(r)}" for at, r in sorted(table.taken.items()))
    ignored = f" Not used: {listing(map(quoted, table.ignored), 12)}." if table.ignored else ""
    return f"Read {listing(taken, 20) or 'no column'}.{ignored}"


def picker(table: Reading, change: Callable[[Pairs], object], key: str) -> None:
    """Its first rows, and a choice for each header. `change` gets all of its named columns."""
    places = [at for at, header in enumerate(table.headers) if header]
    key = f"columns.{key}.{table.source.sha256}.{hash(table.source.columns)}"
    first_rows = {
        f"{letters(at)}: {table.headers[at]} → {_label(table.taken.get(at, IGNORE))}": [
            row[at] for row in table.rows
        ]
        for at in places
    }
    with st.form(key):
        st.dataframe(pd.DataFrame(first_rows), hide_index=True)
        with st.container(height=400 if len(places) > MOST_IN_VIEW else "content", border=False):
            chosen = {at: _choice(table, at, key) for at in places}
        is_asked = st.form_submit_button("Load with these columns", type="primary")
    if not is_asked:
        return
    changed = {at: role for at, role in chosen.items() if role != _role(table, at)}
    uses = [role for role in chosen.values() if role != IGNORE]
    if twice := dict.fromkeys(_label(role) for role in changed.values() if uses.count(role) > 1):
        st.error(f"Choose only one column for {listing(twice)}.", icon=":material/error:")
    else:
        change(_named(table, chosen, changed))
        st.rerun()


def _role(table: Reading, at: int) -> str:
    return role if (role := table.taken.get(at, IGNORE)) in table.roles else IGNORE


def _choice(table: Reading, at: int, key: str) -> str:
    options = [IGNORE, *table.roles]
    name, choice = st.columns(2, vertical_alignment="center")
    name.text(table.headers[at])  # a label would be read as Markdown
    return choice.selectbox(
        f"Column {letters(at)} holds",
        options,
        options.index(table.asked.get(at) or _role(table, at)),
        format_func=_label,
        key=f"{key}.{at}",
        label_visibility="collapsed",
    )


def _named(table: Reading, chosen: Mapping[int, str], changed: Mapping[int, str]) -> Pairs:
    """What was changed or asked about, and what was named before."""
    said = {table.headers[at]: chosen[at] for at in (*changed, *table.asked)}
    roles = {*said.values()} - {IGNORE}
    kept = [
        (r, header) for r, header in table.source.columns if header not in said and r not in roles
    ]
    return (*kept, *((role, header) for header, role in said.items()))
