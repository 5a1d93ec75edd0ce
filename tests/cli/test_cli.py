"""The commands as scripts use them."""

import csv
import hashlib
import io
import subprocess
import sys
from html.parser import HTMLParser

import geopandas
import openpyxl
import pytest
from support import ALDER, HOSTILE, mentions

from core.facts import CAVEATS, Caveat
from core.paths import ROOT, SAMPLE, VERSION

GOOD, BAD = (SAMPLE / f"proposal_{name}.csv" for name in ("acceptable", "faulty"))


@pytest.fixture
def small(write):
    """PEA 411 has 5,874 people and PEA 410 11,796: blocks worth 1,174,800 and 589,800."""

    def files(name="A"):
        rows = [("incumbent", "pea", "mhz_pops"), (name, 411, 734_250), (name, 410, 117_960)]
        csv.writer(text := io.StringIO()).writerows(rows)
        weights = write("w.csv", "pea,weight\n411,2\n410,0.5")
        return "--holdings", write("h.csv", text.getvalue()), "--weights", weights

    return files


def test_holdings_json(cli, small):
    (record,) = cli("holdings", *small(), "--json").records
    assert (record["incumbent"], record["notices"]) == ("A", [])
    assert record["peas"][1] == {
        "pea": 411,
        "name": "Van Horn, TX",
        "population": 5874,
        "weight": "2",
        "mhz_pops": 734_250,
        "blocks": 1.25,
        "whole_blocks": 1,
        "fractional": True,
    }


@pytest.mark.parametrize("solver", ["exact", "mip"])
def test_option1_json(cli, small, solver):
    # T = 293,700 + 58,980 = 352,680, which leaves 237,120 of PEA 410's block.
    run = cli("option1", *small(), "--json", "--seed", 7, "--solver", solver)
    (record,) = run.records
    assert record["peas"] == [{"pea": 410, "whole_blocks": 0}, {"pea": 411, "whole_blocks": 1}]
    assert (record["partial"]["pea"], record["partial"]["fraction"]) == (410, 352_680 / 589_800)
    assert (record["outcome"], record["white_space"], record["seed"]) == ("partial", "237120", 7)
    if solver == "exact":
        assert (record["proven"], record["lower_bound"], record["tied"]) == (True, "237120", False)
    else:
        assert (record["proven"], record["tied"]) == (False, None)
        assert "Not proven" in record["notices"][0]
        assert "Not proven" in run.err


def test_readable_tables_by_default(cli, national):
    run = cli("option1", "--incumbent", "birch")
    assert "It leaves Houston, and gains in Dallas (1.5 → 2 blocks)." in run.out
    assert "1,025,943,048" in run.out  # 100 × 6,452,472 × 1.59
    caveats = (
        Caveat.FICTIONAL_LICENSES,
        Caveat.ILLUSTRATIVE_WEIGHTS,
        Caveat.APPROXIMATE_POPULATION,
    )
    assert all(CAVEATS[caveat] in run.out for caveat in caveats)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_every_saved_option1_result_passes_option2(cli, national, tmp_path, suffix):
    results = cli("option1", "--json", "--out", out := tmp_path / f"all{suffix}").records
    run = cli("option2", out, "--json")
    assert (run.status, len(results)) == (0, 9)
    for result, verdict in zip(results, run.records, strict=True):
        assert all(
            verdict[key] == result[key] for key in ("outcome", "peas", "partial", "white_space")
        )


def test_exit_statuses_and_a_verdict_for_each_readable_file(cli, national, write):
    assert cli("option2", GOOD).status == 0
    run = cli("option2", GOOD, BAD, "--json")
    assert (run.status, [record["acceptable"] for record in run.records]) == (1, [True, False])
    assert set(run.records[1]["violations"][0]) == {"rule", "pea", "message"}
    run = cli("option2", write("x.csv", "pea,blocks\n1,x"), GOOD, "--json")
    assert (run.status, ["errors" in record for record in run.records]) == (2, [True, False])
    assert "x.csv, row 2, column blocks" in run.err
    assert cli("footprint", "--proposal", BAD).status == 1


@pytest.mark.parametrize("suffix", [".html", ".csv"])
def test_a_saved_batch_records_unread_files(cli, small, write, tmp_path, suffix):
    files = write("good.csv", "pea,blocks,by\n410,partial,X"), write("bad.csv", "pea,blocks\n410,")
    run = cli("option2", *files, *small(), "--out", out := tmp_path / f"out{suffix}")
    assert any(mentions(line, "good.csv", '"by"') for line in run.err.splitlines())
    assert "bad.csv, row 2, column blocks" in out.read_text("utf-8")


def test_planning(cli, small, write, tmp_path):
    (pinned,) = cli("complete", *small(), "--down", 410, "--json").records
    assert (pinned["partial"]["pea"], pinned["white_space"]) == (411, "822120")
    (ranked,) = cli("rank", *small(), "--json").records
    assert [(c["pea"], c["white_space"]) for c in ranked["choices"]] == [
        (410, "237120"),
        (411, "822120"),
    ]
    rejected, out = write("p.csv", "pea,blocks\n410,1\n411,partial"), tmp_path / "fixed.csv"
    assert cli("repair", rejected, *small(), "--out", out, "--json").records[0]["changed"] == [410]
    assert cli("option2", out, *small()).status == 0


def test_cells(cli, national):
    header, *rows = csv.reader(cli("cells", "--pea", "PEA414").out.splitlines())
    assert header == ["pea", "row", "col", "population", "latitude", "longitude"]
    assert sum(int(row[3]) for row in rows) == 106_405


def test_footprints(cli, national):
    def footprint(*arguments):
        return cli("footprint", "--json", *arguments).records[0]

    assert footprint("--incumbent", ALDER)["pea"] == 20
    assert footprint("--proposal", GOOD)["pea"] == 16
    assert footprint("--incumbent", "cedar")["pea"] is None
    record = footprint("--incumbent", "fir", "--pea", 414, "--fraction", "0.2")
    assert (record["direction"], record["target_population"]) == ("shrink", 21_281)
    cells = {
        (c["row"], c["col"]): c["population"]
        for c in cli("cells", "--pea", 414, "--json").records[0]["cells"]
    }
    assert sum(cells[tuple(cell)] for cell in record["cells"]) == record["population"] >= 21_281


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".zip", ".kml"])
def test_map_files_read_back(cli, national, tmp_path, suffix):
    arguments = ("footprint", "--incumbent", "fir", "--pea", 264, "--fraction", "0.03", "--json")
    (record,) = cli(*arguments, "--out", tmp_path / f"shape{suffix}").records
    cli(*arguments, "--cells", "--out", tmp_path / f"cells{suffix}")
    shape, cells = (
        geopandas.read_file(tmp_path / f"{name}{suffix}") for name in ("shape", "cells")
    )
    assert (len(shape), shape.is_valid.all(), cells.is_valid.all()) == (1, True, True)
    assert int(shape.population[0]) == cells.population.astype(int).sum() == record["population"]
    assert cells[["row", "col"]].astype(int).to_numpy().tolist() == record["cells"]
    assert "approximate population" in shape.basis[0]
    assert shape.to_crs(3338).area[0] == pytest.approx(cells.to_crs(3338).area.sum(), rel=1e-5)
    assert shape.total_bounds[[0, 2]] == pytest.approx([-179.15, 179.78], abs=0.01)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_hostile_name_stays_text_and_reads_back(cli, small, tmp_path, suffix):
    files, out = small(HOSTILE), tmp_path / f"out{suffix}"
    assert HOSTILE in cli("option1", *files, "--out", out).out
    if suffix == ".csv":
        assert list(csv.reader(out.read_text("utf-8").splitlines()))[1][0] == f"'{HOSTILE}"
    else:
        cell = openpyxl.load_workbook(out).active["A2"]
        assert (cell.value, cell.data_type) == (HOSTILE, "s")
    (verdict,) = cli("option2", out, *files, "--json").records
    assert (verdict["incumbent"], verdict["acceptable"]) == (HOSTILE, True)
    (held,) = cli("holdings", *files, "--json", "--out", out).records
    assert cli("holdings", "--holdings", out, *files[2:], "--json").records == [held]


def test_a_determination_records_its_inputs_as_text(cli, small, write, tmp_path):
    files, proposal = small(HOSTILE), write("p.csv", "pea,blocks\n410,1\n411,partial")
    cli("option2", proposal, *files, "--seed", 5, "--out", out := tmp_path / "d.html")
    parser, tags, words = HTMLParser(), [], []
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), words.append
    parser.feed(out.read_text("utf-8"))
    text = " ".join(words)
    assert not {"img", "script", "a"} & set(tags)
    hashes = [hashlib.sha256(path.read_bytes()).hexdigest() for path in (proposal, *files[1::2])]
    for expected in (HOSTILE, "Not acceptable", "seed 5", VERSION, "not an FCC product", *hashes):
        assert expected in text


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("holdings --licenses missing.csv", "missing.csv cannot be read"),
        ("holdings --weight-decimals -1", "0 to 30 decimals"),
        ("holdings --incumbent Nobody", 'no incumbent "Nobody"'),
        ("holdings --incumbent Fictional", "could be"),
        ("holdings --out x.pdf", "extension must be"),
        ("holdings --incumbent elm --out no/such/x.csv", "Could not write"),
        ("footprint", "Choose an incumbent"),
        ("footprint --incumbent elm --pea 1", "--pea with --fraction"),
        ("footprint --incumbent elm --pea 1 --fraction 1.5", "at most 1"),
        ("footprint --incumbent elm --pea 2 --fraction 0.5", "holds no fractional block in PEA 2"),
        ("footprint --holdings data/templates/holdings.csv", "no geography"),
        ("option2 data/sample/proposal_faulty.csv --incumbent elm", "is for"),
        ("option1 --time-limit nan", "zero or more"),
        ("cells --pea 417", "unknown PEA"),
    ],
)
def test_bad_input(cli, national, monkeypatch, arguments, cause):
    monkeypatch.chdir(ROOT)
    run = cli(*arguments.split())
    assert run.status == 2
    assert cause in run.err


def test_out_never_overwrites_an_input(cli, small):
    files = small()
    before = files[1].read_bytes()
    assert cli("holdings", *files, "--out", files[1]).status == 2
    (link := files[1].with_name("link.csv")).hardlink_to(files[1])
    assert cli("holdings", *files, "--out", link).status == 2
    assert files[1].read_bytes() == before


def test_help_and_holdings_files_load_no_gis_or_web_library(small, write, tmp_path):
    files, proposal = (
        [str(part) for part in small()],
        str(write("p.csv", "pea,blocks\n410,partial")),
    )
    runs = [
        ["holdings"],
        ["option1"],
        ["rank"],
        ["option2", proposal, "--out", str(tmp_path / "d.csv")],
        ["best"],
        ["band"],
    ]
    script = f"""
import contextlib, sys
from core.facts import CAVEATS, Caveat
from core.cli import main
with contextlib.suppress(SystemExit):
    main(["--help"])
assert [main(run + {files}) for run in {runs}] == [0] * 6
heavy = "geopandas shapely pyproj pyogrio duckdb pandas pyarrow streamlit pydeck requests pulp"
heavy += " starlette"
print("loaded:", [name for name in heavy.split() if name in sys.modules])
"""
    out = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, encoding="utf-8"
    )
    assert out.stdout.endswith("loaded: []\n"), out.stderr


def test_licenses_add_up_and_other_files_displace_with_a_notice(cli, national, small, write):
    first, second = (
        write(f"{c}.csv", f"incumbent,channels,pea\nA,{c},411") for c in ("1-A", "2-A")
    )
    unused = write("old.csv", "pea,weight\n411,9")
    run = cli(
        "holdings",
        "--licenses",
        first,
        "--licenses",
        second,
        "--weights",
        unused,
        *small()[2:],
        "--json",
    )
    (held,) = run.records[0]["peas"]
    assert (held["mhz_pops"], held["weight"]) == (587_400, "2")
    assert mentions(run.err, "--weights", "twice")
    assert cli("holdings", "--licenses", first, "--licenses", second, "--out", first).status == 2
