"""Option 1's results (guide section 3). Each is held to the Option 2 check on its way out."""

from collections.abc import Mapping
from dataclasses import replace

from .model import Holdings, Pins, Reconfiguration, reconfigurations
from .option1.exact import Impasse, best_choices
from .option1.ties import Choice, Ties
from .option2 import verified
from .preference import rounds_up

SOLVERS = ("exact", "mip")
NO_PINS = Pins()


def ties(holdings: Holdings, seed: int, time_limit: float) -> Ties:
    """The choices among which the FCC draws."""
    found = best_choices(holdings, seed, time_limit)
    assert isinstance(found, Ties), "with no pins, raising every PEA always covers T"
    return found


def option1(best: Ties, seed: int) -> Reconfiguration:
    """The FCC's draw among them."""
    return verified(best.draw(seed))


def complete(
    holdings: Holdings, pins: Pins, seed: int, time_limit: float
) -> Reconfiguration | Impasse:
    """The reconfiguration that Option 1's rules prefer among those that keep the pins."""
    found = best_choices(holdings, seed, time_limit, pins)
    return verified(found.draw(seed, pinned=bool(pins))) if isinstance(found, Ties) else found


def still_among_best(
    best: Ties, seed: int, whole_blocks: Mapping[int, int], partial_pea: int | None
) -> Reconfiguration | None:
    """An earlier result, rebuilt, unless it is no longer acceptable or `best` is better.

    The last two arguments are those of `Reconfiguration.licenses`. The result is proven only if
    `best` is.
    """
    licenses = frozenset((pea, n) for pea, n in whole_blocks.items() if n), partial_pea
    drawn = best.draw(seed)
    if drawn.licenses == licenses:
        return verified(drawn)
    raised = frozenset(
        held.pea
        for held in best.holdings.fractional
        if held.pea == partial_pea or whole_blocks.get(held.pea, 0) > held.whole_blocks
    )
    for result in reconfigurations(best.holdings, raised):
        if result.licenses == licenses and result.rank <= best.rank:
            # Where ties are too many to list, this one may be news to the search.
            choices = (*best.choices, Choice(raised, result.partial_pea))
            proof = replace(best, choices=choices).draw(seed).proof
            return verified(replace(result, proof=proof))
    return None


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
