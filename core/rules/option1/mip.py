"""The FCC's own mixed integer programs (guide section 3), in PuLP.

For each PEA i of S, with M the weighted MHz-pops of one block and T those held in fractions:

    x  weighted MHz-pops assigned          z  1 if assigned completely
    y  white space                         f  1 if it is the partial PEA
    w  white space that counts             g  1 if 90% or more is assigned ◆

Program 1 minimizes WS = sum of w, subject to

    (1)  sum of f <= 1                     (6)   sum of x = T
    (2)  x + y = M                         (7a)  x >= 0.9 M g
    (3)  x <= M (z + f)                    (7b)  x <= M - 0.1 M (1 - g)
    (4)  y <= M (1 - z)                    (8a)  w <= M f
    (5)  x >= M z                          (8b)  w >= y - M (1 - f + g)
    (9)-(11)  z, f, g binary               (12)-(14)  x, y, w >= 0

Program 2 follows if WS = 0. It drops g and (7b), and replaces

    (7a) x >= 0.9 M f   (◆ the guide omits M)    (8b)  w >= y - M (1 - f)

Program 3 keeps the last program's constraints, adds sum of w = WS, and minimizes the sum of
P f, where P = WS / (100 weight).

◆ The guide has g mark only the partial PEA, but (7b) forces g = 1 in every whole one too.

Solvers work in floating point and miss by more than the best white space, so only their choice
of PEAs is used. The amounts are then recomputed exactly.
"""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

import pulp

from ..model import BLOCK_MHZ, Holdings
from ..preference import ROUNDS_UP_FROM, rounds_up

Backend = Callable[[float], pulp.LpSolver]  # from seconds left to a solver


class Program:
    """One of the three programs, exactly. Amounts are in multiples of `unit` weighted MHz-pops."""

    def __init__(self, holdings: Holdings, *, rounding: bool, unit: Fraction) -> None:
        self.holdings, self.unit = holdings, unit
        self.M = {h.pea: h.block_value / self.unit for h in holdings.fractional}
        self.T = holdings.fractional_value / self.unit
        self.lp = pulp.LpProblem("reconfiguration", pulp.LpMinimize)
        self.z = self._variables("z", pulp.LpBinary)  # (9)
        self.f = self._variables("f", pulp.LpBinary)  # (10)
        self.g = self._variables("g", pulp.LpBinary)  # (11)
        self.x = self._variables("x", pulp.LpContinuous)  # (12)
        self.y = self._variables("y", pulp.LpContinuous)  # (13)
        self.w = self._variables("w", pulp.LpContinuous)  # (14)
        self.lp.setObjective(_total(self.w))
        self._at_most_one_partial()
        self._assignment_plus_white_space()
        self._assigned_only_if_whole_or_partial()
        self._no_white_space_if_whole()
        self._all_assigned_if_whole()
        self._total_is_kept()
        self._white_space_only_in_partial()
        if rounding:
            self._partial_is_ninety_percent()
            self._all_white_space_counts()
        else:
            self._mark_ninety_percent()
            self._white_space_counts_below_ninety()

    def _variables(self, name: str, kind: str) -> dict[int, pulp.LpVariable]:
        return {i: self.lp.add_variable(f"{name}_{i}", 0, None, kind) for i in self.M}

    def _for_all(self, number: str, rule: Callable[[int, Fraction], pulp.LpConstraint]) -> None:
        for i, value in self.M.items():
            self.lp.addConstraint(rule(i, value), f"c{number}_{i}")

    def _at_most_one_partial(self) -> None:
        self.lp.addConstraint(_total(self.f) <= 1, "c1")

    def _assignment_plus_white_space(self) -> None:
        self._for_all("2", lambda i, m: self.x[i] + self.y[i] == m)

    def _assigned_only_if_whole_or_partial(self) -> None:
        self._for_all("3", lambda i, m: self.x[i] <= m * (self.z[i] + self.f[i]))

    def _no_white_space_if_whole(self) -> None:
        self._for_all("4", lambda i, m: self.y[i] <= m * (1 - self.z[i]))

    def _all_assigned_if_whole(self) -> None:
        self._for_all("5", lambda i, m: self.x[i] >= m * self.z[i])

    def _total_is_kept(self) -> None:
        self.lp.addConstraint(_total(self.x) == self.T, "c6")

    def _mark_ninety_percent(self) -> None:
        self._for_all("7a", lambda i, m: self.x[i] >= ROUNDS_UP_FROM * m * self.g[i])
        rest = 1 - ROUNDS_UP_FROM
        self._for_all("7b", lambda i, m: self.x[i] <= m - rest * m * (1 - self.g[i]))

    def _partial_is_ninety_percent(self) -> None:
        self._for_all("7a", lambda i, m: self.x[i] >= ROUNDS_UP_FROM * m * self.f[i])

    def _white_space_only_in_partial(self) -> None:
        self._for_all("8a", lambda i, m: self.w[i] <= m * self.f[i])

    def _white_space_counts_below_ninety(self) -> None:
        self._for_all("8b", lambda i, m: self.w[i] >= self.y[i] - m * (1 - self.f[i] + self.g[i]))

    def _all_white_space_counts(self) -> None:
        self._for_all("8b", lambda i, m: self.w[i] >= self.y[i] - m * (1 - self.f[i]))

    def minimize_population(self, white_space: Fraction) -> None:
        """Turn this into program 3."""
        self.lp.addConstraint(_total(self.w) == white_space / self.unit, "white_space")
        people = {h.pea: white_space / (BLOCK_MHZ * h.weight) for h in self.holdings.fractional}
        self.lp.setObjective(pulp.lpSum(people[i] * self.f[i] for i in self.M))

    def solve(self, solver: pulp.LpSolver) -> frozenset[int] | None:
        """The PEAs that the solver raises, if it found any solution."""
        self.lp.solve(solver)
        if self.lp.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
            return None
        chosen = (i for i in self.M if (self.z[i].value() or 0) + (self.f[i].value() or 0) > 0.5)
        return frozenset(chosen)


def _total(variables: Mapping[int, pulp.LpVariable]) -> pulp.LpAffineExpression:
    """Unlike lpSum, which starts from a float, this keeps what it is compared with exact."""
    return pulp.LpAffineExpression(dict.fromkeys(variables.values(), 1), constant=0)


@dataclass(frozen=True)
class Solution:
    """A solver's choice of PEAs, valued exactly."""

    raised: frozenset[int]
    white_space: Fraction
    rounds_up: bool

    @classmethod
    def of(cls, holdings: Holdings, raised: frozenset[int]) -> "Solution":
        values = [holdings.by_pea[pea].block_value for pea in raised]
        white_space = sum(values, -holdings.fractional_value)
        return cls(raised, white_space, rounds_up(max(values, default=0), white_space))


def highs(seconds: float) -> pulp.LpSolver:
    return pulp.HiGHS(msg=False, timeLimit=seconds, gapRel=0, gapAbs=0, threads=1)


def run_programs(holdings: Holdings, time_limit: float, backend: Backend = highs) -> list[Solution]:
    """What each program chose, in order. The time limit is shared among them."""
    deadline = time.monotonic() + time_limit
    solutions: list[Solution] = []
    if not holdings.fractional:
        return solutions
    # Solvers' tolerances are absolute, and suit numbers of about this size.
    unit = max(h.block_value for h in holdings.fractional) / 10**5

    def run(program: Program, share: float) -> bool:
        raised = program.solve(backend(max((deadline - time.monotonic()) * share, 0.05)))
        if raised is not None:
            solutions.append(Solution.of(holdings, raised))
        return raised is not None

    program = Program(holdings, rounding=False, unit=unit)
    if not run(program, 0.5):
        return solutions
    if solutions[-1].rounds_up:
        program = Program(holdings, rounding=True, unit=unit)
        if not run(program, 0.75):
            return solutions
    if solutions[-1].white_space > 0:
        program.minimize_population(solutions[-1].white_space)
        run(program, 1)
    return solutions
