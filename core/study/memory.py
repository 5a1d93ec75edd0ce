"""What a study remembers, so that no page or command computes a result twice."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from ..readers.source import Source

T = TypeVar("T")


class Memory:
    """The results that were used last. Threads may share one: all get the same object."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._results: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._results

    def get(self, key: Hashable, compute: Callable[[], T], *files: Source | None) -> T:
        """`files` are those that `compute` reads. One on disk may change, so it is read again."""
        if any(file and file.data is None for file in files):
            return compute()
        if files:  # by fingerprint, so that no upload is kept alive
            key = (key, *(f and (f.name, f.sha256, f.columns, f.is_from_format_1) for f in files))
        result: T
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
                result = self._results[key]
                return result
        result = compute()  # outside the lock, so that one long search holds up nobody else
        with self._lock:
            result = self._results.setdefault(key, result)
            if len(self._results) > self._size:
                self._results.popitem(last=False)
        return result


class Same:
    """A key for one very object, where comparing contents would be slow."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __hash__(self) -> int:
        return id(self._value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other._value is self._value
