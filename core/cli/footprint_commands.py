"""Commands for a footprint and the sites in it. Each returns its exit status."""

from ..errors import InputError
from ..output import map_files, terminal
from ..output.spreadsheets import FORMATS
from ..reports import explain
from ..reports.footprint import (
    counties_summary,
    county_rows,
    footprint_file,
    footprint_record,
    footprint_summary,
    no_footprint,
    other_edge,
)
from ..reports.option1 import how_sure
from ..reports.sites import rows_to_read, site_rows, sites_kept, sites_under, survey_record
from ..rules.footprint import Footprint
from ..rules.model import Reconfiguration
from .job import Job


def _followed(job: Job, lacks: str) -> Reconfiguration | None:
    """Option 1 or the proposal. None if that is not acceptable."""
    if not (file := job.args.proposal):
        if job.project.files("proposals"):
            job.notify(
                ["This follows Option 1, not the study's proposals. Give --proposal for one."]
            )
        return job.study.option1(job.incumbent, **job.search)
    verdict = job.study.option2(job.proposal(file))
    if not verdict.result:
        terminal.rejection(f"{file} is not acceptable, so it has no {lacks}.", verdict)
    return verdict.result


def footprint(job: Job) -> int:
    a = job.args
    suffix = job.out_format(*(FORMATS if a.counties else map_files.FORMATS))
    if (a.pea is None) != (a.fraction is None) or (a.pea and a.proposal):
        raise InputError("Give --proposal, or --pea with --fraction, or neither.")
    study = job.study
    study.require_geography()
    drawn: Footprint | None
    result = None if a.pea else _followed(job, "footprint")
    sentences = []
    if a.pea:
        held = study.holdings(job.incumbent)
        drawn = study.footprint_at(job.incumbent, a.pea, a.fraction)
    elif result:
        held, drawn = result.holdings, study.footprint(result)
        if a.proposal:
            sentences.append(explain.gets(result))
        else:
            outlook = study.outlook(job.incumbent, **job.search)
            sentences += [explain.preview(result, outlook.firmness), how_sure(outlook)]
    else:
        return 1

    held, counties = study.on_the_grid(held), study.counties(drawn) if drawn else []
    if drawn:
        sentences.append(footprint_summary(drawn, held.by_pea[drawn.pea].label))
        sentences.append(counties_summary(counties))
        if cells := study.under_other_edge(held.incumbent, drawn):
            sentences.append(other_edge(cells, study.readings.other_edge))
    elif result:
        sentences.append(no_footprint(result))
    rows = county_rows(counties)
    job.show(held, footprint_record(held, drawn, result, counties), sentences, rows)
    note = explain.proof_label(result) if result else ""
    if drawn and a.counties:
        job.write_table(lambda: explain.labeled(rows, held, note))
    elif drawn:
        job.write(lambda: footprint_file(study, held, drawn, suffix, note, cells=a.cells))
    elif suffix:
        job.notify([f"There is no partial block, so {a.out} was not written."])
    return 0


def sites(job: Job) -> int:
    a = job.args
    job.out_format(*FORMATS)
    if a.keep and a.proposal:
        raise InputError("Give --proposal or --keep, not both.")
    if any(job.pins.values()) and not a.keep:
        raise InputError("--up, --down and --partial shape a new proposal, so add --keep.")
    if not (file := job.own("sites")):
        raise InputError("Give a SITES file, with columns name, latitude and longitude.")
    job.study.require_geography()
    option1 = None
    if a.keep:
        survey = job.study.keep_sites(file, job.incumbent, **job.pins, **job.search)
    elif result := _followed(job, "effect on the sites"):
        survey = job.study.sites(file, result)
        option1 = None if a.proposal else job.study.certainty(job.incumbent, **job.search)
    else:
        return 1
    held = job.study.on_the_grid(survey.result.holdings)
    job.notify(survey.notices)
    job.notify_about(held)
    if a.json:
        job.print_record(survey_record(held, survey, option1.firmness if option1 else None))
    else:
        said = sites_kept(survey) if a.keep else sites_under(survey, option1)
        rows, left_out = rows_to_read(survey)
        after = f"{left_out} {'--json' if a.keep else '--out'} lists them all." if left_out else ""
        terminal.report(said, rows, explain.basis(held), after=[after])
    if a.keep:  # the proposal is what is wanted next; `sites --proposal` then writes the table
        job.write_table(lambda: explain.result_file_rows(survey.result))
    else:
        job.write_table(
            lambda: explain.labeled(site_rows(survey), held, explain.proof_label(survey.result))
        )
    return 0
