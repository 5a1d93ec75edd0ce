import zipfile

import pytest
from support import problems, source, uls, zipped

from core import InputError, Study
from core.readers import limits
from core.readers.licenses.files import read_licenses
from core.readers.licenses.in_force import NoLicensesError
from core.readers.licenses.uls_records import Record
from core.readers.source import Source
from core.rules.licenses import Area, Rectangle


def header(n, name="Acme", frn="0000000001", status="A", **more):
    return [
        ("HD", n, {6: status, 7: "UU", **{int(k[1:]): v for k, v in more.items()}}),
        ("EN", n, {6: "CL", 8: "Counsel"}),
        ("EN", n, {6: "L", 8: name, 23: frn}),
    ]


def market(n, code, *ranges, partition=""):
    return [
        ("MK", n, {6: code}),
        *(("MF", n, {6: partition, 7: low, 8: high}) for low, high in ranges),
    ]


def position(first, north, west):
    return dict(enumerate([*north, "N", *west, "W"], first))


def corners(n, partition, *points):
    return [
        ("MC", n, {6: partition, 7: k, **position(8, *p)})
        for k, p in reversed(list(enumerate(points, 1)))
    ]


def read(*records):
    return read_licenses(source(uls(*records), "uls.zip"))


RECTANGLE = [
    (
        "LO",
        2,
        {
            9: 1,
            **position(20, (39, 30, "0.0"), (104, 45, "0.0")),
            **position(28, (40, 0, ".0"), (105, 15, 0)),
        },
    ),
    ("FR", 2, {7: 1, 11: "38600.00000000", 12: "38650.00000000"}),
    ("FR", 2, {7: 1, 11: "39300.00000000", 12: "39350.00000000"}),
]


def test_markets_rectangles_and_what_is_skipped():
    loaded = read(
        *header(1),
        *market(1, "PEA020", (38700, 38800), (39400, 39425)),
        *header(2, "ACME Corp"),
        *RECTANGLE,
        *header(3, status="E"),
        *market(3, "PEA001", (38600, 38650)),
        *header(4, _5="L000001"),
        *market(4, "PEA001", (38600, 38650)),
        *header(5),
        *market(5, "PEA001", (27500, 27925)),
        *header(6),
        *market(6, "BEA010", (38600, 38650)),
        *header(7),
        ("FR", 7, {7: 1, 11: 38725}),
        *header(8),
        *market(8, "PEA001", (38600, 38650)),
    )
    assert [(x.incumbent, x.call_sign, x.area, x.channels) for x in loaded.value] == [
        ("Acme", "W1", Area(20), "3-A 4-A 39400-39425 MHz"),
        ("Acme", "W2", Area(rectangle=Rectangle(-105.25, 39.5, -104.75, 40)), "1-A 1-B"),
        ("Acme", "W8", Area(1), "1-A"),
    ]
    assert loaded.notices == (
        "uls.zip: took 3 active 39 GHz licenses. Of its 8 licenses, skipped 2 not in force or "
        "superseded, 1 with no frequency in 38.6 to 40.0 GHz and 2 that could not be placed.",
        'uls.zip: skipped W6, because its market "BEA010" is not a PEA.',
        "uls.zip: skipped W7, because location 1 is not a rectangle with two corners.",
        "uls.zip: left out W3 (expired).",
        "uls.zip: left out L000001 (lease).",
    )


def test_namesakes_with_other_frns_stay_apart_until_merged(national):
    file = source(
        uls(
            *header(1),
            *market(1, "PEA411", (38600, 38650)),
            *header(2, frn="2"),
            *market(2, "PEA411", (38650, 38675)),
        ),
        "u.zip",
    )
    assert Study(licenses=file).incumbents == ("Acme (FRN 0000000001)", "Acme (FRN 0000000002)")
    merged = Study(licenses=file, affiliates=source("FRN,incumbent\n1,Acme\n2,Acme"))
    assert merged.holdings("Acme").peas[0].blocks == 0.75


@pytest.mark.parametrize("piece", ["county", "outline"])
def test_a_partition_and_its_remainder_make_the_pea(piece, national):
    def part(n, flag):
        if piece == "county":
            return [("MP", n, {6: "C08031", 9: flag, 10: 7})]
        points = [((39, 30, 0), (105, 0, 0)), ((40, 0, 0), (105, 0, 0)), ((40, 0, 0), (104, 30, 0))]
        return [("MP", n, {9: flag, 10: 7}), *corners(n, 7, *points)]

    records = [
        *header(1, "Buyer"),
        *market(1, "PEA020", (38600, 38650), partition=7),
        *part(1, "I"),
        *header(2, "Seller", "2"),
        *market(2, "PEA020", (38600, 38650), partition=6),
        ("MP", 2, {6: "PEA020", 9: "I", 10: 6}),
        *part(2, "E"),
    ]
    study = Study(licenses=source(uls(*records), "u.zip"))
    buyer, seller = (study.holdings(name).peas[0].mhz_pops / 50 for name in ("Buyer", "Seller"))
    assert buyer + seller == 2_789_669
    assert 300_000 < buyer < seller


def test_each_partition_has_its_own_channels():
    loaded = read(
        *header(1),
        *market(1, "PEA020", (38600, 38650), partition=1),
        ("MF", 1, {6: 2, 7: 39300, 8: 39350}),
        ("MP", 1, {6: "08031", 9: "I", 10: 1}),
        ("MP", 1, {6: "8001", 9: "I", 10: 2}),
    )
    assert [(x.area.counties, x.channels) for x in loaded.value] == [
        (("08031",), "1-A"),
        (("08001",), "1-B"),
    ]


def test_records_survive_chunk_ends_and_line_breaks(monkeypatch):
    monkeypatch.setattr(limits, "LINE_BYTES", 150)
    records = [
        r
        for n in range(1, 40)
        for r in (*header(n, "Ac\r\nme"), *market(n, "PEA001", (38600, 38650)))
    ]
    assert [(x.incumbent, x.call_sign) for x in read(*records).value] == [
        ("Ac me", f"W{n}") for n in range(1, 40)
    ]


def test_the_real_daily_file_has_no_39_ghz_licenses(test_data):
    (problem,) = problems(read_licenses, Source(str(test_data / "uls_daily_microwave.zip")))
    assert "no 39 GHz licenses. Of its 172 licenses, skipped 172 with no frequency" in problem


def test_a_zip_with_nothing_in_the_band_is_told_from_a_bad_one():
    with pytest.raises(NoLicensesError, match=r"has no 39 GHz licenses\. Of its 1 license"):
        read(*header(1), *market(1, "PEA001", (27500, 27925)))
    with pytest.raises(NoLicensesError, match=r"that can be used.*\n.*skipped W1, because"):
        read(*header(1), *market(1, "BEA010", (38600, 38650)))
    with pytest.raises(InputError, match=r"no HD\.dat") as caught:
        read(*market(1, "PEA001", (38600, 38650)))
    assert not isinstance(caught.value, NoLicensesError)


def licensee(fields):
    """The name and FRN that are read from an EN record."""
    (found,) = read(
        header(1)[0], ("EN", 1, {6: "L", **fields}), *market(1, "PEA020", (38600, 38650))
    ).value
    return found.incumbent, found.frn


ADDRESS = {
    13: "3035550100",
    14: "3035550101",
    15: "a@example.com",
    16: "1 Main St",
    17: "Denver",
    18: "CO",
    19: "802020000",
    20: "12",
    21: "Legal",
    22: "000",
    24: "C",
}


@pytest.mark.parametrize("frn", ["0012345678", ""])
@pytest.mark.parametrize("width", [24, 28, 40])
def test_pipes_and_line_breaks_in_any_text_leave_the_name_and_the_frn(frn, width):
    person = {8: "Doe, Jo A", 9: "Jo", 10: "A", 11: "Doe"}
    for who in ({8: "Acme"}, person):
        for text in ("a | b", "a|b|c", "|||", "4|5|6|7|8", "a\r\nb", "a|\nb", "x|" * 12):
            for field in (15, 16, 17, 20, 21):
                fields = {width: "", **ADDRESS, **who, field: text, 23: frn}
                assert licensee(fields) == (who[8], frn)
    for name in ("Acme | West", "A|B|C", "Acme||West", "One|Two|Three|Four|Five|Six"):
        for street in ("1 Main St", "1 Main St | Suite 4"):
            assert licensee({width: "", **ADDRESS, 8: name, 16: street, 23: frn}) == (name, frn)


def test_a_blank_frn_joins_its_only_namesake():
    one = [*header(1), *market(1, "PEA020", (38600, 38650))]
    blank = [*header(2, "ACME", ""), *market(2, "PEA021", (38600, 38650))]
    loaded = read(*one, *blank)
    assert len({(x.incumbent, x.frn) for x in loaded.value}) == 1
    assert "no FRN is given for W2" in loaded.notices[1]
    other = [*header(3, frn="3"), *market(3, "PEA022", (38600, 38650))]
    assert len({x.incumbent for x in read(*one, *blank, *other).value}) == 3
    zeros = [*header(4, "Other", "0000000000"), *market(4, "PEA022", (38600, 38650))]
    assert read(*zeros).value[0].frn == ""


@pytest.mark.parametrize("address", ["Roof | north", "a|b|c|d|e", "Roof\r\nnorth"])
def test_free_text_does_not_move_a_rectangle(address):
    (_, _, location), *frequencies = RECTANGLE
    (found,) = read(*header(2), ("LO", 2, {**location, 12: address}), *frequencies).value
    assert found.area.rectangle == (-105.25, 39.5, -104.75, 40)


def test_no_part_of_an_rsa_is_lost_in_silence():
    second = ("LO", 2, {**RECTANGLE[0][2], 9: 2})
    loaded = read(*header(2), *RECTANGLE, second, ("FR", 2, {7: 3, 11: 18000}))
    assert loaded.notices[1:] == (
        "uls.zip: check W2: a rectangle has no frequencies, and is left out.",
    )
    garbled = ("FR", 2, {7: 1, 11: "3865O", 12: "387OO"})
    assert "is not a range of MHz" in problems(read, *header(2), *RECTANGLE, garbled)[1]


@pytest.mark.parametrize("end", ["\n", "\r", "\r\r\n"])
def test_any_line_end(end):
    lines = {
        "HD": ["HD|1|||W1|A"],
        "EN": ["EN|1|||W1|L||Acme"],
        "MK": ["MK|1|||W1|PEA020||0"],
        "MF": ["MF|1|||W1||38600|38650", "MF|1|||W1||39300|39350"],
    }
    file = zipped({f"{kind}.dat": end.join([*rows, ""]) for kind, rows in lines.items()})
    assert [x.channels for x in read_licenses(source(file, "u.zip")).value] == ["1-A 1-B"]


def test_the_field_numbers_fit_the_real_daily_file(test_data):
    with zipfile.ZipFile(test_data / "uls_daily_microwave.zip") as archive:
        lines = {kind: archive.read(f"{kind}.dat").splitlines() for kind in ("EN", "LO", "MK")}
    for kind, fields in {"EN": (8, 23), "LO": (9, 20, 23, 27, 28), "MK": (6, 8)}.items():
        for line in lines[kind][:400]:
            record, plain = Record(kind, line[3:]), line.decode().split("|")
            assert [record[n] for n in fields] == [" ".join(plain[n - 1].split()) for n in fields]
    assert Record("EN", lines["EN"][0][3:])[23] == "0005937974"
    bakersfield = Record("LO", lines["LO"][1][3:]).position(20)
    assert bakersfield == pytest.approx((-119.03925, 35.31633), abs=1e-5)
