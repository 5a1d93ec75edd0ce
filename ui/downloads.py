"""Files out. Each is made only when it is asked for, and one that fails says why."""

import logging
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from core import InputError
from core.output import spreadsheets, tables

from . import news, session
from .session import News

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
SECONDS = 180  # after which Streamlit's page stops waiting for a file


def button(
    label: str,
    name: str,
    content: Callable[[], bytes],
    *,
    place: str = "",
    made: Callable[[], None] | None = None,
    **options: Any,
) -> None:
    """`made` runs once the file exists. A failure shows at `place`, or else beside the button.

    Streamlit makes the file outside the page's run, and would show no cause for a failure. So the
    click's run waits for the file, and then draws whatever came of it.
    """
    tab, key = session.current(), options.pop("key", f"download.{label}")

    def make() -> bytes:
        try:
            data = _in_time(content)
            if made:
                made()
        except InputError as error:
            tab.news = News(place or key, "That file could not be made.", error)
            raise
        finally:
            tab.file_made.set()
        return data

    def wait() -> None:
        tab.file_made.wait(SECONDS)
        tab.file_made.clear()

    mime = MIME_TYPES.get(name[name.rfind(".") :], "application/octet-stream")
    st.download_button(label, make, name, mime, key=key, on_click=wait, **options)
    if not place and tab.news and tab.news.place == key:
        news.show(key)


def _in_time(content: Callable[[], bytes]) -> bytes:
    start = time.monotonic()
    try:
        data = content()
    except InputError:
        raise
    except Exception as error:
        logging.getLogger(__name__).exception("A download failed")
        raise InputError(
            "This is a fault in reconfig39. The server's log has the cause."
        ) from error
    if time.monotonic() - start > SECONDS:
        raise InputError(
            f"It took longer than the {SECONDS} seconds that a page waits. Try again, which is "
            "often quicker, or use the command line."
        )
    return data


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
