"""Files from a study of format 1, which must open even where today's readers would refuse them.

Such a file is first read like any other. Only if that fails does a reader see
`Source.is_from_format_1`, and it then leaves out each step that came after that format.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import TypeVar

from ..errors import InputError
from .source import Loaded, Source

T = TypeVar("T")
Reader = Callable[[Source], Loaded[T]]
_MOST_PROBLEMS = 3  # in the notice
_NOTICE = (
    "An earlier version saved {} in this study, so it is read as that version read it, and "
    "results may be wrong. Load a corrected file."
)


def forgiving(read: Reader[T], unless: tuple[type[InputError], ...] = ()) -> Reader[T]:
    """The reader, with a notice in place of each refusal that the earlier version did not make."""

    @wraps(read)
    def read_either_way(source: Source) -> Loaded[T]:
        if not source.is_from_format_1:
            return read(source)
        try:
            return read(replace(source, is_from_format_1=False))
        except unless:
            raise
        except InputError as error:
            refusal = error
        try:
            loaded = read(source)
        except InputError:
            raise refusal from None
        notice = " ".join([*refusal.problems[:_MOST_PROBLEMS], _NOTICE.format(source.name)])
        return replace(loaded, notices=(notice, *loaded.notices))

    return read_either_way
