"""Odds and reconciliations as tables."""

from fractions import Fraction

from ..readers import bundle
from ..study import Reconciliation
from ..text import listing
from ..uncertainty.odds import Odds, PeaOdds
from . import certainty
from .palette import Change
from .tables import Rows, change


def movable(odds: Odds) -> list[PeaOdds]:
    fractional = {h.pea for h in odds.preview.holdings.fractional}
    return [p for p in odds.peas if p.pea in fractional or len(p.whole_blocks) > 1 or p.partial]


def odds_rows(odds: Odds) -> Rows:
    """To read: one row for each PEA that can move."""
    preview, keys = odds.preview, ("rounds_up", "is_partial", "rounds_down")
    return [
        {
            "pea": found.pea,
            "name": bundle.peas()[found.pea].name,
            "previewed": change(preview, held) if held else "nothing",
            **dict(zip(keys, map(certainty.chance, endings(odds, found).values()), strict=True)),
        }
        for found in movable(odds)
        for held in [preview.holdings.by_pea.get(found.pea)]
    ]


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


def reconciliation_rows(found: Reconciliation) -> Rows:
    return [
        {
            "pea": d.pea,
            "name": d.holding.name,
            "official": d.official,
            "measured": d.measured,
            "difference": d.difference,
            "likely_cause": certainty.cause(d, found.other_overlap) if found.is_licensed else "",
            "licenses": listing(dict.fromkeys(c.license.label for c in d.contributions), 6),
        }
        for d in found.peas
    ]


def endings(odds: Odds, found: PeaOdds) -> dict[Change, Fraction]:
    """The chances that a PEA rounds up, is the partial one, and rounds down."""
    held = odds.preview.holdings.by_pea.get(found.pea)
    floor = held.whole_blocks if held else 0
    up = sum((share for n, share in found.whole_blocks.items() if n > floor), Fraction(0))
    partial = min(found.partial, 1 - up)
    return {"gained": up, "partial": partial, "given up": 1 - up - partial}
