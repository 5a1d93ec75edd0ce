import random

import pytest
from readers.licenses.test_uls import header
from readers.licenses.test_uls_markets import (
    A1,
    A2,
    B1,
    BOULDER,
    BOX,
    DENVER,
    MARKET,
    defined,
    drawn,
    licensed,
    mf,
    square,
)
from support import mentions, of_kind, source, uls

from core import Study
from core.grid.store import Grid
from core.readers.licenses.files import read_licenses
from core.study.ledger import Ledger

# People on the grid of block groups.
PEA, IN_DENVER, IN_BOULDER, IN_BOX = 2_789_669, 598_977, 294_431, 227_134
PIPE = [
    *licensed(*mf("", "", A1)),
    header(2)[0],
    ("EN", 2, {6: "L", 8: "Acme", 21: "Suite 4 | Legal", 23: "0000000001"}),
    ("MK", 2, {6: "PEA020", 8: 1}),
    ("MF", 2, {7: 38650, 8: 38700}),
]


def holdings(records, grid):
    study = Study(licenses=source(uls(*records), "u.zip"), grid=grid)
    assert study.incumbents == ("Acme",)
    return study.holdings("Acme")


@pytest.mark.parametrize(
    ("records", "people"),
    [
        (licensed(*defined(1, DENVER, A1)), IN_DENVER),
        (
            licensed(*defined(1, DENVER, A1), *defined(2, BOULDER, A1, B1)),
            IN_DENVER + 2 * IN_BOULDER,
        ),
        (licensed(*defined(1, MARKET, A1, B1), *drawn(2, BOX, A1, flag="E")), 2 * PEA - IN_BOX),
        (licensed(*defined(1, MARKET, A1), *drawn(1, BOX, A2)), PEA + IN_BOX),
        (PIPE, 2 * PEA),
    ],
    ids=["county", "two counties", "exclusion", "same number", "pipe"],
)
def test_partitions_of_denver(records, people, block_groups):
    assert [(h.pea, h.mhz_pops) for h in holdings(records, block_groups).peas] == [
        (20, 50 * people)
    ]


def test_agrees_with_adding_and_removing_each_cell_and_frequency(national):
    grid, rng = Grid(national), random.Random(3)
    cells, counties = grid.cells(20), Ledger([], grid).counties(20)
    places = {MARKET: counties > 0, DENVER: counties == 8031, BOULDER: counties == 8013}
    for _ in range(15):
        records, sides = defined(9, DENVER, B1), {"I": [(places[DENVER], *B1)], "E": []}
        for number in range(1, rng.randint(3, 7)):
            flag, low = rng.choice("IIE"), rng.randrange(38600, 38700, 25)
            span = low, low + rng.choice([25, 50, 100])
            if text := rng.choice([*places, "", "", ""]):
                records += defined(number, text, span, flag=flag)
                inside = places[text]
            else:
                x, y = rng.randint(-10530, -10490) / 100, rng.randint(3950, 3990) / 100
                records += drawn(number, square(x, y, 0.3), span, flag=flag)
                inside = (abs(cells.longitude - x - 0.15) < 0.15) & (
                    abs(cells.latitude - y - 0.15) < 0.15
                )
            sides[flag].append((inside, *span))
        expected = 0
        for mhz in range(38600, 39350, 25):
            on = {f: sum(m for m, a, b in found if a <= mhz < b) > 0 for f, found in sides.items()}
            expected += 25_000 * (on["I"] > on["E"])
        ledger = Ledger(read_licenses(source(uls(*licensed(*records)), "u.zip")).value, grid)
        # A license never overlaps itself, so the readings agree.
        for reading in (ledger, ledger.read_as("sum")):
            assert (reading.khz("Acme", 20) == expected).all()
            counted = sum(part.counted for part in reading.contributions("Acme")[20])
            assert counted == cells.population @ expected
            assert reading.facts("Acme") == []


def checks(grid, *records):
    facts = holdings(licensed(*records), grid).facts
    return [fact.text for fact in of_kind("population", facts)]


def test_a_stated_population_is_compared(block_groups):
    assert not checks(block_groups, *defined(1, DENVER, A1, people=600_158))  # the 2010 Census
    assert not checks(
        block_groups, *defined(1, MARKET, A1, people=PEA), *drawn(1, BOX, A2, people=0)
    )
    (county,) = checks(block_groups, *defined(1, DENVER, A1, B1, people=750_000))
    assert mentions(county, "W1", "750,000", "county 08031", "PEA 20", "598,977")
    whole, excluded = checks(
        block_groups,
        *defined(1, MARKET, A1, B1, people=600_158),
        *drawn(2, BOX, A1, flag="E", people=20_000),
    )
    assert mentions(whole, "600,158", "defined area 1", "PEA 20", "2,789,669")
    assert mentions(excluded, "20,000", "undefined area 2", "PEA 20", "227,134")


def test_approximate_population_is_given_more_room(national):
    assert not checks(national, *defined(1, DENVER, A1, people=750_000))
    (notice,) = checks(national, *defined(1, DENVER, A1, people=1_200_000))
    assert "roughly" in notice
    # A whole PEA's population is exact on any grid.
    assert checks(national, *defined(1, MARKET, A1, people=2_200_000))
