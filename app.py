"""The dashboard's navigation. Start it with `reconfig39 serve`."""

import streamlit as st

PAGES = {
    "Incumbents": (
        ("holdings", "Holdings", "map"),
        ("option1", "Option 1", "auto_awesome"),
        ("option2", "Option 2", "edit_note"),
        ("footprint", "Footprint", "radar"),
        ("decide", "Decide", "balance"),
    ),
    "Staff": (
        ("submissions", "Submissions", "fact_check"),
        ("band", "Band", "stacked_bar_chart"),
    ),
    "Everyone": (
        ("inspector", "Map inspector", "grid_on"),
        ("data", "Data", "database"),
    ),
}

# Without an icon of its own, the tab would fetch each page's from an outside server.
st.set_page_config("reconfig39", "📡", layout="wide")
st.navigation(
    {
        group: [
            st.Page(f"pages/{name}.py", title=title, icon=f":material/{icon}:")
            for name, title, icon in pages
        ]
        for group, pages in PAGES.items()
    }
).run()
