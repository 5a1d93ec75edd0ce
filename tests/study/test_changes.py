"""What if a license is left out, transferred or added, and what `compare` says of it."""

import csv
import io
import random
import zipfile

import pandas as pd
import pytest
from readers.licenses.test_uls_markets import A1, BOX, DENVER, MARKET, defined, drawn, licensed
from support import HOSTILE, mentions, of_kind, problems, source, uls

from core import Changes, Study, build_grid
from core.output.spreadsheets import spreadsheet
from core.readers.in_memory import from_rows
from core.reports import compare as compare_words
from core.reports import license_table

# PEA 411 (Van Horn, TX) has 5,874 people, and PEA 410 11,796.
IN_411 = {"west": -105.2, "south": 30.9, "east": -104.5, "north": 31.6}
ROWS = [
    {"incumbent": "A", "call_sign": "A1", "channels": "1-A 1-B", "pea": 411},
    {"incumbent": "A", "call_sign": "A2", "channels": "1-A", "pea": 410},
    {"incumbent": "B", "call_sign": "B1", "channels": "1-A", **IN_411},
    {"incumbent": "C", "call_sign": "C1", "channels": "2-A 2-B", "pea": 410},
]


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    return build_grid(tmp_path_factory.mktemp("small") / "grid.duckdb", peas=[410, 411]).path


@pytest.fixture(scope="module")
def study(grid):
    return Study(licenses=from_rows("licenses", ROWS), grid=grid)


@pytest.fixture
def run(cli, write, study, grid):
    path = write("licenses.csv", study.project.files("licenses")[0].data)
    return lambda *arguments: cli(*arguments, "--licenses", path, "--grid", grid)


def held(study):
    return {
        name: {h.pea: h.mhz_pops for h in study.holdings(name).peas} for name in study.incumbents
    }


def test_canceling_an_rsa_gives_people_back_to_the_pea_license(study):
    taken = held(study)["B"][411]
    assert 0 < taken == 587_400 - held(study)["A"][411]
    after = study.what_if(without="b1")
    assert held(after) == {"A": {410: 589_800, 411: 587_400}, "C": {410: 1_179_600}}
    a, b = study.compare(after).incumbents
    assert (a.incumbent, b.incumbent, b.after, after.affected) == ("A", "B", None, ["A", "B"])
    assert {p.pea: p.mhz_pops_after - p.mhz_pops_before for p in a.peas}[411] == taken
    assert {p.mhz_pops_after for p in b.peas} == {0}
    assert study.incumbents == ("A", "B", "C")


def test_a_transfer_to_a_known_or_a_new_holder(study):
    assert held(study.what_if(transfer={"A2": "c"}))["C"] == {410: 1_769_400}
    after = study.what_if(transfer={"C1": " New  Co "})
    assert (after.incumbents, held(after)["New Co"]) == (("A", "B", "New Co"), {410: 1_179_600})
    fact = after.facts[-1]
    assert (fact.kind, set(fact.names)) == ("what_if", {"C", "New Co"})
    assert mentions(fact.text, "C", "C1", "New Co", "new")


def test_added_rows_go_through_the_reader(study):
    row = {"incumbent": "c", "channels": "3-A", "pea": "Van Horn, TX"}
    assert held(study.what_if(add=from_rows("typed", [row])))["C"][411] == 293_700
    bad = from_rows("typed", [row, {**row, "pea": 999}])
    assert problems(study.what_if, add=bad) == problems(Study, licenses=bad)
    again = from_rows("typed", [{**row, "call_sign": "c1"}])
    (problem,) = problems(study.what_if, add=again)
    assert mentions(problem, "c1")
    assert held(study.what_if(without="C1", add=again))["C"] == {411: 293_700}


def test_changes_that_cannot_be_made(study):
    unknown, twice, unnamed = problems(
        study.what_if, without=["X9", "A1"], transfer={"a1": "B", "A2": " "}
    )
    assert mentions(unknown, "X9") and mentions(twice, "a1") and mentions(unnamed, "A2")
    assert "leave no license" in problems(study.what_if, without=["A1", "A2", "B1", "C1"])[0]


def test_changes_add_up_and_can_be_undone(study):
    twice = study.what_if(without=["A1", "A2"]).what_if(transfer={"a2": "C"})
    assert twice.changes == Changes(("A1",), (("a2", "C"),))
    assert twice.as_loaded is twice.with_changes(Changes()) is study.what_if() is study
    assert "what-if licenses" in twice.holdings("B").caveats
    assert "what-if licenses" not in study.holdings("B").caveats


def test_a_result_belongs_to_the_study_that_gave_it(study):
    after = study.what_if(without="B1")
    assert "for other licenses" in problems(study.footprint, after.option1("A"))[0]
    assert "for other licenses" in problems(after.footprint, study.option1("A"))[0]


def test_a_change_concerns_its_parties_and_those_whom_its_rsa_bore_on(study):
    def scopes(after, name):
        return [(fact.kind, fact.scope) for fact in after.holdings(name).facts]

    assert scopes(study.what_if(without="C1"), "A") == [
        ("what_if", "others"),
        ("encumbered", "own"),
    ]
    assert scopes(study.what_if(transfer={"C1": "A"}), "A")[0] == ("what_if", "shared")
    (rsa,) = (found.label for found in study.licenses if found.incumbent == "B")
    assert scopes(study.what_if(without=rsa), "A") == [("what_if", "shared")]


def test_a_license_with_no_call_sign_goes_by_its_row(grid):
    study = Study(licenses=source("incumbent,pea\nA,410\nA,411\n"), grid=grid)
    assert held(study.what_if(without="row 2")) == {"A": {411: 293_700}}


def test_official_totals_stand_and_that_is_said(study, grid):
    totals = source("incumbent,pea,mhz_pops\nC,410,100\n")
    after = Study(licenses=study.project.files("licenses"), holdings=totals, grid=grid).what_if(
        transfer={"C1": "A"}
    )
    assert (held(after)["C"], after.affected) == ({410: 100}, ["A"])
    assert "overruled" in [fact.kind for fact in after.holdings("C").facts]


def test_a_saved_study_holds_its_changes(study, grid):
    added = from_rows("typed", [{"incumbent": "D", "pea": 411}])
    after = study.what_if(without="A1", transfer={"C1": HOSTILE}, add=added)
    opened = Study.open(source(after.to_bytes(), "s.zip"), grid=grid)
    assert (opened.changes, held(opened), opened.differences()) == (after.changes, held(after), [])
    assert held(opened.as_loaded) == held(study)
    assert opened.compare(after).incumbents == ()


def random_row(rng, number):
    row = {"incumbent": rng.choice("ABC"), "call_sign": f"L{number}"}
    row["channels"] = rng.choice(["1-A", "1-A 1-B", "2-A", "38600-38625, 38700-38750", ""])
    west, south = rng.uniform(-105.2, -104.85), rng.uniform(30.9, 31.03)
    east, north = west + rng.uniform(0.05, 0.35), south + rng.uniform(0.02, 0.5)
    triangle = f"POLYGON (({west} {south}, {east} {south}, {east} {north}, {west} {south}))"
    return row | rng.choice(
        [
            {"pea": rng.choice([410, 411])},
            {"pea": 411, "counties": rng.choice(["48109", "48229"])},
            {"west": west, "south": south, "east": east, "north": north},
            {"geometry": triangle},
        ]
    )


def outcome(study):
    results = {name: study.option1(name) for name in study.incumbents}
    return held(study), {name: (r.licenses, r.white_space) for name, r in results.items()}


@pytest.mark.parametrize("seed", range(9))
def test_a_what_if_is_a_fresh_load_of_the_edited_licenses(grid, seed):
    def load(licenses):
        return Study(licenses=licenses, grid=grid, overlap=("net", "net", "sum")[seed % 3])

    rng = random.Random(seed)
    rows = [random_row(rng, number) for number in range(9)]
    added = [random_row(rng, number) for number in range(9, 9 + rng.randrange(3))]
    picked = [row["call_sign"] for row in rng.sample(rows, 4)]
    without = picked[: rng.randrange(3)]
    transfer = {sign: rng.choice("ABCD") for sign in picked[2 : rng.randrange(2, 5)]}
    edited = [
        {**row, "incumbent": transfer.get(row["call_sign"], row["incumbent"])}
        for row in [*rows, *added]
        if row["call_sign"] not in without
    ]
    study = load(from_rows("loaded", rows))
    before = outcome(
        study if seed % 2 else load(study.project.files("licenses"))
    )  # with counts to reuse
    add = from_rows("typed", added) if added else None
    after = study.what_if(without=without, transfer=transfer, add=add)

    expected = outcome(load(from_rows("edited", edited)))
    assert outcome(after) == expected
    assert outcome(load(source(spreadsheet(license_table.rows(after), ".csv")))) == expected
    assert after.affected == [n for n in "ABCD" if before[0].get(n, {}) != expected[0].get(n, {})]
    assert outcome(study) == before


def test_the_table_holds_excluded_counties_and_never_misstates_a_partition(national):
    def table(*exclusion):
        records = licensed(*defined(1, MARKET, A1), *exclusion)
        study = Study(licenses=source(uls(*records), "u.zip"))
        return study, source(spreadsheet(license_table.rows(study), ".csv"))

    study, file = table(*defined(2, DENVER, A1, flag="E"))
    assert (held(Study(licenses=file)), license_table.warning(study)) == (held(study), "")
    study, file = table(*drawn(2, BOX, A1, flag="E"))
    assert "row 2, column geometry" in problems(Study, licenses=file)[0]
    assert "those rows will not load" in license_table.warning(study)


def test_a_tie_is_not_taken_for_an_effect(grid):
    # The two PEAs' blocks are worth the same, so with half of each, either may be made whole.
    licenses = source("incumbent,call_sign,pea\nA,1,410\nB,2,411\n")
    study = Study(licenses=licenses, weights={410: 5874, 411: 11796}, grid=grid)
    found = study.compare(study.what_if(transfer={"2": "A"}))
    a, b = found.incumbents
    assert (a.firmness_before, a.firmness_after, b.is_firm) == ("firm", "tied", True)
    assert "no_other_rsas" in b.assumes
    (loose,), (assumed,) = (part.risks for part in compare_words.report(found).parts)
    assert (loose.kind, assumed.kind) == ("fragile", "assumes")
    assert mentions(loose.text, "tied after") and mentions(assumed.text, "RSA")


def test_compare_lists_only_what_changes(run):
    (record,) = run("compare", "--without", "C1", "--json").records
    assert (record["incumbent"], record["peas"]) == (
        "C",
        [
            {
                "pea": 410,
                "mhz_pops_before": 1_179_600,
                "mhz_pops_after": 0,
                "blocks_before": "1",
                "blocks_after": "0",
            }
        ],
    )
    assert "Under Option 1: 1 whole block → nothing." in run("compare", "--without", "C1").out
    assert "Nothing moves" in run("compare", "--transfer", "C1=C").out
    assert "Nothing moves for A" in run("compare", "--without", "C1", "--incumbent", "A").out


def test_two_saved_studies_compare_as_the_change_does(run, cli, grid, tmp_path):
    def compare(*arguments):
        return cli("compare", *arguments, "--json", "--grid", grid)

    first, second = tmp_path / "1.zip", tmp_path / "2.zip"
    run("save", first)
    run("save", second, "--transfer", "A2=C")
    expected = run("compare", "--transfer", "A2=C", "--json").records
    assert [record["incumbent"] for record in expected] == ["A", "C"]
    assert compare(first, second).records == expected
    assert compare("--study", second).records == expected
    assert compare("--study", first, "--transfer", "A2=C").records == expected
    assert "Give two saved studies" in compare(first).err
    assert "drop --without" in compare(first, second, "--without", "A1").err


@pytest.mark.parametrize(
    ("flags", "error"),
    [
        ((), "Give --without or --transfer"),
        (("--without", "X9"), '"X9"'),
        (("--transfer", "A1"), "write CALL_SIGN=NAME"),
        (("--without", "A1", "--edited"), "Give it --out"),
    ],
)
def test_mistakes_in_compare(run, flags, error):
    result = run("compare", *flags)
    assert (result.status, error in result.err) == (2, True)


def test_the_edited_licenses_are_a_file(run, tmp_path):
    out = tmp_path / "edited.csv"
    run("compare", "--without", "B1", "--transfer", "A2==1+1", "--edited", "--out", out)
    rows = list(csv.DictReader(io.StringIO(out.read_text("utf-8"))))
    assert [(r["incumbent"], r["call_sign"]) for r in rows] == [
        ("A", "A1"),
        ("'=1+1", "A2"),
        ("C", "C1"),
    ]


@pytest.mark.parametrize(
    ("command", "suffix"),
    [
        ("holdings", ".csv"),
        ("holdings", ".html"),
        ("option1", ".csv"),
        ("option1", ".html"),
        ("option1", ".lp"),
        ("odds", ".csv"),
        ("complete", ".csv"),
        ("best", ".csv"),
        ("rank", ".csv"),
        ("footprint", ".geojson"),
        ("footprint", ".kml"),
        ("compare", ".csv"),
        ("band", ".csv"),
        ("band", ".zip"),
    ],
)
def test_every_command_and_file_says_that_a_change_is_in_force(
    run, study, tmp_path, command, suffix
):
    out = tmp_path / f"out{suffix}"
    whose = () if command == "band" else ("--incumbent", "A")
    result = run(command, *whose, "--without", "B1", "--out", out)
    (change,) = of_kind("what_if", study.what_if(without="B1").facts)
    assert mentions(change.text, "B", "B1")
    assert change.text in result.err
    assert "what-if licenses" in result.out.lower()
    data = zipfile.ZipFile(out).read("README.txt") if suffix == ".zip" else out.read_bytes()
    assert b"what-if licenses" in data.lower()


@pytest.mark.parametrize(
    ("rows", "parents"),
    [
        ("Acme Inc,7,N1,21,1-A", None),
        ("Acme Inc,0000000007,N1,21,1-A\nAcme Inc,,N2,22,1-A", None),
        ("Beta,7,N1,21,1-A", None),  # which makes the loaded Beta a name of Acme's
        ("Other,9,N1,21,1-A", None),
        ("Acme Inc,7,N1,21,1-A", "licensee,incumbent\nAcme,Top"),
    ],
)
def test_added_licenses_have_the_holders_that_a_fresh_load_gives(national, rows, parents):
    header = "incumbent,frn,call_sign,pea,channels\n"
    first, more = (
        source(f"{header}Acme,7,K1,20,1-A\nBeta,,K2,20,2-A"),
        source(header + rows, "m.csv"),
    )
    affiliates = parents and source(parents)
    added = Study(licenses=first, affiliates=affiliates).what_if(add=more)
    fresh = Study(licenses=[first, more], affiliates=affiliates)
    assert added.incumbents == fresh.incumbents
    assert {x.label: x.incumbent for x in added.licenses} == {
        x.label: x.incumbent for x in fresh.licenses
    }


@pytest.mark.parametrize("as_frames", [False, True])
def test_each_of_two_namesakes_can_be_named_alone(national, tmp_path, as_frames):
    files = []
    for pea in (20, 21):
        (tmp_path / str(pea)).mkdir()
        (path := tmp_path / str(pea) / "licenses.csv").write_text(
            f"incumbent,pea\nA,{pea}", "utf-8"
        )
        files.append(pd.read_csv(path) if as_frames else path)
    study, stem = Study(licenses=files), "licenses frame" if as_frames else "licenses"
    for name, left in ((f"{stem}.csv", 21), (f"{stem} (2).csv", 20)):
        after = Study.open(source(study.what_if(without=f"{name}, row 2").to_bytes()))
        assert list(after.holdings("A").by_pea) == [left]
    assert f"{stem} (2).csv" in " ".join(study.remarks)
