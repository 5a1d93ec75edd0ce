"""The band command, and its docket."""

import io
import re
import zipfile

import geopandas
import openpyxl
import pytest
from support import HOSTILE, mentions, of_kind, source

from core import Study
from core.reports import band as band_words
from core.reports.docket import docket
from core.reports.option1 import firmness_label
from core.study import crossings

# PEA 411 has 5,874 people and PEA 410 11,796. A holds 12.5 and 0 blocks, B 1.5 and 0.5, C 0 and 2.
TOTALS = "A,411,7342500\nB,411,881100\nB,410,589800\nC,410,2359200\n"
# B's fractions are worth 883,500: Option 1 makes PEA 410 partial. It may instead fill PEA 411.
GOOD = "incumbent,pea,blocks\nB,411,2\nB,410,partial\n"
BAD = "incumbent,pea,blocks\nB,411,2\nB,410,1\n"


@pytest.fixture
def band(cli, write):
    def run(*proposals, commitments="", flags=("--json",)):
        files = [write(f"p{n}.csv", text) for n, text in enumerate(proposals, 1)]
        files += ["--holdings", write("h.csv", f"incumbent,pea,mhz_pops\n{TOTALS}")]
        files += ["--weights", write("w.csv", "pea,weight\n410,1\n411,1")]
        if commitments:
            files += [
                "--commitments",
                write("c.csv", f"incumbent,option,relinquish\n{commitments}"),
            ]
        return cli("band", *files, *flags)

    return run


def summary(run):
    (record,) = run.records
    peas = {p["pea"]: (p["whole_blocks"], p["partial_blocks"], p["free"]) for p in record["peas"]}
    return {i["incumbent"]: i for i in record["incumbents"]}, peas


def test_option_1_is_the_default(band):
    incumbents, peas = summary(run := band())
    assert (run.status, peas[411], peas[410], peas[1]) == (0, (13, 1, 0), (2, 1, 11), (0, 0, 14))
    assert [(i["option"], i["status"]) for i in incumbents.values()] == [(1, "firm")] * 3
    assert len(peas) == 416


def test_a_proposal_can_put_a_pea_over(band):
    incumbents, peas = summary(run := band(GOOD))
    assert (run.status, next(iter(peas.items()))) == (1, (411, (14, 1, -1)))
    assert (incumbents["B"]["option"], incumbents["B"]["status"]) == (2, "accepted")
    text = band(GOOD, flags=()).out
    assert ") is over its 14 blocks" in text
    assert "A (12 and a partial); B (2)" in text


def test_relinquishing_and_option_3(band):
    incumbents, peas = summary(run := band(GOOD, commitments="a,1,yes\nC,Option 3,"))
    assert (run.status, peas[411], peas[410]) == (0, (14, 0, 0), (0, 1, 13))
    assert [i["given_up"] for i in incumbents.values()] == ["293700", "0", "2359200"]


@pytest.mark.parametrize(("proposals", "commitments"), [([BAD], ""), ([], "B,2,")])
def test_a_rejected_or_missing_proposal_is_unresolved(band, proposals, commitments):
    incumbents, peas = summary(run := band(*proposals, commitments=commitments))
    b = incumbents["B"]
    assert (run.status, b["option"], b["status"], b["outcome"]) == (1, 2, "unresolved", None)
    assert peas[411] == (12, 1, 1)
    assert mentions(run.records[0]["notices"][-1], "PEA 411")


def test_a_commitment_sets_a_proposal_aside_in_the_open(band):
    incumbents, _ = summary(run := band(GOOD, commitments="B,1,"))
    assert incumbents["B"]["partial"]["pea"] == 410
    assert incumbents["B"]["option"] == 1
    assert any(mentions(line, "B", "Option 1", "p1.csv") for line in run.err.splitlines())


@pytest.mark.parametrize(
    ("proposals", "commitments", "pattern"),
    [
        ([GOOD, BAD], "", r"B has 2 proposals: \S*p1.csv and \S*p2.csv"),
        (["pea\n1"], "", "p1.csv.*no column for blocks"),
        ([], "B,4,", 'c.csv, row 2, column option: "4" is not an option'),
        ([], "Z,1,", 'row 2, column incumbent: it names "Z", but'),
        ([], "B,1,\nb,3,", "row 3.*repeated from row 2"),
    ],
)
def test_bad_filings(band, proposals, commitments, pattern):
    run = band(*proposals, commitments=commitments)
    assert (run.status, run.out) == (2, "")
    assert re.search(pattern, run.err)


def test_a_docket_without_geography_says_what_it_lacks(band, tmp_path):
    band(BAD, commitments="C,3,", flags=("--out", out := tmp_path / "d.zip"))
    archive = zipfile.ZipFile(out)
    assert "A's partial block has no shape" in archive.read("README.txt").decode()
    pages = [archive.read(n).decode() for n in archive.namelist() if n.endswith(".html")]
    assert [
        "Firm" in pages[0],
        "Not acceptable." in pages[1],
        "gives up everything" in pages[2],
    ] == [True] * 3


@pytest.fixture(scope="module")
def neighbors(national):
    """Two half blocks across Denver's PEA, which stay as they are, and one about Boulder."""
    name = HOSTILE.replace('"', '""')
    text = f'incumbent,channels,pea,counties\n"{name}",1-A 1-B 2-A,20,\nB,3-A,20,\nC,4-A,20,08013\n'
    return Study(licenses=source(text))


def test_the_docket(neighbors, tmp_path):
    archive = zipfile.ZipFile(io.BytesIO(docket(neighbors, neighbors.band(), ".zip")))
    assert all(re.fullmatch(r"(determinations/)?[\w-]+\.\w+", n) for n in archive.namelist())
    book = openpyxl.load_workbook(io.BytesIO(archive.read("band.xlsx")))
    rows = list(book["Modified licenses"].values)
    assert [row[:5] for row in rows[1:3]] == [
        (HOSTILE, 20, "Denver, CO", "whole", 1),
        (HOSTILE, 20, "Denver, CO", "partial", 1),
    ]
    assert book["Incumbents"]["A2"].data_type == "s"
    layer = geopandas.read_file(archive.extract("modified-licenses.gpkg", tmp_path))
    assert layer.kind.tolist() == ["whole", "partial", "partial", "partial"]
    assert layer.geometry[0].buffer(0.001).covers(layer.geometry[1])
    assert layer["covers"][3].startswith("Boulder County, CO")
    page = archive.read(archive.namelist()[3]).decode()
    assert (page.count("<svg"), "<img" in page, ">Denver</text>" in page) == (2, False, True)
    assert neighbors.grid.fingerprint in page


def test_where_footprints_overlap(neighbors):
    drawn = {n: neighbors.footprint(neighbors.option1(n)) for n in (HOSTILE, "B")}
    (found,) = crossings(drawn)
    assert found.population == drawn["B"].population >= 2_789_669 / 2


def test_the_band_is_no_surer_than_option_1(national):
    """Alone, a PEA license is firm only if no other holder's RSA lies in it."""
    study = Study(licenses=source("incumbent,pea,channels\nA,20,1-A"))
    found = study.band()
    (entry,) = found.incumbents
    assert (entry.firmness, "no_other_rsas" in entry.certainty.assumes) == ("firm", True)
    report = band_words.report(found)
    (risk,) = of_kind("unresolved", report.risks)
    assert mentions(risk.text, "A", "Option 1")
    (row,), _ = report.tables()
    assert row["status"] == firmness_label(study.outlook("A").certainty) != "firm"
    assert mentions(row["status"], "RSA")


def test_the_answer_stays_short_in_a_crowded_band():
    names = [f"The Very Long Name Company {n}" for n in range(20)]
    totals = "".join(f"{name},{pea},{10**7}\n" for name in names for pea in range(405, 416))
    chosen = "".join(f"{name},2\n" for name in names[:9])
    study = Study(holdings=source(f"incumbent,pea,mhz_pops\n{totals}"))
    found = study.band(commitments=source(f"incumbent,option\n{chosen}"))
    assert found.over and found.unresolved
    assert len(f"{band_words.headline(found)} {band_words.doubts(found)}".split()) < 90
