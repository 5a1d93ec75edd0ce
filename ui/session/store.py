"""Every browser's session and results, in the server's memory alone."""

import gc
import sys
import threading
import time
from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass, field
from types import FrameType, FunctionType, ModuleType

import numpy as np

from core import InputError, Study
from core.output.backdrop import Grid
from core.project import MB

from .history import Session

HOURS = 24  # since the browser's last click
GRACE = 120  # seconds for which results outlast a browser's last tab, so that a reload finds them
MOST_BYTES = 4_000 * MB  # of all browsers' files and results together
LEAST_BYTES = MB  # what a session with no files counts as, so that their number is bounded too
MOST_STUDIES = 3  # as loaded, with a what-if, and one more, so that a refusal or an undo is quick
MOST_HANDED = 3


@dataclass(frozen=True)
class Handed:
    """A file that was made for a browser. It can be fetched for as long as this is kept."""

    name: str
    url: str
    size: int
    when: float


@dataclass
class _Entry:
    session: Session
    size: int
    last_used: float


@dataclass
class _Made:
    """What can be made again, and so goes first."""

    last_seen: float  # with an open tab
    studies: dict[Hashable, Study] = field(default_factory=dict)  # the last used comes last
    handed: list[Handed] = field(default_factory=list)
    measured: int = 0  # the studies' bytes
    is_stale: bool = False  # they have been used since, and may have grown

    @property
    def size(self) -> int:
        return self.measured + sum(file.size for file in self.handed)


class Store:
    """When it is full it drops results, and then refuses more. It never drops anyone's work."""

    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._clock = clock
        self._entries: dict[str, _Entry] = {}
        self._made: dict[str, _Made] = {}  # the last used comes last
        self._lock = threading.RLock()
        self.has_litter = False  # a study has cycles, so only a collection frees it

    def get(self, key: str) -> Session | None:
        with self._lock:
            if not self.has(key):
                return None
            self._entries[key].last_used = self._clock()
            return self._entries[key].session

    def has(self, key: str) -> bool:
        """This does not count as a visit."""
        entry = self._entries.get(key)
        return entry is not None and self._clock() - entry.last_used <= HOURS * 3600

    def update(self, key: str, change: Callable[[Session | None], Session | None]) -> None:
        """Replace a session with no other tab in between. None stands for no session."""
        with self._lock:
            if not (session := change(self.get(key))):
                self._entries.pop(key, None)
                return
            size = max(session.size(), LEAST_BYTES)
            others = sum(entry.size for other, entry in self._entries.items() if other != key)
            if others + size > MOST_BYTES:
                raise InputError(
                    "This server has no room for more work. Save your study, then start afresh "
                    "and open it, or try again later."
                )
            self._entries[key] = _Entry(session, size, self._clock())
            self._make_room(key)

    def study(self, key: str, inputs: Hashable, make: Callable[[], Study]) -> Study:
        with self._lock:
            found = self._using(key).studies.get(inputs)
        study = found or make()  # outside the lock, so that it holds up nobody else
        with self._lock:
            made = self._using(key)
            made.studies[inputs] = study = made.studies.pop(inputs, study)
            made.is_stale = True
            for oldest in list(made.studies)[:-MOST_STUDIES]:
                del made.studies[oldest]
                self.has_litter = True
        if not found:
            self._measure(key)
        return study

    def hand(self, key: str, file: Handed) -> None:
        """A full server takes it all the same, or its visitors could not save their work."""
        with self._lock:
            made = self._using(key)
            made.handed = [*made.handed, file][-MOST_HANDED:]
            self._make_room(key)

    def handed(self, key: str) -> list[Handed]:
        return made.handed if (made := self._made.get(key)) else []

    def drop_results(self, key: str) -> None:
        with self._lock:
            self._made.pop(key, None)
            self.has_litter = True

    def sweep(self, with_open_tabs: Collection[str]) -> None:
        with self._lock:
            for key in [key for key in self._entries if not self.has(key)]:
                del self._entries[key]
                self.drop_results(key)
            for key, made in list(self._made.items()):
                if key in with_open_tabs:
                    made.last_seen = self._clock()
                elif self._clock() - made.last_seen > GRACE:
                    self.drop_results(key)
            stale = [key for key, made in self._made.items() if made.is_stale]
        for key in stale:
            self._measure(key)

    def _using(self, key: str) -> _Made:
        self._made[key] = made = self._made.pop(key, None) or _Made(0)
        made.last_seen = self._clock()
        return made

    def _measure(self, key: str) -> None:
        with self._lock:
            if not (made := self._made.get(key)):
                return
            made.is_stale, studies = False, list(made.studies.values())
            counted = self._entries[key].session.files() if key in self._entries else []
        made.measured = weigh(studies, besides=counted)
        with self._lock:
            self._make_room(key)

    def _make_room(self, spared: str) -> None:
        """Those who clicked longest ago go first. A file that may be on its way stays."""
        over = sum(entry.size for entry in self._entries.values()) - MOST_BYTES
        over += sum(made.size for made in self._made.values())
        for key, made in self._made.items():
            if over > 0 and key != spared:
                before, made.studies, made.measured = made.size, {}, 0
                made.handed = [file for file in made.handed if self._clock() - file.when <= GRACE]
                over -= before - made.size
                self.has_litter = True


def weigh(objects: Iterable[object], besides: Iterable[object] = ()) -> int:
    """The bytes of all that these refer to, each object once. Code and the grid are everyone's."""
    seen, waiting, total = set(map(id, besides)), list(objects), 0
    while waiting:
        each = waiting.pop()
        if id(each) in seen or isinstance(each, _SHARED):
            continue
        seen.add(id(each))
        total += sys.getsizeof(each)
        if isinstance(each, np.ndarray) and each.base is not None:  # a view of another's bytes
            waiting.append(each.base)
        waiting += gc.get_referents(each)
    return total


_SHARED = (type, ModuleType, FunctionType, FrameType, Grid)

# Not in st.cache_resource, which any visitor's browser can ask Streamlit to clear.
STORE = Store()
