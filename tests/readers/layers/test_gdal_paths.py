"""Windows shares, as far as another system can try them."""

import sqlite3
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath

import geopandas
import pytest
import shapely
from pyogrio.util import vsi_path
from support import layer_bytes, not_on_windows

from core.readers.layers import frames
from core.readers.layers.gdal_paths import is_plain, sqlite_uri
from core.readers.source import Source


@pytest.fixture(scope="module")
def package():
    frame = geopandas.GeoDataFrame({"n": [7]}, geometry=[shapely.Point(-105, 39)], crs=4269)
    return layer_bytes(frame, ".gpkg")


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\server\maps\a b.gpkg"), "file:////server/maps/a%20b.gpkg"),
        (PureWindowsPath(r"\\?\UNC\server\maps\a.gpkg"), "file:////server/maps/a.gpkg"),
        (PureWindowsPath(r"C:\maps\#1.gpkg"), "file:///C:/maps/%231.gpkg"),
        (PureWindowsPath(r"\\?\C:\maps\a.gpkg"), "file:///C:/maps/a.gpkg"),
        (PurePosixPath("/maps/why? 5%.gpkg"), "file:///maps/why%3F%205%25.gpkg"),
    ],
)
def test_a_uri_names_no_host(path, uri):
    assert sqlite_uri(path) == uri


@not_on_windows("Windows would look for a real server")
def test_sqlite_opens_a_path_in_the_form_of_a_share(package, write):
    """Linux reads //tmp/x/a.gpkg as a local file, where Windows sees the server "tmp"."""
    share = PureWindowsPath(f"/{write('a.gpkg', package)}")
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect(share.as_uri(), uri=True)
    with closing(sqlite3.connect(f"{sqlite_uri(share)}?immutable=1", uri=True)) as opened:
        assert opened.execute("SELECT n FROM layer").fetchall() == [(7,)]


@pytest.mark.parametrize("name", ["a.gpkg", "a b #1.gpkg", "a!b.gpkg", "a;b.gpkg"])
def test_a_share_is_plain_only_if_pyogrio_leaves_it_alone(name):
    share = PureWindowsPath(r"\\server\maps", name)
    assert is_plain(share) == (vsi_path(str(share)) == str(share))


def test_an_odd_name_is_read_where_links_are_forbidden(package, write, monkeypatch):
    def forbidden(*_):
        raise OSError("A required privilege is not held by the client")

    monkeypatch.setattr(Path, "symlink_to", forbidden)
    assert frames.read_layer(Source(str(write("a!b.gpkg", package))))["n"].tolist() == [7]
