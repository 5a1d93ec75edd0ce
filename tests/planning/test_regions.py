"""The regions, beside every proposal, on holdings where one unit decides."""

import random
from fractions import Fraction
from functools import cache

import pytest
from planning.test_best import every_proposal, in_units, random_pins
from rules.rare import case
from search.test_knapsack import every_solution, scores
from support import subsets

from core.planning.regions import Regions
from core.rules.model import Pins


@cache
def cases(seed):
    """Each with the place of every acceptable proposal, whose score is above the floors."""
    rng, found = random.Random(seed), []
    for _ in range(30):
        held = in_units(rng, 5)
        pins, by_fraction = random_pins(rng, held), rng.random() < 0.6
        gains = {h.pea: rng.randint(0, rng.choice([2, 40])) for h in held.peas}
        clearance = Fraction(rng.choice([0, 0, 2, 3]), 14)
        places = every_proposal(held, "values", gains, pins, clearance)
        for (raised, partial_pea), (_, stays_partial, *rest) in places.items():
            if stays_partial and not by_fraction:
                places[raised, partial_pea] = (
                    -sum(map(gains.get, raised - {partial_pea})),
                    True,
                    *rest,
                )
        found.append(((held, gains, by_fraction, pins, clearance), places))
    return found


@cache
def every_total(seed):
    """Where the white space that rounds up depends on which large PEA is raised."""
    found, gains = [], dict(enumerate(random.Random(seed).choices(range(60), k=5), 1))
    for total in range(36, 50):
        held = case(f"{total}: 13*1 16*1 19*1 {30 if seed % 2 else 44}*1 49*1")
        places = every_proposal(held, "values", gains, Pins(), 0)
        found.append(((held, gains, True, Pins(), Fraction(0)), places))
    return found


@pytest.mark.parametrize("seed", range(12))
def test_together_they_hold_every_proposal_and_nothing_else(seed):
    for arguments, places in [*cases(seed), *every_total(seed)]:
        regions, found = Regions(*arguments), set()
        for region in regions.all():
            solutions = scores(every_solution(regions.knapsack(region, None, beat=False)))
            partial_pea = region.pea if region.stays_partial else None
            found |= {(raised, partial_pea, score) for raised, score in solutions.items()}
            assert all(score <= regions.quick_bound(region) for score in solutions.values())
        assert found == {
            (raised, partial_pea if stays_partial else None, -loss)
            for (raised, partial_pea), (loss, stays_partial, *_) in places.items()
        }


@pytest.mark.parametrize("seed", range(3))
def test_a_score_to_reach_or_beat_leaves_out_only_what_does_not(seed):
    for arguments, _ in cases(seed):
        regions = Regions(*arguments)
        for region in regions.all():
            solutions = scores(every_solution(regions.knapsack(region, None, beat=False)))
            for least in sorted(solutions.values())[-2:]:
                above = {raised for raised, score in solutions.items() if score > least}
                equal = {raised for raised, score in solutions.items() if score == least}
                for score, beat, kept in (
                    (least, True, above),
                    (least, False, above | equal),
                    (least - Fraction(1, 999), True, above | equal),
                ):
                    assert every_solution(regions.knapsack(region, score, beat)).keys() == kept


@pytest.mark.parametrize("seed", range(6))
def test_the_choice_for_some_peas_is_their_best_proposal(seed):
    for arguments, places in cases(seed):
        regions = Regions(*arguments)
        for raised in subsets(arguments[0].by_pea):
            own = {
                partial_pea: place
                for (some, partial_pea), place in places.items()
                if some == raised
            }
            first = [partial_pea for partial_pea in own if own[partial_pea] == min(own.values())]
            assert first or regions.candidate(raised, None) is None
            for partial_pea in first:
                choice = regions.candidate(raised, partial_pea)
                loss, stays_partial, space, negated_weight = own[partial_pea]
                assert (choice.partial_pea, choice.raised, -choice.score) == (
                    partial_pea,
                    raised,
                    loss,
                )
                assert choice.rank[::2] == (stays_partial, negated_weight)
                assert (
                    choice.rank.white_space * arguments[0].fractional_value
                    == space * regions.target
                )


def test_the_bound_counts_what_the_largest_raised_pea_yields_above_the_rest():
    # PEAs 3 and 4 make 49, which PEA 4 rounds up, and gain 119.
    held, gains = case("47: 13*1 16*1 19*1 30*1"), {1: 13, 2: 16, 3: 19, 4: 100}
    regions = Regions(held, gains, True, Pins(), Fraction(0))
    (named,) = (r for r in regions.all() if r.pea == 4 and not r.stays_partial)
    assert regions.quick_bound(named) >= 119
