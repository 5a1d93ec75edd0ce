"""Commands for Option 2. Each returns its exit status."""

from dataclasses import replace

from ..errors import InputError
from ..output import tables, terminal
from ..output.spreadsheets import FORMATS
from ..planning.best import Goal
from ..reports import explain
from ..reports.option2 import (
    determination,
    proposal_answer,
    repair_rows,
    verdict_record,
    verdict_rows,
    why_acceptable,
)
from ..reports.plan import (
    best_answer,
    completion,
    plan_label,
    plan_record,
    plan_warning,
    ranking_answer,
    ranking_record,
    ranking_rows,
    repair_answer,
    repair_record,
    why_best,
)
from ..rules.model import Proposal
from ..study import Plan, Submission, Verdict, checklist, repair_notices, rules_broken
from .job import Job


def _show_verdict(job: Job, file: str, verdict: Verdict) -> None:
    prospect = job.study.prospect(verdict, **job.search)
    sentences: list[str]
    shown: list[tables.Rows]
    rest = ""
    if job.args.json:  # which has no use for sentences or a table
        sentences, shown = [], [[]]
    elif verdict.result and prospect:
        sentences = proposal_answer(prospect, f"{file}: acceptable.").parts
        if job.args.why:
            sentences += why_acceptable(prospect)
        rows, rest = job.result_table(verdict.result)
        shown = [rows]
    else:
        assert verdict.suggestion
        sentences = [
            f"{file}: not acceptable for {verdict.holdings.incumbent}. {rules_broken(verdict)}",
            "Next: make the changes in the second table, which `reconfig39 repair` can write.",
        ]
        if job.args.why:
            broken = (rule for rule in checklist(verdict) if rule.faults)
            sentences += [f"{r.name}: {r.wording}. Our reading of {r.source}" for r in broken]
        faults: tables.Rows = [{"fault": v.fault} for v in verdict.violations]
        shown = [faults, repair_rows(verdict.suggestion)]
    terminal.notices(
        text if text.startswith(file) else f"{file}: {text}" for text in verdict.notices
    )
    record = verdict_record(file, verdict, prospect)
    job.show(verdict.holdings, record, sentences, *shown, after=[rest])


def option2(job: Job) -> int:
    as_html = job.out_format(".html", *FORMATS) == ".html"
    study, named = job.study, job.named
    checked: list[Submission] = []
    unread: list[str] = []
    if not job.project.files("proposals"):
        raise InputError("Give a PROPOSAL file to check.")
    for source in job.project.files("proposals"):
        found = study.filing(source, named)
        for submission in found.submissions:
            _show_verdict(job, source.name, submission.verdict)
        checked += found.submissions
        job.notify(notice for notice in found.notices if notice not in found.problems)
        if found.problems:  # the other proposals still get their verdicts
            terminal.errors(InputError(*found.problems))
            if job.args.json:
                terminal.record({"file": source.name, "errors": found.problems, "notices": []})
            unread += found.problems
    if checked and as_html:
        job.write(lambda: determination(study, checked, unread=unread, **job.search))
    elif checked:
        job.write_table(lambda: verdict_rows(checked, unread))
    return 2 if unread else int(not all(s.verdict.acceptable for s in checked))


def complete(job: Job) -> int:
    job.out_format(*FORMATS)
    result = job.study.complete(job.incumbent, **job.pins, **job.search)
    sentences = completion(result)
    if job.args.why:
        sentences += [explain.rule(result), explain.proof(result), explain.ties(result)]
    job.show_result(result, explain.solution(result), sentences)
    job.write_table(lambda: explain.result_file_rows(result))
    return 0


def _best_answer(job: Job, plan: Plan) -> list[str]:
    study = job.study
    prospect = study.prospect(study.option2(Proposal.of(plan.result)), **job.search)
    assert prospect
    sentences = best_answer(plan, prospect, study.firmness(job.incumbent, **job.search))
    return sentences + why_best(plan) if job.args.why else sentences


def best(job: Job) -> int:
    a = job.args
    job.out_format(*FORMATS)
    goal: Goal = a.goal or ("values" if a.values else "worth")
    values = job.own("values") if a.values or goal == "values" else None
    plan = job.study.best(job.incumbent, goal, values=values, **job.pins, **job.search)
    if a.safe and plan.risk:
        if not plan.safer:
            raise InputError(plan_warning(plan))
        plan = replace(plan.safer, notices=plan.notices)
    result = plan.result
    job.notify(plan.notices)
    sentences = [] if a.json else _best_answer(job, plan)
    rows, rest = job.result_table(result)
    job.show(result.holdings, plan_record(plan), sentences, rows, after=[rest])
    job.write_table(lambda: explain.result_file_rows(result, plan_label(plan)))
    return 0


def rank(job: Job) -> int:
    job.out_format(*FORMATS)
    held = job.study.holdings(job.incumbent)
    choices = job.study.rank_partials(job.incumbent, **job.pins, time_limit=job.project.time_limit)
    rows = ranking_rows(choices)
    job.show(held, ranking_record(held, choices), ranking_answer(held, choices), rows)
    job.write_table(lambda: explain.labeled(rows, held))
    return 0


def repair(job: Job) -> int:
    job.out_format(*FORMATS)
    proposal = job.proposal(job.args.proposal)
    offer = job.study.repair(proposal, **job.pins)
    result = offer.result
    job.notify(repair_notices(offer))
    job.show(
        result.holdings,
        repair_record(offer),
        repair_answer(offer),
        repair_rows(offer),
    )
    job.write_table(lambda: explain.result_file_rows(result))
    return 0
