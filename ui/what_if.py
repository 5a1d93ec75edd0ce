"""Licenses without a file: those that are typed in, and a what-if with what it moves."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core import InputError
from core.reports import compare as compare_words
from core.reports import license_table
from core.rules.licenses import CHANNELS, License
from core.study import all_peas
from core.text import fold, listing

from . import downloads, layout, news, sources, uploads, widgets
from .frame import View
from .session import controls, licenses

AREAS = ("A PEA", "A rectangle (RSA)")
SIDES = {"north": "39.85", "south": "39.62", "west": "-105.10", "east": "-104.85"}
PLACE = "what if"
MOST_SHOWN = 8  # incumbents with a table of their own; the download has them all


def form(view: View, table: str) -> None:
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


def show(view: View) -> None:
    if not view.study.as_loaded.has_geography:
        st.info("A holdings file has totals alone. To try a sale, load or type the licenses.")
        return
    _table(view)
    news.show(PLACE)
    with st.expander("Add a license", icon=":material/add:"):
        form(view, licenses.WHAT_IF)
    if view.study.changes:
        _moves(view)
    if warning := license_table.warning(study := view.study):
        st.text(warning)
    downloads.table("Download the licenses", ("licenses",), lambda: license_table.rows(study))


def _table(view: View) -> None:
    hint = "Search by call sign, holder or place"
    search = st.text_input(hint, placeholder=hint, label_visibility="collapsed", max_chars=80)
    rows = [
        row
        for row in _rows(view)
        if fold(search) in fold(f"{row['label']} {row['holder']} {row['area']}")
    ]

    def edited(now: controls.Rows) -> None:
        left_out = {row["label"]: bool(row["out"]) for row in now}
        buyers = {row["label"]: (row["to"] or "").strip() for row in now}
        view.tab.do(PLACE, licenses.move, left_out, buyers)

    column = st.column_config
    st.caption(
        "Check “Leave out”, or type a buyer's name under “Give to”. Your files stay as they are."
    )
    controls.editor(
        PLACE,
        search,
        pd.DataFrame(rows, columns=["out", "to", "label", "holder", "area", "channels"]),
        edited,
        column_config={
            "out": column.CheckboxColumn("Leave out", help="As if the license were canceled."),
            "to": column.TextColumn("Give to", help="A holder, known or new.", width="medium"),
            "label": "License",
            "holder": "Holder",
            "area": "Area",
            "channels": "Channels",
        },
        disabled=("label", "holder", "area", "channels"),
        height=min(283, 38 + 35 * len(rows)),
        placeholder="",
    )


def _rows(view: View) -> controls.Rows:
    """One for each label, as loaded. Those that are changed come first, then the incumbent's."""
    by_label = defaultdict(list)
    for found in view.study.as_loaded.licenses:
        by_label[fold(found.label)].append(found)
    changes = view.study.changes
    without = {fold(label) for label in changes.without}
    buyers = {fold(label): buyer for label, buyer in changes.transfer}
    rows: controls.Rows = [
        {"out": key in without, "to": buyers.get(key, ""), **_described(parts)}
        for key, parts in by_label.items()
    ]
    chosen = view.choices.incumbent
    return sorted(rows, key=lambda row: (not (row["out"] or row["to"]), row["holder"] != chosen))


def _described(parts: Sequence[License]) -> dict[str, str]:
    def area(found: License) -> str:
        if found.area.pea is None:
            return found.area.kind
        place = widgets.pea_label(found.area.pea)
        return place if found.area.is_whole_pea else f"Part of {place}"

    return {
        "label": parts[0].label,
        "holder": listing(dict.fromkeys(found.incumbent for found in parts)),
        "area": listing(dict.fromkeys(map(area, parts)), 3),
        "channels": listing(dict.fromkeys(found.channels for found in parts), 3),
    }


def _moves(view: View) -> None:
    study = view.study
    with sources.progress_bar() as progress:
        found = study.as_loaded.compare(study, work=view.project.work, progress=progress)
    report = compare_words.report(found)
    st.header("What moves", anchor=False)
    st.text(report.headline)
    layout.risks(report)
    for part in report.parts[:MOST_SHOWN]:
        with st.container(border=True):
            layout.lead(part)
            widgets.table(part.tables()[0])
    if len(report.parts) > MOST_SHOWN:
        st.caption(f"These are the first {MOST_SHOWN}. The download has everyone.")
    layout.notes(report)
    layout.download("Download what moves", "what moves", report)
