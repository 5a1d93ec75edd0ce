"""Each page's largest map and warm answer on the server, beside a page with one line."""

import logging
import os
from pathlib import Path

from core.paths import ROOT

from . import cases
from .measure import alone, header, row, target, timed

NATIONAL = "Fictional Hawthorn Nationwide"
VIEWS = [
    *((page, {}) for page in ("holdings", "option1", "option2", "footprint", "inspector", "data")),
    *(
        (page, {"pea": pea})
        for page in ("holdings", "footprint", "inspector")
        for pea in ("298", "264")
    ),
    ("inspector", {"lat": "57.05", "lon": "-135.33"}),  # the most broken coast
    ("inspector", {"pea": "42"}),
]


def run() -> bool:
    return alone(_run, cases.national_grid())[0]


def _run(grid: Path) -> bool:
    from streamlit.testing.v1 import AppTest

    os.environ["RECONFIG39_GRID"] = str(grid)
    logging.disable(logging.WARNING)
    empty, _ = timed(AppTest.from_string("import streamlit as st; st.text('')").run, 3)
    print(f"A page with one line takes {empty:.3f} s in the same harness.\n")
    header("Page", "View", "Warm", "Largest map")
    met = True
    for page, query in VIEWS:
        app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        app.query_params.update(incumbent=NATIONAL, **query)
        app.run().switch_page(f"pages/{page}.py")
        app.run()
        warm, _ = timed(app.run, 3)
        assert not app.exception
        assert not app.error
        sizes = [chart.proto.ByteSize() / 1e6 for chart in app.get("deck_gl_json_chart")]
        view = " ".join(f"{key} {value}" for key, value in query.items())
        row(page, view, f"{warm:.2f} s", f"{max(sizes):.2f} MB" if sizes else "")
        met &= warm < 1 and max(sizes, default=0) < 3
    return target("every warm page within a second, and every map under 3 MB", met)
