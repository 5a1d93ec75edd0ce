"""What the product is for, and where to start."""

import streamlit as st

from .frame import View

PURPOSE = (
    "**The FCC is replacing today's 39 GHz licenses with 100 MHz blocks.** See what an incumbent "
    "would get, and check its alternatives. Until you load your own data, the companies are "
    "fictional."
)


def show(view: View) -> None:
    """Only while the sample is all that there is."""
    if not view.is_sample:
        return
    with st.container(border=True, gap="xsmall"):
        st.markdown(PURPOSE)
        with st.container(horizontal=True):
            st.page_link(
                "pages/data.py",
                label="Incumbents: load or type your licenses",
                icon=":material/upload:",
            )
            st.page_link(
                "pages/submissions.py",
                label="Staff: check submissions",
                icon=":material/fact_check:",
            )
