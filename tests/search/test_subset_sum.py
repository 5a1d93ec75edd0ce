import itertools
import math
import random

import numpy as np
import pytest
from search.tasks import all_sums, limit
from support import subsets

from core.search import branch_and_bound, meet_in_the_middle, subset_sum
from core.search.subset_sum import least_sum


def search(sizes, target, slack=10**40, keep=10_000, deadline=math.inf, seed=0):
    return least_sum(sizes, target, slack, keep=keep, deadline=deadline, seed=seed)


def branch_and_bound_alone(patch):
    patch.setattr(subset_sum, "ONE_WINDOW", 0)
    patch.setattr(subset_sum, "MOST_ITEMS", 0)
    patch.setattr(subset_sum, "_exact_fits_in_core", lambda _: ())


@pytest.mark.parametrize("table_size", [None, 0, 3000, branch_and_bound.FULL_TABLE])
def test_agrees_with_brute_force_however_the_work_is_split(table_size, monkeypatch):
    monkeypatch.setattr(branch_and_bound, "FULL_TABLE", table_size or 0)
    if table_size is not None:
        branch_and_bound_alone(monkeypatch)
    rng = random.Random(table_size or 0)
    for _ in range(150):
        top, factor = rng.choice([9, 500, 10**7, 10**19, 10**25]), rng.choice([1, 1, 1000])
        sizes = {i: rng.randint(1, top) * factor for i in range(rng.randint(1, 11))}
        sizes[0] = rng.choice([sizes[0], 7, 10**20 + 1])
        target = rng.randint(0, sum(sizes.values()) + 1) // rng.choice([1, 1, 9])
        slack = rng.choice([0, top // 50, 10**40])
        excess = {s: sum(sizes[i] for i in s) - target for s in subsets(sizes)}
        least = min((e for e in excess.values() if 0 <= e <= slack), default=None)
        found = search(sizes, target, slack, seed=rng.randrange(9))
        assert found.proven
        assert found.listed
        assert set(found.subsets) == {s for s, e in excess.items() if e == least}


@pytest.mark.parametrize("seed", range(6))
def test_agrees_with_a_plain_meet_in_the_middle_at_34_items(seed):
    rng = random.Random(seed)
    values = [int(10 ** rng.uniform(11, 13)) for _ in range(34)]
    target = int(sum(values) * rng.uniform(0.05, 0.95))
    left = right = np.zeros(1, np.int64)
    for a, b in zip(values[::2], values[1::2], strict=True):
        left, right = np.append(left, left + a), np.append(right, right + b)
    right.sort()
    left = left[left + right[-1] >= target]
    least = int((left + right[right.searchsorted(target - left)]).min()) - target
    found = search(dict(enumerate(values)), target)
    assert (found.excess, found.proven) == (least, True)
    assert sum(values[i] for i in found.subsets[0]) == target + least


def test_one_odd_item_does_not_stop_the_proof():
    # Sums end in 000 or 001, so from a target ending in 400 the least excess is 600.
    rng = random.Random(1)
    sizes = {i: 1000 * rng.randint(10**5, 10**6) for i in range(120)} | {120: 55_555_001}
    found = search(sizes, sum(sizes.values()) // 2000 * 1000 + 400, keep=8)
    assert (found.excess, found.proven) == (600, True)


def test_out_of_time_gives_a_needed_subset_and_a_true_bound():
    rng = random.Random(2)
    sizes = {i: 10 * rng.randint(10**15, 10**16) for i in range(70)}
    target = sum(list(sizes.values())[::2]) - 3
    found = search(sizes, target, deadline=0)
    assert (found.proven, found.bound) == (False, 3)
    chosen = [sizes[i] for i in found.subsets[0]]
    assert 3 <= sum(chosen) - target == found.excess < min(chosen)


@pytest.mark.parametrize("digits", [15, 40])
def test_finds_a_planted_subset_among_46_long_sizes(digits):
    rng = random.Random(digits)
    sizes = {i: rng.randint(10**5, 10**7) * rng.randint(1, 10**digits) for i in range(46)}
    planted = frozenset(rng.sample(range(46), 23))
    found = search(sizes, sum(sizes[i] for i in planted) - 2)
    assert (found.excess, found.subsets, found.proven) == (2, (planted,), True)


@pytest.mark.parametrize("ticks", [0, 1, 3, 8, 20, 40, 60])
def test_wherever_time_runs_out_the_bound_is_true(ticks, monkeypatch):
    rng, clock = random.Random(7), itertools.count()
    sizes = {i: rng.randint(1, 10**24) for i in range(42)}
    target = sum(list(sizes.values())[::2]) - 5
    monkeypatch.setattr("time.monotonic", lambda: next(clock))
    found = search(sizes, target, deadline=ticks)
    assert found.bound <= 5 <= found.excess == sum(sizes[i] for i in found.subsets[0]) - target
    assert not found.proven or found.excess == 5


def test_an_exact_fit_is_a_proof_and_the_clock_has_no_say_in_its_ties(monkeypatch):
    limit(monkeypatch, meet_in_the_middle, SHORT_SEARCH=0, TIE_WINDOWS=4)
    rng = random.Random(8)
    sizes = {item: rng.randrange(1 << 36, 1 << 37) for item in range(44)}
    target = sum(size for item, size in sizes.items() if item % 2)
    unhurried = search(sizes, target, keep=100)
    assert (unhurried.proven, unhurried.listed, unhurried.excess) == (True, False, 0)
    assert {sum(sizes[item] for item in subset) for subset in unhurried.subsets} == {target}
    for ticks in itertools.count():
        monkeypatch.setattr("time.monotonic", itertools.count().__next__)
        if (hurried := search(sizes, target, keep=100, deadline=ticks)).proven:
            break
    assert hurried == unhurried


@pytest.mark.parametrize("unit", [10**9, 10**30])
def test_millions_of_ties_among_repeated_sizes_are_not_all_made(unit):
    # Every choice of seven of each size ties: 6,435 squared of them.
    sizes = dict(enumerate([unit + 7] * 15 + [3 * unit + 10**5] * 15))
    found = search(sizes, 7 * sizes[0] + 7 * sizes[29] - 1, keep=5)
    assert (found.excess, found.proven, found.listed, len(found.subsets)) == (1, True, False, 6)


@pytest.mark.parametrize("digits", [3, 6, 25])
def test_agrees_with_brute_force_where_only_a_core_can_meet_in_the_middle(digits, monkeypatch):
    """With short sizes the core has an exact fit. With long ones it proves nothing."""
    limit(monkeypatch, subset_sum, ONE_WINDOW=0, MOST_ITEMS=0, CORE_ITEMS=11)
    rng, unlisted = random.Random(digits), 0
    for _ in range(25):
        values = [rng.randint(1, 10**digits) for _ in range(14)]
        target = rng.randint(1, sum(values))
        excess = [total - target for total in all_sums(values) if total >= target]
        found = search(dict(enumerate(values)), target)
        assert (found.excess, found.proven) == (min(excess), True)
        assert {sum(values[i] for i in s) - target for s in found.subsets} == {min(excess)}
        assert not found.listed or len(found.subsets) == excess.count(min(excess))
        unlisted += not found.listed
    assert unlisted or digits > 3


def test_more_time_never_gives_a_worse_answer(monkeypatch):
    limit(monkeypatch, subset_sum, MOST_ITEMS=0, CORE_ITEMS=38)
    rng = random.Random(9)
    sizes = {item: rng.randint(1, 10**16) for item in range(44)}
    excess = []
    for ticks in range(0, 60, 4):
        monkeypatch.setattr("time.monotonic", itertools.count().__next__)
        excess.append(search(sizes, sum(sizes.values()) // 2, deadline=ticks).excess)
    assert excess == sorted(excess, reverse=True)
    assert excess[-1] < excess[0]
