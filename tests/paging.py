"""Driving pages without a browser."""

import json
from unittest.mock import patch

import streamlit as st
from streamlit.testing.v1 import AppTest

from core.paths import ROOT
from core.server import cookie, streamlit_internals


def visit(page, **query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
    app.query_params.update(query)
    return go(app.run(), page)


def visit_as(browser, page, **query):
    """In a new tab of the browser that has these cookies."""
    with patch.object(type(st.context), "cookies", browser):
        return visit(page, **query)


def new_browser():
    return {cookie.NAME: cookie.new_key()}


def download(app, label, last=False):
    """The file that a click hands over. None if it could not be made."""
    with patch.object(streamlit_internals, "offer", wraps=streamlit_internals.offer) as offer:
        buttons = [button for button in app.button if button.label == label]
        assert not buttons[-1 if last else 0].click().run().exception
    return offer.call_args and offer.call_args.args[0]


def edit(app, rows):
    """Change cells of the page's first table editor, which AppTest cannot. Rows go by index."""
    table = next(table for table in app.dataframe if table.proto.editing_mode)
    states = app._tree.get_widget_states()
    changes = {"edited_rows": rows, "added_rows": [], "deleted_rows": []}
    states.widgets.add(id=table.proto.id, string_value=json.dumps(changes))
    assert not app._run(states).exception
    return app


def box(app, label):
    return next(box for box in app.text_input if box.label == label)


def go(app, page):
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception
    return app


def words(app):
    texts = [
        e.value
        for kind in ("text", "info", "warning", "error", "caption", "markdown")
        for e in app.get(kind)
    ]
    return " ".join([*texts, *(element.proto.body for element in app.get("html"))])


def press(app, label):
    next(button for button in app.button if button.label.split(" `")[0] == label).click().run()
    assert not app.exception


def maps(app):
    return [json.loads(chart.proto.json) for chart in app.get("deck_gl_json_chart")]


def tab(app, key, name):
    app.session_state[key] = name
    assert not app.run().exception
    return app


def upload(app, label, *files):
    """Each file is a name and its text or bytes."""
    drop = next(drop for drop in app.file_uploader if label in drop.label)
    given = [
        (n, c if isinstance(c, bytes) else c.encode(), "application/octet-stream") for n, c in files
    ]
    drop.set_value(given if drop.proto.multiple_files else given[0])
    assert not app.run().exception
    return app
