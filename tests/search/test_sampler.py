import random
from collections import Counter, defaultdict

import numpy as np
import pytest

from core.readers import bundle
from core.search.sampler import Sampler, Wanted


def listing(sizes, total):
    """Every subset with this sum, as a row of 0s and 1s."""

    def sums(some):
        rows = np.arange(1 << len(some))[:, None] >> np.arange(len(some)) & 1
        return zip((rows @ some).tolist(), map(tuple, rows.tolist()), strict=True)

    half, tails = len(sizes) // 2, defaultdict(list)
    for part, tail in sums(sizes[half:]):
        tails[part].append(tail)
    return [head + tail for part, head in sums(sizes[:half]) for tail in tails[total - part]]


def sample(sizes, total, draws, barred=(), favored=()):
    allowed, liked = ~np.isin(range(len(sizes)), barred), np.isin(range(len(sizes)), favored)
    wanted = Wanted(np.full(draws, total), np.tile(allowed, (draws, 1)), np.tile(liked, (draws, 1)))
    return Sampler(sizes, allowed).draw(wanted, np.random.default_rng(0))


@pytest.mark.parametrize(("barred", "favored"), [((), ()), ((3, 9), ()), ((), (0, 4, 7))])
def test_each_subset_is_drawn_as_often_as_a_full_listing_says(barred, favored):
    rng = random.Random(1)
    sizes = [900, 700, *(rng.randint(5, 300) for _ in range(12))]
    ways = +Counter(
        {
            row: sum(row[at] for at in favored) if favored else 1
            for row in listing(sizes, 1500)
            if not any(row[at] for at in barred)
        }
    )
    times = Counter(map(tuple, sample(sizes, 1500, 150 * ways.total(), barred, favored)))
    assert (len(ways) > 2, set(times)) == (True, set(ways))
    # Chi-squared has a mean of k and a deviation of the root of 2k.
    k = len(ways) - 1
    squares = sum((times[row] - 150 * n) ** 2 / (150 * n) for row, n in ways.items())
    assert squares < k + 4 * (2 * k) ** 0.5


@pytest.mark.parametrize("share", [0.15, 0.5, 0.8])
@pytest.mark.parametrize("giants", [0, 3])
def test_each_real_peas_share_is_that_of_a_full_listing(giants, share):
    peas = [*range(1, giants + 1), *random.Random(2).sample(range(40, 412), 28 - giants)]
    sizes = [bundle.peas()[pea].population // 100 for pea in peas]
    total = int(share * sum(sizes[giants:])) + (sizes[1] if giants else 0)
    every, drawn = listing(sizes, total), sample(sizes, total, 2000)
    assert len(every) > 20
    assert set(map(tuple, drawn)) <= set(every)
    # Four standard errors of a share in 2,000 draws.
    assert np.mean(drawn, axis=0) == pytest.approx(np.mean(every, axis=0), abs=0.045)


def test_each_draw_has_its_own_sum_and_allowed_and_favored_items():
    rng, draws = np.random.default_rng(1), 300
    sizes = rng.integers(1, 9, 12)
    allowed, favored = rng.random((draws, 12)) < 0.8, rng.random((draws, 12)) < 0.1
    allowed[:, :3] = True
    planted = allowed & (rng.random((draws, 12)) < 0.5)
    favored &= planted
    wanted = Wanted(planted @ sizes, allowed, favored)
    rows = np.array(Sampler(sizes.tolist(), allowed.all(axis=0)).draw(wanted, rng))
    assert (rows.dtype, (rows @ sizes).tolist()) == (bool, wanted.sums.tolist())
    assert not (rows & ~allowed).any()
    assert (rows & favored).any(axis=1).tolist() == favored.any(axis=1).tolist()


def test_a_sum_that_no_subset_has_gives_none(monkeypatch):
    monkeypatch.setattr("core.search.sampler.MOST_STEPS", 10_000)
    assert sample([2, 4, 6, 8, 10, 12], 21, 2) == [None, None]


def test_draws_that_differ_are_each_served_even_where_one_subset_fits():
    sizes = [64, 32, 16, 8, 4, 2, 1]
    allowed, favored = np.ones((4, 7), bool), np.zeros((4, 7), bool)
    favored[0, 0] = True
    wanted = Wanted(np.array([65, 127, 0, 42]), allowed, favored)
    drawn = Sampler(sizes, allowed[0]).draw(wanted, np.random.default_rng(0))
    assert [row @ sizes for row in drawn] == [65, 127, 0, 42]
