"""Tables open with what matters on top, and a click still picks the row that was clicked."""

import json

import pytest
from paging import go, tab, upload, visit

pytestmark = pytest.mark.usefixtures("national")

# In MHz-pops Denver (20) leads Portland (19), and that Van Horn (411). In blocks Van Horn leads.
LICENSES = "incumbent,pea,channels\nA,19,1-A\nA,20,1-A 1-B 2-A\nA,411,1-A\nB,411,2-A 2-B 3-A 3-B"


@pytest.fixture
def app():
    return upload(visit("data"), "Licenses", ("l.csv", LICENSES))


def click(app, row):
    states = app._tree.get_widget_states()
    selection = {"selection": {"rows": [], "columns": [], "cells": [[row, "name"]]}}
    states.widgets.add(id=app.dataframe[0].proto.id, string_value=json.dumps(selection))
    assert not app._run(states).exception
    return app.session_state.tab.choices.pea


def test_the_largest_holding_is_first(app):
    tab(go(app, "holdings"), "holdings.tab", "All PEAs")
    assert app.dataframe[0].value.pea.tolist() == [20, 19, 411]
    app.session_state["holdings.tab"] = "All PEAs"
    assert click(app, 0) == 20


def test_the_fullest_pea_and_the_largest_holder_are_first(app):
    assert go(app, "band").dataframe[0].value.whole_blocks.is_monotonic_decreasing
    peas = tab(app, "band.tab", "All PEAs").dataframe[0].value
    assert peas.free.is_monotonic_increasing
    assert click(app, 0) == peas.pea[0] == 411
