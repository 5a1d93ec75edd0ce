"""Two ULS zips and a KMZ together, on the real block groups, beside hand calculation."""

import re
import sys

import pytest
from playwright.sync_api import expect
from readers.licenses.test_uls import header, position
from readers.licenses.test_uls_markets import A1, A2, BOX, DENVER, MARKET, defined, drawn, licensed
from serving import served
from support import uls, zipped

from core.paths import ROOT

# Channel 1-A covers Denver County's 598,977 people, and 2-A the PEA's 2,789,669 less the box's
# 227,134. The RSA and the KMZ each cover the box on another channel. That is 3,615,780 people on
# one channel, or a block for half as many.
MHZ_POPS, TARGET = 50 * 3_615_780, 1_807_890
RING = " ".join(f"{x},{y}" for x, y in [*BOX, BOX[0]])
KML = f"""<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><name>Roof</name>
<description>incumbent: Acme\nchannels: 5-A</description><Polygon><outerBoundaryIs><LinearRing>
<coordinates>{RING}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"""
CORNERS = position(20, (39, 36, 0), (104, 57, 0)) | position(28, (39, 42, 0), (105, 6, 0))
PROPOSAL = "incumbent,pea,blocks\nAcme,20,0.648"


@pytest.fixture
def files(write):
    parts = (*defined(1, DENVER, A1), *defined(2, MARKET, A2), *drawn(3, BOX, A2, flag="E"))
    rsa = (*header(2), ("LO", 2, {9: 1, **CORNERS}), ("FR", 2, {7: 1, 11: 39300, 12: 39350}))
    return [
        write("l_market.zip", uls(*licensed(*parts))),
        write("l_micro.zip", uls(*rsa)),
        write("roof.kmz", zipped({"doc.kml": KML})),
    ]


def test_at_the_command_line(cli, block_groups, files, write):
    flags = ["--grid", block_groups, "--json", *(x for file in files for x in ("--licenses", file))]
    assert cli("holdings", *flags).records[0]["peas"][0]["mhz_pops"] == MHZ_POPS
    partial = cli("option1", *flags).records[0]["partial"]
    assert (partial["pea"], partial["fraction"]) == (20, TARGET / 2_789_669)
    assert cli("option2", write("p.csv", PROPOSAL), *flags).records[0]["acceptable"]
    (drawn,) = cli("footprint", *flags).records
    assert (drawn["direction"], drawn["target_population"]) == ("shrink", TARGET)
    assert 0 <= drawn["population"] - TARGET < 2_000


def test_in_the_browser(open_page, block_groups, files, write):
    with served([sys.executable, "-m", "core.cli"], "--grid", block_groups, cwd=ROOT) as url:
        page = open_page(f"{url}/data")
        main, pages = page.get_by_test_id("stMain"), page.get_by_test_id("stSidebarNav")
        main.locator(".st-key-file-licenses input[type=file]").set_input_files(files)
        expect(main).to_contain_text("In use: roof.kmz")
        for name, words in [
            ("Holdings", f": {MHZ_POPS:,} MHz-pops, or"),
            ("Option 1", "64% of Denver"),
            ("Footprint", f"Target people{TARGET:,}"),
            ("Submissions", "Upload one or many proposals"),
        ]:
            pages.get_by_role("link", name=name).click()
            expect(main).to_contain_text(words)
        main.locator("input[type=file]").set_input_files(write("p.csv", PROPOSAL))
        expect(main).to_contain_text("1 of 1 acceptable")
        assert re.fullmatch(r"[^?]*(\?tab=[0-9a-f]{8})?", page.url)
