"""The Decide page, without a browser."""

from paging import box, download, new_browser, press, tab, upload, visit, visit_as, words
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
    assert "Payment" not in figures(app).index
    assert "type your own forecast" in words(app)


def test_without_prices_the_answer_has_the_draft_too(national):
    app = visit("decide", incumbent=ALDER, up="none", partial="16")
    assert "in all 4 of its markets under Option 1, and in 4 under Option 2." in words(app)


def test_a_typed_price_gives_dollars_and_survives_a_slip_and_a_reload(national):
    browser = new_browser()
    app = type_price(visit_as(browser, "decide", incumbent=BIRCH), "$0.02")
    payment = f"${3 * DALLAS + HOUSTON:,}"
    assert figures(app).loc["Payment", "Option 3"] == payment
    assert '"abc" is not a number' in words(type_price(app, "abc"))
    assert payment.encode() in download(app, "Download the memo")
    assert visit_as(browser, "decide").text_input[0].value == "0.02"


def test_a_file_that_lacks_a_price_asks_for_it_and_keeps_the_others(national):
    app = upload(visit("decide", incumbent=BIRCH), "Prices", ("p.csv", "pea,price\n8,1000"))
    assert "Still needed: a price for PEA 10 (Houston, TX)" in words(app)
    assert "Payment" not in figures(app).index
    assert b"p.csv has no price for PEA 10" in download(app, "Download the memo")
    type_price(app, "0.02")
    assert figures(app).loc["Payment", "Option 3"] == f"${1500 + HOUSTON:,}"


def test_values_bring_the_break_even_and_its_chart(national):
    app = upload(visit("decide", incumbent=BIRCH), "Prices", ("p.csv", "pea,price\n8,100\n10,100"))
    upload(tab(app, "decide.tab", "Your own values"), "value", ("v.csv", "pea,value\n8,150\n10,9"))
    # Option 1 keeps two blocks in Dallas, worth 300, and Option 3 pays 200.
    assert "Option 1 at 150%" in words(app)
    assert app.get("image")


def test_a_price_typed_for_one_pea_leaves_the_price_for_the_others(national):
    app = type_price(visit("decide", incumbent=BIRCH), "0.02")
    box(app, "PEA 8 (Dallas, TX)").set_value("$1,000").run()
    assert figures(app).loc["Payment", "Option 3"] == f"${1500 + HOUSTON:,}"


def test_two_prices_that_arrive_together_both_count(national):
    app = visit("decide", incumbent=BIRCH)
    box(app, "PEA 8 (Dallas, TX)").set_value("1000")
    type_price(app, "0.02")
    assert figures(app).loc["Payment", "Option 3"] == f"${1500 + HOUSTON:,}"


def test_many_peas_are_priced_a_group_at_a_time(national, monkeypatch):
    monkeypatch.setattr(money, "MOST_BOXES", 1)
    app = visit("decide", incumbent=BIRCH)
    box(app, "PEA 8 (Dallas, TX)").set_value("100").run()
    app.main.selectbox[0].set_value(1).run()
    box(app, "PEA 10 (Houston, TX)").set_value("10").run()
    assert figures(app).loc["Payment", "Option 3"] == "$155"


def test_a_draft_gets_a_column_and_a_partial_block_can_be_relinquished(national):
    app = type_price(visit("decide", incumbent=ALDER, up="none", partial="16"), "0.02")
    assert list(figures(app)) == ["Today", "Option 1", "Option 2", "Option 3"]
    assert figures(app).loc["Payment", "Option 1"] == "$0"
    app.checkbox[0].check().run()
    assert figures(app).loc["Payment", "Option 1"] != "$0"


def test_a_files_rates_show_in_their_boxes_and_a_dash_is_no_figure(national):
    rates = ("p.csv", "pea,price_per_mhz_pop\n8,0.04\nall,0.02")
    app = upload(visit("decide", incumbent=BIRCH), "Prices", rates)
    assert box(app, "PEA 8 (Dallas, TX)").value == "0.04/MHz-pop"
    box(app, "PEA 10 (Houston, TX)").set_value("-").run()
    assert figures(app).loc["Payment", "Option 3"] == f"${6 * DALLAS + HOUSTON:,}"
    box(app, "PEA 8 (Dallas, TX)").set_value("").run()
    assert figures(app).loc["Payment", "Option 3"] == f"${3 * DALLAS + HOUSTON:,}"


def test_the_best_proposal_by_ones_values_is_one_click_and_can_be_undone(national):
    app = type_price(visit("decide", incumbent=BIRCH), "0.01")
    box(tab(app, "decide.tab", "Your own values"), "PEA 10 (Houston, TX)").set_value("90,000,000")
    press(app.run(), "Use the best by my values")
    assert figures(app).loc["Markets kept", "Option 2"] == "2"
    assert 10 in app.session_state.tab.project.drafts[BIRCH].up
    press(app, "Undo")
    assert "Option 2" not in figures(app)


def test_it_leads_to_a_sale(national):
    press(app := visit("decide", incumbent=BIRCH), "Try a sale")
    assert app.session_state["choice.show"] == "what-if"
