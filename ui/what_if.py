"""Licenses without a file: those that are typed in, and a what-if with what it moves."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core import InputError, Study
from core.output import tables
from core.project import TableError
from core.reports import compare as compare_words
from core.reports import license_table
from core.reports.holdings import described
from core.rules.licenses import CHANNELS
from core.study import all_peas, county_names
from core.text import fold

from . import downloads, layout, news, sources, uploads, widgets
from .frame import View
from .session import controls, licenses

AREAS = PEA, COUNTIES, RECTANGLE = "A PEA", "Counties", "A rectangle (RSA)"
FIELDS = {"incumbent": "Holder", "call_sign": "Call sign", "pea": "PEA"}  # by their columns
SIDES = {"north": "39.85", "south": "39.62", "west": "-105.10", "east": "-104.85"}
PLACE = "what if"
MOST_SHOWN = 8  # incumbents with a table of their own; the download has them all


def form(view: View, table: str) -> None:
    """`table` is licenses.OWN or licenses.WHAT_IF."""
    rows = licenses.typed(view.tab.project, table)
    first = {"area": PEA, "incumbent": rows[-1]["incumbent"] if rows else ""}
    fields: dict[str, Any] = view.tab.notes.setdefault(table, first)

    def bound(name: str, empty: object = "") -> dict[str, Any]:
        keep = partial(fields.__setitem__, name)
        return controls.bound(f"{table}.{name}", fields.get(name, empty), keep)

    def add() -> None:
        try:
            row = _row(fields)
            if table == licenses.WHAT_IF and fold(row["call_sign"]) in _by_label(view.study):
                raise InputError("Call sign: that license is already held. Use another.")
        except InputError as error:
            view.tab.refuse(table, error)
            return
        if view.tab.do(table, licenses.add, table, row):
            fields.update(call_sign="", pea=None, counties=[], channels=[])
        elif (refusal := view.tab.news) and refusal.error:
            view.tab.news = replace(refusal, error=_by_field(refusal.error))

    holder, call_sign, channels = st.columns((3, 2, 3))
    holder.text_input("Holder", placeholder="The company's name", **bound("incumbent"))
    call_sign.text_input("Call sign", placeholder="Optional", **bound("call_sign"))
    channels.multiselect("Channels, of 50 MHz each", list(CHANNELS), **bound("channels", []))
    kind, where = st.columns((4, 5), vertical_alignment="bottom")
    area = kind.radio("Area", AREAS, horizontal=True, **bound("area"))
    if area == COUNTIES:
        where.multiselect(
            "Counties",
            list(county_names()),
            format_func=county_names().__getitem__,
            placeholder="Type a county's name",
            **bound("counties", []),
        )
    elif area == PEA:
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

    known: dict[str, dict[str, tables.Value]] = {}
    with suppress(InputError):  # which the page shows
        known = _by_label(view.study) if rows else {}
    for row in rows:
        words = f"{row['call_sign']}: {row['incumbent']} holds {row['channels']}"
        if found := known.get(fold(row["call_sign"])):
            words += f" in {found['area']}"
        remove = view.tab.doing(table, licenses.remove, table, row["call_sign"])
        uploads.removable(words, row["call_sign"], f"{table}.{row['call_sign']}", remove)
    news.show(table)


def _row(fields: Mapping[str, Any]) -> dict[str, str]:
    """An InputError names the field that is lacking."""
    area = fields["area"]
    if not fields.get("channels"):  # a file may leave them out, but here it is a slip
        raise InputError("Channels: choose at least one.")
    if area != RECTANGLE and not fields.get("pea" if area == PEA else "counties"):
        raise InputError("PEA: choose one." if area == PEA else "Counties: choose at least one.")
    if area == RECTANGLE and not any(fields.get(side, "").strip() for side in SIDES):
        raise InputError("North, South, West and East: give each in degrees.")
    return {
        "incumbent": fields.get("incumbent", "").strip(),
        "call_sign": fields.get("call_sign", "").strip(),
        "channels": " ".join(fields["channels"]),
        "pea": str(fields["pea"]) if area == PEA else "",
        "counties": " ".join(fields["counties"]) if area == COUNTIES else "",
        **{side: fields.get(side, "").strip() if area == RECTANGLE else "" for side in SIDES},
    }


def _by_field(error: InputError) -> InputError:
    """The visitor made no file, so a problem is that of a field."""
    cells = (cell for part in TableError.within(error) for cell in part.cells)
    said = [f"{FIELDS.get(header, header.capitalize())}: {cause}." for header, cause in cells]
    return InputError(*said) if said else error


def _by_label(study: Study) -> dict[str, dict[str, tables.Value]]:
    """Each license in words, by its folded label."""
    by_label = defaultdict(list)
    for found in study.licenses:
        by_label[fold(found.label)].append(found)
    return {
        label: described(parts, sorted({pea for x in parts for pea in study.peas_of(x)}))
        for label, parts in by_label.items()
    }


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
        if fold(search) in fold(f"{row['license']} {row['holder']} {row['area']}")
    ]

    def edited(now: controls.Rows) -> None:
        left_out = {row["license"]: bool(row["out"]) for row in now}
        buyers = {row["license"]: (row["to"] or "").strip() for row in now}
        view.tab.do(PLACE, licenses.move, left_out, buyers)

    column = st.column_config
    st.caption(
        "Check “Leave out”, or type a buyer's name under “Give to”. Your files stay as they are."
    )
    controls.editor(
        PLACE,
        search,
        pd.DataFrame(rows, columns=["out", "to", "license", "holder", "area", "channels"]),
        edited,
        column_config={
            "out": column.CheckboxColumn("Leave out", help="As if the license were canceled."),
            "to": column.TextColumn("Give to", help="A holder, known or new.", width="medium"),
            "license": "License",
            "holder": "Holder",
            "area": column.TextColumn("Area", width="large"),
            "channels": "Channels",
        },
        disabled=("license", "holder", "area", "channels"),
        height=min(283, 38 + 35 * len(rows)),
        placeholder="",
    )


def _rows(view: View) -> controls.Rows:
    """One for each label, as loaded. Those that are changed come first, then the incumbent's."""
    changes = view.study.changes
    without = {fold(label) for label in changes.without}
    buyers = {fold(label): buyer for label, buyer in changes.transfer}
    rows: controls.Rows = [
        {"out": key in without, "to": buyers.get(key, ""), **words}
        for key, words in _by_label(view.study.as_loaded).items()
    ]
    chosen = view.choices.incumbent
    return sorted(rows, key=lambda row: (not (row["out"] or row["to"]), row["holder"] != chosen))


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
