"""The verdict on a proposal, and how sure it is to stand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ..facts import Kind, Notice
from ..output import tables
from ..output.page import render
from ..output.report import Report
from ..planning.repair import Repair
from ..project import TIME_LIMIT
from ..readers import bundle
from ..rules.model import Holdings, Reconfiguration
from ..study import (
    Checked,
    Fingerprint,
    Prospect,
    Safety,
    Study,
    Submission,
    Verdict,
    checklist,
    rules_broken,
)
from ..text import amount, count, listing, percent, printable
from ..uncertainty.acceptance import best_rank
from ..uncertainty.sample import FIRM
from . import explain, printed
from .explain import Followed
from .holdings import holdings_rows, holdings_summary
from .option1 import (
    also,
    conditions_of,
    margin_in_words,
    margin_record,
    missing_data,
    option1_report,
    reasons,
    unseen_rsas,
)

if TYPE_CHECKING:
    from ..output.drawings import Drawing

OPTION_2_READING = (
    "The guide prints no list of rules for Option 2. We take the five here from its program for "
    "Option 1, and let a partial block of 90% or more round up."
)


SAFE_WAY = "The planner, or reconfig39 best --safe, looks for a safe proposal."


def verdict_report(verdict: Verdict, file: str = "", prospect: Prospect | None = None) -> Report:
    """With the `prospect`, its details compare it with Option 1."""
    start = f"{file}: " if file else ""
    fields: dict[str, Any] = {
        "notices": verdict.notices,
        "rows": partial(finding_rows, file, verdict),
    }
    if not (safety := verdict.safety):
        faults: tables.Rows = [{"fault": violation.fault} for violation in verdict.violations]
        broken = [rule for rule in checklist(verdict) if rule.faults]
        return explain.report(
            verdict.holdings,
            f"{start}not acceptable for {verdict.holdings.incumbent}.",
            detail=rules_broken(verdict),
            tables=lambda: [faults, repair_rows(verdict.suggestion) if verdict.suggestion else []],
            details=lambda: (f"{r.name}: {r.wording}. Our reading of {r.source}" for r in broken),
            **fields,
        )
    result, gets = safety.result, explain.gets(safety.result)
    return explain.fitted(
        lambda names: explain.report(
            verdict.holdings,
            f"{start}acceptable." if file else gets,
            detail=f"{gets if file else ''} {explain.changes(result, names)}".strip(),
            risks=proposal_risks(safety),
            next=_next_for_proposal(safety),
            tables=lambda: [explain.result_rows(result)],
            is_ranked=True,
            details=lambda: why_acceptable(prospect) if prospect else (),
            **fields,
        )
    )


def proposal_followed(safety: Safety) -> Followed:
    return Followed(safety.result, proposal_risks(safety))


def proposal_risks(safety: Safety, it: str = "it", way_out: str = SAFE_WAY) -> list[Notice]:
    """Wherever a proposal is shown, so are these. `it` names the proposal."""
    kind: Kind = "assumes" if safety.assumes else "assurance"
    risks = [Notice(kind if safety.is_safe else "rejection", how_safe(safety, it))]
    if safety.is_near_the_line and (bearer := safety.result.partial):
        text = (
            f"At {percent(safety.result.partial_fraction)}, {bearer.label} is so near the 90% "
            "line that an error in our counts could leave it a partial block."
        )
        risks.append(Notice("rounding", text))
    if is_at_risk(safety):
        risks.append(Notice(risks[-1].kind, way_out))
    return risks


def is_at_risk(safety: Safety) -> bool:
    """From an error in our own counts, which another proposal might avoid."""
    return safety.accepted < FIRM or safety.is_near_the_line


def how_safe(safety: Safety, it: str = "it") -> str:
    """Whether an acceptable proposal will be acceptable on the FCC's figures too."""
    assumes = safety.assumes
    if "estimated_totals" in assumes:
        return f"The totals loaded are estimates, so {it} may fail on the FCC's.{also(assumes)}"
    if not safety.estimated:
        if conditions := conditions_of(assumes):
            return f"{it[0].upper()}{it[1:]} stays acceptable only if {conditions}."
        return "No count here is estimated."
    estimates = "Our population counts are estimates"
    trials = f"{explain.share(safety.accepted)} of our trials"
    if safety.is_safe:
        return f"{estimates}, but {it} stays acceptable in {trials}.{also(assumes)}"
    unsafe = f"{estimates}, and {it} may be rejected on the FCC's: it passes {trials}."
    why = f" {shaky(safety.result, safety.shaky[:1])}" if safety.shaky else ""
    return f"{unsafe}{why}{also([a for a in assumes if a != 'exact_figures'])}"


def safety_fields(safety: Safety | None) -> explain.Record:
    return {"stays_acceptable": float(safety.accepted)} if safety else {}


def safety_notices(safety: Safety | None, it: str = "it") -> list[str]:
    """For JSON."""
    return (
        [risk.text for risk in proposal_risks(safety, it)] if safety and is_at_risk(safety) else []
    )


def _next_for_proposal(safety: Safety) -> str:
    missing = missing_data(safety.result.holdings, safety.assumes, totals=not safety.is_safe)
    return f"Next: load {listing(missing)}." if missing else ""


def shaky(result: Reconfiguration, peas: Sequence[int]) -> str:
    place = explain.places(result.holdings)
    names = listing((place[pea] for pea in peas), 3)
    return f"The FCC may find no fraction in {names} to round that way."


def why_acceptable(prospect: Prospect) -> list[str]:
    """The rule, the margin, and how the proposal stands against Option 1."""
    sentences = [
        explain.rule(prospect.result),
        margin_in_words(prospect),
        against_option1(prospect),
    ]
    sentences.append(unseen_rsas(prospect.assumes))
    return [sentence for sentence in sentences if sentence]


def against_option1(found: Prospect) -> str:
    if found.is_option1:
        return "It is one of Option 1's best results."
    if found.is_option1 is None:
        return "It may be one of Option 1's best: the search found no better, but did not end."
    ours, best = best_rank(found.result), found.option1.rank
    if ours.stays_partial != best.stays_partial:
        why = "first prefer a result in which every block is whole"
    elif ours.white_space != best.white_space:
        why = (
            f"prefer less white space: {amount(best.white_space)} weighted MHz-pops, where this "
            f"proposal leaves {amount(ours.white_space)}"
        )
    else:
        why = (
            f"put equal white space where the weight is highest: {amount(-best.negated_weight)}, "
            f"not {amount(-ours.negated_weight)}"
        )
    moved = explain.moved(found.result, found.option1)
    return f"It is not Option 1, whose rules {why}. Option 1 has {moved}."


def finding_rows(file: str, verdict: Verdict) -> tables.Rows:
    findings: tables.Rows = [
        {"rule": v.rule, "pea": v.pea, "finding": v.message} for v in verdict.violations
    ]
    if verdict.result:
        findings = [{"rule": "", "pea": None, "finding": explain.headline(verdict.result)}]
    status = {"file": file, "acceptable": "yes" if verdict.acceptable else "no"}
    return [{**status, **finding} for finding in findings]


def verdict_rows(checked: Iterable[Submission], unread: Sequence[str]) -> tables.Rows:
    """One row for each violation, acceptable proposal, or problem that kept a file unread."""
    rows = [
        row for one in checked for row in verdict_report(one.verdict, one.file.name).file_rows()
    ]
    blank: dict[str, tables.Value] = dict.fromkeys(rows[0] if rows else (), "")
    blank |= {"acceptable": "not read", "pea": None}
    return rows + [{**blank, "finding": printable(problem)} for problem in unread]


def repair_rows(offer: Repair) -> tables.Rows:
    """The rows of a proposal that change, as they should read."""
    return [
        {
            "pea": pea,
            "name": bundle.peas()[pea].name,
            "set_blocks_to": "partial" if n is None else str(n),
        }
        for pea in offer.changed
        for n in [offer.proposal.blocks[pea]]
    ]


def repair_fields(offer: Repair) -> explain.Record:
    return {
        **explain.configuration(offer.result),
        "changed": offer.changed,
        "proven": offer.proven,
        **safety_fields(offer.safety),
    }


def verdict_record(file: str, found: Verdict, prospect: Prospect | None) -> explain.Record:
    fields: explain.Record = {
        "file": file,
        "acceptable": found.acceptable,
        "violations": [
            {"rule": v.rule, "pea": v.pea, "message": v.message} for v in found.violations
        ],
        "is_option1": prospect.is_option1 if prospect else False,
    }
    if prospect:
        fields |= {"margin": margin_record(prospect.margin), **safety_fields(prospect)}
        fields["assumes"] = prospect.assumes
    if found.result:
        fields |= explain.configuration(found.result)
    if found.suggestion:
        fields["suggestion"] = repair_fields(found.suggestion)
    return explain.record(found.holdings, fields, *found.notices, *safety_notices(found.safety))


# The determination


@dataclass(frozen=True)
class Page:
    """One incumbent's determination, in the order in which it is read."""

    report: Report
    holds: str
    readings: list[str]
    table_title: str
    changes: "Drawing | None"
    rows: tables.Rows
    partial_block: printed.PartialBlock | None
    sources: printed.Sources
    option: int = 2
    submitted: str = ""
    rules: Sequence[Checked] = ()
    repair: tables.Rows = field(default_factory=list)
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
        page = blank_page(study, verdict.holdings, verdict.result, [submission.file], seed)
        pages.append(with_verdict(page, study, submission, verdict.result, seed, time_limit))
    return printed_pages(pages, unread)


def printed_pages(pages: Sequence[Page], unread: Sequence[str]) -> bytes:
    title = f"Option {pages[0].option} determination"
    return render(
        "determination.html", title, *(page.report for page in pages), pages=pages, unread=unread
    )


def blank_page(
    study: Study,
    held: Holdings,
    result: Reconfiguration | None,
    files: Sequence[Fingerprint],
    seed: int,
) -> Page:
    """What every determination has."""
    return Page(
        report=explain.report(study.on_the_grid(held), ""),
        holds=holdings_summary(held),
        readings=printed.readings(study, held, result),
        table_title="The result, by PEA" if result else "Today's holdings, by PEA",
        changes=printed.changes(result),
        rows=explain.result_rows(result) if result else holdings_rows(held),
        partial_block=printed.partial_block(study, result),
        sources=printed.sources(study, held, files, seed),
    )


def with_verdict(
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
    option1 = {"Option 1, for comparison": option1_workings(study, verdict.holdings, seed, limit)}
    page = replace(
        page,
        submitted=f"{submission.file.name}, a proposal under Option 2 that names {peas}.",
        rules=rules,
        readings=[OPTION_2_READING, *page.readings],
    )
    report = replace(verdict_report(verdict), caveats=page.report.caveats)
    prospect = study.prospect(verdict, seed=seed, time_limit=limit)
    if not result or not prospect:
        assert verdict.suggestion
        return replace(
            page,
            report=replace(report, headline="Not acceptable."),
            repair=repair_rows(verdict.suggestion),
            table_title="The proposal, by PEA",
            rows=_proposed_rows(verdict),
            workings=option1,
        )
    detail = f"{explain.headline(result)} {explain.changes(result)}"
    return replace(
        page,
        report=replace(report, headline="Acceptable.", detail=detail),
        workings={"The proposal": why_acceptable(prospect), **option1},
    )


def option1_workings(study: Study, held: Holdings, seed: int, limit: float) -> list[str]:
    """The answer, and then the reasons for it."""
    outlook = study.outlook(held.incumbent, seed=seed, time_limit=limit)
    return [*option1_report(outlook).paragraphs[:2], *reasons(study, outlook)]


def _proposed_rows(verdict: Verdict) -> tables.Rows:
    rows = explain.proposal_rows(verdict.proposal, verdict.holdings)
    return [{key: row[key] for key in ("pea", "name", "blocks_held", "blocks")} for row in rows]
