"""The parts of the Decide page: the user's prices and values, and the options in dollars."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import altair as alt
import pandas as pd
import streamlit as st

from core import Decision, Holding, InputError, Source
from core.output import palette, tables
from core.project import ROLES, Scope, typed
from core.reports import decide as decide_words
from core.study import Prices
from core.text import decimal, listing

from . import news, uploads, widgets
from .frame import View
from .session import News, controls, operations

MOST_BOXES = 30  # at a time
ONE_PRICE = "one price"
COLORS = {"option1": palette.BLUE, "option2": palette.GREEN, "option3": palette.ORANGE}


def editor(
    view: View,
    role: str,
    holdings: Sequence[Holding],
    amounts: Mapping[int, Fraction],
    as_file: Callable[[Mapping[int, Fraction]], Source | None],
) -> None:
    """Each amount is kept as it is typed, in the file that `as_file` makes."""
    place = f"typed {role}"
    owner = view.choices.incumbent if ROLES[role].scope is Scope.INCUMBENT else ""

    def take(rows: controls.Rows) -> None:
        now, problems = dict(amounts), []
        for row in rows:
            try:
                if text := (row["amount"] or "").strip():
                    now[row["pea"]] = typed.amount(text)
                else:
                    now.pop(row["pea"], None)
            except ValueError as error:  # one bad cell must not hold back the others
                problems.append(f"{widgets.pea_label(row['pea'])}: {error}.")
        if view.tab.do(place, operations.enter, role, as_file(now), owner) and problems:
            view.tab.news = News(place, "This was not taken.", InputError(*problems))

    shown = _group(place, holdings)
    texts = {pea: decimal(amount) for pea, amount in amounts.items()}
    data = pd.DataFrame(
        {"pea": h.pea, "label": h.label, "amount": texts.get(h.pea, "")} for h in shown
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


def own_values(view: View) -> Mapping[int, Fraction]:
    file = view.file("values")
    return view.study.values_of(view.choices.incumbent, file).value if file else {}


def complete_values(view: View) -> Mapping[int, Fraction]:
    """Empty until every PEA that can move has one."""
    given = own_values(view)
    return given if all(h.pea in given for h in view.holdings.fractional) else {}


def _given(view: View) -> Prices:
    """A callback asks anew, since another may have run just before it."""
    return view.study.read("prices", file).value if (file := view.file("prices")) else Prices()


def unpriced(view: View) -> Sequence[Holding]:
    return _given(view).missing(view.holdings)


def one_price(view: View, missing: Sequence[Holding]) -> None:
    """The quickest way to an answer, and the request for whatever prices are missing."""
    given = _given(view)

    def take(text: str) -> None:
        try:
            rate = typed.amount(text) if text.strip() else None
        except ValueError as error:
            view.tab.refuse(ONE_PRICE, InputError(f"{error}."))
        else:
            file = typed.prices(replace(_given(view), everywhere=rate))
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


def break_even(decision: Decision) -> None:
    if not (sentence := decide_words.break_even(decision)):
        return
    st.text(sentence)
    points = pd.DataFrame(
        decide_words.chart_points(decision), columns=["Option", "Prices", "Dollars"]
    )
    options = [choice.choice for choice in decision.choices if choice.choice in COLORS]
    scale = alt.Scale(
        domain=[tables.column(option).label for option in options],
        range=[palette.css(COLORS[option]) for option in options],
    )
    lines = alt.Chart(points).encode(
        alt.X("Prices:Q", title="Prices, as a share of yours", axis=alt.Axis(format=".0%")),
        alt.Y("Dollars:Q", title="Value kept + payment", axis=alt.Axis(format="$~s")),
        alt.Color("Option:N", title="Choice", scale=scale),
        tooltip=[
            "Option",
            alt.Tooltip("Prices:Q", format=".0%"),
            alt.Tooltip("Dollars:Q", format="$,.0f"),
        ],
    )
    yours = alt.Chart(pd.DataFrame({"Prices": [1]})).mark_rule(strokeDash=[4, 4], color="gray")
    st.altair_chart(lines.mark_line() + yours.encode(x="Prices:Q"), height=240, width=620)
    drawn = " Option 1's line is for one possible result." if decision.option1.ranges else ""
    st.caption(f"The dashed line marks your prices.{drawn}")


def prices(view: View) -> None:
    given, held = _given(view), view.holdings

    def as_file(per_block: Mapping[int, Fraction]) -> Source | None:
        return typed.prices(replace(_given(view), per_block=per_block))

    st.caption(
        "What one block would fetch, in dollars. It comes before any price per MHz-pop. "
        "Prices are one forecast for every incumbent, so a change here changes them for all."
    )
    editor(view, "prices", held.peas, given.per_block, as_file)
    uploads.uploader("prices")


def values(view: View) -> None:
    st.caption(
        "What one block is worth to you, in dollars. Without a value, it is worth its price. "
        "They are this incumbent's alone, and the planner uses them too."
    )
    given = own_values(view)
    editor(view, "values", view.holdings.peas, given, typed.values)
    uploads.uploader("values")


def round_zero(decision: Decision) -> None:
    st.caption(
        "Before the auction, an incumbent that takes Option 3 may move its fractions among the "
        "PEAs where it holds one. This is what would pay most. The FCC may allow less."
    )
    if rows := decide_words.price_rows(decision):
        widgets.table(tables.largest_first(rows, "block_price"))
    else:
        st.text("This needs prices.")
