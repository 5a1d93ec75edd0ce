"""Plan an alternative to Option 1, or check submitted ones."""

import streamlit as st

from ui.frame import page
from ui.planner import planner
from ui.review import review

ROLES = {"plan": "Plan a proposal (incumbents)", "review": "Check submissions (staff)"}
PURPOSE = (
    "An incumbent may choose for itself which fractions round up, as long as the total worth "
    "is unchanged and at most one PEA is partial."
)

with page("Option 2", PURPOSE) as view:
    role = st.segmented_control(
        "Task",
        list(ROLES),
        format_func=ROLES.__getitem__,
        required=True,
        label_visibility="collapsed",
        **view.choices.bind("role", view.choices.role if view.choices.role in ROLES else "plan"),
    )
    if role == "review":
        review(view)
    else:
        planner(view)
