"""The bundled backdrop and its camera, against places that any atlas shows."""

import pyproj
import pytest
import shapely

from core.output import backdrop
from core.output.camera import Camera
from core.readers import bundle


def view(pea):
    return Camera.on(backdrop.pea_shapes()[pea], 900, 500)


def test_denver_has_its_towns_and_county_lines():
    found = backdrop.around(20, view(20))
    assert {"Denver", "Boulder", "Castle Rock"} <= {name for name, *_ in found.towns}
    # Sheridan Boulevard parts Denver from Jefferson County.
    assert found.county_lines.distance(shapely.Point(-105.053, 39.72)) < 0.005
    assert found.edge.distance(shapely.Point(-105.053, 39.72)) > 0.1
    assert found.land[20].contains(shapely.Point(-104.99, 39.74))


def test_a_state_line_is_no_county_line_and_a_shore_is_neither():
    found = backdrop.around(19, Camera(-123.3, 45.8, 300, 900, 500))
    bridge, cape = shapely.Point(-122.675, 45.618), shapely.Point(-123.975, 45.487)
    assert found.state_lines.distance(bridge) < 0.01 < found.county_lines.distance(bridge)
    assert min(found.state_lines.distance(cape), found.county_lines.distance(cape)) > 0.1


@pytest.mark.parametrize("pea", [42, 264, 412, 413, 414, 415])
def test_islands_have_land_and_names(pea):
    found = backdrop.around(pea, view(pea))
    assert found.land[pea].area > 0
    assert found.towns


def test_every_pea_has_towns_largest_first():
    assert bundle.towns().keys() == backdrop.pea_shapes().keys()
    for found in bundle.towns().values():
        assert found == sorted(found, key=lambda town: -town.population)


def test_towns_are_in_or_out_by_their_centers():
    inside, outside = backdrop.towns_within(20, shapely.box(-105.4, 39.95, -105.05, 40.25))
    assert (inside[:2], outside[:2]) == (["Boulder", "Longmont"], ["Denver", "Aurora"])


@pytest.mark.parametrize("latitude", [-14.3, 39.7, 70.0])
@pytest.mark.parametrize("scale", [30, 700, 8_000])
def test_the_scale_bar_is_as_long_as_it_says(latitude, scale):
    camera = Camera(-150, latitude, scale, 900, 500)
    words, pixels = camera.scale_bar(480)
    *_, meters = pyproj.Geod(ellps="GRS80").inv(*camera.place(0, 480), *camera.place(pixels, 480))
    assert meters / 1000 == pytest.approx(float(words.split()[0]), rel=0.005)
    assert 50 < pixels <= 140
    assert camera.pixel(*camera.place(7, 480)) == pytest.approx((7, 480))


def test_a_state_line_has_no_gaps():
    found = backdrop.around(1, view(1))
    for longitude in range(-770, -754):  # New York meets Pennsylvania along the 42nd parallel
        assert found.state_lines.distance(shapely.Point(longitude / 10, 42)) < 0.01


def test_state_lines_run_between_states_and_not_along_shores():
    lines = backdrop.state_lines()
    four_corners, miami_beach = shapely.Point(-109.045, 36.999), shapely.Point(-80.13, 25.79)
    assert lines.distance(four_corners) < 0.02 and lines.distance(miami_beach) > 4


def test_no_edge_is_drawn_along_180_degrees():
    halves = shapely.MultiPolygon([shapely.box(179, 51, 180, 52), shapely.box(-180, 51, -179, 52)])
    around = backdrop.around(264, Camera.on(halves, 400, 400), 0, halves)
    assert around.edge.length == pytest.approx(6)


@pytest.mark.parametrize("pea", [20, 1, 411])
def test_on_a_national_map_a_name_is_clear_of_its_own_pea(pea):
    camera = Camera(-96, 38, 10, 620, 400)
    name, area = backdrop.named(pea)
    (((_, *at), _),) = camera.beside([(name, area)], 1)
    x, y = camera.pixel(*at)
    half = 3 * len(name)
    label = shapely.box(*camera.place(x - half, y + 6), *camera.place(x + half, y - 6))
    assert not label.intersects(area)


def test_a_name_does_not_fall_off_the_bottom_of_a_map():
    camera = Camera(-96, 38, 10, 620, 400)
    area = shapely.box(*camera.place(300, 392), *camera.place(304, 388))
    found = camera.beside([("First", area), ("Second", area)], 2)
    assert len(found) == 2
    assert all(camera.pixel(*label[1:])[1] < 394 for label, _ in found)
