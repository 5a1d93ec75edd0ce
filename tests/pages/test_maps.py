"""What the pages send to their maps."""

import re

import numpy as np
import pytest
import shapely
from paging import go, maps, tab, upload, visit, words
from support import ALDER, NATIONAL

from core.output import palette
from core.readers.geography.boundaries import bundled_peas

pytestmark = pytest.mark.usefixtures("national")


def drawn(app):
    (chart,) = maps(app)
    return {layer["id"].split(".")[0]: layer for layer in chart["layers"]}


def polygon(row):
    flat = row["p"]
    if isinstance(flat, dict):
        flat = flat["positions"][: flat["holeIndices"][0]]
    return shapely.Polygon(np.reshape(flat, (-1, 2)))


@pytest.mark.parametrize(
    "page", ["holdings", "option1", "option2", "footprint", "band", "inspector"]
)
def test_a_page_opens_with_one_small_map_of_cheap_layers(page):
    app = visit(page, incumbent=NATIONAL)
    kinds = {layer["@@type"] for layer in drawn(app).values()}
    assert kinds <= {"SolidPolygonLayer", "LineLayer", "TextLayer"}
    assert app.get("deck_gl_json_chart")[0].proto.ByteSize() < 1_200_000
    assert not app.get("vega_lite_chart")
    assert len(app.dataframe) == (page == "band")


def test_a_click_on_a_border_between_held_peas_hits_one():
    rows = drawn(visit("holdings", incumbent=NATIONAL))["peas"]["data"]
    clickable = shapely.STRtree([polygon(row) for row in rows])
    borders = [bundled_peas()[pea].boundary for pea in (20, 21, 24, 32)]
    points = [line.interpolate(n / 40, normalized=True) for line in borders for n in range(40)]
    assert len(set(clickable.query(points, "intersects")[0])) == len(points)


def test_the_footprint_names_its_towns_on_lines_that_need_no_basemap():
    app = visit("footprint", incumbent=ALDER)
    layers = drawn(app)
    assert {"County", "PEA", "scale"} <= layers.keys()
    assert {"Denver", "Golden", "10 km (6.2 mi)"} <= {row["n"] for row in layers["names"]["data"]}
    inside, outside = words(app).split("Town centers in the block")[1].split("Outside it")
    assert ("Denver" in inside, "Boulder" in inside, "Boulder" in outside) == (True, False, True)


def test_replaying_the_rings_keeps_the_camera():
    app = visit("footprint", incumbent=ALDER)
    (last,) = maps(app)
    (first,) = maps(app.slider(key="choice.ring").set_value(0).run())
    assert first["initialViewState"] == last["initialViewState"]
    assert first["layers"] != last["layers"]


def legend(app):
    """The title and the labels of the last map's legend."""
    body = [e.proto.body for e in app.get("html") if e.proto.body.startswith("<small>")][-1]
    return [words.strip() for words in re.findall(r">([^<>]+)<", body) if words.strip()]


def loaded(licenses):
    return upload(visit("data"), "Licenses", ("l.csv", licenses))


@pytest.mark.parametrize("show", ["changes", "odds"])
def test_leaving_a_market_is_told_from_holding_less(show):
    # Two tiny PEAs' halves cannot round New York's up, and leave least white space if added to it.
    rows = "A,1,1-A\nA,411,1-A\nA,410,1-A 1-B 2-A"
    app = go(loaded(f"incumbent,pea,channels\n{rows}"), "option1")
    app.button_group(key="choice.show").set_value(show).run()
    colors = {row["pea"]: tuple(row["c"]) for row in drawn(app)["peas"]["data"]}
    assert (colors[411], colors[410]) == (palette.DARK_RED, palette.PEACH)
    assert legend(app)[1:] == ["Leaves the market (1)", "Holds less (1)", "Partial block (1)"]


def test_a_legend_has_a_title_and_only_the_colors_of_the_region_on_show():
    rows = "A,20,1-A\nA,21,1-A 1-B 2-A\nA,42,1-A 1-B 2-A 2-B"
    app = go(loaded(f"incumbent,pea,channels\n{rows}"), "holdings")
    assert legend(app) == ["Blocks held:", "Under 1", "1 to under 2"]
    app.button_group(key="choice.region").set_value("Hawaii").run()
    assert legend(app) == ["Blocks held:", "2 to under 3"]


def test_a_closeup_names_only_what_it_draws():
    # Van Horn has 5,874 people in all, and no license for a part of it.
    shown = legend(visit("inspector", pea="411"))
    assert shown[:3] == ["People in a cell:", "0", "1+"]
    assert not {"20,000+", "License for part of a PEA", "That place"} & set(shown)

    app = tab(visit("footprint", incumbent=ALDER), "footprint.tab", "Your sites")
    upload(app, "Your sites", ("s.csv", "name,lat,lon\nRoof,39.74,-104.99\nPier,47.61,-122.33"))
    assert [label for label in legend(app) if "site" in label.lower()] == ["Other site"]


def in_view(chart):
    """Whether anything is drawn at the middle of a map, which deck.gl keeps within ±180°."""
    view = chart["initialViewState"]
    longitude = (view["longitude"] + 180) % 360 - 180
    for layer in chart["layers"]:
        if layer["@@type"] == "SolidPolygonLayer" and "p" in layer["data"][0]:
            east = layer["modelMatrix"][12] if "modelMatrix" in layer else 0
            middle = shapely.Point(longitude - east, view["latitude"]).buffer(0.1)
            if any(polygon(row).intersects(middle) for row in layer["data"]):
                return True
    return False


def test_maps_west_of_180_degrees_are_not_blank():
    assert in_view(maps(visit("inspector", lat="52.84", lon="173.18"))[0])
    islands = "incumbent,channels,north,south,west,east\nA,1-A,53.1,51,172.4,-174"
    app = loaded(islands)
    for page in ("holdings", "option1", "footprint"):
        chart = maps(go(app, page))[0]
        assert in_view(chart | {"initialViewState": {"longitude": 173.18, "latitude": 52.84}}), page


def test_the_lower_48_fit_the_map_of_a_narrow_window():
    # At 1024 pixels a map is 564 wide. The coasts are at 124.8° and 66.9° west.
    view = maps(visit("holdings", incumbent=NATIONAL))[0]["initialViewState"]
    half = 564 / 2 * 360 / (512 * 2 ** view["zoom"])
    assert view["longitude"] - half < -124.8 < -66.9 < view["longitude"] + half
