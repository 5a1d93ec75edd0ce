"""A study as one file: a zip of its inputs as given, with study.json to say what each is."""

import hashlib
import io
import json
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePath
from typing import Any, TypeVar

from ..errors import InputError
from ..grid.summary import Summary
from ..paths import VERSION
from ..readers import earlier, limits
from ..readers.source import Source
from ..readers.tables.names import label
from .package import MANIFEST, Package, whole
from .project import Changes, Draft, Readings, Setup, Work

T = TypeVar("T")

FORMAT = "reconfig39 study"
FORMAT_VERSION = 2
MOST_BYTES = 1_000 * limits.MB  # unpacked
MANIFEST_BYTES = 20 * limits.MB
MOST_SECONDS = 3_600  # of a time limit, so that no file can keep a server searching for days
_SEVERAL = ("licenses", "proposals", "added")
_SETUP = ("licenses", "holdings", "weights", "affiliates")
_WORK = ("proposals", "commitments", "values", "sites", "prices")
_CHANGES = ("added",)
_SETS = ("up", "partial", "pinned")
_SIDECARS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class Outcome:
    """An Option 1 result, as much of it as shows whether another run agrees."""

    whole_blocks: Mapping[int, int]
    partial_pea: int | None
    fraction: str
    proven: bool


@dataclass(frozen=True)
class Record:
    """What a study rested on when it was saved, and what it gave."""

    version: str
    grid: str | None  # the fingerprint, where licenses need a grid
    peas: Mapping[int, str]  # each PEA's fingerprint
    option1: Mapping[str, Outcome]  # by incumbent
    summaries: Mapping[int, Summary] = field(default_factory=dict)  # by PEA; none in format 1


@dataclass(frozen=True)
class Saved:
    setup: Setup
    work: Work
    record: Record


def write(saved: Saved) -> bytes:
    """The same study always gives the same bytes."""
    setup, work, record = saved.setup, saved.work, saved.record
    if work.time_limit > MOST_SECONDS:
        raise InputError(f"A saved study's time limit is at most {MOST_SECONDS:,} seconds.")
    members = {}
    files: list[dict[str, object]] = []
    for number, (role, source) in enumerate(_files(setup, work), 1):
        name, data = _content(source)
        plain = "".join(c if c.isalnum() or c in ".-_ " else "_" for c in name)[-100:]
        members[member := f"files/{number:03}-{plain}"] = data
        sha256 = hashlib.sha256(data).hexdigest()
        entry = {"role": role, "name": name, "member": member, "sha256": sha256}
        files.append(entry | {"columns": source.columns})
        if source.edition.study_format:
            files[-1]["from_format_1"] = True
    manifest = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "version": record.version,
        "files": files,
        "readings": asdict(setup.readings),
        "without": setup.changes.without,
        "transfer": setup.changes.transfer,
        "seed": work.seed,
        "time_limit": work.time_limit,
        "drafts": {
            name: {**{key: sorted(getattr(d, key)) for key in _SETS}, "relinquish": d.relinquish}
            for name, d in sorted(work.drafts.items())
        },
        "grid": record.grid and _grid(record),
        "option1": {name: asdict(outcome) for name, outcome in record.option1.items()},
    }
    members = {MANIFEST: json.dumps(manifest, indent=1, ensure_ascii=False).encode(), **members}
    limits.enforce("The study", len(members), limits.ZIP_MEMBERS, "files")
    limits.enforce("The study", len(members[MANIFEST]), MANIFEST_BYTES, "bytes of results")
    limits.enforce("The study", sum(map(len, members.values())), MOST_BYTES, "bytes")
    return zipped(members)


def zipped(members: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            method = zipfile.ZIP_STORED if data.startswith(b"PK") else zipfile.ZIP_DEFLATED
            archive.writestr(member, data, method)
    return out.getvalue()


def _grid(record: Record) -> dict[str, object]:
    summaries = {pea: asdict(summary) for pea, summary in record.summaries.items()}
    return {"fingerprint": record.grid, "peas": record.peas, "summaries": summaries}


def _files(setup: Setup, work: Work) -> Iterator[tuple[str, Source]]:
    for holder, roles in ((setup, _SETUP), (setup.changes, _CHANGES), (work, _WORK)):
        for role in roles:
            given = getattr(holder, role)
            yield from ((role, s) for s in (given if role in _SEVERAL else [given]) if s)


def _content(source: Source) -> tuple[str, bytes]:
    data = source.head(MOST_BYTES + 1)
    limits.enforce(source.name, len(data), MOST_BYTES, "bytes")
    now = Source(source.name) if source.is_folder else Source(source.name, data)
    if now.sha256 != source.sha256:
        raise InputError(f"{source.name} has changed since it was loaded. Load it again first.")
    if source.is_folder:
        return f"{source.base_name}.zip", data
    if source.suffix != ".shp" or source.data is not None:
        return source.base_name, data
    path = Path(source.name)  # a shapefile is several files, and must travel as one
    parts = (p for p in sorted(path.parent.iterdir()) if p.stem == path.stem)
    kept = {p.name: Source(str(p)).read() for p in parts if p.suffix.lower() in _SIDECARS}
    return f"{path.stem}.zip", zipped(kept)


def read(source: Source) -> Saved:
    """Nothing is unpacked to disk, and nothing in the file is run."""
    source = whole(source)
    with source.unzip(MOST_BYTES) as archive:
        package = Package(source.name, archive)
        size = package.manifest.file_size
        limits.enforce(source.name, size, MANIFEST_BYTES, f"bytes in {MANIFEST}")
        try:
            manifest = _is(dict, json.loads(archive.zip.read(package.manifest)))
            _check_version(source, manifest)
            return _saved(earlier.upgraded(manifest), package)
        except (KeyError, TypeError, ValueError, RecursionError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
            raise InputError(
                f"{source.name} is a damaged study ({cause[:200]}). Use another copy, or unzip "
                "it and load the files in it."
            ) from error


def _check_version(source: Source, manifest: dict[str, Any]) -> None:
    if manifest.get("format") != FORMAT:
        raise InputError(f"{source.name} is not a study that reconfig39 saved.")
    if (version := _is(int, manifest["format_version"])) > FORMAT_VERSION:
        raise InputError(
            f"{source.name} has study format {version}, which is newer than reconfig39 {VERSION} "
            f"reads ({FORMAT_VERSION}). Upgrade reconfig39."
        )
    if version < 1:
        raise ValueError(f"there is no format {version}")


def _is(kind: type[T], value: object) -> T:
    if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
        raise ValueError(f"{MANIFEST} has a {type(value).__name__} where a {kind.__name__} belongs")
    return value


def _text(value: object) -> str:
    return label(_is(str, value))


def _saved(manifest: dict[str, Any], package: Package) -> Saved:
    files = _sources(_is(list, manifest["files"]), package)
    if not (files["licenses"] or files["holdings"]) or not files["weights"]:
        raise ValueError("its licenses, holdings or weights are missing")
    given = _is(dict, manifest["readings"])
    try:
        readings = Readings(given["overlap"], given["edge"], given["weight_decimals"])
    except InputError as error:
        raise ValueError(str(error)) from error
    limit = manifest["time_limit"]
    if type(limit) not in (int, float) or not 0 <= limit <= MOST_SECONDS:
        raise ValueError("its time limit is out of range")
    drafts = {_text(name): _draft(d) for name, d in _is(dict, manifest["drafts"]).items()}
    added = {role: files[role] for role in _WORK}
    changes = _changes(manifest, files["added"])
    return Saved(
        Setup(**{role: files[role] for role in _SETUP}, readings=readings, changes=changes),
        Work(**added, drafts=drafts, seed=_is(int, manifest["seed"]), time_limit=limit),
        _record(manifest),
    )


def _sources(entries: list[Any], package: Package) -> dict[str, Any]:
    """By role: a tuple where there may be several, and else one or None."""
    files: dict[str, list[Source]] = {role: [] for role in (*_SETUP, *_CHANGES, *_WORK)}
    for entry in entries:
        role = _text(_is(dict, entry)["role"])
        name = _text(entry["name"])
        if role not in files or (files[role] and role not in _SEVERAL):
            raise ValueError(f"{name} has no place in it")
        if (data := package.take(_text(entry["member"]))) is None:
            raise ValueError(f"{name} is missing")
        is_old = _is(bool, entry.get("from_format_1", False))
        source = Source(
            PurePath(name).name, data, _columns(entry["columns"]), earlier.EDITIONS[is_old or None]
        )
        if source.sha256 != entry["sha256"]:
            raise ValueError(f"{name} was changed after it was saved")
        files[role].append(source)
    return {r: tuple(f) if r in _SEVERAL else next(iter(f), None) for r, f in files.items()}


def _columns(given: Any) -> tuple[tuple[str, str], ...]:
    pairs = (_is(list, pair) for pair in _is(list, given))
    return tuple((_text(role), _is(str, header)) for role, header in pairs)


def _changes(manifest: dict[str, Any], added: tuple[Source, ...]) -> Changes:
    without = tuple(_is(str, name) for name in _is(list, manifest["without"]))
    pairs = (_is(list, pair) for pair in _is(list, manifest["transfer"]))
    return Changes(without, tuple((_is(str, name), _text(to)) for name, to in pairs), added)


def _draft(given: Any) -> Draft:
    def peas(key: str) -> frozenset[int]:
        return frozenset(_is(int, pea) for pea in _is(list, _is(dict, given)[key]))

    return Draft(peas("up"), peas("partial"), peas("pinned"), _is(bool, given["relinquish"]))


def _record(manifest: dict[str, Any]) -> Record:
    grid = _is(dict, manifest["grid"] or {"fingerprint": "", "peas": {}})
    peas = {int(pea): _text(text) for pea, text in _is(dict, grid["peas"]).items()}
    option1 = {}
    for name, given in _is(dict, manifest["option1"]).items():
        blocks = _is(dict, _is(dict, given)["whole_blocks"])
        option1[_text(name)] = Outcome(
            {int(pea): _is(int, n) for pea, n in blocks.items()},
            None if given["partial_pea"] is None else _is(int, given["partial_pea"]),
            _text(given["fraction"]),
            _is(bool, given["proven"]),
        )
    summaries = {int(pea): _summary(s) for pea, s in _is(dict, grid.get("summaries", {})).items()}
    fingerprint = _text(grid["fingerprint"]) or None
    return Record(_text(manifest["version"]), fingerprint, peas, option1, summaries)


def _summary(given: Any) -> Summary:
    means = [_is(float, _is(dict, given)[key]) for key in ("latitude", "longitude", "area")]
    return Summary(_text(given["counts"]), *means)
