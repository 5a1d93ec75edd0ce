"""What each of the three options would leave the incumbent with, at its own prices."""

from functools import partial

import streamlit as st

from core import Decision, InputError, Proposal
from core.output.spreadsheets import FORMATS, file_name, spreadsheet
from core.reports import decide as decide_words
from ui import downloads, drafting, layout, money, news, uploads, widgets
from ui.frame import View, page
from ui.session import News, controls, operations

PURPOSE = "Take Option 1, propose your own, or give it all up for a payment?"
BEST = "best by values"


def own_proposal(view: View) -> Proposal | None:
    has_draft = view.choices.incumbent in view.project.drafts
    return view.verdict.proposal if has_draft and view.verdict.acceptable else None


def relinquishes(view: View) -> bool:
    return view.choices.incumbent in view.project.relinquishing


def compare(view: View) -> Decision:
    with st.spinner("Comparing the options…"):
        return view.study.decide(
            view.choices.incumbent,
            view.file("prices"),
            values=view.file("values"),
            proposal=own_proposal(view),
            sites=view.file("sites") if view.has_geography else None,
            relinquish=relinquishes(view),
            needs_every_price=False,
            **view.project.search,
        )


def table(decision: Decision, suffix: str) -> bytes:
    if suffix == ".xlsx":
        return decide_words.workbook(decision)
    return spreadsheet(decide_words.report(decision).file_rows(), suffix)


def take_best(view: View) -> None:
    if isinstance(plan := drafting.best(view, "values"), InputError):
        view.tab.refuse(BEST, plan)
    elif drafting.adopt(view, plan.result, BEST):
        words = "Option 2 is now the best proposal by your values, and so is your draft."
        view.tab.news = News(BEST, words, step=drafting.last_step(view))


def actions(view: View, decision: Decision) -> None:
    name = decision.holdings.incumbent
    downloads.button(
        "Download the memo",
        file_name(name, "memo") + ".html",
        lambda: decide_words.memo(view.study, decision),
        icon=":material/print:",
    )
    downloads.menu("Download the table", (name, "options"), partial(table, decision), FORMATS)
    if decision.holdings.fractional and drafting.worth(view):
        meaning = "Makes it your Option 2 draft. It keeps your pins, and can be undone."
        st.button("Use the best by my values", help=meaning, on_click=take_best, args=(view,))
    if decision.holdings.fractional and not decision.option2:
        label = "Add your own proposal"
        if name in view.project.drafts:
            label = "Your draft is not acceptable: mend it"
        st.page_link("pages/option2.py", label=label, icon=":material/edit_note:")
    if view.has_geography:
        view.link("Try a sale", "what-if", "science")
    if decision.outlook.result.kept_partial or relinquishes(view):
        relinquish = partial(view.tab.do, "relinquish", operations.relinquish, name)
        st.checkbox(
            "Relinquish Option 1's partial block",
            **controls.bound("decide.relinquish", relinquishes(view), relinquish),
        )


with page("Decide", PURPOSE) as view:
    decision = compare(view)
    report = decide_words.report(decision)
    with st.container():
        layout.lead(report)
        layout.notes(report)
    money.one_price(view)
    money.comparison(decision)
    with st.container(horizontal=True, vertical_alignment="center"):
        actions(view, decision)
    news.show(BEST)
    with st.container():
        st.text(" ".join(filter(None, report.after)))
        money.chart(decision)
    names = ("Prices by PEA", "Your own values", "Your sites", "By market")
    prices, values, sites, markets = st.tabs(names, key="decide.tab", on_change="rerun")
    if prices.open:
        with prices:
            money.prices(view)
    if values.open:
        with values:
            money.values(view, view.holdings.peas)
    if sites.open:
        with sites:
            uploads.uploader("sites")
            st.page_link("pages/footprint.py", label="See each site", icon=":material/radar:")
    if markets.open:
        with markets:
            if decision.option1.ranges:
                st.caption("Option 1's columns are for one possible result.")
            widgets.table(decide_words.market_table(decision))
            by_market = decide_words.report(decision, by_market=True)
            layout.download("Download the markets", "markets", by_market)
