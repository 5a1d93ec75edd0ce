"""The regions, beside every proposal, on holdings where one unit decides."""

import random
from fractions import Fraction
from functools import cache

import pytest
from rules.option2.test_best import every_proposal, in_units, random_pins
from rules.option2.test_knapsack import every_load, scores
from rules.rare import case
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
        for (raised, bearer), (_, stays_partial, *rest) in places.items():
            if stays_partial and not by_fraction:
                places[raised, bearer] = -sum(map(gains.get, raised - {bearer})), True, *rest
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
            loads = scores(every_load(regions.knapsack(region, None, beat=False)))
            bearer = region.pea if region.stays_partial else None
            found |= {(raised, bearer, score) for raised, score in loads.items()}
            assert all(score <= regions.quick_bound(region) for score in loads.values())
        assert found == {
            (raised, bearer if stays_partial else None, -loss)
            for (raised, bearer), (loss, stays_partial, *_) in places.items()
        }


@pytest.mark.parametrize("seed", range(3))
def test_a_score_to_reach_or_beat_leaves_out_only_what_does_not(seed):
    for arguments, _ in cases(seed):
        regions = Regions(*arguments)
        for region in regions.all():
            loads = scores(every_load(regions.knapsack(region, None, beat=False)))
            for least in sorted(loads.values())[-2:]:
                above = {raised for raised, score in loads.items() if score > least}
                equal = {raised for raised, score in loads.items() if score == least}
                for score, beat, kept in (
                    (least, True, above),
                    (least, False, above | equal),
                    (least - Fraction(1, 999), True, above | equal),
                ):
                    assert every_load(regions.knapsack(region, score, beat)).keys() == kept


@pytest.mark.parametrize("seed", range(6))
def test_the_choice_for_some_peas_is_their_best_proposal(seed):
    for arguments, places in cases(seed):
        regions = Regions(*arguments)
        for raised in subsets(arguments[0].by_pea):
            own = {bearer: place for (some, bearer), place in places.items() if some == raised}
            first = [bearer for bearer in own if own[bearer] == min(own.values())]
            assert first or regions.choice(raised, None) is None
            for bearer in first:
                choice = regions.choice(raised, bearer)
                loss, stays_partial, space, lightness = own[bearer]
                assert (choice.bearer, choice.raised, choice.loss) == (bearer, raised, loss)
                assert choice.rank[::2] == (stays_partial, lightness)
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
