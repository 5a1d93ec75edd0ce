"""Licenses on the real grid, and the sample."""

import inspect
from fractions import Fraction

import numpy as np
import pytest
import shapely
from support import NATIONAL, mentions, of_kind, problems, source

import core
from core import Study
from core.grid.store import Grid
from core.paths import SAMPLE
from core.readers import bundle

HEADER = "incumbent,channels,pea,counties,north,south,west,east,geometry\n"


def covered(rows, name="A"):
    held = Study(licenses=source(HEADER + rows)).holdings(name)
    return {holding.pea: holding.mhz_pops / 50 for holding in held.peas}


def test_a_rectangle_and_its_polygon_cover_the_points_within_across_peas(national):
    expected = {}
    for pea in (1, 6):
        c = Grid(national).cells(pea)
        inside = (
            (c.latitude >= 40)
            & (c.latitude <= 40.5)
            & (c.longitude >= -75)
            & (c.longitude <= -74.3)
        )
        expected[pea] = c.population[inside].sum()
    assert covered("A,,,,40.5,40,-75,-74.3") == expected
    assert covered(f'A,,,,,,,,"{shapely.box(-75, 40, -74.3, 40.5)}"') == expected


def test_the_edge_is_included(national):
    cells = Grid(national).cells(20)
    at = cells.population.argmax()
    y, x = float(cells.latitude[at]), float(cells.longitude[at])
    assert covered(f"A,,,,{y + 0.001},{y},{x},{x + 0.001}") == {20: cells.population[at]}
    triangle = shapely.Polygon([(x, y), (x + 0.001, y), (x, y + 0.001)])
    assert covered(f'A,,,,,,,,"{shapely.to_wkt(triangle, rounding_precision=-1)}"') == {
        20: cells.population[at]
    }
    assert covered(f"A,,,,{y + 0.001},{y + 1e-9},{x},{x + 0.001}") == {}


def test_areas_across_the_180th_meridian(national):
    c = Grid(national).cells(264)
    expected = {
        264: c.population[((c.longitude > 0) | (c.longitude <= -170)) & (c.latitude <= 54)].sum()
    }
    assert covered("A,,,,54,51,172,-170") == expected
    assert covered('A,,,,,,,,"POLYGON ((172 51, -170 51, -170 54, 172 54, 172 51))"') == expected


def test_counties_divide_their_pea_exactly(national):
    shares = [covered(f"A,,42,{code}").get(42, 0) for code in (15001, 15003, 15005, 15007, 15009)]
    assert sum(shares) == 1_360_301
    assert shares[1] == pytest.approx(953_207, rel=0.005)  # Honolulu County in the 2010 Census


def test_the_gulf_is_worth_zero_with_a_notice(national):
    held = Study(licenses=source(HEADER + "A,,416")).holdings("A")
    assert held.peas == ()
    (fact,) = of_kind("worthless", held.facts)
    assert mentions(fact.text, "PEA 416", "Gulf")


def test_overlap_between_incumbents_has_a_notice(national):
    held = Study(licenses=source(HEADER + "A,1-A,411\nB,1-A,411")).holdings("B")
    assert held.peas[0].mhz_pops == 293_700
    (fact,) = of_kind("shared", held.facts)
    assert mentions(fact.text, "293,700", "PEA 411")


def test_a_held_pea_needs_a_weight():
    study = Study(
        holdings=source("incumbent,pea,mhz_pops\nA,2,5"), weights=source("pea,weight\n1,1", "w.csv")
    )
    (problem,) = problems(study.holdings, "A")
    assert mentions(problem, "w.csv", "PEA 2", "A")


def test_affiliates_merge_before_overlap_is_counted(national):
    affiliates = source("licensee,incumbent\na,Parent\nB,Parent\nNobody,Parent")
    study = Study(
        licenses=source(HEADER + "A,1-A,411\nB,1-A 1-B,411\nC,2-A,411"), affiliates=affiliates
    )
    assert study.incumbents == ("C", "Parent")
    assert study.holdings("Parent").peas[0].blocks == 1
    (fact,) = of_kind("affiliates", study.holdings("C").facts)
    assert mentions(fact.text, "nobody")
    totals = Study(holdings=source("incumbent,pea,mhz_pops\nA,2,5\nB,2,6"), affiliates=affiliates)
    assert totals.holdings("Parent").peas[0].mhz_pops == 11


def test_the_sample_shows_every_case(sample):
    results = [sample.option1(name) for name in sample.incumbents]
    assert {result.outcome for result in results} == {"whole", "rounded_up", "partial"}
    assert {f.direction for f in map(sample.footprint, results) if f} == {"grow", "shrink"}
    assert all(result.proof.proven for result in results)
    national = sample.holdings(NATIONAL)
    assert len(national.fractional) > 300
    assert {h.pea for h in national.peas for c in h.contributions if c.encumbered} == {1, 6}
    assert national.caveats == (
        "fictional licenses",
        "illustrative weights",
        "approximate population",
    )
    (good,), (bad,) = (
        sample.read_proposals(SAMPLE / f"proposal_{n}.csv") for n in ("acceptable", "faulty")
    )
    assert sample.option2(good).acceptable
    assert len({violation.rule for violation in sample.option2(bad).violations}) == 5


def test_the_illustrative_weights_follow_their_formula(sample):
    for pea, weight in sample._inputs.weights.items():
        half = Fraction(1, 200)
        assert (
            (weight - half) ** 4
            <= Fraction(bundle.peas()[pea].population, 10**6)
            <= (weight + half) ** 4
        )


@pytest.mark.parametrize(
    ("incumbent", "pea"),
    [("Fictional Fir Island Telecom", 264), (NATIONAL, 1), ("Fictional Fir Island Telecom", 42)],
)
def test_a_dissolved_shape_is_valid_and_is_its_cells(sample, incumbent, pea):
    footprint = sample.footprint_at(incumbent, pea, "0.45")
    shape, mesh = sample.shape(footprint), sample.grid.mesh(pea)
    assert shape.is_valid
    assert np.abs(shapely.bounds(shape)).max() <= 180
    assert mesh.fishnet.project(shape).area == pytest.approx(
        mesh.area[footprint.final].sum(), rel=1e-6
    )
    large = mesh.area > 1e6
    inside = shapely.intersects_xy(shape, footprint.cells.longitude, footprint.cells.latitude)
    assert (inside != footprint.final)[large].mean() < 0.001


def test_the_released_api_keeps_its_names_and_arguments():
    released = {
        core.Study: "licenses holdings weights affiliates grid progress",
        core.build_grid: "path census peas download boundaries fcc_grid fcc_points columns "
        "progress",
        core.Proposal: "incumbent blocks relinquish",
        Study.holdings: "self incumbent",
        Study.option1: "self incumbent seed solver time_limit",
        Study.read_proposals: "self file incumbent",
        Study.option2: "self proposal",
        Study.complete: "self incumbent up down partial seed time_limit",
        Study.rank_partials: "self incumbent time_limit",
        Study.repair: "self proposal",
        Study.footprint: "self result",
        Study.footprint_at: "self incumbent pea fraction",
        Study.shape: "self footprint",
    }
    for function, names in released.items():
        parameters = inspect.signature(function).parameters
        # A new argument may go anywhere among those that only a keyword can pass.
        kept = [n for n, p in parameters.items() if n in names.split() or p.kind != p.KEYWORD_ONLY]
        assert kept[: len(names.split())] == names.split()
    assert all(hasattr(core, name) for name in core.__all__)


@pytest.mark.parametrize(("typed", "acceptable"), [("1/3", True), ("1/2", False), ("10/31", False)])
def test_an_exact_fraction_can_be_typed_back(typed, acceptable):
    # PEA 411 has 5,874 people, so a third of a block is 195,800 MHz-pops.
    study = Study(holdings=source("incumbent,pea,mhz_pops\nA,411,195800"))
    (proposal,) = study.read_proposals(source(f"pea,blocks\n411,{typed}"))
    assert study.option2(proposal).acceptable is acceptable
