"""All that only the studies of earlier releases need, so that each of them opens whole.

A file from such a study carries an `Edition`. It is read by today's rules, apart from those that
would give it another meaning. If those refuse it, it is read as its own release read it, and the
refusal becomes a notice.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

from ..errors import InputError, not_loaded
from ..paths import DATA
from .licenses.in_force import NoLicensesError
from .plans import OWNER, SITES
from .source import TODAY, Edition, Loaded, Source
from .tables.headers import Layout, header_key, uncut

T = TypeVar("T")
Reader = Callable[[Source], Loaded[T]]

_MOST_PROBLEMS = 3  # in the notice
_NOTICE = (
    "An earlier version saved {} in this study, so it is read as that version read it, and "
    "results may be wrong. Load a corrected file."
)


@cache
def _headers_of_format_1() -> frozenset[str]:
    """This list never changes, so a header that is added later is unknown to it."""
    return frozenset((DATA / "format_1_headers.txt").read_text("ascii").split())


def _was_known(header: str) -> bool:
    return header_key(header) in _headers_of_format_1() and not uncut(header)


def _with_no_owners(layout: Layout) -> Layout:
    """Values and sites served everyone, whatever their columns."""
    return replace(layout, optional=tuple(field for field in layout.optional if field != OWNER))


def _as_in_format_1(layout: Layout) -> Layout:
    if layout is SITES:  # which had no geometry
        return Layout((("latitude",), ("longitude",)), ("name",))
    return _with_no_owners(layout)


_AS_FORMAT_1_READ = Edition(
    knows=_was_known,
    layout=_as_in_format_1,
    is_strict=False,
    tidies_rows=False,
    in_force_only=False,
    uls_people_field=10,  # which is the wrong one
)
_AS_FORMAT_2_READ = Edition(layout=_with_no_owners, is_strict=False)
EDITIONS = {  # by the format of the study that first held the file
    1: Edition(1, layout=_with_no_owners, numbers_namesakes=False, fallback=_AS_FORMAT_1_READ),
    2: Edition(2, layout=_with_no_owners, numbers_namesakes=False, fallback=_AS_FORMAT_2_READ),
    None: TODAY,
}


def upgraded(manifest: dict[str, Any]) -> dict[str, Any]:
    """A study.json of any format as one of today's. A damaged one may raise any error."""
    if manifest["format_version"] == 1:  # it had no named columns, and no what-ifs
        files = [entry | {"columns": [], "from_format_1": True} for entry in manifest["files"]]
        manifest = manifest | {"without": [], "transfer": [], "files": files}
    if manifest["format_version"] <= 2:  # nothing had an owner
        files = [
            entry | {"owner": "", "from_format": 1 if "from_format_1" in entry else 2}
            for entry in manifest["files"]
        ]
        manifest = manifest | {"relinquishing": [], "files": files}
    return manifest


def read_each(read: Reader[T], sources: Sequence[Source]) -> list[Loaded[T] | InputError]:
    """What each file gives, or why it is refused.

    An earlier file in which no license is now in force stays so, unless no file has any.
    """
    found = [_attempt(read, source) for source in sources]
    for has_none in (False, True):
        if has_none and any(isinstance(each, Loaded) for each in found):
            break
        for at, each in enumerate(found):
            if isinstance(each, InputError) and isinstance(each, NoLicensesError) == has_none:
                found[at] = _as_before(read, sources[at], each)
    return found


def _attempt(read: Reader[T], source: Source) -> Loaded[T] | InputError:
    try:
        return read(source)
    except InputError as error:
        return error
    except ImportError as error:
        return not_loaded(source.name, error)


def _as_before(read: Reader[T], source: Source, refusal: InputError) -> Loaded[T] | InputError:
    if fallback := source.edition.fallback:
        with suppress(InputError):
            loaded = read(replace(source, edition=fallback))
            notice = " ".join([*refusal.problems[:_MOST_PROBLEMS], _NOTICE.format(source.name)])
            return replace(loaded, notices=(notice, *loaded.notices))
    return refusal
