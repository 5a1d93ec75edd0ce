import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
from support import best_choices, holdings, in_khz, random_holdings
from uncertainty.test_scenario_solver import DRAWS, use
from uncertainty.test_scenario_solver import cases as tying

from benchmarks import cases
from core.rules.option1.ties import Choice
from core.rules.solvers import ties
from core.uncertainty.odds import Simulation, _Licenses, _Tally
from core.uncertainty.sample import CountSample
from core.uncertainty.scenarios import Optima


def trial(held, counts=None, draws=200):
    return Simulation(ties(held, 0, 60), CountSample(held, in_khz(counts or {}), draws))


def odds_of(found, progress=lambda share: None):
    return found.odds(found.ties.draw(0), found.firmness(60), 0, 60, progress)


def odds(held, counts=None, draws=200):
    return odds_of(trial(held, counts, draws))


def licenses_of(shares):
    return {key[:2] for key in shares}


def by_brute_force(held, counts, draws):
    """The share of each set of licenses, as ((PEA, whole blocks), …) and the partial PEA."""
    shares = Counter()
    for draw in range(draws):
        peas = [
            replace(h, mhz_pops=counts[h.pea][draw]) if h.pea in counts else h for h in held.peas
        ]
        outcome, _, best = best_choices(replace(held, peas=tuple(h for h in peas if h.fraction)))
        for raised, partial_pea in best:
            partial = partial_pea if outcome == "partial" else None
            blocks = tuple((h.pea, h.whole_blocks + (h.pea in raised - {partial})) for h in peas)
            shares[blocks, partial, outcome] += Fraction(1, draws * len(best))
    return shares


def marginals(shares):
    whole, partial, outcomes = Counter(), Counter(), Counter()
    for (blocks, pea, outcome), share in shares.items():
        whole.update(dict.fromkeys(blocks, share))
        partial[pea] += share
        outcomes[outcome] += share
    return whole, partial, outcomes


def test_agrees_with_brute_force_in_every_draw():
    rng, seen = random.Random(3), set()
    for _ in range(150):
        held = random_holdings(rng, 6)
        counts = {
            h.pea: [
                rng.choice(
                    [h.mhz_pops, h.mhz_pops, Fraction(rng.randint(0, 600), 2) * h.population]
                )
                for _ in range(5)
            ]
            for h in held.peas
            if rng.random() < 0.3
        }
        found, shares = odds(held, counts, 5), by_brute_force(held, counts, 5)
        whole, partial, outcomes = marginals(shares)
        assert {(p.pea, n): s for p in found.peas for n, s in p.whole_blocks.items()} == whole
        assert all(p.partial == partial[p.pea] for p in found.peas)
        assert +Counter(found.outcomes) == outcomes
        preview = found.preview
        licenses = tuple((p, preview.whole_blocks(p)) for p in held.by_pea), preview.licenses[1]
        assert found.same == sum(share for key, share in shares.items() if key[:2] == licenses)
        totals = [sum(n for _, n in blocks) for blocks, _, _ in shares]
        assert (found.exact, found.whole_blocks) == (True, (min(totals), max(totals)))
        for p in found.peas:
            empty = [s for key, s in shares.items() if (p.pea, 0) in key[0] and key[1] != p.pea]
            assert p.nothing == sum(empty)
        seen.add(found.firmness)
    assert seen == {"firm", "tied", "fragile"}


@cache
def endings(seed):
    """For each of the solver's cases, the share of each set of licenses in each draw."""

    def in_draw(held, counts, draw):
        return by_brute_force(held, {p: [Fraction(n[draw], 1000)] for p, n in counts.items()}, 1)

    return [[in_draw(held, counts, n) for n in range(DRAWS)] for held, counts, _ in tying(seed)]


@pytest.mark.parametrize("way", ["the search", "the sampler"])
@pytest.mark.parametrize("seed", range(4))
def test_firmness_and_odds_are_as_brute_force_says(seed, way, monkeypatch):
    use(way, monkeypatch)
    for (held, counts, _), draws in zip(tying(seed), endings(seed), strict=True):
        seen = []
        odds = odds_of(Simulation(ties(held, 0, 60), CountSample(held, counts, DRAWS)), seen.append)
        preview = odds.preview
        licenses = tuple((p, preview.whole_blocks(p)) for p in held.by_pea), preview.licenses[1]
        shares = [sum(s for key, s in draw.items() if key[:2] == licenses) for draw in draws]
        outcomes = Counter(outcome for (_, _, outcome), *_ in draws)
        assert +Counter({name: DRAWS * share for name, share in odds.outcomes.items()}) == outcomes
        assert (odds.draws, seen[-1], sorted(seen)) == (DRAWS, 1, seen)
        if way == "the search":
            ours = licenses_of(by_brute_force(held, {}, 1))
            if not all(ours <= licenses_of(draw) for draw in draws):
                assert odds.firmness == "fragile"
            else:
                assert odds.firmness == ("firm" if len(ours) == 1 == odds.same else "tied")
            whole, partial, _ = marginals(sum(draws, Counter()))
            assert odds.same == Fraction(sum(shares), DRAWS)
            blocks = {(p.pea, n): DRAWS * s for p in odds.peas for n, s in p.whole_blocks.items()}
            assert blocks == whole
            assert all(DRAWS * p.partial == partial[p.pea] for p in odds.peas)


@pytest.mark.parametrize(
    ("drawn", "expected"), [(0, None), (100, ({0: 1}, 1)), (1000, ({1: 1}, 0))]
)
def test_a_pea_where_we_count_nobody_shows_only_if_a_draw_gives_it_something(drawn, expected):
    held = holdings((10, 1, 0), (10, 1, 1))
    found = {p.pea: (p.whole_blocks, p.partial) for p in odds(held, {1: [drawn]}, 1).peas}
    assert (found.get(1), found[2]) == (expected, ({1: 1}, 0))


@pytest.mark.parametrize(("moved", "firmness"), [(5, "tied"), (6, "fragile")])
def test_tied_takes_as_many(moved, firmness):
    counts = {1: [Fraction(1450)] * moved + [Fraction(500)] * (100 - moved)}
    found = trial(holdings((10, 1, "0.5"), (10, 1, "0.5")), counts, 100)
    assert found.firmness(60) == firmness


@pytest.mark.parametrize(("moved", "firmness"), [(5, "firm"), (6, "fragile")])
def test_firm_takes_ninety_five_draws_in_a_hundred(moved, firmness):
    counts = {1: [Fraction(950)] * moved + [Fraction(500)] * (100 - moved)}
    found = trial(holdings((10, 1, "0.5")), counts, 100)
    assert found.firmness(60) == firmness


@pytest.mark.parametrize("weights", [(1,), (1, 2), (1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 3)])
@pytest.mark.parametrize("shifts", [None, (0, 37, 450)])
def test_sampled_odds_agree_with_listed_ones(weights, shifts, monkeypatch):
    rng = random.Random(len(weights))
    held = holdings(*((rng.randint(8, 40), weights[n % len(weights)], "0.37") for n in range(14)))
    counts = shifts and {1: [held.peas[0].mhz_pops + shifts[n % 3] for n in range(1500)]}
    monkeypatch.setattr("core.rules.option1.problem.TIE_STEPS", 10**6)
    listed = odds(held, counts, 1500)
    monkeypatch.setattr("core.rules.option1.problem.TIE_STEPS", 0)
    monkeypatch.setattr("core.rules.option1.problem.FEWEST_TIES", 0)
    sampled = odds(held, counts, 1500)
    assert (sampled.exact, sampled.peas != listed.peas) == (True, True)
    assert sampled.firmness == listed.firmness
    for ours, truth in zip(sampled.peas, listed.peas, strict=True):
        assert abs(ours.whole_blocks.get(1, 0) - truth.whole_blocks.get(1, 0)) < 0.05


@pytest.mark.parametrize(("decimals", "exact"), [(2, True), (6, False)])
def test_a_national_incumbent_learns_about_every_pea(decimals, exact):
    held = cases.holdings("half", 300, decimals)
    found = odds(held, draws=60)
    assert (found.firmness, found.exact, found) == ("tied", exact, odds(held, draws=60))
    # Every tie is worth T, so the expected blocks are too.
    extra = {p.pea: p.whole_blocks.get(held.by_pea[p.pea].whole_blocks + 1, 0) for p in found.peas}
    worth = sum(share * held.by_pea[pea].block_value for pea, share in extra.items())
    assert worth / held.fractional_value == pytest.approx(1, abs=1e-6)
    assert sum(0.2 < share < 0.8 for share in extra.values()) > 250


def test_firm_through_a_hundred_different_draws():
    counts = {1: [Fraction(400 + n) for n in range(100)]}
    assert trial(holdings((10, 1, "0.5")), counts, 100).firmness(60) == "firm"


@pytest.mark.parametrize(
    ("raised", "other", "partial_pea", "expected"),
    [
        ({1, 2}, {3}, None, True),  # an exact fit has no partial PEA to weigh
        ({1, 2, 3}, {1, 2, 3}, 1, True),
        ({1, 2}, {3}, 3, False),  # as much white space, but a heavier partial PEA
        ({1}, {3}, None, False),
    ],
)
def test_a_preview_that_a_sample_lacks_is_judged_by_its_rank(raised, other, partial_pea, expected):
    found = trial(holdings((10, 1, "0.5"), (10, 1, "0.5"), (10, 2, "0.4")), {1: [600]}, 1)
    sample = Optima([Choice(frozenset(other), partial_pea)], False, listed=False, exact=True)
    licenses, choice = (
        _Licenses(found.ties.draw(0), found.scenarios),
        Choice(frozenset(raised), None),
    )
    assert licenses._ranks_with(choice, found.scenarios.drawn[0], sample) is expected


def test_one_inexact_draw_makes_the_odds_inexact(monkeypatch):
    use("the sampler", monkeypatch)
    held = holdings(*[(10, 1, "0.5")] * 12)
    assert (odds(held, {1: [450]}, 1).exact, odds(held, {1: [450, 100]}, 2).exact) == (True, False)


def test_a_coarse_sample_that_misses_t_is_not_called_whole():
    found = trial(holdings((10, 1, "0.5"), (10, 1, "0.45")), draws=1)
    tally, sample = _Tally(found.scenarios), [Choice(frozenset({1}), None)]
    tally.add(found.scenarios.counted, 1, Optima(sample, False, listed=False, exact=False))
    assert tally.outcomes == {"whole": 0, "rounded_up": 1, "partial": 0}
