"""What a reconfiguration changes, on a map."""

from collections import Counter
from collections.abc import Callable, Mapping

import altair as alt
import pandas as pd
import streamlit as st

from core import Reconfiguration
from core.reports import palette
from core.reports.palette import CHANGE_COLORS, CHANGE_LABELS, Change
from core.text import short

from . import canvas, layers, national

CHART_PEAS = 16


def changes(
    result: Reconfiguration,
    *,
    pick: Callable[[int], None] | None = None,
    height: int = canvas.HEIGHT,
) -> None:
    """One map of what changes. `pick` gets the number of a held PEA at every click on it."""
    change_map(palette.changes(result), pick=pick, height=height)


def change_map(
    changed: Mapping[int, tuple[Change, str]],
    *,
    pick: Callable[[int], None] | None = None,
    height: int = canvas.HEIGHT,
) -> None:
    """The same map from each PEA's change and tooltip, where there is no one result."""
    counts = Counter(change for change, _ in changed.values())
    national.show(
        {pea: (CHANGE_COLORS[change], tip) for pea, (change, tip) in changed.items()},
        {f"{CHANGE_LABELS[c]} ({counts[c]})": CHANGE_COLORS[c] for c in CHANGE_COLORS if counts[c]},
        "PEAs colored by what changes",
        marked=[pea for pea, (change, _) in changed.items() if change == "partial"],
        pick=pick,
        height=height,
    )


def chart(result: Reconfiguration) -> None:
    moved = sorted(
        result.holdings.fractional, key=lambda h: (h.pea != result.partial_pea, -h.block_value)
    )
    data = pd.DataFrame(
        {"PEA": h.name, "When": when, "Blocks": float(blocks), "Exactly": short(blocks)}
        for h in moved[:CHART_PEAS]
        for when, blocks in (("Today", h.blocks), ("After", result.blocks(h.pea)))
    )
    colors = [f"rgb{color}" for color in (palette.GRAY, palette.BLUE)]
    bars = alt.Chart(data).encode(
        alt.X("Blocks:Q", title="100 MHz blocks", axis=alt.Axis(tickMinStep=0.5)),
        alt.Y("PEA:N", sort=None, title=None, axis=alt.Axis(labelLimit=240)),
        alt.YOffset("When:N", sort=None),
        tooltip=["PEA", "When", "Exactly"],
    )
    scale = alt.Scale(domain=["Today", "After"], range=colors)
    color = alt.Color("When:N", title=None, scale=scale, legend=alt.Legend(orient="top"))
    text = bars.mark_text(align="left", dx=4, color=f"rgb{layers.ink()}").encode(text="Exactly")
    height = 110 + 38 * min(len(moved), CHART_PEAS)
    st.altair_chart(bars.mark_bar().encode(color) + text, height=height)
    if len(moved) > CHART_PEAS:
        st.caption(
            f"The {CHART_PEAS} largest of {len(moved):,} fractional PEAs. The table has all."
        )
