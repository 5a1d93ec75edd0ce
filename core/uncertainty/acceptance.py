"""How an accepted proposal stands: against Option 1, and against an error in the counts."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import filterfalse, islice
from typing import NamedTuple

import numpy as np

from ..rules.model import BLOCK_MHZ, Holdings, Reconfiguration, reconfigurations, split_blocks
from ..rules.option2 import Ruling, check
from ..rules.preference import ROUNDS_UP_FROM, Rank
from .margin import Margin
from .scenarios import Counts, Scenario, Scenarios, as_drawn


def best_rank(result: Reconfiguration) -> Rank:
    """Of the choices that give this result's licenses. Once it rounds up, any PEA may bear."""
    return (
        result.rank
        if result.outcome == "partial"
        else reconfigurations(result.holdings, result.raised)[0].rank
    )


def is_option1(result: Reconfiguration, option1: Reconfiguration) -> bool | None:
    """None where nothing better was found, but the search did not end."""
    if best_rank(result) > option1.rank:
        return False
    return True if option1.proof and option1.proof.proven else None


def margin(ruling: Ruling) -> Margin | None:
    """How far T can fall and rise before the proposal, as written, breaks `total`."""
    if not ruling.holdings.fractional:
        return None
    for row in ruling.partials:
        least, most = (end * row.held.block_value for end in row.span[:2])
        return Margin(ruling.balance - least, most - ruling.balance, True)
    largest = max(row.held.block_value for row in ruling.rows if row.is_raised)
    return Margin(largest * (1 - ROUNDS_UP_FROM) + ruling.balance, -ruling.balance, True)


class Slips(NamedTuple):
    """In how many draws a PEA's own count rules out rounding it up, and rounding it down."""

    up: int  # nothing is left above its floor
    down: int  # it reaches its ceiling


def slips(holdings: Holdings, counts: Counts) -> dict[int, Slips]:
    """For the fractional PEAs that have any."""
    found = {}
    for held in (h for h in holdings.fractional if h.pea in counts):
        drawn, block = np.array(counts[held.pea]), 1000 * BLOCK_MHZ * held.population
        up = drawn <= held.whole_blocks * block
        down = split_blocks(drawn, block)[0] > held.whole_blocks
        if up.any() or down.any():
            found[held.pea] = Slips(int(up.sum()), int(down.sum()))
    return found


def shaky(ruling: Ruling, by_pea: Mapping[int, Slips]) -> dict[int, int]:
    """The PEAs whose own counts can break their rows, and in how many draws."""
    found = {
        row.held.pea: sum(own) if row.is_partial else own.up if row.is_raised else own.down
        for row in ruling.rows
        if (own := by_pea.get(row.held.pea))
    }
    return {pea: draws for pea, draws in found.items() if draws}


def share_accepted(ruling: Ruling, holdings: Holdings, counts: Counts, draws: int) -> Fraction:
    """Of the draws. `holdings` has a PEA for each of `counts`, even if nothing is held there."""
    if not counts:
        return Fraction(1)
    scenarios = Scenarios(holdings, counts, draws)
    counted, size, stated = scenarios.counted, scenarios.size, ruling.proposal.blocks
    raised = {row.held.pea for row in ruling.rows if row.is_raised}
    filled = sum(size[pea] for pea in raised)
    largest_first = sorted(raised, key=size.__getitem__, reverse=True)
    partials, in_s = {row.held.pea for row in ruling.partials}, set(counted.peas)

    def accepted(draw: int, scenario: Scenario) -> bool:
        # A PEA that keeps its floor and its fraction only shifts T, so it needs no recheck.
        floors = zip(scenarios.uncertain, counted.floors, scenario.floors, strict=True)
        named = {pea for pea, before, after in floors if before != after}
        named |= partials | in_s.symmetric_difference(scenario.peas)
        named |= {*islice(filterfalse(named.__contains__, largest_first), 1)}  # for the 90% rule
        peas = (as_drawn(holdings.by_pea[pea], counts, draw) for pea in sorted(named))
        left = scenario.target - filled + sum(size[pea] for pea in raised & named)
        proposal = replace(ruling.proposal, blocks={p: stated[p] for p in named & stated.keys()})
        return not check(
            Holdings("", tuple(peas)).with_total(left * scenarios.unit), proposal
        ).breaches

    return Fraction(sum(accepted(*pair) for pair in enumerate(scenarios.drawn)), draws)
