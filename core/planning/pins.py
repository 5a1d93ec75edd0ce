"""What it means for a result to keep an incumbent's pins."""

from ..rules.model import Pins, Reconfiguration
from ..rules.preference import rounds_up

NO_PINS = Pins()


def keeps(pins: Pins, result: Reconfiguration) -> bool:
    stays_partial = result.partial_pea if result.outcome == "partial" else None
    if not pins.up <= result.raised - {stays_partial} or pins.down & result.raised:
        return False
    if pins.partial is None or pins.partial == stays_partial:
        return True
    # Where every block ends up whole, any raised PEA that rounds up gives the same licenses.
    block_value = result.holdings.by_pea[pins.partial].block_value
    is_raised = pins.partial in result.raised
    return is_raised and not stays_partial and rounds_up(block_value, result.white_space)


def pins_of(result: Reconfiguration) -> Pins:
    """The pins that leave no other result."""
    fractional = frozenset(holding.pea for holding in result.holdings.fractional)
    up = result.raised - {result.partial_pea}
    return Pins(up, fractional - result.raised, result.partial_pea)
