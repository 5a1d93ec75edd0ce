import itertools
import math
import random
import time

import numpy as np
import pytest
from support import subsets

from core.search import branch_and_bound, meet_in_the_middle, subset_sum
from core.search.subset_sum import least_sum


def search(sizes, target, slack=10**40, keep=10_000, deadline=math.inf, seed=0):
    return least_sum(sizes, target, slack, keep=keep, deadline=deadline, seed=seed)


def walk_alone(patch):
    patch.setattr(meet_in_the_middle, "meet", lambda *_: meet_in_the_middle.Met(0, [], False))


@pytest.mark.parametrize("table_size", [None, 0, 3000, branch_and_bound.FULL_TABLE])
def test_agrees_with_brute_force_however_the_work_is_split(table_size, monkeypatch):
    monkeypatch.setattr(branch_and_bound, "FULL_TABLE", table_size or 0)
    if table_size is not None:
        walk_alone(monkeypatch)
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


def awkward(rng, count):
    """Sizes of any length: unrelated, repeated, or equal in all but their last digits."""
    top = rng.choice([10**5, 10**7, 10**12, 10**18, 10**24, 10**45])
    sizes = [rng.randint(1, top) for _ in range(count)]
    if rng.random() < 0.3:
        sizes = [rng.randint(1, 3000) * top + rng.randint(0, 99) for _ in sizes]
    if rng.random() < 0.3:
        sizes[:2] = sizes[-2:]
    some = sum(size for size in sizes if rng.random() < 0.5)
    target = rng.choice([some, some - 1, some + 1, rng.randint(1, sum(sizes))])
    return sizes, min(max(target, 1), sum(sizes)), rng.choice([0, 50, top // 999, top])


@pytest.mark.parametrize("one_window", [34, 0])
def test_the_meeting_agrees_with_brute_force(one_window, monkeypatch):
    for name, value in {"ONE_WINDOW": one_window, "WINDOW": 64, "SAMPLES": 8, "FEW": 8}.items():
        monkeypatch.setattr(meet_in_the_middle, name, value)
    rng = random.Random(one_window)
    for _ in range(300):
        sizes, target, slack = awkward(rng, rng.randint(2, 15))
        sizes.sort()
        excess = [-target]
        for size in sizes:
            excess += [e + size for e in excess]
        least = min((e for e in excess if 0 <= e <= slack), default=None)
        met = meet_in_the_middle.meet(sizes, target, slack, 10_000, math.inf)
        assert met.ended
        assert sorted(met.masks) == [mask for mask, e in enumerate(excess) if e == least]
        assert met.excess == (least or 0)


def test_the_meeting_never_changes_what_the_walk_would_find(monkeypatch):
    rng = random.Random(5)
    for seed in range(50):
        sizes, target, slack = awkward(rng, rng.choice([9, 22, 26, 30, 35]))
        task = dict(enumerate(sizes)), target, slack, rng.choice([0, 1, 3, 100]), math.inf, seed
        found = search(*task)
        with monkeypatch.context() as patch:
            walk_alone(patch)
            walked = search(*task)
        assert (found.excess, found.subsets) == (walked.excess, walked.subsets)
        assert found.listed >= walked.listed


def test_strides_keep_the_order_of_the_walk(monkeypatch):
    """Fits abound and only the first few are kept, so another order would give other subsets."""
    walk_alone(monkeypatch)
    for name, value in {"FULL_TABLE": 9000, "WIDEST": 128, "TIE_WORK": 20_000}.items():
        monkeypatch.setattr(branch_and_bound, name, value)
    rng, sifted, sieve = random.Random(6), [], branch_and_bound.Sieve
    monkeypatch.setattr(branch_and_bound, "Sieve", lambda *given: sifted.append(1) or sieve(*given))
    for seed in range(12):
        sizes = {i: rng.randint(1, 10**7) for i in range(rng.choice([22, 40]))}
        task = sizes, sum(sizes.values()) // 2, 10**7, 3, math.inf, seed
        found = search(*task)
        with monkeypatch.context() as patch:
            patch.setattr(branch_and_bound.Walk, "_may_stride", lambda _: False)
            assert search(*task) == found
    assert len(sifted) >= 6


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


def test_among_many_items_the_first_exact_fit_is_a_proof_whatever_the_time(monkeypatch):
    monkeypatch.setattr(subset_sum, "SLOW_WALK_ITEMS", 36)
    rng = random.Random(8)
    sizes = {item: rng.randrange(1 << 36, 1 << 37) for item in range(40)}
    target = sum(size for item, size in sizes.items() if item % 2)
    first, second = (
        least_sum(sizes, target, target, keep=8, deadline=time.monotonic() + limit, seed=0)
        for limit in (60, 600)
    )
    assert (first, first.proven, first.listed, first.excess) == (second, True, False, 0)
    assert {sum(sizes[item] for item in subset) for subset in first.subsets} == {target}
