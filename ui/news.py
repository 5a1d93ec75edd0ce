"""What came of the visitor's last action, with the ways to take it back or go on."""

from dataclasses import replace

import streamlit as st

from . import session, widgets
from .session import News
from .session.tab import PAGE


def show(place: str) -> None:
    """Beside a control. The container is always there, so that what follows keeps its place."""
    tab = session.current()
    with st.container():
        if tab.news and tab.news.place == place:
            _draw(tab.news)


def show_missed() -> None:
    """News whose control is no longer on the page, so that no refusal goes unseen."""
    tab = session.current()
    if tab.news and tab.notes.get("news shown") is not tab.news:
        tab.news = replace(tab.news, place=PAGE)
        _draw(tab.news)


def _draw(news: News) -> None:
    tab = session.current()
    tab.notes["news shown"] = news
    if news.is_warning:
        st.warning(news.words, icon=":material/warning:")
    elif news.error:
        widgets.problems(news.words, news.error)
        _buttons(news)
    else:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.text(news.words)
            _buttons(news)


def _buttons(news: News) -> None:
    tab = session.current()
    # Each key is this news's alone, so the second click of a double click finds no button.
    if offer := news.offer:
        st.button(offer.label, f"offer.{id(news)}", on_click=tab.doing(news.place, offer.operation))
    if step := news.step:
        st.button(
            "Undo",
            f"undo.{step.number}",
            on_click=tab.undo,
            args=(news.place, step),
            icon=":material/undo:",
        )
