"""Option 1's odds, as a map and a chart."""

from collections.abc import Mapping
from fractions import Fraction

import altair as alt
import pandas as pd
import streamlit as st

from core import Odds
from core.output import palette
from core.output.palette import CHANGE_LABELS
from core.reports import explain
from core.reports.option1 import ODDS_TITLE, endings, movable, odds_report, odds_rows, prevailing
from core.study import all_peas

from . import layout, sources, widgets
from .frame import View
from .maps import national, results

CHART_PEAS = 14


def drawn(view: View) -> Odds:
    if (found := view.outlook.odds) and not view.project.seed:  # which are the same
        return found
    with st.container(), sources.progress_bar() as progress:
        return view.study.odds(view.choices.incumbent, progress=progress, **view.search)


def on_the_map(odds: Odds) -> None:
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


def in_detail(odds: Odds) -> None:
    shares = {found.pea: endings(odds, found) for found in movable(odds)}
    # The least certain first, and among those the larger PEAs, which have the lower numbers.
    shown = sorted(shares, key=lambda pea: (max(shares[pea].values()), pea))[:CHART_PEAS]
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
    color = results.change_colors({end for pea in shown for end in shares[pea] if shares[pea][end]})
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
