import random
import zlib
from fractions import Fraction

import numpy as np
import pytest
from support import subsets

from core.rules.cells import Cells
from core.rules.footprint import draw
from core.search.reachable_sums import least_at_least


def drawn(people, start, target, edge="shrink"):
    """`people` maps (row, col) to a population."""
    squares = sorted(people)
    row, col = np.array(squares).T
    cells = Cells(1, row, col, np.array([people[s] for s in squares]), row * 0.0, col * 0.0)
    mask = np.array([square in start for square in squares])
    footprint = draw(cells, mask, Fraction(target) / sum(people.values()), edge)
    return footprint, {s for s, kept in zip(squares, footprint.final, strict=True) if kept}


def picture(*rows):
    return {(r, c): int(x) for r, row in enumerate(rows) for c, x in enumerate(row) if x != "."}


def test_grows_by_sides_and_keeps_the_last_rings_empty_cells():
    # From 5 to at least 11: of the sides 2, 4, 0 and 7, the least that adds 6 is 2 + 4.
    footprint, area = drawn(picture("929", "450", "979"), {(1, 1)}, "10.5")
    assert area == {(1, 1), (0, 1), (1, 0), (1, 2)}
    assert (footprint.direction, footprint.population, footprint.rings) == ("grow", 11, 1)


def test_stops_as_soon_as_the_target_is_met():
    footprint, area = drawn(picture("12009"), {(0, 0)}, 3)
    assert (area, footprint.rings, footprint.split) == ({(0, 0), (0, 1)}, 1, False)
    assert drawn(picture("1009"), {(0, 0)}, 1)[0].direction == "none"


def test_shrinks_from_the_peas_edge_too():
    people = picture("111", "190", "113")
    footprint, area = drawn(people, set(people), 9)
    assert (footprint.direction, area) == ("shrink", {(1, 1)})
    footprint, area = drawn(people, set(people), 10)
    assert footprint.population == 10
    assert {(1, 1), (1, 2)} < area


def test_the_keep_reading_spares_the_coast():
    people, coast = picture("5111", "5111"), {(r, c) for r in (0, 1) for c in (0, 1, 2)}
    assert drawn(people, coast, 10, "keep")[1] == {(0, 0), (1, 0)}
    assert drawn(people, coast, 10, "keep")[0].rings == 2
    assert drawn(people, coast, 10)[0].rings == 1


def test_crosses_to_the_nearest_island():
    footprint, area = drawn(picture("4..1.23"), {(0, 3)}, 3)
    assert area == {(0, 3), (0, 5)}
    assert footprint.after(0).tolist() == [False, True, False, False]


def walk(people, area, target, edge):
    """The rules on sets: the area before the last ring, and that ring."""

    def distance(a, b):
        return abs(a[0] - b[0]) + abs(a[1] - b[1])

    def total(squares):
        return sum(people[square] for square in squares)

    grow = total(area) < target
    while total(area) != target:
        if grow:
            gaps = {s: min(distance(s, inside) for inside in area) for s in people.keys() - area}
            ring = {s for s, gap in gaps.items() if gap == min(gaps.values())}
            if total(area | ring) > target:
                return area, ring
        else:
            ring = {s for s in area if sum(distance(s, other) == 1 for other in area) < 4}
            if edge == "keep":
                outside = people.keys() - area
                ring = {s for s in area if any(distance(s, o) == 1 for o in outside)} or ring
            if total(area - ring) < target:
                return area - ring, ring
        area = area ^ ring
    return area, set()


@pytest.mark.parametrize("edge", ["shrink", "keep"])
def test_agrees_with_a_walk_on_sets_and_no_subset_of_the_last_ring_does_better(edge):
    rng = random.Random(8)
    for _ in range(400):
        land = rng.choice([0.3, 0.7, 1])
        squares = [(r, c) for r in range(7) for c in range(8) if rng.random() < land] or [(0, 0)]
        people = {s: rng.choice([0, rng.randint(1, 9), rng.randint(1, 900)]) for s in squares}
        people[squares[0]] += 1
        start = set(
            rng.sample(squares, rng.choice([1, len(squares), rng.randint(1, len(squares))]))
        )
        target = Fraction(rng.randint(1, 2 * sum(people.values())), 2)
        core, ring = walk(people, start, target, edge)
        sums = {sum(people[s] for s in core)}
        for square in ring:
            sums |= {total + people[square] for total in sums}
        footprint, area = drawn(people, start, target, edge)
        assert core | {s for s in ring if not people[s]} <= area <= core | ring
        assert footprint.population == min(total for total in sums if total >= target)


def test_last_ring_against_every_subset():
    rng = random.Random(9)
    for _ in range(300):
        people = [rng.randint(0, rng.choice([5, 5000])) * 3 for _ in range(rng.randint(0, 8))]
        people.append(rng.choice([3, 4, 10**6]))
        need = rng.randint(1, sum(people))
        sums = (sum(people[i] for i in subset) for subset in subsets(range(len(people))))
        kept = least_at_least(np.array(people), need)
        assert np.array(people)[kept].sum() == min(total for total in sums if total >= need)


def test_a_long_ring_with_no_exact_fit():
    # Sums end in 0 or 1, so the least at or above 123,455 is 123,460.
    people = np.array([10 * n for n in range(1, 400)] + [1])
    assert people[least_at_least(people, 123_455)].sum() == 123_460


def facts(footprint):
    arrays = (footprint.start, footprint.ring)
    return (
        (footprint.pea, len(footprint.cells), footprint.target_population, footprint.direction),
        *("".join(str(int(value)) for value in array) for array in arrays),
        (footprint.rings, footprint.split),
        ["".join(str(int(x)) for x in footprint.after(n)) for n in range(footprint.rings + 1)],
    )


def test_a_footprint_tells_how_it_was_drawn_ring_by_ring():
    people, middle = picture("3214215"), {(0, 3)}
    still = drawn(people, middle, 4)[0]
    assert facts(still) == ((1, 7, 4, "none"), "0001000", "0000000", (0, False), ["0001000"])
    # 4, then 7 with the first ring; the second has 2 and 1, and 2 are needed.
    assert facts(drawn(people, middle, 9)[0]) == (
        (1, 7, 9, "grow"),
        "0001000",
        "0210120",
        (2, True),
        ["0001000", "0011100", "0111100"],
    )


@pytest.mark.parametrize(("target", "rings", "split"), [(4, 1, False), ("3.5", 2, True)])
def test_shrinking_splits_a_ring_only_past_the_target(target, rings, split):
    people = picture("111", "141", "111")
    footprint, area = drawn(people, set(people), target)
    assert (area, footprint.rings, footprint.split) == ({(1, 1)}, rings, split)


def test_the_nearest_island_is_found_from_every_cell_of_a_long_coast():
    coast = {(0, col): 1 for col in range(600)}
    for col in (0, 255, 256, 599):
        people = coast | {(2, col): 1, (-3, 300): 1}
        assert drawn(people, set(coast), 601)[1] == {*coast, (2, col)}


def test_long_rings_against_a_table_of_sums():
    rng = random.Random(10)
    for _ in range(60):
        top = rng.choice([4, 60, 3000])
        people = [rng.randint(0, top) * rng.choice([2, 6]) for _ in range(rng.randint(33, 60))]
        people[rng.randrange(33)] += rng.choice([0, 1])
        sums = 1
        for size in people:
            sums |= sums << size
        need = rng.randint(1, sum(people) // rng.choice([1, 1, 20]))
        least = next(total for total in range(need, sum(people) + 1) if sums >> total & 1)
        assert np.array(people)[least_at_least(np.array(people), need)].sum() == least


def test_among_equal_subsets_of_a_ring_the_released_one_is_kept():
    """A released boundary must not move. The checksum is from the first release's code."""
    rng, kept = random.Random(11), []
    for _ in range(400):
        top = rng.choice([2, 5, 40, 900])
        people = [rng.randint(0, top) for _ in range(rng.choice([6, 34, 40, 60, 330]))] + [1]
        kept += least_at_least(np.array(people), rng.randint(1, sum(people))).tolist()
    assert zlib.crc32(bytes(kept)) == 117013901


def test_rings_spread_every_way_and_count_each_cell_once():
    # Rings of 4, 8, 12 and 16 around the middle; the 16 are split.
    people = {(row, col): 1 for row in range(9) for col in range(9)}
    footprint, area = drawn(people, {(4, 4)}, 30)
    steps = [abs(row - 4) + abs(col - 4) for row, col in sorted(people)]
    assert footprint.ring.tolist() == [n if n <= 4 else 0 for n in steps]
    assert len(area) == 30


def test_the_nearest_island_may_lie_up_or_down():
    column = {(row, 0): 1 for row in (0, 4, 6)}
    assert drawn(column, {(4, 0)}, 2)[1] == {(4, 0), (6, 0)}


def test_every_need_keeps_the_released_cells():
    """The checksum is from the first release's code."""
    rng, kept = random.Random(12), []
    for _ in range(24):
        count = rng.choice([34, 38])
        people = np.array([rng.choice([1, 2, 3, rng.randint(1, 30)]) for _ in range(count)])
        for need in range(1, people.sum() + 1):
            kept += least_at_least(people, need).tolist()
    assert zlib.crc32(bytes(kept)) == 2611465323
