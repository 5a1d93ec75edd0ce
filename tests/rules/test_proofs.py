"""An answer that rests on an unfinished search never claims a proof, and its bounds hold."""

import itertools

import pytest
from rules.rare import CASES
from support import best_choices, solve

from core.planning.ranking import rank_partials
from core.rules import solvers
from core.rules.model import Pins
from core.rules.option1 import problem
from core.rules.option1.exact import Impasse
from core.search.subset_sum import Found
from core.uncertainty.margin import margin

NOW, LIMIT = 1000.0, 60
ALL = 64  # subsets of six PEAs


class Searches:
    """Stands in for the subset search, by a table of sums. One call can be made to end early."""

    def __init__(self):
        self.restart(None)

    def restart(self, cut):
        self.cut, self.calls, self.was_cut, self.deadlines = cut, 0, False, []

    def __call__(self, sizes, target, slack, *, keep, deadline, seed, **_):
        assert isinstance(seed, int), "an unseeded search would not repeat"
        assert NOW < deadline <= NOW + LIMIT
        self.deadlines.append(deadline)
        excess = {frozenset(): -target}
        for item, size in sizes.items():
            excess |= {subset | {item}: over + size for subset, over in excess.items()}
        fits = {subset: over for subset, over in excess.items() if 0 <= over <= slack}
        least = min(fits.values(), default=slack + 1)
        self.calls += 1
        if self.calls - 1 == self.cut and (least or not fits) and target > 0:
            self.was_cut = True
            # The worst that holds no needless item; a search that can fail finds none.
            lean = [s for s, over in fits.items() if all(sizes[item] > over for item in s)]
            if not lean or slack < sum(sizes.values()):
                return Found(0, (), 0, proven=False, listed=False)
            worst = max(lean, key=fits.get)
            return Found(fits[worst], (worst,), 0, proven=False, listed=False)
        best = tuple(subset for subset, over in fits.items() if over == least)
        return Found(
            least if best else 0, best[: keep + 1], least, listed=len(best) <= keep or not best
        )

    def each_cut(self, run, *arguments):
        """What `run` gives as each of its searches in turn is cut short."""
        for cut in itertools.count():
            self.restart(cut)
            answer = run(*arguments)
            if self.calls <= cut:
                return
            if self.was_cut:
                yield answer


@pytest.fixture(params=[ALL, 2, 1], ids="{} ties listed".format)
def searches(request, monkeypatch):
    monkeypatch.setattr(problem, "TIE_STEPS", 0)
    monkeypatch.setattr(problem, "FEWEST_TIES", request.param)
    monkeypatch.setattr(problem, "least_sum", stand_in := Searches())
    monkeypatch.setattr("time.monotonic", lambda: NOW)
    return stand_in


def rules_1_and_2(result):
    return result.outcome == "partial", result.white_space


def assert_best(result, expected):
    outcome, space, choices = expected
    results = {(raised, pea if outcome == "partial" else None) for raised, pea in choices}
    proof = result.proof
    assert (result.raised, result.partial_pea) in choices
    assert (proof.proven, proof.lower_bound, proof.tied) == (True, space, len(results) > 1)
    if proof.endings or problem.FEWEST_TIES == ALL:
        assert proof.tie_count == len(results)
        assert proof.endings == {
            pea: {"partial" if pea == p else "whole" if pea in a else "floor" for a, p in results}
            for pea in result.holdings.by_pea
        }


def test_option1(searches):
    for held in CASES:
        outcome, space, _ = expected = best_choices(held)
        searches.restart(None)
        assert_best(solve(held, 0, LIMIT), expected)
        assert set(searches.deadlines) == {NOW + LIMIT}
        for result in searches.each_cut(solve, held, 0, LIMIT):
            proof = result.proof
            assert (proof.proven, proof.tied, proof.tie_count) == (False, None, None)
            assert proof.lower_bound <= min(space, result.white_space)
            assert rules_1_and_2(result) >= (outcome == "partial", space)


def test_completion(searches):
    pinnings = [Pins(up=frozenset({1}), down=frozenset({2})), Pins(partial=1)]
    for held, pins in itertools.product(CASES, pinnings):
        searches.restart(None)
        found = solvers.complete(held, pins, 0, LIMIT)
        if expected := best_choices(held, pins.up, pins.down, pins.partial):
            assert_best(found, expected)
        else:
            assert (type(found), found.proven) == (Impasse, True)
        for found in searches.each_cut(solvers.complete, held, pins, 0, LIMIT):
            assert not getattr(found, "proof", found).proven


def test_margin(searches):
    for held in CASES:
        searches.restart(None)
        ties = solvers.ties(held, 0, LIMIT)
        true, bounds = margin(ties, LIMIT), list(searches.each_cut(margin, ties, LIMIT))
        for unproven in list(searches.each_cut(solvers.ties, held, 0, LIMIT)):
            searches.restart(None)
            bounds.append(margin(unproven, LIMIT))
        assert true.exact
        for found in bounds:
            assert (found.exact, found.fall >= true.fall, found.rise >= true.rise) == (
                False,
                True,
                True,
            )


def test_ranking(searches):
    for held in CASES:
        best = {pea: best_choices(held, partial=pea) for pea in held.by_pea}
        searches.restart(None)
        whole = rank_partials(held, LIMIT)
        assert all(choice.proven for choice in whole)
        order = [
            (*rules_1_and_2(c.result), -c.holding.weight, c.holding.pea)
            if c.result
            else (2, c.holding.pea)
            for c in whole
        ]
        assert order == sorted(order)
        for ranked in (whole, *searches.each_cut(rank_partials, held, LIMIT)):
            for choice in ranked:
                result, expected = choice.result, best[choice.holding.pea]
                if choice.proven and (result or expected):
                    assert (result.raised, result.partial_pea) in expected[2]
