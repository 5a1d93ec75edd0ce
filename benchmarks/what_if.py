"""One change to a full band, beside a fresh load of the edited licenses."""

import random
from functools import partial
from typing import Any

from core import Source, Study
from core.output.spreadsheets import spreadsheet
from core.reports import license_table

from . import cases
from .measure import header, require, row, timed


def _previews(study: Study, names: list[str]) -> dict[str, object]:
    return {name: study.option1(name).licenses for name in names if name in study.incumbents}


def _fresh(edited: Source) -> dict[str, object]:
    study = Study(licenses=edited, grid=cases.national_grid())
    return _previews(study, list(study.incumbents))


def _changed(study: Study, change: dict[str, Any]) -> dict[str, object]:
    after = study.what_if(**change)
    return _previews(after, after.affected)


def run() -> None:
    study = Study(licenses=cases.licenses(), grid=cases.national_grid())
    _previews(study, list(study.incumbents))
    rng = random.Random(0)
    market = rng.choice([found for found in study.licenses if not found.area.is_rsa])
    rsa = rng.choice([found for found in study.licenses if found.area.is_rsa])
    buyer = next(name for name in study.incumbents if name != market.incumbent)
    typed = f"incumbent,channels,north,south,west,east\n{buyer},1-A,39.8,39.6,-105.1,-104.9\n"
    changes: dict[str, dict[str, Any]] = {
        "Cancel a PEA license": {"without": market.call_sign},
        "Transfer a PEA license": {"transfer": {market.call_sign: buyer}},
        "Cancel an RSA": {"without": rsa.call_sign},
        "Add an RSA": {"add": Source("typed.csv", typed.encode())},
    }
    header("Change", "Affected", "What if", "Fresh load", "Times as fast")
    for title, change in changes.items():
        rows = license_table.rows(study.what_if(**change))
        edited = Source("edited.csv", spreadsheet(rows, ".csv"))
        quick, some = timed(partial(_changed, study, change), 3)
        slow, every = timed(partial(_fresh, edited), 2)
        require("a what-if gives what a fresh load gives", some.items() <= every.items())
        row(title, len(some), f"{quick:.2f} s", f"{slow:.2f} s", f"{slow / quick:.1f}")
