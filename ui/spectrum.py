"""One PEA's spectrum: today's 28 channels, the 14 blocks after, and partial footprints."""

from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import streamlit as st

from core import Band, Footprint, InputError
from core.output import palette
from core.output.camera import Camera
from core.reports import band as band_words
from core.rules.licenses import CHANNELS
from core.study import BLOCKS, ChannelShare, Use, crossings
from core.text import count, percent

from . import widgets
from .frame import View
from .maps import canvas, closeup, layers

if TYPE_CHECKING:
    import altair as alt

FREE = "Free"
UNNAMED = "?"
HOLDERS = (palette.BLUE, palette.ORANGE, palette.SKY, palette.PINK, palette.GREEN, palette.YELLOW)


def show(view: View, band: Band, use: Use) -> None:
    today = view.study.channels(use.pea) if view.has_geography else []
    names = sorted({s.incumbent for s in today} | {s.incumbent for s in use.shares})
    colors = dict(zip(names, cycle(HOLDERS)))
    _charts(today, use, colors)
    if not view.has_geography:
        st.caption("A holdings file names no channels, so only the blocks after are shown.")
    elif any(not share.channel for share in today):
        st.caption(f"“{UNNAMED}” stands for licenses that name no channel.")
    if use.shares:
        widgets.table(
            [
                {
                    "incumbent": s.incumbent,
                    "whole_blocks": s.whole_blocks,
                    "partial_block": percent(s.partial) if s.partial else "",
                    "at_most": s.most,
                }
                for s in sorted(use.shares, key=lambda share: -share.taken)
            ]
        )
    if use.partial_blocks > 1 and view.has_geography:
        _footprints(view, band, use.pea, colors)


def _charts(today: list[ChannelShare], use: Use, colors: Mapping[str, palette.Color]) -> None:
    import altair as alt  # slow to load

    scale = alt.Scale(
        domain=[*colors, FREE], range=[*map(palette.css, colors.values()), "#9696964d"]
    )
    if today:
        _channels_chart(today, scale, list(colors))
    _blocks_chart(use, scale)


def _channels_chart(today: list[ChannelShare], scale: "alt.Scale", holders: list[str]) -> None:
    import altair as alt

    channels = list(CHANNELS)
    if any(not share.channel for share in today):
        channels.append(UNNAMED)
    data = pd.DataFrame(
        {
            "Channel": s.channel or UNNAMED,
            "Holder": s.incumbent,
            "share": float(s.share),
            "People covered": percent(s.share),
        }
        for s in today
    )
    legend = alt.Legend(orient="bottom", values=holders, labelLimit=260, columns=2)
    bars = (
        alt.Chart(data)
        .mark_bar()
        .encode(
            alt.X(
                "Channel:N",
                title=None,
                scale=alt.Scale(domain=channels),
                axis=alt.Axis(labelOverlap=False, labelAngle=-90),
            ),
            alt.Y("share:Q", title="People covered", axis=alt.Axis(format="%", tickCount=3)),
            alt.Color("Holder:N", scale=scale, legend=legend),
            tooltip=["Channel", "Holder", "People covered"],
        )
    )
    st.markdown("**Today:** 28 channels of 50 MHz, from 38.6 to 40 GHz")
    st.altair_chart(bars, height=260 + 10 * len(holders))


def _blocks_chart(use: Use, scale: "alt.Scale") -> None:
    """A bar for each holder, and not a row of slots, which would suggest frequencies."""
    import altair as alt

    rows = []
    for share in use.shares:
        if share.whole_blocks:
            rows.append((share.incumbent, "Whole", share.whole_blocks))
        if share.partial:
            rows.append((share.incumbent, "Partial", 1))
    rows.append((FREE, "Whole", max(use.free, 0)))
    kinds = {"Whole": 1.0, "Partial": 0.45} if use.partial_blocks else {"Whole": 1.0}
    bars = (
        alt.Chart(pd.DataFrame(rows, columns=["Holder", "Block", "Blocks"]))
        .mark_bar()
        .encode(
            alt.X("Blocks:Q", scale=alt.Scale(domain=[0, BLOCKS]), axis=alt.Axis(tickMinStep=1)),
            alt.Y("Holder:N", sort=None, title=None, axis=alt.Axis(labelLimit=170)),
            alt.Color("Holder:N", scale=scale, legend=None),
            alt.Opacity(
                "Block:N",
                scale=alt.Scale(domain=list(kinds), range=list(kinds.values())),
                legend=alt.Legend(orient="bottom") if use.partial_blocks else None,
            ),
            tooltip=["Holder", "Block", "Blocks"],
        )
    )
    state = f"over by {-use.free}" if use.free < 0 else f"{use.free} free"
    st.markdown(f"**After:** {BLOCKS} blocks, {state}. No frequencies yet.")
    st.altair_chart(bars, height=130 + 30 * (len(use.shares) + 1))


def _footprints(view: View, band: Band, pea: int, colors: Mapping[str, palette.Color]) -> None:
    drawn: dict[str, Footprint] = {}
    for entry in band.incumbents:
        try:
            result = entry.result
            if result and result.partial_pea == pea and (found := view.study.footprint(result)):
                drawn[entry.holdings.incumbent] = found
        except InputError as error:
            widgets.problems("One footprint cannot be drawn.", error)
    if len(drawn) < 2:
        return
    overlaps = [*map(band_words.crossing, crossings(drawn))] or [
        "The partial footprints do not overlap."
    ]
    st.text(" ".join([*overlaps, "Each partial block takes up a block of its own."]))
    depth = np.sum([f.final for f in drawn.values()], axis=0)  # footprints over each cell
    parts = {name: ((*colors[name], 170), f.final & (depth == 1)) for name, f in drawn.items()}
    parts["Overlap"] = ((*palette.VERMILION, 220), depth > 1)
    parts = {label: part for label, part in parts.items() if part[1].any()}
    shapes = [view.study.grid.dissolved(pea, at) for _, at in parts.values()]
    about = [
        {"c": c, "t": f"{label}\n{count(int(at.sum()), 'cell')}"}
        for label, (c, at) in parts.items()
    ]
    closeup.show(
        view.study.grid,
        pea,
        Camera.on(np.array(shapes), canvas.WIDTH, 400),
        "The partial footprints in this PEA",
        title="Partial block of",
        under=[layers.areas("footprints", layers.rows(shapes, about, 16_000))],
        over=[],
        fills={label: color for label, (color, _) in parts.items()},
        strokes={},
    )
