"""A typed amount for each PEA, such as a value or a price."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

import streamlit as st

from core import Holding, InputError, Source
from core.readers.tables import numbers
from core.reports.spreadsheets import spreadsheet
from core.reports.tables import Rows
from core.text import decimal

from . import news, widgets
from .frame import View
from .session import News, controls, operations

MOST_BOXES = 30  # more PEAs get a table, which scrolls and takes a pasted column


def parse(text: str) -> Fraction:
    """As a file's cell is read, so that $1,500 means the same here as there."""
    bare = text.strip("$€£ ")
    return Fraction(numbers.Numbers("amount", [bare], ",").not_negative(bare))


def editor(
    view: View,
    role: str,
    column: str,
    label: str,
    holdings: Sequence[Holding],
    amounts: Mapping[int, Fraction],
    as_file: Callable[[Mapping[int, Fraction]], Source | None] | None = None,
) -> None:
    """Each amount is kept as it is typed, in a file of this role with columns pea and `column`.

    `as_file` makes that file instead, where it holds more than these amounts.
    """
    place = f"typed {role}"
    texts = {pea: decimal(amount) for pea, amount in amounts.items()}

    def typed(rows: controls.Rows) -> None:
        problems = []
        for row in rows:
            text = (row["amount"] or "").strip()
            try:
                texts[row["pea"]] = decimal(parse(text)) if text else ""
            except ValueError as error:  # one bad cell must not hold back the others
                problems.append(f"{widgets.pea_label(row['pea'])}: {error}.")
        filled: Rows = [{"pea": pea, column: text} for pea, text in texts.items() if text]
        file = Source(f"{place}.csv", spreadsheet(filled, ".csv")) if filled else None
        if as_file:
            file = as_file({pea: Fraction(text) for pea, text in texts.items() if text})
        if view.tab.do(place, operations.enter, role, file) and problems:
            view.tab.news = News(place, "This was not taken.", InputError(*problems))

    data, config = widgets.frame([{"pea": h.pea, "name": h.name} for h in holdings])
    data["amount"] = [texts.get(h.pea, "") for h in holdings]
    subject = (view.choices.incumbent, column)
    if len(holdings) <= MOST_BOXES:
        data["label"] = [h.label for h in holdings]
        controls.boxes(place, subject, data, "amount", typed)
    else:
        config["amount"] = st.column_config.TextColumn(label, max_chars=40)
        controls.editor(place, subject, data, typed, column_config=config, disabled=("pea", "name"))
    news.show(place)
