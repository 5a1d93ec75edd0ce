import numpy as np
import pytest
from support import mentions, source

from core import Study
from core.grid.store import Grid
from core.rules.licenses import CHANNELS, Area, License, Rectangle
from core.study.ledger import Ledger

BOX = Rectangle(-105.1, 39.6, -104.8, 39.9)
DENVER_PEA = 2_789_669


@pytest.fixture(scope="module")
def grid(national):
    return Grid(national)


def in_box(cells):
    return (abs(cells.longitude + 104.95) <= 0.15) & (abs(cells.latitude - 39.75) <= 0.15)


def test_both_readings_of_an_rsa_on_a_pea_license(grid):
    channel = (CHANNELS["1-A"],)
    licenses = [
        License("A", Area(20), channel, "W1"),
        License("B", Area(rectangle=BOX), channel, "W2"),
    ]
    net = Ledger(licenses, grid)
    plain = net.read_as("sum")
    inside = in_box(grid.cells(20))
    people = grid.cells(20).people(inside)
    assert net.contributions("A")[20][0].mhz_pops == 50 * (DENVER_PEA - people)
    assert plain.contributions("A")[20][0].mhz_pops == 50 * DENVER_PEA
    assert (net.khz("A", 20) == 50_000 * ~inside).all()
    assert (plain.khz("A", 20) == 50_000).all()
    assert not net.khz("A", 1).any()
    (taken,) = net.facts("A")
    under, shared = plain.facts("A")
    assert (taken.kind, under.kind, shared.kind) == ("encumbered", "encumbered", "shared")
    assert taken.text != under.text  # a plain sum takes nothing out
    for fact in (taken, under, shared):
        assert mentions(fact.text, f"{50 * people:,}", "W1", "PEA 20")
    assert plain.read_as("net").contributions("A") == net.contributions("A")
    assert Ledger(licenses, grid, "sum").facts("A") == [under, shared]


def test_each_cell_has_its_county(grid):
    cells = grid.cells(20)
    towns = {8031: (-104.99, 39.74), 8013: (-105.27, 40.01)}
    counties = Ledger([], grid).counties(20)
    for code, (x, y) in towns.items():
        assert counties[np.hypot(cells.longitude - x, cells.latitude - y).argmin()] == code


@pytest.mark.parametrize(
    ("mhz_pops", "is_named"),
    [("276177230.9", False), ("276177231", True), ("278966899.9", True), ("278966900", False)],
)
def test_a_holding_that_is_rounded_up_is_named(mhz_pops, is_named):
    # A block in Denver is 278,966,900 MHz-pops, and 0.99 of that is 276,177,231.
    study = Study(holdings=source(f"incumbent,pea,mhz_pops\nAcme,20,{mhz_pops}"))
    assert any("0.99 rule" in notice for notice in study.holdings("Acme").notices) == is_named
