"""What the FCC would give, how sure that is, and what to do next."""

from functools import partial

import streamlit as st

from core import InputError, Outlook, build_grid
from core.facts import Caveat
from core.output.report import Report
from core.output.spreadsheets import file_name
from core.reports import explain
from core.reports import option1 as words
from core.server import handoff
from core.text import amount, count
from ui import downloads, layout, sources, widgets
from ui.frame import TERMS, View, page
from ui.maps import results
from ui.session import controls, operations

PURPOSE = "The FCC trades fractions of blocks for whole ones, and at most one partial block."
MAPS = {"changes": "What changes", "odds": "The odds"}
ODDS_FIRST = {"odds": "The odds", "changes": "One example"}


def get_blocks(peas: tuple[int, ...]) -> None:
    try:
        with sources.progress_bar() as progress:
            build_grid(handoff.grid(), download="blocks", peas=peas, progress=progress)
    except InputError as error:
        widgets.problems("The census blocks could not be had, and nothing has changed.", error)
    else:
        st.rerun()


def next_steps(view: View, outlook: Outlook) -> bool:
    """Whether census blocks were asked for."""
    held, asked = outlook.result.holdings, False
    if outlook.step == "blocks" and sources.may_rebuild():
        asked = st.button(
            f"Get census blocks for {count(len(outlook.estimated), 'PEA')}",
            icon=":material/cloud_download:",
            help="Downloads them from the Census Bureau, and rebuilds those PEAs in the grid.",
        )
    lacks_weights = Caveat.ILLUSTRATIVE_WEIGHTS in held.caveats and held.fractional
    if outlook.step == "totals" or lacks_weights or outlook.certainty.assumes:
        label = "Load the band" if "no_other_rsas" in outlook.assumes else "Load the FCC's figures"
        view.link(label, "files", "upload", words.where_to_get(outlook.assumes))
    if held.fractional:
        st.page_link("pages/option2.py", label="Plan an alternative", icon=":material/edit_note:")
    if outlook.result.kept_partial and not outlook.step:
        st.page_link("pages/footprint.py", label="See the boundary", icon=":material/radar:")
    return asked


def why(view: View, outlook: Outlook) -> None:
    result = outlook.result
    assert result.proof
    st.text(explain.rule(result))
    st.caption(
        "The FCC prefers, in order: every block whole, by an exact fit or the 90% rule; the "
        "least white space; the partial PEA with the highest weight; a random draw."
    )
    st.text(f"{words.option1_proof(outlook)} {explain.ties(result)}")
    for sentence in words.assumptions(outlook, view.study.readings.other_overlap):
        st.text(sentence)
    if result.proof.tied is not False:
        st.button(
            "Show another tied result" if result.proof.tied else "Look for a tied result",
            icon=":material/casino:",
            on_click=view.tab.doing("seed", operations.reseed, view.project.seed + 1),
        )
    blocks = f"{result.holdings.whole_blocks:,} → {result.total_whole_blocks:,}"
    widgets.figures(
        ("Whole blocks", blocks, TERMS["Block"]),
        ("White space (weighted MHz-pops)", amount(result.white_space), TERMS["White space"]),
    )


def margin(view: View, outlook: Outlook) -> None:
    st.text(
        words.margin_in_words(outlook)
        or "No fraction is held, so no error in a count can move one."
    )
    ends = view.study.beyond(outlook, time_limit=view.project.time_limit)
    for sentence in words.beyond_in_words(outlook.result, ends):
        st.text(sentence)


def details(view: View, outlook: Outlook, report: Report) -> None:
    result = outlook.result
    names = ("Why this result", "The margin", "By PEA", "The odds by PEA")
    reasons, room, by_pea, chances = st.tabs(names, key="option1.tab", on_change="rerun")
    with reasons:
        why(view, outlook)
    if room.open:
        with room:
            margin(view, outlook)
    if by_pea.open:
        with by_pea:
            widgets.table(explain.result_rows(result))
            if result.holdings.fractional:
                results.chart(result)
    if chances.open:
        with chances:
            if result.holdings.fractional:
                results.odds_in_detail(results.odds_of(view))
            else:
                st.text("No fraction is held, so every PEA stays as it is.")
    with st.container(horizontal=True):
        downloads.button(
            "Download the notice",
            f"{file_name(result.holdings.incumbent, 'notice')}.html",
            partial(words.notice, view.study, outlook),
            help="This result as a page to print or send, with every license and the options.",
            icon=":material/print:",
        )
        layout.download("Download as a proposal", "option1", report)


with page("Option 1", PURPOSE) as view:
    with st.container():  # so that the map keeps its place, whatever is said above it
        result, outlook = view.option1, view.outlook
        held, report = result.holdings, words.option1_report(outlook)
        layout.lead(report)
        with st.container(horizontal=True, vertical_alignment="center"):
            maps = ODDS_FIRST if words.leading_odds(outlook) else MAPS
            shown = controls.switch("show", maps) if held.fractional else "changes"
            wants_blocks = next_steps(view, outlook)
        if wants_blocks:
            get_blocks(outlook.estimated)
        found = results.odds_of(view) if shown == "odds" else None
        if found:
            st.text(words.over_the_trials(found))
        elif outlook.firmness != "firm":
            st.caption("The map shows one possible result, as an example.")
    if found:
        results.odds_map(found)
    elif held.peas:
        results.changes(result)
    with st.container():  # below the map, which a laptop would otherwise not show
        layout.notes(report)
    if held.peas:
        details(view, outlook, report)
