"""The command that compares an incumbent's options. It returns its exit status."""

from ..output import terminal
from ..output.spreadsheets import FORMATS
from ..reports import decide as decide_words
from ..reports import explain
from ..rules.model import Proposal
from .job import Job

ASK_FOR_PRICES = (
    "To estimate the payment, give your own forecast with --prices or --price-per-mhz-pop."
)


def _proposal(job: Job) -> Proposal | None:
    """The one given, or else a saved study's draft if that is acceptable."""
    if job.args.proposal:
        return job.proposal(job.args.proposal)
    if draft := job.project.drafts.get(job.incumbent):
        proposal = draft.proposal(job.study.holdings(job.incumbent))
        if job.study.option2(proposal).acceptable:
            job.notify(["Your proposal is the study's draft. Give --proposal for another."])
            return proposal
        job.notify(["The study's draft is not acceptable, so it is left out."])
    elif job.project.files("proposals"):
        job.notify(["The study's proposals are left out. Give --proposal for one."])
    return None


def decide(job: Job) -> int:
    suffix = job.out_format(".html", *FORMATS)
    study, project = job.study, job.project
    proposal = _proposal(job)
    if proposal and not (verdict := study.option2(proposal)).acceptable:
        first = f"{job.args.proposal} is not acceptable, so it cannot be compared."
        terminal.rejection(first, verdict)
        return 1
    found = study.decide(
        job.incumbent,
        project.file("prices"),
        price_per_mhz_pop=job.args.price_per_mhz_pop,
        values=job.own("values"),
        proposal=job.args.proposal or proposal,
        sites=job.own("sites") if job.args.sites or study.has_geography else None,
        relinquish=job.args.relinquish or job.incumbent in project.relinquishing,
        **job.search,
    )
    job.notify_about(found.holdings)
    job.notify(decide_words.notices(found))
    if found.values:
        job.notify(["Your values are read as dollars for one block."])
    if job.args.json:
        job.print_record(decide_words.record(found))
    else:
        first = f"{decide_words.headline(found)} {decide_words.how_sure(found)}"
        after = [decide_words.round_zero(found), decide_words.break_even(found)]
        after.append(decide_words.why_an_estimate(found) or ASK_FOR_PRICES)
        rows = decide_words.comparison_rows(found)
        terminal.report([first], rows, explain.basis(found.holdings), after=after)
    if suffix == ".html":
        job.write(lambda: decide_words.memo(study, found))
    else:
        job.write_table(lambda: decide_words.file_rows(found))
    return 0
