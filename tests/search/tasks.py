"""Small subset-sum tasks, each with its answer by brute force."""

import math
import random
from functools import cache

from core.search.task import Task


def edge_case(rng):
    """Sizes near the limit of 64 bits, and a target and slack that one unit decides."""
    top, step = rng.choice([12, 300, 5000, 10**5, 2**61, 2**64]), rng.choice([1, 1, 2, 6])
    sizes = [step * rng.randint(1, top) for _ in range(rng.choice([2, 5, 8, 11, 12]))]
    sizes[0] = rng.choice([sizes[0], sizes[0] + 1, 2**62 + 2])
    sums = all_sums(sizes)
    near = rng.choice([rng.choice(sums), rng.choice(sums), sums[-1], min(sizes), max(sizes)])
    target = min(max(near - rng.choice([0, 0, 1, 2, 7, -1]), 1), sums[-1])
    least = min(total - target for total in sums if total >= target)
    return sizes, target, max(rng.choice([least, least, least - 1, least + 1, top]), 0)


def awkward_case(rng):
    """Sizes of any length: unrelated, repeated, or equal in all but their last digits."""
    top = rng.choice([10**5, 10**7, 10**12, 10**18, 10**24, 10**45])
    sizes = [rng.randint(1, top) for _ in range(rng.randint(2, 14))]
    if rng.random() < 0.3:
        sizes = [rng.randint(1, 3000) * top + rng.randint(0, 99) for _ in sizes]
    if rng.random() < 0.3:
        sizes[:2] = sizes[-2:]
    some = sum(size for size in sizes if rng.random() < 0.5)
    target = rng.choice([some, some - 1, some + 1, rng.randint(1, sum(sizes))])
    return sizes, min(max(target, 1), sum(sizes)), rng.choice([0, 50, top // 999, top])


def all_sums(sizes):
    sums = [0]
    for size in sizes:
        sums += [total + size for total in sums]
    return sums


@cache
def tasks(seed):
    """Each task, with the least excess and the subsets that have it within the slack."""
    rng, found = random.Random(seed), []
    for make in [edge_case] * 40 + [awkward_case] * 40:
        sizes, target, slack = make(rng)
        sums = all_sums(sizes)
        least = min(total - target for total in sums if total >= target)
        masks = [mask for mask, total in enumerate(sums) if total - target == least <= slack]
        best = {frozenset(i for i in range(len(sizes)) if mask >> i & 1) for mask in masks}
        task = Task(dict(enumerate(sizes)), target, slack, 10**6, math.inf, seed)
        found.append((task, least, best))
    return found


def assert_true(found, task, least, best):
    """Whatever stopped the search, all that its answer claims holds."""
    assert len(set(found.subsets)) == len(found.subsets) <= task.keep + 1
    for subset in found.subsets:
        assert least <= sum(task.sizes[i] for i in subset) - task.target == found.excess
        assert found.excess <= task.slack
    if found.proven:
        assert set(found.subsets) <= best and bool(found.subsets) == bool(best)
    if found.listed:
        assert found.proven and set(found.subsets) == best


def limit(monkeypatch, module, **values):
    for name, value in values.items():
        monkeypatch.setattr(module, name, value)
