"""A printable record of the verdict on a proposal, or of an incumbent's place in the band."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ...project import TIME_LIMIT
from ...rules.model import Holdings, Reconfiguration
from ...study import (
    Band,
    Checked,
    Entry,
    Fingerprint,
    Study,
    Submission,
    Verdict,
    checklist,
    rules_broken,
)
from ...text import count
from .. import answer, certainty, explain, tables
from .. import band as band_words
from . import parts
from .page import render

if TYPE_CHECKING:
    from ..drawings import Drawing

OPTION_2_READING = (
    "The guide prints no list of rules for Option 2. We take the five here from its program for "
    "Option 1, and let a partial block of 90% or more round up."
)


@dataclass(frozen=True)
class Page:
    """One incumbent's determination, in the order in which it is read."""

    holdings: Holdings
    holds: str
    readings: list[str]
    table_title: str
    changes: "Drawing | None"
    rows: tables.Rows
    partial_block: parts.PartialBlock | None
    notices: Sequence[str]
    sources: parts.Sources
    option: int = 2
    submitted: str = ""
    verdict: str = ""
    answer: str = ""
    rules: Sequence[Checked] = ()
    repair: tables.Rows = field(default_factory=list)
    remarks: Sequence[str] = ()
    workings: dict[str, list[str]] = field(default_factory=dict)  # the appendix, by heading


def determination(
    study: Study,
    checked: Sequence[Submission],
    seed: int,
    unread: Sequence[str] = (),
    time_limit: float = TIME_LIMIT,
) -> bytes:
    """`unread` has the problems of any files in the batch that got no verdict."""
    pages = []
    for submission in checked:
        verdict = submission.verdict
        page = _page(study, verdict.holdings, verdict.result, [submission.file], seed)
        pages.append(_with_verdict(page, study, submission, verdict.result, seed, time_limit))
    return _html(pages, unread)


def band_determination(study: Study, band: Band, entry: Entry) -> bytes:
    """For one incumbent, under whichever option it took."""
    seed, limit, filed = band.seed, band.time_limit, entry.submission
    files = [f for f in band.files if f.role == "commitments" or (filed and f == filed.file)]
    page = _page(study, entry.holdings, entry.result, files, seed)
    if filed and entry.option == 2:
        page = _with_verdict(page, study, filed, entry.result, seed, limit)
    else:
        page = _with_commitment(page, study, entry, seed, limit)
    return _html([replace(page, remarks=[*page.remarks, *entry.notices])], ())


def _html(pages: Sequence[Page], unread: Sequence[str]) -> bytes:
    title = f"Option {pages[0].option} determination"
    about = [page.holdings for page in pages]
    return render("determination.html", title, about, pages=pages, unread=unread)


def _page(
    study: Study,
    held: Holdings,
    result: Reconfiguration | None,
    files: Sequence[Fingerprint],
    seed: int,
) -> Page:
    """What every determination has."""
    labeled = study.on_the_grid(held)
    return Page(
        holdings=labeled,
        holds=explain.holdings_summary(held),
        readings=parts.readings(study, held, result),
        table_title="The result, by PEA" if result else "Today's holdings, by PEA",
        changes=parts.changes(result),
        rows=tables.result_rows(result) if result else tables.holdings_rows(held),
        partial_block=parts.partial_block(study, result),
        notices=labeled.notices,
        sources=parts.sources(study, held, files, seed),
    )


def _with_verdict(
    page: Page,
    study: Study,
    submission: Submission,
    result: Reconfiguration | None,
    seed: int,
    limit: float,
) -> Page:
    """`result` is the verdict's, unless a commitment overrules its offer to relinquish."""
    verdict = submission.verdict
    rules = checklist(verdict)
    peas = count(len(verdict.proposal.blocks), "PEA")
    option1 = {"Option 1, for comparison": _option1(study, verdict.holdings, seed, limit)}
    page = replace(
        page,
        submitted=f"{submission.file.name}, a proposal under Option 2 that names {peas}.",
        rules=rules,
        remarks=verdict.notices,
        readings=[OPTION_2_READING, *page.readings],
    )
    prospect = study.prospect(verdict, seed=seed, time_limit=limit)
    if not result or not prospect:
        assert verdict.suggestion
        return replace(
            page,
            verdict="Not acceptable.",
            answer=rules_broken(verdict),
            repair=tables.repair_rows(verdict.suggestion),
            table_title="The proposal, by PEA",
            rows=_proposed_rows(verdict),
            workings=option1,
        )
    workings = [answer.how_safe(prospect), *certainty.why_acceptable(prospect)]
    said = (explain.headline(result), answer.changes(result), answer.how_safe_in_brief(prospect))
    return replace(
        page,
        verdict="Acceptable.",
        answer=" ".join(said),
        workings={"The proposal": workings, **option1},
    )


def _with_commitment(page: Page, study: Study, entry: Entry, seed: int, limit: float) -> Page:
    """Where no proposal decides."""
    held = entry.holdings
    under_option2 = "A commitment to Option 2, with no proposal."
    if entry.rivals:
        under_option2 = f"{band_words.rivals(entry)}."
    submitted = {
        1: "No proposal that counts, so the FCC's own reconfiguration (Option 1) applies.",
        2: under_option2,
        3: "A commitment to Option 3.",
    }
    page = replace(page, option=entry.option, submitted=submitted[entry.option])
    if entry.option != 1:
        workings = {"Option 1, for comparison": _option1(study, held, seed, limit)}
        return replace(page, verdict=band_words.outcome(entry), workings=workings)
    outlook = study.outlook(held.incumbent, seed=seed, time_limit=limit)
    short = answer.short_answer(outlook)
    remarks = []
    if entry.result and entry.result.relinquished:
        remarks.append("Its commitment relinquishes the partial block, as the table below shows.")
    return replace(
        page,
        verdict=short.gets,
        answer=f"{short.changes} {short.sure}",
        remarks=remarks,
        table_title=page.table_title
        if outlook.firmness == "firm"
        else "One possible result, by PEA",
        workings={"Option 1": parts.reasons(study, outlook)},
    )


def _option1(study: Study, held: Holdings, seed: int, limit: float) -> list[str]:
    """The answer, and then the reasons for it."""
    outlook = study.outlook(held.incumbent, seed=seed, time_limit=limit)
    short = answer.short_answer(outlook)
    return [f"{short.gets} {short.changes} {short.sure}", *parts.reasons(study, outlook)]


def _proposed_rows(verdict: Verdict) -> tables.Rows:
    rows = tables.proposal_rows(verdict.proposal, verdict.holdings)
    return [{key: row[key] for key in ("pea", "name", "blocks_held", "blocks")} for row in rows]
