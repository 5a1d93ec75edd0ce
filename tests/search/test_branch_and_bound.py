"""Branch and bound alone, beside every subset, with limits so small that all of them bite."""

from dataclasses import replace

import pytest
from search.tasks import assert_true, limit, tasks

from core.search import branch_and_bound as module
from core.search.branch_and_bound import branch_and_bound


@pytest.mark.parametrize("table", [0, 900, 2000, 10**6])
@pytest.mark.parametrize("seed", range(4))
def test_lists_every_best_subset(seed, table, monkeypatch):
    limit(monkeypatch, module, FULL_TABLE=table, WIDEST=64)
    for task, least, best in tasks(seed):
        found = branch_and_bound(task)
        assert found.listed
        assert_true(found, task, least, best)


@pytest.mark.parametrize("keep", [0, 1, 3])
def test_lists_only_as_many_ties_as_are_kept(keep):
    for task, least, best in tasks(0) + tasks(1):
        found = branch_and_bound(task := replace(task, keep=keep))
        assert (found.proven, found.listed) == (True, len(best) <= keep)
        assert len(found.subsets) == min(len(best), keep + 1)
        assert_true(found, task, least, best)


def test_giving_up_on_ties_leaves_a_proven_exact_fit(monkeypatch):
    limit(monkeypatch, module, FULL_TABLE=0, WIDEST=64, TIE_WORK=0)
    stopped = 0
    for task, least, best in tasks(0) + tasks(1) + tasks(2):
        found = branch_and_bound(task)
        assert found.proven and (found.listed or least == 0)
        assert_true(found, task, least, best)
        stopped += not found.listed
    assert stopped


@pytest.mark.parametrize("cause", ["work", "time"])
def test_a_search_that_is_cut_short_says_so_and_keeps_its_start(cause, monkeypatch):
    limit(monkeypatch, module, UNTIMED_WORK=1000)
    stopped = 0
    for task, least, best in tasks(0):
        task, start = replace(task, slack=sum(task.sizes.values())), frozenset(task.sizes)
        if cause == "work":
            found = branch_and_bound(task, start, work_limit=1000)
        else:
            found = branch_and_bound(replace(task, deadline=0), start)
        assert found.subsets
        if best:
            assert_true(found, task, least, best)
        stopped += not found.proven
    assert stopped
