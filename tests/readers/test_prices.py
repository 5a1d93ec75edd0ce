from fractions import Fraction

import pytest
from support import problems, source, workbook

from core.planning.money import Prices
from core.project import typed
from core.readers.plans import read_prices, read_values

CENT = Fraction(1, 100)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('PEA,Price ($)\n20,"$1,200,000.50"\n16,0', Prices({20: Fraction(2400001, 2), 16: 0})),
        ("pea;price\n20;1.200.000,50 USD", Prices({20: Fraction(2400001, 2)})),
        ("Market,Price ($/MHz-pop)\nDenver,$0.01\nAll,0.02", Prices({}, {20: CENT}, 2 * CENT)),
        ("price_per_mhz_pop\n0.01", Prices(everywhere=CENT)),
        ("pea,price,price_per_mhz_pop\n20,5,\n16,,0.01", Prices({20: 5}, {16: CENT})),
        ("pea,price\n20,5\n16,\n19,-\n27,$ -", Prices({20: 5})),  # no price is not a price of zero
    ],
)
def test_prices_as_people_write_them(text, expected):
    assert read_prices(source(text)).value == expected


def test_a_workbooks_prices_are_exact():
    book = workbook(Prices=[["PEA", "Price per MHz-pop"], [20, 0.0095]])
    assert read_prices(source(book, "p.xlsx")).value.per_mhz_pop == {20: Fraction(95, 10000)}


def test_a_row_with_both_prices_says_which_counts():
    loaded = read_prices(source("pea,price,price_per_mhz_pop\n20,5,0.01"))
    assert loaded.value == Prices({20: 5})
    assert "both kinds of price in row 2" in loaded.notices[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pea,price\n20,-5", 'row 2, column price: "-5" is negative'),
        ("pea,price\n20,€5", 'row 2, column price: "€5" is not a number'),
        ("pea,price\n20,5\n20,6", "row 3, column pea: PEA 20 is repeated"),
        ("pea,price\nall,5", "row 2, column price: blocks differ in size"),
        ("pea,price_per_mhz_pop\n,0.01", "row 2, column pea: it is empty"),
        ("pea,price\n20,", "no price in any row"),
        ("price\n5", "no column for pea"),
        ("Mkt,price_per_mhz_pop\n20,0.01", "no column for pea"),
        ("price_per_mhz_pop\n0.01\n0.02", "no column for pea"),
    ],
)
def test_bad_prices_name_their_cause(text, cause):
    (problem,) = problems(read_prices, source(text))
    assert cause in problem


def test_typed_prices_are_read_back_equal():
    prices = Prices({20: Fraction(1234, 1000), 16: 0}, {19: Fraction(1250, 1000)}, CENT / 1000)
    assert read_prices(typed.prices(typed.by_pea(prices), prices.everywhere)).value == prices


@pytest.mark.parametrize(
    ("header", "figure", "expected"),
    [
        ("$/MHz-pop", "0.01", Prices({}, {20: CENT})),
        ("$ per MHz per pop", "0.01", Prices({}, {20: CENT})),
        ("Price (¢/MHz-pop)", "1", Prices({}, {20: CENT})),
        ("Cents per MHz-pop", "1", Prices({}, {20: CENT})),
        ("Price ($M)", "7", Prices({20: 7 * 10**6})),
        ("Price\n,($MM)", "7", Prices({20: 7 * 10**6})),
        ("Price ($000s)", "7", Prices({20: 7_000})),
        ("Price in thousands of dollars", "7", Prices({20: 7_000})),
        ("Block price (USD bn)", "0.5", Prices({20: 5 * 10**8})),
        ("$/block", "7", Prices({20: 7})),
    ],
)
def test_a_stated_unit_is_read(header, figure, expected):
    text = f"PEA,{header}\n20,{figure}"
    assert read_prices(source(text)).value == expected
    if "\n" not in header:  # and also if its user calls the column the price
        assert read_prices(source(text).with_columns({"price": header})).value == expected


def test_a_unit_that_cannot_be_used_is_refused():
    assert "Price (€)" in problems(read_prices, source("pea,Price (€)\n20,5"))[0]
    rates = source("pea,Worth per MHz-pop\n20,5").with_columns({"value": "Worth per MHz-pop"})
    assert "Worth per MHz-pop" in problems(read_values, rates)[0]


def test_values_have_units_and_gaps_as_prices_do():
    text = "pea,Value ($M)\n20,1.5\n16,-\n19,\n27,0"
    assert read_values(source(text)).value == {"": {20: 1_500_000, 27: 0}}


@pytest.mark.parametrize(
    ("text", "expected"),
    [("$1,500", (1500, False)), ("0.01 / MHz-pop", (CENT, True)), ("-", None), (" ", None)],
)
def test_a_typed_amount(text, expected):
    assert typed.amount(text) == expected


def test_a_plain_column_counts_before_a_scaled_one_and_a_letter_alone_is_no_scale():
    text = "pea,Price ($M),Price B,Price\n20,7,9,7000001"
    assert read_prices(source(text)).value == Prices({20: 7_000_001})
