"""Channels, blocks and frequencies, under the FCC's words."""

import pytest
from support import problems, source

from core.readers.licenses.files import read_licenses

WKT = '"POLYGON ((-105 39, -104 39, -104 40, -105 39))"'


def file(headers, cells):
    return source(f"Licensee,Market,{headers}\nA,PEA020,{cells}")


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        *((h, "1-A 1-B") for h in ("Block", "Channel Block", "Frequency", "Channel No.")),
        *(("Block", c) for c in ("1A/1B", "1-A & 1-B", "1-A and 1-B", "1-A/B", "Channels 1A+1B")),
        ("Frequency", "38600-38650; 39300-39350"),
        ("Frequency (MHz)", '"38,600 to 38,650 and 39,300 to 39,350"'),
        ("Frequency", "38.6\u201338.65 GHz / 39.3\u201339.35 GHz"),
        ("Frequency", "038600.00000000-038650.00000000 039300.00000000-039350.00000000"),
        ("Channel Block,Frequency", "A,38600-38650 39300-39350"),
        ("Channel Block,Frequency", "N1,38600-38650 39300-39350"),
        ("Channels,Frequency", "1-A 1-B,39 GHz"),
    ],
)
def test_the_first_pair_of_channels(headers, cells):
    loaded = read_licenses(file(headers, cells))
    assert [tuple(band) for band in loaded.value[0].bands] == [
        (38_600_000, 38_650_000),
        (39_300_000, 39_350_000),
    ]
    assert not loaded.notices


@pytest.mark.parametrize(
    ("headers", "cells", "khz"),
    [
        ("Lower Frequency,Upper Frequency", "038600.00000000,038700.00000000", 100_000),
        ("Frequency,Frequency Upper Band", "38.6,38.625", 25_000),
        ("Frequency", "38600-38660 38640-38700", 100_000),
    ],
)
def test_ranges(headers, cells, khz):
    assert read_licenses(file(headers, cells)).value[0].khz == khz


@pytest.mark.parametrize(
    ("headers", "cells", "khz", "doubt"),
    [
        ("Frequency", "38625", 50_000, "gives no channel or range"),
        ("Frequency", "38.6-40 GHz", 1_400_000, "is the whole band"),
        ("Block,Frequency", "1-A,38600-38700", 50_000, "another column gives other frequencies"),
        ("Block,Frequency", "1-A,27500-28350", 50_000, "no frequencies of this band"),
        ("Spectrum", "wide", 50_000, '"Spectrum" is not read'),
        ("Channel,Channel 2", "1-A,1-B", 50_000, '"Channel 2" is not read'),
    ],
)
def test_doubts(headers, cells, khz, doubt):
    loaded = read_licenses(file(headers, cells))
    assert loaded.value[0].khz == khz
    assert doubt in loaded.notices[0]


def test_a_doubt_names_every_row():
    loaded = read_licenses(source("Licensee,Market,Frequency\nA,1,38625\nA,2,1-A\nA,3,38625"))
    assert "rows 2 and 4:" in loaded.notices[0]


@pytest.mark.parametrize(
    ("headers", "cells", "cause"),
    [
        ("Block", "A", "unknown channel"),
        ("Block", "1-A to 3-A", "unknown channel"),
        ("Channel Block,Frequency", "15-A,38600-38650", "unknown channel"),
        ("Frequency", "27500-28350", "not within the band"),
        ("Frequency", "38700-38600", "from a lower frequency"),
        ("Frequency", "38600-38650-38700", "not a range"),
        ("Lower Frequency,Upper Frequency", "38600,", "needs both"),
        ("Block,wkt", f"15-A,{WKT}", "unknown channel"),
        ("Block,wkt", f"1-Apr,{WKT}", "turned into a date"),
    ],
)
def test_not_frequencies(headers, cells, cause):
    assert cause in problems(read_licenses, file(headers, cells))[0]


@pytest.mark.parametrize("cells", ["1004,", "2.437,", "North lot,daily"])
def test_a_shapes_fields_may_be_about_something_else(cells):
    loaded = read_licenses(file("Block,Frequency,wkt", f"{cells},{WKT}"))
    assert loaded.value[0].khz == 50_000
    assert "gives no channel or range" in loaded.notices[0]
