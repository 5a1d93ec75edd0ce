"""What a reconfiguration changes, and the odds of that, on maps and in charts."""

from collections.abc import Callable, Collection, Mapping
from fractions import Fraction

import altair as alt
import pandas as pd
import streamlit as st

from core import Odds, Reconfiguration
from core.output import palette
from core.output.palette import CHANGE_COLORS, CHANGE_LABELS, CHANGE_TITLE, Change
from core.reports import explain
from core.reports.option1 import ODDS_TITLE, endings, movable, odds_report, odds_rows, prevailing
from core.study import all_peas
from core.text import count, short

from .. import layout, sources, widgets
from ..frame import View
from . import layers, national

CHART_PEAS = 16
ODDS_PEAS = 14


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


def odds_of(view: View) -> Odds:
    if (found := view.outlook.odds) and not view.project.seed:  # which are the same
        return found
    with st.container(), sources.progress_bar() as progress:
        return view.study.odds(view.choices.incumbent, progress=progress, **view.project.search)


def odds_map(odds: Odds) -> None:
    def style(shares: Mapping[palette.Change, Fraction]) -> tuple[palette.Color, str]:
        chances = (
            f"{CHANGE_LABELS[change]}: {explain.chance(share)}"
            for change, share in shares.items()
            if share
        )
        return palette.ODDS_COLORS[prevailing(shares)], "\n".join(chances)

    national.show(
        {found.pea: style(endings(odds, found)) for found in odds.peas},
        palette.ODDS_COLORS,
        "PEAs colored by what happens in the trials",
        title=ODDS_TITLE,
        counted=True,
        marked=[found.pea for found in odds.peas if found.partial >= Fraction(1, 2)],
    )


def odds_in_detail(odds: Odds) -> None:
    shares = {found.pea: endings(odds, found) for found in movable(odds)}
    # The least certain first, and among those the larger PEAs, which have the lower numbers.
    shown = sorted(shares, key=lambda pea: (max(shares[pea].values()), pea))[:ODDS_PEAS]
    data = pd.DataFrame(
        {
            "PEA": all_peas()[pea].name,
            "Change": CHANGE_LABELS[ending],
            "share": float(share),
            "Chance": explain.chance(share),
            "at": at,
        }
        for pea in shown
        for at, (ending, share) in enumerate(shares[pea].items())
        if share
    )
    color = change_colors({end for pea in shown for end in shares[pea] if shares[pea][end]})
    bars = (
        alt.Chart(data)
        .mark_bar()
        .encode(
            alt.X("share:Q", title="Chance", axis=alt.Axis(format="%", tickCount=5)),
            alt.Y("PEA:N", sort=None, title=None, axis=alt.Axis(labelLimit=240)),
            color,
            alt.Order("at:Q"),
            tooltip=["PEA", "Change", "Chance"],
        )
    )
    st.altair_chart(bars, height=150 + 26 * len(shown))
    if len(shares) > len(shown):
        st.caption(f"The {len(shown)} least certain of {len(shares):,} PEAs. The table has all.")
    widgets.table(odds_rows(odds))
    layout.download("Download the odds", "odds", odds_report(odds))
