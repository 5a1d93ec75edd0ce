"""The verdict on a proposal, and how sure it is to stand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..output import tables
from ..output.page import render
from ..planning.repair import Repair
from ..project import TIME_LIMIT
from ..readers import bundle
from ..rules.model import Holdings, Reconfiguration
from ..study import (
    Checked,
    Fingerprint,
    Prospect,
    Study,
    Submission,
    Verdict,
    checklist,
    rules_broken,
)
from ..text import amount, count, listing, printable
from ..uncertainty.acceptance import best_rank
from . import explain, printed
from .holdings import holdings_rows, holdings_summary
from .option1 import (
    MOST_NAMES,
    Answer,
    also,
    conditions_of,
    margin_in_words,
    margin_record,
    missing_data,
    reasons,
    short_answer,
    unseen_rsas,
)

if TYPE_CHECKING:
    from ..output.drawings import Drawing

OPTION_2_READING = (
    "The guide prints no list of rules for Option 2. We take the five here from its program for "
    "Option 1, and let a partial block of 90% or more round up."
)


def proposal_answer(prospect: Prospect, verdict: str = "") -> Answer:
    """For an acceptable proposal. `verdict` is any sentence that goes first."""
    for names in range(MOST_NAMES, -1, -1):
        first = f"{verdict} {explain.gets(prospect.result)}".strip()
        moves = explain.changes(prospect.result, names)
        answer = Answer(first, moves, how_safe(prospect), _next_for_proposal(prospect))
        if answer.is_short:
            break
    return answer


def how_safe(prospect: Prospect) -> str:
    """Whether an acceptable proposal will be acceptable on the FCC's figures too."""
    assumes = prospect.assumes
    if "estimated_totals" in assumes:
        return f"The totals loaded are estimates, so it may fail on the FCC's.{also(assumes)}"
    if not prospect.estimated:
        if conditions := conditions_of(assumes):
            return f"It stays acceptable only if {conditions}."
        return "No count here is estimated."
    estimates = "Our population counts are estimates"
    trials = f"{explain.share(prospect.accepted)} of our trials"
    if prospect.is_safe:
        return f"{estimates}, but it stays acceptable in {trials}.{also(assumes)}"
    unsafe = f"{estimates}, and it may be rejected on the FCC's: it passes {trials}."
    why = f" {shaky(prospect.result, prospect.shaky[:1])}" if prospect.shaky else ""
    return f"{unsafe}{why}{also([a for a in assumes if a != 'exact_figures'])}"


def how_safe_in_brief(prospect: Prospect) -> str:
    """Without the trials, which a determination keeps for its appendix."""
    if not prospect.estimated or "estimated_totals" in prospect.assumes:
        return how_safe(prospect)
    outcome = "but it should pass" if prospect.is_safe else "and it may fail"
    return f"Our population counts are estimates, {outcome} on the FCC's.{also(prospect.assumes)}"


def _next_for_proposal(prospect: Prospect) -> str:
    missing = missing_data(prospect.result.holdings, prospect.assumes, totals=not prospect.is_safe)
    if not missing:
        return ""
    load = f"Next: load {listing(missing)}"
    if prospect.is_safe or "estimated_totals" in prospect.assumes:
        return f"{load}."
    if prospect.shaky:
        return f"{load}, or round to the nearer whole number there."
    return f'{load}, or propose a "partial" block far from empty and from full.'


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
    return explain.labeled([{**status, **finding} for finding in findings], verdict.holdings)


def verdict_rows(checked: Iterable[Submission], unread: Sequence[str]) -> tables.Rows:
    """One row for each violation, acceptable proposal, or problem that kept a file unread."""
    rows = [row for one in checked for row in finding_rows(one.file.name, one.verdict)]
    blank: dict[str, tables.Value] = dict.fromkeys(rows[0], "")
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
    return {**explain.configuration(offer.result), "changed": offer.changed, "proven": offer.proven}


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
        fields |= {
            "margin": margin_record(prospect.margin),
            "stays_acceptable": float(prospect.accepted),
        }
        fields["assumes"] = prospect.assumes
    if found.result:
        fields |= explain.configuration(found.result)
    if found.suggestion:
        fields["suggestion"] = repair_fields(found.suggestion)
    return explain.record(found.holdings, fields, *found.notices)


# The determination


@dataclass(frozen=True)
class Page:
    """One incumbent's determination, in the order in which it is read."""

    holdings: Holdings
    holds: str
    readings: list[str]
    table_title: str
    changes: "Drawing | None"
    rows: tables.Rows
    partial_block: printed.PartialBlock | None
    notices: Sequence[str]
    sources: printed.Sources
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
        page = blank_page(study, verdict.holdings, verdict.result, [submission.file], seed)
        pages.append(with_verdict(page, study, submission, verdict.result, seed, time_limit))
    return printed_pages(pages, unread)


def printed_pages(pages: Sequence[Page], unread: Sequence[str]) -> bytes:
    title = f"Option {pages[0].option} determination"
    about = [page.holdings for page in pages]
    return render("determination.html", title, about, pages=pages, unread=unread)


def blank_page(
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
        holds=holdings_summary(held),
        readings=printed.readings(study, held, result),
        table_title="The result, by PEA" if result else "Today's holdings, by PEA",
        changes=printed.changes(result),
        rows=explain.result_rows(result) if result else holdings_rows(held),
        partial_block=printed.partial_block(study, result),
        notices=labeled.notices,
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
            repair=repair_rows(verdict.suggestion),
            table_title="The proposal, by PEA",
            rows=_proposed_rows(verdict),
            workings=option1,
        )
    workings = [how_safe(prospect), *why_acceptable(prospect)]
    said = (explain.headline(result), explain.changes(result), how_safe_in_brief(prospect))
    return replace(
        page,
        verdict="Acceptable.",
        answer=" ".join(said),
        workings={"The proposal": workings, **option1},
    )


def option1_workings(study: Study, held: Holdings, seed: int, limit: float) -> list[str]:
    """The answer, and then the reasons for it."""
    outlook = study.outlook(held.incumbent, seed=seed, time_limit=limit)
    short = short_answer(outlook)
    return [f"{short.gets} {short.changes} {short.sure}", *reasons(study, outlook)]


def _proposed_rows(verdict: Verdict) -> tables.Rows:
    rows = explain.proposal_rows(verdict.proposal, verdict.holdings)
    return [{key: row[key] for key in ("pea", "name", "blocks_held", "blocks")} for row in rows]
