"""The colors of maps, the same on pages and in print."""

from collections.abc import Mapping
from typing import Literal

Color = tuple[int, ...]  # red, green, blue and perhaps opacity, each from 0 to 255
Change = Literal["leaves", "less", "partial", "more", "same"]
# The Okabe-Ito colors, which stay distinct under every common color blindness.
BLUE, SKY, GREEN = (0, 114, 178), (86, 180, 233), (0, 158, 115)
ORANGE, VERMILION, PINK, YELLOW = (230, 159, 0), (213, 94, 0), (204, 121, 167), (240, 228, 66)
GRAY = (150, 150, 150)
# Losses, told apart by lightness: the darker, the worse.
PEACH, CORAL, DARK_RED = (253, 190, 140), (226, 100, 90), (178, 34, 20)
# Ordered by lightness alone (the viridis scale).
RAMP = ((253, 231, 37), (122, 209, 81), (34, 168, 132), (42, 120, 142), (65, 68, 135), (68, 1, 84))
NOTHING = (*GRAY, 36)  # land with nothing to show, on a light page or a dark one
# Today's area, what is added, the latest ring's cells in and out, and what is removed.
FOOTPRINT_COLORS = (BLUE, SKY, GREEN, YELLOW, VERMILION)
CHANGE_COLORS: Mapping[Change, Color] = {
    "leaves": DARK_RED,
    "less": PEACH,
    "partial": YELLOW,
    "more": BLUE,
    "same": GRAY,
}
CHANGE_LABELS: Mapping[Change, str] = {
    "leaves": "Leaves the market",
    "less": "Holds less",
    "partial": "Partial block",
    "more": "Holds more",
    "same": "No change",
}
CHANGE_TITLE = "Against today"
MAY_LEAVE, VARIES = "May leave it", "Stays, in a size that varies"
ODDS_COLORS = {
    CHANGE_LABELS["leaves"]: CHANGE_COLORS["leaves"],
    MAY_LEAVE: CORAL,
    CHANGE_LABELS["less"]: CHANGE_COLORS["less"],
    CHANGE_LABELS["partial"]: CHANGE_COLORS["partial"],
    VARIES: SKY,
    CHANGE_LABELS["more"]: CHANGE_COLORS["more"],
    CHANGE_LABELS["same"]: CHANGE_COLORS["same"],
}


def css(color: Color) -> str:
    return "#" + bytes(color).hex()
