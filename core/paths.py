"""Where the product's own files live, and what release this is."""

import os
from pathlib import Path

from platformdirs import user_data_path

VERSION = "1.3.0"
ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "data"
SAMPLE = DATA / "sample"


def home() -> Path:
    return Path(os.environ.get("RECONFIG39_HOME") or user_data_path("reconfig39", appauthor=False))


def default_grid() -> Path:
    return home() / "grid.duckdb"
