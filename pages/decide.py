"""What each of the three options would leave the incumbent with, at its own prices."""

from functools import partial

import streamlit as st

from core import Decision, Proposal, Source
from core.output.spreadsheets import file_name
from core.reports import decide as decide_words
from ui import downloads, layout, money
from ui.frame import View, page
from ui.session import controls, operations

PURPOSE = "Take Option 1, propose your own, or give it all up for a payment?"


def own_proposal(view: View) -> Proposal | None:
    has_draft = view.choices.incumbent in view.project.drafts
    return view.verdict.proposal if has_draft and view.verdict.acceptable else None


def relinquishes(view: View) -> bool:
    return view.choices.incumbent in view.project.relinquishing


def compare(view: View, prices: Source | None) -> Decision:
    with st.spinner("Comparing the options…"):
        return view.study.decide(
            view.choices.incumbent,
            prices,
            values=view.file("values"),
            proposal=own_proposal(view),
            sites=view.file("sites") if view.has_geography else None,
            relinquish=relinquishes(view),
            **view.search,
        )


def actions(view: View, decision: Decision) -> None:
    name = decision.holdings.incumbent
    downloads.button(
        "Download the memo",
        file_name(name, "memo") + ".html",
        lambda: decide_words.memo(view.study, decision),
        icon=":material/print:",
    )
    layout.download("Download the table", "options", decide_words.report(decision))
    if decision.holdings.fractional and not decision.option2:
        label = "Add your own proposal"
        if name in view.project.drafts:
            label = "Your draft is not acceptable: mend it"
        st.page_link("pages/option2.py", label=label, icon=":material/edit_note:")
    if decision.outlook.result.kept_partial or relinquishes(view):
        relinquish = partial(view.tab.do, "relinquish", operations.relinquish, name)
        st.checkbox(
            "Relinquish Option 1's partial block",
            **controls.bound("decide.relinquish", relinquishes(view), relinquish),
        )


with page("Decide", PURPOSE) as view:
    unpriced = money.unpriced(view)
    decision = compare(view, None if unpriced else view.file("prices"))
    report = decide_words.report(decision)
    with st.container():
        layout.lead(report)
        layout.notes(report)
    money.one_price(view, unpriced)
    money.comparison(decision)
    with st.container():
        if decision.prices:
            st.text(decide_words.round_zero(decision))
        with st.container(horizontal=True, vertical_alignment="center"):
            actions(view, decision)
        money.break_even(decision)
    names = ("Prices by PEA", "Your own values", "Round Zero")
    prices, values, round_zero = st.tabs(names, key="decide.tab", on_change="rerun")
    if prices.open:
        with prices:
            money.prices(view)
    if values.open:
        with values:
            money.values(view)
    if round_zero.open:
        with round_zero:
            money.round_zero(decision)
