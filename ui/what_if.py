"""The licenses as a table to change, and what the changes move."""

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd
import streamlit as st

from core.reports import compare as compare_words
from core.reports import license_table
from core.rules.licenses import License
from core.text import fold, listing

from . import downloads, layout, news, sources, typed_licenses, widgets
from .frame import View
from .session import controls, licenses

PLACE = "what if"
MOST_SHOWN = 8  # incumbents with a table of their own; the download has them all


def show(view: View) -> None:
    if not view.study.as_loaded.has_geography:
        st.info("A holdings file has totals alone. To try a sale, load or type the licenses.")
        return
    _table(view)
    news.show(PLACE)
    with st.expander("Add a license", icon=":material/add:"):
        typed_licenses.show(view, licenses.WHAT_IF)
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
        found = study.as_loaded.compare(study, progress=progress, **view.search)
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
