"""What `least_sum` settles around its searches, on numbers so small that one unit shows."""

import itertools
import math

import pytest
from support import subsets

from core.search import subset_sum
from core.search.subset_sum import Found, least_sum

SIZES = [[], [1], [2, 2, 2, 3], [4, 6, 10, 25], [3, 3, 6, 9, 20], [1, 4, 4, 5]]


def problems(values):
    sizes = dict(enumerate(values))
    sums = {subset: sum(sizes[item] for item in subset) for subset in subsets(sizes)}
    for target, slack in itertools.product(range(-2, sum(values) + 2), (0, 1, 99)):
        excess = {subset: total - target for subset, total in sums.items() if total >= target}
        yield sizes, target, slack, excess


@pytest.mark.parametrize("values", SIZES)
def test_every_target_against_every_subset(values):
    for (sizes, target, slack, excess), keep in itertools.product(problems(values), (1, 2)):
        found = least_sum(sizes, target, slack, keep=keep, deadline=math.inf, seed=0)
        least = min([*excess.values(), slack + 1])
        best = {subset for subset, over in excess.items() if over == least <= slack}
        assert (found.proven, found.listed) == (True, len(best) <= keep)
        assert set(found.subsets) <= best
        assert len(found.subsets) >= min(len(best), keep + 1)
        if best:
            assert found.excess == found.bound == least
        else:
            assert found.bound <= min(excess.values(), default=math.inf)


@pytest.mark.parametrize("values", SIZES[2:])
@pytest.mark.parametrize("finds", [True, False])
def test_an_unfinished_search_gives_a_true_bound_and_no_needless_item(values, finds, monkeypatch):
    searched = []

    def unfinished(task, start):
        searched.append(task)
        every = (frozenset(task.sizes),) if finds else ()
        return Found(sum(task.sizes.values()) - task.target, every, 0, False, False)

    monkeypatch.setattr(subset_sum, "_search", unfinished)
    unproven = 0
    for sizes, target, slack, excess in problems(values):
        searched.clear()
        found = least_sum(sizes, target, slack, keep=1, deadline=0, seed=0)
        assert found.proven == found.listed == (not searched)
        if searched:
            unproven += 1
            assert 0 <= found.bound <= min(excess.values())
            assert len(found.subsets) == finds
            for subset in found.subsets:
                assert excess[subset] == found.excess < min(sizes[item] for item in subset)
    assert unproven
