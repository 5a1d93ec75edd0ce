"""A file with headers of its own, on the pages."""

import pytest
from paging import download, press, upload, visit, words
from support import ALDER, source

from core import Study

pytestmark = pytest.mark.usefixtures("national")
HELD = "Held by,Mkt,Amount\nOwn Co,411,734250\n"


def pick(app, *roles):
    """A role for each column, from the left."""
    boxes = [box for box in app.selectbox if box.label.startswith("Column ")]
    for box, role in zip(boxes, roles, strict=True):
        box.set_value(role)
    press(app, "Load with these columns")


def test_a_refused_upload_is_loaded_once_its_columns_are_named_and_a_study_keeps_them():
    app = upload(visit("data"), "Holdings", ("h.csv", HELD))
    assert "no column for incumbent" in words(app)
    assert "--column" not in words(app)
    (first_rows,) = (table.value for table in app.dataframe if "Held by" in table.value)
    assert first_rows.to_numpy().tolist() == [["Own Co", "411", "734250"]]

    pick(app, "incumbent", "pea", "pea")
    assert "Choose only one column for PEA." in words(app)
    pick(app, "incumbent", "", "mhz_pops")
    assert "no column for pea" in words(app)
    pick(app, "pea", "incumbent", "mhz_pops")
    assert "unknown PEA" in words(app)
    press(app, "Choose the columns again")
    pick(app, "incumbent", "pea", "mhz_pops")
    assert "In use: h.csv" in words(app)

    saved = Study.open(source(download(app, "Save study")))
    assert saved.holdings("Own Co").by_pea[411].mhz_pops == 734_250


def test_files_with_the_same_headers_are_named_at_once():
    files = [(f"{pea}.csv", f"Held by,pea\nOwn Co,{pea}") for pea in (410, 411)]
    app = upload(visit("data"), "Licenses", *files)
    pick(app, "incumbent", "pea")
    assert "from 2 licenses" in words(app)


def test_a_kept_proposal_is_named_in_place():
    text = f"incumbent,Market,Ask\n{ALDER},16,partial\n{ALDER},19,2"
    app = upload(visit("submissions"), "Proposals", ("p.csv", text))
    assert "1 file cannot be read" in words(app)
    pick(app, "incumbent", "pea", "blocks")
    assert "p.csv: not acceptable" in words(app)
    assert "cannot be read" not in words(app)
