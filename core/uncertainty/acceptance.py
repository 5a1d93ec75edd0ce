"""How an accepted proposal stands: against Option 1, and against an error in the counts."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..rules.model import (
    BLOCK_MHZ,
    Holding,
    Holdings,
    Reconfiguration,
    reconfigurations,
    split_blocks,
)
from ..rules.option2 import Row, Ruling, check
from ..rules.preference import ROUNDS_UP_FROM, Rank
from .margin import Margin
from .scenarios import Counts, Scenarios, as_drawn


def best_rank(result: Reconfiguration) -> Rank:
    """Of the choices with this result's licenses. If it rounds up, their partial PEAs may vary."""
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
    if ruling.partials:
        row = ruling.partials[0]  # an accepted proposal has no second
        least = row.span.least * row.held.block_value
        most = row.span.most * row.held.block_value
        return Margin(ruling.balance - least, most - ruling.balance, True)
    largest = max(row.held.block_value for row in ruling.rows if row.is_raised)
    return Margin(largest * (1 - ROUNDS_UP_FROM) + ruling.balance, -ruling.balance, True)


class Failures(NamedTuple):
    """In how many draws a PEA's own count rules out rounding it up, and rounding it down."""

    up: int  # nothing is left above its floor
    down: int  # it reaches its ceiling


def failures(holdings: Holdings, counts: Counts) -> dict[int, Failures]:
    """For the fractional PEAs that have any."""
    found = {}
    for held in (h for h in holdings.fractional if h.pea in counts):
        drawn, block = np.array(counts[held.pea]), 1000 * BLOCK_MHZ * held.population
        up = drawn <= held.whole_blocks * block
        down = split_blocks(drawn, block)[0] > held.whole_blocks
        if up.any() or down.any():
            found[held.pea] = Failures(int(up.sum()), int(down.sum()))
    return found


def shaky(ruling: Ruling, by_pea: Mapping[int, Failures]) -> dict[int, int]:
    """The PEAs whose own counts can break their rows, and in how many draws."""
    found = {}
    for row in ruling.rows:
        pea = row.held.pea
        if pea not in by_pea:
            continue
        up, down = by_pea[pea]
        if row.is_partial:
            found[pea] = up + down
        else:
            found[pea] = up if row.is_raised else down
    return {pea: draws for pea, draws in found.items() if draws}


def share_accepted(ruling: Ruling, holdings: Holdings, counts: Counts, draws: int) -> Fraction:
    """Of the draws. `holdings` has a PEA for each of `counts`, even if nothing is held there."""
    if not counts:
        return Fraction(1)
    recheck = _Recheck(ruling, Scenarios(holdings, counts, draws), counts)
    return Fraction(sum(map(recheck.is_accepted, range(draws))), draws)


class _Recheck:
    """Checks a proposal in each draw, in time that does not grow with the PEAs that stay put.

    A row's own rules depend only on its PEA's floor and on whether it has a fraction, so each such
    state is checked once. The total depends only on T, the partial row and the largest block that
    is raised, so those go to the checker as holdings of their own.
    """

    def __init__(self, ruling: Ruling, scenarios: Scenarios, counts: Counts) -> None:
        self._proposal, self._scenarios, self._counts = ruling.proposal, scenarios, counts
        self._partials = {row.held.pea for row in ruling.partials}
        self._raised = {row.held.pea for row in ruling.rows if row.is_raised}
        self._in_s = set(scenarios.counted.peas)
        self._rows: dict[tuple[int, int, bool, bool], Row] = {}

    def is_accepted(self, draw: int) -> bool:
        scenarios, size = self._scenarios, self._scenarios.size
        scenario = scenarios.drawn[draw]
        floors, in_s = scenarios.floors(scenario), set(scenario.peas)
        moved = {pea for pea, _ in floors.items() - scenarios.floors(scenarios.counted).items()}
        raised = set(self._raised)
        for pea in (moved | in_s ^ self._in_s) - self._partials:
            row = self._row(pea, floors[pea], pea in in_s, draw)
            if row.broken:
                return False
            if row.is_raised:
                raised.add(pea)
            else:
                raised.discard(pea)
        raised -= self._partials
        largest = {max(raised, key=size.__getitem__)} if raised else set()
        left = scenario.target - sum(size[pea] for pea in raised - largest)
        return self._keeps_total(sorted(self._partials | largest), left, draw)

    def _held(self, pea: int, draw: int) -> Holding:
        return as_drawn(self._scenarios.holdings.by_pea[pea], self._counts, draw)

    def _row(self, pea: int, floor: int, has_fraction: bool, draw: int) -> Row:
        state = pea, floor, has_fraction, self._counts[pea][draw] > 0
        if state not in self._rows:
            stated = self._proposal.blocks.get(pea, Decimal(floor))
            self._rows[state] = Row(self._held(pea, draw), stated)
        return self._rows[state]

    def _keeps_total(self, peas: list[int], total: int, draw: int) -> bool:
        stated = self._proposal.blocks
        few = Holdings("", tuple(self._held(pea, draw) for pea in peas))
        proposal = replace(self._proposal, blocks={p: stated[p] for p in peas if p in stated})
        return not check(few.with_total(total * self._scenarios.unit), proposal).breaches
