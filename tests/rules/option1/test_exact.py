import itertools
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from support import best_choices, holdings, random_holdings
from support import solve as option1

from benchmarks import cases


def solve(held, seed=0, limit=60):
    return option1(held, seed, limit)


def summary(result):
    return result.outcome, result.white_space, set(result.raised), result.partial_pea


def test_exact_fit():
    # T = 500 + 1,500 = 2,000 = one block of PEA 2.
    result = solve(holdings((10, 1, "1.5"), (20, 1, "0.75")))
    assert summary(result) == ("whole", 0, {2}, None)
    assert [result.whole_blocks(pea) for pea in (1, 2)] == [1, 1]


@pytest.mark.parametrize(
    ("blocks", "outcome", "whole"), [("0.9", "rounded_up", 1), ("0.899999", "partial", 0)]
)
def test_ninety_percent_exactly_rounds_up(blocks, outcome, whole):
    result = solve(holdings((10**6, 1, blocks)))
    assert (result.outcome, result.whole_blocks(1)) == (outcome, whole)
    assert result.partial_fraction == Fraction(blocks)


def test_rounding_up_beats_less_white_space():
    # T = 9,200. Three small blocks leave 400 of 3,200, over a tenth; the large one 800 of 10,000.
    held = holdings((100, 1, "0.44"), *[(32, 1, "0.5")] * 3)
    assert summary(solve(held)) == ("rounded_up", 800, {1}, 1)


def test_least_white_space_when_nothing_rounds_up():
    # T = 200 + 600 + 700 = 1,500; the blocks are 1,000, 3,000 and 7,000.
    result = solve(holdings((10, 1, "0.2"), (30, 1, "0.2"), (70, 1, "0.1")))
    assert summary(result) == ("partial", 1500, {2}, 2)
    assert result.partial_fraction == Fraction(1, 2)


def test_tie_goes_to_the_highest_weight():
    # Both blocks are worth 2,000; the white space of 1,200 is 12 people in one and 6 in the other.
    result = solve(holdings((20, 1, "0.2"), (10, 2, "0.2")))
    assert summary(result) == ("partial", 1200, {2}, 2)
    assert result.proof.tied is False


def test_successive_seeds_step_through_the_ties():
    held = holdings((10, 1, "0.2"), (10, 1, "0.2"), (10, 1, "0.2"), (900, 1, "0.001"))
    results = [solve(held, seed) for seed in range(3)]
    assert {result.partial_pea for result in results} == {1, 2, 3}
    assert results[0].proof.chances == {1: "possible", 2: "possible", 3: "possible", 4: "never"}


def test_choices_that_give_the_same_licenses_are_one_result():
    # Either PEA can bear the white space of 60, and both round up.
    proof = solve(holdings((10, 1, "0.97"), (10, 1, "0.97"))).proof
    assert (proof.tied, proof.tie_count) == (False, 1)


def test_a_pea_that_may_be_partial_is_not_certain_of_a_block():
    # T = 1,500 raises both, and either may be left with half.
    proof = solve(holdings((10, 1, "0.75"), (10, 1, "0.75"))).proof
    assert proof.chances == proof.partial_chances == {1: "possible", 2: "possible"}
    alone = solve(holdings((10, 1, "0.5"))).proof
    assert alone.chances == alone.partial_chances == {1: "certain"}


def test_each_tied_choice_is_as_likely_and_the_first_seeds_show_every_result():
    # T = 1,950. PEA 3 can bear the 50 alone; PEAs 1 and 2 together are two choices.
    held = holdings((10, 1, "0.5"), (10, 1, "0.5"), (20, 1, "0.475"))
    raised = [sorted(solve(held, seed).raised) for seed in range(3)]
    assert (sorted(raised[:2]), raised[2]) == ([[1, 2], [3]], [1, 2])


def test_whole_and_nearly_whole_peas_take_no_part():
    result = solve(holdings((10, 1, "2"), (100, 1, "0.99"), (10, 1, "0.3")))
    assert summary(result) == ("partial", 700, {3}, 3)
    assert [result.whole_blocks(pea) for pea in (1, 2, 3)] == [2, 1, 0]


@pytest.mark.parametrize("most_ties", [6000, 0])
def test_agrees_with_brute_force(most_ties, monkeypatch):
    """With few ties listed, the tie-break has to search for each candidate."""
    monkeypatch.setattr("core.rules.option1.problem.TIE_STEPS", most_ties)
    monkeypatch.setattr("core.rules.option1.problem.FEWEST_TIES", 1)
    rng = random.Random(most_ties)
    outcomes = set()
    for seed in range(400):
        held = random_holdings(rng)
        outcome, space, ties = best_choices(held)
        result = solve(held, seed)
        proof = result.proof
        assert (result.outcome, result.white_space) == (outcome, space)
        assert (result.raised, result.partial_pea) in ties
        results = {(raised, pea if outcome == "partial" else None) for raised, pea in ties}
        assert (proof.proven, proof.lower_bound, proof.tied) == (True, space, len(results) > 1)
        assert result.value == held.value + (space if outcome == "rounded_up" else 0)
        if most_ties or proof.chances:
            assert proof.tie_count == len(results)
            assert proof.endings == {
                pea: {
                    "partial" if pea == p else "whole" if pea in a else "floor" for a, p in results
                }
                for pea in held.by_pea
            }
        outcomes.add(outcome)
    assert outcomes == {"whole", "rounded_up", "partial"}


@pytest.mark.parametrize("shape", cases.SHAPES)
@pytest.mark.parametrize("size", [44, 415])
def test_hard_shapes_are_proven_whatever_the_order(shape, size):
    held = cases.holdings(shape, size, 2)
    result = solve(held)
    assert result.proof.proven
    assert summary(solve(replace(held, peas=held.peas[::-1]))) == summary(result)


def test_another_seed_gives_another_result_when_ties_abound():
    held = cases.holdings("half", 200, 2)
    first, second = solve(held, 0), solve(held, 1)
    assert (first.proof.tied, first.proof.chances) == (True, None)
    assert first.white_space == second.white_space
    assert first.raised != second.raised


def test_out_of_time_says_so():
    held = cases.holdings("largest", 42, 6)
    hurried, best = solve(held, limit=0), solve(held)
    assert (hurried.proof.proven, hurried.proof.tied, best.proof.proven) == (False, None, True)
    assert hurried.proof.lower_bound <= best.white_space <= hurried.white_space


def test_a_seed_repeats_its_result_where_ties_are_too_many_to_list():
    held = cases.holdings("plain", 41, 2, 1)
    first, again = solve(held, seed=3), solve(held, seed=3, limit=600)
    assert (first.proof.proven, first.proof.tie_count) == (True, None)
    assert first == again


@pytest.mark.parametrize("digits", [15, 30])
def test_the_last_digit_of_a_long_weight_decides(digits):
    rng = random.Random(digits)
    for _ in range(25):
        weights = [rng.randint(1, 2) + Fraction(rng.randint(0, 3), 10**digits) for _ in range(8)]
        held = holdings(
            *((rng.choice([10**6, 2 * 10**6]), w, rng.choice(["0.25", "0.5"])) for w in weights)
        )
        outcome, space, ties = best_choices(held)
        result = solve(held)
        assert (result.outcome, result.white_space, result.proof.proven) == (outcome, space, True)
        assert (result.raised, result.partial_pea) in ties


def test_long_weights_past_proof_leave_a_gap_of_under_one_person(monkeypatch):
    ticks = itertools.count()
    monkeypatch.setattr("time.monotonic", lambda: next(ticks))
    result = solve(cases.holdings("plain", 100, 15), limit=300)
    assert not result.proof.proven
    assert 0 <= result.white_space - result.proof.lower_bound < 100 * result.partial.weight
