"""A typed amount for each PEA, such as a value or a price."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

import pandas as pd
import streamlit as st

from core import Holding, InputError, Source
from core.project import ROLES, Scope, typed
from core.text import decimal

from . import news, widgets
from .frame import View
from .session import News, controls, operations

MOST_BOXES = 30  # at a time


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


def values(view: View) -> Mapping[int, Fraction]:
    file = view.file("values")
    return view.study.values_of(view.choices.incumbent, file).value if file else {}


def complete_values(view: View) -> Mapping[int, Fraction]:
    """Empty until every PEA that can move has one."""
    given = values(view)
    return given if all(h.pea in given for h in view.holdings.fractional) else {}
