"""A closed pipe, and the line that shows that a command is at work."""

import io
import os
import subprocess
import sys
import threading

import pytest

from core.cli import streams
from core.paths import ROOT


@pytest.mark.parametrize("flags", [["--json"], []])
def test_a_closed_pipe_changes_neither_the_verdict_nor_the_file(write, tmp_path, flags):
    holdings = write("h.csv", "incumbent,pea,mhz_pops\nA,411,881100\n")
    rejected = write("p.csv", "pea,blocks\n411,9\n")
    command = ["option2", rejected, "--holdings", holdings, "--out", tmp_path / "d.csv", *flags]
    unread, pipe = os.pipe()
    os.close(unread)
    run = subprocess.run(
        [sys.executable, "-m", "core.cli", *command], stdout=pipe, stderr=pipe, cwd=ROOT
    )
    os.close(pipe)
    assert run.returncode == 1
    assert "A,p.csv,no" in (tmp_path / "d.csv").read_text("utf-8")


class Screen(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.is_terminal, self.written = is_terminal, threading.Event()

    def isatty(self):
        return self.is_terminal

    def flush(self):
        self.written.set()


def at_work(monkeypatch, screen):
    monkeypatch.setattr(streams, "QUIET_SECONDS", 0.01)
    monkeypatch.setattr(sys, "stdout", screen)
    monkeypatch.setattr(sys, "stderr", screen)
    status = streams.Status()
    status.step = "Searching"
    with status.shown():
        assert screen.written.wait(30)
        sys.stdout.write("The answer\n")
    return screen.getvalue()


def test_a_log_gets_a_line(monkeypatch):
    lines = at_work(monkeypatch, Screen(is_terminal=False)).splitlines()
    assert lines[0].startswith("Searching… ")
    assert "The answer" in lines


def test_a_terminal_is_left_with_the_output_alone(monkeypatch):
    def as_shown(line):
        cells = ""
        for part in line.split("\r"):
            cells = part + cells[len(part) :]
        return cells.rstrip()

    written = at_work(monkeypatch, Screen(is_terminal=True))
    assert "\rSearching… " in written
    assert [*map(as_shown, written.split("\n"))] == ["The answer", ""]


def test_a_slow_command_says_what_it_is_doing(cli, write, monkeypatch):
    def slowly(job):
        said = threading.Event()
        show = job.status._show
        job.status._show = lambda line: (show(line), said.set())
        assert said.wait(30)
        return job.as_given

    monkeypatch.setattr(streams, "QUIET_SECONDS", 0.01)
    monkeypatch.setattr("core.cli.job.Job.load", slowly)
    run = cli(
        "holdings", "--holdings", write("h.csv", "incumbent,pea,mhz_pops\nA,411,1\n"), "--json"
    )
    assert "Reading the files… " in run.err
    assert [record["incumbent"] for record in run.records] == ["A"]


@pytest.mark.parametrize(
    ("asked", "is_terminal", "written"),
    [
        ("", False, b"1.14 \xe2\x86\x92 1 Pe\xc3\xb1a"),
        ("cp1252", False, b"1.14 ? 1 Pe\xf1a"),
        ("", True, b"1.14 ? 1 Pe\xf1a"),
    ],
)
@pytest.mark.parametrize("name", ["stdout", "stderr"])
def test_redirected_output_is_utf_8_unless_asked(monkeypatch, name, asked, is_terminal, written):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252")  # as Windows opens a pipe or a file
    stream.isatty = lambda: is_terminal
    monkeypatch.setenv("PYTHONIOENCODING", asked)
    monkeypatch.setattr(sys, name, stream)
    with streams.outlasting_pipes():
        print("1.14 → 1 Peña", end="", file=getattr(sys, name), flush=True)
    assert stream.buffer.getvalue() == written


def test_a_real_pipe_carries_any_name(write):
    holdings = write("h.csv", "incumbent,pea,mhz_pops\nŁódź → Peña,411,881100\n")
    command = [sys.executable, "-m", "core.cli", "holdings", "--holdings", holdings]
    environment = {**os.environ, "PYTHONIOENCODING": "", "PYTHONUTF8": "0", "LC_ALL": "C"}
    out = subprocess.check_output(command, cwd=ROOT, env=environment)
    assert "Łódź → Peña".encode() in out
