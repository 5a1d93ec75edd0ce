"""Sites and counties under a result."""

import json
import random
from fractions import Fraction

import geopandas
import pytest
import shapely
from support import ALDER, layer_bytes, mentions, of_kind, problems, source, subsets

from core import Proposal, Study
from core.grid.store import Grid
from core.planning.sites import near_boundary
from core.reports.sites import sites_report
from core.rules.footprint import draw
from core.rules.model import reconfigurations

# Alder has a whole block in PEAs 16, 19, 20 and 27, and RSAs in the first three.
SITES = {
    "Denver": (39.74, -104.99),  # in its 100 MHz RSA
    "Longmont": (40.17, -105.10),  # in Denver's PEA, far from the RSA
    "Seattle": (47.61, -122.33),  # in an RSA, in a PEA that rounds down
    "Boston": (42.36, -71.06),
    "Atlantic": (35.0, -50.0),
}
TABLE = "name,latitude,longitude\n" + "".join(f"{n},{y},{x}\n" for n, (y, x) in SITES.items())
EXPECTED = {
    "Denver": (20, 200, 200),
    "Longmont": (20, 100, 100),
    "Seattle": (16, 200, 100),
    "Boston": (7, 0, 0),
    "Atlantic": (None, 0, 0),
}


def outcomes(sites):
    return {s["name"]: (s["pea"], s["mhz_before"], s["mhz_after"]) for s in sites}


def test_sites_from_a_table(cli, national, write):
    run = cli("sites", write("s.csv", TABLE), "--incumbent", ALDER, "--json")
    (record,) = run.records
    assert outcomes(record["sites"]) == EXPECTED
    assert record["sites"][0]["name"] == "Seattle"


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".zip"])
def test_sites_from_a_layer(sample, suffix):
    points = [shapely.Point(x, y) for y, x in SITES.values()]
    frame = geopandas.GeoDataFrame({"name": list(SITES)}, geometry=points, crs=4269)
    survey = sample.sites(source(layer_bytes(frame, suffix), f"s{suffix}"), sample.option1(ALDER))
    assert outcomes(map(vars, survey.sites)) == EXPECTED


def test_bad_coordinates_name_their_rows(sample):
    text = "name,lat,lon\nA,139.7,-105\nB,39.7,\nC,north,-105"
    found = problems(sample.sites, source(text, "s.csv"), sample.option1(ALDER))
    assert [p.split(":")[0] for p in found] == [
        "s.csv, row 2, column lat",
        "s.csv, row 3, column lon",
        "s.csv, row 4, column lat",
    ]


def test_a_lost_minus_sign_is_pointed_out(sample):
    survey = sample.sites(source("lat,lon\n39.7,105"), sample.option1(ALDER))
    assert (survey.sites[0].name, survey.sites[0].pea) == ("row 2", None)
    (notice,) = survey.notices
    assert mentions(notice, "file.csv", "1 site", "negative")


def test_counties_and_others_rsas_decide_what_a_site_has(national):
    licenses = (
        "incumbent,channels,pea,counties,north,south,west,east\n"
        "A,1-A 1-B,20,08031,,,,\nA,2-A,20,,,,,\nB,2-A,,,39.75,39.73,-105,-104.98\n"
    )
    study = Study(licenses=source(licenses))
    survey = study.sites(source(TABLE), study.option1("A"))
    before = {site.name: site.mhz_before for site in survey.sites}
    assert (before["Denver"], before["Longmont"]) == (100, 50)


DALLAS, HOUSTON = "Dallas,32.78,-96.80\n", "Houston,29.76,-95.37\n"


def test_keeping_a_site_pins_its_pea(sample):
    # Birch's two halves make one block: Option 1 puts it in Dallas, and Houston goes dark.
    name, sites = "Fictional Birch Broadband", source(f"name,lat,lon\n{DALLAS}{HOUSTON}")
    assert [site.name for site in sample.sites(sites, sample.option1(name)).lost] == ["Houston"]
    kept = sample.keep_sites(sites, name)
    assert (kept.lost, kept.pins.up) == ([], {10})
    assert sample.option2(Proposal.of(kept.result)).acceptable


def test_it_says_which_sites_cannot_be_kept(cli, national, write):
    # Halves in three like PEAs make a block and a half, so one PEA must go: that with one site.
    rows = "Albany,42.65,-73.76\nTroy,42.73,-73.69\nGreenville,34.85,-82.39\n"
    rows += "Louisville,38.25,-85.76\nLyndon,38.26,-85.60\n"
    sites = write("s.csv", f"name,lat,lon\n{rows}")
    run = cli("sites", sites, "--keep", "--incumbent", "Ironwood", "--json")
    lost = [site["name"] for site in run.records[0]["sites"] if site["loses_all"]]
    assert "Greenville" in lost
    assert len(lost) < 3
    assert run.records[0]["keeps_most"] is True


def scattered(sample, rng):
    """Half a block in each of a few PEAs, with sites where people live."""
    rows = ["lat,lon"]
    peas = rng.sample(range(100, 400), rng.randint(3, 6))
    for cells in map(sample.grid.cells, peas):
        homes = rng.choices(range(len(cells)), cells.population.tolist(), k=rng.randint(0, 5))
        rows += [f"{cells.latitude[at]},{cells.longitude[at]}" for at in homes]
    study = Study(licenses=source("incumbent,pea\n" + "".join(f"A,{pea}\n" for pea in peas)))
    return study, source("\n".join(rows)), peas


@pytest.mark.parametrize("seed", [1, 2, 3, 19, 43])
def test_no_proposal_keeps_more_sites(sample, seed):
    study, sites, peas = scattered(sample, random.Random(seed))
    held = study.holdings("A")
    every = (result for raised in subsets(peas) for result in reconfigurations(held, raised))
    fewest = min(len(study.sites(sites, result).lost) for result in every)
    kept = study.keep_sites(sites, "A")
    assert (len(kept.lost), kept.keeps_most) == (fewest, True)


@pytest.mark.parametrize("seed", [1, 2, 3, 19])
def test_no_proposal_that_keeps_the_pins_keeps_more_sites(sample, seed):
    rng = random.Random(seed)
    study, sites, peas = scattered(sample, rng)
    every = [r for raised in subsets(peas) for r in reconfigurations(study.holdings("A"), raised)]
    for up, down, partial in (({peas[0]}, {peas[1]}, None), (set(), {peas[0]}, peas[2])):
        allowed = [
            result
            for result in every
            if all(result.blocks(pea) == 1 for pea in up)
            if not down & result.raised and partial in (None, result.partial_pea)
        ]
        if not allowed:
            (problem,) = problems(study.keep_sites, sites, "A", up=up, down=down, partial=partial)
            assert "No completion" in problem
            continue
        kept = study.keep_sites(sites, "A", up=up, down=down, partial=partial)
        assert kept.result.licenses in [result.licenses for result in allowed]
        assert len(kept.lost) == min(len(study.sites(sites, result).lost) for result in allowed)
        assert (kept.pins.up >= up, kept.pins.down) == (True, down)


def test_commands_keep_the_pins_or_name_the_one_in_the_way(cli, national, write):
    # Birch's two halves, in Dallas (8) and Houston (10), make one block.
    sites, proposal = write("s.csv", f"name,lat,lon\n{HOUSTON}"), write("p.csv", "pea,blocks\n10,7")
    for line in (("sites", sites, "--keep"), ("repair", proposal), ("rank",)):
        stuck = cli(*line, "--incumbent", "Birch", "--down", 8, 10)
    assert mentions(stuck.err, "pinned down", "PEA 8", "PEA 10")
    for line in (("sites", sites, "--keep"), ("repair", proposal)):
        (record,) = cli(*line, "--incumbent", "Birch", "--down", 10, "--json").records
        assert {row["pea"]: row["whole_blocks"] for row in record["peas"]}[10] == 0
    assert "add --keep" in cli("sites", sites, "--incumbent", "Birch", "--up", 8).err


def test_with_too_many_proposals_to_try_it_claims_no_proof(cli, national, write, monkeypatch):
    rows = "Albany,42.65,-73.76\nGreenville,34.85,-82.39\nLouisville,38.25,-85.76\n"
    line = "sites", write("s.csv", f"name,lat,lon\n{rows}"), "--keep", "--incumbent", "Ironwood"
    assert cli(*line, "--json").records[0]["keeps_most"] is True
    monkeypatch.setattr("core.planning.keep_sites.MOST_LISTED", 2)
    assert cli(*line, "--json").records[0]["keeps_most"] is False


def test_of_many_sites_a_terminal_lists_those_that_lose_most(cli, national, write, tmp_path):
    # Under Option 1, Dallas gains and Houston goes dark.
    rows = [f"D{n},32.78,-96.80" for n in range(60)] + [f"H{n},29.76,-95.37" for n in range(30)]
    line = "sites", write("s.csv", "\n".join(["name,lat,lon", *rows])), "--incumbent", "Birch"
    text = cli(*line, "--out", out := tmp_path / "all.csv").out
    assert mentions(text.splitlines()[0], 90, 30, "Option 1", "H0", "H1", "H2")
    assert (text.count("loses all"), text.count("gains")) == (20, 0)
    assert "Of 30 sites that lose any" in text
    assert len(out.read_text("utf-8").splitlines()) == 91


def test_a_footprints_counties_add_up_and_are_exported(cli, national, tmp_path):
    out = tmp_path / "f.geojson"
    (record,) = cli("footprint", "--incumbent", ALDER, "--json", "--out", out).records
    counties = {county["name"]: county for county in record["counties"]}
    assert sum(county["after"] for county in counties.values()) == record["population"]
    denver = counties["Denver County, CO"]
    assert denver["fips"] == "08031"
    assert 0 < denver["before"] < denver["after"] <= denver["population"]
    covers = json.loads(out.read_text("utf-8"))["features"][0]["properties"]["covers"]
    assert f"Denver County, CO: {denver['before']:,} people before" in covers
    for flags in ([], ["--counties"]):
        cli("footprint", "--incumbent", ALDER, *flags, "--out", table := tmp_path / "f.csv")
        assert '"Denver County, CO"' in table.read_text("utf-8")


def test_a_site_that_another_tie_would_cut_off_is_marked(cli, national, write):
    # Louisville's block is whole in one tie and partial in the other. Albany's goes in both.
    sites = write("s.csv", "name,lat,lon\nShelbyville,38.21,-85.22\nAlbany,42.65,-73.76")
    sites = cli("sites", sites, "--incumbent", "Ironwood", "--json").records[0]["sites"]
    assert {s["name"]: (s["loses_all"], s["could_lose_all"]) for s in sites} == {
        "Albany": (True, False),
        "Shelbyville": (False, True),
    }


def test_a_site_near_an_estimated_boundary_is_not_promised(sample, cli, write):
    drawn = sample.footprint(sample.option1(ALDER))
    at = (drawn.final & (drawn.ring == drawn.rings) & (drawn.cells.population > 0)).argmax()
    table = f"{TABLE}Edge,{drawn.cells.latitude[at]},{drawn.cells.longitude[at]}"
    line = "sites", write("s.csv", table), "--incumbent", ALDER
    sites = cli(*line, "--json").records[0]["sites"]
    assert [site["name"] for site in sites if site["near_boundary"]] == ["Edge"]
    report = sites_report(sample.sites(source(table), sample.option1(ALDER)))
    (risk,) = of_kind("sites", report.risks)
    assert mentions(risk.text, "Edge")
    assert risk.text in cli(*line).out


def test_the_ground_near_a_boundary_holds_nine_in_ten_whom_better_counts_move(sample, block_groups):
    rng, better, moved, caught = random.Random(0), Grid(block_groups), 0, 0
    for pea in rng.sample(range(1, 260), 120):
        ours, theirs = sample.grid.cells(pea), better.cells(pea)
        (at,) = rng.choices(range(len(ours)), theirs.population.tolist())
        reach, fraction = rng.uniform(0.04, 0.3), Fraction(rng.randint(3, 89), 100)
        start = abs(ours.latitude - ours.latitude[at]) < reach
        start &= abs(ours.longitude - ours.longitude[at]) < reach
        drawn = draw(ours, start, fraction)
        flips = drawn.final != draw(theirs, start, fraction).final
        share = theirs.population / theirs.population.sum()
        moved += share[flips].sum()
        caught += share[flips & near_boundary(drawn, Fraction(0), "shrink")].sum()
    assert caught > 0.9 * moved > 0
