"""The parts of the Decide page: the user's prices and values, and the options in dollars."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd
import streamlit as st

from core import Decision, Holding, InputError, Source
from core.output import tables
from core.project import ROLES, Scope, typed
from core.reports import decide as decide_words
from core.text import decimal, listing

from . import news, uploads, widgets
from .frame import View
from .maps import canvas
from .session import News, controls, operations

MOST_BOXES = 30  # at a time
ONE_PRICE = "one price"
MOST_BOXES = 30  # at a time
Amounts = Mapping[int, typed.Amount]


def editor(
    view: View,
    role: str,
    holdings: Sequence[Holding],
    amounts: Amounts,
    as_file: Callable[[Amounts], Source | None],
) -> None:
    """Each amount is kept as it is typed, in the file that `as_file` makes."""
    place = f"typed {role}"
    owner = view.choices.incumbent if ROLES[role].scope is Scope.INCUMBENT else ""

    def take(rows: controls.Rows) -> None:
        now, problems = dict(amounts), []
        for row in rows:
            try:
                if not (amount := typed.amount(row["amount"] or "")):
                    now.pop(row["pea"], None)
                elif amount.is_rate and role == "values":
                    raise ValueError("give a block's worth, not a rate")
                else:
                    now[row["pea"]] = amount
            except ValueError as error:  # one bad cell must not hold back the others
                problems.append(f"{widgets.pea_label(row['pea'])}: {error}.")
        if view.tab.do(place, operations.enter, role, as_file(now), owner) and problems:
            view.tab.news = News(place, "This was not taken.", InputError(*problems))

    shown = _group(place, holdings)
    data = pd.DataFrame(
        {"pea": h.pea, "label": h.label, "amount": str(amounts.get(h.pea, ""))} for h in shown
    )
    subject = (view.choices.incumbent, tuple(h.pea for h in shown))
    controls.boxes(place, subject, data, "amount", take)
    news.show(place)


def _group(place: str, holdings: Sequence[Holding]) -> Sequence[Holding]:
    """The PEAs to show, where there are too many for one screen."""
    groups = [holdings[at : at + MOST_BOXES] for at in range(0, len(holdings), MOST_BOXES)]
    if len(groups) < 2:
        return holdings
    names = [f"{group[0].label} to {group[-1].label}" for group in groups]
    chosen = st.selectbox(
        "PEAs", range(len(groups)), format_func=names.__getitem__, key=f"{place}.group"
    )
    return groups[chosen]


def one_price(view: View) -> None:
    """The quickest way to an answer, and the request for whatever prices are missing."""
    given = view.money.prices
    missing = given.missing(view.holdings)

    def take(text: str) -> None:
        try:
            rate = typed.amount(text)
        except ValueError as error:
            view.tab.refuse(ONE_PRICE, InputError(f"{error}."))
        else:
            file = typed.prices(typed.by_pea(view.money.prices), rate.dollars if rate else None)
            view.tab.do(ONE_PRICE, operations.enter, "prices", file)

    has_own = given.per_block or given.per_mhz_pop
    with st.container():
        with st.container(horizontal=True, vertical_alignment="bottom"):
            shown = "" if given.everywhere is None else decimal(given.everywhere)
            st.text_input(
                "Dollars per MHz-pop, in " + ("the other PEAs" if has_own else "every PEA"),
                max_chars=40,
                width=280,
                help="Your own forecast. One block fetches this times 100 MHz times the people.",
                **controls.bound("decide.rate", shown, take),
            )
            if missing and given:
                st.text(f"Still needed: a price for {listing((h.label for h in missing), 3)}.")
            elif missing:
                st.text("For the payment, type your own forecast here, or by PEA below.")
            elif len(view.study.incumbents) > 1:
                st.caption("These prices serve every incumbent.")
        news.show(ONE_PRICE)


def comparison(decision: Decision) -> None:
    """Only our own words are in it, but a table's cells are Markdown, where $ starts a formula."""
    table = (
        pd.DataFrame(decide_words.comparison_rows(decision)).set_index("figure").rename_axis(None)
    )
    table = table.rename(columns=lambda key: tables.column(key).label)
    aligned = table.map(lambda text: text.replace("$", r"\$")).style.set_table_styles(
        [{"selector": "td, th.col_heading", "props": "text-align: right !important"}]
    )
    st.table(aligned, border="horizontal")


def chart(decision: Decision) -> None:
    if drawing := decide_words.chart(decision):
        st.image(drawing.svg)
        canvas.legend(drawing.title, {}, drawing.legend)


def prices(view: View) -> None:
    def as_file(own: Amounts) -> Source | None:
        return typed.prices(own, view.money.prices.everywhere)  # which may just have changed

    st.caption(
        "What one block would fetch, in dollars, or a rate such as 0.01/MHz-pop. "
        "Prices are one forecast for every incumbent, so a change here changes them for all."
    )
    editor(view, "prices", view.holdings.peas, typed.by_pea(view.money.prices), as_file)
    uploads.uploader("prices")


def values(view: View, holdings: Sequence[Holding]) -> None:
    """On Decide and in the planner."""
    st.caption(
        "What one block is worth to this incumbent, in dollars. Where there are prices, a PEA with "
        "no value counts at its price. Decide and the planner use the same values."
    )
    own = {pea: typed.Amount(value) for pea, value in view.money.values.items()}
    editor(view, "values", holdings, own, typed.values)
    uploads.uploader("values")
