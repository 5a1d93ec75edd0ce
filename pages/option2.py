"""Plan an alternative to Option 1."""

import streamlit as st

from ui.frame import page
from ui.planner.page import planner
from ui.review import review

PURPOSE = "Choose for yourself which fractions round up and which round down."

with page("Option 2", PURPOSE) as view:
    if view.choices.role == "review":  # released links reach the submissions this way
        st.button("Plan a proposal instead", on_click=view.tab.choose, args=("role", "plan"))
        review(view)
    else:
        planner(view)
