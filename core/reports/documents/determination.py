"""A printable record of an incumbent's result or of a verdict, and of what was checked."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from functools import cache
from typing import TYPE_CHECKING

from ...errors import InputError
from ...paths import DATA, VERSION
from ...rules.model import Holdings, Reconfiguration
from ...study import TIME_LIMIT, Band, Entry, Fingerprint, Study, Submission
from .. import band as band_words
from .. import certainty, explain, ground, tables
from ..provenance import population_rows
from ..verdicts import RULES, Verdict

if TYPE_CHECKING:
    import jinja2

Page = dict[str, object]


def checklist(verdict: Verdict) -> list[tuple[str, str, list[str]]]:
    """Each rule's name and wording, with the ways in which it is broken."""
    return [
        (rule, wording, [v.message for v in verdict.violations if v.rule == rule])
        for rule, wording in RULES.items()
    ]


def findings(checked: Sequence[Submission], unread: Sequence[str]) -> tables.Rows:
    return tables.verdict_rows([(s.file.name, s.verdict) for s in checked], unread)


def input_rows(study: Study, more: Iterable[Fingerprint]) -> tables.Rows:
    files = [*more, *study.files]
    if study.has_geography:
        files.append(Fingerprint("grid", "the grid's content", study.grid.fingerprint))
    return [asdict(file) for file in files]


def determination(
    study: Study,
    checked: Sequence[Submission],
    seed: int,
    unread: Sequence[str] = (),
    time_limit: float = TIME_LIMIT,
) -> bytes:
    """`unread` has the problems of any files in the batch that got no verdict."""
    pages = [
        _page(study, s.verdict.holdings, s.verdict.result, [s.file], seed, time_limit)
        | _verdict(study, s, seed, time_limit)
        for s in checked
    ]
    return _html(study, pages, seed, unread)


def band_determination(study: Study, band: Band, entry: Entry) -> bytes:
    """For one incumbent, under whichever option it took."""
    seed, limit, filed = band.seed, band.time_limit, entry.submission
    files = [f for f in band.files if f.role == "commitments" or (filed and f == filed.file)]
    page = _page(study, entry.holdings, entry.result, files, seed, limit)
    page |= {"option": entry.option, "more_notices": entry.notices}
    if filed and entry.option == 2:
        page |= _verdict(study, filed, seed, limit)
    else:
        page["outcome"] = band_words.outcome(entry)
    return _html(study, [page], seed, ())


def _page(
    study: Study,
    held: Holdings,
    result: Reconfiguration | None,
    files: Sequence[Fingerprint],
    seed: int,
    limit: float,
) -> Page:
    from .. import drawings  # the GIS libraries are slow to load

    page: Page = {
        "option": 2,
        "held": study.on_the_grid(held),
        "result": result,
        "verdict": None,
        "outlook": study.outlook(held.incumbent, seed=seed, time_limit=limit),
        "rows": tables.result_rows(result) if result else tables.holdings_rows(held),
        "changes": drawings.changes(result) if result and held.peas else None,
        "files": input_rows(study, files),
        "population": population_rows(study.grid, held.by_pea.keys() & study.grid.peas.keys())
        if study.has_geography
        else None,
        "more_notices": (),
    }
    return page | {"footprint": result and _footprint(study, result)}


def _footprint(study: Study, result: Reconfiguration) -> Page | None:
    from ...grid.shapes import dissolved
    from .. import drawings

    try:
        if not (drawn := study.footprint(result)):
            return None
    except InputError as error:
        return {"summary": str(error), "map": None, "counties": []}
    today = dissolved(study.grid.mesh(drawn.pea), drawn.start)
    return {
        "summary": explain.footprint_summary(drawn, result.holdings.by_pea[drawn.pea].label),
        "map": drawings.footprint(drawn.pea, today, study.shape(drawn)),
        "counties": ground.county_rows(study.counties(drawn)),
    }


def _verdict(study: Study, submission: Submission, seed: int, limit: float) -> Page:
    verdict = submission.verdict
    page: Page = {
        "file": submission.file.name,
        "verdict": verdict,
        "checklist": checklist(verdict),
        "prospect": study.prospect(verdict, seed=seed, time_limit=limit),
    }
    if not verdict.result:
        stated = tables.proposal_rows(verdict.proposal, verdict.holdings)
        keys = ("pea", "name", "blocks_held", "blocks")
        page["rows"] = [{key: row[key] for key in keys} for row in stated]
    return page


@cache
def _template() -> "jinja2.Template":
    import jinja2

    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(DATA / "documents"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    ).get_template("determination.html")


def _html(study: Study, pages: Sequence[Page], seed: int, unread: Sequence[str]) -> bytes:
    html = _template().render(
        pages=pages,
        certainty=certainty,
        explain=explain,
        tables=tables,
        grid=study.grid.meta if study.has_geography else None,
        readings=study.readings,
        seed=seed,
        unread=unread,
        version=VERSION,
        now=datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
    )
    return html.encode()
