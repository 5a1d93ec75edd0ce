"""Tables whose headers nobody could guess, and the roles that their users give them."""

import json
import shlex
from fractions import Fraction

import pytest
from support import problems, source, workbook, zipped

from core import InputError, Study
from core.readers.amounts import read_affiliates, read_holdings, read_weights
from core.readers.licenses.files import read_licenses
from core.readers.plans import Site, read_commitments, read_sites, read_values
from core.readers.proposals import read_proposals
from core.readers.tables import headers
from core.readers.tables.reading import MissingColumnsError
from core.rules.licenses import CHANNELS

ROWS = [["Held by", "Mkt", "Ch"], ["Fictional Co", "20", "1-A 2-A"]]
NAMED = {"incumbent": "Held by", "pea": "Mkt", "channels": "Ch"}
FEATURE = {"type": "Feature", "geometry": None, "properties": dict(zip(*ROWS, strict=True))}
SAVED = {
    "commas": source("\n".join(map(",".join, ROWS))),
    "semicolons": source("\n".join(map(";".join, ROWS))),
    "tabs under a title": source("Our licenses, 2019\n\n" + "\n".join(map("\t".join, ROWS))),
    "a later sheet": source(workbook(Cover=[["About"]], Data=[["Title"], *ROWS]), "a.xlsx"),
    "a layer": source(json.dumps({"type": "FeatureCollection", "features": [FEATURE]}), "a.json"),
}


def named(text, **columns):
    return source(text).with_columns(columns)


def refusal(reader, file):
    with pytest.raises(MissingColumnsError) as caught:
        reader(file)
    return caught.value


@pytest.mark.parametrize("way", SAVED)
def test_the_error_has_what_a_user_needs_to_name_the_columns(way):
    error = refusal(read_licenses, SAVED[way])
    table = error.table
    assert table.source == SAVED[way]
    assert [list(table.headers[-3:]), list(table.rows[0][-3:])] == ROWS
    assert ("incumbent",) in table.missing
    assert "channels" in table.roles
    assert 'add --column incumbent="Held by".' in str(error)

    loaded = read_licenses(SAVED[way].with_columns(NAMED))
    (found,) = loaded.value
    assert (found.incumbent, found.area.pea) == ("Fictional Co", 20)
    assert found.bands == (CHANNELS["1-A"], CHANNELS["2-A"])


def test_the_flag_in_the_message_can_be_pasted():
    error = refusal(read_weights, source("PEA,Town,Factor (x)\n20,Denver,1.5"))
    assert [*error.table.taken.values()] == ["pea"]
    flag = str(error).partition("add --column ")[2].partition(". The roles")[0]
    assert shlex.split(flag) == ["weight=Factor (x)"]


def test_every_kind_of_table_takes_named_columns():
    held = named("A,B,C\nCo,20,5", incumbent="a", pea="B", mhz_pops="C")
    assert read_holdings(held).value == {"Co": {20: 5}}
    assert read_weights(named("#,x\n20,1.5", pea="#", weight="x")).value == {20: Fraction(3, 2)}
    assert read_values(named("pea,$\n20,7", value="$")).value[""] == {20: 7}
    assert read_affiliates(named("A,B\nSub,Co", licensee="A", parent="B")).value == {"sub": "Co"}
    sites = named("N,W,Tag\n39,-105,Roof", latitude="N", longitude="W", name="Tag")
    assert read_sites(sites).value[""] == [Site("Roof", 39, -105)]
    assert read_proposals(named("pea,Ask\n20,2", blocks="Ask")).value[0].blocks == {20: 2}
    commitments = named("Who,Pick\nCo,3", incumbent="Who", option="Pick")
    assert read_commitments(commitments).value[0].commitment.option == 3


def test_a_named_column_counts_before_a_usual_one_and_has_no_other_role():
    assert read_weights(named("pea,weight,New\n20,1,2", weight="New")).value == {20: 2}
    swapped = named("pea,weight\n2,20", pea="weight", weight="pea")
    assert read_weights(swapped).value == {20: 2}
    assert refusal(read_weights, named("pea,weight\n2,20", pea="weight")).table.missing == (
        ("weight",),
    )


def test_named_counties_are_not_checked_against_another_column():
    file = named("incumbent,county,Held\nCo,08013,08031", counties="Held")
    assert read_licenses(file).value[0].area.counties == ("08031",)


def test_a_header_for_another_table_changes_nothing():
    loaded = read_weights(named("pea,name,weight\n20,Denver,2", **NAMED))
    assert (loaded.value, loaded.notices) == ({20: 2}, ())
    ours = named("incumbent,pea,name,blocks\nCo,20,Denver,1", incumbent="Name")
    assert read_proposals(ours).value[0].incumbent == "Co"


def test_a_misspelled_header_is_named():
    file = SAVED["commas"].with_columns(NAMED | {"channels": "Chan", "ignore": "Ch"})
    notice = 'file.csv has no column "Chan", which was named for channels.'
    assert notice in read_licenses(file).notices
    (problem,) = problems(read_weights, named("pea,Factor\n20,2", weight="Facter"))
    assert 'It has no "Facter", which was named for weight.' in problem


def test_naming_one_of_two_columns_settles_which_counts():
    text = "Lat,Lat (deg),lon\n1,39,-105"
    assert refusal(read_sites, source(text)).table.repeated == ("latitude",)
    assert read_sites(named(text, latitude="Lat (deg)")).value[""][0].latitude == 39


def test_files_read_together_keep_their_own_errors():
    weights = source("Mkt,Factor\n20,2", "w.csv")
    with pytest.raises(InputError) as caught:
        Study(licenses=SAVED["commas"], weights=weights, affiliates=source("", "empty.csv"))
    assert len(caught.value.problems) == 3
    found = MissingColumnsError.within(caught.value)
    assert [error.table.source for error in found] == [SAVED["commas"], weights]


def test_roles_are_spelled_freely_but_must_exist():
    assert headers.checked({"MHz-pops": " A ", "Call Sign": "B"}) == [
        ("mhz_pops", "A"),
        ("call_sign", "B"),
    ]
    assert 'no role "Mkt"' in problems(headers.checked, {"Mkt": "pea"})[0]
    assert "needs a header" in problems(headers.checked, {"pea": ""})[0]


def test_the_fccs_own_header_for_a_pea():
    text = 'FCC_PEA_Number,FCC_PEA_Name,Weight\n20,"Denver, CO",1.5'
    assert read_weights(source(text)).value == {20: Fraction(3, 2)}


def test_auction_results_say_what_to_give_instead():
    file = source("auction_id,market,block,Bidder\n103,PEA020,1-A,Co")
    (problem,) = problems(read_licenses, file)
    assert "auction results" in problem
    assert "ULS files" in problem
    assert problem.endswith("add --column incumbent=Bidder.")


@pytest.mark.parametrize("name", ["a.numbers", "a.zip", "a.xlsx"])
@pytest.mark.parametrize("read", [read_licenses, read_weights, read_sites])
def test_a_numbers_file_says_how_to_export_it(read, name):
    file = source(zipped({"Index/Document.iwa": "x", "preview.jpg": "x"}), name)
    assert "In Numbers, choose File > Export To" in problems(read, file)[0]
