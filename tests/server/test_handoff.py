"""What `serve` is given reaches the dashboard."""

from core.cli.arguments import parser
from core.cli.job import Job
from core.project import INPUTS, Changes, Readings
from core.server import handoff


def test_every_input_and_setting_is_handed_over(monkeypatch, tmp_path):
    monkeypatch.setattr("os.environ", {})
    files = [f"--{role}={tmp_path / role}" for role in INPUTS]
    flags = "--column PEA=Mkt --without A1 --transfer A2=B=C --overlap sum --weight-decimals 0"
    flags += " --add-up"
    given = Job(parser().parse_args(["serve", *files, *flags.split()])).given
    handoff.export(given, None, tmp_path / "grid")
    found = handoff.project()
    assert (found, handoff.study(), handoff.grid()) == (given, None, tmp_path / "grid")
    assert (found.readings, found.changes) == (
        Readings("sum", "shrink", 0),
        Changes(("A1",), (("A2", "B=C"),)),
    )
    assert {file.columns for _, file in found.every_file()} == {(("pea", "Mkt"),)}
    assert [role for role, _ in found.every_file()] == list(INPUTS)
