import pytest
import shapely
from readers.licenses.test_uls import header, read
from support import problems

from core.rules.licenses import Area

A1, A2, B1 = (38600, 38650), (38650, 38700), (39300, 39350)
DENVER, BOULDER, MARKET = "08031: DENVER, CO", "08013: BOULDER, CO", "Denver, CO"
BOX = [(-105.1, 39.6), (-105.1, 39.7), (-104.95, 39.7), (-104.95, 39.6)]
WHITE_SPACE = ("MP", 1, {7: DENVER, 9: "I", 10: 1, 13: "D", 15: "Y"})


def licensed(*records, submarket=1, market="PEA020"):
    return [*header(1), ("MK", 1, {6: market, 8: submarket, 9: MARKET}), *records]


def mp(number, text, flag="I", mark="D", people="", market="PEA020"):
    market = market if mark == "D" else ""
    return ("MP", 1, {6: market, 7: text, 8: people, 9: flag, 10: number, 12: 2010, 13: mark})


def mf(number, mark, *ranges):
    return [("MF", 1, {6: number, 7: low, 8: high, 9: mark}) for low, high in ranges]


def mf_naming(area):
    """Newer files have a tenth field, which names the defined area."""
    return [("MF", 1, {7: A1[0], 8: A1[1], 10: area})]


def defined(number, text, *ranges, flag="I", **more):
    return [mp(number, text, flag, **more), *mf(number, "D", *ranges)]


def mc(number, points, orders=None):
    def angle(degrees, sides):
        minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
        return [*divmod(minutes, 60), f"{seconds}.0", sides[degrees < 0]]

    return [
        ("MC", 1, dict(enumerate([number, order, *angle(y, "NS"), *angle(x, "EW")], 6)))
        for order, (x, y) in zip(orders or range(1, len(points) + 1), points, strict=True)
    ]


def drawn(number, points, *ranges, flag="I", people=""):
    return [mp(number, "", flag, "U", people), *mf(number, "U", *ranges), *mc(number, points)]


def parts(*records, **options):
    return [(x.area, x.channels) for x in read(*licensed(*records, **options)).value]


def shape(*records, **options):
    ((area, _),) = parts(mp(1, "", "I", "U"), *mf(1, "U", A1), *records, **options)
    return shapely.from_wkb(area.polygon)


def square(x, y, side):
    return [(x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y)]


@pytest.mark.parametrize(
    "text",
    [DENVER, "8031: Denver", "08031 DENVER, CO", "08031", "08031: A|B|I, CO", "08031:\r\nDENVER"],
)
def test_a_county(text):
    assert parts(*defined(1, text, A1)) == [(Area(20, ("08031",)), "1-A")]


def test_counties_under_one_number_share_its_frequencies():
    assert parts(mp(1, DENVER), *defined(1, BOULDER, A1, B1)) == [
        (Area(20, ("08013", "08031")), "1-A 1-B")
    ]


@pytest.mark.parametrize("text", [MARKET, "DENVER, CO", "", "PEA020 - Denver, CO", "Denver | CO"])
def test_the_market_by_name(text):
    loaded = read(*licensed(*defined(1, text, A1)))
    assert [x.area for x in loaded.value] == [Area(20)]
    assert not loaded.notices[1:]


def test_an_exclusion_takes_out_only_its_own_frequencies():
    found = parts(*defined(1, MARKET, A1, B1), *defined(2, DENVER, (38625, 38700), flag="E"))
    assert found == [
        (Area(20), "38600-38625 MHz 1-B"),
        (Area(20, without=(Area(20, ("08031",)),)), "38625-38650 MHz"),
    ]


def test_areas_in_other_bands_play_no_part():
    elsewhere = (27500, 27925)
    found = parts(
        *defined(1, MARKET, A1),
        *defined(2, DENVER, elsewhere, flag="E"),
        *defined(3, "99999: NOWHERE", elsewhere),
    )
    assert found == [(Area(20), "1-A")]


def test_a_license_that_was_never_partitioned_needs_no_areas():
    whole = [(Area(20), "1-A 1-B")]
    assert parts(*mf(1, "D", A1), *mf(2, "D", B1), submarket=0) == whole
    assert parts(mp(7, MARKET), *mf(1, "D", A1, B1), submarket=0) == whole
    assert parts(mp(7, MARKET, flag=""), *mf(7, "D", A1, B1), submarket=0) == whole
    assert parts(*mf_naming("PEA020"), submarket=0) == [(Area(20), "1-A")]


@pytest.mark.parametrize(("area", "submarket"), [("C08031", 0), ("08031", ""), ("X1", 2)])
def test_frequencies_that_name_a_smaller_area_are_not_the_whole_pea(area, submarket):
    _, notice = problems(read, *licensed(*mf_naming(area), submarket=submarket))
    assert notice.endswith(f'skipped W1, because no MP record describes its area "{area}".')


@pytest.mark.parametrize(
    ("records", "area", "doubt"),
    [
        (licensed(*mf("", "", A1)), Area(20), "no record names an area"),
        (licensed(*defined(1, "All of it", A1)), Area(20), '"All of it" names no county'),
        (licensed(*defined(1, DENVER, A1), submarket=0), Area(20, ("08031",)), "submarket 0"),
        (licensed(WHITE_SPACE, *mf(1, "D", A1)), Area(20, ("08031",)), "marked as white space"),
    ],
)
def test_a_doubtful_reading_is_named(records, area, doubt):
    loaded = read(*records)
    assert [x.area for x in loaded.value] == [area]
    (notice,) = loaded.notices[1:]
    assert notice.startswith("uls.zip: check W1: ")
    assert doubt in notice


def test_a_stated_population_decides_whether_a_doubtful_area_is_the_whole_pea():
    def doubtful(people):
        yield licensed(*defined(1, "Northern suburbs", A1, people=people))
        yield [*header(1), ("MK", 1, {6: "PEA020", 8: 1, 13: people}), *mf("", "", A1)]

    for records in doubtful(600_158):
        _, notice = problems(read, *records)
        assert "skipped W1, because" in notice
        assert "600,158 people, and PEA 20 has 2,789,669" in notice
    for records in doubtful(3_250_000):  # a later census
        assert [x.area for x in read(*records).value] == [Area(20)]


def test_an_active_license_with_a_cancellation_date_counts_and_is_named():
    records = *header(1, _10="03/01/2019"), ("MK", 1, {6: "PEA020"}), *mf("", "", A1)
    loaded = read(*records)
    assert [x.area for x in loaded.value] == [Area(20)]
    assert "check W1: the status is active, but a cancellation date" in loaded.notices[1]


WHOLE = defined(1, MARKET, A1)
OUT = [mp(2, "", "E", "U"), *mf(2, "U", A1)]
NOT_UNDERSTOOD = [
    ("no MP record describes its defined area 1", mf(1, "D", A1)),
    ("no MP record describes its area 1", mf(1, "", A1)),
    ("no MP record describes its undefined area 1", [*WHOLE, *mf(1, "U", A2)]),
    ("no MP record describes its defined area 2", [mp(1, MARKET), *mf(2, "D", A1)]),
    ("frequencies of its defined area 2", [*WHOLE, mp(2, DENVER, "E")]),
    ("frequencies of its defined area 2", [*WHOLE, mp(2, DENVER)]),
    ("no MC record outlines its undefined area 2", [*WHOLE, *OUT]),
    ("includes or excludes its undefined area 1", [*WHOLE, *mc(1, BOX)]),
    ("could be the defined or the undefined", [mp(1, MARKET), *drawn(1, BOX), *mf(1, "", A1)]),
    ("includes no area", defined(1, DENVER, A1, flag="E")),
    ("includes no area", [*WHOLE, *defined(2, MARKET, A1, flag="E")]),
    ("neither included (I) nor excluded (E)", defined(1, MARKET, A1, flag="")),
    ("neither defined (D) nor undefined (U)", [mp(1, MARKET, mark="X"), *mf(1, "X", A1)]),
    ('"08999"', defined(1, "08999: NOWHERE, CO", A1)),
    ("county 36061 is in PEA 1, not PEA 20", defined(1, "36061: NEW YORK, NY", A1)),
    ("nor a county's code", defined(1, "080311: DENVER, CO", A1)),
    ("nor a county's code", defined(1, "08031: DENVER, 08013: BOULDER", A1)),
    ("nor a county's code", defined(1, "Boulder County", A1)),
    ('"PEA021" is neither PEA 20', defined(1, MARKET, A1, market="PEA021")),
    ('"BEA141" is neither PEA 20', defined(1, MARKET, A1, market="BEA141")),
    ("names no area", defined(1, "", A1, market="")),
    ("more than one market", [*WHOLE, ("MK", 1, {6: "PEA021"})]),
    ("not a range of MHz", [*WHOLE, *defined(2, DENVER, ("", ""), flag="E")]),
    ("no upper frequency", [*WHOLE, *defined(2, DENVER, (38600, ""), flag="E")]),
    ("fewer than three corners", [*WHOLE, *OUT, *mc(2, BOX[:2])]),
    ("two corners numbered 1", [*WHOLE, *OUT, *mc(2, BOX, [1, 2, 3, 1])]),
    ("for its place in order", [*WHOLE, *OUT, *mc(2, BOX, [1, 2, 3, ""])]),
    ("not valid", [*WHOLE, *OUT, *mc(2, BOX, [1, 3, 2, 4])]),
    ("outside PEA 20", [*WHOLE, *OUT, *mc(2, square(-95, 39, 1))]),
    ("cross each other", [*WHOLE, *OUT, *mc(2, square(-105, 39, 1) + square(-104.5, 39.5, 1))]),
]


@pytest.mark.parametrize(("cause", "records"), NOT_UNDERSTOOD)
def test_what_is_not_understood_is_skipped_and_named(cause, records):
    _, notice = problems(read, *licensed(*records))
    assert notice.startswith("uls.zip: skipped W1, because ")
    assert cause in notice


def test_corners_go_by_their_numbers():
    points = [(-105 + n / 20, 39.5 + n * n / 400) for n in range(12)]
    rows = mc(1, points)
    assert shape(*rows[::2], *rows[1::2], rows[3]).equals_exact(shapely.Polygon(points), 1e-9)
    gapped = licensed(mp(1, "", "I", "U"), *mf(1, "U", A1), *rows[:5], *rows[6:])
    assert "a corner may be missing" in read(*gapped).notices[1]


def test_rings_are_islands_or_holes():
    outer, hole, apart = square(-105, 39, 1), square(-104.75, 39.25, 0.5), square(-106, 39, 0.5)
    assert shape(*mc(1, hole + outer)).area == 0.75
    assert shape(*mc(1, outer + hole + outer[:1])).area == 0.75
    assert shape(*mc(1, outer + apart[:-1])).area == 1.25
    assert shape(*mc(1, outer + outer)).area == 1


def test_an_outline_across_the_180th_meridian():
    found = shape(*mc(1, [(178, 51), (-177, 51), (-177, 53), (178, 53)]), market="PEA264")
    assert found.area == 10
    assert shapely.contains_xy(found, [179, -178, 0], 52).tolist() == [True, True, False]


def test_the_order_of_records_does_not_matter():
    records = [*defined(1, DENVER, A1), *defined(2, BOULDER, A1, B1), *drawn(1, BOX, A1, flag="E")]
    assert set(read(*licensed(*records)).value) == set(read(*licensed(*records[::-1])).value)


@pytest.mark.parametrize(
    ("records", "people", "cause"),
    [
        (defined(1, MARKET, A1), 598_977, "its submarket has 598,977 people"),
        (
            [mp(1, ""), ("MF", 1, {6: 1, 7: A1[0], 8: A1[1], 9: "D", 10: "08031"})],
            "",
            'no MP record describes its area "08031"',
        ),
        (defined(1, f"{DENVER} (PART)", A1), "", "is only part of a county"),
    ],
)
def test_any_sign_of_a_smaller_area_keeps_a_license_from_counting_whole(records, people, cause):
    market = ("MK", 1, {6: "PEA020", 8: 2, 9: MARKET, 10: "N", 13: people})
    assert cause in problems(read, *header(1), market, *records)[1]
