"""A study as one file: a zip of its inputs as given, with study.json to say what each is."""

import hashlib
import io
import json
import re
import zipfile
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path, PurePath
from typing import Any, TypeVar
from zipfile import ZipInfo

from ..errors import InputError
from ..grid.summary import Summary
from ..paths import VERSION
from ..readers import earlier, limits
from ..readers.source import Archive, Source
from ..readers.tables.names import label
from ..text import listing, printable, quoted
from .project import Draft, Outcome, Project, Readings, Record
from .roles import ROLES

T = TypeVar("T")

FORMAT = "reconfig39 study"
FORMAT_VERSION = 3
MOST_BYTES = 1_000 * limits.MB  # unpacked
MANIFEST_BYTES = 20 * limits.MB
MOST_SECONDS = 3_600  # of a time limit, so that no file can keep a server searching for days
_SETS = ("up", "partial", "pinned")
_SIDECARS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
MANIFEST = "study.json"
_NUMBERED = re.compile(r"files/\d{3,}-")
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^/]*$|Thumbs\.db$|desktop\.ini$)|/$")
_ZIP_HEADER = 30  # bytes before the first member's name


def write(project: Project, record: Record) -> bytes:
    """The same project always gives the same bytes."""
    members = {}
    files: list[dict[str, object]] = []
    for number, (role, source) in enumerate(project.every_file(), 1):
        name, data = _content(source)
        plain = "".join(c if c.isalnum() or c in ".-_ " else "_" for c in name)[-100:]
        members[member := f"files/{number:03}-{plain}"] = data
        sha256 = hashlib.sha256(data).hexdigest()
        entry = {"role": role, "name": name, "member": member, "sha256": sha256}
        about = {"owner": source.owner, "from_format": source.edition.study_format}
        said = {name: vars(source)[name] for name in ("adds", "awaits") if vars(source)[name]}
        files.append(entry | {"columns": source.columns, **about, **said})
    manifest = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "version": record.version,
        "files": files,
        "readings": asdict(project.readings),
        "without": project.without,
        "transfer": project.transfer,
        "seed": project.seed,
        "time_limit": project.time_limit,
        "drafts": {
            name: {**{key: sorted(getattr(d, key)) for key in _SETS}, "relinquish": d.relinquish}
            for name, d in sorted(project.drafts.items())
        },
        "relinquishing": sorted(project.relinquishing),
        "grid": record.grid and _grid(record),
        "option1": {name: asdict(outcome) for name, outcome in record.option1.items()},
    }
    text = json.dumps(manifest, indent=1, ensure_ascii=False)
    members = {MANIFEST: text.encode(errors="backslashreplace"), **members}  # as JSON escapes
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
    kept = {
        printable(p.name): Source(str(p)).read() for p in parts if p.suffix.lower() in _SIDECARS
    }
    return printable(f"{path.stem}.zip"), zipped(kept)


def _path(member: ZipInfo) -> str:
    return member.filename.replace("\\", "/")  # as Windows PowerShell writes them


def _key(path: str) -> str:
    """An input is known by its number, since zip programs respell accented names."""
    numbered = _NUMBERED.match(path)
    return numbered[0] if numbered else path


class Package:
    def __init__(self, name: str, archive: Archive) -> None:
        self._archive = archive
        members = {_path(m): m for m in archive.zip.infolist() if not _LITTER.search(_path(m))}
        manifests = [path for path in members if path.rpartition("/")[2] == MANIFEST]
        if not manifests:
            raise InputError(f"{name} is not a saved study: it has no {MANIFEST}.")
        if len(manifests) > 1 and MANIFEST not in manifests:
            raise InputError(
                f"{name} holds several studies: {listing(map(quoted, manifests))}. Give one."
            )
        self.manifest = members.pop(min(manifests, key=len))
        root = _path(self.manifest).removesuffix(MANIFEST)
        self.has_other_files = not all(
            path.startswith(root) and _NUMBERED.match(path.removeprefix(root)) for path in members
        )
        self._unread = {
            path.removeprefix(root): member
            for path, member in members.items()
            if path.startswith(root)
        }

    def take(self, path: str) -> bytes | None:
        """Each member once, or a small file could fill the memory."""
        if path not in self._unread:
            path = next((other for other in self._unread if _key(other) == _key(path)), "")
        member = self._unread.pop(path, None)
        return self._archive.zip.read(member) if member else None


def read(source: Source) -> Project:
    """Nothing is unpacked to disk, and nothing in the file is run."""
    source = whole(source)
    with source.unzip(MOST_BYTES) as archive:
        package = Package(source.name, archive)
        size = package.manifest.file_size
        limits.enforce(source.name, size, MANIFEST_BYTES, f"bytes in {MANIFEST}")
        try:
            manifest = _is(dict, json.loads(archive.zip.read(package.manifest)))
            _check_version(source, manifest)
            return _project(earlier.upgraded(manifest), package)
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


def _project(manifest: dict[str, Any], package: Package) -> Project:
    given = _is(dict, manifest["readings"])
    try:
        readings = Readings(given["overlap"], given["edge"], given["weight_decimals"])
    except InputError as error:
        raise ValueError(str(error)) from error
    limit = manifest["time_limit"]
    if type(limit) not in (int, float) or not 0 <= limit <= MOST_SECONDS:
        raise ValueError("its time limit is out of range")
    drafts = {name: _draft(d) for name, d in _is(dict, manifest["drafts"]).items()}
    pairs = (_is(list, pair) for pair in _is(list, manifest["transfer"]))
    project = Project(
        readings=readings,
        without=tuple(_is(str, name) for name in _is(list, manifest["without"])),
        transfer=tuple((_is(str, name), _text(to)) for name, to in pairs),
        seed=_is(int, manifest["seed"]),
        time_limit=limit,
        drafts=drafts,
        relinquishing=frozenset(map(_text, _is(list, manifest["relinquishing"]))),
    )
    for entry in _is(list, manifest["files"]):
        role, source = _text(_is(dict, entry)["role"]), _source(entry, package)
        is_taken = any(file.owner == source.owner for file in project.files(role))
        if role not in ROLES or (is_taken and not ROLES[role].is_several):
            raise ValueError(f"{source.name} has no place in it")
        project = project.with_files(role, [*project.files(role), source])
    if project.is_sample or not project.file("weights"):
        raise ValueError("its licenses, holdings or weights are missing")
    return replace(project, record=_record(manifest, project))


def _source(entry: dict[str, Any], package: Package) -> Source:
    name = printable(_is(str, entry["name"]))
    if (data := package.take(_text(entry["member"]))) is None:
        raise ValueError(f"{name} is missing")
    columns, edition = _columns(entry["columns"]), earlier.EDITIONS[entry["from_format"]]
    said = (_is(bool, entry.get("adds", False)), _text(entry.get("awaits", "")))
    source = Source(PurePath(name).name, data, columns, _text(entry["owner"]), edition, *said)
    if (entry["role"] == "waiting") != (source.awaits in ROLES):
        raise ValueError(f"{name} awaits no role")
    if source.sha256 != entry["sha256"]:
        raise ValueError(f"{name} was changed after it was saved")
    return source


def _columns(given: Any) -> tuple[tuple[str, str], ...]:
    pairs = (_is(list, pair) for pair in _is(list, given))
    return tuple((_text(role), _is(str, header)) for role, header in pairs)


def _draft(given: Any) -> Draft:
    def peas(key: str) -> frozenset[int]:
        return frozenset(_is(int, pea) for pea in _is(list, _is(dict, given)[key]))

    return Draft(peas("up"), peas("partial"), peas("pinned"), _is(bool, given["relinquish"]))


def _record(manifest: dict[str, Any], project: Project) -> Record:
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
    search = (project.seed, project.time_limit)
    version = _text(manifest["version"])
    return Record(version, fingerprint, peas, summaries, option1, *search, project.basis)


def _summary(given: Any) -> Summary:
    means = [_is(float, _is(dict, given)[key]) for key in ("latitude", "longitude", "area")]
    return Summary(_text(given["counts"]), *means)


def whole(source: Source) -> Source:
    """One who has unpacked a study may well point at its manifest."""
    if source.base_name != MANIFEST or source.is_zip:
        return source
    if source.data is not None:
        raise InputError(f"{MANIFEST} is only a part of a study. Zip its folder, and give that.")
    return Source(str(Path(source.name).parent))


def given_as_input(source: Source) -> InputError | None:
    """The better error for an input that cannot be read, if it is a study."""
    try:
        with source.unzip(limits.BULK_BYTES) as archive:
            Package(source.name, archive)
    except InputError:
        return None
    return InputError(
        f"{source.name} is a saved study. Open it with --study, or with Open in a page's sidebar."
    )


def is_saved(source: Source) -> bool:
    """Whether it is a study, however damaged, and holds nothing else. So is an empty file."""
    try:
        with source.unzip(limits.BULK_BYTES) as archive:
            return not Package(source.name, archive).has_other_files
    except InputError:
        if source.is_folder:
            return False
    # As we write it, the manifest comes first, and that shows even if the rest is cut off.
    head = source.head(_ZIP_HEADER + len(MANIFEST))
    return head[:2] in (b"PK", b"") and head[_ZIP_HEADER:] in (MANIFEST.encode(), b"")
