import numpy as np
import pytest

from core.search.sieve import near


@pytest.mark.parametrize("width", [0, 1, 63, 64, 10**6, 10**13])
def test_no_near_value_is_lost_and_most_far_ones_are(width):
    rng = np.random.default_rng(width)
    values = np.sort(rng.integers(-(10**18), 10**18, 5000))
    close = np.concatenate([values, values - width, values - rng.integers(0, width + 1, 5000)])
    far = rng.integers(-(10**18), 10**18, 5000)
    assert len(near(close + 9, values, -9, width - 9)) == len(close)
    assert len(near(far, values, -9, width - 9)) < 1000


@pytest.mark.parametrize(("low", "high"), [(-700, 700), (-900, -300), (300, 301)])
def test_a_window_may_lie_anywhere_around_the_probe(low, high):
    values = np.arange(0, 30_000, 3_001)
    probes = (values[:, None] - np.arange(low, high + 1)).ravel()
    assert len(near(probes, values, low, high)) == len(probes)
    assert len(near(probes, values[:0], low, high)) == 0


def test_a_narrow_spread_does_not_narrow_the_cells():
    probes = np.arange(-700, 701)
    assert len(near(probes, np.array([0]), -700, 700)) == len(probes)
