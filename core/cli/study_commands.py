"""Commands for a study as a whole. Each returns its exit status."""

from ..errors import InputError
from ..output import terminal
from ..project import ROLES, Project, Scope
from ..project.package import is_saved
from ..readers.source import Source
from ..reports import band as band_words
from ..reports import explain
from ..text import count
from .job import Job


def band(job: Job) -> int:
    suffix = job.out_format(".zip", ".xlsx", ".csv")
    found = job.study.band(
        job.project.files("proposals"),
        job.project.file("commitments"),
        **job.search,
        progress=job.progress,
    )
    labels = band_words.labels(found)
    job.notify([*labels.notices, *job.study.notices, *band_words.notices(found)])
    for entry in found.incumbents:
        job.notify_about(entry.holdings)
    basis = explain.basis(labels)
    if job.args.json:
        job.print_record(band_words.record(found))
    else:
        sentences = [band_words.headline(found), band_words.doubts(found)]
        tight = band_words.pea_rows(use for use in found.peas if band_words.state(use))
        terminal.report(sentences, band_words.incumbent_rows(found), basis, tight)
    if suffix == ".csv":
        job.write_table(
            lambda: [{**row, "basis": basis} for row in band_words.pea_rows(found.peas)]
        )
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
