import random
from fractions import Fraction

import pulp
import pytest
from support import holdings, solve

from core.planning.repair import option1_by_mip
from core.rules.option1 import mip


def test_the_two_solvers_agree_on_small_cases():
    rng = random.Random(3)
    for _ in range(40):
        held = holdings(
            *(
                (rng.randint(1, 60), rng.choice([1, 2, 3]), Fraction(rng.randint(1, 9), 10))
                for _ in range(rng.randint(1, 6))
            )
        )
        exact, theirs = solve(held, 0, 30), option1_by_mip(held, 0, 30)
        assert (theirs.outcome, theirs.white_space) == (exact.outcome, exact.white_space)
        assert not exact.partial or theirs.partial.weight == exact.partial.weight
        assert not theirs.proof.proven
        assert theirs.proof.lower_bound <= exact.white_space


@pytest.mark.parametrize("chosen", [None, frozenset({1}), frozenset({1, 2, 3})])
def test_a_wrong_answer_from_the_solver_is_mended(chosen, monkeypatch):
    monkeypatch.setattr(mip.Program, "solve", lambda *_: chosen)
    held = holdings((10, 1, "0.2"), (30, 1, "0.2"), (70, 1, "0.1"))
    result = option1_by_mip(held, 0, 1)
    assert (result.outcome, result.value, result.proof.proven) == ("partial", 1500, False)


# Blocks are worth 1,000 and 6,000, and T is 800. In units of 10, PEA 1 has M = 100.
SMALL = holdings((10, 1, "0.2"), (30, 2, "0.1"))
SHARED = {
    "c1": ({"f_1": 1, "f_2": 1}, "<=", 1),
    "c2_1": ({"x_1": 1, "y_1": 1}, "=", 100),
    "c3_1": ({"x_1": 1, "z_1": -100, "f_1": -100}, "<=", 0),
    "c4_1": ({"y_1": 1, "z_1": 100}, "<=", 100),
    "c5_1": ({"x_1": 1, "z_1": -100}, ">=", 0),
    "c6": ({"x_1": 1, "x_2": 1}, "=", 80),
    "c8a_1": ({"w_1": 1, "f_1": -100}, "<=", 0),
}
FIRST = {
    "c7a_1": ({"x_1": 1, "g_1": -90}, ">=", 0),
    "c7b_1": ({"x_1": 1, "g_1": -10}, "<=", 90),
    "c8b_1": ({"w_1": 1, "y_1": -1, "f_1": -100, "g_1": 100}, ">=", -100),
}
SECOND = {
    "c7a_1": ({"x_1": 1, "f_1": -90}, ">=", 0),
    "c8b_1": ({"w_1": 1, "y_1": -1, "f_1": -100}, ">=", -100),
}


def terms(expression):
    return {variable.name: factor for variable, factor in expression.items()}


def constraints(program):
    """Without PEA 2's own."""
    return {
        c.name: (terms(c), pulp.LpConstraintSenses[c.sense], -c.constant)
        for c in program.lp.constraints()
        if not c.name.endswith("_2")
    }


@pytest.mark.parametrize(("rounding", "own"), [(False, FIRST), (True, SECOND)])
def test_the_programs_are_the_guides(rounding, own):
    program = mip.Program(SMALL, rounding=rounding, unit=Fraction(10))
    assert constraints(program) == SHARED | own
    assert (terms(program.lp.objective), program.lp.sense) == ({"w_1": 1, "w_2": 1}, 1)
    for variable in program.lp.variables():
        kind = ("Integer", 0, 1) if variable.name[0] in "zfg" else ("Continuous", 0, None)
        assert (variable.cat, variable.lowBound, variable.upBound) == kind

    program.minimize_population(Fraction(200))
    assert constraints(program) == SHARED | own | {"white_space": ({"w_1": 1, "w_2": 1}, "=", 20)}
    assert terms(program.lp.objective) == {"f_1": 2, "f_2": 1}


@pytest.mark.parametrize(
    ("peas", "expected"),
    [
        ([(10, 1, 2)], []),
        ([(10, 1, "0.2"), (30, 2, "0.1")], [({1}, 200, False)] * 2),  # programs 1 and 3
        ([(10, 1, "0.35"), (30, 2, "0.1")], [({1}, 50, True)] * 3),
        ([(10, 1, "0.4"), (30, 2, "0.1")], [({1}, 0, True)] * 2),  # programs 1 and 2
        ([(1, "0.01", "0.5")], [({1}, Fraction(1, 2), False)] * 2),
    ],
)
def test_each_program_runs_when_the_guide_says(peas, expected):
    choices = mip.run_programs(holdings(*peas), 30)
    assert [(c.raised, c.white_space, c.rounds_up) for c in choices] == expected
