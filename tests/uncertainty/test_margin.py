import random
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
from rules.rare import CASES
from support import holdings, random_holdings, subsets

from benchmarks import cases
from core.rules.solvers import ties
from core.uncertainty.margin import margin


def margin_of(held, limit=60):
    found = margin(ties(held, 0, 60), limit)
    return found and (found.fall, found.rise, found.exact)


def best_results(worth, weight, total):
    """Every (A, p) tried at this T; None where T is out of reach."""
    ranked = {}
    for raised, value in worth.items():
        space = value - total
        if space == 0:
            ranked.setdefault((0, 0, 0), set()).add((raised, None))
        for pea in raised:
            if 0 < space < (block := worth[frozenset([pea])]):
                stays = block < 10 * space
                ranked.setdefault((stays, space, -weight[pea]), set()).add(
                    (raised, pea if stays else None)
                )
    return ranked[min(ranked)] if ranked else None


@cache
def walked(held):
    """Step through every T at which anything can change, and the points between."""
    block = {h.pea: h.block_value for h in held.peas}
    worth = {raised: sum(block[pea] for pea in raised) for raised in subsets(block)}
    weight, total = {h.pea: h.weight for h in held.peas}, held.fractional_value
    marks = {
        value - cut
        for raised, value in worth.items()
        for cut in (0, *(block[p] / 10 for p in raised))
    }
    now, ends = best_results(worth, weight, total), []
    for way in (-1, 1):
        steps = sorted({0, *(way * (mark - total) for mark in marks if way * (mark - total) > 0)})
        for step, further in zip(steps, [*steps[1:], steps[-1] + 1], strict=True):
            if any(
                best_results(worth, weight, total + way * Fraction(s)) != now
                for s in (step, (step + further) / Fraction(2))
            ):
                ends.append(step)
                break
    return tuple(ends)


def test_a_partial_block_stands_between_the_next_lower_sum_and_the_ninety_percent_line():
    # T = 1,500 is half of PEA 2's 3,000. At 1,000 PEA 1 fits; at 2,700 PEA 2 rounds up.
    assert margin_of(holdings((10, 1, "0.2"), (30, 1, "0.2"), (70, 1, "0.1"))) == (500, 1200, True)


def test_a_rounded_block_stands_between_ninety_percent_and_whole():
    assert margin_of(holdings((10, 1, "0.93"))) == (30, 70, True)
    assert margin_of(holdings((10, 1, "2"))) is None


@pytest.mark.parametrize("most_ties", [6000, 0])
def test_agrees_with_a_walk_over_every_t(most_ties, monkeypatch):
    monkeypatch.setattr("core.rules.option1.problem.TIE_STEPS", most_ties)
    monkeypatch.setattr("core.rules.option1.problem.FEWEST_TIES", 1)
    rng = random.Random(most_ties + 1)
    for _ in range(250):
        held = random_holdings(rng, 5)
        assert margin_of(held) == (*walked(held), True)


@pytest.mark.parametrize("most_ties", [64, 1])
def test_rare_cases_agree_with_the_walk(most_ties, monkeypatch):
    monkeypatch.setattr("core.rules.option1.problem.TIE_STEPS", 0)
    monkeypatch.setattr("core.rules.option1.problem.FEWEST_TIES", most_ties)
    for held in CASES:
        assert margin_of(held) == (*walked(held), True)


def test_with_no_proof_the_rise_is_at_most_the_white_space_or_a_tenth_of_the_largest_block():
    def rise(*peas):
        return margin(replace(ties(holdings(*peas), 0, 60), proven=False), 60).rise

    assert rise((10, 1, "0.5")) == 500
    assert rise((10, 1, "0.5"), (700, 1, "0.001")) == 7_000
    assert rise((10, 1, "0.86"), (700, 1, "0.001")) == 70  # rounded up, which nothing beats


def test_exact_at_forty_peas_and_an_upper_bound_when_time_runs_out():
    held = cases.holdings("largest", 40, 6)
    fall, rise, exact = margin_of(held)
    most_fall, most_rise, hurried = margin_of(held, 0)
    assert (exact, hurried) == (True, False)
    assert (most_fall >= fall, most_rise >= rise) == (True, True)
