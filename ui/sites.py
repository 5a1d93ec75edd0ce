"""The incumbent's radios in the field, before and after."""

import streamlit as st

from core import InputError, Reconfiguration, Source, Survey
from core.output import palette
from core.output.backdrop import subject
from core.output.camera import Camera
from core.output.report import Report
from core.reports.sites import keeping
from core.study import SiteOutcome
from core.text import amount

from . import drafting, layout, news, uploads, widgets
from .frame import View
from .maps import canvas, closeup, layers
from .session import News, drafts

COLORS = {
    "Site loses all": palette.CHANGE_COLORS["leaves"],
    "Site loses some": palette.CHANGE_COLORS["less"],
    "Other site": (255, 255, 255),
}


def survey(view: View, result: Reconfiguration) -> Survey | None:
    file = view.file("sites")
    return view.study.sites(file, result) if file and view.has_geography else None


def marks(found: Survey) -> list[layers.Mark]:
    """Those that lose most come last, so that they are drawn on top."""
    return [
        (
            site.longitude,
            site.latitude,
            _color(site),
            f"{site.name}\n{amount(site.mhz_before)} MHz before, {site.mhz_after} after",
        )
        for site in reversed(found.sites)
    ]


def _color(site: SiteOutcome) -> palette.Color:
    if site.loses_all:
        return COLORS["Site loses all"]
    return COLORS["Site loses some" if site.mhz_after < site.mhz_before else "Other site"]


def _keep(view: View, file: Source) -> None:
    try:
        options = drafting.pins(view) | view.project.search
        kept = view.study.keep_sites(
            file, view.choices.incumbent, draft=view.verdict.proposal, **options
        )
    except InputError as error:
        view.tab.refuse("keep", error)
        return
    if view.tab.do("keep", drafts.adopt, kept.result, kept.pins, as_is=True):
        view.tab.choose("follow", "proposal")
        words = f"This is now your Option 2 draft. {keeping(kept)}"
        view.tab.news = News("keep", words, step=drafting.last_step(view))


def show(view: View, found: Survey | None, report: Report | None, mapped: int | None) -> None:
    """`mapped` is the PEA whose sites are already on the page's map."""
    news.show("keep")
    file = view.file("sites")
    if found and file and report:
        with st.container(horizontal=True):
            meaning = (
                "Changes your Option 2 draft as little as the sites need, and pins what keeps them."
            )
            st.button(
                "Keep my sites",
                help=meaning,
                icon=":material/push_pin:",
                on_click=_keep,
                args=(view, file),
            )
            layout.download("Download sites", "sites", report)
        widgets.table(report.rows())
        _elsewhere(view, found, mapped)
    uploads.uploader("sites")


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
        camera = Camera.on(subject(pea), canvas.WIDTH, 400)
        closeup.show(
            grid,
            pea,
            camera,
            "Sites",
            title="Spectrum at your sites",
            under=[],
            over=[],
            fills={},
            strokes={},
            marks=marks(found),
            dots=COLORS,
        )
