"""Odds as tables."""

from fractions import Fraction

from ..readers import bundle
from ..uncertainty.odds import Odds, PeaOdds
from . import certainty
from .palette import Change
from .tables import Rows, change


def movable(odds: Odds) -> list[PeaOdds]:
    fractional = {h.pea for h in odds.preview.holdings.fractional}
    return [p for p in odds.peas if p.pea in fractional or len(p.whole_blocks) > 1 or p.partial]


def odds_rows(odds: Odds) -> Rows:
    """To read: one row for each PEA that can move."""
    rows: Rows = []
    for found in movable(odds):
        held, shares = odds.preview.holdings.by_pea.get(found.pea), endings(odds, found)
        rows.append(
            {
                "pea": found.pea,
                "name": bundle.peas()[found.pea].name,
                "previewed": change(odds.preview, held) if held else "nothing",
                "rounds_up": certainty.chance(shares["gained"]),
                "is_partial": certainty.chance(shares["partial"]),
                "rounds_down": certainty.chance(shares["given up"]),
                "leaves_the_market": certainty.chance(found.nothing) if held else "",
            }
        )
    return rows


def odds_file_rows(odds: Odds) -> Rows:
    """To compute with: one row for each PEA and number of whole blocks."""
    return [
        {
            "pea": found.pea,
            "name": bundle.peas()[found.pea].name,
            "whole_blocks": blocks,
            "chance": share,
            "chance_partial": found.partial,
        }
        for found in odds.peas
        for blocks, share in found.whole_blocks.items()
    ]


def endings(odds: Odds, found: PeaOdds) -> dict[Change, Fraction]:
    """The chances that a PEA rounds up, is the partial one, and rounds down."""
    held = odds.preview.holdings.by_pea.get(found.pea)
    floor = held.whole_blocks if held else 0
    up = sum((share for n, share in found.whole_blocks.items() if n > floor), Fraction(0))
    partial = min(found.partial, 1 - up)
    return {"gained": up, "partial": partial, "given up": 1 - up - partial}
