import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from support import WINDOWS, redistricting, zipped

from core.grid.store import Grid
from core.readers.geography import download

TEXAS = "/census_2010/01-Redistricting_File--PL_94-171/Texas/tx2010.pl.zip"
GROUPS = "/geo/docs/reference/cenpop2010/blkgrp/CenPop2010_Mean_BG.txt"
BLOCKS = [
    (f"48109{n:06}1000", 1, 31.2 + n * 7919 % 5874 / 9000, -104.6 + n / 20000) for n in range(5874)
]
FILES = {
    TEXAS: zipped({"txgeo2010.pl": redistricting(BLOCKS)}),
    GROUPS: b"STATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE\n"
    b"48,109,950300,1,5000,+31.5,-104.5\n",
}


class Bureau(BaseHTTPRequestHandler):
    """Misbehaves as its server's `faults` say, one a request."""

    def do_GET(self):
        fault = self.server.faults.pop(0) if self.server.faults else ""
        start = int(self.headers.get("Range", "bytes=0-")[6:-1])
        self.server.seen.append((self.path, start))
        start *= fault != "no ranges"
        whole = FILES[self.path]
        body = {"html": b"<html>Sorry</html>", "corrupt": whole[:900] + b"x" * 9 + whole[909:]}.get(
            fault, whole[start:]
        )
        self.send_response(fault if isinstance(fault, int) else 206 if start else 200)
        self.send_header("Content-Length", str(len(body)))
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(whole) - 1}/{len(whole)}")
        self.end_headers()
        if not isinstance(fault, int):
            self.wfile.write(body[:20_000] if fault == "cut" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def bureau(tmp_path, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Bureau) as server:
        server.faults, server.seen = [], []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("RECONFIG39_CENSUS_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("RECONFIG39_HOME", str(tmp_path))
        monkeypatch.setattr(download, "FIRST_WAIT", 0)
        yield server
        server.shutdown()


def build(cli, kind="blocks"):
    return cli("build", "--download", kind, "--pea", 411)


def test_fetches_only_the_states_needed_and_only_once(bureau, cli, tmp_path):
    first = build(cli)
    assert "Downloading census files: 100%" in first.err
    assert "1 of 1 PEAs with supplied data match" in first.err
    assert (build(cli).status, bureau.seen) == (0, [(TEXAS, 0)])
    assert Grid(tmp_path / "grid.duckdb").peas[411].method == "blocks"


def test_cut_connections_resume(bureau, cli):
    bureau.faults = ["cut", 503, "cut"]
    assert build(cli).status == 0
    starts = [start for _, start in bureau.seen]
    assert 0 == starts[0] < starts[1] == starts[2] < starts[3]


@pytest.mark.parametrize("faults", [["cut", "no ranges"], ["cut", 416], ["html"], ["corrupt"]])
def test_recovers(faults, bureau, cli, tmp_path):
    bureau.faults = faults
    assert build(cli).status == 0
    assert (tmp_path / "census/tx2010.pl.zip").read_bytes() == FILES[TEXAS]


@pytest.mark.parametrize(
    ("fault", "cause", "tries"), [("html", "HTML page", 4), (404, "answered 404", 1)]
)
def test_gives_up_and_caches_nothing(fault, cause, tries, bureau, cli, tmp_path):
    bureau.faults = [fault] * 9
    run = build(cli)
    assert (run.status, len(bureau.seen)) == (2, tries)
    assert cause in run.err
    assert not list(tmp_path.rglob("*.zip*"))
    assert not (tmp_path / "grid.duckdb").exists()


def test_with_no_network_it_says_what_to_fetch(bureau, cli, monkeypatch):
    monkeypatch.setattr(Bureau, "do_GET", lambda handler: handler.connection.close())
    run = cli("build", "--download", "blocks", "--pea", 5)
    assert run.status == 2
    assert "by hand" in run.err
    assert "District_of_Columbia/dc2010.pl.zip" in run.err
    assert "Maryland/md2010.pl.zip" in run.err


def test_totals_are_checked(bureau, cli):
    assert (
        "has 5,000 people in this grid; its official population is 5,874"
        in build(cli, "block-groups").err
    )


def test_the_whole_country_is_52_files():
    assert len(set(download.addresses("blocks", range(1, 416)))) == 52


@pytest.mark.parametrize(("kind", "people"), [("blocks", 5874), ("block-groups", 5000)])
def test_a_data_folder_with_an_odd_name(bureau, cli, tmp_path, monkeypatch, kind, people):
    folder = tmp_path / f"Peña! why{'' if WINDOWS else '?'} [1] #2 5%20"
    monkeypatch.setenv("RECONFIG39_HOME", str(folder))
    bureau.faults = ["cut"] * (kind == "blocks")
    assert build(cli, kind).status == 0
    assert Grid(folder / "grid.duckdb").peas[411].population == people
    assert list(tmp_path.iterdir()) == [folder]
