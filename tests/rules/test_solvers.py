import random
from dataclasses import replace
from fractions import Fraction

import pytest
from support import best_choices, holdings, random_holdings, subsets

from core.planning.repair import option1_by_mip
from core.rules import solvers
from core.rules.model import Pins, Proof, reconfigurations
from core.rules.option1 import mip
from core.rules.option1.exact import Impasse

# Blocks are worth 1,000, 3,000 and 7,000. T = 1,500.
HELD = holdings((10, 1, "0.2"), (30, 1, "0.2"), (70, 1, "0.1"))


def test_a_proof_says_whether_it_holds_only_among_pinned_choices():
    proofs = [solvers.complete(HELD, pins, 5, 60).proof for pins in (Pins(), Pins(partial=3))]
    assert [(proof.pinned, proof.seed) for proof in proofs] == [(False, 5), (True, 5)]


def test_an_impasse_gives_the_least_and_the_most_that_the_pins_allow():
    held = holdings((10, "0.001", "0.2"), (30, "0.001", "0.2"), (70, "0.001", "0.1"))
    pins = Pins(up=frozenset({3}), down=frozenset({1}))
    assert solvers.complete(held, pins, 0, 60) == Impasse(7, 10, True)


@pytest.mark.parametrize(("blocks", "bound"), [("0.2003", Fraction("799.7")), (1, 0)])
def test_the_only_bound_on_a_solvers_answer_is_the_blocks_common_divisor(
    blocks, bound, monkeypatch
):
    monkeypatch.setattr(mip, "run_programs", lambda *_: [])
    proof = option1_by_mip(holdings((10, 1, blocks)), 5, 1).proof
    assert proof == Proof(False, bound, None, 5, "mip")


def restored(best, result):
    blocks, partial_pea = result.licenses
    return solvers.still_among_best(best, 3, dict(blocks), partial_pea)


def test_an_earlier_result_comes_back_only_if_brute_force_counts_it_among_the_best():
    rng, tied = random.Random(1), 0
    for _ in range(60):
        held = random_holdings(rng, 5)
        outcome, _, choices = best_choices(held)
        expected = {(raised, pea if outcome == "partial" else None) for raised, pea in choices}
        tied += len(expected) > 1
        best = solvers.ties(held, 3, 60)
        for result in (
            r for raised in subsets(held.by_pea) for r in reconfigurations(held, raised)
        ):
            found = restored(best, result)
            assert bool(found) == ((result.raised, result.licenses[1]) in expected)
            if found:
                assert found.licenses == result.licenses
                assert (found.proof.proven, found.proof.tie_count) == (True, len(expected))
    assert tied


def test_an_earlier_result_among_unlisted_ties_comes_back_as_tied():
    held = holdings((10, 1, "0.5"), (10, 1, "0.5"))
    both = solvers.ties(held, 0, 60)
    one = replace(both, choices=both.choices[:1], listed=False)
    other = reconfigurations(held, both.choices[1].raised)[0]
    assert (restored(one, other).raised, restored(one, other).proof.tied) == (other.raised, True)


@pytest.mark.parametrize("blocks", [{2: 1}, {1: 1}, {9: 1}])
def test_an_earlier_result_with_blocks_that_are_no_longer_held_is_dropped(blocks):
    assert solvers.still_among_best(solvers.ties(HELD, 0, 60), 0, blocks, 2) is None
