"""The statement on Holdings, and the notices' downloads."""

import io
import zipfile

import pytest
from paging import download, go, maps, tab, upload, visit, words
from support import HOSTILE

pytestmark = pytest.mark.usefixtures("national")
# Denver has 2,789,669 people. The other holder's name is hostile, and sorts after "0".
LICENSES = (
    "incumbent,call_sign,channels,pea,north,south,west,east\n"
    "0,OURS1,1-A 1-B,20,,,,\n"
    '"{}",RIVAL1,1-A,,39.78,39.68,-105.05,-104.92\n'.format(HOSTILE.replace('"', '""'))
)


def test_one_page_says_why_the_figure_in_denver_is_what_it_is():
    app = go(upload(visit("data"), "Licenses", ("l.csv", LICENSES)), "holdings")
    assert "1 license adds up to 278,966,900 MHz-pops, less" in words(app)
    (table,) = (e.proto.body for e in app.get("html") if "<table" in e.proto.body)
    assert "less RIVAL1" in table and "&lt;img" in table and "<img" not in table
    tab(app, "holdings.tab", "On the map")
    (drawn,) = (layer for layer in maps(app)[1]["layers"] if layer["id"].startswith("deductions"))
    assert "OURS1 loses" in drawn["data"][0]["t"]
    assert b"less RIVAL1" in download(app, "Printable page")
    assert b"Proposed reconfiguration: 0" in download(go(app, "option1"), "Download the notice")
    notices = zipfile.ZipFile(io.BytesIO(download(go(app, "band"), "Download all notices")))
    assert len(notices.namelist()) == 2
