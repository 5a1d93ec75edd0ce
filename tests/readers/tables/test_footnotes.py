"""Notes under a table."""

import pytest
from support import problems, source, workbook

from core.readers.amounts import read_holdings, read_weights
from core.readers.licenses.files import read_licenses
from core.readers.plans import read_sites
from core.readers.proposals import read_proposals

SITES = "Name,Latitude,Longitude\nRoof,39.6,-104.9\n"
TABLES = {
    read_sites: SITES,
    read_weights: "pea,weight\n20,1\n",
    read_holdings: "incumbent,pea,mhz_pops\nCo,20,5\n",
    read_licenses: "incumbent,pea\nCo,20\n",
}
NOTES = [
    ",,\n* Surveyed in 2018.,,",
    "† Leased",
    "(1) Surveyed in 2018.\nby our own staff",
    "\n* Surveyed in 2018, by our own staff, on foot, twice.",
    "\nAll figures were checked in May.",
    "\nNotes:\n1. Surveyed.\n2. Leased.",
]


@pytest.mark.parametrize("note", NOTES)
@pytest.mark.parametrize("read", TABLES)
def test_a_note_under_any_table_is_skipped_and_named(read, note):
    loaded = read(source(TABLES[read] + note))
    assert loaded.value == read(source(TABLES[read])).value
    assert sum("is a note" in remark for remark in loaded.remarks) == len(
        note.strip(",\n").split("\n")
    )


def test_in_a_workbook():
    rows = [["pea", "blocks"], [20, 1], [], [None, "* As the board agreed."]]
    assert read_proposals(source(workbook(Sheet=rows))).value[0].blocks == {20: 1}


def test_a_marked_row_with_data_counts():
    assert len(read_sites(source(SITES + "\n* Mast,39.5,-104.8")).value[""]) == 2


@pytest.mark.parametrize(
    "rest", ["\nMast", "The mast on the hill", "\nThe mast on the hill\nShed,39,-104"]
)
def test_an_unfinished_row_is_still_an_error(rest):
    assert "column Latitude: it is empty" in problems(read_sites, source(SITES + rest))[0]
