"""Every browser's session, in the server's memory alone."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from core import InputError
from core.project import MB

from .history import Session

HOURS = 24  # since the browser's last click
MOST_BYTES = 4_000 * MB  # for all browsers together
LEAST_BYTES = MB  # what a session with no files counts as, so that their number is bounded too


@dataclass
class _Entry:
    session: Session
    size: int
    last_used: float


class Store:
    """When it is full it refuses more. It never drops one visitor's work for another's."""

    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._clock = clock
        self._entries: dict[str, _Entry] = {}
        self._lock = threading.RLock()

    def get(self, key: str) -> Session | None:
        with self._lock:
            self.drop_expired()
            if not (entry := self._entries.get(key)):
                return None
            entry.last_used = self._clock()
            return entry.session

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

    def drop_expired(self) -> None:
        with self._lock:
            oldest = self._clock() - HOURS * 3600
            self._entries = {k: e for k, e in self._entries.items() if e.last_used >= oldest}


def _sweep(store: Store) -> None:
    """Work must expire on a server that nobody visits, too."""
    while True:
        time.sleep(60)
        store.drop_expired()


# Not in st.cache_resource, which any visitor's browser can ask Streamlit to clear.
STORE = Store()
threading.Thread(target=_sweep, args=(STORE,), daemon=True).start()
