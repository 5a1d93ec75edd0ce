"""Printed maps."""

from support import holdings

from core import Reconfiguration
from core.output import palette
from core.reports import printed


def test_a_printed_map_tells_leaving_a_market_from_holding_less():
    # The fractions come to 1.5 blocks. They make a block in PEA 3, and half of one in PEA 4.
    held = holdings((10, 1, "0.5"), (10, 1, "1.5"), (10, 1, "0.25"), (10, 1, "0.25"))
    drawing = printed.changes(Reconfiguration(held, frozenset({3, 4}), 4))
    assert list(drawing.legend) == [
        "Leaves the market",
        "Holds less",
        "Partial block",
        "Holds more",
    ]
    assert len(set(drawing.legend.values())) == 4
    assert all(f'fill="{palette.css(color)}"' in drawing.svg for color in drawing.legend.values())
