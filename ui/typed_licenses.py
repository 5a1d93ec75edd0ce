"""A license typed in, as one's own or as a what-if."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from core import InputError
from core.rules.licenses import CHANNELS
from core.study import all_peas

from . import news, uploads, widgets
from .frame import View
from .session import controls, licenses

AREAS = ("A PEA", "A rectangle (RSA)")
SIDES = {"north": "39.85", "south": "39.62", "west": "-105.10", "east": "-104.85"}


def show(view: View, table: str) -> None:
    """`table` is licenses.OWN or licenses.WHAT_IF."""
    rows = licenses.typed(view.tab.project, table)
    first = {"area": AREAS[0], "incumbent": rows[-1]["incumbent"] if rows else ""}
    fields: dict[str, Any] = view.tab.notes.setdefault(table, first)

    def bound(name: str, empty: object = "") -> dict[str, Any]:
        keep = partial(fields.__setitem__, name)
        return controls.bound(f"{table}.{name}", fields.get(name, empty), keep)

    def add() -> None:
        if not fields.get("channels"):  # a file may leave them out, but here it is a slip
            view.tab.refuse(table, InputError("Choose at least one channel."))
        elif view.tab.do(table, licenses.add, table, _row(fields)):
            fields.update(call_sign="", pea=None, channels=[])

    holder, call_sign, channels = st.columns((3, 2, 3))
    holder.text_input("Holder", placeholder="The company's name", **bound("incumbent"))
    call_sign.text_input("Call sign", placeholder="Optional", **bound("call_sign"))
    channels.multiselect("Channels, of 50 MHz each", list(CHANNELS), **bound("channels", []))
    kind, where = st.columns((3, 5), vertical_alignment="bottom")
    if kind.radio("Area", AREAS, horizontal=True, **bound("area")) == AREAS[0]:
        where.selectbox(
            "PEA",
            list(all_peas()),
            format_func=widgets.pea_label,
            placeholder="Type a city or a number",
            **bound("pea", None),
        )
    else:
        for column, (side, example) in zip(where.columns(4), SIDES.items(), strict=True):
            column.text_input(side.capitalize(), placeholder=example, **bound(side))
    st.button("Add the license", f"add.{table}", on_click=add, type="primary")

    for row in rows:
        remove = view.tab.doing(table, licenses.remove, table, row["call_sign"])
        uploads.removable(_in_words(row), f"{table}.{row['call_sign']}", remove)
    news.show(table)


def _row(fields: Mapping[str, Any]) -> dict[str, str]:
    is_pea = fields["area"] == AREAS[0]
    return {
        "incumbent": fields.get("incumbent", "").strip(),
        "call_sign": fields.get("call_sign", "").strip(),
        "channels": " ".join(fields["channels"]),
        "pea": str(fields.get("pea") or "") if is_pea else "",
        **{side: "" if is_pea else fields.get(side, "").strip() for side in SIDES},
    }


def _in_words(row: licenses.Row) -> str:
    place = widgets.pea_label(int(row["pea"])) if row["pea"] else "a rectangle"
    return f"{row['call_sign']}: {row['incumbent']} holds {row['channels']} in {place}"
