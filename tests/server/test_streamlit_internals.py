"""If one of these fails, Streamlit has moved something: mend core/server/streamlit_internals.py."""

import inspect
from types import SimpleNamespace

import pytest
from streamlit.runtime import pages_manager
from streamlit.web.server import server_util
from streamlit.web.server.starlette import starlette_websocket

from core.server import streamlit_internals


@pytest.mark.parametrize(
    ("module", "use"),
    [
        (pages_manager, "PagesManager.uses_pages_directory is None"),
        (server_util, "net_util.get_internal_ip"),
        (server_util, "net_util.get_external_ip"),
        (starlette_websocket, " is_url_from_allowed_origins("),
    ],
    ids=lambda value: getattr(value, "__name__", value),
)
def test_streamlit_still_reads_what_we_replace(module, use):
    assert use in inspect.getsource(module), f"{module.__name__} no longer uses {use}"


def test_streamlit_still_opens_a_browser_from_a_url():
    assert list(inspect.signature(streamlit_internals.open_browser).parameters) == ["url"]


def test_a_name_that_has_moved_stops_the_server_from_starting(monkeypatch):
    monkeypatch.setattr(streamlit_internals, "net_util", SimpleNamespace())
    with pytest.raises(RuntimeError, match="Streamlit has moved get_internal_ip"):
        streamlit_internals.judge_origins_offline(lambda _: False)
