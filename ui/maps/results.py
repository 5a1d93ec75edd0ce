"""What a reconfiguration changes, on a map."""

from collections.abc import Callable, Collection, Mapping

import altair as alt
import pandas as pd
import streamlit as st

from core import Reconfiguration
from core.output import palette
from core.output.palette import CHANGE_COLORS, CHANGE_LABELS, CHANGE_TITLE, Change
from core.reports import explain
from core.text import count, short

from . import layers, national

CHART_PEAS = 16


def changes(result: Reconfiguration) -> None:
    change_map(explain.changes_by_pea(result))


def change_map(
    changed: Mapping[int, tuple[Change, str]],
    *,
    title: str = CHANGE_TITLE,
    pick: Callable[[int], None] | None = None,
) -> None:
    """From each PEA's change and tooltip. `pick` gets the number of a clicked one."""
    national.show(
        {pea: (CHANGE_COLORS[change], tip) for pea, (change, tip) in changed.items()},
        {CHANGE_LABELS[change]: color for change, color in CHANGE_COLORS.items()},
        "PEAs colored by what changes",
        title=title,
        counted=True,
        marked=[pea for pea, (change, _) in changed.items() if change == "partial"],
        pick=pick,
    )


def change_colors(found: Collection[Change]) -> alt.Color:
    """For a chart whose column "Change" holds these changes' labels."""
    shown = [change for change in CHANGE_COLORS if change in found]
    scale = alt.Scale(
        domain=[CHANGE_LABELS[change] for change in shown],
        range=[palette.css(CHANGE_COLORS[change]) for change in shown],
    )
    return alt.Color("Change:N", title=CHANGE_TITLE, scale=scale, legend=alt.Legend(orient="top"))


def chart(result: Reconfiguration) -> None:
    """A bar from today's blocks to those after, so that a market that is left has one too."""
    moved = [market for market in explain.market_changes(result) if market.holding.fraction]
    shown = moved[:CHART_PEAS]
    changes = [explain.kind_of_change(result, market.holding) for market in shown]
    data = pd.DataFrame(
        {
            "PEA": market.holding.name,
            "Change": CHANGE_LABELS[change],
            "Blocks": f"{short(market.before, 2)} → {short(market.after, 2)}",
            "before": float(market.before),
            "after": float(market.after),
            "end": float(max(market.before, market.after)),
        }
        for market, change in zip(shown, changes, strict=True)
    )
    rows = alt.Chart(data).encode(
        alt.Y("PEA:N", sort=None, title=None, axis=alt.Axis(labelLimit=240)),
        tooltip=["PEA", "Change", "Blocks"],
    )
    title, axis = "100 MHz blocks, today → after", alt.Axis(tickMinStep=0.5)
    bars = rows.mark_bar().encode(
        alt.X("before:Q", title=title, axis=axis), alt.X2("after:Q"), change_colors(changes)
    )
    words = rows.mark_text(align="left", dx=4, color=palette.css(layers.ink()))
    figures = words.encode(alt.X("end:Q", title=title), text="Blocks")
    st.altair_chart(bars + figures, height=140 + 28 * len(shown))
    if left_out := len(moved) - len(shown):
        st.caption(f"The table has {count(left_out, 'more PEA')} with a fraction.")
