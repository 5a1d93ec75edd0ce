"""Work on one incumbent leaves every other's as it was."""

import pytest
from paging import box, download, go, new_browser, press, tab, upload, visit_as, words

from core import Source, Study

pytestmark = pytest.mark.usefixtures("national")
# A holds one block in Denver, and B two in Tampa and half of one in Denver.
TWO = "incumbent,call_sign,pea,channels\nA,K1,20,1-A 1-B\nB,K2,21,1-A 1-B 2-A 2-B\nB,K3,20,2-A"
DENVER = "PEA 20 (Denver, CO)"


def loaded(browser=None, page="decide"):
    app = upload(visit_as(browser or new_browser(), "data"), "Licenses", ("l.csv", TWO))
    return go(app, page)


def choose(app, name):
    assert not app.sidebar.selectbox[0].set_value(name).run().exception
    return app


def values(app):
    return tab(app, "decide.tab", "Your own values")


def today(app):
    rows = app.table[0].value
    return rows.loc["Value kept + payment", "Today"].replace("\\", "")


def priced(browser=None):
    return upload(loaded(browser), "Prices", ("p.csv", "pea,price\n20,10\n21,10"))


def test_a_value_typed_for_one_incumbent_is_not_anothers():
    app = upload(
        values(priced(browser := new_browser())), "Your values", ("v.csv", "pea,value\n20,700")
    )
    assert (today(app), today(choose(app, "B"))) == ("$700", "$25")
    box(values(app), DENVER).set_value("4").run()
    assert (today(app), today(choose(app, "A"))) == ("$22", "$700")
    assert today(visit_as(browser, "decide")) == "$700"
    assert "every incumbent" in words(tab(app, "decide.tab", "Prices by PEA"))


def test_a_table_that_names_incumbents_serves_each_and_takes_nobody_elses_place():
    app = upload(values(priced()), "Your values", ("v.csv", "incumbent,pea,value\nA,20,7\nB,20,2"))
    upload(values(app), "Your values", ("v.csv", "incumbent,pea,value\nb,20,6\nBee,20,1"))
    assert '"Bee"' in words(app)
    assert (today(app), today(choose(app, "B"))) == ("$7", "$23")
    upload(values(app), "Your values", ("v.csv", "incumbent,pea,value\nBee,20,1"))
    assert ("refused" in words(app), today(app)) == (True, "$23")


def test_one_incumbents_sites_are_not_in_anothers_decision():
    app = tab(choose(loaded(page="footprint"), "B"), "footprint.tab", "Your sites")
    upload(app, "Your sites", ("s.csv", "name,lat,lon\nRoof,39.74,-104.99"))
    assert "Sites lost" in go(app, "decide").table[0].value.index
    assert "Sites lost" not in choose(app, "A").table[0].value.index


def test_two_tabs_type_values_for_two_incumbents_in_turn():
    first = priced(browser := new_browser())
    second = values(choose(visit_as(browser, "decide"), "B"))
    box(values(first), DENVER).set_value("700").run()
    box(second, DENVER).set_value("4").run()
    assert (today(first.run()), today(second)) == ("$700", "$22")


def test_relinquishing_is_one_incumbents_and_is_kept_and_saved():
    app = choose(priced(browser := new_browser()), "B")
    app.checkbox[0].check().run()
    assert visit_as(browser, "decide").checkbox[0].value
    assert Study.open(Source("s.zip", download(app, "Save study"))).project.relinquishing == {"B"}
    press(app, "Take it back")
    assert not app.checkbox[0].value
