"""Commands that need no geography, beside merely importing the GIS and web libraries."""

import subprocess
import sys

from core.paths import DATA, ROOT

from .measure import header, row, timed

RUNS = {
    "reconfig39 --help": ["-m", "core.cli", "--help"],
    "reconfig39 option1 --holdings": [
        "-m",
        "core.cli",
        "option1",
        "--holdings",
        str(DATA / "templates/holdings.csv"),
    ],
    "import geopandas, duckdb, streamlit": ["-c", "import geopandas, duckdb, streamlit"],
}


def _run(arguments: list[str]) -> float:
    line = [sys.executable, *arguments]
    return timed(lambda: subprocess.run(line, cwd=ROOT, capture_output=True, check=True), 5)[0]


def run() -> None:
    header("Command", "Seconds")
    times = [_run(arguments) for arguments in RUNS.values()]
    for name, seconds in zip(RUNS, times, strict=True):
        row(f"`{name}`", f"{seconds:.2f}")
