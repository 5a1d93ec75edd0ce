"""What the incumbent holds today."""

from dataclasses import replace

import streamlit as st

from core import Holding, Reconciliation
from core.readers import bundle
from core.reports import certainty, explain, odds_tables, tables
from core.reports.camera import Camera
from core.text import amount, short
from ui import downloads, widgets
from ui.frame import View, labels, page
from ui.maps import canvas, closeup, national, pea_layers
from ui.session import controls
from ui.sidebar import TERMS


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
        marked=[choices.pea],
        opening=choices.pea,
        height=440,
        pick=lambda pea: view.tab.choose("pea", pea),
    )


def table(view: View) -> None:
    held = view.holdings
    rows = tables.holdings_rows(held)
    st.caption("Click a heading to sort, or a row to choose that PEA.")
    key = f"holdings.{held.incumbent}"
    widgets.table(rows, key, lambda at: view.tab.choose("pea", held.peas[at].pea))


def licenses(view: View, holding: Holding) -> None:
    if can_reconcile(view):  # official totals have no licenses of their own
        parts = next(d.contributions for d in reconciled(view).peas if d.pea == holding.pea)
        holding = replace(holding, contributions=parts)
    grid, found = view.study.grid, (c.license for c in holding.contributions)
    (areas, outlines), note = pea_layers.licenses(found, grid, filled=True)
    closeup.show(
        grid,
        holding.pea,
        Camera.on(national.subject(holding.pea), canvas.WIDTH, 400),
        "The outlines of the licenses in this PEA",
        under=[areas],
        over=[outlines],
        fills=pea_layers.LICENSE_COLORS,
        strokes={},
    )
    st.caption(f"Each license gives people covered × MHz, less any overlap on its channels. {note}")
    widgets.table(tables.license_rows(holding))


def can_reconcile(view: View) -> bool:
    return view.has_geography and view.choices.incumbent in view.study.official


def reconciled(view: View) -> Reconciliation:
    return view.study.reconcile(view.choices.incumbent)


def reconciliation(view: View) -> None:
    found = reconciled(view)
    held, rows = found.holdings, odds_tables.reconciliation_rows(found)
    st.caption("In MHz-pops, the largest differences first. The official totals decide.")
    widgets.table(rows)
    stem = (held.incumbent, "reconciliation")
    downloads.table("Download the comparison", stem, lambda: tables.labeled(rows, held))


def choose_pea(view: View) -> Holding:
    held, chosen = view.holdings, view.choices.pea
    if chosen not in held.by_pea:
        if chosen in bundle.peas():
            st.caption(f"Nothing is held in {widgets.pea_label(chosen)}.")
        chosen = (held.fractional or held.peas)[0].pea
    st.selectbox(
        "Click a PEA on the map, or choose one here",
        list(held.by_pea),
        format_func=widgets.pea_label,
        **controls.bind("pea", chosen),
    )
    return held.by_pea[chosen]


def details(view: View, holding: Holding) -> None:
    # A table or a second map takes seconds without a graphics card, so each waits to be asked for.
    names = ["From people to blocks", "Its licenses", "All PEAs"]
    names += ["Official against measured"] * can_reconcile(view)
    steps, outlines, everywhere, *compared = st.tabs(names, key="holdings.tab", on_change="rerun")
    for tab in compared:
        if tab.open:
            with tab:
                reconciliation(view)
    with steps:
        st.markdown("\n".join(f"1. {step}" for step in explain.arithmetic(holding)))
    with outlines:
        if not view.has_geography:
            st.info("A holdings file gives totals only, so there are no licenses to show.")
        elif outlines.open:
            licenses(view, holding)
    if everywhere.open:
        with everywhere:
            table(view)


with page(
    "Holdings", "Today's 50 MHz licenses, measured in the 100 MHz blocks that replace them."
) as view:
    held = view.holdings
    with st.container():  # so that the map keeps its place, whatever is said above it
        widgets.answer(explain.holdings_summary(held))
        if can_reconcile(view):
            st.text(certainty.reconciliation(reconciled(view)))
            held = reconciled(view).holdings
        labels(held)
    if held.peas:
        overview(view)
        with st.container(border=True):
            details(view, choose_pea(view))
        figures(view)
        downloads.table(
            "Download holdings",
            (held.incumbent, "holdings"),
            lambda: tables.labeled(tables.holdings_rows(held), held),
        )
