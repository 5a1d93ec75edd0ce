import math
import random
from dataclasses import replace
from statistics import fmean, quantiles

import numpy as np
import pytest

from core.grid.store import Grid, squares
from core.rules.licenses import CHANNELS, Area, License, Rectangle
from core.rules.model import Holding
from core.study.ledger import Estimator, Ledger
from core.uncertainty.edges import REACHES, Pull, Spread, measure
from core.uncertainty.error_model import MODELS, Model

DENVER = 20
DOWNTOWN = Area(rectangle=Rectangle(-105.10, 39.62, -104.85, 39.85))
WHOLE = Area(DENVER)
COUNTY = Area(DENVER, ("08031",))


def held(area, channel="1-A", incumbent="A"):
    return License(incumbent, area, (CHANNELS[channel],))


@pytest.fixture(scope="module")
def grid(national):
    return Grid(national)


def draw_counts(ledger, draws, source=None):
    reached = [Holding(pea, "", 0, 1, 0) for pea in ledger.contributions("A")]
    found = [
        replace(e, source=source or e.source) for e in Estimator(ledger).estimates("A", reached)
    ]
    return {e.holding.pea: e.draw(draws) for e in found if e.has_error}


def drawn(grid, *licenses, draws=200, overlap="net", method=None):
    return draw_counts(Ledger(licenses, grid, overlap), draws, method)


def labeled(grid, method):
    other = Grid(grid.path)
    other.peas = {pea: replace(record, method=method) for pea, record in grid.peas.items()}
    return other


def width(counts):
    low, _, high = quantiles(counts)
    return high - low


def counted(ledger, pea):
    return sum(part.counted for part in ledger.contributions("A").get(pea, []))


def by_brute_force(row, col, people, khz):
    level = (khz - khz.min()) / np.ptp(khz)
    pull, near, lumps, wide = np.zeros(2), 0, 0, 0
    for at in np.flatnonzero(people):
        distance = np.maximum(abs(row - row[at]), abs(col - col[at]))
        reach = next((r for r in REACHES if (people[distance <= r] > 0).sum() > 1), REACHES[-1])
        close, far = (level[distance <= r] - level[at] for r in (reach, REACHES[-1]))
        pull += people[at] * np.array([close.mean(), far.mean()])
        near += people[at] * (close**2).mean()
        lumps += people[at] ** 2 * (close**2).mean()
        wide += people[at] * far.mean() ** 2
    whole = people @ (level - np.average(level, weights=people)) ** 2
    return [people @ level, *pull, 1, near, lumps, near**2, wide, whole**2]


@pytest.mark.parametrize("populated", [0.005, 0.05, 0.9])
@pytest.mark.parametrize("seed", range(3))
def test_edges_against_brute_force(seed, populated):
    rng = np.random.default_rng(seed)
    row, col = np.nonzero(rng.random((20, 90)) < 0.8)
    people = rng.integers(1, 5000, len(row)) * (rng.random(len(row)) < populated)
    khz = 50_000 * (1 + ((abs(col - 50) < 8) & (row > 4))) + 25_000 * (abs(col - row - 35) < 3)
    edges = measure(row + 700, col + 90, people, khz)
    found = [edges.count, *edges.pull, *edges.spread]
    assert found == pytest.approx(by_brute_force(row, col, people, khz))


@pytest.mark.parametrize("step", [1, -1], ids=["as stored", "backwards"])
def test_many_peas_at_once_are_each_peas_cells(grid, step):
    peas, other = [411, DENVER, 300], Grid(grid.path)
    other.query = lambda sql: {name: rows[::step] for name, rows in grid.query(sql).items()}
    for pea, found in zip(peas, squares(other, peas), strict=True):
        cells = grid.cells(pea)
        assert np.array_equal(found, [cells.row, cells.col, cells.population])


@pytest.mark.parametrize(
    "licenses",
    [
        [held(WHOLE)],
        [held(WHOLE), held(DOWNTOWN, "2-A", "B")],
        [held(WHOLE), held(DOWNTOWN)],
        [held(COUNTY), held(Area(DENVER, without=(COUNTY,)), "2-A")],
    ],
    ids=["whole", "an RSA on another channel", "its own RSA", "parts that add up"],
)
def test_the_same_bandwidth_in_every_cell_has_no_error(grid, licenses):
    assert drawn(grid, *licenses) == {}


def test_the_fccs_own_grid_has_no_error(grid):
    assert drawn(labeled(grid, "fcc"), held(DOWNTOWN)) == {}


def test_anothers_rsa_makes_a_whole_pea_uncertain_unless_licenses_are_summed(grid):
    licenses = held(WHOLE), held(DOWNTOWN, incumbent="B")
    assert width(drawn(grid, *licenses)[DENVER]) > 0
    assert drawn(grid, *licenses, overlap="sum") == {}


def test_draws_do_not_depend_on_order_number_or_other_peas(grid):
    dallas = held(Area(rectangle=Rectangle(-97.0, 32.6, -96.6, 33.0)))
    licenses = [held(DOWNTOWN), held(COUNTY, "2-A"), held(WHOLE, "3-A"), dallas]
    first = drawn(grid, *licenses)
    assert len(first) == 2
    assert drawn(grid, *reversed(licenses)) == first
    assert drawn(grid, *licenses, draws=7) == {pea: found[:7] for pea, found in first.items()}
    assert drawn(grid, *licenses[:3]) == {DENVER: first[DENVER]}


def test_a_sliver_may_be_nobody_and_its_complement_everybody(grid):
    cells = grid.cells(DENVER)
    at = np.flatnonzero(cells.population == 1)[0]
    x, y = cells.longitude[at], cells.latitude[at]
    sliver = Area(rectangle=Rectangle(x - 0.001, y - 0.001, x + 0.001, y + 0.001))
    everybody = 50_000 * grid.peas[DENVER].population
    inside = drawn(grid, held(sliver))[DENVER]
    outside = drawn(grid, held(WHOLE), held(sliver, incumbent="B"))[DENVER]
    assert min(inside) == 0 < max(inside)
    assert min(outside) < max(outside) == everybody
    assert all(count % 50_000 == 0 for count in inside + outside)


def test_an_rsa_over_cells_that_we_take_for_empty_may_have_people(grid):
    cells = grid.cells(DENVER)
    at = np.flatnonzero(cells.population == 0)[0]
    x, y = cells.longitude[at], cells.latitude[at]
    ledger = Ledger([held(Area(rectangle=Rectangle(x, y, x + 0.001, y + 0.001)))], grid)
    assert counted(ledger, DENVER) == 0 < max(draw_counts(ledger, 50)[DENVER])


def test_errors_are_students_t_around_the_count(grid, monkeypatch):
    monkeypatch.setitem(MODELS, "zip areas", Model(Pull(0, 0), Spread(1000**2, 0, 0, 0, 0, 0)))
    ledger = Ledger([held(DOWNTOWN), held(DOWNTOWN, "2-A"), held(WHOLE, "3-A")], grid)
    counts = np.array(draw_counts(ledger, 20_000)[DENVER], float)
    errors = (counts - counted(ledger, DENVER)) / 100_000 / 1000
    # From a table of t with 4 degrees of freedom.
    for t, share in {-2.132: 0.05, 0: 0.5, 0.741: 0.75, 3.747: 0.99}.items():
        assert np.mean(errors < t) == pytest.approx(share, abs=3 * math.sqrt(share / 20_000))


def test_an_edge_through_a_city_is_less_sure_than_one_around_it(grid):
    around = Area(rectangle=Rectangle(-105.7, 39.1, -104.2, 40.6))
    assert width(drawn(grid, held(DOWNTOWN))[DENVER]) > 2 * width(drawn(grid, held(around))[DENVER])


def test_finer_sources_are_surer(grid):
    town = held(Area(rectangle=Rectangle(-104.4, 39.5, -104.0, 39.9)))
    methods = ["blocks", "block groups", "points"]
    blocks, groups, points = (width(drawn(labeled(grid, m), town)[DENVER]) for m in methods)
    assert 0 < blocks < groups < points


def test_a_supposed_source_replaces_any_but_the_fccs(grid):
    supposed = drawn(grid, held(DOWNTOWN), method="blocks")
    assert supposed == drawn(labeled(grid, "blocks"), held(DOWNTOWN)) != drawn(grid, held(DOWNTOWN))
    assert drawn(labeled(grid, "fcc"), held(DOWNTOWN), method="blocks") == {}


def test_block_groups_respect_county_lines_as_blocks_do(grid):
    groups, blocks = labeled(grid, "block groups"), labeled(grid, "blocks")
    assert drawn(groups, held(COUNTY)) == drawn(blocks, held(COUNTY))
    assert drawn(groups, held(DOWNTOWN)) != drawn(blocks, held(DOWNTOWN))


def test_nine_in_ten_real_counts_are_within_the_middle_90_percent(grid, block_groups):
    rng, licenses = random.Random(0), []
    for pea in rng.sample(range(1, 298), 80):
        cells = grid.cells(pea)
        at = rng.choices(range(len(cells)), cells.population.tolist())[0]
        x, y = cells.longitude[at], cells.latitude[at]
        west, south, east, north = (rng.uniform(0.05, 0.5) for _ in range(4))
        area = Area(rectangle=Rectangle(x - west, y - south, x + east, y + north))
        licenses.append(License("A", area))
    truth = Ledger(licenses, Grid(block_groups))
    middles = {pea: sorted(found)[10:-10] for pea, found in drawn(grid, *licenses).items()}
    within = fmean(found[0] <= counted(truth, pea) <= found[-1] for pea, found in middles.items())
    assert 0.85 < within < 0.98
