"""Each way of solving a draw, beside brute force."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest
from support import best_choices, holdings

from benchmarks.cases import holdings as benchmark_holdings
from core.rules.solvers import ties
from core.uncertainty.scenario_solver import ScenarioSolver
from core.uncertainty.scenarios import Scenarios, as_drawn

DRAWS = 4
NO_TIES = {"rules.option1.problem.TIE_STEPS": 0, "rules.option1.problem.FEWEST_TIES": 0}
WAYS = {
    "the search": {},
    "the sampler": NO_TIES,
    "the coarse sampler": {**NO_TIES, "uncertainty.tie_sampling.MOST_SPACING": 0},
}


def use(way, monkeypatch):
    quick = {"search.sampler.MOST_STEPS": 3000, "search.sampler.BATCH": 256}
    for name, value in {**quick, **WAYS[way]}.items():
        monkeypatch.setattr(f"core.{name}", value)


@cache
def cases(seed):
    """Holdings with many ties, and the best choices in each draw."""
    rng, found = random.Random(seed), []
    for _ in range(16):
        top, weights = rng.choice([4, 14, 60]), rng.choice([[1], [1, 2], ["1/7", "2/7", "3/7"]])
        peas = [
            (rng.randint(1, top), rng.choice(weights), rng.choice(["0.5", "0.25", "1.1", "0.03"]))
            for _ in range(rng.randint(1, 7))
        ]
        held = holdings(*peas)
        counts = {
            h.pea: [
                int(1000 * rng.choice([h.mhz_pops, rng.randint(0, 220 * h.population), 0]))
                for _ in range(DRAWS)
            ]
            for h in rng.sample(held.peas, min(len(peas), rng.randint(0, 2)))
        }
        drawn = ([as_drawn(h, counts, draw) for h in held.peas] for draw in range(DRAWS))
        truths = [replace(held, peas=tuple(h for h in peas if h.fraction)) for peas in drawn]
        found.append((held, counts, [best_choices(truth) for truth in truths]))
    return found


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("seed", range(4))
def test_what_is_called_exact_is_best_and_what_is_called_listed_is_all(seed, way, monkeypatch):
    use(way, monkeypatch)
    for held, counts, truths in cases(seed):
        scenarios = Scenarios(held, counts, DRAWS)
        solved = list(ScenarioSolver(scenarios, ties(held, 0, 60), 0, 60).each())
        assert sorted(s for s, times, _ in solved for _ in range(times)) == sorted(scenarios.drawn)
        for scenario, _, drawn in solved:
            outcome, _, best = truths[scenarios.drawn.index(scenario)]
            assert drawn.choices and drawn.stays_partial is (outcome == "partial")
            assert not drawn.exact or set(drawn.choices) <= best
            assert not drawn.listed or Counter(drawn.choices) == Counter(best)
            assert "sampler" in way or (drawn.listed and drawn.exact)


@pytest.mark.parametrize("seed", range(3))
def test_a_coarse_sample_is_within_a_hair_of_the_total(seed):
    held = benchmark_holdings("half", 120, 15, seed)
    counts = {h.pea: [int(1000 * h.mhz_pops) + 50_000 * n for n in (1, 2)] for h in held.peas[:2]}
    scenarios = Scenarios(held, counts, 2)
    for scenario, _, drawn in ScenarioSolver(scenarios, ties(held, 0, 0), seed, 0).each():
        assert (drawn.exact, drawn.listed, drawn.stays_partial) == (False, False, False)
        for raised, _ in drawn.choices:
            total = sum(scenarios.size[pea] for pea in raised)
            assert total / scenario.target == pytest.approx(1, abs=1e-6)


def test_a_search_with_too_many_ties_leaves_them_to_the_sampler(monkeypatch):
    use("the sampler", monkeypatch)
    held = holdings(*[(10, 1, "0.5")] * 12)
    scenarios = Scenarios(held, {1: [450_000]}, 1)
    ((_, _, drawn),) = ScenarioSolver(scenarios, ties(held, 0, 60), 0, 60).each()
    assert (drawn.listed, drawn.exact, len(drawn.choices[0].raised)) == (False, True, 6)


def test_a_seed_decides_the_draws_that_only_the_search_can_make(monkeypatch):
    use("the sampler", monkeypatch)
    held = holdings(*[(10, 1, "0.5")] * 12)
    # T is 5.6 blocks, and the sampler aims only at results with no partial block.
    scenarios = Scenarios(held, {1: [100_000]}, 1)
    once, again = (
        list(ScenarioSolver(scenarios, ties(held, 0, 60), 0, 60).each()) for _ in range(2)
    )
    assert once == again
    assert (once[0][2].stays_partial, once[0][2].exact) == (True, False)


@pytest.mark.parametrize("way", WAYS)
def test_every_total_with_a_pea_that_we_count_empty(way, monkeypatch):
    use(way, monkeypatch)
    # One MHz-pop of PEA 1 is the unit, so white space of a single unit turns up.
    peas = (1, "1/7", 0), *[(1, "1/7", "0.5")] * 3, (1, "2/7", "0.25")
    for last in ("0.33", "0.66", "0.98"):
        held = holdings(*peas, (1, "3/7", last))
        for amount in (1, 2, 5, 50, 90, 98):
            counts = {1: [1000 * amount]}
            truth = replace(held, peas=tuple(as_drawn(h, counts, 0) for h in held.peas))
            outcome, _, best = best_choices(truth)
            for counted, drawing in ((held, counts), (truth, {})):
                scenarios = Scenarios(counted, drawing, 1)
                ((_, _, drawn),) = ScenarioSolver(scenarios, ties(counted, 0, 60), 0, 60).each()
                assert drawn.stays_partial is (outcome == "partial")
                assert not drawn.exact or set(drawn.choices) <= best
                assert set(drawn.choices) == best or "sampler" in way


@pytest.mark.parametrize("way", ["the sampler", "the coarse sampler"])
@pytest.mark.parametrize("drawn", [390, 400])
def test_a_block_that_alone_holds_t_is_the_heaviest_partial_pea(way, drawn, monkeypatch):
    use(way, monkeypatch)
    # T is 3,890 or 3,900. Any four small blocks hold it, or the large one, which is heavier.
    held = holdings(*[(10, 1, "0.1")] * 7, (10, 4, "0.7"))
    counts = {1: [1000 * (drawn + 100)]}
    ((_, _, found),) = ScenarioSolver(Scenarios(held, counts, 1), ties(held, 0, 60), 0, 60).each()
    assert set(found.choices) == {(frozenset({8}), 8)}


def test_many_draws_do_not_starve_each_other_of_the_samplers_steps(monkeypatch):
    monkeypatch.setattr("core.search.sampler.MOST_STEPS", 1_000_000)  # enough for 20, not 300
    monkeypatch.setattr("core.uncertainty.scenario_solver.DRAWS_A_BATCH", 20)
    held = benchmark_holdings("half", 120, 1)
    first = held.peas[0]
    counts = {first.pea: [int(1000 * first.mhz_pops) + 50_000 * n for n in range(300)]}
    solved = list(ScenarioSolver(Scenarios(held, counts, 300), ties(held, 0, 60), 0, 0).each())
    assert sum(times for _, times, _ in solved) == 300
    assert sum(not drawn.exact for _, _, drawn in solved) < 3
