"""What is made for people to read, beside the work that it only lays out. On 12,000 licenses."""

from . import cases
from .measure import command, header, row


def run() -> None:
    data = ("--licenses", cases.licenses(), "--grid", cases.national_grid())
    notices = ("option1", "--out", cases.SCRATCH / "notices.zip")
    statement = ("holdings", "--by-license")
    pairs = {
        "The readable statement": (statement, (*statement, "--json")),
        "All notices, to `option1`": (notices, ("option1",)),
        "All notices, to `option1 --json`": (notices, ("option1", "--json")),
    }
    lines = dict.fromkeys(line for pair in pairs.values() for line in pair)
    seconds = {line: min(command(*line, *data)[0] for _ in range(2)) for line in lines}
    header("Output", "Seconds", "Baseline", "Ratio")
    for name, (ours, baseline) in pairs.items():
        figures = (seconds[ours], seconds[baseline], seconds[ours] / seconds[baseline])
        row(name, *(f"{figure:.2f}" for figure in figures))
