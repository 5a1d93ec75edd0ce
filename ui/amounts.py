"""A typed amount for each PEA, such as a value or a price."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

import pandas as pd
import streamlit as st

from core import Holding, InputError, Source
from core.output.spreadsheets import spreadsheet
from core.output.tables import Rows
from core.project import ROLES, Scope
from core.readers.plans import without_currency
from core.readers.tables import numbers
from core.text import decimal

from . import news, widgets
from .frame import View
from .session import News, controls, operations

MOST_BOXES = 30  # at a time


def parse(text: str) -> Fraction:
    """As a file's cell is read, so that $1,500 means the same here as there."""
    bare = without_currency(text)
    return Fraction(numbers.Numbers("amount", [bare], ",").not_negative(bare))


def editor(
    view: View,
    role: str,
    column: str,
    holdings: Sequence[Holding],
    amounts: Mapping[int, Fraction],
    as_file: Callable[[Mapping[int, Fraction]], Source | None] | None = None,
) -> None:
    """Each amount is kept as it is typed, in a file of this role with columns pea and `column`.

    `as_file` makes that file instead, where it holds more than these amounts.
    """
    place = f"typed {role}"
    owner = view.choices.incumbent if ROLES[role].scope is Scope.INCUMBENT else ""

    def typed(rows: controls.Rows) -> None:
        now, problems = dict(amounts), []
        for row in rows:
            try:
                if text := (row["amount"] or "").strip():
                    now[row["pea"]] = parse(text)
                else:
                    now.pop(row["pea"], None)
            except ValueError as error:  # one bad cell must not hold back the others
                problems.append(f"{widgets.pea_label(row['pea'])}: {error}.")
        file = as_file(now) if as_file else _table(f"{place}.csv", column, now)
        if view.tab.do(place, operations.enter, role, file, owner) and problems:
            view.tab.news = News(place, "This was not taken.", InputError(*problems))

    shown = _group(place, holdings)
    texts = {pea: decimal(amount) for pea, amount in amounts.items()}
    data = pd.DataFrame(
        {"pea": h.pea, "label": h.label, "amount": texts.get(h.pea, "")} for h in shown
    )
    subject = (view.choices.incumbent, tuple(h.pea for h in shown))
    controls.boxes(place, subject, data, "amount", typed)
    news.show(place)


def _table(name: str, column: str, amounts: Mapping[int, Fraction]) -> Source | None:
    rows: Rows = [{"pea": pea, column: decimal(amount)} for pea, amount in amounts.items()]
    return Source(name, spreadsheet(rows, ".csv")) if rows else None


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
