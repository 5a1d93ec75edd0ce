from fractions import Fraction

import pytest
from support import holdings

from core.uncertainty.scenarios import Scenarios, as_drawn


def test_each_draw_has_its_own_s_t_and_floors():
    # Blocks are worth 3,000, 1,000 / 3, 2,000 and 500. The steady PEAs hold 300 + 500 of T.
    held = holdings((30, 1, "0.1"), (10, Fraction(1, 3), "1.5"), (10, 2, "0.25"), (5, 1, 2))
    found = Scenarios(held, {2: [1_990_000, 500]}, 2)
    assert {pea: size * found.unit for pea, size in found.size.items()} == {
        1: 3000,
        2: Fraction(1000, 3),
        3: 2000,
    }
    every = (found.counted, *found.drawn)
    assert [(s.peas, s.target * found.unit - 800, found.floors(s)) for s in every] == [
        ((2, 3, 1), Fraction(500, 3), {2: 1}),
        ((3, 1), 0, {2: 2}),
        ((2, 3, 1), Fraction(1, 6), {2: 0}),
    ]
    assert {type(s.target) for s in every} == {int}


def test_uncertain_peas_add_up():
    counts = {1: [100_000], 2: [1_020_000]}
    found = Scenarios(holdings((10, 1, "0.5"), (10, 1, "0.5")), counts, 1)
    assert [(s.target * found.unit, s.floors) for s in found.drawn] == [(120, (0, 1))]


def test_a_count_is_in_khz_pops():
    (held,) = holdings((10, 1, "0.5")).peas
    assert as_drawn(held, {1: [0, 1_250]}, 1).mhz_pops == Fraction(5, 4)


def test_an_uncertain_pea_that_we_count_whole_is_not_in_the_counted_s():
    found = Scenarios(holdings((10, 1, 1), (20, 1, "0.5")), {1: [500_000]}, 1)
    assert (found.counted.peas, found.drawn[0].peas) == ((2,), (1, 2))


@pytest.mark.parametrize("weight", [1, 10**13 + 1, Fraction(10**17 + 1, 10**17)])
def test_t_is_exact_with_thirds_single_khz_and_long_weights(weight):
    held = holdings((10_007, weight, "0.5"), (1, 1, Fraction(1, 300)))
    found = Scenarios(held, {1: [900_000_001]}, 1)
    assert found.drawn[0].target * found.unit == Fraction("900000.001") * weight + Fraction(1, 3)
    assert found.counted.target * found.unit == 500_350 * weight + Fraction(1, 3)
