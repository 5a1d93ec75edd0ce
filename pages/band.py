"""Every incumbent together: what is taken in each PEA, and what is left to auction."""

from functools import partial

import streamlit as st

from core import Band, InputError
from core.output import palette, tables
from core.output.spreadsheets import spreadsheet
from core.reports import band as band_words
from core.reports.docket import docket
from core.reports.option1 import zip_of_notices
from core.study import Use
from ui import downloads, layout, sources, spectrum, uploads, widgets
from ui.frame import View, page
from ui.maps import national, results
from ui.review import filed_proposals
from ui.session import controls

MAPS = {"free": "Free blocks", "changes": "What changes"}
TABS = ("Incumbents", "One PEA", "All PEAs")
STEPS = {"0 to 2": 2, "3 to 6": 6, "7 to 10": 10, "11 to 14": 14}
SHADES = ((198, 219, 239), (137, 185, 221), (66, 146, 198), (8, 81, 156))  # by lightness alone
COLORS = {
    "Over": palette.VERMILION,
    "Could go over": palette.YELLOW,
    **dict(zip(STEPS, SHADES, strict=True)),
}


def assembled(view: View) -> Band:
    proposals, commitments = view.project.files("proposals"), view.file("commitments")
    with sources.progress_bar() as progress:
        return view.study.band(
            proposals, commitments, progress=progress, skip_unreadable=True, **view.project.search
        )


def notices(view: View) -> bytes:
    with sources.progress_bar() as progress:
        return zip_of_notices(view.study, view.study.incumbents, progress, **view.project.search)


def filings(view: View, band: Band | None) -> None:
    uploads.uploader("commitments")
    if band:
        template = partial(spreadsheet, band_words.commitment_rows(band), ".csv")
        downloads.button("Template", "commitments.csv", template, help="What is in force now.")
    filed_proposals(view)


def style(use: Use) -> tuple[palette.Color, str]:
    step = next(label for label, most in STEPS.items() if use.free <= most)
    step = "Over" if use.free < 0 else "Could go over" if use.could_be_over else step
    taken = f"{use.whole_blocks} whole, {use.partial_blocks} partial, {max(use.free, 0)} free"
    return COLORS[step], f"{taken}\n{band_words.state(use).capitalize()}".strip()


def open_pea(view: View, pea: int) -> None:
    view.tab.choose("pea", pea)
    controls.open_tab("band.tab", TABS[1])


def fullest_first(use: Use) -> tuple[bool, bool, int]:
    return use.free >= 0, not use.could_be_over, use.free


def details(view: View, band: Band, use: Use) -> None:
    first = TABS[1] if view.choices.pea else TABS[0]
    incumbents, one, peas = st.tabs(TABS, default=first, key="band.tab", on_change="rerun")
    if one.open:
        with one:
            st.selectbox(
                "Click a PEA on the map, or choose one here. Those that are over come first.",
                [use.pea for use in band.peas],
                format_func=widgets.pea_label,
                **controls.bind("pea", use.pea),
            )
            spectrum.show(view, band, use)
    if incumbents.open:
        with incumbents:
            rows = tables.largest_first(band_words.incumbent_rows(band), "whole_blocks")
            unresolved = {entry.holdings.incumbent for entry in band.unresolved}
            for row in rows:  # which is long, and would push the figures out of view
                row["status"] = row.pop("status")
            widgets.table(sorted(rows, key=lambda row: row["incumbent"] not in unresolved))
    if peas.open:
        with peas:
            fullest = sorted(band.peas, key=fullest_first)
            rows = band_words.pea_rows(fullest)
            widgets.table(rows, "band.peas", lambda at: open_pea(view, fullest[at].pea))


with page("Band", "What all incumbents take of each PEA's 14 blocks, and what is left.") as view:
    band = None
    with st.container():  # so that the map keeps its place, whatever is said above it
        try:
            band = assembled(view)
        except InputError as error:
            widgets.problems("The band cannot be added up.", error)
            filings(view, band)
        if band:
            layout.lead(report := band_words.report(band))
            if band.unread:
                st.caption("The cause is under “Commitments and proposals”.")
            layout.notes(report)
            with st.container(horizontal=True, vertical_alignment="center"):
                shown = controls.switch("show", MAPS)
                downloads.button(
                    "Download the docket",
                    "39-ghz-docket.zip",
                    partial(docket, view.study, band, ".zip"),
                    help="A workbook, the licenses' areas, and every determination.",
                    icon=":material/download:",
                )
                downloads.button(
                    "Download all notices",
                    "notices.zip",
                    partial(notices, view),
                    help="For each incumbent, a page of its own Option 1 result to send it.",
                    icon=":material/download:",
                )
            with st.expander("Commitments and proposals", icon=":material/upload:"):
                filings(view, band)
    if band:
        use = next((use for use in band.peas if use.pea == view.choices.pea), band.peas[0])
        if shown == "changes":
            title = "All incumbents together, against today"
            results.change_map(band_words.changes(band), title=title, pick=partial(open_pea, view))
        else:
            national.show(
                {use.pea: style(use) for use in band.peas},
                COLORS,
                "PEAs colored by free blocks",
                title="Free blocks, of 14",
                marked=[use.pea],
                opening=use.pea,
                pick=partial(open_pea, view),
            )
        details(view, band, use)
