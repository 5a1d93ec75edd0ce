"""What a study remembers, so that no page or command reads or computes anything twice."""

import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import astuple
from fractions import Fraction
from functools import wraps
from typing import Any, TypeVar, cast

from ..readers.source import Source
from ..rules.model import Pins, Proposal

T = TypeVar("T")
Method = TypeVar("Method", bound=Callable[..., Any])

LARGE = "large"  # the one shelf for all results that take megabytes
MOST_LARGE = 16


class Memory:
    """The results that were used last, on shelves, so that one kind never pushes out another.

    Threads may share one: all get the same object.
    """

    def __init__(self) -> None:
        self._shelves: dict[Hashable, OrderedDict[Hashable, Any]] = defaultdict(OrderedDict)
        self._lock = threading.Lock()

    def get(self, shelf: Hashable, most: int, key: Hashable, compute: Callable[[], T]) -> T:
        result: T
        with self._lock:
            if key in (results := self._shelves[shelf]):
                results.move_to_end(key)
                result = results[key]
                return result
        result = compute()  # outside the lock, so that one long search holds up nobody else
        with self._lock:
            result = results.setdefault(key, result)
            if len(results) > most:
                results.popitem(last=False)
        return result


def remembered(most: int = 32, *, is_large: bool = False) -> Callable[[Method], Method]:
    """For a method of an object that has a `memory`. It keeps the last `most` results."""

    def decorate(method: Method) -> Method:
        @wraps(method)
        def recall(self: Any, *arguments: Any) -> Any:
            own = (method, id(self))  # the object itself would make a cycle, and be freed late
            try:
                key = (own, _key(arguments))
            except _OnDisk:
                return method(self, *arguments)
            shelf = (LARGE, MOST_LARGE) if is_large else (own, most)
            return self.memory.get(*shelf, key, lambda: method(self, *arguments))

        return cast(Method, recall)

    return decorate


class _OnDisk(Exception):
    """Such a file may change, so nothing that rests on it is remembered."""


def _key(given: object) -> Hashable:
    match given:
        case Source(data=None):
            raise _OnDisk
        case Source():  # by fingerprint, so that no upload is kept alive
            return given.name, given.sha256, given.columns, given.owner, given.edition
        case Proposal():  # 0.5 and 0.50 are equal numbers, but are checked to different precision
            return repr(astuple(given))
        case tuple():
            return tuple(map(_key, given))
        case Mapping():
            return frozenset(given.items())
        case None | str() | int() | float() | Fraction() | Pins():
            return given
    return None if callable(given) else _Same(given)  # a report of progress changes no result


class _Same:
    """A key for one very object, where comparing contents would be slow."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __hash__(self) -> int:
        return id(self._value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other._value is self._value
