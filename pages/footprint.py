"""The boundary of the partial block."""

from fractions import Fraction
from functools import partial

import streamlit as st

from core import Footprint, Reconfiguration, Survey
from core.output import map_files
from core.reports import explain
from core.reports.footprint import (
    counties_summary,
    county_rows,
    footprint_file,
    footprint_summary,
    no_footprint,
    other_edge,
)
from core.reports.sites import sites_summary
from core.text import people, short
from ui import downloads, sites, widgets
from ui.frame import View, caveat_badges, firmness, notices, page
from ui.maps import footprint_map
from ui.session import controls

FOLLOW = {"option1": "Option 1", "proposal": "Your Option 2 draft", "what-if": "What if…"}
SUBMISSION = {"submission": "The submission"}
PURPOSE = "The FCC draws a partial block in rings of 2 km cells, until it covers enough people."


def what_if(view: View) -> Footprint | None:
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


def followed(view: View, follow: str) -> Reconfiguration | None:
    if follow == "what-if":
        return None
    if follow == "submission" and view.choices.submission:
        result = view.study.option2(view.choices.submission).result
    else:
        result = view.option1 if follow == "option1" else view.verdict.result
    if not result:
        st.warning("The proposal is not acceptable yet, so it has no footprint.")
        st.page_link("pages/option2.py", label="Go on with it under Option 2")
    elif not result.kept_partial:
        said = no_footprint(result)
        if follow == "option1" and (word := view.outlook.firmness) != "firm":
            said = f"Option 1 is {word}. In one possible result, {said[0].lower()}{said[1:]}"
        st.info(said, icon=":material/info:")
    return result


def answer(view: View, footprint: Footprint, result: Reconfiguration | None) -> None:
    study = view.study
    summary = footprint_summary(footprint, widgets.pea_label(footprint.pea))
    widgets.answer(summary if result else f"What if, and not a result: i{summary[1:]}")
    st.text(footprint_map.towns(study.grid, footprint))
    if result and result.proof and not view.outlook.certainty.is_unconditional:
        firmness(view)
    if cells := study.under_other_edge(view.choices.incumbent, footprint):
        st.caption(other_edge(cells, study.readings.other_edge))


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


def figures(view: View, footprint: Footprint, result: Reconfiguration | None) -> None:
    if result:
        st.text(
            explain.preview(result, view.outlook.firmness) if result.proof else explain.gets(result)
        )
    today = footprint.cells.people(footprint.start)
    target = short(footprint.target_population, 2)
    widgets.figures(
        ("People today", f"{today:,}", "In today's partial holding."),
        ("Target people", target, "The block's share × the PEA's population."),
        ("People achieved", f"{footprint.population:,}", "The fewest that meet it."),
        ("Cells", f"{footprint.final.sum():,}", "2 km squares, cut at the PEA's border."),
    )
    counties = view.study.counties(footprint)
    st.text(counties_summary(counties))
    held = view.study.on_the_grid(view.holdings)
    note = explain.proof_label(result) if result else "a what-if"
    stem = (held.incumbent, "footprint pea", footprint.pea)
    export = partial(footprint_file, view.study, held, footprint, note=note)
    with st.container(horizontal=True):
        downloads.menu("Boundary", stem, partial(export, cells=False), list(map_files.DRIVERS))
        downloads.menu("Cells", (*stem, "cells"), partial(export, cells=True), map_files.FORMATS)
        rows = explain.labeled(county_rows(counties), held, note)
        downloads.table("Counties", (*stem, "counties"), lambda: rows)


def details(
    view: View, footprint: Footprint, result: Reconfiguration | None, found: Survey | None
) -> None:
    names = ("Figures and files", "By county", "Your sites")
    first = names[2] if view.file("sites") else names[0]
    numbers, counties, radios = st.tabs(
        names, default=first, key="footprint.tab", on_change="rerun"
    )
    drawn_for = result if result and result.kept_partial else None
    with numbers:
        figures(view, footprint, drawn_for)
    if counties.open:
        with counties:
            widgets.table(county_rows(view.study.counties(footprint)))
    if radios.open:
        with radios:
            if not result:
                st.caption("Sites follow Option 1 or a proposal, not a what-if.")
            sites.show(view, found, footprint.pea if drawn_for else None)


with page("Footprint", PURPOSE) as view:
    held = view.holdings
    result: Reconfiguration | None = None
    found: Survey | None = None
    footprint: Footprint | None = None
    with st.container():  # so that the map keeps its place, whatever is said above it
        if view.has_geography:
            follow = controls.switch(
                "follow", (FOLLOW | SUBMISSION) if view.choices.submission else FOLLOW
            )
            result = followed(view, follow if held.fractional else "option1")
            if result and result.kept_partial:
                footprint = view.study.footprint(result)
            elif follow == "what-if" or (result and not view.file("sites")):
                footprint = what_if(view)
            found = sites.survey(view, result) if result else None
        else:
            st.text(explain.preview(view.option1, view.outlook.firmness))
            st.info("A holdings file has no geography to draw on. Load the licenses too.")
        is_real = bool(result and result.kept_partial)
        if footprint:
            answer(view, footprint, result if is_real else None)
        if found:
            is_option1 = found.result.proof is not None
            st.text(sites_summary(found, view.outlook.firmness if is_option1 else None))
        held = view.study.on_the_grid(held)
        caveat_badges(held.caveats)
    if footprint:
        replay(view, footprint, found if is_real else None)
    with st.container():  # below the map, which a laptop would otherwise not show
        notices(held)
    if footprint:
        details(view, footprint, result, found)
    elif result:
        sites.show(view, found, None)
