"""The draft as a table, with a choice and a pin for each PEA that can move."""

import streamlit as st

from core import Draft, Holding
from core.project import DOWN, PARTIAL, UP

from .. import widgets
from ..frame import View
from ..session import controls
from . import drafting


def _matches(holding: Holding, search: str) -> bool:
    if search.isdecimal():
        return holding.pea == int(search)
    return search.casefold() in holding.name.casefold()


def editor(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        hint = "Search by name or number"
        search = st.text_input(
            hint, placeholder=hint, label_visibility="collapsed", max_chars=80
        ).strip()
        only_changed = st.toggle("Only those changed from Option 1")
    shown = [h for h in view.holdings.fractional if _matches(h, search)]
    shown.sort(key=lambda holding: -holding.block_value)
    if not shown:
        st.caption("No PEA that can move matches.")
        return
    data, config = widgets.frame(
        [
            {"pea": h.pea, "name": h.name, "blocks_held": h.blocks, "block_value": h.block_value}
            for h in shown
        ]
    )
    fixed = list(data.columns)
    draft = view.draft
    data["choice"] = [draft.choice(h.pea) for h in shown]
    data["pin"] = [h.pea in draft.pinned for h in shown]
    if only_changed:
        option1 = Draft.of(view.option1)
        data = data[[draft.choice(h.pea) != option1.choice(h.pea) for h in shown]]
    config["choice"] = st.column_config.SelectboxColumn(
        "Your choice", options=(DOWN, UP, PARTIAL), required=True
    )
    config["pin"] = st.column_config.CheckboxColumn("Pin", help="Every goal keeps this choice.")

    def edited(rows: controls.Rows) -> None:
        draft = view.draft
        for row in rows:
            choice = row["choice"] or draft.choice(row["pea"])
            draft = draft.edited(row["pea"], choice, pinned=row["pin"])
        drafting.edit(view, draft.offering_as(view.draft))

    st.caption("Double-click a choice to change it. Click a heading to sort.")
    subject = (view.choices.incumbent, search, only_changed)
    options = {"column_config": config, "disabled": fixed, "placeholder": ""}
    controls.editor("editor", subject, data, edited, **options)
