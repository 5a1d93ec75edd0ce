"""What is not a holding is left out and named, in ULS files, tables and layers."""

import io
import json
import zipfile
from itertools import permutations

import pytest
import shapely
from readers.licenses.test_uls import RECTANGLE, header, market, read
from support import problems, source, uls, zipped

from core import Study
from core.readers.licenses.files import read_licenses

SUNDAY, TUESDAY = "Sun Dec 30 08:00:00 EST 2018", "Tue Jan  1 08:00:00 EST 2019"
FRIDAY = "Fri Jan  4 08:00:00 EST 2019"


def dated(name, created, *records):
    archive = zipfile.ZipFile(io.BytesIO(uls(*records)))
    members = {member: archive.read(member) for member in archive.namelist()}
    if created:
        members["counts"] = f"File Creation Date: {created}\r\n"
    return source(zipped(members), name)


def second(*names, band=(38650, 38700), **fields):
    return [*header(2, *names, **fields), *market(2, "PEA411", band)]


FIRST = [*header(1), *market(1, "PEA411", (38600, 38650))]
WEEKLY = dated("weekly.zip", SUNDAY, *FIRST, *second())
BUYER = ("Buyer", "0000000002")


def megahertz(files):
    """By incumbent, which must be the same in any order of the files; and the notices."""
    found = []
    for order in permutations(files):
        study = Study(licenses=order)
        held = [study.holdings(name) for name in study.incumbents]
        found.append({h.incumbent: h.peas[0].blocks * 100 for h in held})
    assert all(other == found[0] for other in found)
    return found[0], " ".join(map(str, held[0].notices))


@pytest.mark.parametrize(
    ("daily", "expected", "said"),
    [
        (second(status="C"), {"Acme": 50}, "daily.zip: left out W2 (canceled)"),
        (header(2, status="C"), {"Acme": 50}, "W2 (superseded by daily.zip, which has it as canc"),
        (second(*BUYER), {"Acme": 50, "Buyer": 50}, "W2 (superseded by daily.zip)"),
        (second(band=(38650, 38675)), {"Acme": 75}, "superseded"),
        (second(band=(27500, 27925)), {"Acme": 50}, "superseded"),
        (second(), {"Acme": 100}, "superseded"),
        ([], {"Acme": 100}, "daily.zip is the daily file of a day with no changes"),
    ],
)
def test_a_daily_file_supersedes_the_weekly_one(national, daily, expected, said):
    found, notices = megahertz([WEEKLY, dated("daily.zip", TUESDAY, *daily)])
    assert found == expected
    assert said in notices


def test_the_newest_file_counts_whatever_its_kind(national):
    canceled = dated("tue.zip", TUESDAY, *second(status="C"))
    reinstated = dated("fri.zip", FRIDAY, *second(*BUYER))
    assert megahertz([WEEKLY, canceled, reinstated])[0] == {"Acme": 50, "Buyer": 50}
    assert megahertz([dated("next.zip", FRIDAY, *FIRST, *second()), canceled])[0] == {"Acme": 100}


def test_files_with_no_date_go_by_the_last_action(national):
    old = dated("a.zip", "", *FIRST, *second(_44="12/30/2018"))
    new = dated("b.zip", SUNDAY, *second(*BUYER, _44="01/02/2019"))
    assert megahertz([old, new])[0] == {"Acme": 50, "Buyer": 50}
    assert megahertz([old, dated("c.zip", "", *second(status="T"))])[0] == {"Acme": 50}


def test_a_damaged_file_among_several_is_named():
    (problem,) = problems(lambda: Study(licenses=[WEEKLY, source(b"PK\3\4", "bad.zip")]))
    assert problem.startswith("bad.zip is not a whole")


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"status": "L"}, "pending legal status"),
        ({"status": "X"}, "termination pending"),
        ({"status": "P"}, "parent canceled"),
        ({"status": "Q"}, 'status "Q"'),
        ({"_29": "S"}, "special temporary authority"),
        ({"_29": "D"}, "developmental"),
        ({"_29": "M"}, "demonstration"),
    ],
)
def test_only_an_active_regular_license_is_a_holding(fields, reason):
    loaded = read(*header(1, _29="N"), *market(1, "PEA411", (38600, 38650)), *second(**fields))
    assert [found.call_sign for found in loaded.value] == ["W1"]
    assert loaded.notices[1:] == (f"uls.zip: left out W2 ({reason}).",)


LOCATION, LOWER, UPPER = (fields for _, _, fields in RECTANGLE)


def rsa(locations, frequencies):
    records = [("LO", 2, f) for f in locations] + [("FR", 2, f) for f in frequencies]
    loaded = read(*FIRST, *header(2), *records)
    return [found.channels for found in loaded.value[1:]], *loaded.notices[1:]


@pytest.mark.parametrize("model", ["", "a|b"])
def test_a_terminated_frequency(model):
    assert rsa([LOCATION], [LOWER, UPPER | {23: model, 28: "T"}]) == (
        ["1-A"],
        "uls.zip: left out 39300-39350 MHz at location 1 of W2 (terminated).",
    )


def test_a_terminated_location():
    other = LOCATION | {9: 2}
    assert rsa([LOCATION | {49: "X"}, other], [LOWER, UPPER | {7: 2}]) == (
        ["1-B"],
        "uls.zip: left out location 1 of W2 (termination pending).",
    )
    channels, notice = rsa([LOCATION, other], [LOWER | {28: "T"}, UPPER | {7: 2}])
    assert (channels, "38600-38650 MHz" in notice) == (["1-B"], True)


@pytest.mark.parametrize(
    ("location", "frequency"), [({49: "T"}, {}), ({49: "T", 9: 7}, {}), ({}, {28: "T"})]
)
def test_an_rsa_with_nothing_left(location, frequency):
    assert rsa([LOCATION | location], [LOWER | frequency]) == (
        [],
        "uls.zip: left out W2 (terminated on all its frequencies).",
    )


SEARCH = """ULS License Search Results

,Call Sign/Lease ID,Name,FRN,Radio Service,Market,Channel Block,Status,Auth Type
1,W1,Acme,0000000011,UU,"PEA020 - Denver, CO",1-A,Active,Regular
2,L000000001,Tenant,0000000012,UU,"PEA020 - Denver, CO",1-A,Active,Regular
3,W3,Acme,0000000011,TN,"BEA141 - Denver-Boulder",A,Cancelled,Regular
4,W4,Acme,0000000011,UU,"PEA020 - Denver, CO",2-A,Active,Special Temporary
5,L5,Acme,0000000011,UU,"PEA020 - Denver, CO",3-A,,
"""


def test_the_web_search_is_a_license_table():
    loaded = read_licenses(source(SEARCH, "s.csv"))
    assert [(x.incumbent, x.call_sign, x.area.pea, x.channels) for x in loaded.value] == [
        ("Acme", "W1", 20, "1-A"),
        ("Acme", "L5", 20, "3-A"),
    ]
    assert loaded.notices == (
        "s.csv: left out L000000001 (lease).",
        "s.csv: left out W3 (canceled).",
        "s.csv: left out W4 (special temporary authority).",
    )


def test_a_name_is_not_always_the_licensee():
    assert "no column for incumbent" in problems(read_licenses, source("Name,PEA\nNorth,20"))[0]


def test_a_users_own_statuses_count_with_a_notice():
    loaded = read_licenses(source("incumbent,pea,Status\nA,1,P\nA,2,Built\nA,3,Expired", "t.csv"))
    assert [found.area.pea for found in loaded.value] == [1, 2]
    assert 'has "P" and "Built", which is not understood' in loaded.notices[0]
    assert loaded.notices[1] == "t.csv: left out row 4 (expired)."


def test_a_table_with_nothing_in_force(national):
    ended = source("incumbent,pea,License Status\nA,1,Terminated", "t.csv")
    assert problems(read_licenses, ended)[1] == "t.csv: left out row 2 (terminated)."
    assert megahertz([WEEKLY, ended])[0] == {"Acme": 100}


def test_a_layer():
    box = shapely.geometry.mapping(shapely.box(-105, 39, -104, 40))
    rows = [("W1", "A"), ("W2", "C"), ("L000000001", "A")]
    fields = [{"incumbent": "A", "call_sign": sign, "status": status} for sign, status in rows]
    features = [{"type": "Feature", "properties": given, "geometry": box} for given in fields]
    layer = json.dumps({"type": "FeatureCollection", "features": features})
    loaded = read_licenses(source(layer, "a.geojson"))
    assert [found.call_sign for found in loaded.value] == ["W1"]
    assert len(loaded.notices) == 2


def test_one_part_of_a_zip_says_what_to_do():
    assert "Give the whole zip" in problems(read_licenses, source("HD|1|||W1|A\r\n", "HD.dat"))[0]
