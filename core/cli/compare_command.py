"""What a change to the licenses moves, or what differs between two saved studies."""

from dataclasses import asdict, replace

from ..errors import InputError
from ..output import terminal
from ..output.spreadsheets import FORMATS
from ..reports import compare as compare_words
from ..reports import explain
from ..study import Study
from ..text import fold, listing
from .arguments import DATA_FLAGS
from .job import Job, pick


def compare(job: Job) -> int:
    a = job.args
    job.out_format(*([".csv"] if a.edited else FORMATS))
    if a.edited and (a.studies or not a.out):
        raise InputError(
            "--edited writes the changed licenses. Give it --out FILE.csv, and no STUDY."
        )
    before, after = _saved_pair(job) if a.studies else _what_if_pair(job)
    found = before.compare(after, seed=a.seed, time_limit=a.time_limit, progress=job.progress)
    sentences = [compare_words.headline(found)]
    if a.incumbent is not None:
        name = pick(
            a.incumbent, {fold(n): n for n in (*before.incumbents, *after.incumbents)}.values()
        )
        own = tuple(move for move in found.incumbents if fold(move.incumbent) == fold(name))
        found = replace(found, incumbents=own)
        sentences += [] if own else [f"Nothing moves for {name}."]
    job.notify(found.labels.notices)
    if a.json:
        for move in found.incumbents:
            terminal.record(compare_words.record(found, move) | asdict(after.readings))
        if not found.incumbents:
            job.notify(sentences)
    elif found.incumbents:
        for move in found.incumbents:
            said = [*sentences, compare_words.summary(move), compare_words.doubt(move)]
            terminal.report(said, compare_words.rows(move), explain.basis(found.labels))
            sentences = []
    else:
        terminal.report(sentences, [], explain.basis(found.labels))
    if a.edited:
        from ..reports import license_table  # Shapely is slow to load

        job.notify(filter(None, [license_table.warning(after)]))
        job.write_table(lambda: license_table.rows(after))
    else:
        job.write_table(lambda: compare_words.file_rows(found))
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
