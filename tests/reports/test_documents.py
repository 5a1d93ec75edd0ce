"""The statement, the notice and the determination, as the commands give them."""

import csv
import io
import zipfile
from fractions import Fraction
from html.parser import HTMLParser

import openpyxl
import pytest
from support import HOSTILE, source

from core import Study
from core.reports.docket import docket
from core.reports.holdings import statement_page
from core.reports.option1 import notice

DENVER, SEATTLE = 2_789_669, 3_792_218  # people
HEADER = "incumbent,call_sign,channels,pea,north,south,west,east\n"
CITY = "39.78,39.68,-105.05,-104.92"
# Rival's RSA lies in Ours' Denver license. Far has nothing to do with either.
LICENSES = f"""{HEADER}Ours,OURS1,1-A 1-B 2-A,20,,,,
Ours,OURS2,3-A,16,,,,
Ours,GULF1,3-A,416,,,,
Rival,RIVAL1,1-A,,{CITY}
Rival,RIVAL2,5-A,20,,,,
Far,FAR1,1-A,19,,,,
"""


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self._words = set(), []
        self.feed(html.decode())
        self.text = " ".join(" ".join(self._words).split())

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self._words.append(data)


@pytest.fixture(scope="module")
def study(national):
    return Study(licenses=source(LICENSES))


@pytest.fixture
def run(cli, write, national):
    licenses = write("licenses.csv", LICENSES)
    return lambda *arguments: cli(*arguments, "--licenses", licenses)


@pytest.fixture(scope="module")
def city(study):
    """The people in Rival's RSA, from the cells themselves."""
    cells = study.grid.cells(20)
    inside = (abs(cells.latitude - 39.73) <= 0.05) & (abs(cells.longitude + 104.985) <= 0.065)
    return cells.people(inside)


def test_a_deduction_names_its_call_sign_and_holder(run, city):
    (record,) = run("holdings", "--by-license", "--incumbent", "Ours", "--json").records
    seattle, denver = record["licenses"]
    assert (seattle["call_sign"], seattle["gross"], seattle["deductions"]) == (
        "OURS2",
        50 * SEATTLE,
        [],
    )
    assert (denver["pea"], denver["gross"], denver["estimated"]) == (20, 150 * DENVER, False)
    (taken,) = denver["deductions"]
    assert (taken["call_sign"], taken["holder"], taken["estimated"]) == ("RIVAL1", "Rival", True)
    assert (taken["mhz_pops"], denver["mhz_pops"]) == (50 * city, 150 * DENVER - 50 * city)
    text = run("holdings", "--by-license", "--incumbent", "Ours").out
    assert "less RIVAL1" in text and f"-{50 * city:,}" in text and "worth zero: GULF1" in text


@pytest.mark.parametrize("overlap", ["net", "sum"])
def test_the_samples_statements_add_up(national, overlap):
    sample = Study(overlap=overlap)
    for name in sample.incumbents:
        statement, held = sample.statement(name), sample.holdings(name)
        sums = {a.pea: sum(line.mhz_pops for line in a.lines) for a in statement.peas}
        assert {pea: n for pea, n in sums.items() if n} == {h.pea: h.mhz_pops for h in held.peas}
        assert sum(account.fractional_value for account in statement.peas) == held.fractional_value


def test_official_totals_get_a_line_of_their_own(run, write, tmp_path, city):
    totals = write("h.csv", "incumbent,pea,mhz_pops\nOurs,20,400000000\nOurs,19,7")
    flags = ("holdings", "--by-license", "--incumbent", "Ours", "--holdings", totals)
    (record,) = run(*flags, "--json", "--out", out := tmp_path / "s.csv").records
    assert {d["pea"]: d["mhz_pops"] for d in record["official_differences"]} == {
        16: -50 * SEATTLE,
        19: 7,
        20: 400_000_000 - 150 * DENVER + 50 * city,
    }
    sums = dict.fromkeys((16, 19, 20), 0)
    for row in csv.DictReader(io.StringIO(out.read_text("utf-8-sig"))):
        sums[int(row["pea"])] += Fraction(row["mhz_pops"])
        assert "approximate population" in row["basis"]
    assert sums == {16: 0, 19: 7, 20: 400_000_000}
    run(*flags, "--out", page := tmp_path / "s.html")
    text = Page(page.read_bytes()).text
    assert "To match the holdings file 7 Total 7" in text and "47 CFR 30.102" in text


def test_a_license_with_nothing_left_is_still_stated(national):
    study = Study(licenses=source(f"{HEADER}A,A1,1-A,20,,,,\nB,B1,1-A,,42,38,-107,-103"))
    text = Page(statement_page(study, "A")).text
    assert "less B1 RSA of B" in text and "Nothing is held here" in text
    assert "A1 0 nothing in this PEA" in Page(notice(study, study.outlook("A"))).text


def test_totals_alone_make_a_statement_and_a_notice():
    study = Study(holdings=source(f"incumbent,pea,mhz_pops\nA,20,{50 * DENVER}"))
    assert f"Denver, CO {50 * DENVER:,} {DENVER:,} 0.5" in Page(statement_page(study, "A")).text
    text = Page(notice(study, study.outlook("A"))).text
    assert "no call signs can be listed" in text and "no footprint to draw" in text


def test_a_page_is_for_one_incumbent(run, tmp_path):
    for command in ("holdings", "option1"):
        refused = run(command, "--out", tmp_path / "page.html")
        assert (refused.status, refused.out) == (2, "")
        assert "Choose an incumbent" in refused.err


def test_a_notice_stands_alone(study, city):
    page = Page(notice(study, study.outlook("Ours")))
    for expected in (
        "The FCC did not write or review this page",
        "illustrative weights; approximate population; not an FCC product",
        "Option 1",
        "Option 2",
        "Option 3",
        "OURS1",
        "OURS2",
        "GULF1",
        f"less RIVAL1 RSA of Rival 1-A *{city:,} 50 -{50 * city:,}",
    ):
        assert expected in page.text
    assert "Denver County, CO" in Page(notice(study, study.outlook("Rival"))).text


def test_a_notice_holds_nothing_of_other_incumbents(cli, write, national, tmp_path):
    """Each of these files and flags puts another incumbent's name or doings into the study."""
    inputs = [
        *("--licenses", write("far-and-rival.csv", LICENSES)),
        *("--licenses", write("more-of-far.csv", f"{HEADER}Far,FAR1,2-A,19,,,,")),
        *("--holdings", write("h.csv", "incumbent,pea,mhz_pops\nStranger,27,123456789")),
        *("--commitments", write("c.csv", "incumbent,option\nFar,3\nOurs,3")),
    ]
    proposal = write("rivals-plan.csv", "incumbent,pea,blocks\nRival,20,partial")
    cli("save", saved := tmp_path / "study.zip", proposal, *inputs)
    done = cli("option1", "--study", saved, "--out", out := tmp_path / "notices.zip")
    for name in ("Stranger", "FAR1"):
        assert name in done.err
    with zipfile.ZipFile(out) as archive:
        pages = {name: archive.read(name).decode() for name in archive.namelist()}
    assert list(pages) == ["001-far.html", "002-ours.html", "003-rival.html", "004-stranger.html"]
    ours = pages["002-ours.html"].replace("less RIVAL1</td><td>RSA of Rival", "")
    for word in ("rival", "far1", "far<", "-far", "far-", "stranger", "123,456,789"):
        assert word not in ours.lower()
    assert "Ours" not in pages["003-rival.html"] and "OURS" not in pages["003-rival.html"]


def test_names_stay_text(national):
    name = HOSTILE.replace('"', '""')
    text = f'{HEADER}"{name}",<b>1,1-A,20,,,,\n"{name}",<img src=x>,1-A,,{CITY}'
    study = Study(licenses=source(text))
    for html in (statement_page(study, HOSTILE), notice(study, study.outlook(HOSTILE))):
        page = Page(html)
        assert not {"img", "script", "a", "b"} & page.tags
        assert f"less <img src=x> RSA of {HOSTILE}" in page.text


def test_the_docket_lists_the_call_signs_that_end(study):
    band = study.band(commitments=source("incumbent,option\nFar,3"))
    book = openpyxl.load_workbook(io.BytesIO(docket(study, band, ".xlsx")))

    def rows(sheet, *columns):
        header, *values = book[sheet].values
        return {tuple(row[header.index(column)] for column in columns) for row in values}

    modified = rows("Modified licenses", "Incumbent", "PEA", "Replaces")
    assert {("Ours", 20, "OURS1"), ("Rival", 20, "RIVAL1, RIVAL2")} <= modified
    ended = rows("Before and after", "Licenses today", "Replaced by")
    assert ("FAR1", "nothing in this PEA") in ended


def test_a_determination_keeps_its_jargon_for_the_appendix(run, write, tmp_path):
    proposal = write("p.csv", "incumbent,pea,blocks\nOurs,19,2\nOurs,20,partial")
    run("option2", proposal, "--out", out := tmp_path / "d.html")
    body, appendix = Page(out.read_bytes()).text.split("Appendix: ")
    order = [
        "Incumbent Ours",
        "Submitted p.csv",
        "Not acceptable. The proposal breaks 2 of the 5 rules.",
        "PEA 19 (Portland, OR) is given 2 blocks, but the incumbent holds nothing there.",
        "Our reading of the guide, §3, constraint (6)",
        "Our own readings",
    ]
    assert sorted(order, key=body.index) == order
    assert "seed" in appendix and "seed" not in body
    assert "not_held" not in body + appendix
