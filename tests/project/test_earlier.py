"""A study of format 1 opens whole, even with files that today's readers refuse."""

import hashlib
import json
from dataclasses import replace

import geopandas
import pandas as pd
import pytest
import shapely
from readers.layers.test_shapefiles import parts
from readers.licenses.test_in_force import FIRST, SUNDAY, TUESDAY, dated, second
from readers.licenses.test_uls import RECTANGLE, header
from readers.licenses.test_uls_markets import mf
from support import layer_bytes, problems, source, uls, workbook, zipped

from core import Study, Work
from core.readers.earlier import EDITIONS
from core.readers.plans import read_sites

BOX = shapely.box(-105.1, 39.6, -104.9, 39.8)
CORNERS = "incumbent,north,south,west,east,{}\nAcme,39.8,39.6,-105.1,-104.9,{}\n"
WEIGHTS = source("pea,weight\n20,1\n411,1\n", "w.csv")
LEASED = source(
    "incumbent,call_sign,pea,channels\nA,K1,411,1-A 2-A\nB,L000000001,411,3-A 4-A\n", "l.csv"
)
EARLIER = "read as that version read it"


def format_1(option1=None, **files):
    """As the first release with studies wrote one."""
    entries, members = [], {}
    for role, given in ({"weights": WEIGHTS} | files).items():
        for file in given if isinstance(given, list) else [given]:
            member = f"files/{len(members) + 1:03}-{file.name}"
            members[member] = file.data
            sha256 = hashlib.sha256(file.data).hexdigest()
            entries.append({"role": role, "name": file.name, "member": member, "sha256": sha256})
    manifest = {
        "format": "reconfig39 study",
        "format_version": 1,
        "version": "1.1.0",
        "files": entries,
        "readings": {"overlap": "net", "edge": "shrink", "weight_decimals": None},
        "seed": 0,
        "time_limit": 10,
        "drafts": {},
        "grid": None,
        "option1": option1 or {},
    }
    return Study.open(source(zipped({"study.json": json.dumps(manifest), **members}), "old.zip"))


def saved_again(study):
    return Study.open(source(study.to_bytes(), "new.zip"))


def layer(crs=4269, name="Acme", shape=BOX):
    return geopandas.GeoDataFrame({"incumbent": [name]}, geometry=[shape], crs=crs)


def opens_with_a_notice(files, cause, incumbent="Acme"):
    assert cause in " ".join(problems(Study, licenses=files))
    study = saved_again(format_1(licenses=files))
    notices = study.holdings(incumbent).notices
    assert any(cause in notice and EARLIER in notice for notice in notices)
    return study


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CORNERS.format("crs", "local"), '"local" is not a known datum'),
        (CORNERS.format("datum", "Guam 1963"), "no shift"),
        (CORNERS.format("Status", "Expired"), "row 2 (expired)"),
        (CORNERS.format("call_sign", "L000000001"), "(lease)"),
        (f'incumbent,wkt\nAcme,"SRID=4675;{BOX.wkt}"', "no shift"),
    ],
)
def test_a_table_of_areas(national, text, cause):
    (found,) = opens_with_a_notice(source(text), cause).licenses
    area = found.area.rectangle or shapely.from_wkb(found.area.polygon).bounds
    assert tuple(area) == pytest.approx(BOX.bounds, abs=0.01)


def test_a_header_that_had_no_meaning(national):
    file = source("incumbent,counties,FCC_PEA_Number\nAcme,08031,21")
    (found,) = opens_with_a_notice(file, "not PEA 21").licenses
    assert found.area.counties == ("08031",)


def test_a_layer_with_no_known_shift(national):
    file = source(layer_bytes(layer("+proj=longlat +ellps=clrk66"), ".zip"), "a.zip")
    (found,) = opens_with_a_notice(file, "no shift").licenses
    assert shapely.from_wkb(found.area.polygon).bounds == BOX.bounds


def test_a_shapefile_whose_parts_differ(national, tmp_path):
    dbf = parts(tmp_path, pd.concat([layer(), layer(name="Other")]))["a.dbf"]
    file = source(zipped(parts(tmp_path, layer()) | {"a.dbf": dbf}), "a.zip")
    assert opens_with_a_notice(file, "1 shape in its .shp").incumbents == ("Acme",)


def test_a_shapefile_with_the_wrong_encoding(national, tmp_path):
    members = parts(tmp_path, layer(name="Café"), encoding="cp1252") | {"a.cpg": "65001"}
    opens_with_a_notice(source(zipped(members), "a.zip"), "names the encoding", "Café")


@pytest.mark.parametrize(
    ("records", "cause"),
    [
        (second(_29="S"), "special temporary authority"),
        (
            [
                *header(1),
                *((kind, 1, f | {28: "T"} if kind == "FR" else f) for kind, _, f in RECTANGLE),
            ],
            "terminated",
        ),
        (
            [*header(1), ("MK", 1, {6: "PEA020", 8: 1, 13: 9}), *mf("", "", (38600, 38650))],
            "skipped W1",
        ),
    ],
)
def test_a_uls_file_with_nothing_left(national, records, cause):
    assert len(opens_with_a_notice(source(uls(*records), "uls.zip"), cause).licenses) == 1


def test_a_daily_file_that_cancels_all(national):
    files = [dated("w.zip", SUNDAY, *second()), dated("d.zip", TUESDAY, *second(status="C"))]
    assert len(opens_with_a_notice(files, "superseded by d.zip").licenses) == 1


def test_a_file_with_nothing_in_force_is_left_out_if_others_remain(national):
    study = format_1(
        licenses=[source(uls(*FIRST), "a.zip"), source(uls(*second(_29="S")), "b.zip")]
    )
    assert [found.call_sign for found in study.licenses] == ["W1"]
    assert EARLIER not in " ".join(study.notices)


@pytest.mark.parametrize(
    "file",
    [
        source("lat,lon,datum\n39,-105,local"),
        source("lat,lon,ID,Lat Min\n39,-105,1,77"),
        source(layer_bytes(layer(4230, shape=shapely.Point(-105, 39)), ".gpkg"), "s.gpkg"),
    ],
)
def test_sites(national, file):
    study = saved_again(format_1(licenses=LEASED, sites=file))
    survey = study.sites(study.work.sites, study.option1("A"))
    assert EARLIER in " ".join(survey.notices)
    (site,) = survey.sites
    assert (site.latitude, site.longitude) == (39, -105)
    assert problems(study.check, Work(sites=file))


@pytest.mark.parametrize("proposals", [["A,411,1\nB,411,1"], ["A,411,1", "B,411,1"]])
def test_an_incumbent_that_no_longer_counts(national, proposals):
    then = {"whole_blocks": {"411": 1}, "partial_pea": None, "fraction": "1", "proven": True}
    study = format_1(
        {"A": then, "B": then},
        licenses=LEASED,
        commitments=source("incumbent,option\nA,2\nB,2\n", "c.csv"),
        proposals=[source(f"incumbent,pea,blocks\n{rows}", f"{rows[0]}.csv") for rows in proposals],
    )
    assert study.differences()[-1].startswith("B had an Option 1 result")
    study = saved_again(study)
    band = study.band(study.work.proposals, study.work.commitments)
    (entry,) = band.incumbents
    assert (entry.option, band.is_sound) == (2, True)
    said = [*band.notices, *entry.submission.verdict.notices]
    assert sum('"B"' in notice and "passed over" in notice for notice in said) == 2


def test_a_file_that_no_version_could_read_is_still_refused():
    (problem,) = problems(format_1, licenses=source("incumbent,pea\nA,999"))
    assert "row 2, column pea" in problem


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Status,Status", "Active,Built"),
        ("Auth Type,Auth Type", "Regular,Regular"),
        ("FCC_PEA_Number", "20"),
        ("Horizontal,Coordinate", "65,yes"),
        *(("crs", name) for name in ("urn:ogc:def:crs:OGC:1.3:CRS84", "GCS_North_American_1983")),
        *(("srid", name) for name in ("NAD83 (EPSG:4269)", "4326.0", "26913", "N/A", "0")),
    ],
)
def test_ordinary_new_licenses_need_no_such_help(headers, cells):
    (found,) = Study(licenses=source(CORNERS.format(headers, cells))).licenses
    assert tuple(found.area.rectangle) == BOX.bounds


def test_neither_of_two_status_columns_is_read():
    study = Study(licenses=source("incumbent,pea,Status,Status\nA,20,Expired,Built"))
    assert "every row counts" in " ".join(study.notices)


def test_a_name_after_a_blank_row_is_no_footnote():
    file = source("incumbent,pea,crs\nA,PEA020,odd\n\nSource Wireless,PEA021,odd")
    assert Study(licenses=file).incumbents == ("A", "Source Wireless")


@pytest.mark.parametrize(
    "file",
    [
        source("lat,lon,wkt,wkt\n39.7,-105.1,a,b"),
        source("lat,lon,Tower ID,Tower ID\n39.7,-105.1,a,b"),
        source("lon,lat,Direction\n-105.1,39.7,S"),
        source(workbook(a=[["geometry"], [BOX.wkt]], b=[["lat", "lon"], [39.7, -105.1]]), "s.xlsx"),
    ],
)
def test_ordinary_new_sites_need_no_such_help(file):
    (site,) = read_sites(file).value[""]
    assert (site.latitude, site.longitude) == (39.7, -105.1)


def test_a_column_that_would_be_asked_about_stays_unread_in_a_study_of_either_format(national):
    study = format_1(licenses=source("incumbent,pea,Ch.\nAcme,20,1-A 1-B\n", "l.csv"))
    file = replace(study.project.file("licenses"), edition=EDITIONS[2])
    for opened in (study, saved_again(Study(licenses=file))):
        assert opened.holdings("Acme").peas[0].blocks * 2 == 1
        assert any(EARLIER in notice and '"Ch."' in notice for notice in opened.notices)
