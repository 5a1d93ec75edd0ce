"""Colors that share a map stay apart in both themes, with full color vision or without."""

from itertools import combinations

import numpy as np
import pytest

from core.output import palette

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
PAGES = {"light": (255, 255, 255), "dark": (23, 23, 21)}
APART = 15  # in CIELAB, where about 2 is just noticeable


def lab(color, page, vision):
    opacity = (*color, 255)[3] / 255
    seen = (opacity * np.array(color[:3]) + (1 - opacity) * np.array(page)) / 255
    linear = np.where(seen <= 0.04045, seen / 12.92, ((seen + 0.055) / 1.055) ** 2.4)
    xyz = TO_XYZ @ np.clip(VISIONS[vision] @ linear, 0, 1) / (0.9505, 1, 1.089)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def closest(colors, page, vision):
    seen = [lab(color, page, vision) for color in colors]
    return min(np.linalg.norm(one - other) for one, other in combinations(seen, 2))


def test_the_measure_confuses_red_and_green_as_deuteranopes_do():
    pair = ((200, 90, 60), (110, 150, 50))
    assert closest(pair, PAGES["light"], "deutan") < APART < closest(pair, PAGES["light"], "normal")


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize("theme", PAGES)
def test_a_maps_colors_stay_apart(theme, vision):
    changes, odds = palette.CHANGE_COLORS.values(), palette.ODDS_COLORS.values()
    for colors in (changes, odds, palette.FOOTPRINT_COLORS, palette.RAMP):
        assert closest([*colors, palette.NOTHING], PAGES[theme], vision) > APART
