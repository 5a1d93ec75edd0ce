"""The acceptable proposal that keeps the pins and differs from a given one in the fewest rows.

In an acceptable proposal every row is whole but one, the closing row, which is partial or rounds
up by the 90% rule. Choosing it leaves a window for the sum of M over the other raised PEAs. A row
that must change anyway can go either way at no further cost, and flipping any other is one change.

A PEA pinned partial is raised, and can close every proposal that keeps the pins and has no other
row written as partial. Another row may stay so written, and close, if it comes to nothing, or to a
whole block with white space that would round up in the pinned PEA too. Such a row need never be
rewritten as partial, since writing the whole number that it comes to costs no more.

The method is iterative deepening. It allows one change more at a time, and tries every closing row
with a depth-first search for flips that reach its window. The first repair found has the fewest
changes, if every search with fewer ran to its end. The searches are limited by a count of steps and
not by the clock. One that is cut short costs only the proof.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from ..results import Tabular
from ..rules.model import Holdings, Pins, Proof, Proposal, Reconfiguration, reconfigurations
from ..rules.option1.problem import Problem
from ..rules.option2 import Row, check, verified
from ..rules.preference import most_rounded
from ..rules.solvers import NO_PINS, keeps
from ..uncertainty.prospect import Safety

# Steps, not seconds, so that the answer is the same on every machine.
PROOF_STEPS = 300_000
CHOICE_STEPS = 20_000  # spent on looking for a better repair with as many changes
ROW_STEPS = 20  # what it costs to check one row of a repair


@dataclass(frozen=True, repr=False)
class Repair(Tabular):
    result: Reconfiguration
    changed: tuple[int, ...]  # the PEAs whose rows differ from the proposal's
    proposal: Proposal  # with those rows changed
    proven: bool  # that no acceptable proposal changes fewer
    withdrawn: tuple[int, ...]  # PEAs whose offer to relinquish lapses: they are no longer partial
    safety: Safety | None = None  # which a Study adds


class NoRepair(Exception):
    """The search found no proposal that keeps the pins. With no pins it always finds one."""


class _ClosingRow(NamedTuple):
    pea: int
    least: int  # of its block, the part that this row can take
    most: int
    rewritten: bool  # as `partial`
    changes: int  # before any flip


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
        return _checked(holdings, proposal, mended, proven=True)
    search = _Search(Problem(holdings), [row for row in ruling.rows if row.held.fraction], pins)
    options, proven = search.fewest()
    rewritten = (replace(mended, blocks={**mended.blocks, **rows}) for rows in options)
    repairs = (_checked(holdings, proposal, one, proven=proven) for one in rewritten)
    partials = {pins.partial} if pins.partial else {row.held.pea for row in ruling.partials}
    return min(
        repairs, key=lambda r: (r.result.partial_pea not in partials, r.result.rank, r.changed)
    )


def _checked(holdings: Holdings, asked: Proposal, mended: Proposal, *, proven: bool) -> Repair:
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
        self.problem, self.pins = problem, pins
        self.rows = {row.held.pea: row for row in rows}
        not_whole = {row.held.pea for row in rows if row.broken or row.is_partial}
        self.written_up = {row.held.pea for row in rows if row.is_raised} - not_whole
        # These rows must change, unless one of them is the closing row.
        self.must_change = (
            not_whole | (pins.raised - self.written_up) | (pins.down & self.written_up)
        )
        self.raised = (self.written_up - pins.down) | pins.raised  # before any flip
        size = problem.size
        self.flips = [
            _Flip(pea, -size[pea] if pea in self.raised else size[pea], pea in self.must_change)
            for pea in problem.largest_first
            if pea not in pins.raised and pea not in pins.down
        ]

    def closing_rows(self) -> Iterator[_ClosingRow]:
        for pea in self.problem.largest_first:
            row, size = self.rows[pea], self.problem.size[pea]
            others = len(self.must_change - {pea})
            may_bear = self.pins.partial in (None, pea)
            if may_bear and pea in self.written_up:
                yield _ClosingRow(pea, size - most_rounded(size), size, False, others)
            elif row.is_partial and not row.broken:
                least, most, is_open = row.span
                last = math.ceil(most * size) - 1 if is_open else size
                yield _ClosingRow(pea, math.ceil(least * size), last, False, others)
            if may_bear and row.stated is not None and pea not in self.pins.down:
                yield _ClosingRow(pea, 0, size, True, others + 1)

    def within_pins(self, closing: _ClosingRow) -> Iterator[_ClosingRow]:
        """Once for each part of its window that the pins allow. A part may be empty."""
        pea, pins, size = closing.pea, self.pins, self.problem.size
        least = 1 if pea in pins.raised else 0
        if pins.partial and pins.partial != pea:
            if pea not in pins.up:
                yield closing._replace(most=0)
            least = size[pea] - most_rounded(min(size[pea], size[pins.partial]))
        elif pea in pins.up:
            least = size[pea] - most_rounded(size[pea])
        most = 0 if pea in pins.down else closing.most
        yield closing._replace(least=max(closing.least, least), most=most)

    def fewest(self) -> tuple[list[dict[int, Decimal | None]], bool]:
        """Some repairs with the fewest changes found, and whether fewer are ruled out."""

        def promise(closing: _ClosingRow) -> tuple[bool, int, int]:
            """The pinned or else the proposal's own partial row first, then the widest windows."""
            is_own = closing.pea in self.must_change and not closing.rewritten
            is_wanted = closing.pea == self.pins.partial if self.pins.partial else is_own
            return not is_wanted, closing.least - closing.most, closing.changes

        # No flip can step over the largest free PEA's window, so that search cannot fail.
        parts = (part for closing in self.closing_rows() for part in self.within_pins(closing))
        allowed = (part for part in parts if part.least <= part.most)
        searches = [
            (closing, self._flip_search(closing)) for closing in sorted(allowed, key=promise)
        ]
        proven, steps = True, PROOF_STEPS
        for changes in range(len(self.rows) + 1):
            found, all_ended = [], True
            for closing, search in searches:
                # Once the steps are spent, there are still enough for a search that never backs up.
                flipped = search.run(changes - closing.changes, max(steps, 2 * len(self.rows)))
                steps -= search.steps
                all_ended = all_ended and search.ended
                if flipped is not None:
                    found.append(self._rows(closing, flipped))
                    steps = min(steps, CHOICE_STEPS)
                    if len(found) * len(self.rows) * ROW_STEPS > CHOICE_STEPS:
                        break
            if found:
                return found, proven
            proven = proven and all_ended
        raise NoRepair

    def _flip_search(self, closing: _ClosingRow) -> "_FlipSearch":
        left = self.problem.target - self.problem.total(self.raised - {closing.pea})
        flips = [flip for flip in self.flips if flip.pea != closing.pea]
        return _FlipSearch(flips, left - closing.most, left - closing.least)

    def _rows(self, closing: _ClosingRow, flipped: set[int]) -> dict[int, Decimal | None]:
        """What to write in each row that changes."""
        raised = self.raised ^ flipped
        rows: dict[int, Decimal | None] = {}
        for pea in (self.must_change | flipped) - {closing.pea}:
            floor = self.rows[pea].held.whole_blocks
            rows[pea] = Decimal(floor + 1 if pea in raised else floor)
        if closing.rewritten:
            ceiling = Decimal(self.rows[closing.pea].held.whole_blocks + 1)
            rows[closing.pea] = ceiling if closing.pea in self.pins.up else None
        return rows


class _Flip(NamedTuple):
    """Raising a PEA that is at its floor, or lowering one that is raised."""

    pea: int
    shift: int  # of the sum of M
    is_free: bool  # its row must change anyway; such a flip always raises


class _Node(NamedTuple):
    at: int  # the next flip to decide
    changes_left: int
    total: int
    flipped: tuple[int, ...]


class _FlipSearch:
    """Depth first over flips, the largest first, for some whose shifts sum to `low` to `high`."""

    def __init__(self, flips: list[_Flip], low: int, high: int) -> None:
        self.flips, self.low, self.high = flips, low, high
        self.steps, self.ended = 0, True  # of the last run

    @cached_property
    def _rises(self) -> "_Reach":
        return _Reach([0 if flip.is_free else max(flip.shift, 0) for flip in self.flips])

    @cached_property
    def _falls(self) -> "_Reach":
        return _Reach([min(flip.shift, 0) for flip in self.flips])

    @cached_property
    def _free(self) -> "_Reach":
        return _Reach([flip.shift if flip.is_free else 0 for flip in self.flips])

    def run(self, changes: int, most_steps: int) -> set[int] | None:
        """The PEAs to flip, with at most this many changes."""
        stack = [_Node(0, changes, 0, ())] if changes >= 0 else []
        self.steps = 0
        while stack and self.steps < most_steps:
            self.steps += 1
            at, left, total, flipped = stack.pop()
            if self.low <= total <= self.high:
                return set(flipped)
            most = total + self._rises.of(at, left) + self._free.of(at, len(self.flips))
            least = total + self._falls.of(at, left)
            if most < self.low or least > self.high:
                continue
            pea, shift, is_free = self.flips[at]
            without = _Node(at + 1, left, total, flipped)
            with_it = _Node(at + 1, left if is_free else left - 1, total + shift, (*flipped, pea))
            if with_it.changes_left < 0:
                stack.append(without)
            elif (shift > 0) == (total < self.low):  # toward the window, so it is tried first
                stack += [without, with_it]
            else:
                stack += [with_it, without]
        self.ended = not stack
        return None


class _Reach:
    """Prefix sums over shifts of one sign, the largest first. Zero stands for any other flip."""

    def __init__(self, shifts: list[int]) -> None:
        self._sums = [0, *accumulate(filter(None, shifts))]
        self._behind = [0, *accumulate(map(bool, shifts))]

    def of(self, at: int, count: int) -> int:
        """The farthest that `count` of the flips from this place on can move the sum."""
        first = self._behind[at]
        return self._sums[min(first + count, len(self._sums) - 1)] - self._sums[first]


def option1_by_mip(holdings: Holdings, seed: int, time_limit: float) -> Reconfiguration:
    """The best of the solver's solutions. It is never proven, and the seed is only recorded."""
    from ..rules.option1.mip import run_programs  # PuLP is slow to load

    chosen = [solution.raised for solution in run_programs(holdings, time_limit)] or [frozenset()]
    best = min((_acceptable(holdings, raised) for raised in chosen), key=lambda r: r.rank)
    # Every sum of blocks is a multiple of their common divisor.
    problem = Problem(holdings)
    divisor = math.gcd(*problem.size.values()) or 1
    bound = -problem.target % divisor * problem.unit
    return verified(replace(best, proof=Proof(False, bound, None, seed, "mip")))


def _acceptable(holdings: Holdings, raised: frozenset[int]) -> Reconfiguration:
    """A solver's tolerance lets it fall short of T, so its solution may need repair."""
    if acceptable := reconfigurations(holdings, raised):
        return acceptable[0]
    as_chosen = Reconfiguration(holdings, raised, None)
    blocks = {h.pea: Decimal(as_chosen.whole_blocks(h.pea)) for h in holdings.peas}
    return repair(holdings, Proposal(holdings.incumbent, blocks)).result
