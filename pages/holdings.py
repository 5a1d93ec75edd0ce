"""What the incumbent holds today, and why its figure in any PEA is what it is."""

from dataclasses import replace

import streamlit as st

from core import Statement
from core.output import tables
from core.reports import holdings as words
from core.rules.statement import Account
from core.study import all_peas
from core.text import amount, short
from ui import downloads, layout, widgets
from ui import statement as one_pea
from ui.frame import TERMS, View, page
from ui.maps import national
from ui.session import controls

PURPOSE = (
    "**The FCC is replacing today's 39 GHz licenses with 100 MHz blocks.** See what an incumbent "
    "would get, and check its alternatives. Until you load your own data, the companies are "
    "fictional."
)


def welcome(view: View) -> None:
    """Only while the sample is all that there is."""
    if not view.is_sample:
        return
    with st.container(border=True, gap="xsmall"):
        st.markdown(PURPOSE)
        with st.container(horizontal=True):
            st.page_link(
                "pages/data.py",
                label="Incumbents: load or type your licenses",
                icon=":material/upload:",
            )
            st.page_link(
                "pages/submissions.py",
                label="Staff: check submissions",
                icon=":material/fact_check:",
            )


def figures(view: View) -> None:
    held = view.holdings
    widgets.figures(
        ("PEAs held", f"{len(held.peas):,}", TERMS["PEA"]),
        ("Whole blocks", f"{held.whole_blocks:,}", f"{TERMS['Block']} These stay where they are."),
        ("Fractional PEAs", f"{len(held.fractional):,}", "These are what gets reconfigured."),
        ("MHz-pops", amount(held.mhz_pops), TERMS["MHz-pops"]),
        ("Weighted MHz-pops", amount(held.value), TERMS["Weight"]),
    )


def overview(view: View) -> None:
    held, choices = view.holdings, view.choices
    styles = {
        h.pea: (national.block_color(h.whole_blocks + h.fraction), f"{short(h.blocks)} blocks held")
        for h in held.peas
    }
    national.show(
        styles,
        national.BLOCK_COLORS,
        "PEAs colored by blocks held",
        title="Blocks held",
        marked=[choices.pea],
        opening=choices.pea,
        pick=lambda pea: view.tab.choose("pea", pea),
    )


def table(view: View) -> None:
    held = view.holdings
    rows = tables.largest_first(words.holdings_rows(held), "mhz_pops")
    st.caption("Click a heading to sort, or a row to choose that PEA.")
    key = f"holdings.{held.incumbent}"
    widgets.table(rows, key, lambda at: view.tab.choose("pea", rows[at]["pea"]))


def can_reconcile(view: View) -> bool:
    return view.has_geography and view.choices.incumbent in view.study.official


def against_official(view: View) -> None:
    report = words.reconciliation_report(view.study.reconcile(view.choices.incumbent))
    st.caption("In MHz-pops, the largest differences first. The official totals decide.")
    widgets.table(report.rows())
    layout.download("Download the comparison", "reconciliation", report)


def choose_pea(view: View, statement: Statement) -> Account:
    chosen = view.choices.pea
    if chosen not in statement.by_pea:
        if chosen in all_peas():
            st.caption(f"Nothing is held in {widgets.pea_label(chosen)}.")
        chosen = (statement.holdings.fractional or statement.peas)[0].pea
    st.selectbox(
        "Click a PEA on the map, or choose one here",
        list(statement.by_pea),
        format_func=widgets.pea_label,
        **controls.bind("pea", chosen),
    )
    return statement.by_pea[chosen]


def details(view: View, statement: Statement, account: Account) -> None:
    st.text(words.why_in_pea(statement, account))
    # A table or a second map takes seconds without a graphics card, so each waits to be asked for.
    names = ["From licenses to blocks", "On the map", "All PEAs"]
    if can_reconcile(view):
        names.append("Official against measured")
    steps, mapped, everywhere, *compared = st.tabs(names, key="holdings.tab", on_change="rerun")
    with steps:
        one_pea.licenses(statement, account)
        st.text(words.total_reconfigured(statement))
    with mapped:
        if not view.has_geography:
            st.info("A holdings file gives totals only, so there are no licenses to show.")
        elif not account.lines:
            st.info("No loaded license reaches this PEA.")
        elif mapped.open:
            one_pea.on_the_map(view.study.grid, account)
    if everywhere.open:
        with everywhere:
            table(view)
    if compared and compared[0].open:
        with compared[0]:
            against_official(view)


def files(view: View, statement: Statement) -> None:
    held = statement.holdings

    def content(suffix: str) -> bytes:
        if suffix == ".html":
            return words.statement_page(view.study, held.incumbent)
        return words.statement_file([statement], suffix)

    with st.container(horizontal=True):
        downloads.menu(
            "Download the statement",
            (held.incumbent, "statement"),
            content,
            (".html", ".xlsx", ".csv"),
        )
        layout.download("Download holdings", "holdings", words.holdings_report(view.holdings))


with page(
    "Holdings", "Today's 50 MHz licenses, measured in the 100 MHz blocks that replace them."
) as view:
    held = view.holdings
    with st.container():  # so that the map keeps its place, whatever is said above it
        welcome(view)
        report = words.holdings_report(held)
        if can_reconcile(view):
            compared = words.reconciliation_report(view.study.reconcile(held.incumbent))
            report = replace(compared, headline=report.headline, detail=compared.headline)
        layout.lead(report)
        layout.notes(report)
    if held.peas:
        overview(view)
    statement = view.study.statement(held.incumbent)
    if statement.peas:
        with st.container(border=True):
            details(view, statement, choose_pea(view, statement))
        files(view, statement)
        figures(view)
