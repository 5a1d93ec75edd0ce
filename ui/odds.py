"""Option 1's odds, as a map and a chart."""

from fractions import Fraction

import altair as alt
import pandas as pd
import streamlit as st

from core import Odds
from core.output import palette
from core.output.palette import CHANGE_LABELS
from core.readers import bundle
from core.reports import explain
from core.reports.option1 import endings, movable, odds_file_rows, odds_rows, prevailing
from core.uncertainty.odds import PeaOdds
from core.uncertainty.sample import FIRM

from . import downloads, sources, widgets
from .frame import View
from .maps import national, results

CHART_PEAS = 14


def drawn(view: View) -> Odds:
    with st.container(), sources.progress_bar() as progress:
        return view.study.odds(view.choices.incumbent, progress=progress, **view.search)


def on_the_map(odds: Odds) -> None:
    def style(found: PeaOdds) -> tuple[palette.Color, str]:
        shares = endings(odds, found)
        chances = (
            f"{CHANGE_LABELS[change]}: {explain.chance(share)}"
            for change, share in shares.items()
            if share
        )
        return palette.ODDS_COLORS[prevailing(shares)], "\n".join(chances)

    national.show(
        {found.pea: style(found) for found in odds.peas},
        palette.ODDS_COLORS,
        "PEAs colored by what happens in the trials",
        title=f"In {explain.chance(FIRM)} of trials or more",
        counted=True,
        marked=[found.pea for found in odds.peas if found.partial >= Fraction(1, 2)],
    )


def in_detail(odds: Odds) -> None:
    shares = {found.pea: endings(odds, found) for found in movable(odds)}
    # The least certain first, and among those the larger PEAs, which have the lower numbers.
    shown = sorted(shares, key=lambda pea: (max(shares[pea].values()), pea))[:CHART_PEAS]
    data = pd.DataFrame(
        {
            "PEA": bundle.peas()[pea].name,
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
    held = odds.preview.holdings
    downloads.table(
        "Download the odds",
        (held.incumbent, "odds"),
        lambda: explain.labeled(odds_file_rows(odds), held),
    )
