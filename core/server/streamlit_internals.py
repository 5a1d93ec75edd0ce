"""All that we use of Streamlit below its public API. requirements.txt caps its version for this."""

import secrets
from collections.abc import Callable
from typing import Any

from streamlit import net_util, runtime
from streamlit.cli_util import open_browser as open_browser
from streamlit.runtime.pages_manager import PagesManager
from streamlit.runtime.scriptrunner_utils.script_run_context import get_script_run_ctx
from streamlit.web.server.server_util import is_url_from_allowed_origins
from streamlit.web.server.starlette import starlette_websocket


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


def session_id() -> str:
    return run.session_id if (run := get_script_run_ctx(suppress_warning=True)) else ""


def is_open(session: str) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(session) is True


def release_upload(file_id: str) -> None:
    """Streamlit would keep it for as long as the tab is open. Its own chat input does this too."""
    run: Any = get_script_run_ctx()
    run.uploaded_file_mgr.remove_file(run.session_id, file_id)


def release_old_widgets() -> None:
    """At the end of a run. Streamlit would keep every callback it has seen, with its arguments."""
    run: Any = get_script_run_ctx()
    known = run.session_state._state._new_widget_state.widget_metadata
    for widget in known.keys() - run.shared.widget_ids_this_run.snapshot():
        del known[widget]


def offer(data: bytes, name: str, mime: str) -> tuple[str, Callable[[], None]]:
    """A file's address, relative to any page, and the function that withdraws it.

    Streamlit keeps a file while some session shows it, and forgets what a session shows as each
    of its runs starts. So this one is held by a session that does not exist, and never runs.
    """
    files, holder = runtime.get_instance().media_file_mgr, secrets.token_hex()
    url = files.add(data, mime, holder, name, is_for_static_download=True)
    with files._lock:
        held = files._files_by_session_and_coord
        held[holder][holder] = held[session_id()].pop(holder)
    return url.lstrip("/"), lambda: files.clear_session_refs(holder)


def drop_withdrawn() -> None:
    if runtime.exists():
        for _ in range(2):  # the first only marks them
            runtime.get_instance().media_file_mgr.remove_orphaned_files()


def let_go(session: str) -> None:
    """Of all that its last page holds. An open tab is drawn anew, and a closed one is ended."""
    if not runtime.exists():
        return
    server = runtime.get_instance()

    def on_its_loop() -> None:
        if found := server._session_mgr.get_active_session_info(session):
            found.session.request_rerun(found.session._client_state)
        else:
            server.close_session(session)
            server._session_mgr.list_sessions()  # only this drops those that have timed out

    server._get_async_objs().eventloop.call_soon_threadsafe(on_its_loop)


def _replace(owner: object, name: str, value: object) -> None:
    """Setting a name that Streamlit no longer has would do nothing, and nobody would know."""
    if not hasattr(owner, name):
        raise RuntimeError(f"Streamlit has moved {name}; install the version in requirements.txt")
    setattr(owner, name, value)
