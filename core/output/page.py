"""A template and its facts, as one HTML file that carries its labels on every sheet."""

from collections.abc import Iterable
from datetime import UTC, datetime
from functools import cache
from typing import TYPE_CHECKING

from ..facts import CAVEATS
from ..paths import DATA, VERSION
from . import palette, tables
from .report import Report, basis

if TYPE_CHECKING:
    import jinja2


def render(
    template: str, title: str, *reports: Report, more_labels: Iterable[str] = (), **facts: object
) -> bytes:
    """`reports` are those whose results appear, since each brings its labels."""
    caveats = dict.fromkeys(caveat for report in reports for caveat in report.caveats)
    page = _environment().get_template(template)
    html = page.render(
        title=title,
        labels=basis(caveats, *more_labels),
        version=VERSION,
        now=datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
        report=reports[0],
        **facts,
    )
    return html.encode(errors="replace")  # a notice may name a file whose name is not Unicode


@cache
def _environment() -> "jinja2.Environment":
    import jinja2  # slow to load

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(DATA / "documents"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        column=tables.column,
        shown=tables.shown,
        is_numeric=_is_numeric,
        caveats=CAVEATS,
        css=palette.css,
    )
    return environment


def _is_numeric(rows: tables.Rows, key: str) -> bool:
    return not any(isinstance(row[key], str) for row in rows)
