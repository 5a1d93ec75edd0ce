"""Each command asks the study, shows the report, and returns its exit status."""

import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from ..errors import InputError
from ..output import map_files, terminal
from ..output.report import Report
from ..output.spreadsheets import FORMATS
from ..planning.best import Goal
from ..project import ROLES, Project, Scope
from ..project.saved import is_saved
from ..readers.source import Source
from ..reports import band as band_words
from ..reports import compare as compare_words
from ..reports import decide as decide_words
from ..reports import explain
from ..reports.explain import Followed
from ..reports.footprint import (
    county_rows,
    footprint_file,
    footprint_record,
    footprint_report,
    no_footprint_report,
)
from ..reports.holdings import (
    holdings_record,
    holdings_report,
    reconciliation_record,
    reconciliation_report,
    statement_file,
    statement_page,
    statement_record,
    statement_report,
)
from ..reports.option1 import (
    notice,
    odds_record,
    odds_report,
    option1_followed,
    option1_record,
    option1_report,
    why,
    zip_of_notices,
)
from ..reports.option2 import (
    determination,
    proposal_followed,
    verdict_record,
    verdict_report,
    verdict_rows,
)
from ..reports.plan import (
    completion_record,
    completion_report,
    plan_record,
    plan_report,
    plan_warning,
    ranking_record,
    ranking_report,
    repair_record,
    repair_report,
)
from ..reports.sites import sites_report, survey_record
from ..rules.model import Proposal
from ..study import Outlook, Study, Submission, Verdict
from ..text import count, fold, listing, quoted
from .arguments import DATA_FLAGS, MONEY_FLAGS
from .grid_commands import build, cells
from .job import Job, pick

ASK_FOR_PRICES = (
    "To estimate the payment, give your own forecast with --prices or --price-per-mhz-pop."
)
REPAIR_IT = "Next: make the changes in the second table, which `reconfig39 repair` can write."


def run(arguments: Namespace) -> int:
    job = Job(arguments)
    if arguments.command == "serve":  # it waits for visitors, which is no work
        return serve(job)
    with job.status.shown():
        status = _COMMANDS[arguments.command](job)
        job.show_caveats()
    return status


def serve(job: Job) -> int:
    from ..server import handoff, launch  # they load the web libraries

    a = job.args
    names = list(dict.fromkeys(map(launch.allowed_name, a.allowed_host)))
    port = launch.free_port(a.host, a.port)
    # Bad files stop the command here. A missing grid is left to the page, which shows progress.
    job.notify(job.load().remarks)
    del job.as_given  # the dashboard reads its own copy
    handoff.export(job.given, a.study, a.grid)
    launch.run(a.host, port, names, open_browser=sys.stdout.isatty() and not a.no_browser)
    return 0


# What is held today


def holdings(job: Job) -> int:
    suffix = job.out_format(*FORMATS, ".html")
    names = [job.incumbent] if suffix == ".html" else job.incumbents
    for name in names:
        if job.args.by_license:
            job.show(statement_report, statement_record, job.study.statement(name))
        else:
            job.show(holdings_report, holdings_record, job.study.holdings(name))
    if suffix == ".html":
        job.write(lambda: statement_page(job.study, job.incumbent))
    elif job.args.by_license:
        job.write(lambda: statement_file([*map(job.study.statement, names)], suffix))
    else:
        job.write_table()
    return 0


def reconcile(job: Job) -> int:
    job.out_format(*FORMATS)
    names = [name for name in job.incumbents if name in job.study.official]
    if names and (others := [name for name in job.incumbents if name not in names]):
        job.notify([f"The holdings file does not name {listing(map(quoted, others))}."])
    for found in [job.study.reconcile(name) for name in names or job.incumbents]:
        job.show(reconciliation_report, reconciliation_record, found)
    job.write_table()
    return 0


# Option 1


def option1(job: Job) -> int:
    a = job.args
    suffix = job.out_format(*FORMATS, ".html", ".zip", ".lp")
    names = [job.incumbent] if suffix in (".html", ".lp") else job.incumbents
    study, options = job.study, {"solver": a.solver, **job.project.search}

    def outlook(name: str) -> Outlook:
        return study.outlook(name, progress=job.progress, **options)

    def details(name: str) -> list[str]:
        ends = study.beyond(outlook(name), time_limit=job.project.time_limit)
        return why(outlook(name), ends, study.readings.other_overlap)

    def report(name: str) -> Report:
        return option1_report(outlook(name), partial(details, name))

    def record(name: str) -> explain.Record:  # which needs no odds, and so is quicker
        return option1_record(study.option1(name, **options), study.certainty(name, **options))

    for name in names:
        job.show(report, record, name)
    if suffix == ".html":
        job.write(lambda: notice(study, outlook(names[0])))
    elif suffix == ".zip":
        job.write(lambda: zip_of_notices(study, names, job.progress, **options))
    elif suffix == ".lp":
        from ..reports.lp import lp_file, program_for  # PuLP is slow to load

        result = study.option1(names[0], **options)
        if program_for(result, a.program) != a.program:
            job.notify(["A block stays partial, so the FCC skips program 2. This is program 1."])
        job.write(lambda: lp_file(result, a.program))
    else:
        job.write_table()
    return 0


def odds(job: Job) -> int:
    job.out_format(*FORMATS)
    for name in job.incumbents:
        found = job.study.odds(
            name, draws=job.args.draws, progress=job.progress, **job.project.search
        )
        job.show(odds_report, odds_record, found, job.study.certainty(name, **job.project.search))
    job.write_table()
    return 0


# Option 2


def option2(job: Job) -> int:
    as_html = job.out_format(".html", *FORMATS) == ".html"
    study = job.study
    checked: list[Submission] = []
    unread: list[str] = []

    def report(file: str, verdict: Verdict) -> Report:
        found = verdict_report(verdict, file, study.prospect(verdict, **job.project.search))
        return found if verdict.acceptable else replace(found, next=REPAIR_IT)

    def record(file: str, verdict: Verdict) -> explain.Record:
        return verdict_record(file, verdict, study.prospect(verdict, **job.project.search))

    if not job.project.files("proposals"):
        raise InputError("Give a PROPOSAL file to check.")
    for source in job.project.files("proposals"):
        found = study.filing(source, job.named)
        for submission in found.submissions:
            job.show(report, record, source.name, submission.verdict)
        checked += found.submissions
        job.notify(notice for notice in found.notices if notice not in found.problems)
        if found.problems:  # the other proposals still get their verdicts
            terminal.errors(InputError(*found.problems))
            if job.args.json:
                terminal.record({"file": source.name, "errors": found.problems, "notices": []})
            unread += found.problems
    if checked and as_html:
        job.write(lambda: determination(study, checked, unread=unread, **job.project.search))
    elif checked:
        job.write_table(lambda: verdict_rows(checked, unread))
    return 2 if unread else int(not all(each.verdict.acceptable for each in checked))


def complete(job: Job) -> int:
    job.out_format(*FORMATS)
    result = job.study.complete(job.incumbent, **job.pins, **job.project.search)
    job.show(completion_report, completion_record, result, job.study.safety(result))
    job.write_table()
    return 0


def best(job: Job) -> int:
    a = job.args
    job.out_format(*FORMATS)
    goal: Goal = a.goal or ("values" if a.values else "worth")
    money: dict[str, Any] = {}
    if goal == "values" or job.flags_among(MONEY_FLAGS):
        money = {"values": job.own("values"), "prices": job.project.file("prices")}
        money["price_per_mhz_pop"] = a.price_per_mhz_pop
    plan = job.study.best(job.incumbent, goal, **money, **job.pins, **job.project.search)
    if a.safe and plan.risk:
        if not plan.safer:
            raise InputError(plan_warning(plan))
        plan = replace(plan.safer, facts=plan.facts)
    firmness = partial(job.study.firmness, job.incumbent, **job.project.search)
    job.show(lambda found: plan_report(found, firmness()), plan_record, plan)
    job.write_table()
    return 0


def rank(job: Job) -> int:
    job.out_format(*FORMATS)
    found = job.study.rank_partials(job.incumbent, **job.pins, time_limit=job.project.time_limit)
    job.show(ranking_report, ranking_record, found)
    job.write_table()
    return 0


def repair(job: Job) -> int:
    job.out_format(*FORMATS)
    job.show(
        repair_report, repair_record, job.study.repair(job.proposal(job.args.proposal), **job.pins)
    )
    job.write_table()
    return 0


# On the ground


def _is_acceptable(job: Job, verdict: Verdict, or_else: str) -> bool:
    if not verdict.acceptable:
        terminal.say(f"{job.args.proposal} is not acceptable, so it {or_else}.")
        for violation in verdict.violations:
            terminal.say(f"  {violation.message}")
    return verdict.acceptable


def _followed(job: Job, lacks: str) -> Followed | None:
    """Option 1 or the proposal. None if that is not acceptable."""
    if file := job.args.proposal:
        verdict = job.study.option2(job.proposal(file))
        _is_acceptable(job, verdict, f"has no {lacks}")
        return proposal_followed(verdict.safety) if verdict.safety else None
    if job.project.files("proposals"):
        job.notify(["This follows Option 1, not the study's proposals. Give --proposal for one."])
    return option1_followed(job.study.outlook(job.incumbent, **job.project.search))


def footprint(job: Job) -> int:
    a = job.args
    suffix = job.out_format(*(FORMATS if a.counties else map_files.FORMATS))
    if (a.pea is None) != (a.fraction is None) or (a.pea and a.proposal):
        raise InputError("Give --proposal, or --pea with --fraction, or neither.")
    study, followed = job.study, None
    study.require_geography()
    if a.pea:
        drawn = study.footprint_at(job.incumbent, a.pea, a.fraction)
    elif not (followed := _followed(job, "footprint")):
        return 1
    elif found := study.footprint(followed.result):
        drawn = found
    else:
        held = study.on_the_grid(followed.result.holdings)
        record = footprint_record(held, None, followed.result, ())
        job.show(partial(no_footprint_report, followed, held), lambda: record)
        job.notify([f"There is no partial block, so {a.out} was not written."] if suffix else [])
        return 0
    report, counties = footprint_report(drawn, followed, study), study.counties(drawn)
    result = followed.result if followed else None
    job.show(lambda: report, partial(footprint_record, drawn.holdings, drawn, result, counties))
    if a.counties:
        job.write_table(lambda: report.labeled(county_rows(counties)))
    else:
        job.write(lambda: footprint_file(study, drawn, report, suffix, cells=a.cells))
    return 0


def sites(job: Job) -> int:
    a = job.args
    job.out_format(*FORMATS)
    if a.keep and a.proposal:
        raise InputError("Give --proposal or --keep, not both.")
    if any(job.pins.values()) and not a.keep:
        raise InputError("--up, --down and --partial shape a new proposal, so add --keep.")
    if not (job.project.files("sites") and (file := job.own("sites"))):
        raise InputError("Give a SITES file, with columns name, latitude and longitude.")
    job.study.require_geography()
    followed = None
    if a.keep:
        survey = job.study.keep_sites(file, job.incumbent, **job.pins, **job.project.search)
    elif followed := _followed(job, "effect on the sites"):
        survey = job.study.sites(file, followed.result)
    else:
        return 1
    report = sites_report(survey, followed)
    job.show(
        lambda: report, partial(survey_record, survey, followed.firmness if followed else None)
    )
    # After --keep, the proposal is what is wanted; `sites --proposal` then writes the table.
    rows = partial(explain.result_file_rows, survey.result) if a.keep else report.rows
    job.write_table(lambda: report.labeled(rows()))
    return 0


# The three options, and what-ifs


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
    if proposal and not _is_acceptable(job, study.option2(proposal), "cannot be compared"):
        return 1
    found = study.decide(
        job.incumbent,
        project.file("prices"),
        price_per_mhz_pop=job.args.price_per_mhz_pop,
        values=job.own("values"),
        proposal=job.args.proposal or proposal,
        sites=job.own("sites") if job.args.sites or study.has_geography else None,
        relinquish=job.args.relinquish or job.incumbent in project.relinquishing,
        **job.project.search,
    )
    job.notify(["Your values are read as dollars for one block."] if found.values else [])
    report = decide_words.report(found, by_market=job.args.by_market)
    report = replace(report, next="" if found.prices else ASK_FOR_PRICES)
    job.show(lambda: report, partial(decide_words.record, found))
    if suffix == ".html":
        job.write(lambda: decide_words.memo(study, found))
    elif suffix == ".xlsx":
        job.write(lambda: decide_words.workbook(found))
    else:
        job.write_table()
    return 0


def compare(job: Job) -> int:
    a = job.args
    job.out_format(*([".csv"] if a.edited else FORMATS))
    if a.edited and (a.studies or not a.out):
        raise InputError(
            "--edited writes the changed licenses. Give it --out FILE.csv, and no STUDY."
        )
    before, after = _saved_pair(job) if a.studies else _what_if_pair(job)
    options = {key: vars(a)[key] for key in ("seed", "time_limit", "price_per_mhz_pop")}
    if job.flags_among(["--prices", "--values", "--sites"]):  # or else each study has its own
        options["work"] = job.over(before.project).work
    found = before.compare(after, progress=job.progress, **options)
    headline, detail = compare_words.headline(found), ""
    if a.incumbent is not None:
        known = {fold(name): name for name in (*before.incumbents, *after.incumbents)}
        name = pick(a.incumbent, known.values())
        own = tuple(move for move in found.incumbents if fold(move.incumbent) == fold(name))
        found, detail = replace(found, incumbents=own), "" if own else f"Nothing moves for {name}."
    report = replace(compare_words.report(found), headline=headline, detail=detail)
    if a.json:
        job.notify([*found.labels.notices, *([] if found.incumbents else report.paragraphs[:1])])
        for move in found.incumbents:
            terminal.record(compare_words.record(found, move) | asdict(after.readings))
    else:
        job.print_report(report)
    if a.edited:
        from ..reports import license_table  # Shapely is slow to load

        job.notify(filter(None, [license_table.warning(after)]))
        job.write_table(lambda: license_table.rows(after))
    else:
        job.write_table(report.file_rows)
    return 0


def _what_if_pair(job: Job) -> tuple[Study, Study]:
    if not job.study.changes:
        raise InputError("Give --without or --transfer, or two saved studies to compare.")
    return job.study.as_loaded, job.study


def _saved_pair(job: Job) -> tuple[Study, Study]:
    a = job.args
    if len(a.studies) != 2:
        raise InputError("Give two saved studies. To try a change on one, give it as --study.")
    if flags := job.flags_among(f for f in DATA_FLAGS if f not in ("--grid", "--column")):
        raise InputError(f"Saved studies hold their own inputs, so drop {listing(flags)}.")
    before = Study.open(a.studies[0], grid=a.grid)
    after = Study.open(a.studies[1], grid=a.grid)
    if before.has_geography or after.has_geography:
        job.open_grid()
    for file, study in zip(a.studies, (before, after), strict=True):
        job.notify(f"{file}: {text}" for text in study.differences())
    if a.seed is None and before.work.seed != after.work.seed:
        job.notify(["The two studies have different seeds. Give --seed to draw both alike."])
    return before, after


# The study as a whole


def band(job: Job) -> int:
    suffix = job.out_format(".zip", ".xlsx", ".csv")
    filings = (job.project.files("proposals"), job.project.file("commitments"))
    found = job.study.band(*filings, **job.project.search, progress=job.progress)
    job.show(band_words.report, band_words.record, found)
    if suffix == ".csv":
        job.write_table()
    elif suffix:
        from ..reports.docket import docket  # the GIS libraries are slow to load

        job.write(lambda: docket(job.study, found, suffix))
    return int(not found.is_sound)


def _to_save(job: Job) -> Project:
    """With --incumbent, what the flags give is that incumbent's, and others keep their own."""
    project = job.project
    for role, file in job.given.every_file():
        if job.named and ROLES[role].scope is Scope.INCUMBENT:
            own = job.study.with_owners(role, file, job.named)
            project = project.with_files(role, [*job.study.project.files(role), *own])
    if job.named and (filed := job.given.files("proposals")):
        own = [job.study.taken_for(job.named, file) for file in filed]
        project = project.with_files("proposals", own)
    return project


def save(job: Job) -> int:
    out = job.args.out
    job.guard_inputs()
    # With the names in the wrong order, the first would be a proposal.
    if out.is_file() and not is_saved(Source(str(out))):
        raise InputError(f"{out} exists and is not a saved study. Give the study's name first.")
    study, project = job.study, _to_save(job)
    said = [*study.notices, *study.check(project.work)]
    if job.named and len(study.as_loaded.incumbents) > 1:
        said.append(
            f"{out} holds every incumbent's data, not only {job.named}'s: a study keeps its "
            "files whole. To send one incumbent's alone, save a study of files that have only that."
        )
    job.notify(said)
    job.status.step = f"Saving {out}"
    study.save(out, project.work)
    if job.args.json:
        fingerprint = study.grid.fingerprint if study.has_geography else None
        job.print_record({"path": str(out), "fingerprint": fingerprint, "notices": said})
    else:
        incumbents = count(len(study.incumbents), "incumbent")
        proposals = count(len(project.files("proposals")), "proposal file")
        print(f"Saved {incumbents} and {proposals} in {out}. Open it with --study.")
    return 0


_COMMANDS: dict[str, Callable[[Job], int]] = {
    command.__name__: command
    for command in (
        *(build, cells, holdings, reconcile, option1, odds, option2, complete, best, rank, repair),
        *(footprint, sites, decide, compare, band, save),
    )
}
