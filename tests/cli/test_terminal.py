"""Tables on a screen of few columns."""

import re

import pytest
from rich.text import Text

from core.cli.commands import _COMMANDS
from core.output import terminal
from core.output.report import Report

ROW = {
    "pea": 5,
    "license": "FAKE-E0002",
    "name": "Baltimore, MD-Washington, DC",
    "population": 7_842_134,
    "mhz_pops": 169_166_000,
    "block_value": 1_309_636_378,
    "fractional_value": 282_507_220,
    "latitude": -104.99027777777778,
}
WHOLE = "FAKE-E0002 MD-Washington, 7,842,134 169,166,000 1,309,636,378 282,507,220 -104.990278"


@pytest.mark.parametrize("columns", [50, 80, 97, 100, 110, 200])
def test_no_figure_or_word_is_split_across_lines(columns, monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    terminal.report(Report("A", "", tables=lambda: [[ROW]]))
    shown = Text.from_ansi(capsys.readouterr().out).plain
    assert set(WHOLE.split()) <= set(shown.split())
    assert max(map(len, shown.splitlines())) <= columns


@pytest.mark.parametrize("line", [["band"], ["decide", "--incumbent", "Birch"]])
def test_a_label_is_said_once(line, cli, national):
    run = cli(*line)
    assert (run.out + run.err).lower().count("fictional licenses") == 1


def test_a_long_result_leaves_its_answer_on_the_screen(cli, national, write, tmp_path):
    rows = "".join(f"A,{pea},1-A 1-B\n" for pea in range(1, 41))
    flags = "--licenses", write("l.csv", f"incumbent,pea,channels\n{rows}")
    proposal = tmp_path / "p.csv"
    for line in (["best", "--out", proposal], ["option2", proposal]):
        short, long = cli(*line, *flags).out, cli(*line, *flags, "--why").out
        assert (short.count("unchanged"), long.count("unchanged")) == (30, 40)
        assert "30 of 40 PEAs" in short


def test_the_help_has_each_command_in_one_group(cli):
    listed = re.findall(r"^  (\w+)  +\w", cli("--help").out, re.M)
    assert sorted(listed) == sorted([*_COMMANDS, "serve"])
    assert (listed[0], cli("decide", "--help").out.split()[1:3]) == (
        "serve",
        ["reconfig39", "decide"],
    )
