"""The whole band beside `option1` on the same files, and at ten times the input."""

from . import cases
from .measure import command, header, row


def _seconds(name: str, times: int) -> float:
    data = ("--licenses", cases.licenses(times), "--grid", cases.national_grid(), "--json")
    return min(command(name, *data)[0] for _ in range(2 if times == 1 else 1))


def run() -> None:
    option1, band, larger = _seconds("option1", 1), _seconds("band", 1), _seconds("band", 10)
    header("`option1`", "`band`", "Ratio", "`band` at ten times the input", "Growth")
    row(
        f"{option1:.1f} s",
        f"{band:.1f} s",
        f"{band / option1:.2f}",
        f"{larger:.1f} s",
        f"{larger / band:.1f}",
    )
