"""What a block is worth to the incumbent in each PEA, typed or from a file."""

from collections.abc import Mapping
from fractions import Fraction

import streamlit as st

from core.text import listing

from .. import amounts, uploads, widgets
from ..frame import View


def given(view: View) -> Mapping[int, Fraction]:
    file = view.file("values")
    return view.study.values_of(view.choices.incumbent, file).value if file else {}


def complete(view: View) -> Mapping[int, Fraction]:
    """Empty until every PEA that can move has one."""
    values = given(view)
    return values if all(h.pea in values for h in view.holdings.fractional) else {}


def show(view: View) -> None:
    fractional, values = view.holdings.fractional, given(view)
    st.caption(
        "Type what one block in each PEA is worth to you, in any unit. Decide reads it as dollars."
    )
    amounts.editor(view, "values", "value", fractional, values)
    if values and (missing := [h.label for h in fractional if h.pea not in values]):
        st.text(f"Still needed: a value for {listing(missing)}.")
    uploads.uploader("values")
    if file := view.file("values"):
        widgets.notices(view.study.values_of(view.choices.incumbent, file).notices)
