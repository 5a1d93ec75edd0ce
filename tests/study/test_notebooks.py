"""DataFrames in, and short reprs and DataFrames out."""

from decimal import Decimal
from fractions import Fraction

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from support import ALDER, NATIONAL, mentions, problems, source

from core import Proposal, Study, Work
from core.paths import SAMPLE

TOTALS = pd.DataFrame({"incumbent": "B", "pea": [411, 410], "mhz_pops": [881_100, 589_800]})
SITES = "name,lat,lon\nDenver,39.74,-104.99\nPortland,45.52,-122.68\n"


def figures(study, name):
    return {h.pea: (h.mhz_pops, h.weight) for h in study.holdings(name).peas}


@pytest.mark.parametrize(
    "weights",
    [
        {410: 0.1, 411: Fraction(1, 10**7)},
        {"Valentine, NE": Decimal("0.1"), np.int64(411): 1e-7},
        pd.Series({410: 0.1, 411: 1e-7}),
        pd.DataFrame(
            {"Weight": np.array([0.1, 1e-7], np.float32)}, pd.Index([410, 411], name="PEA")
        ),
        pd.DataFrame({"pea": [410.0, 411.0, np.nan], "weight": [0.1, 1e-7, None]}),
    ],
)
def test_weights_count_as_they_print(weights):
    assert figures(Study(holdings=TOTALS, weights=weights), "B") == {
        410: (589_800, Fraction(1, 10)),
        411: (881_100, Fraction(1, 10**7)),
    }


def test_a_frame_gets_a_files_errors():
    bad = TOTALS.assign(pea=[411, 999])
    as_file = source(bad.to_csv(index=False), "holdings frame.csv")
    (problem,) = problems(Study, holdings=bad)
    assert "row 3, column pea" in problem
    assert [problem] == problems(Study, holdings=as_file)
    assert "1/3" in problems(Study, holdings=TOTALS, weights={410: Fraction(1, 3)})[0]
    assert problems(Study, holdings=pd.DataFrame())[0].startswith("holdings frame.csv")


def test_every_table_may_be_a_frame_and_is_saved_as_it_was_given():
    totals = TOTALS.rename(columns={"mhz_pops": "Amount held"})
    study = Study(holdings=totals, weights={410: 1, 411: 1}, columns={"mhz_pops": "Amount held"})
    totals.loc[0, "Amount held"] = 1
    proposal = pd.DataFrame({"incumbent": "B", "pea": [411, 410], "blocks": [2, "partial"]})
    commitments = pd.DataFrame({"incumbent": ["B"], "option": 2, "relinquish": True})
    (entry,) = study.band(proposal, commitments).incumbents
    assert (entry.result.partial_pea, entry.result.relinquished) == (410, True)
    assert study.best("B", "values", values=pd.Series({410: 0, 411: 3})).score == 6
    opened = Study.open(source(study.to_bytes(Work(proposals=proposal)), "s.zip"))
    assert figures(opened, "B")[411] == (881_100, 1)
    assert opened.read_proposals(*opened.work.proposals) == study.read_proposals(proposal)


def test_the_sample_as_a_frame_is_the_sample(sample):
    study = Study(licenses=pd.read_csv(SAMPLE / "licenses.csv", dtype={"counties": str}))
    assert [(x.incumbent, x.area, x.bands) for x in study.licenses] == [
        (x.incumbent, x.area, x.bands) for x in sample.licenses
    ]


def test_a_geodataframe_keeps_its_coordinate_system(sample):
    corners = (-105.05, 39.68, -104.92, 39.78)
    fields = {"incumbent": ["A"], "channels": [["1-A", "1-B"]], "fid": ["x"]}
    rsa = geopandas.GeoDataFrame(fields, geometry=[shapely.box(*corners)], crs=4269)
    table = "incumbent,channels,west,south,east,north\nA,1-A 1-B,-105.05,39.68,-104.92,39.78\n"
    expected = figures(Study(licenses=source(table)), "A")
    for frame in (rsa.to_crs(3857), pd.DataFrame(rsa)):
        assert figures(Study(licenses=frame), "A") == expected
    unplaced = geopandas.GeoDataFrame(fields, geometry=[shapely.box(*corners)])
    assert "no coordinate system" in problems(Study, licenses=unplaced)[0]
    points = geopandas.GeoDataFrame(geometry=[shapely.Point(-104.99, 39.74)], crs=4269).to_crs(3857)
    assert [site.pea for site in sample.sites(points, sample.option1(ALDER)).sites] == [20]


def results(study, name):
    result = study.option1(name)
    verdict = study.option2(Proposal.of(result))
    drawn = study.footprint_at(ALDER, 20, "0.4")
    comparison = study.compare(study.what_if(without="FAKE-A0005"))
    return {
        "holdings": study.holdings(name),
        "holdings --by-license": study.statement(name),
        "option1": study.outlook(name),
        "complete": study.complete(name),
        "odds --draws 5": study.odds(name, draws=5),
        "best": study.best(name),
        "rank": study.rank_partials(name),
        "repair PROPOSAL": study.repair(verdict.proposal),
        "option2 PROPOSAL": verdict,
        "footprint --pea 20 --fraction 0.4": drawn,
        "footprint --pea 20 --fraction 0.4 --counties": study.counties(drawn),
        "sites SITES": study.sites(source(SITES), result),
        "compare --without FAKE-A0005": comparison,
        "decide --price-per-mhz-pop 0.01": study.decide(name, price_per_mhz_pop="0.01"),
    }


def test_each_result_has_a_short_repr(sample):
    found = results(sample, ALDER)
    result, band = sample.option1(NATIONAL), Study(holdings=TOTALS).band()
    verdict = sample.option2(Proposal.of(result))
    others = [sample, result, result.proof, result.holdings, result.holdings.peas[0], verdict]
    others += [verdict.proposal, sample.prospect(found["option2 PROPOSAL"]), found["rank"][0]]
    others += [band, band.incumbents[0], found["compare --without FAKE-A0005"].incumbents[0]]
    others.append(found["decide --price-per-mhz-pop 0.01"].option1)
    assert [text for text in map(repr, [*found.values(), *others]) if len(text) > 300] == []
    short = repr(Study(holdings=TOTALS, weights={410: 1, 411: 1}).option1("B"))
    assert mentions(short, "Reconfiguration", "B", "1 whole", "74%", "Valentine")
    assert "fictional licenses" in repr(result)


def test_a_frame_is_what_out_writes(sample, cli, write, tmp_path, monkeypatch):
    monkeypatch.setattr(Study, "of", lambda *_, **__: sample)
    proposal = sample.option1(ALDER).to_frame().to_csv(index=False)
    files = {"PROPOSAL": write("p.csv", proposal), "SITES": write("s.csv", SITES)}
    for command, result in results(sample, ALDER).items():
        words = [files.get(word, word) for word in command.split()]
        assert cli(*words, "--incumbent", ALDER, "--out", tmp_path / "out.csv").status == 0
        frame = result.to_frame()
        written = pd.read_csv(tmp_path / "out.csv").drop(columns="file", errors="ignore")
        read = pd.read_csv(write("frame.csv", frame.to_csv(index=False)))
        pd.testing.assert_frame_equal(
            read.drop(columns="file", errors="ignore"), written, check_dtype=False, obj=command
        )
        assert not frame.map(lambda value: isinstance(value, Fraction)).any(axis=None)


def test_a_bands_and_a_reconciliations_frames(national):
    totals = TOTALS.iloc[:1]
    study = Study(holdings=totals, licenses=source("incumbent,pea\nB,411\n"))
    assert study.band().to_frame().set_index("pea").loc[411, "free"] == 12
    assert study.reconcile("B").to_frame()["difference"].tolist() == [881_100 - 293_700]
