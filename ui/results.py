"""A reconfiguration's before and after, on maps and in a chart."""

import altair as alt
import pandas as pd
import streamlit as st

from core import Reconfiguration
from core.reports import tables
from core.text import short

from . import maps, national
from .choices import Choices

CHART_PEAS = 16


def before_and_after(result: Reconfiguration, choices: Choices) -> None:
    held = result.holdings
    where = national.choose_region(choices, held.by_pea)
    today = {h.pea: h.whole_blocks + h.fraction for h in held.peas}
    after = {h.pea: result.blocks(h.pea) for h in held.peas}
    tips = {
        h.pea: f"{short(h.blocks)} → {short(after[h.pea])} blocks: {tables.change(result, h)}"
        for h in held.peas
    }
    partial = result.kept_partial.pea if result.kept_partial else None
    sides = (("Today", today, None), ("After", after, partial))
    for column, (title, blocks, marked) in zip(st.columns(2), sides, strict=True):
        with column:
            st.markdown(f"**{title}**")
            styles = {pea: (national.block_color(blocks[pea]), tips[pea]) for pea in blocks}
            national.show(styles, where, f"{title}: blocks by PEA", marked=marked, size=(440, 340))
    maps.legend(national.BLOCK_COLORS, {"Partial block": maps.VERMILION} if partial else None)


def chart(result: Reconfiguration) -> None:
    moved = sorted(
        result.holdings.fractional, key=lambda h: (h.pea != result.partial_pea, -h.block_value)
    )
    data = pd.DataFrame(
        {"PEA": h.name, "When": when, "Blocks": float(blocks), "Exactly": short(blocks)}
        for h in moved[:CHART_PEAS]
        for when, blocks in (("Today", h.blocks), ("After", result.blocks(h.pea)))
    )
    colors = [f"rgb{color}" for color in (maps.GRAY, maps.BLUE)]
    bars = alt.Chart(data).encode(
        alt.X("Blocks:Q", title="100 MHz blocks", axis=alt.Axis(tickMinStep=0.5)),
        alt.Y("PEA:N", sort=None, title=None, axis=alt.Axis(labelLimit=240)),
        alt.YOffset("When:N", sort=None),
        tooltip=["PEA", "When", "Exactly"],
    )
    scale = alt.Scale(domain=["Today", "After"], range=colors)
    color = alt.Color("When:N", title=None, scale=scale, legend=alt.Legend(orient="top"))
    text = bars.mark_text(align="left", dx=4, color=f"rgb{maps.ink()}").encode(text="Exactly")
    height = 110 + 38 * min(len(moved), CHART_PEAS)
    st.altair_chart(bars.mark_bar().encode(color) + text, height=height)
    if len(moved) > CHART_PEAS:
        st.caption(
            f"The {CHART_PEAS} largest of {len(moved):,} fractional PEAs. The table has all."
        )
