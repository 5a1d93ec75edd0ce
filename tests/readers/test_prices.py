from fractions import Fraction

import pytest
from support import problems, source, workbook

from core.planning.money import Prices
from core.project import typed
from core.readers.plans import read_prices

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
    assert read_prices(typed.prices(prices)).value == prices
