import random

import pytest

from core.search import halves
from core.search.halves import Halves


def best(sizes, out, target):
    """Every subset tried: the white space of rules 1 and 2, and all subsets with it."""
    spaces, ranks = {}, []
    for mask in range(1 << len(sizes)):
        chosen = [size for bit, size in enumerate(sizes) if mask >> bit & 1]
        if not mask & out and (space := sum(chosen) - target) >= 0:
            spaces[mask] = space
            ranks.append((10 * space > max(chosen, default=0), space))
    least = min(ranks)[1]
    return least, [mask for mask, space in spaces.items() if space == least]


@pytest.mark.parametrize(
    "sizes",
    [
        [7],
        [1, 2, 3, 4, 10],
        [9, 9, 9, 29, 30],
        [19, 19, 19, 20, 40, 59],
        [32, 32, 32, 97, 100, 101, 130],
    ],
)
def test_every_target_against_every_subset(sizes):
    rng, whole = random.Random(0), Halves(sizes)
    for out in (rng.randrange(1 << len(sizes)), 1, 1 << whole.split >> 1, 2 << whole.split >> 1, 0):
        table = whole.without(out)
        reach = sum(size for bit, size in enumerate(sizes) if not out >> bit & 1)
        for target in range(min(reach, 130) + 1):
            least, masks = table.best(target)
            assert (least, sorted(masks)) == best(sizes, out, target)


@pytest.mark.parametrize(
    ("sizes", "target", "ties"),
    [
        ([5, 5, 5, 5], 10, 6),
        ([1, 2, 3, 4, 5, 6], 7, 4),
        ([39, 39, 39, 39, 80], 152, 6),
        ([29, 29, 29, 29, 39, 39, 39, 50], 74, 4),
    ],
)
def test_ties_are_listed_in_full_or_not_at_all(sizes, target, ties, monkeypatch):
    monkeypatch.setattr(halves, "MOST_TIES", ties)
    assert len(Halves(sizes).best(target)[1]) == ties
    for fewer in range(ties):
        monkeypatch.setattr(halves, "MOST_TIES", fewer)
        assert Halves(sizes).best(target) is None


def test_sums_that_do_not_round_up_crowd_out_no_tie(monkeypatch):
    # 77 and 78 leave too much for their largest item. 79 rounds up, and is 39 + 40 or 9 + 70.
    monkeypatch.setattr(halves, "MOST_TIES", 2)
    table = Halves([9, 37, 37, 37, 38, 39, 40, 70]).without(0b1110)
    assert table.best(72) == (7, [0b01100000, 0b10000001])
