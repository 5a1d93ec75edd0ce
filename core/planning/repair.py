"""The acceptable proposal that differs from a given one in the fewest rows.

One row closes the total: it is partial, or rounds up by the 90% rule. That leaves a window for the
sum of the other raised PEAs. Rows that must change anyway move for nothing, and any other costs
one change. The search allows one change more at a time, and tries every closing row with each.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from ..rules.model import Holdings, Pins, Proposal, Reconfiguration
from ..rules.option1.problem import Problem
from ..rules.option2 import Row, check
from ..rules.preference import most_rounded
from .pins import NO_PINS, keeps

# Steps, not seconds, so that the answer is the same on every machine.
PROOF_STEPS = 300_000
CHOICE_STEPS = 20_000  # spent on looking for a better repair with as many changes


@dataclass(frozen=True)
class Repair:
    result: Reconfiguration
    changed: tuple[int, ...]  # the PEAs whose rows differ from the proposal's
    proposal: Proposal  # with those rows changed
    proven: bool  # that no acceptable proposal changes fewer
    withdrawn: tuple[int, ...]  # PEAs whose offer to relinquish lapses: they are no longer partial


class NoRepair(Exception):
    """The search found no proposal that keeps the pins. With no pins it always finds one."""


class _Closer(NamedTuple):
    pea: int
    least: int  # of its block, the part that this row can take
    most: int
    rewritten: bool  # as `partial`
    changes: int  # before any settled row moves


def repair(holdings: Holdings, proposal: Proposal, pins: Pins = NO_PINS) -> Repair:
    fractional = {h.pea for h in holdings.fractional}
    # A row that cannot move goes back to its floor, which is nothing where nothing is held.
    floors = {h.pea: Decimal(h.whole_blocks) for h in holdings.peas}
    fixed = {pea: floors.get(pea, Decimal(0)) for pea in proposal.blocks.keys() - fractional}
    offered = proposal.offered
    blocks = {**proposal.blocks, **fixed}
    mended = replace(proposal, blocks=blocks, relinquish=bool(offered), relinquish_in=offered)
    ruling = check(holdings, mended)
    if ruling.result and keeps(pins, ruling.result):
        return _offer(holdings, proposal, mended, proven=True)
    search = _Search(Problem(holdings), [row for row in ruling.rows if row.held.fraction], pins)
    options, proven = search.fewest()
    offers = (
        _offer(holdings, proposal, replace(mended, blocks={**mended.blocks, **rows}), proven=proven)
        for rows in options
    )
    partials = {row.held.pea for row in ruling.partials}
    return min(
        offers, key=lambda o: (o.result.partial_pea not in partials, o.result.rank, o.changed)
    )


def _offer(holdings: Holdings, asked: Proposal, mended: Proposal, *, proven: bool) -> Repair:
    result = check(holdings, mended).result
    if not result:
        raise RuntimeError("a repaired proposal failed the Option 2 check")

    def before(pea: int) -> Decimal | int | None:
        return asked.blocks[pea] if pea in asked.blocks else holdings.by_pea[pea].whole_blocks

    changed = sorted(pea for pea, blocks in mended.blocks.items() if blocks != before(pea))
    withdrawn = asked.offered - {result.partial_pea if result.relinquished else None}
    mended = replace(mended, relinquish=result.relinquished)
    return Repair(result, tuple(changed), mended, proven, tuple(sorted(withdrawn)))


class _Search:
    def __init__(self, problem: Problem, rows: list[Row], pins: Pins) -> None:
        self.problem, self.rows, self.pins = problem, {row.held.pea: row for row in rows}, pins
        faulty = {row.held.pea for row in rows if row.broken or row.is_partial}
        self.written_up = {row.held.pea for row in rows if row.is_raised} - faulty
        self.loose = faulty | (pins.up - self.written_up) | (pins.down & self.written_up)
        self.up = (self.written_up - pins.down) | pins.up

    def within_pins(self, closer: _Closer) -> _Closer:
        """With its window narrowed to what its PEA's pin allows."""
        size = self.problem.size[closer.pea]
        if closer.pea in self.pins.up:
            return closer._replace(least=max(closer.least, size - most_rounded(size)))
        if closer.pea in self.pins.down:
            return closer._replace(most=0)
        if closer.pea == self.pins.partial:
            return closer._replace(least=max(closer.least, 1))
        return closer

    def closers(self) -> Iterator[_Closer]:
        for pea in [self.pins.partial] if self.pins.partial else self.problem.largest_first:
            row, size, others = self.rows[pea], self.problem.size[pea], len(self.loose - {pea})
            if pea in self.written_up:
                yield _Closer(pea, size - most_rounded(size), size, False, others)
            elif row.is_partial and not row.broken:
                least, most, is_open = row.span
                last = math.ceil(most * size) - 1 if is_open else size
                yield _Closer(pea, math.ceil(least * size), last, False, others)
            if row.stated is not None and pea not in self.pins.down:
                yield _Closer(pea, 0, size, True, others + 1)

    def fewest(self) -> tuple[list[dict[int, Decimal | None]], bool]:
        """Some repairs with the fewest changes found, and whether fewer are ruled out."""
        # The widest windows go first. No PEA steps over the largest one's, so that cannot fail.
        allowed = map(self.within_pins, self.closers())
        closers = sorted(allowed, key=lambda c: (c.least - c.most, c.changes))
        walks = [(c, self._walk(c)) for c in closers if c.least <= c.most]
        walks.sort(key=lambda pair: pair[0].rewritten or pair[0].pea not in self.loose)
        proven, steps = True, PROOF_STEPS
        for changes in range(len(self.rows) + 1):
            found, ended = [], True
            for closer, walk in walks:
                # Once the steps are spent, only a walk that never turns back can end.
                moved = walk.run(changes - closer.changes, max(steps, 2 * len(self.rows)))
                steps, ended = steps - walk.steps, ended and walk.ended
                if moved is not None:
                    found.append(self._rows(closer, moved))
                    steps = min(steps, CHOICE_STEPS)
                    if len(found) * len(self.rows) > CHOICE_STEPS // 20:
                        break
            if found:
                return found, proven
            proven &= ended
        raise NoRepair

    def _walk(self, closer: _Closer) -> "_Walk":
        size = self.problem.size
        left = self.problem.target - self.problem.total(self.up - {closer.pea})
        moves = [
            (pea, -size[pea] if pea in self.up else size[pea], pea not in self.loose)
            for pea in self.problem.largest_first
            if pea != closer.pea and pea not in self.pins.up and pea not in self.pins.down
        ]
        return _Walk(moves, left - closer.most, left - closer.least)

    def _rows(self, closer: _Closer, moved: set[int]) -> dict[int, Decimal | None]:
        raised = self.up ^ moved
        rows: dict[int, Decimal | None] = {
            pea: Decimal(self.rows[pea].held.whole_blocks + (pea in raised))
            for pea in (self.loose | moved) - {closer.pea}
        }
        if closer.rewritten:
            ceiling = Decimal(self.rows[closer.pea].held.whole_blocks + 1)
            rows[closer.pea] = ceiling if closer.pea in self.pins.up else None
        return rows


class _Walk:
    """Depth first over moves, largest first, for some whose sum is from `low` to `high`."""

    def __init__(self, moves: list[tuple[int, int, bool]], low: int, high: int) -> None:
        self.moves, self.low, self.high = moves, low, high  # a PEA, its shift, whether it costs
        self.steps, self.ended = 0, True
        self._rises = [0, *accumulate(by for _, by, costs in moves if costs and by > 0)]
        self._falls = [0, *accumulate(by for _, by, _ in moves if by < 0)]
        self._free = sum(by for _, by, costs in moves if not costs)

    def run(self, changes: int, most_steps: int) -> set[int] | None:
        rises, falls = self._rises, self._falls
        # The place, how many rises and falls are behind, the free sum ahead, and the walk so far.
        stack = [(0, 0, 0, self._free, changes, 0, tuple[int, ...]())] if changes >= 0 else []
        self.steps = 0
        while stack and self.steps < most_steps:
            self.steps += 1
            at, rise, fall, free, left, total, moved = stack.pop()
            if self.low <= total <= self.high:
                return set(moved)
            most = total + free + rises[min(rise + left, len(rises) - 1)] - rises[rise]
            least = total + falls[min(fall + left, len(falls) - 1)] - falls[fall]
            if most < self.low or least > self.high:
                continue
            pea, by, costs = self.moves[at]
            ahead = (
                at + 1,
                rise + (costs and by > 0),
                fall + (by < 0),
                free - (0 if costs else by),
            )
            stay, move = (
                (*ahead, left, total, moved),
                (*ahead, left - costs, total + by, (*moved, pea)),
            )
            toward = (by > 0) == (total < self.low)
            stack += [stay] if left < costs else [stay, move] if toward else [move, stay]
        self.ended = not stack
        return None
