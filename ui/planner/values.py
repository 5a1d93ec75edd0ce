"""What a block is worth to the incumbent in each PEA, typed or from a file."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial

import streamlit as st

from core import Source
from core.readers.plans import read_values
from core.reports.spreadsheets import spreadsheet
from core.reports.tables import Rows
from core.text import decimal, listing

from .. import widgets, work
from ..frame import View


def given(view: View) -> Mapping[int, Fraction]:
    file = work.current().values
    return view.remember(("values", file), lambda: read_values(file).value) if file else {}


def complete(view: View) -> Mapping[int, Fraction]:
    """Empty until every PEA that can move has one."""
    values = given(view)
    return values if all(h.pea in values for h in view.holdings.fractional) else {}


def _use(file: Source | None) -> None:
    if work.take("values", read_values, file):
        widgets.renew("typed")


def show(view: View) -> None:
    fractional, values = view.holdings.fractional, given(view)
    texts = {h.pea: "" for h in fractional} | {pea: decimal(n) for pea, n in values.items()}
    key = f"values.{widgets.turn('typed')}.{id(view.study)}.{view.choices.incumbent}"

    def typed() -> None:
        for at, changes in st.session_state[key]["edited_rows"].items():
            texts[fractional[int(at)].pea] = (changes["value"] or "").strip()
        # Through the reader of files, so that $1,500 means the same here as there.
        rows: Rows = [{"pea": pea, "value": text} for pea, text in texts.items() if text]
        _use(Source("typed values.csv", spreadsheet(rows, ".csv")) if rows else None)

    data, config = widgets.frame([{"pea": h.pea, "name": h.name} for h in fractional])
    data["value"] = [texts[h.pea] for h in fractional]
    config["value"] = st.column_config.TextColumn("One block is worth", max_chars=40)
    # In a form, since a rerun after each cell would swallow what is typed meanwhile.
    with st.form("values", border=False):
        st.caption("Type what one block in each PEA is worth to you, in any unit. Zero is allowed.")
        st.data_editor(
            data, hide_index=True, column_config=config, disabled=("pea", "name"), key=key
        )
        st.form_submit_button("Use these values", on_click=typed)
    if error := st.session_state.pop("refused.values", None):
        widgets.problems("Those values were not taken.", error)
    if values and (missing := [h.label for h in fractional if h.pea not in values]):
        st.text(f"Still needed: a value for {listing(missing)}.")
    widgets.uploader("Or load them: a table with columns pea and value", "values", _use, 100)
    if file := work.current().values:
        widgets.in_use(file, "values", partial(_use, None))
        loaded = read_values(file)
        widgets.notices([*loaded.notices, *loaded.remarks])
