"""ULS files, the web search's table and shapefiles, uploaded on the Data page."""

import pandas as pd
import pytest
from paging import go, upload, visit, words
from readers.layers.test_layers import FRAME
from readers.layers.test_shapefiles import parts
from readers.licenses.test_in_force import SEARCH, TUESDAY, WEEKLY, dated, second
from support import zipped

from core.readers import bundle

pytestmark = pytest.mark.usefixtures("national")
CANCELS = dated("daily.zip", TUESDAY, *second(status="C"))


def load(app, *files):
    return upload(app, "icenses", *((file.name, file.data) for file in files))


def holds(app, channels, pea):
    return f"{50 * channels * bundle.peas()[pea].population:,} MHz-pops" in words(
        go(app, "holdings")
    )


def test_a_daily_file_is_added_to_the_weekly_one():
    app = load(visit("data"), CANCELS)
    assert "only together with a weekly one" in words(app)
    load(app, WEEKLY, dated("quiet.zip", TUESDAY))
    assert holds(app, 2, 411)
    load(go(app, "data"), CANCELS)
    assert "left out W2 (canceled)" in words(app)
    assert holds(app, 1, 411)


def test_the_web_search():
    app = upload(visit("data"), "icenses", ("search.csv", SEARCH))
    assert "left out L000000001 (lease)" in words(app)
    assert holds(app, 2, 20)


def test_a_shapefile_whose_parts_differ(tmp_path):
    dbf = parts(tmp_path, pd.concat([FRAME] * 2))["a.dbf"]
    file = zipped(parts(tmp_path, FRAME) | {"a.dbf": dbf})
    app = upload(visit("data"), "icenses", ("a.zip", file))
    assert "1 shape in its .shp file but 2 rows" in words(app)
