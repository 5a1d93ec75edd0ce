"""What spreadsheets, databases and GIS programs do to a table."""

import pytest
from support import problems, source, workbook

from core.readers.amounts import read_holdings
from core.readers.licenses.files import read_licenses
from core.readers.plans import read_commitments, read_sites, read_values
from core.readers.proposals import read_proposals


def test_excels_subtotals_are_skipped_but_not_a_company_of_that_name():
    head = "Incumbent,PEA,MHz-pops\nCo,20,5\n"
    loaded = read_holdings(source(f"{head}Co Total,,5\n,20 Total,5\nGrand Total,,5"))
    assert (loaded.value, len(loaded.remarks)) == ({"Co": {20: 5}}, 3)
    assert read_holdings(source(f"{head}Co Total,19,6")).value["Co Total"] == {19: 6}
    assert "row 3" in problems(read_holdings, source(f"{head}Air Total,,6"))[0]


def test_an_accountants_dash_is_zero():
    assert read_holdings(source("Incumbent,PEA,MHz-pops\nCo,19, -   ")).value == {"Co": {19: 0}}
    assert read_values(source('PEA,Value\n20,"$1,500"\n16,$ -   ')).value[""] == {20: 1500}


@pytest.mark.parametrize("form", ["{%s,%s}", "(2:%s,%s)", '[ ""%s"", ""%s"" ]', "['%s', '%s']"])
def test_lists_as_databases_write_them(form):
    cells = f'"{form % ("1-A", "1-B")}","{form % ("08013", "08031")}"'
    (found,) = read_licenses(source(f"licensee,channels,counties\nCo,{cells}")).value
    assert (found.channels, found.area.counties) == ("1-A 1-B", ("08013", "08031"))


@pytest.mark.parametrize(
    "headers", ["X,Y", "POINT_X,POINT_Y", "Longitude (decimal degrees),Latitude (DD)"]
)
def test_sites_from_gis_programs(headers):
    (site,) = read_sites(source(f"{headers}\n-105,39.7")).value[""]
    assert (site.longitude, site.latitude) == (-105, 39.7)


@pytest.mark.parametrize("header", ["Relinquish (Y/N)", "Relinquish Y/N", "Relinquish (yes/no)?"])
def test_a_question_as_a_header(header):
    assert read_proposals(source(f"PEA,Blocks,{header}\n16,partial,Y")).value[0].relinquish
    listed = read_commitments(source(f"Incumbent,Option,{header}\nCo,2,Y"))
    assert listed.value[0].commitment.relinquish


def test_another_sheet_with_some_such_columns_gets_a_notice():
    licenses = [["Licensee", "Call Sign", "PEA"], ["Co", "W1", 20]]
    more = {"Partitions": [["Call Sign", "Counties"], ["W1", "08031"]], "Notes": [["PEA"], [20]]}
    (notice,) = read_licenses(source(workbook(Licenses=licenses, **more), "a.xlsx")).notices
    assert "a.xlsx (sheet Partitions) has some such columns too, but is not read" in notice


@pytest.mark.parametrize("name", ["a.fgb", "a.parquet", "a.gml"])
def test_a_map_format_that_is_not_read_is_not_called_damaged(name):
    (problem,) = problems(read_licenses, source(b"\0\1<?xml", name))
    assert "Export it as a GeoPackage" in problem
