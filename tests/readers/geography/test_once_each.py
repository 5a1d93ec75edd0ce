"""Three blocks have 600 people, however a file repeats or surrounds them."""

import io
import zipfile

import pandas as pd
import pytest
from readers.geography.test_census import parquet
from support import problems, source, workbook, zipped

from core.readers.geography.census import read_census
from core.readers.source import Source

PLACE = "39.62,-104.99"
BLOCKS = {"1000": 100, "1001": 200, "1002": 300}


def table(headers, row, *first, blocks=BLOCKS):
    rows = [row.format(block=b, people=BLOCKS[b], later=BLOCKS[b] + 20) for b in blocks]
    return "\n".join([f"{headers},INTPTLAT,INTPTLON", *(f"{r},{PLACE}" for r in (*first, *rows))])


def read(*files):
    files = [f if isinstance(f, Source) else source(f, f"{n}.csv") for n, f in enumerate(files)]
    loaded = read_census(files)
    return sorted(loaded.value.population.tolist()), " ".join(loaded.notices)


def in_each_format(text):
    frame = pd.read_csv(io.StringIO(text), dtype=str)
    yield text
    yield source(parquet(frame), "t.parquet")
    yield source(workbook(A=[list(frame), *frame.fillna("").to_numpy().tolist()]), "t.xlsx")


@pytest.mark.parametrize("header", ["POP2010", "POP10", "CENSUS2010POP", "2010 Population"])
def test_the_2010_count_comes_before_a_later_estimate(header):
    text = table(f"FIPS,POPULATION,{header}", "08031000102{block},{later},{people}")
    for file in in_each_format(text):
        found, notices = read(file)
        assert found == [100, 200, 300]
        assert f'"{header}" is counted, and not "POPULATION"' in notices


def test_a_2010_count_with_a_header_of_its_own_is_pointed_out_and_can_be_named():
    text = table("Population,Pop as of 2010", "{later},{people}")
    assert 'and not "Pop as of 2010"' in read(text)[1]
    named = source(zipped({"t.csv": text}), "t.zip").with_columns({"population": "Pop as of 2010"})
    assert read(named)[0] == [100, 200, 300]


@pytest.mark.parametrize(
    "text",
    [
        table("GEO_ID,P001001", "1000000US08031000102{block},{people}", "0500000US08031,600"),
        table("GEOID,POP10", "8031000102{block},{people}", *["8031,600"] * 2, "8031000102,600"),
        table("GISJOIN,H7V001", "G0800310000102{block},{people}", "G0800310,600"),
        table(
            "STATEFP,COUNTYFP,TRACTCE,BLKGRPCE,BLOCKCE,POP10",
            "08,031,000102,1,{block},{people}",
            *("08,031,,,,600", "08,031,000102,,,600", "08,031,000102,1,,600"),
        ),
    ],
)
def test_totals_among_their_blocks(text):
    for file in in_each_format(text):
        found, notices = read(file)
        assert found == [100, 200, 300]
        assert "1 of the counties were also given in smaller units" in notices


def test_a_county_in_another_file_keeps_the_people_that_its_blocks_lack():
    county = table("GEOID,POP10", "", "08031,1000", blocks=[])
    blocks = table("GEOID,POP10", "08031000102{block},{people}")
    assert read(county, blocks)[0] == [100, 200, 300, 400]


@pytest.mark.parametrize("header", ["FIPS", "County FIPS"])
def test_points_that_only_name_their_county_all_count(header):
    assert read(table(f"{header},POP10", "08031,{people}"))[0] == [100, 200, 300]


@pytest.mark.parametrize("other", ["0400000US08", "1600000US0820000", "0600000US0803191007"])
def test_the_total_of_another_kind_of_place_is_refused(other):
    text = table("GEO_ID,P001001", "1000000US08031000102{block},{people}", f"{other},600")
    assert "row 2, column GEO_ID" in problems(read, text)[0]


NHGIS = ("GISJOIN,H7V001", "G0800310000102{block},{people}")


def test_nhgis_extracts_that_overlap():
    census = table("GEOID10,POP10", "08031000102{block},{people}", blocks=["1000"])
    found, notices = read(table(*NHGIS), table(*NHGIS, blocks=["1001", "1002"]), census)
    assert found == [100, 200, 300]
    assert "3 census points with 600 people" in notices


def test_an_nhgis_download_zipped_or_not(tmp_path):
    header, rows = table(*NHGIS).split("\n", 1)
    words = '"GIS Join Match Code","Total","Internal Point, Latitude","Internal Point, Longitude"'
    members = {"n/b.csv": f"{header}\n{words}\n{rows}", "n/b_codebook.txt": "Columns"}
    zipfile.ZipFile(io.BytesIO(zipped(members))).extractall(tmp_path)
    for file in (source(zipped(members), "n.zip"), Source(str(tmp_path))):
        assert read(file)[0] == [100, 200, 300]
    two = source(zipped(members | {"n/c.csv": rows}), "n.zip")
    assert "Unzip it, and give the folder" in problems(read, two)[0]
