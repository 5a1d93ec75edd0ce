"""Ten times the licenses, incumbents and submissions, beside the usual amount."""

from core import Study

from . import cases
from .measure import command, header, row


def _uncertain_counts(times: int) -> int:
    """The holdings that rest on an estimate. Each is measured, and drawn in every trial."""
    study = Study(licenses=cases.licenses(times), grid=cases.national_grid())
    return sum(held.is_estimate for name in study.incumbents for held in study.holdings(name).peas)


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
    usual_counts, larger_counts = _uncertain_counts(1), _uncertain_counts(10)
    row(
        "Uncertain counts", usual_counts, larger_counts, f"× {larger_counts / usual_counts:.1f}", ""
    )
