"""Shapefiles whose parts disagree, or whose headers are cut short."""

import pandas as pd
import pytest
from readers.layers.test_layers import FRAME
from support import problems, source, zipped

from core.readers.geography.census import read_census
from core.readers.licenses.files import read_licenses
from core.readers.source import Source

NAME = "O\u2019Señal"


def parts(folder, frame, **options):
    frame.to_file(folder / "a.shp", **options)
    return {part.name: part.read_bytes() for part in folder.iterdir()}


@pytest.mark.parametrize(("shapes", "rows"), [(2, 3), (3, 2)])
def test_shapes_and_rows_that_differ_in_number(tmp_path, shapes, rows):
    dbf = parts(tmp_path, pd.concat([FRAME] * rows))["a.dbf"]
    file = source(zipped(parts(tmp_path, pd.concat([FRAME] * shapes)) | {"a.dbf": dbf}), "a.zip")
    (tmp_path / "a.dbf").write_bytes(dbf)
    for read, given in [
        (read_licenses, file),
        (read_licenses, Source(str(tmp_path / "a.shp"))),
        (read_census, [file]),
    ]:
        assert f"{shapes} shapes in its .shp file but {rows} rows" in problems(read, given)[0]


def incumbent(folder, encoding, stated):
    members = parts(folder, FRAME.assign(incumbent=NAME), encoding=encoding) | {"a.cpg": stated}
    return read_licenses(source(zipped(members), "a.zip")).value[0].incumbent


@pytest.mark.parametrize(
    ("encoding", "stated"),
    [
        ("utf-8", "1252"),
        ("utf-8", "ISO-8859-1"),
        ("cp1252", "ANSI 1252"),
        ("cp1252", "ISO-8859-1"),
        ("cp1252", "System"),
        ("cp1254", "1254"),
    ],
)
def test_text_that_can_be_told_whatever_the_cpg_says(tmp_path, encoding, stated):
    assert incumbent(tmp_path, encoding, stated) == NAME


@pytest.mark.parametrize("stated", ["UTF-8", "65001", "ASCII", "UTF-16"])
def test_a_cpg_that_names_the_wrong_encoding_says_what_to_do(tmp_path, stated):
    (problem,) = problems(incumbent, tmp_path, "cp1252", stated)
    assert f'names the encoding "{stated}"' in problem
    assert "Delete the .cpg file" in problem


@pytest.mark.parametrize("header", ["Associated Frequencies", "Channel Number", "Spectrum Block"])
def test_a_header_cut_to_ten_letters(tmp_path, header):
    frame = FRAME.assign(channels="1-A 2-A", frn="0000000007")
    names = {"channels": header, "incumbent": "Company Name", "frn": "FCC Registration Number"}
    frame = frame.rename(columns={field: name[:10] for field, name in names.items()})
    loaded = read_licenses(source(zipped(parts(tmp_path, frame)), "a.zip"))
    assert [(x.incumbent, x.channels, x.frn) for x in loaded.value] == [
        ("Señal & Co", "1-A 2-A", "0000000007")
    ]
    assert f'"{header[:10]}" seems cut short' in " ".join(loaded.remarks)


def test_cut_headers_in_a_table_saved_from_a_shapefile():
    table = "Entity_Nam,North_Lati,South_Lati,West_Longi,East_Longi\nA,40,39,-105,-104"
    assert read_licenses(source(table)).value[0].area.rectangle == (-105, 39, -104, 40)
    points = read_census([source("Total_Popu,Census_201,lat,lon\n5,9,39,-105")]).value
    assert points.population.tolist() == [5]
