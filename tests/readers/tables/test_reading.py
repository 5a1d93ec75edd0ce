"""How a table was read goes with what it gave, and a column that plainly matters is asked about."""

import builtins
import re

import pytest
from support import mentions, of_kind, problems, source, workbook

from core import InputError, Source, Study
from core.readers.licenses.files import read_licenses
from core.readers.plans import read_prices, read_sites
from core.reports.option1 import option1_report

UNKNOWN = "Owner,Market,Ch.,Notes\nCo,20,1-A 1-B 2-A,x\nCo,16,4-A 4-B,"
HALF_KNOWN = "Owner,Lic,Ch.,Mkt #,Counties\nCo,K1,1-A 1-B 2-A,20,\nCo,K2,3-A,2,06037 06059"


def refusal(read, file):
    with pytest.raises(InputError) as raised:
        read(file)
    return raised.value


def advised(error):
    return re.findall(r'--column (\w+)=("[^"]+"|[\w.-]*\w)', str(error))


def test_a_reading_says_what_each_column_was_taken_for():
    table = read_licenses(source(UNKNOWN).with_columns({"channels": "Ch."})).table
    assert (table.taken, table.ignored) == ({0: "incumbent", 1: "pea", 2: "channels"}, ["Notes"])
    assert table.rows == (("Co", "20", "1-A 1-B 2-A", "x"), ("Co", "16", "4-A 4-B", ""))
    bad = refusal(read_licenses, source("Owner,Market\nCo,999"))
    assert (bad.table.taken, bad.cells[0][0]) == ({0: "incumbent", 1: "pea"}, "Market")


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        (UNKNOWN, {2: "channels"}),
        ("Owner,Market,X\nCo,20,38600-38650\nCo,16,typo\nCo,19,2-A", {2: "channels"}),
        (HALF_KNOWN, {2: "channels", 3: "pea"}),
        ("Owner,Counties,Zone\nCo,08031,PEA020", {2: "pea"}),
        ("Owner,Counties,Zone\nCo,08031,20\nCo,,16", {2: "pea"}),
    ],
)
def test_plain_channels_and_peas_are_asked_about(text, asked):
    error = refusal(read_licenses, file := source(text))
    assert error.table.asked == asked
    headers = {role: error.table.headers[at] for at, role in asked.items()}
    assert {role for role, _ in advised(error)} == {*headers, "ignore"}
    if "typo" not in text:
        assert read_licenses(file.with_columns(headers)).value


@pytest.mark.parametrize(
    "text",
    [
        "Owner,Counties,Towers\nCo,08031,20\nCo,06037,3",  # small numbers are not plainly PEAs
        "Owner,Market,Channels,Old\nCo,20,1-A,2-B",  # the role is not empty
    ],
)
def test_other_columns_are_not(text):
    assert len(read_licenses(source(text)).table.ignored) == 1


def test_any_column_can_be_ignored_and_the_answer_then_says_what_is_counted(national):
    ignored = [("ignore", "Ch."), ("ignore", "Channels")]
    for text in (UNKNOWN, UNKNOWN.replace("Ch.", "Channels")):
        study = Study(licenses=source(text), columns=ignored)
        assert [holding.blocks * 2 for holding in study.holdings("Co").peas] == [1, 1]
        (said,) = of_kind("channels", option1_report(study.outlook("Co")).risks)
        assert mentions(said.text, "2 licenses", "50 MHz")
    named = Study(licenses=source(UNKNOWN), columns={"channels": "Ch."})
    assert not of_kind("channels", named.holdings("Co").facts)


@pytest.mark.parametrize(
    ("read", "text", "expected"),
    [
        (read_prices, "auction_id,market,posted_price\n103,8,7", [("price", "posted_price")]),
        (read_prices, "pea,population\n8,6452472", [("price", "HEADER")]),
        (read_licenses, "Version 300\nCharset x", [("incumbent", "HEADER")]),
        (read_licenses, "Id,Held by,PEA\nx,Co,20", [("incumbent", '"Held by"')]),
    ],
)
def test_advice_names_only_a_header_that_speaks_of_the_role(read, text, expected):
    assert advised(refusal(read, source(text))) == expected


@pytest.mark.parametrize(
    ("datum", "latitude", "longitude"),
    [("Guam 1963", 13.5, 144.8), ("EPSG:4267", 39.7, -105.0), ("NAD27", 39.7, -105.0)],
)
def test_a_datum_counts_alike_in_a_header_and_in_a_column(datum, latitude, longitude):
    in_column = read_sites(source(f"lat,lon,datum\n{latitude},{longitude},{datum}"))
    headers = {"latitude": f"Y ({datum})", "longitude": f"X ({datum})"}
    text = f"{','.join(headers.values())}\n{latitude},{longitude}"
    in_header = read_sites(source(text).with_columns(headers))
    assert (in_header.value, in_header.notices) == (in_column.value, in_column.notices)
    assert in_header.value[""][0].longitude != longitude


def test_an_unknown_datum_in_a_header_is_an_error_and_an_unstated_one_a_blank():
    headers = {"latitude": "Y (Tokyo 1918)", "longitude": "X (feet)"}
    unknown = source(f"{','.join(headers.values())}\n39.7,-105").with_columns(headers)
    assert "Tokyo 1918" in problems(read_sites, unknown)[0]
    loaded = read_sites(source("lat,lon,NAD\n32.78,-96.8,83\n29.76,-95.37,n/s\n30,-95,"))
    assert [site.longitude for site in loaded.value[""]] == [-96.8, -95.37, -95]
    assert [mentions(notice, "row 3", "NAD83") for notice in loaded.notices] == [True]


def test_a_library_that_will_not_load_is_not_the_workbooks_fault(monkeypatch):
    book, real = Source("p.xlsx", workbook(P=[["pea", "price"], [20, 5]])), builtins.__import__

    def failing(name, globals=None, locals=None, fromlist=(), level=0):
        if "xlsx" in (fromlist or ()):
            raise ImportError("DLL load failed", name="openpyxl")
        return real(name, globals, locals, fromlist, level)

    monkeypatch.setattr(builtins, "__import__", failing)
    (problem,) = problems(read_prices, book)
    assert mentions(problem, "p.xlsx", "openpyxl", "DLL load failed") and "damaged" not in problem


@pytest.mark.parametrize(
    ("second", "is_in_doubt"),
    [
        ("Co,20,1-A\nCo,16,3-A", True),  # a row was corrected
        ("Co,20,1-A", True),  # one was deleted
        ("Co,16,3-A", True),
        ("Co,20,1-A\nCo,16,2-A\nCo,19,2-A", False),  # replacing and adding come to the same
        ("Co,19,2-A", False),
    ],
)
def test_what_may_be_a_corrected_copy_is_a_doubt_until_its_user_says(
    national, cli, write, tmp_path, second, is_in_doubt
):
    texts = {"old.csv": "Co,20,1-A\nCo,16,2-A", "new.csv": second}
    files = [write(name, f"incumbent,pea,channels\n{rows}") for name, rows in texts.items()]
    doubts = of_kind("copy", option1_report(Study(licenses=files).outlook("Co")).risks)
    assert [mentions(doubt.text, *texts) for doubt in doubts] == [True] * is_in_doubt
    cli("save", tmp_path / "s.zip", *(f"--licenses={file}" for file in files), "--add-up")
    assert not of_kind("copy", Study.open(tmp_path / "s.zip").facts)
