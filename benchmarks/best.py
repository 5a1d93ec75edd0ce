"""The best proposal beside CP-SAT and HiGHS, with ten seconds each.

With no pins, the best proposal that keeps a partial block is the greedy one. The peers get that
for nothing, and solve only the knapsack of whole blocks under the 90% rule. Every score printed
is recomputed exactly from the solver's choice of PEAs.
"""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from core import Holdings
from core.planning.best import Best, Goal, best, score
from core.rules.model import reconfigurations
from core.rules.option1.problem import Problem
from core.rules.preference import most_rounded

from . import cases
from .measure import alone, header, require, row, timed

SECONDS = 10
GOALS: tuple[tuple[Goal, str], ...] = (
    ("worth", ""),
    ("blocks", ""),
    ("markets", ""),
    ("mhz-pops", ""),
    ("values", "uncorrelated"),
    ("values", "correlated"),
)


@dataclass(frozen=True)
class Case:
    size: int
    decimals: int
    goal: Goal
    kind: str
    shape: str = "plain"
    seed: int = 0

    @cached_property
    def holdings(self) -> Holdings:
        """A third of the PEAs have a whole block too, so that markets are not just blocks."""
        held = cases.holdings(self.shape, self.size, self.decimals, self.seed)
        peas = (replace(h, mhz_pops=h.mhz_pops + 100 * h.population) for h in held.peas[::3])
        return replace(held, peas=tuple({**held.by_pea, **{h.pea: h for h in peas}}.values()))

    @cached_property
    def values(self) -> dict[int, Fraction]:
        """Correlated values are M plus a constant, the classic hard knapsack."""
        rng, peas = random.Random(self.size + self.seed), self.holdings.peas
        if self.kind == "correlated":
            extra = sum(h.block_value for h in peas) // (10 * len(peas))
            return {h.pea: h.block_value + extra for h in peas}
        return {h.pea: Fraction(rng.randint(1, 10**9), 100) for h in peas}

    def gains(self) -> dict[int, int]:
        """What one more whole block adds in each PEA, in lowest terms."""
        gains = {
            h.pea: {
                "worth": h.block_value,
                "blocks": Fraction(1),
                "markets": Fraction(not h.whole_blocks),
                "mhz-pops": Fraction(h.population),
                "values": self.values[h.pea],
            }[self.goal]
            for h in self.holdings.fractional
        }
        parts = math.lcm(*(gain.denominator for gain in gains.values()))
        unit = math.gcd(*(int(gain * parts) for gain in gains.values()))
        return {pea: int(gain * parts) // unit for pea, gain in gains.items()}

    def rechecked(self, raised: frozenset[int]) -> Fraction:
        """The score of this choice where it is acceptable, or of the greedy one if that is more."""
        problem, gains = Problem(self.holdings), self.gains()
        greedy: set[int] = set()
        for pea in sorted(gains, key=lambda pea: Fraction(-gains[pea], problem.size[pea])):
            if problem.total(greedy) < problem.target:
                greedy.add(pea)
        results = [
            *reconfigurations(self.holdings, raised),
            *reconfigurations(self.holdings, frozenset(greedy)),
        ]
        return max(score(result, self.goal, self.values) for result in results)


SIZES = ((12, 2), (12, 6), (30, 2), (30, 6), (48, 6), (60, 2), (100, 6), (400, 2), (400, 6))
CASES = [Case(size, decimals, *goal) for size, decimals in SIZES for goal in GOALS]
Answer = tuple[float, Fraction]  # seconds, and the exact score


def _program(case: Case) -> tuple[list[int], list[int], list[int], int, list[int]]:
    """PEAs, gains and sizes; the least total size; and how far above it each PEA rounds up."""
    problem, gains = Problem(case.holdings), case.gains()
    unit = math.gcd(*problem.size.values())
    sizes = [problem.size[pea] for pea in gains]
    least = -(-problem.target // unit)
    above = [(problem.target + most_rounded(size)) // unit - least for size in sizes]
    return list(gains), list(gains.values()), [size // unit for size in sizes], least, above


def by_cp_sat(case: Case) -> Answer:
    from ortools.sat.python import cp_model

    peas, gains, sizes, least, above = _program(case)
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    raised, partial = ([model.new_bool_var("") for _ in peas] for _ in range(2))
    dot = cp_model.LinearExpr.weighted_sum
    model.add_exactly_one(partial)
    for partial_pea, up in zip(partial, raised, strict=True):
        model.add_implication(partial_pea, up)
    model.add(dot(raised, sizes) >= least)
    model.add(dot(raised, sizes) <= least + dot(partial, above))
    model.maximize(dot(raised, gains))
    solver.parameters.max_time_in_seconds = SECONDS
    seconds, status = timed(lambda: solver.solve(model))
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    chosen = (pea for pea, up in zip(peas, raised, strict=True) if found and solver.value(up))
    return seconds, case.rechecked(frozenset(chosen))


def by_highs(case: Case) -> Answer:
    import highspy

    peas, gains, sizes, least, above = _program(case)
    model = highspy.Highs()  # type: ignore[no-untyped-call]
    model.silent()
    model.setOptionValue("time_limit", float(SECONDS))
    model.setOptionValue("mip_rel_gap", 0.0)
    raised, partial = ([model.addBinary() for _ in peas] for _ in range(2))

    def dot(variables: list[highspy.highs_var], amounts: list[int], unit: float):  # type: ignore[no-untyped-def]
        return model.qsum(v * (a / unit) for v, a in zip(variables, amounts, strict=True))

    # Coefficients of at most a million suit its tolerances.
    unit = max(max(sizes) / 1e6, 1)
    model.addConstr(model.qsum(partial) == 1)
    for partial_pea, up in zip(partial, raised, strict=True):
        model.addConstr(partial_pea <= up)
    model.addConstr(dot(raised, sizes, unit) >= least / unit)
    model.addConstr(dot(raised, sizes, unit) - dot(partial, above, unit) <= least / unit)
    objective = dot(raised, gains, max(max(gains) / 1e6, 1))
    seconds, _ = timed(lambda: model.maximize(objective))
    chosen = np.flatnonzero(np.array(model.getSolution().col_value[: len(peas)]) > 0.5)
    return seconds, case.rechecked(frozenset(peas[at] for at in chosen))


def _each(peer: Callable[[Case], Answer]) -> list[Answer]:
    return [peer(case) for case in CASES]


def ours(case: Case) -> tuple[float, Best]:
    holdings, values = case.holdings, case.values
    seconds, found = timed(lambda: best(holdings, case.goal, values=values, time_limit=SECONDS))
    assert found
    return seconds, found


def _cell(answer: Answer, found: Best) -> str:
    seconds, reached = answer
    behind = "" if reached == found.score else f", {float(reached / found.score - 1):+.0e}"
    return f"{seconds:.3f} s{behind}"


def run() -> None:
    print("Seconds, and a peer's relative difference from our score, if it has any.\n")
    # OR-Tools and highspy cannot share a process.
    peers = [alone(_each, peer)[0] for peer in (by_cp_sat, by_highs)]
    header("PEAs", "Decimals", "Goal", "Ours", "Gap", "CP-SAT", "HiGHS")
    worse, unproven, gaps, ratios = 0, 0, [], []
    for case, *answers in zip(CASES, *peers, strict=True):
        seconds, found = ours(case)
        gaps.append(float(found.bound / found.score - 1))
        gap = "proven" if found.proven else f"{gaps[-1]:.0e}"
        goal, cells = f"{case.kind} {case.goal}".strip(), (_cell(a, found) for a in answers)
        row(case.size, case.decimals, goal, f"{seconds:.3f} s", gap, *cells)
        needed, reached = min(answers, key=lambda answer: (-answer[1], answer[0]))
        worse += reached > found.score
        unproven += case.size <= 30 and not found.proven
        if needed > 1:
            ratios.append(needed / seconds)
    least = min(ratios, default=math.inf)
    print(f"\nThe greatest gap is {max(gaps):.2%}.")
    print(f"Where the better peer needs over a second ({len(ratios)} cases): {least:.0f} times.")
    require("no peer finds a better score", not worse)
    require("every case of up to 30 PEAs is proven", not unproven)
