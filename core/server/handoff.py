"""How `serve` hands its files and readings to the dashboard, which Streamlit starts afresh."""

import json
import os
from argparse import Namespace
from pathlib import Path

from ..readers.tables import roles
from ..study import Changes

FILES = ("grid", "licenses", "holdings", "weights", "affiliates", "study")
CHANGES = ("without", "transfer")
READINGS = ("overlap", "edge", "weight_decimals")


def export(arguments: Namespace) -> None:
    for name in (*FILES, *READINGS):
        given = getattr(arguments, name)
        values = given if isinstance(given, list) else [] if given is None else [given]
        lines = [str(Path(value).resolve() if name in FILES else value) for value in values]
        os.environ[f"RECONFIG39_{name.upper()}"] = "\n".join(lines)
    os.environ["RECONFIG39_COLUMN"] = json.dumps(arguments.column[::-1])
    os.environ["RECONFIG39_CHANGES"] = json.dumps([arguments.without, arguments.transfer])


def columns() -> list[tuple[str, str]]:
    """What --column named, for the server's own files."""
    return roles.checked(json.loads(os.environ.get("RECONFIG39_COLUMN") or "[]"))


def changes() -> Changes:
    without, transfer = json.loads(os.environ.get("RECONFIG39_CHANGES") or "[[], []]")
    return Changes(tuple(without), tuple((call_sign, holder) for call_sign, holder in transfer))


def given(name: str) -> list[str]:
    return list(filter(None, os.environ.get(f"RECONFIG39_{name.upper()}", "").split("\n")))
