"""All that we use of Streamlit below its public API. requirements.txt caps its version for this."""

from collections.abc import Callable

from streamlit import net_util
from streamlit.cli_util import open_browser
from streamlit.runtime.pages_manager import PagesManager
from streamlit.web.server.server_util import is_url_from_allowed_origins
from streamlit.web.server.starlette import starlette_websocket

__all__ = ["always_run_app_script", "judge_origins_offline", "open_browser"]


def always_run_app_script() -> None:
    """Otherwise a first visit by deep link runs that page alone, without app.py's navigation."""
    _replace(PagesManager, "uses_pages_directory", False)


def judge_origins_offline(is_ours: Callable[[str], bool]) -> None:
    """Where Origin and Host differ, Streamlit would go online to learn this machine's addresses."""
    _replace(net_util, "get_internal_ip", lambda: None)
    _replace(net_util, "get_external_ip", lambda: None)
    _replace(
        starlette_websocket,
        "is_url_from_allowed_origins",
        lambda url: is_url_from_allowed_origins(url) or is_ours(url),
    )


def _replace(owner: object, name: str, value: object) -> None:
    """Setting a name that Streamlit no longer has would do nothing, and nobody would know."""
    if not hasattr(owner, name):
        raise RuntimeError(f"Streamlit has moved {name}; install the version in requirements.txt")
    setattr(owner, name, value)
