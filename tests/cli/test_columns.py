"""--column, on each kind of file that a command reads."""

import pytest

NAMED = ["--column", "incumbent=Held by, legally", "--column", "pea=Mkt,mhz_pops=Amount"]


@pytest.fixture
def files(write):
    """1.25 blocks of PEA 411, which has 5,874 people, and 0.1 of PEA 410, which has 11,796."""
    held = write("h.csv", '"Held by, legally",Mkt,Amount\nCo,411,734250\nCo,410,117960')
    return ["--holdings", held, "--weights", write("w.csv", "pea,weight\n411,2\n410,0.5")]


def test_the_error_shows_the_flag_and_the_flag_works(cli, files):
    refused = cli("holdings", *files)
    assert refused.status == 2
    assert '--column incumbent="Held by, legally"' in refused.err
    (record,) = cli("holdings", *files, *NAMED, "--json").records
    assert [pea["blocks"] for pea in record["peas"]] == [0.1, 1.25]


def test_one_role_may_have_another_header_in_each_file(cli, files, write):
    weights = write("other.csv", "Zone,weight\n411,2\n410,0.5")
    run = cli("holdings", *files[:2], "--weights", weights, *NAMED, "--column", "pea=Zone")
    assert run.status == 0


def test_proposals_values_and_commitments(cli, files, write):
    proposal = write("p.csv", "Mkt,Ask\n411,1\n410,partial")
    values = write("v.csv", "Mkt,Dollars\n411,1\n410,1000")
    commitments = write("c.csv", "incumbent,Pick\nCo,2")
    flags = [*files, *NAMED, "--column", "blocks=Ask,value=Dollars,option=Pick"]
    assert cli("option2", proposal, *flags).status == 0
    assert cli("repair", proposal, *flags).status == 0
    assert cli("band", proposal, "--commitments", commitments, *flags).status == 0
    (best,) = cli("best", "--values", values, *flags, "--json").records
    assert best["partial"]["pea"] == 410


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (["Mkt"], "write ROLE=HEADER"),
        (["Mkt=pea"], 'no role "Mkt"'),
    ],
)
def test_mistakes(cli, files, given, cause):
    run = cli("holdings", *files, *(f"--column={text}" for text in given))
    assert run.status == 2
    assert cause in run.err
