"""Lays out any report on a page: its answer, how sure that is, its labels, notes and table."""

from collections.abc import Sequence

import streamlit as st

from core.facts import CAVEATS, Caveat, Kind
from core.output.report import Report

from . import downloads, widgets

ICONS: dict[Kind, str] = {"assurance": "verified", "tied": "casino"}
# These may hold users' text, which an alert would read as Markdown.
_NAMING: tuple[Kind, ...] = ("overruled", "unread", "unresolved", "sites", "prices", "copy")
_PLAIN: tuple[Kind, ...] = ("money", "channels")  # these say what was counted, and warn of nothing


def lead(report: Report) -> None:
    """What goes above a page's map. `notes` has the rest of its cautions."""
    answer(report)
    risks(report)
    caveat_badges(report.caveats)


def answer(report: Report) -> None:
    widgets.answer(report.headline)
    if rest := " ".join(filter(None, [report.detail, *report.more])):
        st.text(rest)


def risks(report: Report) -> None:
    if naming := [risk.text for risk in report.risks if risk.kind in _NAMING]:
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            st.markdown(":orange[:material/warning:]", width="content")
            st.text(" ".join(naming))
    ours = [risk for risk in report.risks if risk.kind not in (*_NAMING, *_PLAIN)]
    if said := " ".join([*(risk.text for risk in ours), report.next]).strip():
        kinds = [risk.kind for risk in ours if risk.kind != "assurance"]
        icon = ICONS.get(next(iter(kinds), "assurance"), "warning")
        (st.warning if kinds else st.info)(said.replace("$", r"\$"), icon=f":material/{icon}:")
    if plain := [risk.text for risk in report.risks if risk.kind in _PLAIN]:
        st.text(" ".join(plain))


def notes(*reports: Report) -> None:
    """All but a what-if's changes, which head the page."""
    every = (note for report in reports for note in report.notes)
    widgets.notices([*dict.fromkeys(note.text for note in every if note.kind != "what_if")])


def download(label: str, name: str, report: Report) -> None:
    downloads.table(label, (report.incumbent, name), report.file_rows)


def caveat_badges(caveats: Sequence[str]) -> None:
    if shown := [caveat for caveat in caveats if caveat != Caveat.WHAT_IF]:  # that heads the page
        with st.container(horizontal=True):
            for caveat in shown:
                st.badge(
                    caveat[0].upper() + caveat[1:],
                    icon=":material/info:",
                    color="orange",
                    help=CAVEATS[Caveat(caveat)],
                )
