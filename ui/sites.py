"""The incumbent's radios in the field, before and after."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core import Draft, InputError, Reconfiguration, Source, Survey
from core.readers.plans import read_sites
from core.reports import palette, tables
from core.reports.camera import Camera
from core.reports.sites import keeping, near_boundary, site_rows
from core.text import amount

from . import widgets, work
from .frame import View
from .maps import canvas, closeup, layers, national
from .planner import drafting

COLORS = {
    "Site loses all": palette.VERMILION,
    "Site loses some": palette.PINK,
    "Other site": (255, 255, 255),
}


def survey(view: View, result: Reconfiguration) -> Survey | None:
    if not (file := work.current().sites):
        return None
    key = (
        "sites",
        file,
        result.holdings.incumbent,
        result.licenses,
        result.relinquished,
        bool(result.proof),
    )
    return view.remember(key, lambda: view.study.sites(file, result))


def marks(found: Survey) -> list[layers.Mark]:
    """Those that lose most come last, so that they are drawn on top."""
    all_, some, other = COLORS.values()
    return [
        (
            s.longitude,
            s.latitude,
            all_ if s.loses_all else some if s.mhz_after < s.mhz_before else other,
            f"{s.name}\n{amount(s.mhz_before)} MHz before, {s.mhz_after} after",
        )
        for s in reversed(found.sites)
    ]


def _use(file: Source | None) -> None:
    work.take("sites", read_sites, file)


def _keep(view: View, file: Source) -> None:
    try:
        kept = view.study.keep_sites(file, view.choices.incumbent, **view.search)
    except InputError as error:
        st.session_state["refused.sites"] = error
        return
    assert kept.pins is not None
    pinned = kept.pins.up | set(filter(None, [kept.pins.partial]))
    drafting.adopt(view, replace(Draft.of(kept.result, kept.pins.up), pinned=pinned))
    view.choices.choose("follow", "proposal")
    news = f"{keeping(kept)} {near_boundary(kept)}"
    st.session_state["sites.news"] = f"Your Option 2 draft has changed. {news}"


def show(view: View, found: Survey | None, mapped: int | None) -> None:
    """`mapped` is the PEA whose sites are already on the page's map."""
    if news := st.session_state.pop("sites.news", None):
        st.text(news)
    if error := st.session_state.pop("refused.sites", None):
        widgets.problems("The sites cannot be used.", error)
    file = work.current().sites
    if found and file:
        held, rows = view.study.on_the_grid(view.holdings), site_rows(found)
        with st.container(horizontal=True):
            meaning = "Pins what the sites need, and makes that your Option 2 draft."
            st.button(
                "Keep my sites",
                help=meaning,
                icon=":material/push_pin:",
                on_click=_keep,
                args=(view, file),
            )
            widgets.table_downloads(
                "Download sites", (held.incumbent, "sites"), lambda: tables.labeled(rows, held)
            )
        widgets.notices(found.notices)
        widgets.table(rows)
        _elsewhere(view, found, mapped)
    label = "Your sites: a table with columns name, latitude and longitude, or a point layer"
    widgets.uploader(label, "sites", _use, 100)
    if file:
        widgets.in_use(file, "sites", partial(_use, None))


def _elsewhere(view: View, found: Survey, mapped: int | None) -> None:
    grid = view.study.grid
    peas = dict.fromkeys(
        s.pea for s in found.sites if s.pea and s.pea != mapped and s.pea in grid.peas
    )
    if not peas:
        return
    pea = st.selectbox(
        "See the sites in", list(peas), None, widgets.pea_label, placeholder="Another PEA"
    )
    if pea:
        camera = Camera.on(national.subject(pea), canvas.WIDTH, 400)
        closeup.show(
            grid,
            pea,
            camera,
            "Sites",
            under=[],
            over=[],
            fills=COLORS,
            strokes={},
            marks=marks(found),
        )
