"""The walk and the meeting, each alone beside every subset, with limits so small that all bite."""

import itertools
import math
import random
from functools import cache

import pytest

from core.search import branch_and_bound, meet_in_the_middle


@cache
def cases(seed):
    """Ascending sizes, a target and a slack, with the least excess and the masks that have it."""
    rng, found = random.Random(seed), []
    for _ in range(40):
        top, step = rng.choice([12, 300, 5000, 10**5, 2**61, 2**64]), rng.choice([1, 1, 2, 6])
        sizes = [step * rng.randint(1, top) for _ in range(rng.choice([2, 5, 8, 11, 12]))]
        sizes[0] = rng.choice([sizes[0], sizes[0] + 1, 2**62 + 2])
        sizes.sort()
        sums = [0]
        for size in sizes:
            sums += [total + size for total in sums]
        near = rng.choice([rng.choice(sums), rng.choice(sums), sums[-1], sizes[0], sizes[-1]])
        target = min(max(near - rng.choice([0, 0, 1, 2, 7, -1]), 1), sums[-1])
        least = min(total - target for total in sums if total >= target)
        slack = max(rng.choice([least, least, least - 1, least + 1, top]), 0)
        masks = [mask for mask, total in enumerate(sums) if total - target == least <= slack]
        found.append((sizes, target, slack, least, masks))
    return found


def limit(monkeypatch, module, **values):
    for name, value in values.items():
        monkeypatch.setattr(module, name, value)


@pytest.mark.parametrize("one_window", [34, 0])
@pytest.mark.parametrize("bits", [61, 12])
@pytest.mark.parametrize("seed", range(4))
def test_a_meeting_lists_every_best_subset(seed, bits, one_window, monkeypatch):
    limit(monkeypatch, meet_in_the_middle, ONE_WINDOW=one_window, SUM_BITS=bits, MOST_PAIRS=10**6)
    limit(monkeypatch, meet_in_the_middle, WINDOW=16, SAMPLES=4, FEW=2)
    for sizes, target, slack, least, masks in cases(seed):
        met = meet_in_the_middle.meet(sizes, target, slack, 10**6, math.inf)
        assert (met.ended, sorted(met.masks)) == (True, masks)
        assert met.excess == least or not masks


@pytest.mark.parametrize("cause", ["pairs", "crowded", "fits", "time"])
def test_a_meeting_that_stops_early_says_so(cause, monkeypatch):
    tight = {"pairs": {"MOST_PAIRS": 1}, "crowded": {"CROWDED": 6}}.get(cause, {})
    limit(monkeypatch, meet_in_the_middle, ONE_WINDOW=0, WINDOW=16, SAMPLES=4, **tight)
    stopped = 0
    for sizes, target, slack, _, masks in cases(0) + cases(1):
        monkeypatch.setattr("time.monotonic", itertools.count().__next__)
        most_fits, deadline = 0 if cause == "fits" else 10**6, 1 if cause == "time" else math.inf
        met = meet_in_the_middle.meet(sizes, target, slack, most_fits, deadline)
        assert not met.ended or sorted(met.masks) == masks
        for mask in met.masks:
            total = sum(size for bit, size in enumerate(sizes) if mask >> bit & 1)
            assert 0 <= total - target == met.excess <= slack
        stopped += not met.ended
    assert stopped


def walked(sizes, target, slack, seed=0):
    return branch_and_bound.Walk(dict(enumerate(sizes)), target, slack, 10**6, seed)


def masks_of(found):
    return sorted(sum(1 << item for item in subset) for subset in found.subsets)


@pytest.mark.parametrize("table", [0, 900, 2000, 10**6])
@pytest.mark.parametrize("seed", range(6))
def test_a_walk_lists_every_best_subset(seed, table, monkeypatch):
    limit(monkeypatch, branch_and_bound, FULL_TABLE=table, WIDEST=64)
    for sizes, target, slack, least, masks in cases(seed):
        found = walked(sizes, target, slack, seed)
        assert (found.run(math.inf), masks_of(found)) == (True, masks)
        assert found.best == least or not masks


def test_a_walk_that_gives_up_on_ties_has_an_exact_fit_and_says_so(monkeypatch):
    limit(monkeypatch, branch_and_bound, FULL_TABLE=0, WIDEST=64, TIE_WORK=0)
    stopped = 0
    for sizes, target, slack, _, masks in cases(0) + cases(1) + cases(2):
        found = walked(sizes, target, slack)
        ended = found.run(math.inf)
        assert masks_of(found) == masks if ended else found.best == 0
        stopped += not ended
    assert stopped
