"""The draft as a table, with a choice and a pin for each PEA that can move."""

import streamlit as st

from core import Draft, Holding
from core.study import DOWN, PARTIAL, UP

from .. import widgets
from ..frame import View
from . import drafting


def _wanted(view: View, search: str, only_changed: bool) -> list[Holding]:
    draft, option1 = view.draft, Draft.of(view.option1)
    return [
        h
        for h in view.holdings.fractional
        if (h.pea == int(search) if search.isdecimal() else search.casefold() in h.name.casefold())
        and not (only_changed and draft.choice(h.pea) == option1.choice(h.pea))
    ]


def editor(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        hint = "Search by name or number"
        search = st.text_input(
            hint, placeholder=hint, label_visibility="collapsed", max_chars=80
        ).strip()
        only_changed = st.toggle("Only those changed from Option 1")
    parts = (widgets.turn("editor"), id(view.study), view.choices.incumbent, search, only_changed)
    # The editor reports changes against the table it began with, which must stay as it was.
    if (key := f"editor.{parts}") not in st.session_state:
        shown = _wanted(view, search, only_changed)
        st.session_state["editor.base"] = (view.draft, shown)
    base, shown = st.session_state["editor.base"]

    def edited() -> None:
        draft = base
        for at, changes in st.session_state[key]["edited_rows"].items():
            pea = shown[int(at)].pea
            choice = changes.get("choice") or base.choice(pea)
            draft = draft.edited(pea, choice, pinned=changes.get("pin", pea in base.pinned))
        drafting.keep(view, draft.offering_as(view.draft))

    if not shown:
        st.caption("No PEA that can move matches.")
    else:
        data, config = widgets.frame(
            [
                {
                    "pea": h.pea,
                    "name": h.name,
                    "blocks_held": h.blocks,
                    "block_value": h.block_value,
                }
                for h in shown
            ]
        )
        fixed, column = list(data.columns), st.column_config
        data["choice"] = [base.choice(h.pea) for h in shown]
        data["pin"] = [h.pea in base.pinned for h in shown]
        config["choice"] = column.SelectboxColumn(
            "Your choice", options=(DOWN, UP, PARTIAL), required=True
        )
        config["pin"] = column.CheckboxColumn("Pin", help="Every goal keeps this choice.")
        st.caption("Double-click a choice to change it. Click a heading to sort.")
        st.data_editor(
            data,
            hide_index=True,
            column_config=config,
            disabled=fixed,
            key=key,
            on_change=edited,
            placeholder="",
        )
