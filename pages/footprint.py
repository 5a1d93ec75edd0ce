"""The boundary of the partial block."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import streamlit as st

from core import Footprint, Survey
from core.output import map_files
from core.output.report import Report
from core.reports import explain
from core.reports.explain import Followed
from core.reports.footprint import FOLLOWS, footprint_file, footprint_report, no_footprint_report
from core.reports.option1 import option1_followed
from core.reports.option2 import proposal_followed
from core.reports.sites import sites_report
from core.study import LabeledFootprint
from core.text import people, short
from ui import downloads, layout, sites, widgets
from ui.frame import View, page
from ui.maps import footprint_map
from ui.session import controls

FOLLOW = {"option1": "Option 1", "proposal": "Your Option 2 draft", "what-if": "Any size"}
SUBMISSION = {"submission": "The submission"}
PURPOSE = "The FCC draws a partial block in rings of 2 km cells, until it covers enough people."


def what_if(view: View) -> LabeledFootprint | None:
    held, choices = view.holdings, view.choices
    peas = [h.pea for h in held.fractional]
    if not peas:
        return None
    pea = choices.pea if choices.pea in peas else peas[0]
    share = min(max(choices.percent, 1), 89)
    left, right = st.columns(2)
    label = "Try a partial block in"
    left.selectbox(label, peas, format_func=widgets.pea_label, **controls.bind("pea", pea))
    right.slider("Share of its people", 1, 89, format="%d%%", **controls.bind("percent", share))
    return view.study.footprint_at(held.incumbent, pea, Fraction(share, 100))


def following(view: View, follow: str) -> Followed | None:
    if follow == "what-if":
        return None
    if follow == "option1":
        return option1_followed(view.outlook)
    submission = view.choices.submission if follow == "submission" else None
    if safety := (view.study.option2(submission) if submission else view.verdict).safety:
        return proposal_followed(safety)
    st.warning("The proposal is not acceptable yet, so it has no footprint.")
    st.page_link("pages/option2.py", label="Go on with it under Option 2")
    return None


def replay(view: View, footprint: Footprint, found: Survey | None) -> None:
    ring, last = view.choices.ring, footprint.rings
    ring = ring if 0 <= ring <= last else last
    marks = sites.marks(found) if found else []
    footprint_map.show(view.study.grid, footprint, ring, marks, sites.COLORS)
    if last:
        st.slider("Replay the rings", 0, last, **controls.bind("ring", ring))
        covered = people(footprint.cells.people(footprint.after(ring)))
        st.caption(f"After ring {ring:,} of {last:,}, the area covers {covered}.")
    if footprint.split:
        st.caption(
            "The last ring would pass the target, so only part of it is in the block: the cells "
            "with the fewest people that still meet the target, and all of its empty cells."
        )


def figures(view: View, footprint: LabeledFootprint, report: Report) -> None:
    today = footprint.cells.people(footprint.start)
    target = short(footprint.target_population, 2)
    widgets.figures(
        ("People today", f"{today:,}", "In today's partial holding."),
        ("Target people", target, "The block's share × the PEA's population."),
        ("People achieved", f"{footprint.population:,}", "The fewest that meet it."),
        ("Cells", f"{footprint.final.sum():,}", "2 km squares, cut at the PEA's border."),
    )
    st.text(" ".join(report.after))
    stem = (report.incumbent, "footprint pea", footprint.pea, FOLLOWS[footprint.follows])
    export = partial(footprint_file, view.study, footprint, report)
    with st.container(horizontal=True):
        downloads.menu("Boundary", stem, partial(export, cells=False), list(map_files.DRIVERS))
        downloads.menu("Cells", (*stem, "cells"), partial(export, cells=True), map_files.FORMATS)
        downloads.table("Counties", (*stem, "counties"), lambda: report.labeled(report.tables()[0]))


with page("Footprint", PURPOSE) as view:
    held = view.study.on_the_grid(view.holdings)
    footprint = found = of_sites = None
    reports = []
    with st.container():  # so that the map keeps its place, whatever is said above it
        follow = "option1"
        if view.has_geography:
            options = (FOLLOW | SUBMISSION) if view.choices.submission else FOLLOW
            follow = controls.switch("follow", options)
        followed = following(view, follow if held.fractional else "option1")
        is_real = bool(followed and followed.result.kept_partial)
        if followed and not view.has_geography:
            layout.lead(replace(no_footprint_report(followed, held), detail=""))
            st.info("A holdings file has no geography to draw on. Load the licenses too.")
        elif followed and is_real:
            footprint = view.study.footprint(followed.result)
        elif followed:
            reports.append(no_footprint_report(followed, held))
            layout.lead(reports[0])
        if (
            view.has_geography
            and not is_real
            and (follow == "what-if" or (followed and not view.file("sites")))
        ):
            footprint = what_if(view)
        if footprint:
            report = footprint_report(footprint, followed if is_real else None, view.study)
            towns = footprint_map.towns(view.study.grid, footprint)
            layout.lead(replace(report, more=[towns], caveats=() if reports else report.caveats))
            reports.append(report)
        if followed and (found := sites.survey(view, followed.result)):
            reports.append(of_sites := sites_report(found, followed))
            st.text(f"{of_sites.headline} {of_sites.detail}")
            layout.risks(replace(of_sites, risks=[r for r in of_sites.risks if r.kind == "sites"]))
    if footprint:
        replay(view, footprint, found if is_real else None)
    with st.container():  # below the map, which a laptop would otherwise not show
        layout.notes(*reports or [explain.report(held, "")])
    if footprint:
        names = ("Figures and files", "By county", "Your sites")
        first = names[2] if view.file("sites") else names[0]
        numbers, counties, radios = st.tabs(
            names, default=first, key="footprint.tab", on_change="rerun"
        )
        with numbers:
            figures(view, footprint, report)
        if counties.open:
            with counties:
                widgets.table(report.tables()[0])
        if radios.open:
            with radios:
                if not followed:
                    st.caption("Sites follow Option 1 or a proposal, not a block of any size.")
                sites.show(view, found, of_sites, footprint.pea if is_real else None)
    elif followed and view.has_geography:
        sites.show(view, found, of_sites, None)
