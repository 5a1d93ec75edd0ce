"""Shapes on their way to deck.gl."""

import numpy as np
import pytest
import shapely

from ui.maps import layers


def test_a_polygon_is_flat_and_its_holes_are_indexed_by_number():
    ring = shapely.Polygon([(0, 0), (4, 0), (4, 4), (0, 4)], [[(1, 1), (1, 2), (2, 1)]])
    shapes = [shapely.Polygon(), shapely.Polygon([(5, 5), (6, 5), (6, 6)]), ring]
    holed = {"positions": [0, 0, 4, 0, 4, 4, 0, 4, 0, 0, 1, 1, 1, 2, 2, 1], "holeIndices": [10]}
    assert layers.polygons(shapes, 100) == [(1, [5, 5, 6, 5, 6, 6]), (2, holed)]


def test_a_shape_is_thinned_to_its_budget_and_keeps_its_size():
    ((_, flat),) = layers.polygons([shapely.Point(-100, 40).buffer(1, quad_segs=500)], 100)
    assert len(flat) <= 200
    assert shapely.Polygon(np.reshape(flat, (-1, 2))).area == pytest.approx(np.pi, rel=0.01)


def test_separate_lines_are_not_joined():
    lines = shapely.MultiLineString([[(0, 0), (1, 0), (1, 1)], [(5, 5), (6, 6)]])
    ends = [(row["a"], row["b"]) for row in layers.segments([lines], 100)]
    assert ends == [([0, 0], [1, 0]), ([1, 0], [1, 1]), ([5, 5], [6, 6])]


def test_nothing_to_draw():
    assert layers.polygons([], 100) == layers.segments([], 100) == []


def test_a_tooltip_is_never_an_expression():
    tips = [row["t"] for row in layers.marks([(179, 52, (0, 0, 0), "@@=alert")]).data]
    assert [tip.lstrip("\u200b") for tip in tips] == ["@@=alert"]
    assert not tips[0].startswith("@@")


def test_a_hairline_hole_gets_no_outline_and_a_real_one_does():
    hairline, real = shapely.box(1, 1, 2, 1.00001), shapely.box(1, 2, 1.02, 2.02)
    shape = shapely.box(0, 0, 3, 3) - hairline - real
    assert {row["a"][1] for row in layers.segments([shape], 100)} == {0, 2, 2.02, 3}
