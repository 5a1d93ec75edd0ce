"""A study saved as one file, and opened again."""

import io
import json
import random
import shutil
import zipfile
from contextlib import suppress
from dataclasses import fields, replace

import geopandas
import pytest
import shapely
from support import ALDER, mentions, not_on_windows, problems, source, zipped

from core import Changes, Draft, InputError, Study, Work, build_grid
from core.paths import ROOT, SAMPLE, VERSION
from core.project import ROLES, Project, saved
from core.project.saved import is_saved
from core.readers.source import Source

STORED = ROOT / "tests/stored/study-1.zip"
WORK = Work(
    proposals=(source("incumbent,pea,blocks\nA,411,2\nA,410,partial\n", "p.csv"),),
    commitments=source("incumbent,option\nA,2\n", "c.csv"),
    values=source("pea,value\n410,1\n411,3\n", "v.csv"),
    sites=source("name,lat,lon\nVan Horn,31.04,-104.83\n", "s.csv"),
    drafts={"A": Draft(frozenset({411}), frozenset({410}), frozenset({411}), relinquish=True)},
    seed=7,
    time_limit=3.5,
)
WORK_2 = replace(WORK, prices=source("pea,Bid\n410,9\n411,7\n").with_columns({"price": "Bid"}))
OWN = replace(source("pea,value\n410,8\n411,9\n", "own.csv"), owner="A")
WORK_3 = replace(WORK_2, rest=Project(relinquishing=frozenset("A")).with_files("values", [OWN]))
LICENSES_2 = "Who,call_sign,pea,channels\nA,K1,411,1-A 2-A 3-A\nA,K2,410,1-A\nB,K3,410,2-A\n"
INPUTS_2 = {
    "licenses": source(LICENSES_2, "l.csv").with_columns({"incumbent": "Who"}),
    "weights": source("pea,weight\n410,1\n411,1\n", "w.csv"),
    "affiliates": source("licensee,incumbent\nSub,A\n", "a.csv"),
    "changes": Changes(
        without=("K2",),
        transfer=(("K3", "A"),),
        added=(source("incumbent,pea,channels\nA,410,4-A 5-A\n", "more.csv"),),
    ),
    "overlap": "sum",
}


def small(**more):
    holdings = source("incumbent,pea,mhz_pops\nA,411,881100\nA,410,589800\n", "h.csv")
    weights = source("pea,weight\n410,1\n411,1\n", "w.csv")
    return Study(holdings=holdings, weights=weights, **more)


def given(study):
    return replace(study.project.inputs, record=None)


def members_of(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def edited(data, change):
    members = members_of(data)
    change(manifest := json.loads(members["study.json"]), members)
    return source(zipped(members | {"study.json": json.dumps(manifest)}), "s.zip")


@pytest.fixture(scope="module")
def data():
    return small(edge="keep", weight_decimals=4).to_bytes(WORK)


def test_everything_comes_back(data):
    study = Study.open(source(data))
    assert (study.work, given(study)) == (WORK, given(small(edge="keep", weight_decimals=4)))
    assert study.differences() == []
    assert study.to_bytes() == data


def test_the_stored_study_opens_whole():
    study = Study.open(STORED)
    assert (study.work, study.readings.edge, study.readings.weight_decimals) == (WORK, "keep", 4)
    assert [d for d in study.differences() if not mentions(d, VERSION)] == []
    # T = 293,700 + 589,800, all of which goes to PEA 410's block of 1,179,600.
    assert study.option1("A").white_space == 296_100


def test_the_stored_study_of_format_2_opens_whole(national):
    study = Study.open(ROOT / "tests/stored/study-2.zip")
    assert (study.work, given(study)) == (WORK_2, given(Study(**INPUTS_2)))
    assert [d for d in study.differences() if not mentions(d, VERSION)] == []
    # 150 MHz in each: PEA 410 has 11,796 people, and PEA 411 has 5,874.
    held = {holding.pea: holding.mhz_pops for holding in study.holdings("A").peas}
    assert held == {410: 1_769_400, 411: 881_100}
    study.check(study.work)


def test_the_stored_study_of_format_3_opens_whole(national):
    study = Study.open(ROOT / "tests/stored/study-3.zip")
    assert (study.work, given(study)) == (WORK_3, given(Study(**INPUTS_2)))
    assert [d for d in study.differences() if not mentions(d, VERSION)] == []
    assert [study.work.of(name).values for name in "AB"] == [OWN, WORK.values]


def test_in_an_earlier_study_values_serve_everyone_whatever_they_name():
    def as_format_2(manifest, _):
        manifest["format_version"] = 2

    work = Work(values=source("incumbent,pea,value\nOther,410,1\nOther,411,3\n"))
    study = Study.open(edited(small().to_bytes(work), as_format_2))
    again = Study.open(source(study.to_bytes()))
    assert again.money("A", values=again.work.values).values == {410: 1, 411: 3}


def test_every_format_has_a_stored_study():
    for version in range(1, saved.FORMAT_VERSION + 1):
        data = (ROOT / f"tests/stored/study-{version}.zip").read_bytes()
        assert json.loads(members_of(data)["study.json"])["format_version"] == version


def test_a_study_given_as_an_input_says_what_it_is():
    for role in ("licenses", "weights"):
        (problem,) = problems(Study, **{role: STORED})
        assert "is a saved study" in problem
    assert "is empty" in problems(Study, weights=source(""))[0]


def test_a_study_of_format_1_is_saved_again_as_todays():
    data = Study.open(STORED).to_bytes()
    assert json.loads(members_of(data)["study.json"])["format_version"] == saved.FORMAT_VERSION
    again = Study.open(source(data))
    assert (again.work, given(again)) == (WORK, given(Study.open(STORED)))


def test_each_file_keeps_its_named_columns(cli, write, tmp_path):
    held = write("h.csv", "Who,Mkt,mhz_pops\nA,411,881100\nA,410,589800\n")
    weights = write("w.csv", "Zone,weight\n410,1\n411,1\n")
    proposal = write("p.csv", "Mkt,Ask\n411,1\n410,partial\n")
    named = ("--column", "incumbent=Who,pea=Mkt,pea=Zone,blocks=Ask")
    out = tmp_path / "study.zip"
    assert cli("save", out, proposal, "--holdings", held, "--weights", weights, *named).status == 0
    (record,) = cli("option2", "--study", out, "--json").records
    assert (record["acceptable"], record["white_space"]) == (True, "296100")


def in_a_mac_zip(members):
    """With its litter, and with names in UTF-8 that it does not declare."""
    moved = {f"My study/{name}".encode().decode("cp437"): data for name, data in members.items()}
    litter = {"My study/": "", "My study/.DS_Store": "x", "__MACOSX/My study/._study.json": "x"}
    return litter | moved


def in_a_powershell_zip(members):
    return {f"s/{name}".replace("/", "\\"): data for name, data in members.items()}


@pytest.mark.parametrize("repack", [in_a_mac_zip, in_a_powershell_zip])
def test_a_study_that_was_zipped_again(repack):
    work = Work(values=source("pea,value\n410,1\n411,3\n", "señal.csv"))
    again = source(zipped(repack(members_of(small().to_bytes(work)))))
    assert Study.open(again).work == work
    assert is_saved(again)


def test_a_study_that_was_unzipped(tmp_path):
    shutil.unpack_archive(STORED, folder := tmp_path / "study")
    for path in (folder, tmp_path, folder / "study.json"):
        assert Study.open(path).work == WORK
    assert is_saved(Source(str(folder)))
    shutil.unpack_archive(STORED, tmp_path / "another")
    assert "holds several studies" in problems(Study.open, tmp_path)[0]
    assert "Zip its folder" in problems(Study.open, source("{}", "study.json"))[0]


def test_a_zip_with_a_study_and_other_files_opens_but_is_not_saved_over(cli, write, data):
    path = write("both.zip", zipped(members_of(data) | {"notes.txt": "mine"}))
    assert Study.open(path).work == WORK
    assert cli("save", path).status == 2
    assert is_saved(source(data[:200]))


def test_the_command_line_gives_the_same_from_a_study(cli, national, write, tmp_path):
    proposal, out = SAMPLE / "proposal_acceptable.csv", tmp_path / "study.zip"
    listed = ("--commitments", write("c.csv", "incumbent,option\nFictional Elm Backhaul,3"))
    sites = write("s.csv", "name,lat,lon\nDenver,39.74,-104.99")
    assert cli("save", out, proposal, *listed, "--sites", sites, "--seed", 1).status == 0
    for command, inputs, flags in [
        ("band", (proposal, *listed), ()),
        ("option2", (proposal,), ()),
        ("sites", (sites,), ("--incumbent", ALDER)),
        ("option1", (), ("--incumbent", "Ironwood")),
    ]:
        (before,) = cli(command, *inputs, *flags, "--seed", 1, "--json").records
        (after,) = cli(command, "--study", out, *flags, "--json").records
        assert after.pop("differences") == []
        assert after | {"file": ""} == before | {"file": ""}
    assert "drop --weights" in cli("holdings", "--study", out, "--weights", proposal).err


def test_saving_never_overwrites_another_file(cli, write):
    proposal = write("p.csv", "pea,blocks\n1,1")
    assert (cli("save", proposal).status, proposal.read_text("utf-8")) == (2, "pea,blocks\n1,1")


def test_a_file_that_changed_since_it_was_loaded_is_refused(write):
    study = Study(holdings=(path := write("h.csv", "incumbent,pea,mhz_pops\nA,1,5")))
    path.write_text("incumbent,pea,mhz_pops\nA,1,6", "utf-8")
    (problem,) = problems(study.to_bytes)
    assert mentions(problem, "h.csv", "changed")


def test_a_shapefile_travels_with_its_parts(national, tmp_path):
    area = shapely.box(-105.1, 39.6, -104.9, 39.8)
    frame = geopandas.GeoDataFrame({"incumbent": ["A"]}, geometry=[area], crs=4269)
    frame.to_file(path := tmp_path / "rsa.shp")
    study = Study(licenses=path)
    assert (
        Study.open(source(study.to_bytes())).holdings("A").mhz_pops == study.holdings("A").mhz_pops
    )


def test_another_grid_is_named_pea_by_pea(national, tmp_path):
    shutil.copy(national, grid := tmp_path / "g.duckdb")
    licenses = source("incumbent,pea,counties\nA,414,78010\n")  # St. Croix, of three islands
    data = Study(licenses=licenses, grid=grid).to_bytes()
    assert Study.open(source(data), grid=national).differences() == []
    points = source("pop,lat,lon\n4000,17.72,-64.8\n1000,18.34,-64.93")
    build_grid(grid, census=[points], peas=[414])
    first, second = Study.open(source(data), grid=grid).differences()
    assert mentions(first, "grid", "PEA 414")
    assert second.endswith("and is 2/5.")


def test_another_version_and_a_search_that_ran_out_of_time(data):
    def change(manifest, _):
        manifest["version"] = "0.9"
        manifest["option1"]["A"] |= {
            "proven": False,
            "whole_blocks": {"411": 2},
            "partial_pea": None,
        }

    version, time, result = Study.open(edited(data, change)).differences()
    assert mentions(version, "0.9", VERSION)
    assert "ran out of time when it was saved" in time
    assert mentions(result, "A", "PEA 411", "absent", "PEA 410")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda m, _: m.update(format_version=4), "newer than reconfig39"),
        (lambda m, _: m.update(format="other"), "not a study that reconfig39 saved"),
        (lambda m, _: m.pop("seed"), "it lacks 'seed'"),
        (lambda m, _: m.update(time_limit=1e9), "time limit is out of range"),
        (lambda m, _: m["readings"].update(edge="x"), "The readings of edge are"),
        (lambda m, _: m["files"].append(m["files"][2]), "p.csv is missing"),
        (lambda m, _: m["files"].pop(0), "holdings or weights are missing"),
        (lambda _, f: f.update({"files/001-w.csv": b"pea,weight"}), "w.csv was changed"),
    ],
)
def test_a_damaged_or_newer_study(data, change, words):
    assert words in problems(Study.open, edited(data, change))[0]


def test_what_is_no_study(data):
    assert mentions(problems(Study.open, source(zipped({"a": "b"})))[0], "study.json")
    assert "not a whole" in problems(Study.open, source(data[:200]))[0]


def test_the_limit(data, monkeypatch):
    monkeypatch.setattr(saved, "MOST_BYTES", 500)
    assert mentions(problems(Study.open, source(data))[0], "500 bytes")
    assert mentions(problems(small().to_bytes)[0], "500 bytes")


def test_no_damage_gives_anything_but_a_clear_error(data):
    rng, opened = random.Random(1), 0

    def change(manifest, _):
        node, key = manifest, rng.choice(list(manifest))
        while isinstance(inner := node[key], dict | list) and inner and rng.random() < 0.8:
            node, key = (
                inner,
                rng.choice(list(inner) if isinstance(inner, dict) else range(len(inner))),
            )
        node[key] = rng.choice([None, -1, 1.5, True, "x", "\x00", [], [[]], {}, {"a": {}}])

    for _ in range(300):
        with suppress(InputError):
            Study.open(edited(data, change)).differences()
            opened += 1
    assert 0 < opened < 150


def test_every_field_and_role_of_a_project_survives_saving(national):
    """A field or role that is added must be given a value here, and then must come back."""
    holdings = source("incumbent,pea,mhz_pops\nC,411,5\n", "h.csv")
    study = Study(**INPUTS_2, holdings=holdings)
    full = study.project.with_work(WORK_3)
    full = full.with_files("waiting", [replace(holdings, name="later.csv", awaits="weights")])
    opened = Study.open(source(study.to_bytes(full.work), "s.zip")).project
    for field in fields(Project):
        if field.name != "record":  # which saving makes
            assert getattr(full, field.name) != getattr(Project(), field.name), field.name
            assert getattr(opened, field.name) == getattr(full, field.name), field.name
    assert {role for role, _ in opened.every_file()} == set(ROLES)
    assert opened.inputs.with_work(opened.work) == opened


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("a\tb.csv", marks=not_on_windows("Windows forbids a tab in a name")),
        pytest.param("a\nb.csv", marks=not_on_windows("Windows forbids a line break in a name")),
        pytest.param("se\udcf1al.csv", marks=not_on_windows("Windows names are not bytes")),
        "x\x9d\ufffe.csv",
        "é" * 120 + ".csv",
    ],
)
def test_whatever_is_saved_opens(cli, national, write, tmp_path, name):
    odd, out = write(name, "incumbent,pea,Notes\nA,20,x\nA,21,"), tmp_path / "s.zip"
    flags = ("--licenses", odd, "--licenses", write("l.csv", "incumbent,pea\nA,22"))
    label = Study(licenses=[odd, flags[-1]]).licenses[0].label
    assert cli("save", out, *flags, "--without", label, "--column", f"frn={name}").status == 0
    study = Study.open(out)
    assert list(study.holdings("A").by_pea) == [21, 22]
    work = Work(drafts={name: Draft()})
    assert Study.open(source(study.to_bytes(work))).work == work
    assert cli("holdings", *flags, "--column", "frn=Note", "--out", tmp_path / "o.html").status == 0


def test_an_earlier_study_opens_with_a_tab_in_a_name_and_with_its_namesakes_as_one(national):
    def as_format_2(manifest, _):
        manifest |= {"format_version": 2, "without": ["a b.csv, row 2"]}
        for entry in manifest["files"][:2]:
            entry["name"] = "a\tb.csv"

    files = [source(f"incumbent,pea\nA,{pea}\nA,{pea + 2}") for pea in (20, 21)]
    study = Study.open(edited(Study(licenses=files).to_bytes(), as_format_2))
    assert list(study.holdings("A").by_pea) == [22, 23]
