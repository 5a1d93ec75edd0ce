"""The sidebar: whose figures are shown, and saving, opening, undoing and erasing one's work."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from core import Source

from . import downloads, session, uploads
from .session import Tab, controls, operations, store
from .session.tab import PAGE

MEGABYTES = 1_000

TERMS = {
    "PEA": "Partial Economic Area: one of the FCC's 416 license markets.",
    "Block": "100 MHz across a whole PEA. Today's licenses are 50 MHz each.",
    "MHz-pops": "Megahertz held times the people covered: the measure of a holding.",
    "Weight": "What a MHz-pop is worth in a PEA. Fractions move at equal weighted worth.",
    "White space": "The part of the partial PEA's block that the incumbent does not get.",
    "90% rule": "A partial block of 90% or more becomes a whole one.",
    "RSA": "Rectangular service area: an older license bounded by parallels and meridians.",
    "Internal point": "The spot that stands for a 2 km cell's people. A license that covers it "
    "covers the cell.",
}


def show(incumbents: Sequence[str]) -> None:
    """With no incumbents the data cannot be loaded, and the way out of that must still show."""
    tab = session.current()
    with st.sidebar:
        if incumbents:
            st.selectbox("Incumbent", incumbents, **controls.bind("incumbent"))
        with st.container():  # so that an open popover below keeps its place
            if tab.session.is_unsaved:
                st.badge("Unsaved work", icon=":material/edit:", color="orange", help=_kept(tab))
        with st.container(horizontal=True, gap="xsmall"):
            if incumbents:
                _save(tab)
            _open(tab)
        _take_back(tab)
        if tab.is_private:
            st.caption(":material/lock: Only this browser sees your own data.")
        with st.expander("Terms", icon=":material/menu_book:"):
            for term, meaning in TERMS.items():
                st.markdown(f"**{term}.** {meaning}")
        st.caption("reconfig39 follows FCC Public Notice DA 19-196. It is not an FCC product.")


def _kept(tab: Tab) -> str:
    if not tab.survives_reload:
        return "This browser sent no cookie, so reloading or closing this page would lose it."
    return (
        f"The server keeps it for this browser until {store.HOURS} hours after your last visit, "
        "or until it is restarted. Save the study to keep it for good."
    )


def _save(tab: Tab) -> None:
    downloads.button(
        "Save study",
        "reconfig39-study.zip",
        partial(tab.study().to_bytes, tab.project.work),
        place=PAGE,
        made=partial(tab.mark_saved, tab.project),
        help="One zip with all that is loaded and drafted. It holds every incumbent's data.",
    )


def _open(tab: Tab) -> None:
    def take(files: list[Source]) -> None:
        if tab.do(PAGE, operations.open_study, files[0]):
            drafts = tab.project.drafts
            if drafts and tab.choices.incumbent not in drafts:
                tab.choose("incumbent", next(iter(drafts)))

    with st.popover("Open"):
        uploads.box(
            "A saved study, in place of all that is loaded", "study", take, MEGABYTES, several=False
        )
        if tab.session.is_unsaved:
            st.caption("It replaces your unsaved work, which an undo brings back.")


def _take_back(tab: Tab) -> None:
    steps = tab.session.steps
    if not (steps or tab.has_work):
        return
    with st.popover("Undo or start afresh", type="tertiary"):
        if steps:
            st.text(f"Your last change: {steps[-1].summary}")
            st.button(
                "Take it back",
                f"last.{steps[-1].number}",
                on_click=tab.undo,
                args=(PAGE, steps[-1]),
                icon=":material/undo:",
            )
        st.caption("Starting afresh erases your uploads and drafts. It cannot be undone.")
        st.button("Erase my work", on_click=tab.start_afresh, icon=":material/delete:")
