"""Commands for a footprint and the sites in it. Each returns its exit status."""

from ..errors import InputError
from ..reports import answer, certainty, explain, map_files, records, tables
from ..reports.counties import counties_summary, county_rows, footprint_file
from ..reports.sites import keeping, site_rows, sites_summary
from ..reports.spreadsheets import FORMATS
from ..rules.footprint import Footprint
from ..rules.model import Reconfiguration
from . import terminal
from .job import Job


def _followed(job: Job, lacks: str) -> tuple[Reconfiguration | None, list[str]]:
    """Option 1 or the proposal, and the sentences about it. None if it is not acceptable."""
    if not (file := job.args.proposal):
        if job.work.proposals:
            job.notify(
                ["This follows Option 1, not the study's proposals. Give --proposal for one."]
            )
        outlook = job.study.outlook(job.incumbent, **job.search)
        result = outlook.result
        first = f"{explain.headline(result)} {answer.how_sure(outlook)}"
        return result, [first]
    if (verdict := job.study.option2(job.proposal(file))).result:
        return verdict.result, [explain.headline(verdict.result)]
    terminal.rejection(f"{file} is not acceptable, so it has no {lacks}.", verdict)
    return None, []


def footprint(job: Job) -> int:
    a = job.args
    suffix = job.out_format(*(FORMATS if a.counties else map_files.FORMATS))
    if (a.pea is None) != (a.fraction is None) or (a.pea and a.proposal):
        raise InputError("Give --proposal, or --pea with --fraction, or neither.")
    study = job.study
    study.require_geography()
    drawn: Footprint | None
    result, sentences = (None, []) if a.pea else _followed(job, "footprint")
    if a.pea:
        held = study.holdings(job.incumbent)
        drawn = study.footprint_at(job.incumbent, a.pea, a.fraction)
    elif result:
        held, drawn = result.holdings, study.footprint(result)
    else:
        return 1

    held, counties = study.on_the_grid(held), study.counties(drawn) if drawn else []
    if drawn:
        sentences.append(explain.footprint_summary(drawn, held.by_pea[drawn.pea].label))
        sentences.append(counties_summary(counties))
        if cells := study.under_other_edge(held.incumbent, drawn):
            sentences.append(certainty.other_edge(cells, study.readings.other_edge))
    elif result:
        sentences.append(explain.no_footprint(result))
    rows = county_rows(counties)
    job.show(held, records.footprint(held, drawn, result, counties), sentences, rows)
    note = explain.proof_label(result) if result else ""
    if drawn and a.counties:
        job.write_table(lambda: tables.labeled(rows, held, note))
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
    if not (file := job.work.sites):
        raise InputError("Give a SITES file, with columns name, latitude and longitude.")
    job.study.require_geography()
    if a.keep:
        survey = job.study.keep_sites(file, job.incumbent, **job.pins, **job.search)
        sentences = [explain.headline(survey.result), keeping(survey)]
    else:
        result, sentences = _followed(job, "effect on the sites")
        if not result:
            return 1
        survey = job.study.sites(file, result)
    held, rows = job.study.on_the_grid(survey.result.holdings), site_rows(survey)
    job.notify(survey.notices)
    firmness = None if a.keep or a.proposal else job.study.firmness(job.incumbent, **job.search)
    job.show(
        held,
        records.survey(held, survey, firmness),
        [sites_summary(survey, firmness), *sentences],
        rows,
    )
    if a.keep:  # the proposal is what is wanted next; `sites --proposal` then writes the table
        job.write_table(lambda: tables.result_file_rows(survey.result))
    else:
        job.write_table(lambda: tables.labeled(rows, held, explain.proof_label(survey.result)))
    return 0
