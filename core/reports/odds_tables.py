"""Odds as tables."""

from collections.abc import Mapping
from fractions import Fraction

from ..readers import bundle
from ..uncertainty.odds import Odds, PeaOdds
from ..uncertainty.sample import FIRM
from . import certainty
from .palette import CHANGE_LABELS, MAY_LEAVE, VARIES, Change
from .tables import Rows, change


def movable(odds: Odds) -> list[PeaOdds]:
    fractional = {h.pea for h in odds.preview.holdings.fractional}
    return [p for p in odds.peas if p.pea in fractional or len(p.whole_blocks) > 1 or p.partial]


def most_at_risk_first(odds: Odds) -> list[PeaOdds]:
    """By the chance of leaving, then the least certain, then the larger, which number lower."""

    def order(found: PeaOdds) -> tuple[Fraction, Fraction, int]:
        shares = endings(odds, found)
        return -shares["leaves"], max(shares.values()), found.pea

    return sorted(movable(odds), key=order)


def odds_rows(odds: Odds) -> Rows:
    """To read: one row for each PEA that can move."""
    rows: Rows = []
    for found in most_at_risk_first(odds):
        held, shares = odds.preview.holdings.by_pea.get(found.pea), endings(odds, found)
        rows.append(
            {
                "pea": found.pea,
                "name": bundle.peas()[found.pea].name,
                "previewed": change(odds.preview, held) if held else "nothing",
                "rounds_up": certainty.chance(shares["more"]),
                "is_partial": certainty.chance(shares["partial"]),
                "rounds_down": certainty.chance(1 - shares["more"] - shares["partial"]),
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
    """The chance of each change in a PEA. They add up to one."""
    held = odds.preview.holdings.by_pea.get(found.pea)
    floor = held.whole_blocks if held else 0
    up = sum((share for n, share in found.whole_blocks.items() if n > floor), Fraction(0))
    partial = min(found.partial, 1 - up)
    leaves = found.nothing if held else Fraction(0)
    shares: dict[Change, Fraction] = {"leaves": leaves, "partial": partial, "more": up}
    rest = 1 - up - partial - leaves
    if held and held.fraction:
        shares["less"] = rest
    else:  # another count could make a fraction of what is whole on ours
        fewer = (share for n, share in found.whole_blocks.items() if n < floor)
        shares["less"] = max(sum(fewer, Fraction(0)) - leaves - partial, Fraction(0))
        shares["same"] = rest - shares["less"]
    return {change: shares.get(change, Fraction(0)) for change in CHANGE_LABELS}


def prevailing(shares: Mapping[Change, Fraction]) -> str:
    """A label of `palette.ODDS_COLORS`: the change that is all but certain, if there is one."""
    for kind, share in shares.items():
        if share >= FIRM:
            return CHANGE_LABELS[kind]
    return MAY_LEAVE if shares["leaves"] else VARIES
