"""Files out. Each is made only when it is asked for, and one that fails says why."""

import html
import logging
import time
import weakref
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta, timezone
from functools import partial
from typing import Any

import streamlit as st

from core import InputError
from core.output import spreadsheets, tables
from core.server import streamlit_internals

from . import news, session
from .session import News, Tab
from .session.store import HOURS, STORE, Handed
from .session.tab import PAGE

FORMAT_NAMES = {
    ".csv": "CSV",
    ".xlsx": "XLSX",
    ".html": "Printable page",
    ".geojson": "GeoJSON",
    ".gpkg": "GeoPackage",
    ".zip": "Shapefile (zip)",
    ".kml": "KML",
}
MIME_TYPES = {".html": "text/html", ".zip": "application/zip"}
# Each file is fetched once, however often the page is drawn.
_FETCH = """<script>if (window.handed !== "{when}") {{
    window.handed = "{when}";
    Object.assign(document.createElement("a"), {{href: "{url}", download: ""}}).click();
}}</script>"""


def button(
    label: str, name: str, content: Callable[[], bytes], *, saves: bool = False, **options: Any
) -> None:
    """The file is made in the click's own run, so it has whatever was typed before the click.

    If another click cuts that run short, the next one makes it. `saves` says that it is the study.
    """
    tab, key = session.current(), options.pop("key", f"download.{label}")
    st.button(label, key, on_click=tab.notes.update, kwargs={"wanted": key}, **options)
    if tab.notes.get("wanted") == key:
        try:
            with st.spinner("Making the file…", show_time=True):
                data = _made(content)
        except InputError as error:
            tab.news = News(PAGE if saves else key, "That file could not be made.", error.bare())
        else:
            _hand_over(tab, name, data, saves)
        tab.notes.pop("wanted", None)
        receipts()
    if tab.news and tab.news.place == key:
        news.show(key)


def _made(content: Callable[[], bytes]) -> bytes:
    try:
        return content()
    except InputError:
        raise
    except Exception as error:
        logging.getLogger(__name__).exception("A download failed")
        cause = "This is a fault in reconfig39. The server's log has the cause."
        raise InputError(cause) from error


def _hand_over(tab: Tab, name: str, data: bytes, saves: bool) -> None:
    mime = MIME_TYPES.get(name[name.rfind(".") :], "application/octet-stream")
    url, withdraw = streamlit_internals.offer(data, name, mime)
    file = Handed(name, url, len(data), time.time())
    weakref.finalize(file, withdraw)
    STORE.hand(tab.key, file)
    tab.notes["fetch"] = _FETCH.format(when=file.when, url=url)
    if saves:
        tab.mark_saved(file.when)


def give_up() -> None:
    """At the end of a run, on a file whose button the page no longer has."""
    if (tab := session.current()).notes.pop("wanted", None):
        words = "That file was not made, because the page changed first. Ask for it again."
        tab.news = News(PAGE, words, is_warning=True)


def receipts() -> None:
    """Whether the work is saved, and what was handed over. We cannot know what arrived."""
    tab = session.current()
    with tab.notes["receipts"].container(gap="xsmall"):
        if tab.session.is_unsaved:
            st.badge("Unsaved work", icon=":material/edit:", color="orange", help=_kept(tab))
        elif tab.session.saved_at:
            meaning = f"Check that the study arrived, or save it again. {_kept(tab)}"
            st.badge(f"Handed over {_time(tab.session.saved_at)}", color="gray", help=meaning)
        if files := STORE.handed(tab.key):
            links = (
                f'<a href="{file.url}" download>{html.escape(file.name)}</a>, {_time(file.when)}'
                for file in reversed(files)
            )
            said = "<br>".join(["If a file did not arrive, fetch it again:", *links])
            fetch = tab.notes.get("fetch", "")
            st.html(f"<small>{said}</small>{fetch}", unsafe_allow_javascript=True)


def _kept(tab: Tab) -> str:
    if not tab.survives_reload:
        return "The server has no cookie from this browser, so a reload would lose your work."
    return (
        f"The server keeps your work until {HOURS} hours after your last visit, or until it is "
        "restarted. Only a saved study keeps it for good."
    )


def _time(when: float) -> str:
    """On the visitor's own clock."""
    zone = timezone(-timedelta(minutes=st.context.timezone_offset or 0))
    return f"{datetime.fromtimestamp(when, zone):%b %d, %H:%M}"


def menu(
    label: str, stem: Sequence[object], content: Callable[[str], bytes], formats: Sequence[str]
) -> None:
    with st.popover(label, icon=":material/download:"):
        for suffix in formats:
            button(
                FORMAT_NAMES[suffix],
                spreadsheets.file_name(*stem) + suffix,
                partial(content, suffix),
                key=f"download.{label}{suffix}",
                width="stretch",
            )


def table(label: str, stem: Sequence[object], rows: Callable[[], tables.Rows]) -> None:
    menu(label, stem, lambda suffix: spreadsheets.spreadsheet(rows(), suffix), spreadsheets.FORMATS)
