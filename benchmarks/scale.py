"""Ten times the licenses, incumbents and submissions, beside the usual amount."""

from . import cases
from .measure import command, header, row


def run() -> None:
    figures: dict[str, list[tuple[float, float]]] = {}
    for times in (1, 10):
        data = ("--licenses", cases.licenses(times), "--grid", cases.national_grid(), "--json")
        proposals = cases.SCRATCH / f"proposals-{times}.csv"
        runs = {
            "holdings": ("holdings",),
            "option1": ("option1", "--out", proposals),
            "option2": ("option2", proposals),
            "notices": ("option1", "--out", cases.SCRATCH / "notices.zip"),
        }
        for name, arguments in runs.items():
            figures.setdefault(name, []).append(command(*arguments, *data))
    header("Command", "12,000 licenses, 20 incumbents", "Ten times that", "Time", "Memory")
    for name, (usual, larger) in figures.items():
        ratios = [after / before for before, after in zip(usual, larger, strict=True)]
        sizes = (f"{seconds:.1f} s, {megabytes:.0f} MB" for seconds, megabytes in (usual, larger))
        row(name, *sizes, *(f"× {ratio:.1f}" for ratio in ratios))
