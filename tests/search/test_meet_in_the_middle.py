"""Meet in the middle alone, beside every subset, with limits so small that all of them bite."""

import itertools
from dataclasses import replace

import pytest
from search.tasks import assert_true, limit, tasks

from core.search import meet_in_the_middle as module
from core.search.meet_in_the_middle import Crowded, meet_in_the_middle


@pytest.fixture(autouse=True)
def small_windows(monkeypatch):
    limit(monkeypatch, module, ONE_WINDOW=0, WINDOW=32, SAMPLES=4, FEW=2, MOST_PAIRS=10**6)


@pytest.mark.parametrize("one_window", [34, 0])
@pytest.mark.parametrize("bits", [61, 12])
@pytest.mark.parametrize("seed", range(4))
def test_lists_every_best_subset(seed, bits, one_window, monkeypatch):
    limit(monkeypatch, module, ONE_WINDOW=one_window, SUM_BITS=bits)
    for task, least, best in tasks(seed):
        found = meet_in_the_middle(task)
        assert found.listed
        assert_true(found, task, least, best)


@pytest.mark.parametrize("keep", [0, 1, 3])
def test_lists_only_as_many_ties_as_are_kept(keep):
    for task, least, best in tasks(1):
        found = meet_in_the_middle(task := replace(task, keep=keep))
        assert (found.proven, found.listed) == (True, len(best) <= keep)
        assert len(found.subsets) == min(len(best), keep + 1)
        assert_true(found, task, least, best)


def test_giving_up_on_ties_leaves_a_proven_exact_fit(monkeypatch):
    limit(monkeypatch, module, SHORT_SEARCH=0, TIE_WINDOWS=0)
    stopped = 0
    for task, least, best in tasks(1):
        found = meet_in_the_middle(task)
        assert found.proven and (found.listed or least == 0)
        assert_true(found, task, least, best)
        stopped += not found.listed
    assert stopped


@pytest.mark.parametrize("ticks", [-1, 1, 2])
def test_a_search_that_runs_out_of_time_says_so(ticks, monkeypatch):
    stopped = 0
    for task, least, best in tasks(1):
        monkeypatch.setattr("time.monotonic", itertools.count().__next__)
        found = meet_in_the_middle(replace(task, deadline=ticks))
        assert_true(found, task, least, best)
        stopped += not found.proven
    assert stopped


@pytest.mark.parametrize("tight", [{"MOST_PAIRS": 1}, {"MOST_IN_WINDOW": 6}])
def test_where_sums_crowd_it_declines_and_never_gives_a_part_of_the_answer(tight, monkeypatch):
    limit(monkeypatch, module, **tight)
    declined = 0
    for task, _, best in tasks(1):
        try:
            assert set(meet_in_the_middle(task).subsets) == best
        except Crowded:
            declined += 1
    assert declined
