"""The Decide page, without a browser."""

from paging import box, download, new_browser, tab, upload, visit, visit_as, words
from support import ALDER

from core.readers import bundle
from ui import money

BIRCH = "Fictional Birch Broadband"
# It holds a block and a half in Dallas, and half a block in Houston.
DALLAS, HOUSTON = (bundle.peas()[pea].population for pea in (8, 10))


def figures(app):
    return app.table[0].value.map(lambda text: text.replace("\\$", "$"))


def type_price(app, text):
    assert not app.text_input[0].set_value(text).run().exception
    return app


def test_without_prices_it_compares_the_rest_and_asks_for_them(national):
    app = visit("decide", incumbent=BIRCH)
    assert list(figures(app).loc["Markets it leaves"]) == ["0", "1", "2"]
    assert f"{BIRCH} would stay in 1 of its 2 markets under Option 1." in words(app)
    assert "Payment (estimate)" not in figures(app).index
    assert "type your own forecast" in words(app)


def test_without_prices_the_answer_has_the_draft_too(national):
    app = visit("decide", incumbent=ALDER, up="none", partial="16")
    assert "in all 4 of its markets under Option 1, and in 4 under your proposal." in words(app)


def test_a_typed_price_gives_dollars_and_survives_a_slip_and_a_reload(national):
    browser = new_browser()
    app = type_price(visit_as(browser, "decide", incumbent=BIRCH), "$0.02")
    payment = f"${3 * DALLAS + HOUSTON:,}"
    assert figures(app).loc["Payment (estimate)", "Option 3"] == payment
    assert '"abc" is not a number' in words(type_price(app, "abc"))
    assert payment.encode() in download(app, "Download the memo")
    assert visit_as(browser, "decide").text_input[0].value == "0.02"


def test_a_file_that_lacks_a_price_asks_for_it_and_keeps_the_others(national):
    app = upload(visit("decide", incumbent=BIRCH), "Prices", ("p.csv", "pea,price\n8,1000"))
    assert "Still needed: a price for PEA 10 (Houston, TX)" in words(app)
    assert "Payment (estimate)" not in figures(app).index
    type_price(app, "0.02")
    assert figures(app).loc["Payment (estimate)", "Option 3"] == f"${1500 + HOUSTON:,}"


def test_values_bring_the_break_even_and_its_chart(national):
    app = upload(visit("decide", incumbent=BIRCH), "Prices", ("p.csv", "pea,price\n8,100\n10,100"))
    upload(tab(app, "decide.tab", "Your own values"), "value", ("v.csv", "pea,value\n8,150\n10,9"))
    # Option 1 keeps two blocks in Dallas, worth 300, and Option 3 pays 200.
    assert "with Option 1 at 150% of your prices" in words(app)
    assert app.get("vega_lite_chart")


def test_a_price_typed_for_one_pea_leaves_the_price_for_the_others(national):
    app = type_price(visit("decide", incumbent=BIRCH), "0.02")
    box(app, "PEA 8 (Dallas, TX)").set_value("$1,000").run()
    assert figures(app).loc["Payment (estimate)", "Option 3"] == f"${1500 + HOUSTON:,}"


def test_two_prices_that_arrive_together_both_count(national):
    app = visit("decide", incumbent=BIRCH)
    box(app, "PEA 8 (Dallas, TX)").set_value("1000")
    type_price(app, "0.02")
    assert figures(app).loc["Payment (estimate)", "Option 3"] == f"${1500 + HOUSTON:,}"


def test_many_peas_are_priced_a_group_at_a_time(national, monkeypatch):
    monkeypatch.setattr(money, "MOST_BOXES", 1)
    app = visit("decide", incumbent=BIRCH)
    box(app, "PEA 8 (Dallas, TX)").set_value("100").run()
    app.main.selectbox[0].set_value(1).run()
    box(app, "PEA 10 (Houston, TX)").set_value("10").run()
    assert figures(app).loc["Payment (estimate)", "Option 3"] == "$155"


def test_a_draft_gets_a_column_and_a_partial_block_can_be_relinquished(national):
    app = type_price(visit("decide", incumbent=ALDER, up="none", partial="16"), "0.02")
    assert list(figures(app)) == ["Today", "Option 1", "Your proposal", "Option 3"]
    assert figures(app).loc["Payment (estimate)", "Option 1"] == "$0"
    app.checkbox[0].check().run()
    assert figures(app).loc["Payment (estimate)", "Option 1"] != "$0"
