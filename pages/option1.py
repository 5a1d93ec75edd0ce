"""The reconfiguration that the FCC would choose."""

import streamlit as st

from core.reports import explain, tables
from core.text import amount
from ui import results, widgets
from ui.frame import TERMS, labels, page

PURPOSE = (
    "The FCC trades an incumbent's fractions of blocks for whole blocks of equal worth, "
    "with at most one partial block left over."
)

with page("Option 1", PURPOSE) as view:
    result, choices = view.option1, view.choices
    held, proof = result.holdings, result.proof
    assert proof
    widgets.answer(explain.headline(result))
    labels(held)
    if not proof.proven:
        st.warning(explain.proof(result), icon=":material/timer:")
    widgets.figures(
        ("Whole blocks", f"{held.whole_blocks:,} → {result.total_whole_blocks:,}", TERMS["Block"]),
        ("White space (weighted MHz-pops)", amount(result.white_space), TERMS["White space"]),
        ("Optimal", "Proven" if proof.proven else "Not proven", explain.proof(result)),
        ("Tied", {True: "Yes", False: "No", None: "Unknown"}[proof.tied], explain.ties(result)),
    )

    why, ties = st.columns((3, 2))
    with why.container(border=True, height="stretch"):
        st.markdown("**Which rule decided**")
        st.text(explain.rule(result))
        st.caption(
            "The FCC prefers, in order: every block whole, by an exact fit or the 90% rule; the "
            "least white space; the partial PEA with the highest weight; a random draw."
        )
    with ties.container(border=True, height="stretch"):
        st.markdown("**Could the FCC choose otherwise?**")
        st.text(f"{explain.proof(result)} {explain.ties(result)}")
        if proof.tied is not False:
            st.button(
                "Show another tied result" if proof.tied else "Look for a tied result",
                icon=":material/casino:",
                on_click=choices.choose,
                args=("seed", choices.seed + 1),
            )

    if held.peas:
        st.header("Before and after", anchor=False)
        results.before_and_after(result, choices)
        if held.fractional:
            results.chart(result)
        widgets.table(tables.result_rows(result))
        with st.container(horizontal=True, vertical_alignment="center"):
            stem = (held.incumbent, "option1")
            widgets.table_downloads(
                "Download as a proposal", stem, lambda: tables.result_file_rows(result)
            )
            if result.kept_partial:
                st.page_link("pages/footprint.py", label="See the partial block's boundary")
            st.page_link("pages/option2.py", label="Plan an alternative")
