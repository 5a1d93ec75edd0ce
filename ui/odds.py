"""Option 1's odds, as a map and a chart."""

from fractions import Fraction

import pandas as pd
import streamlit as st

from core import Odds
from core.readers import bundle
from core.reports import certainty, odds_tables, palette, tables
from core.uncertainty.odds import PeaOdds

from . import downloads, sources, widgets
from .frame import View
from .maps import national

CHART_PEAS = 14
STEPS = {"Rounds up under 5% of the time": 5, "5 to 50%": 50, "50 to 95%": 95, "95% or more": 101}
PARTIAL = "Most often the partial block"
SHADES = (palette.VERMILION, palette.ORANGE, palette.SKY, palette.BLUE, palette.YELLOW)
COLORS = dict(zip((*STEPS, PARTIAL), SHADES, strict=True))
WORDS: dict[palette.Change, str] = {
    "gained": "Rounds up",
    "partial": "Is the partial block",
    "given up": "Rounds down",
}


def drawn(view: View) -> Odds:
    with st.container(), sources.progress_bar() as progress:
        return view.study.odds(view.choices.incumbent, progress=progress, **view.search)


def on_the_map(odds: Odds) -> None:
    def style(found: PeaOdds) -> tuple[palette.Color, str]:
        shares = odds_tables.endings(odds, found)
        step = next(
            label for label, below in STEPS.items() if shares["gained"] < Fraction(below, 100)
        )
        step = PARTIAL if found.partial >= Fraction(1, 2) else step
        return COLORS[step], "\n".join(
            f"{WORDS[k]}: {certainty.chance(s)}" for k, s in shares.items()
        )

    styles = {found.pea: (palette.GRAY, "Only whole blocks: unchanged") for found in odds.peas}
    national.show(
        styles | {found.pea: style(found) for found in odds_tables.movable(odds)},
        COLORS,
        "PEAs colored by their chance of rounding up",
        marked=[found.pea for found in odds.peas if found.partial >= Fraction(1, 2)],
    )


def in_detail(odds: Odds) -> None:
    import altair as alt  # slow to load

    shares = {found.pea: odds_tables.endings(odds, found) for found in odds_tables.movable(odds)}
    # The least certain first, and among those the larger PEAs, which have the lower numbers.
    shown = sorted(shares, key=lambda pea: (max(shares[pea].values()), pea))[:CHART_PEAS]
    data = pd.DataFrame(
        {
            "PEA": bundle.peas()[pea].name,
            "Ending": WORDS[ending],
            "share": float(share),
            "Chance": certainty.chance(share),
            "at": at,
        }
        for pea in shown
        for at, (ending, share) in enumerate(shares[pea].items())
    )
    colors = [palette.css(palette.CHANGE_COLORS[ending]) for ending in WORDS]
    scale = alt.Scale(domain=list(WORDS.values()), range=colors)
    bars = (
        alt.Chart(data)
        .mark_bar()
        .encode(
            alt.X("share:Q", title="Chance", axis=alt.Axis(format="%", tickCount=5)),
            alt.Y("PEA:N", sort=None, title=None, axis=alt.Axis(labelLimit=240)),
            alt.Color("Ending:N", title=None, scale=scale, legend=alt.Legend(orient="top")),
            alt.Order("at:Q"),
            tooltip=["PEA", "Ending", "Chance"],
        )
    )
    st.altair_chart(bars, height=130 + 26 * len(shown))
    if len(shares) > len(shown):
        st.caption(f"The {len(shown)} least certain of {len(shares):,} PEAs. The table has all.")
    widgets.table(odds_tables.odds_rows(odds))
    held = odds.preview.holdings
    downloads.table(
        "Download the odds",
        (held.incumbent, "odds"),
        lambda: tables.labeled(odds_tables.odds_file_rows(odds), held),
    )
